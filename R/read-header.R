# Which of the first lines of a file are titles, which is the header, and which are rows.

# Text that belongs in a row and not in a header.
is_value_text <- function(text) {
  grepl("^[-+.]?[0-9]", text) | is_date_text(text) | nzchar(text) & is_missing_text(text)
}

# The positions among `records` of the `header` (0 for none) and of the `first` row.
find_top <- function(records, width, layout) {
  top <- utils::head(records, 50)
  filled <- vapply(top$fields, function(fields) sum(nzchar(fields)), 0)
  valued <- vapply(top$fields, function(fields) any(is_value_text(fields)), NA)
  above <- seq_len(c(which(valued & filled >= 3 & top$width == width), nrow(top))[1])
  hits <- vapply(top$fields[above], count_named_roles, 0, layout$given)
  hits[valued[above] & hits < 3] <- 0
  if (max(hits) < 2) hits <- late_header(records, which(!valued), layout$given) %||% hits
  if (!isFALSE(layout$header) && max(hits) >= 2) {
    header <- max(which(hits == max(hits)))
    return(list(header = header, first = header + 1))
  }
  find_unnamed_top(records, filled, valued, width, layout$header)
}

# A title can have the shape of a row, as "Contacts in 2021" does. A full header a few lines down
# shows that, if the lines above it share nothing with the rows. Returns the hits of each line.
late_header <- function(records, candidates, given) {
  for (k in candidates[candidates <= 10]) {
    above <- setdiff(unlist(records$fields[seq_len(k - 1)]), "")
    full <- count_named_roles(records$fields[[k]], given) == 3
    if (full && !any(above %in% unlist(records$fields[-seq_len(k)]))) {
      return(replace(numeric(k), k, 3))
    }
  }
}

# The first line that is not a title is the header, unless it shares anything with the rows.
find_unnamed_top <- function(records, filled, valued, width, header) {
  row_like <- function(k) {
    valued[k] || any(setdiff(records$fields[[k]], "") %in% unlist(records$fields[-seq_len(k)]))
  }
  first <- 1
  while (first < length(filled) && filled[first] <= 1 && !row_like(first)) first <- first + 1
  numbered <- is_numbered_header(records[-seq_len(first), ], records$fields[[first]], width)
  header <- header %||% (numbered || filled[first] >= max(3, width - 1) && !row_like(first))
  list(header = first * header, first = first + header)
}

# pandas calls unnamed columns 0, 1, 2. That could be an event too, unless it is above an index or
# is quite unlike some column.
is_numbered_header <- function(below, fields, width) {
  if (!identical(fields, as.character(seq_len(width) - 1))) {
    return(identical(fields, c("", seq_len(width - 1) - 1)))
  }
  columns <- rows_to_columns(below$fields[below$width == width], width)
  unlike <- function(text) length(text) > 0 && !any(text_to_number(text, ".") < 1e6, na.rm = TRUE)
  any(vapply(columns, unlike, NA))
}

# The names in a comment such as "# FromNodeId ToNodeId Timestamp", or NULL.
commented_header <- function(comments, width, layout) {
  for (fields in rev(comments$fields)) {
    fields <- sub("^[#% ]+([Ff]ields(:|$| ) *)?", "", fields)
    words <- unlist(strsplit(fields, "[ \t,;|]+"))
    for (names in list(fields[nzchar(fields)], words)) {
      if (length(names) == width && count_named_roles(names, layout$given) >= 2) {
        return(names)
      }
    }
  }
}

# Makes a header as wide as its rows, where the reason for the difference is plain.
align_header <- function(names, below, sep) {
  rows <- below$fields[!below$marked]
  width <- usual_width(lengths(rows))
  if (is.na(width) || width == length(names)) {
    return(names)
  }
  columns <- rows_to_columns(rows[lengths(rows) == width], width)
  if (width < length(names)) {
    return(if (any(nzchar(names[-seq_len(width)]))) names else names[seq_len(width)])
  }
  if (!any(nzchar(unlist(columns[-seq_along(names)])))) {
    return(c(names, character(width - length(names))))
  }
  if (any(lengths(rows) == length(names))) names else extend_header(names, columns, sep)
}

# A last name such as "features" may stand for many columns.
extend_header <- function(names, columns, sep) {
  width <- length(columns)
  listed <- grepl("list|feat|attr|embed|vector", simple_names(names[length(names)]))
  if (width == length(names) + 1 && !listed) names <- name_extra_column(names, columns, sep)
  c(names, if (listed || has_unnamed_tail(names, columns, sep)) character(width - length(names)))
}

# Whether the columns beyond a short header are further ones. They could also be the pieces of a
# number with a decimal comma, or of an id with a space.
has_unnamed_tail <- function(names, columns, sep) {
  pointed <- sep != "," || any(grepl("^-?[0-9]+[.][0-9]+$", unlist(columns)))
  sep != " " && count_named_roles(names, list()) == 3 &&
    length(columns) - length(names) >= if (pointed) 2 else 3
}

# Rows outgrow their header by one where spaces split a date from its time of day, and where
# write.table() has given the row numbers no name.
name_extra_column <- function(names, columns, sep) {
  kinds <- vapply(columns, text_kind, "")
  split_date <- which(kinds[-length(kinds)] == "date" & kinds[-1] == "clock")
  if (sep == " " && length(split_date) == 1) {
    return(append(names, "", split_date))
  }
  index <- text_to_number(columns[[1]], ".")
  counts <- identical(index, as.double(seq_along(index))) ||
    all(length(index) > 10 | sep == " ", !anyNA(index), !anyDuplicated(index))
  if (counts) c("", names) else names
}

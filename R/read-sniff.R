# Where the table lies in a text file: its separator, its header and its first row.

separators <- c("\t", ";", "|", ",", " ")

# The first records of a file as a data frame, with the list column `fields`.
read_records <- function(path, sep, most, skip = 0, offset = 0, quote = TRUE) {
  found <- cpp_read_records(enc2native(path), sep, most, skip, offset, quote)
  record <- seq_along(found$width)
  text <- trim_text(repair_text(found$fields))
  found$fields <- unname(split(text, factor(rep(record, found$width), record)))
  list2DF(found)
}

is_comment <- function(records, comment) {
  if (isFALSE(comment)) {
    return(logical(nrow(records)))
  }
  records$marked & (isTRUE(comment) | !records$row_like)
}

# The most common of the widths that are at least `least`, or NA.
usual_width <- function(widths, least = 1) {
  widths <- widths[widths >= least]
  distinct <- unique(widths)
  distinct[which.max(tabulate(match(widths, distinct)))][1]
}

# The first records that are not comments. A separator that cuts a quoted field leaves a lone quote
# in two of the pieces, and such a record counts as one field.
first_records <- function(sep, path, layout) {
  quote <- !isFALSE(layout$quote)
  records <- read_records(path, sep, 100, layout$skip, quote = quote)
  lone <- function(fields) sum(nchar(gsub("[^\"]", "", fields[grepl("\"", fields)])) %% 2)
  records$width[quote & vapply(records$fields, lone, 0) >= 2] <- 1
  records[!is_comment(records, layout$comment), ]
}

# The separator that cuts most of the first lines into the same number of fields.
find_separator <- function(path, layout) {
  samples <- lapply(separators, first_records, path, layout)
  for (least in 3:2) {
    widths <- vapply(samples, function(records) usual_width(records$width, least), 0)
    share <- mapply(function(records, k) mean(c(records$width %in% k, FALSE)), samples, widths)
    if (any(share > 0)) break
  }
  spaces <- length(separators)
  best <- which.max(share[-spaces])
  if (separators[best] != "\t") {
    # Text has spaces for other reasons, so they need a clear lead.
    return(if (share[spaces] > 2 * share[best]) " " else separators[best])
  }
  mixed <- share[spaces] == share[best] && isTRUE(widths[spaces] > widths[best]) &&
    spaces_separate(samples[[spaces]], widths[spaces])
  if (share[spaces] > share[best] || mixed) " " else "\t"
}

# Whether spaces in a file with tabs lie between fields and not inside them: every piece is a
# number, or the first two pieces draw on one set of ids.
spaces_separate <- function(records, width) {
  columns <- rows_to_columns(records$fields[records$width == width], width)
  shared <- mean(unique(columns[[1]]) %in% columns[[2]])
  shared > 0.25 || all(grepl(number_pattern, unlist(lapply(columns, `[`, -1))))
}

# What the comments at the top declare. A KONECT file may be bipartite. A Zeek log has no quoting,
# and it and a web server's log have their own `blanks`, the words for a missing value.
declared_format <- function(path) {
  lines <- strsplit(opening_text(path), "[\r\n]+")[[1]]
  lines <- sub("^[?]*", "", lines)
  zeek <- any(grepl("^#(separator |unset_field.|types.time)", lines))
  setting <- function(name, usual) {
    c(sub("^#[a-z_]+.([^\t,; ]*).*", "\\1", lines[startsWith(lines, name)]), usual)[1]
  }
  list(
    type = if (any(grepl("^% *bip([ \t,;]|$)", lines))) "bipartite", quote = !zeek,
    blanks = if (zeek || any(startsWith(lines, "#Fields: "))) {
      c(setting("#unset_field", "-"), setting("#empty_field", "(empty)"))
    }
  )
}

# A list of `sep`, `quote`, `width`, `names` (NULL without a header), `skip` (the lines above the
# first row), `comments` (the rule for them), `rows` (the first whole rows), the declared `type` and
# `blanks`, and `notes` for the user. NULL for a file with nothing in it.
find_table <- function(path, layout) {
  declared <- declared_format(path)
  layout$quote <- layout$quote %||% declared$quote
  sep <- layout$sep %||% find_separator(path, layout)
  all_records <- read_records(path, sep, 1000, layout$skip, quote = layout$quote)
  commented <- is_comment(all_records, layout$comment)
  records <- all_records[!commented, ]
  if (nrow(records) == 0) {
    return(NULL)
  }
  width <- max(1, usual_width(records$width, min(3, max(records$width))))
  # A marked line of another width, such as "#open 2021-03-01", is no row.
  stray <- all_records$marked & all_records$width != width & !isFALSE(layout$comment)
  if (!all(commented | stray)) commented <- commented | stray
  records <- all_records[!commented, ]
  top <- find_top(records, width, layout)
  below <- records[seq_len(nrow(records)) >= top$first, ]
  # Markdown and databases rule off the header.
  if (grepl("^[-=+|:]{3,}$", paste(unlist(below$fields[1]), collapse = ""))) below <- below[-1, ]
  names <- if (top$header > 0) {
    records$fields[[top$header]]
  } else if (!isFALSE(layout$header)) {
    commented_header(all_records[commented & all_records$line < below$line[1], ], width, layout)
  }
  named <- length(names)
  if (top$header > 0) names <- align_header(names, below, sep)
  if (!is.null(names)) width <- length(names)
  comments <- comment_rule(below, layout$comment)
  titles <- records$line[setdiff(seq_len(top$first - 1), top$header)]
  rows <- whole_rows(below, width, comments)
  list(
    sep = sep, width = width, names = names, comments = comments, rows = rows,
    skip = if (nrow(below) > 0) below$line[1] - 1 else max(all_records$line),
    quote = layout$quote, type = declared$type,
    blanks = if (!identical(layout[["na"]], character())) declared$blanks,
    notes = c(
      note_top(titles, named, width, names, rows),
      if (is.null(layout$type)) sprintf("The file says that the network is %s.", declared$type)
    )
  )
}

# `named` is the number of names that the header itself had.
note_top <- function(titles, named, width, names, rows) {
  unnamed <- named > 0 && width > named && !nzchar(names[width]) &&
    any(nzchar(vapply(rows, `[`, "", width)))
  c(
    if (length(titles) > 0) sprintf("Skipped %s, above the table.", name_numbered("line", titles)),
    if (unnamed) paste0("The header names only the first ", named, " of ", width, " columns.")
  )
}

whole_rows <- function(records, width, comments) {
  comment <- switch(comments, none = FALSE, all = TRUE, unless_rows = NULL)
  records$fields[records$width == width & !records$open_quote & !is_comment(records, comment)]
}

# An id may start with # or %. Where the first column holds numbers or dates, none does.
comment_rule <- function(records, comment) {
  first <- vapply(records$fields[!records$marked], `[`, "", 1)
  comment <- comment %||% if (length(first) > 0 && all(is_value_text(first))) TRUE
  if (is.null(comment)) "unless_rows" else if (comment) "all" else "none"
}

rows_to_columns <- function(rows, width) {
  cells <- matrix(as.character(unlist(rows)), nrow = width)
  lapply(seq_len(width), function(j) cells[j, ])
}

# Rows from all over the file, in order, as columns. The top of a sorted file shows too little.
sample_columns <- function(path, table) {
  rows <- table$rows
  size <- file.size(path)
  seen <- sum(nchar(unlist(rows), "bytes") + 3)
  if (length(rows) > 500) {
    step <- max(size / 20, seen / 10)
    for (offset in if (2 * seen < size) seq(2 * seen, size, by = step)) {
      records <- read_records(path, table$sep, 50, offset = floor(offset), quote = table$quote)
      rows <- c(rows, whole_rows(records, table$width, table$comments))
    }
  }
  lapply(rows_to_columns(rows, table$width), without_blanks, table$blanks)
}

without_blanks <- function(x, blanks) {
  if (is.character(x) && length(blanks) > 0) replace(x, x %in% blanks, "") else x
}

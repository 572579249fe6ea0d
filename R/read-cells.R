# Cells of ids that are not what they seem: lists, words for "missing", and twins.

# The ids of a table as made by index_ids(), under the layout's `split` and `na`. Where cells were
# split, `row` is the row of the table that each event comes from.
index_cells <- function(table, layout) {
  ids <- list(from = index_ids(table$from), to = index_ids(table$to))
  if (is.null(layout)) {
    return(ids)
  }
  arrays <- is.character(ids$to$ids) && any(startsWith(ids$to$ids, array_mark))
  if (!is.null(layout$split) || arrays) ids <- split_cells(ids, layout$split)
  numbered <- vapply(ids[1:2], function(index) is_numbered(index$ids), NA)
  for (end in c("from", "to")) {
    # A column with nothing but such words is judged by the other.
    usual <- isTRUE(numbered[[end]] %|% all(numbered, na.rm = TRUE))
    ids[[end]] <- blank_ids(ids[[end]], layout[["na"]] %||% if (usual) missing_words)
  }
  ids
}

# Whether all ids are numbers, apart from words for "missing". NA where there are only such words.
is_numbered <- function(ids) {
  if (!is.character(ids)) {
    return(TRUE)
  }
  ids <- ids[!ids %in% missing_words]
  numbers <- function(text) all(grepl(number_pattern, text, perl = TRUE))
  if (length(ids) == 0) NA else numbers(utils::head(ids, 100)) && numbers(ids)
}

# A cell that came as an array holds each of its ids after this control character.
array_mark <- "\037"

# The ids in each of some cells. Arrays are cut into their elements, as is the text of one. Other
# cells are cut at each `separator` that is outside quotes and brackets.
cut_cells <- function(cells, separator) {
  pieces <- if (is.null(separator)) as.list(cells) else strsplit(cells, separator, fixed = TRUE)
  if (!is.null(separator)) {
    quoted <- "\"(?:[^\"\\\\]|\\\\.)*\""
    element <- paste0(quoted, "|'[^']*'|[-0-9.]+")
    spelled <- grepl(sprintf("^\\[\\s*((%s)[\\s,;]*)*+\\]$", element), cells, perl = TRUE)
    items <- regmatches(cells[spelled], gregexpr(element, cells[spelled], perl = TRUE))
    pieces[spelled] <- lapply(items, sub, pattern = "^[\"'](.*).$", replacement = "\\1")
    guarded <- !spelled & grepl("[\"<(]", cells)
    outside <- paste0("(?:", quoted, "|<[^<>]*>|\\([^()]*\\))(*SKIP)(*F)|\\Q", separator, "\\E")
    marked <- gsub(outside, array_mark, cells[guarded], perl = TRUE)
    pieces[guarded] <- strsplit(marked, array_mark, fixed = TRUE)
  }
  arrays <- which(startsWith(cells, array_mark))
  replace(pieces, arrays, strsplit(cells[arrays], array_mark, fixed = TRUE))
}

split_cells <- function(ids, separator) {
  cells <- cut_cells(as.character(ids$to$ids), separator)
  cell <- rep(seq_along(cells), lengths(cells))
  pieces <- trim_text(as.character(unlist(cells)))
  sizes <- tabulate(cell[nzchar(pieces)], length(cells))
  pieces <- factor(pieces, unique(pieces))[nzchar(pieces)]
  cell <- match(ids$to$code, ids$to$used)
  # A cell without an id stays, as one blank.
  cell[which(sizes[cell] == 0)] <- NA
  counts <- sizes[cell] %|% 1L
  row <- rep(seq_along(cell), counts)
  piece <- cumsum(c(0, sizes))[cell][row] + sequence(counts)
  ids$from$code <- ids$from$code[row]
  list(from = ids$from, to = index_ids(pieces[piece]), row = row)
}

# Says what is doubtful about the distinct ids of `from` and `to`.
review_ids <- function(from, to, layout, has_nodes) {
  notes <- c(
    if (is.null(layout$type %||% layout$columns$type)) note_two_sets(from, to, layout$columns),
    if (is.character(from) || is.character(to)) {
      ids <- unique(c(as.character(from), as.character(to)))
      c(
        if (is.null(layout$split)) note_lists(as.character(to), ids),
        if (is.null(layout[["na"]]) && !has_nodes) {
          c(note_missing_words(ids, missing_words), note_missing_words(ids, placeholders))
        },
        note_twins(ids)
      )
    }
  )
  for (note in notes) cli::cli_inform("{note}", class = "ipp_doubtful_ids")
}

# Columns such as user_id and item_id, whose names speak of two kinds of thing and not of two ends.
note_two_sets <- function(from, to, columns) {
  names <- columns$names[columns$roles[c("from", "to")]]
  simple <- simple_names(names)
  ends <- paste(c(role_patterns$from[1:5], role_patterns$to[1:5]), collapse = "|")
  kinds <- all(grepl("_id$", simple)) || grepl(role_patterns$to[6], simple[2])
  if (length(names) == 2 && kinds && !any(grepl(ends, simple, perl = TRUE)) && any(from %in% to)) {
    paste0(
      quote_text(from[from %in% to][1]), " is in both ", name_values(names), ", and is taken as ",
      "one node. If these are separate sets of nodes, use `type = \"bipartite\"`."
    )
  }
}

# A cell is a list if its pieces are ids in their own right, or addresses.
note_lists <- function(to, ids) {
  for (separator in c(",", ";", "|", " ")) {
    cells <- utils::head(to[grepl(separator, to, fixed = TRUE)], 1000)
    pieces <- cut_cells(cells, separator)
    cell <- rep(seq_along(cells), lengths(pieces))
    pieces <- trim_text(as.character(unlist(pieces)))
    known <- tabulate(cell[pieces %in% ids | grepl(".@.", pieces)], length(cells))
    sizes <- tabulate(cell, length(cells))
    listed <- known >= 2 & (separator != " " | known == sizes)
    if (separator != " " && mean(c(known > 0, FALSE)) >= 0.5) listed <- known > 0 & sizes > 1
    if (any(listed)) {
      return(paste0(
        "Cells of `to` such as ", quote_text(cells[listed][1]), " are each taken as one node. ",
        "If they list several, use `split = \"", separator, "\"`."
      ))
    }
  }
}

# What logs write in an empty field.
placeholders <- c("-", "--", "?", "(empty)", "(null)", "(none)")

note_missing_words <- function(ids, words) {
  words <- intersect(words, ids)
  if (length(words) > 0) {
    paste0(
      "Taking ", name_values(words), " as ", if (length(words) > 1) "nodes" else "a node",
      ". If that means a missing id, use `na = ", paste(deparse(words), collapse = ""), "`."
    )
  }
}

# Matrices of gatherings by nodes, which ecologists call group-by-individual matrices.

# The whole table in a file as a data frame, if it is such a matrix, and otherwise NULL.
read_incidence <- function(file, layout, call) {
  scratch <- local_scratch()
  path <- open_table(file, layout, scratch, call)
  if (is.data.frame(path)) {
    return(path)
  }
  path <- with_read_errors(without_footer(path, layout, file, scratch), file, call)
  table <- with_read_errors(find_table(path, replace(layout, "header", FALSE)), file, call)
  if (is.null(table) || !has_indicators(lapply(
    rows_to_columns(table$rows[-1], table$width), profile_column
  ))) {
    return(NULL)
  }
  # Ids such as 101 look like values, so the first row is a header unless it is like the rest.
  layout$header <- layout$header %||% !has_indicators(lapply(table$rows[[1]], profile_column))
  table <- find_table(path, layout)
  scan_table(path, table, integer(), 0, "", file, call)
  records <- read_records(path, table$sep, Inf, table$skip, quote = table$quote)
  columns <- rows_to_columns(whole_rows(records, table$width, table$comments), table$width)
  list2DF(rlang::set_names(columns, table$names %||% seq_along(columns)))
}

# A list of the matrix `x` and the `time` of each row, or NULL if `x` is some other table. A matrix
# of numbers is always taken for one, unless `time` names its column.
as_incidence <- function(x, time, call) {
  is_numbers <- inherits(x, "Matrix") | is.matrix(x) & !is.character(x)
  is_named <- is.character(time) & all(time %in% colnames(x)) | "time" %in% colnames(x)
  if (is_numbers && !is_named) {
    return(list(x = x, time = time))
  }
  if (is.matrix(x)) x <- as.data.frame(x)
  if (is.data.frame(x)) {
    profiles <- lapply(utils::head(x, 1000), profile_column)
    is_wide <- has_indicators(profiles) || sum(!vapply(profiles, is_indicator, NA)) <= 1
    is_long <- all(lengths(lapply(c("node", "gathering"), member_named, names(x))) > 0)
    if (is_wide && !is_long) frame_incidence(x, time, call)
  }
}

# The same for a data frame. Of its columns that are not indicators, one or more may be the time,
# and the first may name the rows.
frame_incidence <- function(x, time, call) {
  is_column <- function(time) length(time) != nrow(x) || all(time %in% names(x))
  at <- if (is.null(time)) {
    named_role("time", names(x), NULL, NULL, call)
  } else if (is_column(time)) {
    vapply(time, find_column, 0L, "time", names(x), ncol(x), call)
  }
  labels <- if (.row_names_info(x) > 0) rownames(x)
  x <- as.list(x)
  if (length(at) > 0) time <- list2DF(x[at])
  profiles <- lapply(x, function(column) profile_column(utils::head(column, 1000)))
  others <- setdiff(which(!vapply(profiles, is_indicator, NA)), at)
  if (1 %in% others) labels <- x[[1]]
  spare <- Filter(function(j) j > 1 && nzchar(names(x)[j]), others)
  if (length(spare) > 0) {
    cli::cli_inform(
      "Left out {name_values(names(x)[spare])}, since the column of a node holds 0 or 1.",
      class = "ipp_columns"
    )
  }
  cells <- lapply(x[setdiff(seq_along(x), c(at, others))], function(column) {
    text <- chartr(",", ".", toupper(id_labels(column)))
    as.double(c(`FALSE` = 0, `TRUE` = 1)[text]) %|% suppressWarnings(as.double(text))
  })
  x <- do.call(cbind, cells)
  rownames(x) <- labels
  list(x = x, time = time)
}

# The table that as_gatherings() groups, with a row for each member, and the `ids` of all the nodes.
incidence_table <- function(x, time, layout, call) {
  if (NROW(time) != nrow(x)) {
    cli::cli_abort(c(
      "{.arg time} must have a value for each of the {count_of(nrow(x), 'row')} of the matrix.",
      x = "It has {format_count(NROW(time))}.",
      i = if (NROW(time) == ncol(x)) "If the gatherings are its columns, give {.code t(x)}."
    ), call = call)
  }
  faulty <- which(Matrix::rowSums(is.na(x) | x < 0) > 0)
  if (length(faulty) > 0) {
    cli::cli_abort(c(
      "The matrix has a blank, negative or unreadable entry in {name_rows(faulty)}.",
      i = "Put 1 for a member, and 0 for every other node."
    ), call = call)
  }
  ids <- id_labels(colnames(x) %||% seq_len(ncol(x)))
  if (anyNA(ids) || anyDuplicated(ids)) {
    cli::cli_abort(c(
      "Each column of the matrix must have its own node's id.",
      x = "That is not so in {name_numbered('column', which(is.na(ids) | duplicated(ids)))}."
    ), call = call)
  }
  labels <- id_labels(rownames(x))
  if (length(labels) == 0 || anyNA(labels) || anyDuplicated(labels)) labels <- seq_len(nrow(x))
  time <- if (is.data.frame(time)) time else list2DF(list(time = time))
  layout$members <- NULL
  layout$given[core_roles] <- list(1, 2, 2 + seq_along(time))
  layout$given$weight <- FALSE
  rows <- frame_table(list2DF(c(list(from = labels, to = labels), time)), layout, call)
  blank <- which(is.na(rows$time))
  if (length(blank) > 0) {
    kept <- nrow(x) - length(blank)
    report_blanks(list(time = blank), nrow(x), kept, layout$na_action, NULL, call)
  }
  cells <- Matrix::which(x > 0, arr.ind = TRUE)
  cells <- cells[!cells[, 1] %in% blank, , drop = FALSE]
  list(
    from = ids[cells[, 2]], to = labels[cells[, 1]], time = rows$time[cells[, 1]], ids = ids
  )
}

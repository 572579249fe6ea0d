# From the columns of a data frame, of whatever type, to a part (see read-parts.R).

# The columns of a data frame as the table that build_events() takes.
frame_table <- function(x, layout, call = caller_env()) {
  part <- frame_part(x, layout, NULL, call)
  layout$columns <- part$columns
  join_parts(if (!is.null(part)) list(part), layout, call)
}

# `file` is where the data frame came from, or NULL.
frame_part <- function(x, layout, file, call) {
  rows <- nrow(x)
  if (rows == 0) {
    return(NULL)
  }
  x <- as.list(x)
  if (any(vapply(x, inherits, NA, "integer64"))) {
    rlang::check_installed("bit64", "to read <integer64> columns.", call = call)
  }
  classes <- vapply(x, function(column) class(column)[1], "")
  x <- lapply(x, as_base_column)
  arrays <- vapply(x, is_array_column, NA)
  spread <- unique(c(seq_len(min(rows, 3)), round(seq(1, rows, length.out = min(rows, 1000)))))
  sample <- function() {
    some <- lapply(x, function(column) if (is.null(dim(column))) column[sort(spread)])
    replace(some, arrays, lapply(some[arrays], function(y) join_arrays(lapply(y, `[`, 1), "")))
  }
  report_unread(x)
  columns <- table_columns(list(names = names(x), width = length(x)), sample, layout, file, call)
  for (j in intersect(which(arrays), columns$roles)) {
    if (j == columns$roles[["to"]]) {
      x[[j]] <- paste0(array_mark, join_arrays(x[[j]], array_mark))
    } else if (all(lengths(x[[j]]) <= 1)) {
      x[[j]] <- join_arrays(x[[j]], "")
    }
  }
  timed <- columns$roles[role_args(columns$roles) %in% c("time", "end", "duration")]
  Map(function(j, arg) check_time_class(x[[j]], classes[j], arg, call), timed, role_args(timed))
  values <- lapply(columns$roles, function(j) plain_column(x[[j]], names(x)[j], call))
  labels <- lapply(columns$read[-seq_along(values)], function(j) x[[j]])
  if (all(vapply(labels, function(y) is.atomic(y) && is.null(dim(y)), NA))) {
    values <- c(values, labels)
  }
  origin <- if (!is.null(file)) data.frame(file = file, row = 1, line = NA)
  new_part(values, columns, new_reading(layout, origin, call), file)
}

# A lubridate period of less than a day is how that package holds a time of day.
as_base_column <- function(column) {
  base <- as_base_time(column)
  is_clock <- inherits(column, "Period") && inherits(base, "difftime") &&
    all(column@day %in% c(0, NA))
  if (is_clock) structure(base, class = c("hms", "difftime")) else base
}

report_unread <- function(columns) {
  unread <- Filter(function(column) !is.null(attr(column, "unread")), columns)
  if (length(unread) > 0) {
    cli::cli_inform(c("{name_values(names(unread))} cannot be used.", attr(unread[[1]], "unread")))
  }
}

# `class` is the one that the column came with, and is named after it.
check_time_class <- function(column, class, arg, call) {
  problem <- if (class %in% c("Interval", "nanoival") && arg != "duration") {
    c(
      "It holds intervals, and each has two times.",
      "Make columns of their starts and ends, and give those as `time` and `end`."
    )
  } else if (inherits(column, c("Period", "nanoperiod"))) {
    c("It counts months or years, which have no fixed length.", "Add it to the start, as `end`.")
  }
  if (!is.null(problem)) {
    cli::cli_abort(c(
      "The column {quote_text(names(class))}, of class {.cls {class}}, can't be {.arg {arg}}.",
      x = problem[1], i = problem[2]
    ), call = call)
  }
  is_known <- !is.object(column) || inherits(column, c("integer64", "AsIs", "ITime"))
  if (is.numeric(column) && !is_known) {
    cli::cli_inform(c(
      "The column {quote_text(names(class))}, of class {.cls {class}}, is read as bare numbers.",
      i = "To keep its unit, make it {.cls POSIXct}, {.cls Date} or {.cls difftime}."
    ), class = "ipp_columns")
  }
}

plain_column <- function(column, name, call) {
  if (!is.null(attr(column, "unread"))) {
    cli::cli_abort(c("The column {quote_text(name)} cannot be read.", attr(column, "unread")),
      call = call
    )
  }
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
  if (!is.atomic(column) || NCOL(column) != 1 || is.complex(column)) {
    cli::cli_abort(
      "The column {quote_text(name)} must hold one id, number or time in each row.",
      call = call
    )
  }
  column
}

# Whether each cell is a vector of ids, as from an array in JSON or Parquet.
is_array_column <- function(column) {
  plain <- function(cell) length(cell) == 0 || is.atomic(cell) && !is.raw(cell)
  is.list(column) && !inherits(column, c("POSIXlt", "data.frame")) && is.null(dim(column)) &&
    all(vapply(column, plain, NA))
}

join_arrays <- function(column, separator) {
  join <- function(cell) paste(stats::na.omit(id_labels(cell)), collapse = separator)
  vapply(column, join, "", USE.NAMES = FALSE)
}

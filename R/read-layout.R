# A layout says how to read a table of events. It starts as the user's arguments, where NULL means
# "work it out". Reading fills in `columns` (the roles, names and width of the first table),
# `time_format` and `template`, so that further files are read the same way.

new_layout <- function(from = NULL, to = NULL, time = NULL, weight = NULL, time_format = NULL,
                       tz = "UTC", decimal = NULL, sep = NULL, header = NULL, skip = 0,
                       comment = NULL, encoding = NULL, sheet = NULL, ..., end = NULL,
                       duration = NULL, split = NULL, na = NULL, type = NULL, na_action = "fail",
                       quote = NULL, layer = NULL, call = caller_env()) {
  rlang::check_dots_empty(call = call)
  given <- list(
    from = from, to = to, time = time, end = end, duration = duration, weight = weight,
    layer = layer
  )
  check_column_choices(given, call)
  check_cell_options(split, na, call)
  if (rlang::is_string(na, c("fail", "omit"))) { # short for `na_action`
    na_action <- na
    na <- NULL
  }
  na_action <- rlang::arg_match(na_action, c("fail", "omit"), error_call = call)
  if (identical(type, event_types)) type <- NULL
  if (!is.null(type)) type <- rlang::arg_match(type, event_types, error_call = call)
  check_time_format(time_format, call)
  check_time_zone(tz, call)
  if (!is.null(decimal)) rlang::arg_match0(decimal, c(".", ","), "decimal", call)
  check_file_options(sep, header, skip, comment, encoding, sheet, call)
  if (!is.null(quote)) check_flag(quote, call = call)
  list(
    given = given, time_format = time_format, tz = tz, decimal = decimal, sep = sep,
    header = header, skip = skip, comment = comment, encoding = encoding, sheet = sheet,
    split = split, na = if (!is.null(na)) id_labels(na), type = type, na_action = na_action,
    quote = quote, columns = NULL, template = NULL
  )
}

check_file_options <- function(sep, header, skip, comment, encoding, sheet, call) {
  if (!is.null(sep)) check_separator(sep, call)
  if (!is.null(header)) check_flag(header, call = call)
  check_count(skip, min = 0, call = call)
  if (!is.null(comment)) check_flag(comment, call = call)
  if (!is.null(encoding)) check_string(encoding, call = call)
  if (!is.null(sheet) && !rlang::is_string(sheet)) check_count(sheet, call = call)
}

check_cell_options <- function(split, na, call) {
  if (!is.null(split) && (!rlang::is_string(split) || !nzchar(split))) {
    abort_argument(split, "one separator, such as \",\"", "split", call)
  }
  if (!is.null(na) && !(is.atomic(na) && !anyNA(na))) {
    abort_argument(na, "the spellings of a missing id, such as \"NA\"", "na", call)
  }
}

check_column_choices <- function(given, call) {
  for (arg in names(Filter(Negate(is.null), given))) {
    x <- given[[arg]]
    most <- if (arg %in% c("time", "end")) 8 else 1
    usable <- (is.character(x) | rlang::is_integerish(x)) & length(x) %in% seq_len(most)
    declined <- isFALSE(x) & !arg %in% core_roles
    if (!declined && (!usable || anyNA(x))) {
      abort_argument(x, "the name or position of a column", arg, call)
    }
  }
  if (is_chosen(given$end) && is_chosen(given$duration)) {
    cli::cli_abort("Give {.arg end} or {.arg duration}, not both.", call = call)
  }
}

is_chosen <- function(column) {
  !is.null(column) && !isFALSE(column)
}

epoch_units <- c(unix = 1, unix_ms = 1e3, unix_us = 1e6, unix_ns = 1e9)
number_formats <- c("number", names(epoch_units), "excel")
date_orders <- c("dmy", "mdy", "ymd")

is_strptime_format <- function(format) {
  !is.null(format) && !format %in% c(number_formats, date_orders)
}

check_time_zone <- function(tz, call) {
  check_string(tz, call = call)
  if (tz != "UTC" && !tz %in% OlsonNames()) {
    abort_argument(tz, "a time zone such as \"Europe/Paris\"", "tz", call,
      hint = "{.fn OlsonNames} lists them."
    )
  }
}

check_separator <- function(sep, call) {
  if (!rlang::is_string(sep) || !grepl("^[\t -/:-@[-`{-~]$", sep, perl = TRUE) || sep == "\"") {
    abort_argument(sep, "one punctuation mark, a tab or a space", "sep", call)
  }
}

# The user's type, or else the one that the first file declares.
layout_type <- function(layout) {
  layout$type %||% layout$columns$type %||% "undirected"
}

# Argument checks for the public boundary. Each names the argument, what it needs and what it got.
# A user's text reaches a message only by interpolation, so braces in it stay text.

abort_argument <- function(x, needs, arg, call, hint = NULL) {
  cli::cli_abort(c("{.arg {arg}} must be {needs}, not {describe(x)}.", i = hint), call = call)
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !is.atomic(x)) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (length(x) != 1) {
    paste("a vector of length", length(x))
  } else if (is.character(x)) {
    encodeString(x, quote = "\"")
  } else {
    format(x)
  }
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_bool(x)) abort_argument(x, "TRUE or FALSE", arg, call)
  invisible(x)
}

check_string <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_string(x)) abort_argument(x, "one string", arg, call)
  invisible(x)
}

check_count <- function(x, min = 1, max = .Machine$integer.max,
                        arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || x != round(x) || x < min) {
    abort_argument(x, paste("a whole number of at least", min), arg, call)
  }
  if (x > max) abort_argument(x, paste("at most", format_count(max)), arg, call)
  invisible(x)
}

check_max_nodes <- function(max_nodes, call = caller_env()) {
  if (identical(max_nodes, Inf)) max_nodes else check_count(max_nodes, call = call)
}

check_number <- function(x, min = -Inf, max = Inf, arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || x < min || x > max) {
    bounds <- c(if (min > -Inf) paste("at least", min), if (max < Inf) paste("at most", max))
    needs <- paste(c("a finite number", paste(bounds, collapse = " and ")[length(bounds) > 0]),
      collapse = " of "
    )
    abort_argument(x, needs, arg, call)
  }
  invisible(x)
}

check_positive <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || x <= 0) abort_argument(x, "a positive number", arg, call)
  invisible(x)
}

# Saved objects -----------------------------------------------------------------------------------

# Events, fits and trajectories carry this number. Raise it only together with a migration.
# Version 2 gave events and their index the field `end`. An object without it holds instants, as all
# those of version 1 do, so they are read as they stand. Version 3 gave events a clock (see
# clock_of()) and fits a projector (see upgrade_fit()).
format_version <- 4L

check_format_version <- function(version, arg, call = caller_env()) {
  if (!is_number(version) || version < 1) {
    abort_damaged(arg, "It has no format version.", call)
  }
  if (version > format_version) {
    cli::cli_abort(c(
      "{.arg {arg}} has format version {version}, and this ipp reads up to {format_version}.",
      i = "It was saved by a newer ipp. Update the package."
    ), call = call)
  }
}

# `sound` says, for each part of an object by name, whether it is valid.
check_sound <- function(sound, arg, call, part = "field") {
  if (!all(sound)) {
    abort_damaged(arg, paste0("Its ", part, " `", names(sound)[!sound][1], "` is not valid."), call)
  }
}

abort_damaged <- function(arg, cause, call = caller_env()) {
  cli::cli_abort(
    c("{.arg {arg}} is damaged.", x = "{cause}", i = "Were its fields edited? Make it again."),
    call = call
  )
}

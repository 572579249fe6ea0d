# Lengths of time: a number in the events' unit, a difftime, or text such as "5 min".

# The seconds that a wall clock shows in a day. When the clocks change, more or fewer pass.
wall_day <- 86400

seconds_in <- c(
  ms = 1e-3, millisecond = 1e-3, s = 1, sec = 1, second = 1, min = 60, minute = 60,
  h = 3600, hr = 3600, hour = 3600, d = wall_day, day = wall_day,
  w = 7 * wall_day, week = 7 * wall_day
)

# The seconds in each difftime or text, or NA.
duration_seconds <- function(x) {
  x <- as_base_time(x)
  if (inherits(x, "difftime")) {
    return(as.double(x, units = "secs"))
  }
  text <- tolower(trimws(as.character(x)))
  unit <- sub("^.*[^a-z]", "", text)
  number <- trimws(substr(text, 1, nchar(text) - nchar(unit)))
  number <- suppressWarnings(as.numeric(ifelse(number == "", "1", number)))
  unit <- ifelse(unit %in% names(seconds_in), unit, sub("s$", "", unit))
  number * unname(seconds_in[unit])
}

has_unit <- function(x) {
  inherits(x, c("difftime", foreign_lengths)) || is.character(x)
}

check_duration <- function(x, arg = caller_arg(x), call = caller_env()) {
  value <- if (has_unit(x)) duration_seconds(x) else x
  if (!is_number(value) || value <= 0) {
    abort_argument(x, "a positive length of time", arg, call, hint = paste(
      "Give a number in the unit of the times, a {.cls difftime}, or text such as {.val 5 min}",
      "in ms, s, min, hours, days or weeks."
    ))
  }
  invisible(x)
}

# A length of time as a number in the unit of the window's times.
as_duration <- function(x, window, arg = caller_arg(x), call = caller_env()) {
  check_duration(x, arg, call)
  if (has_unit(x)) {
    unit <- unit_seconds(window$start)
    if (is.na(unit)) {
      cli::cli_abort(c(
        "{.arg {arg}} is {format(x)}, but the events' times are numbers with no unit.",
        i = "Give {.arg {arg}} as a number, or make the times {.cls POSIXct} or {.cls Date}."
      ), call = call)
    }
    x <- duration_seconds(x) / unit
  }
  if (x < 16 * time_fuzz(window)) {
    cli::cli_abort(c(
      "{.arg {arg}} is {format(x)}, which is below the precision of times this large.",
      i = "Use a longer one, or subtract an origin from the times."
    ), call = call)
  }
  as.double(x)
}

describe_duration <- function(x, template) {
  if (has_unit(x)) format(x) else format_duration(x, template)
}

# Lengths of time from the packages lubridate and nanotime, which are bare numbers underneath.
foreign_lengths <- c("Duration", "Period", "Interval", "nanoduration")

# Those as a difftime, and a nanotime as POSIXct. Anything else stays, and so does a period of
# months or years, which has no fixed length.
as_base_time <- function(x) {
  if (!isS4(x) || !inherits(x, c(foreign_lengths, "nanotime"))) {
    return(x)
  }
  seconds <- `attributes<-`(asS4(x, FALSE, FALSE), NULL)
  if (inherits(x, c("nanotime", "nanoduration"))) {
    seconds <- suppressWarnings(as.double(structure(seconds, class = "integer64"))) / 1e9
  }
  if (inherits(x, "Period")) {
    if (any(x@year != 0 | x@month != 0, na.rm = TRUE)) {
      return(x)
    }
    seconds <- seconds + 60 * x@minute + 3600 * x@hour + wall_day * x@day
  }
  if (inherits(x, "nanotime")) .POSIXct(seconds, "UTC") else .difftime(seconds, "secs")
}

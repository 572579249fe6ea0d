# Times are plain doubles inside the package. A `template` is any vector in the user's time class
# (numeric, Date or POSIXct with its zone); it says how to turn them back.

time_template <- function(events) {
  events$window$start[0]
}

time_kind <- function(x) {
  if (inherits(x, "POSIXt")) "POSIXct" else if (inherits(x, "Date")) "Date" else "numeric"
}

restore_time <- function(x, template) {
  switch(time_kind(template),
    POSIXct = .POSIXct(x, attr(template, "tzone")),
    Date = .Date(x),
    numeric = x
  )
}

# The length of the time unit in seconds, or NA where times are bare numbers.
unit_seconds <- function(template) {
  switch(time_kind(template), POSIXct = 1, Date = wall_day, numeric = NA_real_)
}

# Times given as an argument, as finite doubles on the template's scale.
as_time_number <- function(x, template, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  kind <- time_kind(template)
  if (is.character(x) && kind != "numeric") x <- time_of_text(x, template, arg, call)
  if (!(is.numeric(x) || inherits(x, c("POSIXt", "Date"))) || time_kind(x) != kind) {
    abort_argument(x, paste(kind, "like the events' times"), arg, call)
  }
  out <- as.double(x)
  if (!all(is.finite(out))) {
    cli::cli_abort(
      "{.arg {arg}} must be finite, but element {which(!is.finite(out))[1]} is not.",
      call = call
    )
  }
  out
}

# ISO 8601 text, read in the template's zone.
time_of_text <- function(x, template, arg, call) {
  stamps <- cpp_parse_times(trim_text(x), "unknown")
  if (anyNA(stamps$seconds)) {
    needs <- "times, or text such as \"2021-03-01 08:00\""
    abort_argument(x[is.na(stamps$seconds)][1], needs, arg, call)
  }
  x <- stamps_to_time(stamps, time_zone(template), call = call)
  if (time_kind(x) == "Date" && time_kind(template) == "POSIXct") {
    x <- midnight_of(x, time_zone(template), call)
  }
  x
}

# The observed periods as a list of doubles, `start` and `end`, in time order.
periods_of <- function(window) {
  list(start = as.double(window$start), end = as.double(window$end))
}

observed_time <- function(window) {
  periods <- periods_of(window)
  sum(periods$end - periods$start)
}

# A length of time in the events' unit, such as "5 min".
format_duration <- function(x, template) {
  seconds <- x * unit_seconds(template)
  if (is.na(seconds)) {
    return(format(x, digits = 3))
  }
  units <- c(s = 1, min = 60, h = 3600, days = wall_day)
  unit <- units[max(1, which(seconds >= units * c(1, 1, 2, 2)))]
  paste(format(seconds / unit, digits = 3), names(unit))
}

format_time <- function(x, template) {
  switch(time_kind(template),
    POSIXct = format(restore_time(x, template), "%Y-%m-%d %H:%M:%S", usetz = TRUE),
    Date = format(restore_time(x, template)),
    numeric = vapply(x, format, "", digits = 7, scientific = 10)
  )
}

# Times closer than this differ by rounding alone. Supports are moved by it, so that an event on an
# edge falls on the same side whatever the unit and origin of time.
time_fuzz <- function(window) {
  4 * .Machine$double.eps * max(abs(unlist(periods_of(window), use.names = FALSE)))
}

# How times are shown: `read` turns doubles into numbers, dates or date-times, `per` is the number
# of the data's units in one of those, and `title` names the axis. Bare numbers that would be
# seconds or milliseconds between 1985 and 2100 are read as such, and the title says so.
time_display <- function(times, window = NULL) {
  span <- as.double(c(as.double(times), window$start, window$end))
  units <- c(seconds = 1, milliseconds = 1000)
  fits <- vapply(units, function(per) all(span > 5e8 * per & span < 4.1e9 * per, na.rm = TRUE), NA)
  if (time_kind(times) != "numeric" || length(span) == 0 || !any(fits)) {
    return(list(read = function(x) restore_time(x, times), per = 1, title = "Time"))
  }
  per <- units[[which(fits)[1]]]
  list(
    read = function(x) .POSIXct(x / per, "UTC"), per = per,
    title = paste("Time in UTC, read as", names(units)[fits][1], "since 1970")
  )
}

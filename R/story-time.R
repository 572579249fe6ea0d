# Times as a person would say them.

# Units of bare times that are no fixed number of seconds.
counted_units <- c("month", "year")

# The argument `unit`, as a number of seconds or as one of the counted units.
check_unit <- function(unit, call) {
  if (is.null(unit)) {
    return(NULL)
  }
  if (rlang::is_string(unit) && sub("s$", "", unit) %in% counted_units) {
    return(sub("s$", "", unit))
  }
  if (!(rlang::is_string(unit) && isTRUE(duration_seconds(unit) > 0))) {
    abort_argument(unit, "a unit of time, such as \"seconds\" or \"years\", or NULL", "unit", call)
  }
  duration_seconds(unit)
}

# How the times of some events are read, as by time_display(), and the `style` in which they are
# said. Bare numbers whose `unit` is known are the time since the start of day 1.
spoken_clock <- function(events, unit = NULL) {
  window <- events$window
  display <- time_display(window$start, window)
  is_bare <- time_kind(display$read(0)) == "numeric"
  if (is_bare && is.numeric(unit)) {
    display <- list(read = function(x) .POSIXct(x * unit, "UTC"), per = 1 / unit)
  }
  days <- unit_seconds(display$read(0)) / display$per / wall_day
  span <- diff(event_span(events))
  tick <- clock_of(events)$tick
  style <- if (!is_bare) {
    styles <- c(year = tick * days > 360, month = tick * days > 27, weekday = span * days < 6)
    names(which(c(styles, date = TRUE)))[1]
  } else {
    if (is.numeric(unit)) "elapsed" else paste(c("bare", unit), collapse = " ")
  }
  c(display, list(window = window, style = style, span = span, tick = tick, days = days))
}

# Times as text, finely enough to tell apart those that are a `length` apart. A `full` time also
# gives what goes without saying later, such as the year of a short log.
say_times <- function(times, clock, length = clock$span, full = FALSE) {
  at <- clock$read(as.double(times))
  length <- min(max(length, clock$tick, clock$span / 1e4), clock$span)
  if (startsWith(clock$style, "bare")) {
    digits <- if (length > 0) 2 - floor(log10(length)) else 7
    number <- vapply(round(at, max(digits, 0)), axis_numbers, "")
    return(switch(clock$style, bare = paste("time", number), `bare year` = number,
      paste("month", number)
    ))
  }
  day <- say_days(at, clock, full)
  if (time_kind(at) == "Date" || clock$tick * clock$days >= 0.9 || length * clock$days >= 30) {
    return(day)
  }
  hour <- format(at, if (length * clock$days < 1 / 100) "%H:%M:%S" else "%H:%M")
  paste0(day, if (clock$style != "weekday" || full) ",", " ", hour)
}

say_days <- function(at, clock, full) {
  parts <- as.POSIXlt(at)
  weekday <- c("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
  weekday <- weekday[parts$wday + 1]
  month <- month.name[parts$mon + 1]
  year <- paste(parts$year + 1900)
  switch(clock$style,
    year = year, month = paste(month, year),
    elapsed = paste("day", format_count(floor(as.double(at) / wall_day) + 1)),
    weekday = if (full) paste(weekday, parts$mday, month, year) else weekday,
    date = trimws(paste(parts$mday, month, if (full || clock$span * clock$days > 300) year))
  )
}

# "on Tuesday 12:10", "in March 2020" or "at time 3.5".
say_moment <- function(time, clock, length = clock$span) {
  lead <- if (clock$style == "bare") "at" else if (grepl("month|year", clock$style)) "in" else "on"
  paste(lead, say_times(time, clock, length))
}

# "from Tuesday 12:10 to 13:40". The end does not repeat the day.
say_stretch <- function(start, end, clock, full = FALSE) {
  length <- if (end > start) end - start else clock$span
  ends <- say_times(c(start, end), clock, length, full)
  if (ends[1] == ends[2]) {
    return(say_moment(start, clock, length))
  }
  days <- sub(",? [0-9]+:[0-9:]+$", "", ends)
  if (days[1] == days[2] || clock$style == "bare") ends[2] <- sub(".* ", "", ends[2])
  paste("from", ends[1], "to", ends[2])
}

# Labels without the seconds, and then without the clock, where those are zero in all.
without_zeros <- function(labels) {
  for (parts in list(c("(:[0-9]{2}):00", "\\1", ":[0-9]{2}:"), c(",? 00:00", "", ":"))) {
    shorter <- gsub(parts[1], parts[2], labels)
    if (!any(grepl(parts[3], shorter))) labels <- shorter
  }
  labels
}

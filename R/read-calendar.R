# One time from several columns: a date and a time of day, or a year, month, day, hour and so on.

calendar_units <- c(
  year = "year|yr", month = "month|mon", day = "day|day_of_month", hour = "hour|hr|hour_of_day",
  minute = "minute|min", second = "second|sec"
)

# The unit that each name stands for, or NA.
named_units <- function(names) {
  simple <- simple_names(names)
  units <- rep(NA_character_, length(simple))
  for (unit in names(calendar_units)) {
    units[grepl(sprintf("^(%s)$", calendar_units[[unit]]), simple)] <- unit
  }
  units
}

# Finding the columns ------------------------------------------------------------------------------

# The positions of all the columns that make up the time, given the one that `roles` has.
time_columns <- function(roles, profiles, names, layout, call) {
  at <- roles[["time"]]
  kinds <- vapply(profiles, `[[`, "", "kind")
  kinds[setdiff(roles, at)] <- ""
  if (counts_days(layout)) kinds <- serial_kinds(kinds, profiles, names)
  partner <- function(kind) time_partner(at, kind, kinds, names, call)
  units <- replace(named_units(names), kinds == "", NA)
  if (!kinds[at] %in% c("date", "clock") && is.na(units[at])) {
    dates <- if (could_be_clock(profiles[[at]])) partner("date")
    if (length(dates) > 0) abort_several_times(c(at, dates), names, call)
    return(c(at, clock_marks(at[kinds[at] == "datetime"], profiles, names)))
  }
  date <- switch(kinds[at], date = at, clock = partner("date"))
  if (length(date) == 0) date <- date_columns(units, kinds)
  clock <- if (any(kinds[date] == "date", units[date] %in% "day")) {
    clock_columns(if (kinds[at] == "clock") at else partner("clock"), units, kinds)
  }
  if (!at %in% c(date, clock)) {
    return(at)
  }
  c(date, clock, clock_marks(clock, profiles, names))
}

holds_halves <- function(text) {
  text <- text[!is_missing_text(text)]
  length(text) > 0 && all(grepl("^[ap][.]? ?m[.]?$", text, ignore.case = TRUE))
}

# The columns that say AM or PM, and give the zone, for times of day in the columns `clock` that do
# not say so themselves. Each is named for that, or comes next.
clock_marks <- function(clock, profiles, names) {
  text <- if (length(clock) > 0) profiles[[clock[1]]]$distinct
  simple <- simple_names(names %||% character(length(profiles)))
  find <- function(holds, pattern, after) {
    near <- c(grep(pattern, simple), intersect(max(after) + 1, seq_along(profiles)))
    Find(function(j) holds(profiles[[j]]$distinct), near)
  }
  is_twelve <- length(text) > 0 && !any(grepl("(^|[ T])(1[3-9]|2[0-4])(:|$)|[Mm][.]?$", text))
  half <- if (is_twelve) find(holds_halves, "am_?pm|merid|period|half", clock)
  is_bare <- length(text) > 0 && !any(grepl(offset_pattern, text, perl = TRUE))
  c(half, if (is_bare) find(holds_zones, zone_pattern, c(clock, half)))
}

# Among a spreadsheet's numbers, a column named as a date is one, and so for a time of day.
serial_kinds <- function(kinds, profiles, names) {
  named <- function(pattern) intersect(grep(pattern, simple_names(names)), which(kinds == "number"))
  kinds[Filter(function(j) profiles[[j]]$whole, named("date|^day$"))] <- "date"
  replace(kinds, Filter(function(j) is_day_fraction(profiles[[j]]), named("time|clock")), "clock")
}

# A year and a month, a numbered day, or all three.
date_columns <- function(units, kinds) {
  month <- match(c("year", "month"), units)
  c(if (!anyNA(month)) month, utils::head(which(units == "day" & kinds == "number"), 1))
}

# A time of day if there is one, or else an hour and what follows it.
clock_columns <- function(clock, units, kinds) {
  parts <- match(c("hour", "minute", "second"), units)
  if (length(clock) > 0) clock else parts[cumsum(!kinds[parts] %in% "number") == 0]
}

# The column of dates, or of times of day, that goes with the column `at`, if there is one.
time_partner <- function(at, kind, kinds, names, call) {
  found <- which(kinds == kind)
  if (!is.null(names)) {
    simple <- simple_names(names[found])
    named <- grepl("time|date|^(day|hour|clock)|^$", simple)
    beside <- kinds[at] != "number" & abs(found - at) == 1 & !grepl(measure_pattern, simple)
    found <- found[(named | beside) & !grepl("^(end|stop|dur)|birth", simple)]
    is_twin <- time_stems(names[found]) == time_stems(names[at])
    if (any(is_twin)) found <- found[is_twin]
  }
  if (length(found) > 1) abort_several_times(c(at, found), names, call)
  found
}

abort_several_times <- function(positions, names, call) {
  cli::cli_abort(c(
    "The time could be in {name_columns(positions, names)}.",
    i = "Choose with {.arg time}: one column, or a date column and a time-of-day column."
  ), call = call)
}

# Numbers that could be hours, seconds since midnight or 235959.
could_be_clock <- function(profile) {
  profile$kind == "number" && profile$range[1] >= 0 && profile$range[2] <= 240000 &&
    !(profile$sorted && length(profile$values) > few_rows)
}

# Joining them -------------------------------------------------------------------------------------

# What a spreadsheet or a package means by a column of date-times: dates, times of day, or both.
# A time of day alone lies on the day from which a workbook counts, in 1899 or 1904.
datetime_kind <- function(x) {
  wall <- as.POSIXlt(x[is.finite(x)])
  days <- unique(format(wall, "%F"))
  if (length(days) <= 1 && all(days %in% c("1899-12-30", "1899-12-31", "1904-01-01"))) {
    return("clock")
  }
  if (all(wall$hour + wall$min + wall$sec == 0)) "date" else "datetime"
}

# A column of any type as text.
time_text <- function(x) {
  if (inherits(x, "ITime") || isTRUE(stated_unit(x) < wall_day)) {
    return(clock_text(as.double(unclass(x)) * (stated_unit(x) %|% 1)))
  }
  if (!inherits(x, "POSIXct")) {
    return(id_labels(x))
  }
  wall <- as.POSIXlt(.POSIXct(round(as.double(x), 3), time_zone(x)))
  date <- format(wall, "%Y-%m-%d")
  clock <- clock_text(round(3600 * wall$hour + 60 * wall$min + wall$sec, 3))
  text <- switch(datetime_kind(x), date = date, clock = clock, paste(date, clock))
  replace(text, is.na(x), NA)
}

clock_text <- function(seconds) {
  seconds <- round(seconds, 6)
  text <- sprintf("%02.0f:%02.0f:%09.6f", seconds %/% 3600, seconds %% 3600 %/% 60, seconds %% 60)
  replace(sub("[.]0+$", "", text), is.na(seconds), NA)
}

# The text of dates or their stamps, or a difftime where the days are only numbered. `reading` is
# from new_reading().
join_time <- function(columns, names, reading) {
  # Programs write a column of doubles as 2024.0.
  text <- unname(lapply(columns, function(x) sub("^([0-9]+)[.]0+$", "\\1", time_text(x))))
  blank <- Reduce(`|`, lapply(text, is_missing_text))
  half <- Position(function(x) holds_halves(utils::head(x, 1000)), text)
  if (isTRUE(half > 1)) {
    return(replace(paste(dated_text(text[-half], names[-half], reading), text[[half]]), blank, NA))
  }
  if (counts_days(reading)) {
    text <- spell_serials(text, names, reading)
    reading$time_format <- NULL
    joined <- join_time(text, names, reading)
    return(if (is.character(joined)) parse_dates(joined, reading) else joined)
  }
  units <- if (!is_strptime_format(reading$time_format)) column_units(text, names, blank)
  if (is.null(units)) {
    return(replace(do.call(paste, text), blank, NA))
  }
  check_units(units, reading)
  names(text) <- units
  sizes <- c(hour = 3600, minute = 60, second = 1)
  seconds <- Reduce(`+`, lapply(intersect(names(sizes), units), function(unit) {
    sizes[[unit]] * parse_numbers(text[[unit]], reading)
  }))
  if (!any(c("date", "year") %in% units)) {
    if (reading$role == "time") {
      cli::cli_inform("The days have no date, so the times are seconds since the start of day 0.")
    }
    seconds <- seconds %||% parse_clock(text$clock, reading)
    return(.difftime(wall_day * parse_numbers(text$day, reading) + seconds, "secs"))
  }
  date <- text$date %||% paste(text$year, text$month, text$day %||% 1, sep = "-")
  clock <- text$clock %||% if (!is.null(seconds)) clock_text(seconds)
  replace(if (is.null(clock)) date else paste(date, clock), blank, NA)
}

# The text of a date and a time of day from one or more columns, for AM or PM to follow.
dated_text <- function(text, names, reading) {
  joined <- if (length(text) > 1) join_time(text, names, reading) else text[[1]]
  if (is.character(joined)) joined else check_units("unknown", reading)
}

counts_days <- function(layout) {
  identical(layout$time_format, "excel")
}

is_day_fraction <- function(profile) {
  profile$kind == "number" && profile$range[1] >= 0 && profile$range[2] <= 1
}

# A spreadsheet's fractions of a day as times of day, and its first other numbers as dates.
spell_serials <- function(text, names, reading) {
  profiles <- lapply(text, function(x) profile_column(utils::head(x, 1000)))
  numbers <- which(pluck_profiles(profiles, "kind", "") %in% c("number", "date"))
  fractions <- vapply(profiles, is_day_fraction, NA) & is.na(named_units(names)[seq_along(text)])
  for (k in which(fractions)) {
    text[[k]] <- clock_text(round(wall_day * parse_numbers(text[[k]], reading), 3))
  }
  k <- setdiff(numbers, which(fractions))[1]
  if (identical(profiles[[k]]$kind, "number")) {
    text[[k]] <- format(.Date(excel_stamps(parse_numbers(text[[k]], reading))$seconds %/% wall_day))
  }
  text
}

# What each column holds: by its values, else by its name, else the next unit down. NULL where the
# columns can only be read side by side.
column_units <- function(text, names, blank) {
  units <- named_units(names %||% character(length(text)))
  for (k in seq_along(text)) {
    units[k] <- column_unit(utils::head(text[[k]][!blank], 1000), units[k], c("", units)[k])
  }
  if (!anyNA(units)) units
}

column_unit <- function(some, named, previous) {
  kind <- text_kind(some)
  if (kind != "number") {
    return(if (kind %in% c("date", "clock")) kind else named)
  }
  digits <- paste(unique(nchar(some)), collapse = " ")
  after <- c(year = "month", month = "day", day = "hour", date = "hour", hour = "minute")
  unit <- if (identical(previous, "")) {
    switch(digits, `8` = "date", `4` = named %|% "year", named %|% "day")
  } else {
    named %|% unname(c(after, minute = "second")[previous])
  }
  # After a date, 0830 is a time of day. A fraction of a day is no hour, and a Unix time no day.
  size <- max(abs(profile_numbers(some)$range))
  compact <- unit %in% "hour" & any(grepl("^[0-9]{3}", some))
  fraction <- unit %in% "hour" & is.na(named) & size > 0 & size < 1
  unfit <- any(compact, fraction, unit %in% "day" & size >= unix_era[1])
  if (compact && previous %in% "date") "clock" else if (unfit) "unknown" else unit
}

check_units <- function(units, reading) {
  order <- c("date", names(calendar_units), "clock", "unknown")
  shape <- paste(order[sort(match(units, order))], collapse = " ")
  clock <- "( clock|( hour)?( minute)?( second)?)"
  if (!grepl(sprintf("^(year month|(date|day|year month day)%s)$", clock), shape)) {
    cli::cli_abort(c(
      "The columns of {.arg {reading$role}} do not make one time.",
      i = "Give a date (or a year, month and day), then a time of day (or an hour, minute and
           second). For anything else, give a {.arg time_format}, such as {.val excel} for a
           spreadsheet's numbers, or make one column of them."
    ), call = reading$call)
  }
}

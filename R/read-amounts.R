# Weights and durations.

# Weights or durations as numbers. A duration may also be a difftime, or text that spells one.
raw_amount <- function(x, reading) {
  lasts <- reading$role == "duration"
  if (lasts && inherits(x, c("ITime", "POSIXct", "Date"))) x <- time_text(x)
  if (!is.character(x) && !is.factor(x)) {
    return(x)
  }
  x <- trim_text(as.character(x))
  spelled <- "[0-9]:[0-9]{2}|^(1899|190[0-4])-[0-9]{2}-"
  if (lasts && any(grepl(spelled, utils::head(x, 1000)))) {
    return(as.difftime(parse_lengths(x, reading), units = "secs"))
  }
  parse_numbers(x, reading)
}

# Seconds from 36:00:00, from "1 day, 12:00:00", or from the date-time as which a workbook holds it.
parse_lengths <- function(text, reading) {
  pattern <- "^(?:([0-9]+) days?,? )?([0-9]+):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)$"
  fits <- grepl(pattern, text, perl = TRUE)
  field <- function(k) {
    as.double(chartr(",", ".", sub(pattern, paste0("0\\", k), text[fits], perl = TRUE)))
  }
  seconds <- workbook_lengths(cpp_parse_times(text, "unknown")$seconds)
  seconds[fits] <- wall_day * field(1) + 3600 * field(2) + 60 * field(3) + field(4)
  hint <- c(i = "Write lengths as numbers or like {.val 36:00:00}, since {.val 36:00} could be hours
                 or minutes.")
  check_parsed(seconds, text, reading, "cannot be read", hint)
  seconds
}

# A workbook counts from 30 December 1899 or from 1904. Excel believes in 29 February 1900, so the
# days before that one come out a day late, unless the program that read them knew no better.
workbook_lengths <- function(seconds) {
  at <- function(date) as.double(as.Date(date)) * wall_day
  seconds[which(seconds < at("1899-12-30") | seconds >= at("1908-01-01"))] <- NA
  least <- min(seconds, Inf, na.rm = TRUE)
  if (least >= at("1904-01-01")) {
    return(seconds - at("1904-01-01"))
  }
  seconds - at("1899-12-30") - wall_day * (least >= at("1899-12-31") & seconds < at("1900-03-01"))
}

# The seconds in the unit of some times that will become plain numbers, or NA if they do not say.
stated_unit <- function(x) {
  if (inherits(x, "difftime")) as.double(.difftime(1, units(x)), units = "secs") else NA_real_
}

# A part's durations in the unit of its times, which is `unit` seconds or else NA.
duration_in_unit <- function(part, unit, layout) {
  duration <- part$duration
  if (!inherits(duration, "difftime")) {
    if (time_kind(layout$template) == "numeric") {
      return(as.double(duration))
    }
    name <- part$columns$names[part$columns$roles[["duration"]]]
    return(as.double(duration) * duration_unit(name, unit) / unit)
  }
  if (is.na(unit)) {
    size <- cpp_range(as.double(part[["time"]])) / unix_era[1]
    counts <- which(size[1] >= epoch_units & size[2] < epoch_units * unix_era[2] / unix_era[1])
    unit <- c(1 / epoch_units[counts], stated_unit(duration))[[1]]
    cli::cli_inform(c(
      "The times are plain numbers. To add {.arg duration}, their unit is taken as {unit} s.",
      i = "If not, give {.arg duration} as numbers in the unit of the times."
    ))
  }
  as.double(duration, units = "secs") / unit
}

# The seconds in the unit of plain durations beside dated times. It is the one in the `name` of
# their column, or else the `unit` of the times.
duration_unit <- function(name, unit) {
  words <- unlist(strsplit(gsub("[0-9]", "", simple_names(name)), "_", fixed = TRUE))
  # "min_duration" is the least one, and a single letter could be anything.
  words <- words[(seq_along(words) > 1 | length(words) == 1 | words != "min") & nchar(words) > 1]
  named <- rev(stats::na.omit(duration_seconds(as.character(words))))
  seconds <- c(named, unit)[[1]]
  units <- seconds_in[c("millisecond", "second", "minute", "hour", "day", "week")]
  cli::cli_inform(c(
    paste0("{.arg duration} is taken as ", names(units)[units == seconds], "s."),
    i = if (length(named) == 0) {
      "For another unit, end the column's name in it, as in {.field duration_min}, or make it a
       {.cls difftime}."
    }
  ), class = "ipp_columns")
  seconds
}

# Numbers between these look like seconds since 1970: they lie from 1973 to 2096.
unix_era <- c(1e8, 4e9)

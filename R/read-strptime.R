# Times in a format that the user gives. strptime() fills what a format lacks from today's date, and
# ignores what it cannot use, so it is only ever given a whole date in plain fields.

# Fields that stand for others. Seconds may always have a fraction.
strptime_fields <- c(
  "%F" = "%Y-%m-%d", "%D" = "%m/%d/%y", "%x" = "%y/%m/%d", "%c" = "%a %b %d %H:%M:%OS %Y",
  "%T" = "%H:%M:%OS", "%X" = "%H:%M:%OS", "%R" = "%H:%M", "%r" = "%I:%M:%OS %p", "%S" = "%OS",
  "%k" = "%H", "%l" = "%I", "%e" = "%d", "%h" = "%b", "%B" = "%b", "%A" = "%a"
)

# A format as a vector of its fields and other characters.
format_pieces <- function(format) {
  cut <- function(x) unlist(regmatches(x, gregexpr("%OS[0-9]?|%[EO]?.|.", x, perl = TRUE)))
  pieces <- sub("^%[EO](.)$", "%\\1", sub("^%OS.$", "%OS", cut(format)))
  cut(unname(strptime_fields[pieces]) %|% pieces)
}

# The field that numbers the week, if the date rests on one that strptime() cannot use.
week_field <- function(pieces) {
  usable <- c("%U", "%W")[any(c("%a", "%u", "%w") %in% pieces)]
  week <- intersect(pieces, setdiff(c("%U", "%W", "%V"), usable))
  if (length(week) > 0 && !any(c("%d", "%j") %in% pieces)) week[1]
}

check_time_format <- function(time_format, call) {
  if (!is.null(time_format)) check_string(time_format, call = call)
  if (!is_strptime_format(time_format)) {
    return(invisible())
  }
  pieces <- format_pieces(time_format)
  has <- function(...) any(c(...) %in% pieces)
  faults <- c(
    !has("%Y", "%y", "%G", "%g", "%s"), has("%d") & !has("%m", "%b"), has("%Z"),
    !is.null(week_field(pieces)) & has("%a", "%w", "%OS")
  )
  needs <- c(
    paste("has a year, or one of", name_values(c(number_formats, date_orders), 9)),
    "has a month beside its day", "has an offset (%z) and not the name of a zone (%Z)",
    "follows its week with at most a day's number (%u), an hour and a minute"
  )
  if (any(faults)) {
    needs <- paste("a strptime() format that", needs[faults][1])
    abort_argument(time_format, needs, "time_format", call)
  }
}

strptime_stamps <- function(text, format) {
  locale <- Sys.getlocale("LC_TIME")
  on.exit(Sys.setlocale("LC_TIME", locale))
  Sys.setlocale("LC_TIME", "C")
  pieces <- format_pieces(format)
  text[nchar(text, "bytes") > 200] <- NA
  zoned <- any(c("%z", "%s") %in% pieces)
  if (zoned) text <- sub("([-+][0-9]{2}):([0-9]{2})$", "\\1\\2", text)
  if ("%p" %in% pieces) {
    text <- gsub("([AaPp])[.] ?[Mm][.]", "\\1m", gsub("[\u00a0\u202f]", " ", text))
  }
  week <- week_field(pieces)
  seconds <- if (is.null(week)) strptime_seconds(text, pieces) else week_seconds(text, pieces, week)
  if (all(c("%p", "%H") %in% pieces)) { # strptime() would ignore the PM
    seconds <- strptime_seconds(text, sub("%H", "%I", pieces)) %|% seconds
  }
  clock <- c("%H", "%I", "%M", "%OS", "%s")
  list(seconds = seconds, zoned = rep(zoned, length(text)), has_clock = any(clock %in% pieces))
}

# A month or a year stands for its first day. An end mark makes the format match all of the text.
strptime_seconds <- function(text, pieces) {
  has <- function(...) any(c(...) %in% pieces)
  dated <- has("%j", "%s") || has("%U", "%W") && has("%a", "%u", "%w")
  lacking <- if (!dated) c("%d"[!has("%d")], "%m"[!has("%m", "%b")])
  text <- paste0(text, "|", strrep("01", length(lacking)))
  parsed <- suppressWarnings(strptime(text, paste(c(pieces, "|", lacking), collapse = ""), "UTC"))
  seconds <- as.double(as.POSIXct(parsed))
  if (has("%W") && !has("%d", "%j")) { # Some versions of R put the Sunday of such a week first.
    slip <- as.double(as.Date("2024-01-14") - as.Date("2024 02 0", "%Y %W %w"))
    seconds <- seconds + slip * wall_day * (parsed$wday == 0)
  }
  replace(seconds, which(parsed$year < 100 - 1900), NA) # %Y also takes a year of two digits
}

# The week is read as a second in January, and the day of the week as a day of that month. Week 1
# starts on the year's first Sunday (%U) or Monday (%W), or on the Monday by 4 January (%V).
week_seconds <- function(text, pieces, week) {
  stand_ins <- c("%G" = "%Y", "%g" = "%y", "%u" = "%d", rlang::set_names("%S", week))
  read <- strptime_seconds(text, unname(stand_ins[pieces]) %|% pieces)
  parts <- as.POSIXlt(.POSIXct(read, "UTC"))
  new_year <- read %/% wall_day - parts$yday
  first <- new_year - if (week == "%V") 3 else 0
  # Day 3 after 1 January 1970 was a Sunday.
  first <- first + ((if (week == "%U") 3 else 4) - first) %% 7
  start <- first + 7 * (parts$sec - 1)
  # An ISO week is in the year of its Thursday, and any other has some day in its year.
  ends <- if (week == "%V") c(3, 3) else c(0, 6)
  year <- function(day) as.POSIXlt(.Date(start + day))$year
  valid <- parts$mday <= 7 & (year(ends[1]) == parts$year | year(ends[2]) == parts$year)
  ifelse(valid, (start + parts$mday - 1) * wall_day + read %% wall_day - parts$sec, NA_real_)
}

# Times from text and from counts since an epoch.
#
# Parsed text is held as `stamps`: `seconds` since 1970, in UTC where `zoned` and on the wall clock
# elsewhere, and `has_clock`, which is FALSE if all are bare dates.

is_clock_text <- function(text) {
  clock <- "^[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?"
  ending <- "[ \u00a0\u202f]?([AaPp]([.][ \u00a0\u202f]?)?[Mm][.]?|Z|[-+][0-9:]+)?$"
  grepl(paste0(clock, ending), text, perl = TRUE)
}

is_date_text <- function(text) {
  Reduce(`|`, lapply(date_orders, function(order) !is.na(cpp_parse_times(text, order)$seconds)))
}

zone_name_pattern <- ":[0-9]{2}( ?[AP]M)? [A-Z]{3,5}( [0-9]{4})?$"

# An abbreviation that could be any zone's is taken as that of `tz`, if `tz` used it in some year.
with_zone_offsets <- function(text, tz) {
  named <- if (tz != "UTC") grep(zone_name_pattern, text, perl = TRUE)
  named <- named[!is_date_text(text[named])]
  if (length(named) == 0) {
    return(text)
  }
  seasons <- as.POSIXct(paste0(rep(2037:1970, each = 2), c("-01-15", "-07-15")), tz = tz)
  seasons <- seasons[!duplicated(format(seasons, "%Z"))]
  for (k in seq_along(seasons)) {
    words <- paste0(" ", c(format(seasons[k], "%Z"), format(seasons[k], "%z")))
    text[named] <- sub(words[1], words[2], text[named], fixed = TRUE)
  }
  text
}

# Text that holds numbers as numbers, and times of day alone as a difftime. Dates stay text.
numbers_from_time_text <- function(x, reading) {
  format <- reading$time_format
  if (!(format %||% "number") %in% number_formats) {
    return(if (format %in% date_orders) with_zone_offsets(x, reading$tz) else x)
  }
  kind <- text_kind(utils::head(x[!is_missing_text(x)], 1000))
  if (kind == "clock" && (format %||% "number") == "number") {
    if (reading$role == "time") {
      cli::cli_inform("The times have no date, so they are taken as seconds since midnight.")
    }
    return(.difftime(parse_clock(x, reading), "secs"))
  }
  numbers <- kind %in% c("number", "empty") || !is.null(format)
  if (numbers) parse_numbers(x, reading) else with_zone_offsets(x, reading$tz)
}

# Times of day as seconds.
parse_clock <- function(text, reading) {
  seconds <- cpp_parse_times(paste("1970-01-01", text), "unknown")$seconds
  check_parsed(seconds, text, reading, "cannot be read", c(i = "Correct or remove such rows."))
  seconds
}

# The layout with what `times`, a list of columns, show of their format: the order of day and
# month, or a finer unit of Unix time than the one given.
settle_time_format <- function(layout, times, call) {
  format <- layout$time_format
  if (is.null(format)) {
    dates <- as.character(unlist(Filter(is.character, times), use.names = FALSE))
    layout["time_format"] <- list(find_date_order(dates, call))
  } else if (format %in% names(epoch_units) && is.numeric(times[[1]])) {
    # Beyond 1e11 seconds lies the year 5138.
    fitting <- names(which(epoch_units >= epoch_units[[format]] &
                             abs(telling_times(times[[1]])) / epoch_units < 1e11))[1]
    if (!is.na(fitting) && fitting != format) {
      cli::cli_inform(
        "As {.val {format}} the times would lie thousands of years away, so they are read with
         {.code time_format = \"{fitting}\"}."
      )
      layout$time_format <- fitting
    }
  }
  layout
}

# A few of many times, from which settle_time_format() concludes the same. Of dates, one for each
# combination of the orders that can read it and of whether it starts with two digits and a dash.
telling_times <- function(x) {
  if (!is.character(x)) {
    return(if (is.numeric(x)) stats::median(utils::head(x[is.finite(x)], 100)) else NA)
  }
  x <- unique(x)
  kind <- as.integer(has_short_iso_date(x))
  for (order in c("unknown", date_orders)) {
    kind <- 2L * kind + is.na(cpp_parse_times(x, order)$seconds)
  }
  x[!duplicated(kind)]
}

has_short_iso_date <- function(text) {
  grepl("^[0-9]{2}-[0-9]{2}-[0-9]{2}([^0-9]|$)", text)
}

# Numbers, stamps or the text of dates as the times that the layout makes of them. Text that gives
# no offset is in its row's one of the `zones`, or else in the layout's.
finish_time <- function(x, reading, zones = NULL) {
  format <- reading$time_format %||% "number"
  if (inherits(x, c("POSIXct", "Date"))) {
    return(x)
  }
  if (inherits(x, "difftime")) {
    # Whatever a format of numbers counts, a difftime has its own unit.
    per_second <- c(epoch_units, excel = 1 / wall_day)[format]
    x <- if (is.na(per_second)) as.double(x) else as.double(x, units = "secs") * per_second[[1]]
  }
  if (is.numeric(x) && !format %in% number_formats) x <- id_labels(x)
  if (is.character(x)) x <- parse_dates(x, reading)
  if (format == "excel" && !is.list(x)) x <- excel_stamps(x)
  if (is.list(x)) {
    return(stamps_to_time(in_zones(x, zones, reading), reading$tz, reading$origin, reading$call))
  }
  if (format == "number") x else .POSIXct(x / epoch_units[[format]], reading$tz)
}

# Spreadsheets count days from 30 December 1899, and keep times to the millisecond.
excel_stamps <- function(days) {
  list(
    seconds = round((days - 25569) * wall_day, 3), zoned = logical(length(days)),
    has_clock = any(days != trunc(days), na.rm = TRUE)
  )
}

# "dmy" or "mdy", whichever the dates prove, or NULL where they do not depend on it.
find_date_order <- function(text, call = caller_env()) {
  text <- unique(text[is.na(cpp_parse_times(text, "unknown")$seconds)])
  text <- text[is_date_text(text)]
  if (length(text) == 0) {
    return(NULL)
  }
  orders <- if (all(has_short_iso_date(text))) date_orders else c("dmy", "mdy")
  failures <- vapply(orders, function(order) sum(is.na(cpp_parse_times(text, order)$seconds)), 0)
  fitting <- orders[failures == 0]
  if (length(fitting) > 1) {
    meanings <- c(dmy = "day first", mdy = "month first", ymd = "year first")[fitting]
    meanings <- paste(meanings, collapse = " or ")
    cli::cli_abort(c(
      "Every date, such as {quote_text(text[1])}, could be {meanings}.",
      i = "Say which: {paste0('`time_format = \"', fitting, '\"`', collapse = ' or ')}."
    ), call = call)
  }
  orders[which.min(failures)]
}

parse_dates <- function(text, reading) {
  format <- reading$time_format
  stamps <- if (is_strptime_format(format)) {
    strptime_stamps(text, format)
  } else {
    cpp_parse_times(text, if (isTRUE(format %in% date_orders)) format else "unknown")
  }
  check_parsed(stamps$seconds, text, reading, "cannot be read", c(
    x = if (!is.null(format)) "The format in use is {quote_text(reading$time_format)}.",
    i = if (any(grepl(zone_name_pattern, text[is.na(stamps$seconds)]))) {
      "A zone's abbreviation, such as CST or IST, can have several meanings. Give its {.arg tz}."
    },
    i = "Correct such rows, check {.arg {reading$role}}, or give a {.arg time_format} such as
         {.val %d/%m/%Y %H:%M}."
  ))
  stamps
}

# Why numbers that are left as they are may really be dates, or NULL.
hint_at_dates <- function(time, name) {
  some <- utils::head(time, 1000)
  some <- some[!is.na(some)]
  between <- function(low, high) length(some) > 0 && all(some >= low & some <= high)
  # Digits such as 202012 or 2020123108, padded to a whole date and time.
  digits <- function(count) {
    padded <- function() paste0(id_labels(some), substring("00000101000000", count + 1))
    between(19 * 10^(count - 2), 21 * 10^(count - 2)) &&
      all(is_date_text(sub("^(.{8})", "\\1T", padded())))
  }
  count <- Find(digits, c(6, 8, 10, 12, 14))
  format <- if (!is.null(count)) {
    substring("%Y%m%d%H%M%S", 1, count - 2)
  } else if (between(25569, 60000) && any(grepl("date|stamp", simple_names(name)))) {
    "excel"
  }
  if (!is.null(format)) {
    paste0("The times stay numbers. If they are dates, give `time_format = \"", format, "\"`.")
  }
}

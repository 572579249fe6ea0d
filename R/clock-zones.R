# Between the wall clock of a time zone and instants. R's own conversion is silent about the hours
# that clocks skip or repeat, and what it returns for them depends on the platform.

time_zone <- function(template) {
  attr(template, "tzone")[1] %||% ""
}

stamps_to_time <- function(stamps, tz, origin = NULL, call = caller_env()) {
  seconds <- stamps$seconds
  if (!stamps$has_clock) {
    return(.Date(seconds / wall_day))
  }
  if (tz != "UTC") {
    rows <- which(!stamps$zoned & is.finite(seconds))
    instants <- wall_to_instants(seconds[rows], tz)
    report_clock_changes(instants, seconds[rows], function(k) name_rows(rows[k], origin), tz, call)
    seconds[rows] <- instants$seconds
  }
  .POSIXct(seconds, tz)
}

midnight_of <- function(date, tz, call = caller_env()) {
  seconds <- as.double(date) * wall_day
  stamps <- list(seconds = seconds, zoned = logical(length(date)), has_clock = TRUE)
  stamps_to_time(stamps, tz, call = call)
}

# Seconds by which the zone's clocks are ahead of UTC at these instants.
zone_offset <- function(seconds, tz) {
  seconds <- floor(seconds)
  wall <- as.POSIXlt(.POSIXct(seconds, tz))
  as.double(as.Date(wall)) * wall_day + wall$hour * 3600 + wall$min * 60 + wall$sec - seconds
}

# The `seconds` in UTC, and the positions of the times that were `skipped` or `repeated`. Only rows
# near a change of the clocks are looked at one by one.
wall_to_instants <- function(wall, tz) {
  day <- floor(wall / wall_day)
  days <- unique(day)
  day <- match(day, days)
  before <- zone_offset((days - 1) * wall_day, tz)[day]
  after <- zone_offset((days + 2) * wall_day, tz)[day]
  near <- which(before != after)
  fits <- function(offset) zone_offset(wall[near] - offset[near], tz) == offset[near]
  early <- fits(before)
  late <- fits(after)
  before[near[!early]] <- after[near[!early]]
  list(seconds = wall - before, skipped = near[!early & !late], repeated = near[early & late])
}

describe_wall <- function(wall, tz) {
  paste(format(.POSIXct(wall, "UTC"), "%H:%M on %Y-%m-%d"), "in", tz)
}

report_clock_changes <- function(instants, wall, where, tz, call) {
  hint <- "Add offsets to the times or, if their clock never changed, use a fixed {.arg tz} such as
           {.val UTC} or {.val Etc/GMT-1}."
  if (length(instants$skipped) > 0) {
    cli::cli_abort(c(
      "The time in {where(instants$skipped)} does not exist.",
      x = "The clocks skipped {describe_wall(wall[instants$skipped[1]], tz)}.", i = hint
    ), call = call)
  }
  if (length(instants$repeated) > 0) {
    cli::cli_warn(c(
      "The time in {where(instants$repeated)} came twice, and is taken as the first.",
      "!" = "The clocks went back over {describe_wall(wall[instants$repeated[1]], tz)}.", i = hint
    ))
  }
}

# When a zone's clocks are ahead of UTC by how much, around some times: by `offset[k]` from the time
# `change[k]` on. Times without a zone have no entries.
zone_shifts <- function(times, template) {
  if (time_kind(template) != "POSIXct" || time_zone(template) == "UTC") {
    return(list(change = double(), offset = double()))
  }
  offset_at <- function(seconds) zone_offset(seconds, time_zone(template)) %|% 0
  days <- sort(unique(floor(times / wall_day))) * wall_day
  before <- days[offset_at(days) != offset_at(days + wall_day)]
  after <- before + wall_day
  for (halving in seq_len(ceiling(log2(wall_day)))) {
    middle <- floor((before + after) / 2)
    is_early <- offset_at(middle) == offset_at(before)
    before[is_early] <- middle[is_early]
    after[!is_early] <- middle[!is_early]
  }
  change <- sort(c(days, after))
  offset <- offset_at(change)
  is_new <- c(TRUE, diff(offset) != 0)[seq_along(change)]
  list(change = change[is_new], offset = offset[is_new])
}

# Times as the wall clock of their zone shows them, on which every day is equally long.
wall_time <- function(times, template) {
  shifts <- zone_shifts(times, template)
  times + c(0, shifts$offset)[findInterval(times, shifts$change) + 1L]
}

# The steps of time in a report. A step holds its start, and not its end.

max_steps <- 240

# About `count` round times that cover a `span`, on a clock from spoken_clock().
round_edges <- function(span, clock, count) {
  if (clock$style == "elapsed" && diff(span) * clock$days > count / 2) {
    return((pretty(span * clock$days + 1, count) - 1) / clock$days)
  }
  signif(as.double(pretty(clock$read(span), count)) * clock$per, 15)
}

# The `start` and `label` of each step. A log with few times has a step for each. Steps that lie in
# a gap of the window are left out, and the next one then `follows_gap`.
report_steps <- function(narrator, span) {
  clock <- narrator$clock
  times <- unique(c(span[1], narrator$tally$time))
  if (length(times) <= max_steps) {
    length <- min(diff(times), clock$span)
    if (length * clock$days %|% 0 >= 1) length <- Inf
    labels <- vapply(times, say_moment, "", clock, length)
    return(list(start = times, label = without_zeros(labels), follows_gap = logical(length(times))))
  }
  periods <- periods_of(clock$window)
  count <- min(2e4, 0.7 * max_steps * max(1, diff(span) / observed_time(clock$window)))
  repeat {
    edges <- round_edges(span, clock, ceiling(count))
    edges <- c(edges, 2 * edges[length(edges)] - edges[length(edges) - 1])
    ends <- lapply(periods, function(x) findInterval(pmin(pmax(x, span[1]), span[2]), edges))
    kept <- unique(sequence(ends$end - ends$start + 1, ends$start))
    if (length(kept) <= max_steps) break
    count <- 0.7 * count
  }
  labels <- mapply(say_stretch, edges[kept], edges[kept + 1], MoreArgs = list(clock = clock))
  list(
    start = edges[kept], label = sub(" to ", " up to ", without_zeros(labels), fixed = TRUE),
    follows_gap = c(FALSE, diff(kept) > 1)
  )
}

# About `count` ticks for the axis, each at the start of a step.
step_ticks <- function(steps, clock, count) {
  span <- range(steps$start)
  length <- max(min(diff(span), observed_time(clock$window)) / count, clock$tick)
  round <- round_edges(span, clock, min(2e4, max(1, ceiling(diff(span) / length), na.rm = TRUE)))
  at <- findInterval(round[round >= span[1]], steps$start, left.open = TRUE) + 1
  at <- unique(at[at <= length(steps$start)])
  if (length(at) < 2) at <- spread_evenly(length(steps$start), 3)
  labels <- without_zeros(say_times(steps$start[at], clock, length))
  json_object(
    steps = json_array(at - 1), labels = json_strings(sub(",? ([0-9]+:)", "\n\\1", labels))
  )
}

# For a time that a reader types: seconds on the wall since 1970 or since day 1, or bare numbers.
typed_times <- function(times, clock) {
  at <- clock$read(times)
  if (time_kind(at) == "numeric") at else wall_time(as.double(at), at) * unit_seconds(at)
}

# The unit of bare times, if a rhythm is within 3% of a day in it.
rhythm_unit <- function(periods) {
  units <- seconds_in[c("second", "millisecond", "minute")]
  is_day <- colSums(abs(outer(periods, units) / wall_day - 1) < 0.03) > 0
  if (any(is_day)) paste0(names(units)[is_day][1], "s")
}

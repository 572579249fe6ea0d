# Arithmetic on the periods of a window.

inside_window <- function(time, window) {
  periods <- periods_of(window)
  time <= c(-Inf, periods$end)[findInterval(time, periods$start) + 1L]
}

# The period that holds each time, or the nearest one. Where two periods touch, the earlier wins.
nearest_period <- function(times, window) {
  periods <- periods_of(window)
  borders <- (periods$end[-nrow(window)] + periods$start[-1]) / 2
  findInterval(as.double(times), borders, left.open = TRUE) + 1L
}

# `count` steps over the window, shared among the periods by length, and at least one for each. A
# period is cut evenly, so no step spans a gap.
cut_steps <- function(window, count) {
  periods <- periods_of(window)
  span <- periods$end - periods$start
  claim <- cumsum(pmax(count * span / sum(span) - 1, 1e-9))
  counts <- 1 + diff(c(0, round(max(count - length(span), 0) * claim / max(claim))))
  period <- rep(seq_along(span), counts)
  width <- (span / counts)[period]
  along <- function(k) periods$start[period] + span[period] * k / counts[period]
  k <- sequence(counts)
  end <- ifelse(k == counts[period], periods$end[period], along(k))
  list(start = along(k - 1), middle = along(k - 0.5), end = end, width = width, period = period)
}

intersect_windows <- function(old, new, call = caller_env()) {
  a <- periods_of(old)
  b <- periods_of(new)
  first <- findInterval(a$start, b$end) + 1L
  count <- pmax(findInterval(a$end, b$start, left.open = TRUE) - first + 1L, 0L)
  if (sum(count) == 0) {
    cli::cli_abort(c(
      "{.arg window} lies outside the time that was observed.",
      i = "That is {paste(format_periods(old), collapse = '; ')}."
    ), call = call)
  }
  i <- rep(seq_along(count), count)
  j <- sequence(count, first)
  new_window(pmax(a$start[i], b$start[j]), pmin(a$end[i], b$end[j]), old$start)
}

# The union of periods that may overlap or touch.
join_periods <- function(start, end, template) {
  sorted <- order(start)
  start <- start[sorted]
  reach <- cummax(end[sorted])
  breaks <- start[-1] > reach[-length(reach)]
  new_window(start[c(TRUE, breaks)], reach[c(breaks, TRUE)], template)
}

# The window less some periods that lie inside it.
exclude_periods <- function(window, excluded) {
  start <- sort(c(as.double(window$start), as.double(excluded$end)))
  end <- sort(c(as.double(window$end), as.double(excluded$start)))
  new_window(start[start < end], end[start < end], window$start)
}

# The window with each period stretched to hold the times that are nearest to it.
stretch_window <- function(window, times) {
  outside <- times[!inside_window(times, window)]
  periods <- periods_of(window)
  for (outlier in split(outside, nearest_period(outside, window))) {
    k <- nearest_period(outlier[1], window)
    periods$start[k] <- min(periods$start[k], outlier)
    periods$end[k] <- max(periods$end[k], outlier)
  }
  new_window(periods$start, periods$end, window$start)
}

# How much of some periods has passed by each time.
time_so_far <- function(time, periods) {
  lengths <- periods$end - periods$start
  period <- pmax(findInterval(time, periods$start), 1)
  (cumsum(lengths) - lengths)[period] + pmin(pmax(time - periods$start[period], 0), lengths[period])
}

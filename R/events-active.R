# When a log is active, and when it is silent. See ?find_periods.

# The silences in the window. The sliver between a period's own edge and its first event is none.
silent_periods <- function(events) {
  window <- events$window
  silences <- exclude_periods(window, active_periods(event_runs(events), window))
  lengths <- as.double(silences$end) - as.double(silences$start)
  is_long <- lengths > silence$share * (observed_time(window) - sum(lengths))
  list2DF(take_rows(silences, is_long))
}

without_silences <- function(events) {
  with_window(events, active_periods(event_runs(events), events$window), "found")
}

# Says so if the default window is largely silent. For instants, a sample of the times will do.
report_silence <- function(events) {
  time <- events[["time"]]
  if (window_source(events) != "default" || length(time) < 10) {
    return(invisible())
  }
  runs <- if (is_spells(events)) {
    event_runs(events)
  } else {
    runs_of(c(time[spread_evenly(length(time), tick_sample)], cpp_range(time)))
  }
  active <- active_periods(runs, events$window)
  silent <- 1 - observed_time(active) / observed_time(events$window)
  if (silent > 1 / 3) {
    cli::cli_inform(c("!" = "About {floor(100 * silent)}% of the window has hardly any events, as
      with nights or an outlying date. {.fn ipp_auto} leaves such time out, and so does
      {.code as_events(x, window = find_periods(x))}."), class = "ipp_silent_window")
  }
}

# The times of the events, as sorted runs with a `start` and an `end` and no event between two runs.
# Spells count by their starts and ends, and add the periods that they have `covered`. It has a
# method for events on a cluster.
event_runs <- function(events) UseMethod("event_runs")

#' @export
event_runs.default <- function(events) {
  c(runs_of(event_moments(events)), list(covered = covered_time(events)))
}

# Each distinct time is a run, unless there are more than `most`. Only the longest gaps then stay.
runs_of <- function(time, most = 1e5) {
  cpp_runs_of(as.double(time), most, list(threads = resolve_threads()))
}

active_periods <- function(runs, window, gap = NULL) {
  count <- length(runs$start)
  gaps <- runs$start[-1] - runs$end[-count]
  if (count < 2) {
    return(window)
  }
  usual <- stats::quantile(gaps, 0.5, type = 1, names = FALSE)
  gaps[inside_window(runs$end[-count] + gaps / 2, runs$covered)] <- 0
  gap <- gap %||% longest_active_gap(gaps, usual, runs$end[count] - runs$start[1])
  silent <- gaps > gap
  start <- runs$start[c(TRUE, silent)] - min(usual, gap)
  end <- runs$end[c(silent, TRUE)]
  # The window's own ends stay, unless they too are a silence away.
  edges <- range(unlist(periods_of(window)))
  if (runs$start[1] - edges[1] <= gap) start[1] <- edges[1]
  if (edges[2] - runs$end[count] <= gap) end[length(end)] <- edges[2]
  # An event on the very start of an observed period needs some time after it.
  opens <- end %in% as.double(window$start)
  end[opens] <- end[opens] + min(usual, gap)
  intersect_windows(window, join_periods(start, end, window$start))
}

# A silence lasts this share of the observed time. It is also this many times log(m) median gaps,
# which is about seven times the longest gap that a steady flow of m events leaves.
silence <- list(share = 0.01, chance = 10)

# Cutting a silence lowers the bar for the next, so this takes the most cuts that clear their bar.
longest_active_gap <- function(gaps, usual, span) {
  chance <- silence$chance * log(length(gaps) + 1) * usual
  gaps <- sort(gaps[gaps > chance], decreasing = TRUE)
  bars <- silence$share * (span - c(0, cumsum(gaps)))
  max(chance, bars[max(0, which(gaps > bars[-1])) + 1])
}

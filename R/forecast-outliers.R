# An outlying time (see clock-outliers.R) would set the time scales of a forecast, and the moment
# that it is about.

# Says what is done about the times outside a `span`, and returns whether there are any.
report_outliers <- function(time, span, template, arg, outcome) {
  outlier <- time[time < span[1] | time > span[2]]
  if (length(outlier) > 0) {
    cli::cli_inform(c(
      "!" = "{.arg {arg}} has {count_of(length(outlier), 'outlying time')}, far from all the rest:
             {name_some(outlier, function(x) format_time(x, template), 3)}.",
      i = outcome
    ), class = "ipp_stray_times")
  }
  length(outlier) > 0
}

# The events without outliers, unless the user's own window says that those were observed.
without_outliers <- function(events) {
  time <- event_moments(events)
  span <- usual_span(time)
  source <- window_source(events)
  outcome <- if (source == "given") {
    "The forecast depends on such times. To leave them out, call {.fn subset} on the events."
  } else {
    "The forecast leaves such times out. To keep them, give the events a {.arg window}."
  }
  if (!report_outliers(time, span, events$window$start, "x", outcome) || source == "given") {
    return(events)
  }
  if (span[1] == min(time)) span[1] <- as.double(events$window$start[1])
  window <- intersect_windows(events$window, new_window(span[1], span[2], events$window$start))
  crop_events(with_window(events, window, source))
}

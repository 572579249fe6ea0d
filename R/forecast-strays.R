# A mistyped date, such as one in 2038 in a log of 2016, would set the time scales of a forecast and
# the moment that it is about.

# Strays are at most this `share` of the times, or this `few` if that is under a tenth of them. They
# lie further from the rest than `gap` times its whole span, which is too long for a pause.
strays <- list(share = 0.01, few = 3, gap = 3)

# The first and the last of some times that are not strays.
usual_span <- function(time) {
  n <- length(time)
  time <- sort(time, method = "radix")
  most <- floor(max(strays$share * n, min(strays$few, n / 10)))
  reach <- strays$gap * (time[n - most] - time[most + 1])
  gaps <- if (reach > 0) which(diff(time) > reach)
  ends <- c(max(0, gaps[gaps <= most]) + 1, min(n, gaps[gaps >= n - most]))
  apart <- c(time[ends[1]] - c(-Inf, time)[ends[1]], c(time, Inf)[ends[2] + 1] - time[ends[2]])
  time[ifelse(apart > strays$gap * diff(time[ends]), ends, c(1, n))]
}

# Says what is done about the times outside a `span`, and returns whether there are any.
report_strays <- function(time, span, template, arg, outcome) {
  stray <- time[time < span[1] | time > span[2]]
  if (length(stray) > 0) {
    cli::cli_inform(c(
      "!" = "{.arg {arg}} has {count_of(length(stray), 'stray time')}, far from all the rest:
             {name_some(stray, function(x) format_time(x, template), 3)}.",
      i = outcome
    ), class = "ipp_stray_times")
  }
  length(stray) > 0
}

# The events without strays, unless the user's own window says that those were observed.
without_strays <- function(events) {
  time <- event_moments(events)
  span <- usual_span(time)
  source <- window_source(events)
  outcome <- if (source == "given") {
    "The forecast depends on such times. To leave them out, call {.fn subset} on the events."
  } else {
    "The forecast leaves such times out. To keep them, give the events a {.arg window}."
  }
  if (!report_strays(time, span, events$window$start, "x", outcome) || source == "given") {
    return(events)
  }
  if (span[1] == min(time)) span[1] <- as.double(events$window$start[1])
  window <- intersect_windows(events$window, new_window(span[1], span[2], events$window$start))
  crop_events(with_window(events, window, source))
}

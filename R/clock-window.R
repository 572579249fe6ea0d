# The observation window.

# The window of events at `time` (finite doubles): the user's, checked, or else the default.
settle_window <- function(window, time, template, where = name_rows, call = caller_env()) {
  if (is.null(window)) {
    return(own_window(list(time = time), template, call))
  }
  window <- as_window(window, template, call)
  check_inside_window(time, window, where, call)
  window
}

# The default window of some events or rows.
own_window <- function(rows, template, call = caller_env()) {
  ends <- cpp_range(event_moments(rows))
  default_window(ends[1], ends[2], leading_gap(rows, call), template, call)
}

# An instant stands for some time before it: the smallest gap between two distinct times.
leading_gap <- function(rows, call = caller_env()) {
  if (is.null(rows[["end"]])) cpp_smallest_gap(rows[["time"]], resolve_threads(call = call)) else 0
}

default_window <- function(first, last, gap, template, call = caller_env()) {
  if (first == last) {
    cli::cli_abort(c(
      "Every event is at the same time, so the period of observation is unknown.",
      i = "Give {.arg window}, or check that {.arg time} is the right column."
    ), call = call)
  }
  if (!is.finite(last - (first - gap))) {
    cli::cli_abort("The times span too wide a range. Rescale them.", call = call)
  }
  new_window(first - gap, last, template)
}

new_window <- function(start, end, template) {
  list2DF(list(start = restore_time(start, template), end = restore_time(end, template)))
}

# Two times, or a table of periods, as a data frame of sorted and separate periods.
as_window <- function(window, template, call = caller_env()) {
  edges <- window_columns(window, template, call)
  start <- as_window_edge(edges[[1]], template, call)
  end <- as_window_edge(edges[[2]], template, call)
  if (length(start) == 0 || length(start) != length(end) || any(start >= end)) {
    cli::cli_abort("{.arg window} must hold periods that each start before they end.", call = call)
  }
  sorted <- order(start)
  overlap <- which(start[sorted][-1] < end[sorted][-length(end)])
  if (length(overlap) > 0) {
    cli::cli_abort(c(
      "Periods {sort(sorted[overlap[1] + 0:1])} of {.arg window} overlap.",
      i = "Join them into one."
    ), call = call)
  }
  new_window(start[sorted], end[sorted], template)
}

window_columns <- function(window, template, call) {
  if (!identical(as.integer(dim(window)[-1] %||% length(window)), 2L)) {
    needs <- "two times, or a two-column table with a row for each period"
    abort_argument(window, needs, "window", call)
  }
  if (is.matrix(window)) {
    # cbind() and rbind() strip the class of times, so a matrix may hold bare numbers.
    if (is.numeric(window)) window <- restore_time(window, template)
    return(list(window[, 1], window[, 2]))
  }
  at <- if (setequal(names(window), c("start", "end"))) c("start", "end") else 1:2
  list(window[[at[1]]], window[[at[2]]])
}

# A date given for a date-time is its midnight, in the zone of the events.
as_window_edge <- function(x, template, call) {
  if (time_kind(template) == "POSIXct" && inherits(x, "Date") && all(is.finite(x))) {
    x <- midnight_of(x, time_zone(template), call)
  }
  as_time_number(x, template, "window", call)
}

# `where` puts the positions of events into words.
check_inside_window <- function(time, window, where = name_rows, call = caller_env()) {
  periods <- periods_of(window)
  ends <- cpp_range(time)
  if (any(ends[1] >= periods$start & ends[2] <= periods$end)) {
    return(invisible())
  }
  outside <- which(!inside_window(time, window))
  if (length(outside) > 0) abort_outside(outside, time, window, where, call)
}

abort_outside <- function(outside, time, window, where, call) {
  cli::cli_abort(c(
    "{.arg window} leaves out {count_of(length(outside), 'event')}, in {where(outside)}.",
    x = "The first is at {format_time(time[outside[1]], window$start)}.",
    i = "Widen {.arg window}, or leave it out and call {.fn subset} on the events."
  ), call = call)
}

is_window <- function(window) {
  if (!is.data.frame(window) || nrow(window) == 0 || !all(c("start", "end") %in% names(window))) {
    return(FALSE)
  }
  edges <- c(rbind(unclass(window$start), unclass(window$end)))
  is.numeric(edges) && all(is.finite(edges)) && !is.unsorted(edges) && observed_time(window) > 0
}

# Every time at which an event happens, starts or ends. A spell with no end gives only its start.
event_moments <- function(rows) {
  end <- rows[["end"]]
  if (is.null(end)) rows[["time"]] else c(rows[["time"]], end[is.finite(end)])
}

# The periods that the argument `arg` gives, in the times of a `window`. It must be `what`.
argument_periods <- function(value, window, arg, what, call) {
  periods_of(rlang::try_fetch(as_window(value, window$start, NULL), error = function(cause) {
    cli::cli_abort("{.arg {arg}} must be {what}.", parent = cause, call = call)
  }))
}

# How much of each of some `periods` lies in a `window`.
observed_within <- function(periods, window) {
  observed <- periods_of(window)
  time_so_far(periods$end, observed) - time_so_far(periods$start, observed)
}

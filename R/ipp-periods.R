#' Find when a network was active
#'
#' A school's log has no contacts at night, and one mistyped date can put fifty empty years in front
#' of a week of data. `find_periods()` cuts such silences out of the window. What is left can be
#' given as the `window` of [as_events()], so that fits and plots spend no effort on empty time.
#' [ipp_auto()] does this for you.
#'
#' A silence is a stretch without any event that is longer than `gap`. By default it must be long in
#' two ways. It must last over 1% of the time that is left once all silences are cut. And it must be
#' far longer than chance would leave in a steady flow: over \eqn{10 \log m} times the median gap
#' between the \eqn{m} distinct times.
#'
#' A period ends at its last event, and starts one median gap before its first. Every event lies in
#' a period, so a stray date gets a short period of its own. The time that a spell lasts is never
#' silent.
#'
#' @param x Events, or anything that [as_events()] takes, or the result of [distribute_events()].
#' @param gap The longest stretch without events that still counts as active: a number in the unit
#'   of the times, a `difftime`, or text such as `"2 hours"`. `NULL` finds it from the events.
#' @return A data frame with a row for each period, and its `start` and `end` in the class of the
#'   events' times. The periods lie within the events' window.
#' @examples
#' shifts <- data.frame(from = 1:4, to = c(2:4, 1), time = c(1:100, 501:600))
#' find_periods(shifts)
#' as_events(shifts, window = find_periods(shifts))
#' @export
find_periods <- function(x, gap = NULL) {
  call <- environment()
  events <- as_events(x)
  if (!is.null(gap)) gap <- as_duration(gap, events$window, "gap", call)
  periods <- active_periods(event_runs(events), events$window, gap)
  # The gaps of a window that was given are not silences.
  if (nrow(events$window) == 1 || window_source(events) == "found") mark_found(periods) else periods
}

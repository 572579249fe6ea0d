#' Add events to a fit, a forecast or a monitor
#'
#' Suppose that you fitted last month's log, and today's events have arrived. `append_events()` adds
#' this batch to the fit, with any new nodes, and extends the window. The basis stays as it is, so
#' new positions can be compared with old ones. It costs only as much as copying the events once. A
#' new node gets a trajectory, but meeting it moves nobody else until you refit. Nor does an event
#' of a new layer, unless the fit pools its layers.
#'
#' A [forecast model][ipp_forecast] takes the events into its history, and keeps its curves unless
#' you refit. A [monitor][ipp_monitor] judges each step that the events complete.
#'
#' @section When to refit:
#' A message says how much of the batch the basis explains, and how much of the fitted events. Each
#' figure is the share of the squared intensity that lies in the fitted subspace. Expect a little
#' less for the batch, because the basis was chosen to suit the fitted events. If the share falls
#' and stays low, the network is behaving in a way that the basis cannot show, and it is time to
#' refit.
#'
#' Both shares are corrected for noise, unlike the one in [summary.ipp_fit()], so a batch does not
#' score less for being quiet. To correct them, time is cut into stretches of half a bandwidth or
#' bin, and alternate stretches form two halves of the data. Each squared intensity is then replaced
#' by the product of the two halves' estimates. Only pairs that meet again within about a bandwidth
#' add to that product. With few such pairs the share is uncertain, and with none it is `NA`.
#'
#' The share is taken before any `transform`, over the batch's nodes, at up to 50 times in its span.
#' A batch that adds to the window is smoothed together with the events before it.
#'
#' `refit = TRUE` gives the same result as calling [ipp()] on all the events with the same
#' arguments. The solver starts from the old basis. A dimension, bandwidth or bin width that was
#' chosen automatically is kept. Positions from before a refit cannot be compared with those after
#' it.
#'
#' @section The window:
#' How the window grows depends on what you pass as `newdata`.
#'
#' * If you gave the new events a `window`, it is added to the fit's. Any time between the two
#'   counts as not observed.
#' * If you pass a data frame, observation is taken to have gone on without a break. The fit's
#'   nearest period is stretched to hold the new events.
#' * If you pass events that have the default window, they are treated like a data frame, with one
#'   exception. When all of them lie more than a bandwidth or bin away from the fit's window, they
#'   start a new period.
#'
#' If [ipp_auto()] found the fit's periods, long silences among the new events are left out too.
#'
#' @param fit A fit from [ipp()] or [ipp_auto()]. It must not have been made on a cluster, or with
#'   [intensity_function()]. It may also be a forecast model or a monitor.
#' @param newdata Events of the fit's type and class of time, or anything that [as_events()] takes.
#'   A data frame of spells needs a column `end` or `duration`, and one with layers a column
#'   `layer`. An event that the fit already has is added again. With `refit = TRUE` it may be
#'   `NULL`, to refit on the events so far. For a monitor it may be empty or `NULL`.
#' @param refit `TRUE` to learn the basis again, from all the events.
#' @param threads A whole number, or `NULL`, as in [ipp()].
#' @param until For a monitor, `NULL` or the time up to which all events have now arrived.
#' @return The same kind of object, brought up to date. The old one stays as it was.
#'
#'   A fit's `grid` covers the new window. Its field `batches` is a data frame with a
#'   row for each batch so far. It gives the `time` of the batch's last event, its numbers of
#'   `events` and `new_nodes`, and the share `explained` by the basis that the fit had when the
#'   batch arrived.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' fit <- ipp(subset(events, window = c(0, 0.5)), d = 2, intensity = intensity_kernel(0.1))
#' fit <- append_events(fit, subset(events, window = c(0.5, 1)))
#' fit$batches
#' autoplot(predict(fit), group = "community")
#' @export
append_events <- function(fit, newdata, refit = FALSE, threads = NULL, until = NULL) {
  call <- environment()
  threads <- resolve_threads(threads)
  if (inherits(fit, "ipp_monitor")) {
    # A monitor always learns, so its third argument can only be `until`.
    if (isTRUE(refit)) cli::cli_abort("A monitor learns as it goes, and takes no {.arg refit}.")
    if (!is.logical(refit)) until <- until %||% refit
    if (missing(newdata)) newdata <- NULL
    return(append_to_monitor(validate_monitor(fit), newdata, until, threads, call))
  }
  rlang::check_required(newdata)
  check_flag(refit)
  if (!is.null(until)) cli::cli_abort("{.arg until} is only for a monitor.")
  if (inherits(fit, "ipp_forecast")) {
    return(append_to_forecast(validate_forecast(fit), newdata, refit, threads, call))
  }
  append_to_fit(validate_fit(fit), newdata, refit, threads, call)
}

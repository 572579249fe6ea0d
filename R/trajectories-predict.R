#' Positions of nodes at any time
#'
#' `predict(fit)` gives the trajectories of all nodes over the whole window. You can also ask for
#' particular nodes and times. A position is the node's intensity profile, projected on the fit's
#' basis: \eqn{X_i(t) = U^\top \Lambda_i(t)}{X_i(t) = U' Lambda_i(t)}. The work depends only on the
#' events of the nodes that you ask for, so a few nodes of a huge network are quick.
#'
#' @section New nodes and times:
#' Suppose that a new person joins the network after you made the fit. Give their events as
#' `newdata`, and you get their trajectory in the same space as everyone else's. The profiles then
#' come from `newdata` alone, and the basis does not change. An event with a partner whom the basis
#' does not know adds nothing, and a message counts such events.
#'
#' The window of `newdata` is decided as follows.
#'
#' * If you gave those events a `window`, they keep it.
#' * Otherwise, if any of them lies in the fit's window, they take that window, stretched to hold
#'   the rest. So a copy of a node's events lands exactly on that node.
#' * Otherwise they keep the default window of [as_events()].
#'
#' To smooth across the join between old and new events, use [append_events()] instead.
#'
#' @section Standard errors:
#' With `se = TRUE`, each coordinate gets a standard error. It says how much that coordinate would
#' vary if the same network were observed again, with the same basis. So a 95% band covers the
#' *mean of the estimate* at one time. That is the true position, smoothed as the events were. It
#' leaves out the bias of smoothing, which is largest where a trajectory bends, and the error in the
#' basis. `vignette("inference")` gives the coverage that was measured.
#'
#' Under `transform = "sqrt"`, the mean of the estimate is not the root of the true rate. It is
#' about 2% smaller when a pair has five events in a bandwidth, and 10% smaller when it has one.
#' With a tenth of an event, it is smaller by half or more. The bands cover the mean of the
#' estimate, and not the root of the true rate.
#'
#' The events of one pair may come in bursts, and those of several pairs in
#' [gatherings][ipp_units]. The errors are computed in four steps.
#'
#' 1. Each time's kernel is cut into blocks an eighth of a bandwidth long, or its bin into eight.
#'    The squared differences between a pair's adjacent blocks estimate its variance at that time
#'    (von Neumann et al., 1941). Where times come in ticks, such as whole days, a block is a whole
#'    number of ticks. A bin with only one tick takes the sum of its events' squared weights. Under
#'    a square root, the variance is found by the jackknife.
#' 2. The blocks miss the noise of a contact that is longer than they are. So the noise of each node
#'    is also measured over the whole window, as the variation of its pairs that its other partners
#'    do not share. If that is larger, the node's errors are raised to match. This needs a window of
#'    ten bandwidths or more. A change that the basis cannot show counts as noise here.
#' 3. When a coordinate rests on few partners, up to half of its variance is taken from its average
#'    over time. So a position does not look certain merely because the node is quiet. In a deep
#'    lull, the errors are somewhat too large.
#' 4. If the log has gatherings, each variance is multiplied by their design effect. That is the sum
#'    of the squares of what whole gatherings add to the coordinate, over the same for single pairs.
#'
#' With [intensity_adaptive()], the errors of nodes with few partners can be up to two fifths too
#' large. With `side = "past"`, all four steps use earlier events only. A node that is at the
#' origin and has no events to measure its noise by gets `NA`. There are no standard errors for
#' [intensity_function()], or for a `transform` that is a function.
#'
#' @param object A fit from [ipp()] or [ipp_auto()].
#' @param times A vector in the class of the events' times. Dates and date-times may also be ISO
#'   8601 text, which is read in the events' zone. `NULL` takes the fit's grid, thinned evenly to at
#'   most 500 times. If a time lies outside the window by at most one bandwidth or bin, you get the
#'   position at the nearest edge. Further out nothing was observed, so the position is `NA`, with a
#'   warning.
#' @param nodes A vector of node ids, and not of row numbers. `NULL` takes all the nodes of the fit,
#'   or of `newdata` if you give it.
#' @param newdata `NULL`, or events of the fit's type and class of time, or anything that
#'   [as_events()] takes. If their window is not the fit's, the default `times` cover theirs.
#' @param se `TRUE` to add standard errors, in the attribute `"se"`. Plots draw them as 95% bands.
#' @param threads A whole number, or `NULL`, as in [ipp()].
#' @param ... Not used.
#' @param max_nodes A whole number, or `Inf`. If there are more nodes, an even sample of this many
#'   is taken, without random numbers. That is enough for a picture of a very large network.
#' @param layer A vector of the names of some layers, to get the part of each position that they
#'   give. The parts from all the layers sum to the position. If the fit pools its layers, each
#'   entry of a profile is shared among them in proportion to their intensities. `NULL` takes all.
#' @return [Trajectories][ipp_trajectories], with nodes and times in the order asked. A result above
#'   4 GiB is refused, unless the option `ipp.max_bytes` allows more.
#' @references Satterthwaite, F. E. (1946). An approximate distribution of estimates of variance
#'   components. *Biometrics Bulletin* 2(6), 110--114.
#'
#'   von Neumann, J., Kent, R. H., Bellinson, H. R. and Hart, B. I. (1941). The mean square
#'   successive difference. *The Annals of Mathematical Statistics* 12(2), 153--162.
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(), d = 2, intensity = intensity_kernel(0.1))
#' predict(fit)
#' as.data.frame(predict(fit, times = c(0.1, 0.5), nodes = c("1", "100")))
#' autoplot(predict(fit, nodes = c("1", "100"), se = TRUE), group = "community")
#'
#' stranger <- data.frame(from = "new", to = sample(50, 5000, TRUE), time = runif(5000))
#' predict(fit, times = c(0.1, 0.5), nodes = "new", newdata = stranger)
#' @export
predict.ipp_fit <- function(object, times = NULL, nodes = NULL, newdata = NULL, se = FALSE,
                            threads = NULL, ..., max_nodes = Inf, layer = NULL) {
  rlang::check_dots_empty()
  call <- environment()
  fit <- validate_fit(object)
  threads <- resolve_threads(threads)
  if (inherits(times, c("data.frame", "ipp_events"))) {
    abort_argument(times, "a vector of times", "times", call, "Give events as {.arg newdata}.")
  }
  check_flag(se)
  if (se) check_has_errors(fit, call)
  check_max_nodes(max_nodes)
  x <- if (is.null(newdata)) fit else project_newdata(fit, newdata, nodes, threads, call)
  request <- new_request(x, times, x[["wanted"]] %||% nodes, fit$d * (1 + se), call, max_nodes)
  trajectories_of(x, request, se, threads, call, layer)
}

# With `layer`, the argument of predict(), these are the parts from those layers.
trajectories_of <- function(x, request, se, threads, call, layer = NULL) {
  numbers <- if (!is.null(layer)) locate_layers(layer, x$events, "layer", call)
  if (!is.null(layer) && !keeps_layers(x)) {
    check_has_parts(x, call)
    if (se) {
      cli::cli_abort(c(
        "This fit pools its layers, so the part from a {.arg layer} has no standard errors.",
        i = "Keep the layers apart with {.code update(fit, layer_weights = \"equal\")}."
      ), call = call)
    }
    positions <- pooled_part(x, numbers, request, threads, call)
  } else {
    if (!is.null(layer)) x <- only_layers(x, numbers)
    positions <- project(x, request, threads, call)
  }
  errors <- if (se) standard_errors(x, request, positions, threads, call)
  result <- as_result(positions, x, request, errors)
  attr(result, "absent") <- find_absent(x, request, threads)
  attr(result, "by_direction") <- if (uses_directions(x)) TRUE
  result
}

as_result <- function(positions, fit, request, se = NULL) {
  events <- fit$events
  nodes <- bind_columns(table_rows(events$nodes, request$rows))
  times <- restore_time(request$times, time_template(events))
  new_trajectories(positions, times, nodes, events$window, se)
}

#' @rdname fit-methods
#' @importFrom stats fitted
#' @export
fitted.ipp_fit <- function(object, ...) {
  predict(object, ...)
}

#' @rdname fit-methods
#' @export
augment.ipp_fit <- function(x, times = NULL, nodes = NULL, se = FALSE, threads = NULL, ...) {
  rlang::check_dots_empty()
  data <- as.data.frame(predict(x, times, nodes, se = se, threads = threads))
  # predict() has warned of any times at which nothing was observed.
  data$.resid <- as.vector(suppressWarnings(residuals(x, times, nodes, threads)))
  data
}

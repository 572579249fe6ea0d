# The result of an embed_*() function: positions at knots, with straight lines between them.
#
# positions  array [node, dimension, knot]
# knots      list of `time` (sorted doubles) and `period`
# windows    the snapshots' windows, as from cut_steps()
new_embedding <- function(method, positions, problem, knots = NULL, ...) {
  windows <- problem$windows
  structure(
    list(
      method = method, d = ncol(positions), positions = positions,
      knots = knots %||% list(time = windows$middle, period = windows$period), windows = windows,
      nodes = problem$events$nodes, window = problem$events$window, ...,
      format_version = format_version
    ),
    class = "ipp_embedding"
  )
}

stack_layers <- function(layers) {
  array(unlist(layers), c(dim(layers[[1]]), length(layers)))
}

validate_embedding <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  shape <- c(nrow(x$nodes), x$d, length(x$knots$time))
  if (!is_window(x$window) || !is.double(x$positions) || !identical(dim(x$positions), shape)) {
    abort_damaged(arg, "Its positions do not match its nodes and times.", call)
  }
  invisible(x)
}

#' Trajectories from a comparison method
#'
#' Gives the positions of an embedding at any times. A snapshot's positions belong to the middle of
#' its bin, while those of [embed_clpm()] belong to the edges of the bins. Between those times,
#' nodes move in straight lines. Positions are never interpolated across a gap between two periods.
#'
#' If a time lies outside the window by at most the length of one bin, you get the positions at the
#' nearest edge. A time further out gives `NA`, with a warning.
#'
#' @param object The result of [embed_aligned()] or a method like it.
#' @param times Times, in the class of the events' times. The default is the midpoints of the bins.
#' @param nodes A vector of node ids, and not of row numbers. The default is all nodes.
#' @param ... For `plot()`, passed to [autoplot()][autoplot.ipp_trajectories]. Otherwise not used.
#' @return [Trajectories][trajectories], with nodes and times in the order asked. `summary()` gives
#'   the summary of the default trajectories.
#' @family comparison methods
#' @method predict ipp_embedding
#' @importFrom stats predict
#' @export
#' @examples
#' set.seed(1)
#' embedding <- embed_omnibus(sim_bifurcating(n = 20), d = 2)
#' predict(embedding, times = c(0.1, 0.5), nodes = c("1", "20"))[, 2, ]
predict.ipp_embedding <- function(object, times = NULL, nodes = NULL, ...) {
  rlang::check_dots_empty()
  validate_embedding(object)
  template <- time_template(object)
  times <- if (is.null(times)) object$windows$middle else as_time_number(times, template)
  check_count(length(times), arg = "length(times)")
  ids <- object$nodes$node
  rows <- if (is.null(nodes)) seq_along(ids) else locate_nodes(nodes, ids, "The embedding has no")
  check_result_size(length(rows), object$d, length(times), environment())
  period <- nearest_period(times, object$window)
  at <- interpolation(times, object$knots$time, period, object$knots$period)
  share <- rep(at$share, each = length(rows) * object$d)
  left <- object$positions[rows, , at$left, drop = FALSE]
  positions <- left + share * (object$positions[rows, , at$right, drop = FALSE] - left)
  positions[, , is.na(answering_times(times, object$window, max(object$windows$width)))] <- NA
  new_trajectories(
    positions, restore_time(times, template), object$nodes[rows, , drop = FALSE], object$window
  )
}

#' @rdname predict.ipp_embedding
#' @method summary ipp_embedding
#' @export
summary.ipp_embedding <- function(object, ...) {
  summary(predict(object))
}

#' @method print ipp_embedding
#' @export
print.ipp_embedding <- function(x, ...) {
  validate_embedding(x)
  writeLines(c(
    paste0(
      "<ipp_embedding> ", method_facts(x$method)$label, ": ", count_of(nrow(x$nodes), "node"),
      " in ",
      count_of(x$d, "dimension"), ", from ", count_of(length(x$windows$middle), "snapshot")
    ),
    if (!is.null(x$converged)) {
      paste(
        if (x$converged) "Converged in" else "Not converged after",
        count_of(x$iterations, "iteration")
      )
    },
    "Use predict() for trajectories."
  ))
  invisible(x)
}

warn_not_converged <- function(method, iterations, max_iter, call = caller_env()) {
  cli::cli_warn(c(
    "{method_facts(method)$label} did not converge in {count_of(iterations, 'iteration')}.",
    i = "The positions are those of the last one.",
    i = if (iterations >= max_iter) "Raise {.arg max_iter} to go on."
  ), call = call)
}

#' @export
as.data.frame.ipp_embedding <- function(x, ...) {
  as.data.frame(predict(x), ...)
}

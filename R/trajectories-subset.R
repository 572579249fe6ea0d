#' Keep some nodes or times of trajectories
#'
#' `subset(x, class == "1A")` keeps the nodes that meet a condition, and `window` keeps some
#' periods. The positions stay as they are. To learn a subspace from those nodes alone, subset the
#' events and fit again.
#'
#' @param x [Trajectories][trajectories], as from `predict()`.
#' @param subset A condition on the columns of the node table, or `NULL` to keep all nodes. A node
#'   for which it is `NA` is left out.
#' @param window The periods to keep, given as in [as_events()], or `NULL` to keep all times. Both
#'   ends belong to a period.
#' @param nodes The ids of the nodes to keep, or `NULL` to keep all. Nodes keep their order.
#' @param ... Not used.
#' @return Trajectories, even if only one node or time is left.
#' @family views of trajectories
#' @examples
#' set.seed(1)
#' x <- predict(ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1)))
#' subset(x, community == 1, window = c(0, 0.5))
#' @method subset ipp_trajectories
#' @export
subset.ipp_trajectories <- function(x, subset = NULL, window = NULL, nodes = NULL, ...) {
  rlang::check_dots_empty()
  call <- environment()
  validate_trajectories(x)
  table <- attr(x, "nodes")
  rows <- meets_condition(rlang::enquo(subset), table, "subset", call) &
    meets_condition(rlang::enquo(nodes), table, "nodes", call)
  if (!any(rows)) cli::cli_abort("No node is left: none meets {.arg subset} and {.arg nodes}.")
  times <- attr(x, "times")
  slices <- TRUE
  if (!is.null(window)) {
    window <- as_window(window, times)
    slices <- inside_window(as.double(times), window)
    window <- intersect_windows(attr(x, "window"), window)
    if (!any(slices)) {
      cli::cli_abort(c(
        "None of the times of {.arg x} lies in {.arg window}.",
        i = "Widen it, or ask {.fn predict} for {.arg times} within it."
      ))
    }
  }
  out <- x[rows, , slices, drop = FALSE]
  if (!is.null(window)) attr(out, "window") <- window
  out
}

# Whether each row of a node table meets a condition, which may also be ids, or NULL for all.
meets_condition <- function(condition, table, arg, call) {
  value <- rlang::try_fetch(rlang::eval_tidy(condition, table), error = function(cause) {
    cli::cli_abort(c(
      "{.arg {arg}} must be ids, or a condition on the node table's {.field {names(table)}}.",
      i = "To choose times, use {.arg window}."
    ), parent = cause, call = call)
  })
  if (is.null(value) || is.logical(value)) {
    return(choose_nodes(table, value %||% rep(TRUE, nrow(table)), arg, call))
  }
  table$node %in% table$node[locate_nodes(value, table$node, "The trajectories have no", call)]
}

#' @importFrom ggplot2 fortify
#' @method fortify ipp_trajectories
#' @export
fortify.ipp_trajectories <- function(model, data, ...) {
  as.data.frame(model)
}

# The slices of trajectories or labels, in time order and without repeats.
distinct_slices <- function(x) {
  times <- as.double(attr(x, "times"))
  match(sort(unique(times)), times)
}

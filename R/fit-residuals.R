#' How much of each node's behaviour the fit misses
#'
#' If two nodes from different groups suddenly talk a great deal, the fit's few dimensions cannot
#' show it, and both get a large residual. So the residual serves as an anomaly score. It is large
#' when a node interacts in a way that the network's main patterns do not describe.
#'
#' The residual is the length of the part of a profile that lies outside the fitted subspace,
#' \eqn{\|U U^\top \Lambda_i(t) - \Lambda_i(t)\|}{|U U' Lambda_i(t) - Lambda_i(t)|}. It is taken
#' after any `transform` or `laplacian`. A busy node has more noise and so a larger residual.
#' Compare a node with its own past, or with nodes that are as busy as it is.
#'
#' @inheritParams predict.ipp_fit
#' @return A numeric matrix with a row for each node and a column for each time, and the times in
#'   its attribute `times`.
#' @examples
#' set.seed(1)
#' events <- as.data.frame(sim_bifurcating())
#' odd <- data.frame(from = "7", to = "93", time = runif(40, 0.08, 0.12), weight = 1)
#' fit <- ipp(rbind(events, odd), d = 2, intensity = intensity_kernel(0.05))
#' head(sort(residuals(fit, times = 0.1)[, 1], decreasing = TRUE), 4)
#' @importFrom stats residuals
#' @export
residuals.ipp_fit <- function(object, times = NULL, nodes = NULL, threads = NULL, ...) {
  rlang::check_dots_empty()
  fit <- validate_fit(object)
  threads <- resolve_threads(threads)
  request <- new_request(fit, times, nodes, 3)
  structure(
    project_residuals(fit, request, threads, environment()),
    dimnames = list(fit$events$nodes$node[request$rows], NULL),
    times = restore_time(request$times, time_template(fit$events))
  )
}

#' Find the nodes that once behaved as a given node does
#'
#' Ranks all nodes by how closely their behaviour in one period resembles that of `node` in another.
#' Since one basis serves all times, this can find the same entity under a new name.
#'
#' A node's behaviour in a period is the mean of its positions there, each scaled to length 1 so
#' that no burst outweighs the rest. The means are taken at two times in each bandwidth or bin, up
#' to 2,000 times. The similarity is the cosine of the angle between two means. A kernel reaches a
#' bandwidth beyond the ends of a period.
#'
#' @section Privacy:
#' Replacing names by codes does not make a log of contacts anonymous: this function can often undo
#' it. Use it on people only with the right to identify them. A high rank is a lead, not a proof.
#'
#' @inheritParams velocity
#' @param node One node id.
#' @param during,among The period in which to observe `node`, and the one in which to observe the
#'   candidates. Each is two times, or a two-column table with a row for each part, as for `window`
#'   in [as_events()]. Only time that was observed counts.
#' @param newdata `NULL`, or events from which to take the behaviour of `node`, as in
#'   [predict()][predict.ipp_fit]. The candidates always come from the fit.
#' @return A data frame with the columns `node` and `similarity`, best first, and a row for each of
#'   the fit's nodes, `node` included. Those that were inactive in `among` come last, with `NA`.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' head(match_nodes(fit, "1", during = c(0.8, 1), among = c(0, 0.2)))
#' @export
match_nodes <- function(fit, node, during, among, newdata = NULL, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  rlang::check_required(node)
  rlang::check_required(during)
  rlang::check_required(among)
  if (!is.atomic(node) || length(node) != 1) abort_argument(node, "one node id", "node", call)
  threads <- resolve_threads(threads)
  source <- if (is.null(newdata)) fit else project_newdata(fit, newdata, node, threads, call)
  row <- requested_rows(source, node, call)
  during <- observed_part(during, source$events$window, "during", call)
  among <- observed_part(among, fit$events$window, "among", call)
  target <- mean_direction(source, row, during, threads, call)
  if (anyNA(target)) {
    cli::cli_abort(c(
      "Node {.val {id_labels(node)}} has no events in {.arg during} with a partner that the basis
       knows.",
      i = "Choose a period in which it was active."
    ))
  }
  rows <- owner_rows(fit$events, fit$role)
  similarity <- drop(mean_direction(fit, rows, among, threads, call) %*% t(target))
  similarity <- replace(pmin(pmax(similarity, -1), 1), is.na(similarity), NA)
  best <- order(-similarity)
  data.frame(node = fit$events$nodes$node[rows[best]], similarity = similarity[best])
}

observed_part <- function(period, window, arg, call) {
  rlang::try_fetch(
    intersect_windows(window, as_window(period, window$start, NULL), NULL),
    error = function(e) {
      cli::cli_abort("{.arg {arg}} must be a window of observed time.", parent = e, call = call)
    }
  )
}

# Each row's mean direction over some periods, scaled to length 1, or NaN if it was never active.
mean_direction <- function(fit, rows, periods, threads, call) {
  at <- covering_times.default(fit$intensity, periods, 2000)
  request <- list(rows = rows, at = at, slot = integer())
  total <- 0
  add <- function(x, ...) {
    total <<- total + replace(x, is.na(x), 0)
    TRUE
  }
  over_times(fit, request, add, normalise = TRUE, threads = threads, call = call)
  total / sqrt(rowSums(total^2))
}

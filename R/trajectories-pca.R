#' Dynamic principal components
#'
#' Reduces trajectories to the few axes that best separate the nodes. One projection serves for all
#' times, so the result is as coherent as `x`.
#'
#' At each time, it takes the covariance of the nodes' positions about that time's mean. It averages
#' these covariances over the times, and keeps the top `k` eigenvectors of the average. The
#' positions, less their overall mean, are projected on them. An ordinary PCA of all the positions
#' would instead show the drift that the nodes share.
#'
#' Missing positions are skipped and stay missing. A time with fewer than two positions adds no
#' covariance.
#'
#' @section Standard errors:
#' If `x` has standard errors, so does the result. They treat the loadings as known. Trajectories
#' hold no covariances, so the errors of a position's coordinates are taken to be uncorrelated. If
#' they are correlated, a component's standard error can be too large or too small.
#'
#' @inheritParams unit_norm
#' @param k A whole number of components, at most the dimension of `x`.
#' @param normalise `TRUE` to work on directions, as [unit_norm()] gives them, or `FALSE` to work on
#'   the positions as they are. `NULL` means `TRUE` for a fit from [ipp_auto()] and its
#'   trajectories, and otherwise `FALSE`.
#' @return Trajectories of `k` dimensions, with two more attributes.
#'
#' * `"loadings"` is a matrix with a row for each dimension of `x` and a column for each component.
#'   The largest entry of each column is positive.
#' * `"explained"` is each component's share of the variance between nodes.
#' @family views of trajectories
#' @export
#' @examples
#' set.seed(1)
#' x <- predict(ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1)))
#' first <- dynamic_pca(x)
#' attr(first, "explained")
#' autoplot(first, group = "community")
dynamic_pca <- function(x, k = 1, normalise = NULL) {
  validate_trajectories(x)
  check_count(k, max = ncol(x))
  x <- apply_normalise(x, normalise)
  principal_components(x, k)
}

principal_components <- function(x, k, call = caller_env()) {
  task <- new_task("Finding components", resolve_threads(call = call))
  moments <- position_moments(x, task, call)
  spectrum <- eigen(matrix(moments$covariance, ncol(x)), symmetric = TRUE)
  loadings <- sign_columns(spectrum$vectors[, seq_len(k), drop = FALSE])
  dimnames(loadings) <- list(colnames(x), paste0("PC", seq_len(k)))
  variances <- pmax(spectrum$values, 0)
  explained <- variances[seq_len(k)] / max(sum(variances), .Machine$double.xmin)
  scores <- cpp_components(x, attr(x, "se"), moments$mean, loadings, task)
  axes <- sprintf("Component %d (%.0f%%)", seq_len(k), 100 * explained)
  out <- with_view(with_positions(x, scores$positions, scores$se), axes, shows_directions(x))
  attr(out, "loadings") <- loadings
  attr(out, "explained") <- explained
  out
}

# The mean of all positions, and the mean over time of the covariance over nodes.
position_moments <- function(x, task, call) {
  moments <- cpp_position_moments(x, task)
  if (moments$times == 0) {
    cli::cli_abort(c(
      "{.arg x} must have two nodes with a position at the same time, and it has none.",
      i = "Select more nodes, or times at which they are active."
    ), call = call)
  }
  if (!all(is.finite(moments$covariance))) {
    cli::cli_abort("{.arg x} must be finite, but it holds infinite positions.", call = call)
  }
  moments
}

centre_rows <- function(positions, centre = colMeans(positions)) {
  positions - rep(centre, each = nrow(positions))
}

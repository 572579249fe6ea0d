#' The trajectories that a fit estimates
#'
#' When events are simulated, their true intensities are known. This function applies the method to
#' those intensities, with the dimension and options of your fit. The difference between its result
#' and `predict(fit)` is the error of estimation.
#'
#' A basis is defined only up to a rotation. So the true basis is first rotated to match the fit's
#' as closely as it can, by orthogonal Procrustes analysis.
#'
#' No node interacts with itself, so the true matrix of intensities has a zero diagonal. Dimensions
#' beyond the rank of the model reflect only that diagonal, and are small and arbitrary. The
#' integral over time is taken on 2,000 steps. For a fit with `transform`, `hollow`, `robust` or
#' `laplacian`, the true matrices must be held in full. The integral then uses 100 steps, and there
#' can be at most 500 nodes.
#'
#' @param fit A fit from [ipp()] to events from [sim_blocks()], [sim_bifurcating()] or
#'   [sim_cosine()].
#' @param times Times, in the class of the events' times. The default is that of `predict(fit)`.
#' @return [Trajectories][trajectories] of the shape that `predict(fit, times)` has.
#' @family simulators
#' @export
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_cosine(n = 40), d = 1, intensity = intensity_histogram(bins = 20))
#' error <- predict(fit) - true_trajectories(fit)
#' sqrt(mean(error^2))
true_trajectories <- function(fit, times = NULL) {
  fit <- validate_fit(fit)
  truth <- truth_of(fit$events, "fit")
  request <- new_request(fit, times, NULL, fit$d)
  plain <- identical(fit$transform, "none") && !fit$hollow && !fit$robust && isFALSE(fit$laplacian)
  exact <- if (plain) {
    project_blocks(truth, fit$events$window, fit$d, request$at)
  } else {
    project_written_out(truth, fit, request$at)
  }
  rotation <- procrustes(exact$basis, fit$basis)
  positions <- array(NA_real_, c(nrow(fit$basis), fit$d, length(request$slot)))
  for (b in which(!is.na(request$slot))) positions[, , b] <- exact$at(request$slot[b]) %*% rotation
  as_result(positions, fit, request)
}

# The true basis, and a function that gives the positions at the b-th of `times`. No n by n matrix
# is needed: Lambda = F R F' - D, where row i of F holds a_i in the column of i's community c, and
# the diagonal D holds a_i^2 R_cc. So Sigma takes only three small averages of products of R.
project_blocks <- function(truth, window, d, times) {
  community <- true_communities(truth)
  a <- truth$activity %||% rep(1, length(community))
  k <- length(truth$sizes)
  gather <- function(v) rowsum(a * v, community)
  spread <- function(u) a * u[community, , drop = FALSE]

  steps <- cut_steps(window, 2000)
  at_step <- rates_by_time(truth, steps$middle)
  mass <- drop(gather(a))
  squared <- cross <- own <- 0
  for (b in seq_along(steps$width)) {
    rates <- at_step(b)
    squared <- squared + steps$width[b] * rates %*% (mass * rates)
    cross <- cross + steps$width[b] * rates * rep(diag(rates), each = k)
    own <- own + steps$width[b] * diag(rates)^2
  }
  multiply <- function(v) {
    spread(squared %*% gather(v) - cross %*% gather(a^2 * v)) -
      a^2 * spread(crossprod(cross, gather(v))) + a^4 * own[community] * v
  }
  basis <- top_eigen(multiply, length(a), d, "LA")$vectors
  gathered <- gather(basis)
  at_time <- rates_by_time(truth, times)
  list(basis = basis, at = function(b) {
    rates <- at_time(b)
    spread(rates %*% gathered) - a^2 * diag(rates)[community] * basis
  })
}

# The same from the matrices themselves, for the options under which Sigma has no such form.
project_written_out <- function(truth, fit, times, call = caller_env()) {
  community <- true_communities(truth)
  if (length(community) > 500) {
    cli::cli_abort(c(
      "With this fit's options the limit is 500 nodes, and it has
       {format_count(length(community))}.",
      i = "Fit without {.arg transform}, {.arg hollow}, {.arg robust} and {.arg laplacian}."
    ), call = call)
  }
  pairs <- tcrossprod(truth$activity %||% rep(1, length(community)))
  diag(pairs) <- 0
  lambda <- function(t) pairs * rates_by_time(truth, as.double(t))(1)[community, community]
  threads <- resolve_threads()
  model <- new_model(fit$events, fit$transform, fit$hollow, fit$robust, fit$laplacian)
  model <- with_intensity(model, intensity_function(lambda), NULL, call)
  exact <- learn_subspace(model, fit$d, fit$tol, threads, call)
  list(basis = exact$basis, at = function(b) {
    request <- list(rows = seq_along(community), at = times[b], slot = 1L)
    positions_at(project(exact, request, threads, call), 1)
  })
}

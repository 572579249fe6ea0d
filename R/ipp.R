#' Fit an Intensity Profile Projection
#'
#' Learns the subspace in which the nodes of a dynamic network move. [predict()][predict.ipp_fit]
#' then gives any node's position at any time. Its defaults are the estimator of the paper, which
#' suits a dense and even network. For a real log, start with [ipp_auto()].
#'
#' @section The method:
#' Write \eqn{\Lambda(t)} for the matrix of estimated intensities at time \eqn{t}. Its row \eqn{i}
#' is node \eqn{i}'s *intensity profile*. The basis \eqn{U} holds the top `d` eigenvectors of
#' \deqn{\Sigma = \frac{1}{B} \sum_{b = 1}^B \Lambda(t_b)^\top \Lambda(t_b),}{
#' Sigma = mean over grid times t of Lambda(t)' Lambda(t),}
#' over the grid times \eqn{t_1, \ldots, t_B}. No other subspace of that dimension leaves a smaller
#' sum of squared residuals over nodes and times. Node \eqn{i}'s position at any time is
#' \eqn{X_i(t) = U^\top \Lambda_i(t)}{X_i(t) = U' Lambda_i(t)}.
#'
#' Because one projection serves for all times, nodes that behave alike are close together
#' (*structural coherence*), and a node that behaves alike at two times is in the same place at both
#' (*temporal coherence*). Every option keeps both properties.
#'
#' @section Options for hard networks:
#' The defaults give the paper's estimator. These four apply in the order shown;
#' `vignette("settings")` shows when each helps.
#'
#' * `transform` is applied to each entry of \eqn{\Lambda(t)}, in learning and in projection. The
#'   square root keeps a few very busy pairs from dominating.
#' * `laplacian` divides entry \eqn{j} of every profile by \eqn{\sqrt{deg_j + \tau}}, in learning
#'   and in projection, which keeps hubs from dominating. Here \eqn{deg_j} is the total weight that
#'   falls in entry \eqn{j} per unit of observed time: with direction, what \eqn{j} receives for an
#'   entry that is sent to \eqn{j}, and what it sends for an entry that is received from \eqn{j}.
#' * `robust` scales each non-zero profile to length 1 before it enters \eqn{\Sigma}, so that no
#'   burst can turn the subspace. Projection is unchanged.
#' * `hollow` sets the diagonal of \eqn{\Sigma} to zero, since noise inflates it in a sparse
#'   network. The algebraically largest eigenvalues are kept, and `sigma` is 0 for a negative one.
#'
#' @param x Events, or anything that [as_events()] takes, or the result of [distribute_events()].
#' @param d A whole number, the dimension. `NULL` leaves the choice to [select_dimension()].
#' @param intensity An estimator: [intensity_kernel()], [intensity_histogram()],
#'   [intensity_adaptive()] or [intensity_function()].
#' @param grid The times that \eqn{\Sigma} is summed over. One number \eqn{B} gives the midpoints of
#'   \eqn{B} equal steps along the observed periods, laid end to end. Several values are the times
#'   themselves. `NULL` takes the smallest \eqn{B} whose step is at most half the bandwidth.
#' @param transform `"none"`, `"sqrt"`, or a vectorised function that maps 0 to 0. A function needs
#'   memory for every non-zero intensity on the grid.
#' @param hollow,robust Flags; see below.
#' @param laplacian `FALSE`, the number \eqn{\tau}, or `TRUE` to take the mean degree for it.
#' @param role A string, for directed and bipartite events. `"out"` describes a node by whom it
#'   sends to (rows of \eqn{\Lambda}), `"in"` by whom it receives from (columns), and `"both"` by
#'   the two joined. `NULL` means `"both"` for directed events, and `"out"` for bipartite ones.
#' @param tol A number: the largest residual of an eigenpair, relative to its eigenvalue.
#' @param threads A whole number. `NULL` reads the option `ipp.threads`, and else uses the cores
#'   that the process may use.
#' @return A list of class `ipp_fit`. It is an ordinary value, which can be saved with [saveRDS()],
#'   and it does not depend on R's random numbers. Fields other than these are internal:
#'
#' * `basis`: \eqn{U}, with orthonormal columns, each with its largest entry positive. Its rows are
#'   named by node. Under `role = "both"` the nodes come twice, first as receivers and then as
#'   senders. In a bipartite network the rows are the other set's nodes.
#' * `sigma`: the square roots of the top `d` eigenvalues of \eqn{\Sigma}, largest first.
#' * `d`, `intensity`, `grid`, `role`: what was used, with lengths of time as numbers.
#' * `selection`: the evidence for what was left to be chosen, as `smoothing` and `dimension`.
#' * `events`: the events.
#' @references Modell, A., Gallagher, I., Ceccherini, E., Whiteley, N. and Rubin-Delanchy, P.
#'   (2023). Intensity Profile Projection: a framework for continuous-time representation learning
#'   for dynamic networks. *Advances in Neural Information Processing Systems* 36.
#' @seealso [summary.ipp_fit()] to check a fit, and [ipp_limits] for how large one can be.
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating()
#' fit <- ipp(events, d = 2, intensity = intensity_kernel(0.1))
#' fit
#' autoplot(dynamic_pca(predict(fit)), group = "community")
#' @export
ipp <- function(x, d = NULL, intensity = intensity_kernel(), grid = NULL, transform = "none",
                hollow = FALSE, robust = FALSE, laplacian = FALSE, role = NULL, tol = 1e-8,
                threads = NULL) {
  call <- environment()
  check_fitting(d, intensity, tol, call)
  threads <- resolve_threads(threads)
  model <- new_model(as_events(x), transform, hollow, robust, laplacian, role, threads)
  check_dimension(d, model)
  model$asked <- asked_of(intensity, grid, laplacian)
  report_silence(model$events)

  selection <- list()
  if (is_open(intensity)) {
    selection$smoothing <- choose_smoothing(model, intensity, NULL, d, threads, call)
    intensity <- selection$smoothing$intensity
  }
  model <- with_intensity(model, intensity, grid, call)
  if (is.null(d)) {
    selection$dimension <- choose_dimension(model, 50, threads, call)
    d <- selection$dimension$d
  }
  report_selection(selection)

  model$selection <- selection
  fit <- learn_subspace(model, d, tol, threads, call)
  report_weakness(fit)
  fit
}

check_fitting <- function(d, intensity, tol, call) {
  if (!is.null(d)) check_count(d, call = call)
  check_intensity(intensity, call = call)
  check_number(tol, min = .Machine$double.eps, max = 0.1, call = call)
}

asked_of <- function(intensity, grid, laplacian) {
  bins <- if (is.null(intensity$width)) intensity$bins # another fit's estimator holds both
  list(bins = bins, grid = grid, laplacian = laplacian)
}

# The dots as a list, checked to be arguments of ipp().
ipp_arguments <- function(..., call) {
  arguments <- rlang::dots_list(..., .homonyms = "error")
  known <- names(formals(ipp))
  wrong <- setdiff(rlang::names2(arguments), known)
  if (length(wrong) > 0) {
    cli::cli_abort(c(
      "Each setting must be named after an argument of {.fn ipp}.",
      x = if (wrong[1] == "") "One has no name." else "{.arg {wrong[1]}} is not one.",
      i = "They are {.arg {known}}."
    ), call = call)
  }
  arguments
}

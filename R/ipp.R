#' Fit an Intensity Profile Projection
#'
#' Learns a space in which every node of a dynamic network has a position at every time.
#' [predict()][predict.ipp_fit] then gives those positions. The defaults are the estimator of Modell
#' et al. (2023), which suits a dense network whose nodes are about equally busy. For a real log,
#' start with [ipp_auto()], which chooses the settings below for you.
#'
#' @section The method:
#' Suppose that at ten o'clock Ann is meeting Bo three times an hour, Cy once an hour, and nobody
#' else. That list of rates is her *intensity profile* at ten o'clock. The method estimates every
#' profile by smoothing the events, and then sums it up in `d` numbers, which are the node's
#' position.
#'
#' Write \eqn{\Lambda(t)} for the matrix whose row \eqn{i} is the estimated profile of node \eqn{i}
#' at time \eqn{t}. The *basis* \eqn{U} holds the top `d` eigenvectors of
#' \deqn{\Sigma = \frac{1}{B} \sum_{b = 1}^B \Lambda(t_b)^\top \Lambda(t_b),}{
#' Sigma = mean over grid times t of Lambda(t)' Lambda(t),}
#' where \eqn{t_1, \ldots, t_B} is a grid of times. No other subspace of that dimension leaves a
#' smaller sum of squared residuals over nodes and times. Node \eqn{i}'s position at any time is
#' \eqn{X_i(t) = U^\top \Lambda_i(t)}{X_i(t) = U' Lambda_i(t)}.
#'
#' The same basis serves for all nodes and times. So nodes that behave alike are close together,
#' which is called *structural coherence*. And a node that behaves alike at two times is in the same
#' place at both, which is called *temporal coherence*. Every option keeps both properties.
#'
#' @section Options for hard networks:
#' With the defaults, a few busy nodes or pairs can take over the fit of a real log. Four options
#' guard against that. They can be combined, and are applied in the order shown.
#' `vignette("settings")` gives an example of each.
#'
#' * `transform` is applied to each entry of \eqn{\Lambda(t)}, both when the basis is learned and
#'   when positions are computed. The square root keeps a few very busy pairs from dominating
#'   (Gallagher et al., 2024).
#' * `laplacian` makes a busy partner count for less, so that hubs do not dominate (Qin and Rohe,
#'   2013). It divides entry \eqn{j} of every profile by \eqn{\sqrt{deg_j + \tau}}, both for the
#'   basis and for the positions. The degree \eqn{deg_j} is the total weight of the events of node
#'   \eqn{j}, per unit of observed time. For directed events, an entry for sending to \eqn{j} uses
#'   the weight that \eqn{j} receives, and an entry for receiving from \eqn{j} uses the weight that
#'   \eqn{j} sends.
#' * `robust` scales each non-zero profile to length 1 before it enters \eqn{\Sigma}, so that no
#'   burst of events can take a dimension (Locantore et al., 1999). It changes only the basis, and
#'   positions still come from the unscaled profiles.
#' * `hollow` sets the diagonal of \eqn{\Sigma} to zero, because noise inflates the diagonal in a
#'   sparse network (Lei and Lin, 2023). Some eigenvalues may then be negative. The `d` highest are
#'   kept, and `sigma` is 0 for any of them that is negative.
#'
#' @section Layers:
#' If the events have [layers][as_events], a node's profile is its profiles in all the layers, side
#' by side. It has an entry for each partner and layer that occur together. So two nodes are close
#' if they do the same things with the same partners, and the fit equals the bipartite fit from
#' nodes to such entries. Baum et al. (2024) unfold snapshots with layers in a like way. Each entry
#' has its own degree for `laplacian`. Events of a single layer get the plain fit.
#'
#' `layer_weights` says what each layer's entries are multiplied by, after the other options.
#'
#' * `"equal"` leaves them as they are, so a common layer counts for more than a rare one.
#' * `"balanced"` raises the rare layers, until the average entry of each has the same degree. Here
#'   the degree is multiplied by the square of any factor that `laplacian` gives the entry.
#' * `"pooled"` counts all events as one kind. So does a fit with [intensity_function()].
#' * Numbers, named by layer, are used as they are. A layer that you do not name gets 1.
#'
#' @param x Events, or anything that [as_events()] takes, or the result of [distribute_events()].
#' @param d A whole number: the dimension of the positions. `NULL` leaves the choice to
#'   [select_dimension()].
#' @param intensity How the events are smoothed. It is the result of [intensity_kernel()],
#'   [intensity_histogram()], [intensity_adaptive()] or [intensity_function()].
#' @param grid The times that \eqn{\Sigma} is summed over. Give several times, or one number
#'   \eqn{B}. A number cuts the observed time into \eqn{B} equal steps, skipping any gaps between
#'   periods, and takes their midpoints. `NULL` takes the smallest \eqn{B} for which a step is at
#'   most half the bandwidth.
#' @param transform `"none"`, `"sqrt"`, or a vectorised function that maps 0 to 0. A function needs
#'   memory for every non-zero intensity on the grid.
#' @param hollow,robust `TRUE` or `FALSE`. See the options for hard networks, below.
#' @param laplacian `FALSE` to leave profiles as they are, or the number \eqn{\tau} described below.
#'   `TRUE` sets \eqn{\tau} to the mean degree.
#' @param role A string, for directed and bipartite events. `"out"` describes a node by whom it
#'   sends to (rows of \eqn{\Lambda}), `"in"` by whom it receives from (columns), and `"both"` by
#'   the two together. `NULL` means `"both"` for directed events, and `"out"` for bipartite ones.
#' @param tol A number: the tolerance of the eigenvalue solver. It is the largest residual allowed
#'   for an eigenvector, relative to its eigenvalue.
#' @param threads A whole number of threads. `NULL` takes the option `ipp.threads`, or if that is
#'   not set, all the cores that the process may use.
#' @param layer_weights For events with layers: `"equal"`, `"balanced"`, `"pooled"`, or a named
#'   numeric vector. `NULL` means `"equal"`. See Layers.
#' @param borrow A whole number of steps by which the basis is smoothed over the network. See
#'   Borrowing.
#' @section Borrowing:
#' A paper with three citations can't be placed by its own partners. With `borrow`, it is also
#' placed by their partners. Each row of the basis is scaled to length 1, and takes that many steps
#' of a lazy random walk on the network summed over time (Wu et al., 2019). In a step, a row becomes
#' the mean of itself and of its partners' rows, which count by the square roots of their totals.
#' The rows are then given equal lengths again.
#'
#' The result is still one fixed projection, so both coherences hold. Its columns are no longer
#' orthonormal, and `sigma` describes the basis before the walk. Too many steps merge groups that
#' are well linked. Bipartite events can't borrow.
#' @return A list of class `ipp_fit`. It can be saved with [saveRDS()], and it does not depend on
#'   R's random numbers. You can rely on the fields below. Any others are internal.
#'
#' * `basis`: the matrix \eqn{U}. Without `borrow`, its columns are orthonormal, and the largest
#'   entry of each is positive.
#'   Its rows are named by node. Under `role = "both"` the nodes come twice, first as
#'   receivers and then as senders. In a bipartite network the rows are the other set's nodes. With
#'   layers a node has a row for each layer in which it occurs, and [coef()][fit-methods] says
#'   which.
#' * `sigma`: the square roots of the top `d` eigenvalues of \eqn{\Sigma}, largest first.
#' * `d`, `intensity`, `grid`, `role`: the settings that were used. Lengths of time are given as
#'   numbers.
#' * `selection`: the evidence for any settings that were chosen for you, in its fields `smoothing`
#'   and `dimension`.
#' * `layer_weights`: the weight of each layer, or `NULL` if there are none or they are pooled.
#' * `events`: the events that were fitted.
#' @references Baum, M., Sanna Passino, F. and Gandy, A. (2024). Doubly unfolded adjacency spectral
#'   embedding of dynamic multiplex graphs. arXiv:2410.09810.
#'
#'   Gallagher, I., Jones, A., Bertiger, A., Priebe, C. E. and Rubin-Delanchy, P. (2024). Spectral
#'   embedding of weighted graphs. *Journal of the American Statistical Association* 119(547),
#'   1923--1932.
#'
#'   Lei, J. and Lin, K. Z. (2023). Bias-adjusted spectral clustering in multi-layer stochastic
#'   block models. *Journal of the American Statistical Association*, 2433--2445.
#'
#'   Locantore, N., Marron, J. S., Simpson, D. G., Tripoli, N., Zhang, J. T. and Cohen, K. L.
#'   (1999). Robust principal component analysis for functional data. *Test* 8(1), 1--73.
#'
#'   Modell, A., Gallagher, I., Ceccherini, E., Whiteley, N. and Rubin-Delanchy, P. (2023).
#'   Intensity Profile Projection: a framework for continuous-time representation learning for
#'   dynamic networks. *Advances in Neural Information Processing Systems* 36.
#'
#'   Qin, T. and Rohe, K. (2013). Regularized spectral clustering under the degree-corrected
#'   stochastic blockmodel. *Advances in Neural Information Processing Systems* 26, 3120--3128.
#'
#'   Wu, F., Souza, A., Zhang, T., Fifty, C., Yu, T. and Weinberger, K. (2019). Simplifying graph
#'   convolutional networks. *Proceedings of Machine Learning Research* 97, 6861--6871.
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
                threads = NULL, layer_weights = NULL, borrow = 0) {
  call <- environment()
  check_fitting(d, intensity, tol, call)
  threads <- resolve_threads(threads)
  start_progress(call)
  model <- new_model(as_events(x), transform, hollow, robust, laplacian, role, threads,
    layer_weights = if (uses_events(intensity)) layer_weights else "pooled", borrow = borrow
  )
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
      i = "They are {.arg {known[-1]}}."
    ), call = call)
  }
  arguments
}

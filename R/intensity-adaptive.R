#' Estimate intensities with smoothing that follows the data
#'
#' In a school at playtime, five minutes of contacts show who a pupil is with. In a quiet lesson the
#' same pupil may meet nobody for half an hour. No one bandwidth suits both. This estimator smooths
#' narrowly where a node has many partners, and widely where it has few. [ipp_auto()] uses it, and
#' you can pass it to [ipp()].
#'
#' @section The estimate:
#' A node's profile is first estimated four times: with Epanechnikov kernels of 1, 4 and 16 times
#' the `bandwidth`, and as its average over the whole window. These four estimates are the
#' *components* of a mixture, \eqn{p_1, \ldots, p_4}. Any `transform` and `laplacian` of [ipp()] is
#' applied to each.
#'
#' Suppose that `partners` is 4, and that a node has 12 partners in the first component. That one
#' then gets a share of 12 / (12 + 4), and leaves a quarter to the wider ones. In general, component
#' \eqn{k} takes the fraction \eqn{n_k / (n_k + m)} of what the narrower ones left, where \eqn{n_k}
#' is its number of partners and \eqn{m} is `partners`. The last component takes the rest. Write
#' \eqn{a_k} for these shares, and \eqn{s_k} for the sum of the entries of \eqn{p_k}. The profile is
#' \deqn{\left(\sum_k a_k s_k\right) \sum_k a_k \frac{p_k}{s_k}.}{
#' (sum of a_k s_k) (sum of a_k p_k / s_k).}
#'
#' The second factor has the form of a hierarchical Dirichlet estimate (MacKay and Peto, 1995).
#'
#' The number of partners need not be whole. A partner counts as one if its entry in a component is
#' at least as large as its entry in the next wider component. Otherwise it counts as the ratio of
#' the two entries. So partners fade in and out, and trajectories have no jumps.
#'
#' @section What follows from it:
#' * A node that is silent for a while keeps its usual direction, and does not go to the origin. If
#'   it is silent for long, it is marked as [absent][trajectories], and plots leave it out.
#' * The length of a position does not say how busy a node is, and the mixture is no rate. Use
#'   [intensity_kernel()] for those. [intensity_matrix()] gives the narrowest component.
#' * A position depends a little on all of the node's events, so it can move slightly when you
#'   append later ones.
#' * The basis is learned with one plain kernel, whose bandwidth is `basis_bandwidth`. If you give a
#'   `grid` to [ipp()], it is used for that kernel. If you give none, the fit's field `grid` holds
#'   times that are half a `bandwidth` apart, and `predict()` uses those by default.
#'
#' @param bandwidth The half-width of the narrowest kernel, in any form that [intensity_kernel()]
#'   takes. `NULL` leaves the choice to the held-out score that [ipp_auto()] describes.
#' @param partners A positive number: how many partners a component needs to count as much as all
#'   the wider ones. A larger number gives steadier trajectories. `NULL` leaves this choice to the
#'   held-out score too.
#' @param basis_bandwidth The bandwidth at which the basis is learned, in the same form. With
#'   `NULL`, it is chosen by the score if either of the other two arguments is, and is otherwise 16
#'   times `bandwidth`.
#' @return An intensity estimator: a list of class `ipp_intensity` that holds the arguments.
#' @references Diggle, P. J. (1985). A kernel method for smoothing point process data. *Applied
#'   Statistics* 34(2), 138--147.
#'
#'   MacKay, D. J. C. and Peto, L. C. B. (1995). A hierarchical Dirichlet language model. *Natural
#'   Language Engineering* 1(3), 289--308.
#' @family intensity estimators
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' fit <- ipp(events, d = 2, intensity = intensity_adaptive(0.02, partners = 4))
#' autoplot(predict(fit), group = "community")
#' @export
intensity_adaptive <- function(bandwidth = NULL, partners = NULL, basis_bandwidth = NULL) {
  if (!is.null(bandwidth)) check_duration(bandwidth)
  if (!is.null(partners)) check_positive(partners)
  if (!is.null(basis_bandwidth)) check_duration(basis_bandwidth)
  new_intensity("adaptive",
    bandwidth = bandwidth, partners = partners, basis_bandwidth = basis_bandwidth
  )
}

#' @export
smoothing_length.ipp_intensity_adaptive <- function(intensity) {
  intensity$bandwidth
}

#' @export
sampling_at.ipp_intensity_adaptive <- function(intensity, times, window) {
  sampling_at(plain_kernel(intensity$bandwidth), times, window)
}

#' @export
resolve_intensity.ipp_intensity_adaptive <- function(intensity, window, call) {
  intensity <- NextMethod()
  basis <- intensity$basis_bandwidth %||% (16 * intensity$bandwidth)
  intensity$basis_bandwidth <- as_duration(basis, window, "basis_bandwidth", call)
  intensity
}

#' @export
mixture_of.ipp_intensity_adaptive <- function(intensity, window) {
  kernels <- lapply(intensity$bandwidth * c(1, 4, 16), plain_kernel)
  list(components = c(kernels, list(overall_average(window))), prior = intensity$partners)
}

#' @export
learning_estimator.ipp_intensity_adaptive <- function(intensity) {
  plain_kernel(intensity$basis_bandwidth)
}

#' @export
learning_grid.ipp_intensity_adaptive <- function(intensity, window, grid, call) {
  shown <- if (is.null(grid)) covering_times(intensity, window, 1e5)
  c(learning_grid(learning_estimator(intensity), window, grid, call), list(shown = shown))
}

#' @export
is_open.ipp_intensity_adaptive <- function(intensity) {
  is.null(intensity$bandwidth) || is.null(intensity$partners)
}

# Lengths that double from the finest, so that candidates share their components.
#' @export
candidate_lengths.ipp_intensity_adaptive <- function(intensity, window, steps, tick, on_ticks) {
  total <- observed_time(window)
  finest <- max(total / max(steps), tick)
  if (on_ticks) finest <- tick * round(finest / tick)
  lengths <- finest * 2^(10:0)
  lengths[lengths <= max(total / 4, finest)]
}

#' @export
open_settings.ipp_intensity_adaptive <- function(intensity, window, shortest) {
  basis <- unique(pmax(observed_time(window) / c(2, 16, 128), shortest))
  list(
    crossed = if (is.null(intensity$partners)) list(partners = c(1, 2, 4, 8, 16, 64)),
    in_turn = if (is.null(intensity$basis_bandwidth)) list(basis_bandwidth = basis)
  )
}

#' @export
format.ipp_intensity_adaptive <- function(x, ..., template = numeric()) {
  length <- function(value) describe_duration(value, template)
  paste0(
    "adaptive, bandwidth ", if (is.null(x$bandwidth)) "to be chosen" else length(x$bandwidth),
    ", partners ", if (is.null(x$partners)) "to be chosen" else format(x$partners),
    if (!is.null(x$basis_bandwidth)) paste(", basis at", length(x$basis_bandwidth))
  )
}

# intensity_kernel(), for a bandwidth that has been checked.
plain_kernel <- function(bandwidth) {
  new_intensity("kernel",
    bandwidth = bandwidth, kernel = "epanechnikov", edge_correction = TRUE, side = "both"
  )
}

# Each pair's average over the whole window, which is the same at all times.
overall_average <- function(window) {
  new_intensity("average", length = observed_time(window))
}

#' @export
smoothing_length.ipp_intensity_average <- function(intensity) {
  intensity$length
}

#' @export
sampling_at.ipp_intensity_average <- function(intensity, times, window) {
  ends <- range(unlist(periods_of(window)))
  new_sampling(mean(ends), ends[1], ends[2], 1 / intensity$length, slot = rep(1L, length(times)))
}

#' @export
estimator_sentences.ipp_intensity_adaptive <- function(intensity, template) {
  paste0(
    "Intensities were estimated by a mixture of the overall mean and Epanechnikov kernels of 1, 4 ",
    "and 16 times a bandwidth of ", format_duration(intensity$bandwidth, template), ". A kernel ",
    "that held ", count_of(intensity$partners, "partner"), " counted as much as all the wider ",
    "ones. The projection was learned under one kernel, with a bandwidth of ",
    format_duration(intensity$basis_bandwidth, template), "."
  )
}

#' Choose the dimension
#'
#' Counts the eigenvalues that stand clear of the noise. [ipp()] does this when `d` is `NULL`.
#'
#' The eigenvalues are those of \eqn{\Sigma} (see [ipp()]) with its diagonal set to zero, since the
#' diagonal would otherwise pass for signal. The largest eigenvalues of noise lie close together, so
#' a wide gap above them marks the end of the signal. Following Onatski (2010), the *prominence* of
#' a gap is its width divided by the spacing of the five eigenvalues after it. A gap is *faint* if
#' its prominence is at least 2, and *clear* if it is at least 5.
#'
#' The choice is the last clear gap after the first eigenvalue. A gap with a prominence below 20 is
#' passed over if another is five times as prominent, because the noise of a single hub can make
#' such a gap.
#'
#' If there is no clear gap, the choice is the last faint one. That choice is called *soft*, unless
#' the first eigenvalue stands clear and the rest level off like noise. In most real data the
#' eigenvalues fade away gradually. A soft choice is then raised to the second elbow of the spectrum
#' (Zhu and Ghodsi, 2006). Where they do not fade, it is raised to 2. Dimensions near a soft choice
#' serve about as well, and too many do less harm than too few, so look at the plot.
#'
#' A basis has `d` numbers for each active node, and a very sparse log cannot determine many. Its
#' spectrum simply runs out, which can look like a gap. So beyond 2, no dimension is considered
#' whose basis would have more than four numbers for each event.
#'
#' @inheritParams ipp
#' @param intensity An estimator, as in [ipp()]. If its bandwidth or bins are `NULL`, they are
#'   chosen first.
#' @param max_d A whole number, the largest dimension to consider. At most half of the active nodes
#'   are considered, and at most four times the events divided by the nodes.
#' @param ... The options `transform`, `robust`, `laplacian`, `role` and `layer_weights` of [ipp()].
#' @return A list of class `ipp_dimension`, which [autoplot()][autoplot.ipp_selection] draws:
#'
#' * `d`: the dimension.
#' * `soft`: whether it rests on no clear gap.
#' * `evidence`: a data frame of each `dimension`, its `eigenvalue`, the `gap` to the next, and that
#'   gap's `prominence`. In a large network, eigenvalues in the noise are found only roughly.
#' * `intensity`: the estimator used.
#' @references Onatski, A. (2010). Determining the number of factors from empirical distribution of
#'   eigenvalues. *The Review of Economics and Statistics* 92(4), 1004--1016.
#'
#'   Zhu, M. and Ghodsi, A. (2006). Automatic dimensionality selection from the scree plot via the
#'   use of profile likelihood. *Computational Statistics & Data Analysis* 51(2), 918--930.
#' @family selection
#' @examples
#' set.seed(1)
#' choice <- select_dimension(sim_bifurcating(), intensity_kernel(0.1))
#' choice
#' autoplot(choice)
#' @export
select_dimension <- function(x, intensity = intensity_kernel(), max_d = 50, ..., grid = NULL,
                             threads = NULL) {
  call <- environment()
  check_intensity(intensity)
  check_count(max_d, max = max_dimension)
  threads <- resolve_threads(threads)
  model <- model_for_selection(x, ..., threads = threads, call = call)
  if (!uses_events(intensity)) model <- pool_layers(model, threads, call)
  if (is_open(intensity)) {
    intensity <- choose_smoothing(model, intensity, NULL, NULL, threads, call)$intensity
  }
  choose_dimension(with_intensity(model, intensity, grid, call), max_d, threads, call)
}

model_for_selection <- function(x, ..., threads, call) {
  options <- rlang::names2(list(...))
  unknown <- setdiff(
    options, c("transform", "hollow", "robust", "laplacian", "role", "layer_weights")
  )
  if (length(unknown) > 0) {
    cli::cli_abort(c(
      "{.arg ...} takes only {.arg transform}, {.arg robust}, {.arg laplacian}, {.arg role} and
       {.arg layer_weights}.",
      x = if (unknown[1] == "") "One argument has no name." else "It was given {.arg {unknown[1]}}."
    ), call = call)
  }
  new_model(as_events(x), ..., threads = threads, call = call)
}

choose_dimension <- function(model, max_d, threads, call) {
  if (uses_events(model$intensity)) {
    size <- sum(model$active[basis_columns(model$projector)])
    max_d <- min(max_d, max(2, floor(numbers_per_event * count_events(model$events) / size)))
  }
  spectrum <- approximate_spectrum(model, max_d + gap_neighbours, 0, TRUE, threads, call)
  values <- spectrum$values
  evidence <- data.frame(
    dimension = seq_along(values), eigenvalue = values, gap = c(-diff(values), NA),
    prominence = gap_prominence(spectrum)
  )
  structure(
    c(judge_spectrum(spectrum, max_d), list(evidence = evidence, intensity = model$intensity)),
    class = c("ipp_dimension", "ipp_selection")
  )
}

judge_spectrum <- function(spectrum, max_d) {
  values <- spectrum$values
  max_d <- min(floor(max_d), spectrum$size %/% 2, sum(values > 0))
  prominence <- gap_prominence(spectrum)[seq_len(max_d)]
  last_gap <- function(least) max(0, which(prominence >= least))
  # The first eigenvalue stands clear in nearly any network, so it overrules no later gap.
  strongest <- max(0, prominence[-1], na.rm = TRUE)
  if (strongest >= clear_gap) {
    least <- min(max(strongest / clear_gap, clear_gap), sure_gap)
    return(list(d = as.integer(last_gap(least)), soft = FALSE))
  }
  d <- last_gap(faint_gap)
  fading <- is_fading(values, d, spectrum$size)
  soft <- d == 0 || prominence[d] < clear_gap || fading
  if (soft) d <- max(d, min(if (fading) second_elbow(values[seq_len(max_d)]) else 2, max_d), 1)
  list(d = as.integer(d), soft = soft)
}

# Onatski's threshold is 2. Where activity is uneven, the noise of one hub often raises a gap of
# up to 5, and now and then of 10.
faint_gap <- 2
clear_gap <- 5
sure_gap <- 20

# The eigenvalues after a gap that give the spacing of noise, as in Onatski's paper.
gap_neighbours <- 5

# The most numbers of a basis that one event can determine.
numbers_per_event <- 4

# Each gap over the spacing of the five eigenvalues after it, or NA where there are fewer. Near the
# edge of a bulk of noise, the kth eigenvalue falls in proportion to (k - 1)^(2/3), and the spacing
# is the slope of that line. The floor is for a spectrum without noise.
gap_prominence <- function(spectrum) {
  values <- spectrum$values
  floor <- 1e-6 * abs(values[1]) + spectrum$resolution
  later <- outer(seq_along(values), seq_len(gap_neighbours), "+")
  position <- (later - 1)^(2 / 3)
  position <- position - rowMeans(position)
  spacing <- abs(rowSums(position * values[later]) / rowSums(position^2))
  (values - values[later[, 1]]) / pmax(spacing, floor)
}

# Whether the eigenvalues after the dth are large, and fall too fast, to be noise. Under the
# semicircle law they lose about a fifth over the first twentieth of the spectrum.
is_fading <- function(values, d, size) {
  later <- values[min(d + 1 + max(4, size %/% 20), length(values))]
  isTRUE(values[d + 1] > abs(values[max(d, 1)]) / 4 && later < 0.6 * values[d + 1])
}

second_elbow <- function(values) {
  first <- elbow_of(values)
  first + if (first < length(values)) elbow_of(values[-seq_len(first)]) else 0
}

# The split of sorted values into two groups that leaves the least variance within them.
elbow_of <- function(values) {
  first <- seq_len(max(0, length(values) - 1))
  between <- cumsum(values - mean(values))[first]^2 / (first * (length(values) - first))
  max(1, which.max(between))
}

#' Choose the bandwidth or the bins
#'
#' Picks the smoothing whose trajectories have the smallest estimated squared error. [ipp()] does
#' this when the bandwidth, or both `bins` and `width`, are `NULL`.
#'
#' The error is estimated by least-squares cross-validation: a node's trajectory is tested on each
#' of its events, with *all* the events of that pair left out. Leaving out only the one event would
#' reward following each burst of contact, and so smooth far too little.
#'
#' The choice suits what a node shares with many of its partners. If you care about brief episodes
#' or single pairs, smooth less than this. The curve shows how much error that adds.
#'
#' Every candidate is projected on the same *pilot* basis, which comes from a fit with
#' `hollow = TRUE` and a bandwidth of a twentieth of the observed time. `transform` and `robust`
#' affect only that basis. A large network is scored on an evenly spread sample of its nodes, with
#' about 100,000 events. R's random numbers are not used.
#'
#' @inheritParams select_dimension
#' @param candidates For `select_bandwidth()`, a vector of bandwidths, in any form that
#'   [intensity_kernel()] takes. For `select_bins()`, a vector of whole numbers. `NULL` tries
#'   lengths that fall by factors of \eqn{\sqrt 2}, down to the resolution of the clock or to about
#'   1/30,000 of the observed time. It scores every other one over that whole range, so a daily
#'   rhythm in a long log is found, and then the two beside the best. On a coarse clock, bins are
#'   whole ticks wide.
#' @param d A whole number, the dimension of the pilot basis. `NULL` chooses one of at most 10.
#' @param kernel,edge_correction,side As in [intensity_kernel()].
#' @return A list of class `ipp_bandwidth` or `ipp_bins`, which
#'   [autoplot()][autoplot.ipp_selection] draws:
#'
#' * `bandwidth`, or `bins` and `width`: the choice, as numbers in the unit of the times.
#' * `intensity`: the estimator with that choice, ready for [ipp()].
#' * `curve`: a data frame of each candidate and its `score`, which is the mean squared error over
#'   nodes and time, less a constant. Of the default candidates, it leaves out those that
#'   were not scored, and those more than eight steps finer than the choice.
#' @references Diggle, P. J. (1985). A kernel method for smoothing point process data. *Applied
#'   Statistics* 34(2), 138--147.
#'
#'   Rudemo, M. (1982). Empirical choice of histograms and kernel density estimators. *Scandinavian
#'   Journal of Statistics* 9(2), 65--78.
#' @family selection
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' choice <- select_bandwidth(events)
#' choice
#' autoplot(choice)
#' select_bins(events, candidates = c(5, 10, 20, 40))
#' @export
select_bandwidth <- function(x, candidates = NULL, ..., d = NULL, kernel = "epanechnikov",
                             edge_correction = TRUE, side = "both", threads = NULL) {
  intensity <- intensity_kernel(NULL, kernel, edge_correction, side)
  select_smoothing(x, intensity, candidates, d, threads, environment(), ...)
}

#' @rdname select_bandwidth
#' @export
select_bins <- function(x, candidates = NULL, ..., d = NULL, threads = NULL) {
  select_smoothing(x, intensity_histogram(), candidates, d, threads, environment(), ...)
}

select_smoothing <- function(x, intensity, candidates, d, threads, call, ...) {
  threads <- resolve_threads(threads, call)
  model <- model_for_selection(x, ..., threads = threads, call = call)
  if (!is.null(d)) check_count(d, call = call)
  check_dimension(d, model, call)
  window <- model$events$window
  lengths <- if (!is.null(candidates)) given_lengths(candidates, intensity, window, call)
  choose_smoothing(model, intensity, lengths, d, threads, call)
}

choose_smoothing <- function(model, intensity, lengths, d, threads, call) {
  window <- model$events$window
  if (length(open_settings(intensity, window, 0)) > 0) {
    options <- lapply(model_options(model), list)
    return(choose_held_out(model, intensity, d, options, NULL, threads, call))
  }
  projector <- pilot_projector(model, d, threads, call)
  sample <- sample_nodes(model)
  score <- function(length) {
    candidate <- with_length(intensity, length, window, call)
    cross_validate(sample, projector, candidate, window, threads)
  }
  curve <- if (is.null(lengths)) {
    search_lengths(default_lengths(intensity, model$events), score)
  } else {
    data.frame(length = lengths, score = vapply(lengths, score, 0))
  }
  best <- with_length(intensity, curve$length[which.min(curve$score)], window, call)
  setting <- as.list(describe_lengths(best, smoothing_length(best), window))
  curve <- data.frame(describe_lengths(best, curve$length, window), score = curve$score)
  structure(
    c(setting, list(curve = curve, intensity = best, window = window)),
    class = c(paste0("ipp_", names(setting)[1]), "ipp_selection")
  )
}

# Scores every other length, since a rhythm leaves the curve flat until a length resolves it, and
# then those beside the best. The curve soars at the finest, so it is kept only to `shown` lengths
# past the best.
search_lengths <- function(lengths, score, shown = 8) {
  scores <- rep(NA_real_, length(lengths))
  coarse <- unique(c(seq(1, length(lengths), by = 2), length(lengths)))
  for (k in cli::cli_progress_along(coarse, "Choosing the smoothing")) {
    scores[coarse[k]] <- score(lengths[coarse[k]])
  }
  beside <- intersect(which.min(scores) + c(-1, 1), which(is.na(scores)))
  scores[beside] <- vapply(lengths[beside], score, 0)
  kept <- !is.na(scores) & seq_along(scores) <= which.min(scores) + shown
  data.frame(length = lengths[kept], score = scores[kept])
}

# The pilot need only see the main patterns. Its window is so many bandwidths long, and it has at
# most so many dimensions.
pilot_bandwidths <- 20
pilot_dimensions <- 10

pilot_projector <- function(model, d, threads, call) {
  pilot <- intensity_kernel(observed_time(model$events$window) / pilot_bandwidths)
  model <- with_intensity(model, pilot, NULL, call)
  count <- d %||% (pilot_dimensions + gap_neighbours)
  spectrum <- approximate_spectrum(model, count, d %||% pilot_dimensions, TRUE, threads, call)
  kept <- min(d %||% judge_spectrum(spectrum, pilot_dimensions)$d, ncol(spectrum$vectors))
  vary_projector(model$projector, basis = spectrum$vectors[, seq_len(kept), drop = FALSE])
}

# The local events of some nodes. Steps of the golden ratio spread them evenly over the node table,
# without falling in with any period in its order.
sample_nodes <- function(model, events = 1e5, nodes = 5000) {
  rows <- ego_rows(model$events, model$role)
  if (is.null(model$role)) {
    rows <- unique(node_of_column(which(model$active), model$projector$blocks))
  }
  per_node <- 2 * count_events(model$events) / length(rows)
  count <- min(nodes, max(100, 2 * events / per_node))
  if (count < length(rows)) {
    spread <- (seq_len(count) * (sqrt(5) - 1) / 2) %% 1
    rows <- rows[sort(unique(floor(spread * length(rows)))) + 1]
  }
  c(local_rows(model$index, rows), list(count = length(rows)))
}

cross_validate <- function(sample, projector, intensity, window, threads) {
  cells <- linear_cells(intensity, window)
  cells$end <- cells$end + time_fuzz(window)
  source <- list(
    index = sample$index, rows = sample$rows, sampling = cells$sampling, square_root = FALSE,
    column_scale = projector$weights
  )
  cpp_cross_validate(source, core_basis(projector), cells, list(threads = threads)) /
    (sample$count * observed_time(window))
}

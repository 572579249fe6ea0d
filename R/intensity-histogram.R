#' Estimate intensities with a histogram
#'
#' If a pair meets six times in a bin of two hours, its estimated intensity is three an hour
#' throughout that bin. In general, the estimate is the total weight of the pair's events in the
#' bin, divided by the bin's length. Pass the result to [ipp()].
#'
#' A bin includes its end but not its start, except that the first bin of a period includes both.
#' Each period of the window is cut into bins from its own start, so its last bin may be shorter
#' than the rest. The fit weights each bin by its length, which gives the exact integral over time.
#' It therefore takes no `grid`.
#'
#' Give either `bins` or `width`. If you give neither, [select_bins()] chooses.
#'
#' @param bins A whole number of bins. Their width is the observed time divided by `bins`.
#' @param width The length of a bin: a number in the unit of the times, a `difftime`, or text such
#'   as `"10 min"`. The last two need `POSIXct` or `Date` times.
#' @return An intensity estimator: a list of class `ipp_intensity`. In a fit, its field `width` is a
#'   number, and its field `bins` counts the bins of all periods.
#' @family intensity estimators
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(), d = 2, intensity = intensity_histogram(bins = 20))
#' fit$intensity$width
#' @export
intensity_histogram <- function(bins = NULL, width = NULL) {
  if (!is.null(bins) && !is.null(width)) {
    cli::cli_abort("Give {.arg bins} or {.arg width}, not both.")
  }
  if (!is.null(bins)) check_count(bins, max = max_grid)
  if (!is.null(width)) check_duration(width)
  new_intensity("histogram", bins = bins, width = width)
}

#' @export
resolve_intensity.ipp_intensity_histogram <- function(intensity, window, call) {
  width <- intensity$width %||% (observed_time(window) / intensity$bins)
  intensity$width <- as_duration(width, window, "width", call)
  intensity$bins <- sum(bins_per_period(intensity$width, window))
  check_grid_size(intensity$bins, "A bin width this small", "Check its unit, or widen it.", call)
  intensity
}

#' @export
smoothing_length.ipp_intensity_histogram <- function(intensity) {
  intensity$width
}

#' @export
learning_grid.ipp_intensity_histogram <- function(intensity, window, grid, call) {
  if (!is.null(grid)) {
    cli::cli_warn("{.arg grid} is not used: a histogram is integrated exactly, bin by bin.",
      class = "ipp_unused_grid"
    )
  }
  edges <- all_bins(intensity$width, window)
  lengths <- edges$right - edges$left
  if (diff(range(lengths)) <= 2 * time_fuzz(window)) lengths <- mean(lengths)
  list(time = (edges$left + edges$right) / 2, weight = lengths / observed_time(window))
}

#' @export
sampling_at.ipp_intensity_histogram <- function(intensity, times, window) {
  bin <- bin_of(times, intensity$width, window)
  is_new <- c(TRUE, diff(bin) > 0)
  edges <- bin_edges(bin[is_new], intensity$width, window)
  fuzz <- time_fuzz(window)
  new_sampling((edges$left + edges$right) / 2,
    lower = replace(next_double(edges$left + fuzz), edges$closed, edges$left[edges$closed]),
    upper = edges$right + fuzz, scale = 1 / (edges$right - edges$left), slot = cumsum(is_new),
    exact = edges[c("left", "right")], fuzz = fuzz
  )
}

# The smallest double above each x. Between half and one and a half units in the last place are
# added, and that rounds to one.
next_double <- function(x) {
  x + pmax(abs(x) * 0.6 * .Machine$double.eps, .Machine$double.xmin)
}

#' @export
covering_times.ipp_intensity_histogram <- function(intensity, window, count) {
  bins <- spread_evenly(sum(bins_per_period(intensity$width, window)), count)
  edges <- bin_edges(bins, intensity$width, window)
  (edges$left + edges$right) / 2
}

#' @export
scan_times.ipp_intensity_histogram <- function(intensity, window, scale) {
  list(time = covering_times(intensity, window, Inf), step = scale)
}

#' @export
support_length.ipp_intensity_histogram <- function(intensity, window) {
  intensity$width
}

#' @export
why_not_smooth.ipp_intensity_histogram <- function(intensity, window) {
  "a histogram jumps from bin to bin"
}

#' @export
is_open.ipp_intensity_histogram <- function(intensity) {
  is.null(intensity$width) && is.null(intensity$bins)
}

#' @export
with_length.ipp_intensity_histogram <- function(intensity, length, window, call) {
  intensity$width <- length
  resolve_intensity(intensity, window, call)
}

#' @export
length_of.ipp_intensity_histogram <- function(intensity, x, window, arg, call) {
  observed_time(window) / check_count(x, arg = arg, call = call)
}

# Bins that held unequal numbers of ticks would be rewarded for finding the ticks.
#' @export
candidate_lengths.ipp_intensity_histogram <- function(intensity, window, steps, tick, on_ticks) {
  lengths <- observed_time(window) / unique(round(steps))
  coarse <- on_ticks & lengths < 50 * tick
  unique(ifelse(coarse, tick * pmax(1, round(lengths / tick)), lengths))
}

#' @export
describe_lengths.ipp_intensity_histogram <- function(intensity, lengths, window) {
  bins <- vapply(lengths, function(width) sum(bins_per_period(width, window)), 0)
  data.frame(bins, width = lengths)
}

#' @export
linear_cells.ipp_intensity_histogram <- function(intensity, window) {
  edges <- all_bins(intensity$width, window)
  sampling <- sampling_at(intensity, (edges$left + edges$right) / 2, window)
  list(
    sampling = sampling, start = edges$left, end = edges$right, left = sampling$slot,
    right = sampling$slot
  )
}

#' @export
format.ipp_intensity_histogram <- function(x, ..., template = numeric()) {
  paste(c(
    "histogram,",
    if (!is.null(x$bins)) format_count(x$bins),
    if (isTRUE(x$bins == 1)) "bin" else "bins",
    if (!is.null(x$width)) paste("of", describe_duration(x$width, template)),
    if (is.null(x$bins) && is.null(x$width)) "to be chosen"
  ), collapse = " ")
}

#' @export
estimator_sentences.ipp_intensity_histogram <- function(intensity, template) {
  width <- format_duration(smoothing_length(intensity), template)
  paste0("Intensities were estimated by a histogram, with bins of width ", width, ".")
}

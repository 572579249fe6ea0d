# All that the rest of the package may ask of an estimator. Times are doubles here, and `window` is
# the events'. An estimator needs methods for format() and the first two generics. The others have
# defaults, which suit a smooth estimator.

# The length of time that the estimator smooths over, such as its bandwidth; NULL if it is open.
smoothing_length <- function(intensity) UseMethod("smoothing_length")

# The estimator at sorted times within the window, in the form that src/core/intensity/sampling.h
# describes, and in `slot` the slot that answers for each time. See new_sampling().
sampling_at <- function(intensity, times, window) UseMethod("sampling_at")

# Fitting -----------------------------------------------------------------------------------------

# The estimator with its settings as numbers in the events' unit of time.
resolve_intensity <- function(intensity, window, call) UseMethod("resolve_intensity")

#' @export
resolve_intensity.default <- function(intensity, window, call) {
  intensity[[1]] <- as_duration(intensity[[1]], window, names(intensity)[1], call)
  intensity
}

# The sorted `time`s at which Sigma is summed, and the `weight` of each (one number if all equal).
# If other times should stand as the fit's grid, they are `shown`.
learning_grid <- function(intensity, window, grid, call) UseMethod("learning_grid")

#' @export
learning_grid.default <- function(intensity, window, grid, call) {
  if (is.null(grid)) {
    grid <- count_steps(observed_time(window), smoothing_length(intensity) / 2, window)
    check_grid_size(
      grid, "A bandwidth this small",
      "Check its unit, widen it, or give a coarser {.arg grid}.", call
    )
  }
  even_grid(window, grid, call)
}

# The estimator that the basis is learned from.
learning_estimator <- function(intensity) UseMethod("learning_estimator")

#' @export
learning_estimator.default <- function(intensity) intensity

# The estimators that this one mixes, as `components`, and the `prior` that weighs them, as
# src/core/intensity/mixture.h describes.
mixture_of <- function(intensity, window) UseMethod("mixture_of")

#' @export
mixture_of.default <- function(intensity, window) list(components = list(intensity), prior = 1)

# Is the estimate made from the events? If not, the estimator answers intensity_entries() in place
# of sampling_at(), and has no standard errors and no use for new events.
uses_events <- function(intensity) UseMethod("uses_events")

#' @export
uses_events.default <- function(intensity) TRUE

# The non-zero intensities at some times, in the shape of directed events: `time` numbers the given
# times, and `weight` is the intensity.
intensity_entries <- function(intensity, events, times, call) UseMethod("intensity_entries")

# Looking at a fit --------------------------------------------------------------------------------

# At most `count` times that show all that the estimator can see in a window.
covering_times <- function(intensity, window, count) UseMethod("covering_times")

#' @export
covering_times.default <- function(intensity, window, count) {
  length <- smoothing_length(intensity)
  steps <- if (length > 0) count_steps(observed_time(window), length / 2, window) else 100
  midpoint_grid(window, min(count, steps))
}

# The `time`s at which to search for a change, and their `step`. `scale` is the smoothing length, or
# what stands for it.
scan_times <- function(intensity, window, scale) UseMethod("scan_times")

#' @export
scan_times.default <- function(intensity, window, scale) {
  steps <- cut_steps(window, ceiling(4 * observed_time(window) / scale))
  list(time = steps$middle, step = scale / 4)
}

# The length of time whose events enter one estimate, away from the window's edges.
support_length <- function(intensity, window) UseMethod("support_length")

#' @export
support_length.default <- function(intensity, window) {
  sampling <- sampling_at(intensity, midpoint_grid(window, 1), window)
  sampling$upper - sampling$lower
}

# Why the estimate has no derivative in time, or NULL if it has one.
why_not_smooth <- function(intensity, window) UseMethod("why_not_smooth")

#' @export
why_not_smooth.default <- function(intensity, window) {
  if (sampling_at(intensity, midpoint_grid(window, 1), window)$shape == "uniform") {
    "the uniform kernel jumps as each event enters and leaves it"
  }
}

# The derivative of the logarithm of the sampling's `scale`, where the sampling is a kernel that
# slides with time. With NULL, velocities are found from nearby positions.
scale_rate <- function(intensity, times, window) UseMethod("scale_rate")

#' @export
scale_rate.default <- function(intensity, times, window) NULL

# A sentence on a resolved estimator, for a methods section. `template` is a time of the events.
estimator_sentences <- function(intensity, template) UseMethod("estimator_sentences")

#' @export
estimator_sentences.default <- function(intensity, template) {
  paste0("Intensities were estimated as follows: ", format(intensity, template = template), ".")
}

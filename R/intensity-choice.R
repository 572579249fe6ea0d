# What selection asks of an estimator. The defaults suit one whose length is like a bandwidth.

# Does the estimator leave a setting to be chosen?
is_open <- function(intensity) UseMethod("is_open")

#' @export
is_open.default <- function(intensity) is.null(smoothing_length(intensity))

# The resolved estimator with this smoothing length.
with_length <- function(intensity, length, window, call) UseMethod("with_length")

#' @export
with_length.default <- function(intensity, length, window, call) {
  intensity[[1]] <- length
  resolve_intensity(intensity, window, call)
}

# The smoothing length that a user means by the candidate `x`.
length_of <- function(intensity, x, window, arg, call) UseMethod("length_of")

#' @export
length_of.default <- function(intensity, x, window, arg, call) as_duration(x, window, arg, call)

# Lengths worth trying, longest first, near the observed time over each of `steps`. `tick` is the
# step of the clock, and `on_ticks` says whether the times keep to it.
candidate_lengths <- function(intensity, window, steps, tick, on_ticks) {
  UseMethod("candidate_lengths")
}

#' @export
candidate_lengths.default <- function(intensity, window, steps, tick, on_ticks) {
  observed_time(window) / steps[steps > 1.9]
}

# The open settings other than the length, each with the values to try, the preferred one first.
# Those that are `crossed` with every length leave the basis alone, and those tried `in_turn` change
# it. An estimator that has any is chosen by the held-out score.
open_settings <- function(intensity, window, shortest) UseMethod("open_settings")

#' @export
open_settings.default <- function(intensity, window, shortest) list()

# Lengths as users know them: a data frame, whose first column names the setting.
describe_lengths <- function(intensity, lengths, window) UseMethod("describe_lengths")

#' @export
describe_lengths.default <- function(intensity, lengths, window) data.frame(bandwidth = lengths)

# The estimate as straight lines: a `sampling`, and cells that each run from the slot `left` at the
# time `start` to the slot `right` at `end`. See src/core/select/cross_validation.h.
linear_cells <- function(intensity, window) UseMethod("linear_cells")

# Knots a quarter of a bandwidth apart add about 5% to a kernel's bias.
#' @export
linear_cells.default <- function(intensity, window) {
  edges <- all_bins(smoothing_length(intensity) / 4, window)
  # A cell starts at the knot that ends the one before, except after a gap in the window.
  apart <- edges$left[-1] != edges$right[-length(edges$right)]
  left <- seq_along(edges$left) + cumsum(c(FALSE, apart))
  knots <- numeric(left[length(left)] + 1)
  knots[left] <- edges$left
  knots[left + 1L] <- edges$right
  sampling <- sampling_at(intensity, knots, window)
  list(
    sampling = sampling, start = edges$left, end = edges$right,
    left = sampling$slot[left], right = sampling$slot[left + 1L]
  )
}

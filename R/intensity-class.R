# What every intensity estimator provides. Times are doubles here, and `window` is the events'.

new_intensity <- function(kind, ...) {
  structure(list(...), class = c(paste0("ipp_intensity_", kind), "ipp_intensity"))
}

check_intensity <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_intensity") || !is.list(x)) {
    abort_argument(x, "an intensity estimator", arg, call,
      hint = "Use {.fn intensity_kernel}, {.fn intensity_histogram} or {.fn intensity_function}."
    )
  }
  invisible(x)
}

is_kernel <- function(intensity) {
  inherits(intensity, "ipp_intensity_kernel")
}

is_histogram <- function(intensity) {
  inherits(intensity, "ipp_intensity_histogram")
}

is_supplied <- function(intensity) {
  inherits(intensity, "ipp_intensity_function")
}

# The estimator with its settings as numbers in the events' unit of time.
resolve_intensity <- function(intensity, window, call) UseMethod("resolve_intensity")

# The length of time that a resolved estimator smooths over: its bandwidth or bin width, or 0.
smoothing_length <- function(intensity) UseMethod("smoothing_length")

# The sorted `time`s at which Sigma is summed, and the `weight` of each (one number if all equal).
learning_grid <- function(intensity, window, grid, call) UseMethod("learning_grid")

# The estimator at sorted times within the window, in the form that src/core/intensity/sampling.h describes,
# and in `slot` the slot that answers for each time.
sampling_at <- function(intensity, times, window) UseMethod("sampling_at")

new_sampling <- function(centre, lower = centre, upper = centre, scale = 1, shape = "uniform",
                         bandwidth = 1, slot = seq_along(centre)) {
  list(
    centre = as.double(centre), lower = as.double(lower), upper = as.double(upper),
    scale = rep_len(as.double(scale), length(centre)), shape = shape, bandwidth = bandwidth,
    slot = slot
  )
}

# Times closer than this differ by rounding alone. Supports are moved by it, so that an event on an
# edge falls on the same side whatever the unit and origin of time.
time_fuzz <- function(window) {
  4 * .Machine$double.eps * max(abs(unlist(periods_of(window), use.names = FALSE)))
}

#' @param x,object An intensity estimator.
#' @param ... Not used.
#' @rdname intensity_kernel
#' @export
print.ipp_intensity <- function(x, ...) {
  cat("<ipp_intensity> ", format(x), "\n", sep = "")
  invisible(x)
}

#' @rdname intensity_kernel
#' @export
summary.ipp_intensity <- function(object, ...) {
  object
}

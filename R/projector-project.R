# Where profiles meet the basis. `x` is a projection, and `request` is as from new_request().

# The positions, as a plain array. It has a method for events that are spread over a cluster.
project <- function(x, request, threads, call) UseMethod("project", x$index)

#' @export
project.default <- function(x, request, threads, call) {
  source <- profile_source(x, request$at, request$rows, threads, call)
  slot <- source$sampling$slot[request$slot]
  cpp_project(source, core_basis(x$projector), slot, new_task("Projecting", threads))
}

# The derivatives of the positions in time.
project_slopes <- function(x, request, threads, call) {
  rate <- scale_rate(x$intensity, request$at, x$events$window)
  if (is.null(rate)) {
    return(difference_slopes(x, request, threads, call))
  }
  x <- localise(x, request$rows)
  source <- profile_source(x, request$at, x$rows, threads, call)
  task <- new_task("Differentiating", threads)
  cpp_project_slopes(
    source, rate, core_basis(x$projector), source$sampling$slot[request$slot], task
  )
}

# The slope between positions just before and just after each time, within its period. A step near
# the cube root of the precision balances the errors of rounding and of curvature.
difference_slopes <- function(x, request, threads, call) {
  window <- x$events$window
  step <- max(1e-5 * smoothing_length(x$intensity), 4 * time_fuzz(window))
  period <- periods_of(window[nearest_period(request$at, window), ])
  before <- pmax(request$at - step, period$start)
  after <- pmin(request$at + step, period$end)
  positions <- function(at) project(x, replace(request, "at", list(at)), threads, call)
  change <- positions(after) - positions(before)
  change / rep((after - before)[request$slot], each = nrow(change) * ncol(change))
}

# A matrix [node, time] of the lengths of what the basis leaves of the profiles.
project_residuals <- function(x, request, threads, call) {
  x <- localise(x, request$rows)
  source <- profile_source(x, request$at, x$rows, threads, call)
  energy <- cpp_profile_energy(source, core_span(x$projector), new_task("Projecting", threads))
  sqrt(pmax(energy$total - energy$projected, 0))[, source$sampling$slot[request$slot], drop = FALSE]
}

# The squares and products of two halves of the events, in all and in the basis. See
# src/core/fit/halves.h. Alternate stretches of half a smoothing length keep a burst in one half. On
# a clock that is too coarse for that, the events alternate one by one.
project_halves <- function(x, request, origin, unit_length, threads, call) {
  clock <- clock_of(x$events)
  halves <- list(origin = origin, stretch = smoothing_length(x$intensity) / 2)
  if (!is.null(clock$origin)) {
    count <- if (clock$tick > halves$stretch) 0 else round(halves$stretch / clock$tick)
    halves <- list(origin = clock$origin - clock$tick / 2, stretch = clock$tick * count)
  }
  cpp_half_energy(
    profile_source(x, request$at, request$rows, threads, call), halves, core_span(x$projector),
    unit_length, new_task("Checking the basis", threads)
  )
}

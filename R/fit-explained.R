# The share of the squared intensity that lies in the subspace, less noise. See ?append_events.

# For the rows of the batch's `index`, over the `span` of its times.
batch_explained <- function(fit, index, span, with_old, threads, call) {
  if (!is.null(fit$column_scale)) {
    unknown <- fit$row_of_column == 0
    degrees <- column_totals(fit$index, threads)[unknown] / observed_time(fit$events$window)
    fit$column_scale[unknown] <- laplacian_scale(degrees, fit$laplacian)
  }
  if (!with_old) fit$index <- index
  explained_share(fit, which(diff(index$offset) > 0), span, threads, call)
}

# For a sample of the fitted nodes, over the whole window.
fitted_explained <- function(fit, threads, call) {
  rows <- owner_rows(fit$events, fit$role)
  span <- range(unlist(periods_of(fit$events$window)))
  explained_share(fit, rows[spread_evenly(length(rows), 5000)], span, threads, call)
}

# See src/core/fit/halves.h.
explained_share <- function(fit, rows, span, threads, call) {
  fit$intensity <- learning_estimator(fit$intensity)
  fit$transform <- "none"
  smoothing <- smoothing_length(fit$intensity)
  count <- min(50, 1 + 2 * diff(span) / smoothing, 1 + 5e6 / length(rows))
  times <- seq(span[2], span[1], length.out = floor(count))
  times <- sort(unique(nearest_observed(times, fit$events$window, 0)))
  energy <- cpp_half_energy(
    profile_source(fit, times, rows, threads, call), halving(fit$index$time, smoothing, span[1]),
    core_basis(fit), fit$robust, new_task("Checking the basis", threads)
  )
  if (energy$projected$squares == 0) {
    return(if (energy$total$squares > 0) 0 else NA_real_)
  }
  if (2 * energy$total$products <= 1e-9 * energy$total$squares) {
    return(NA_real_)
  }
  min(1, max(0, energy$projected$products / energy$total$products))
}

# Alternate stretches of time keep a burst in one half. A clock that is too coarse for that has its
# events dealt one by one.
halving <- function(times, smoothing, origin) {
  ticks <- find_ticks(times)
  size <- smoothing / 2
  if (is.null(ticks)) {
    return(list(origin = origin, stretch = size))
  }
  count <- if (ticks$step > size) 0 else round(size / ticks$step)
  list(origin = ticks$origin - ticks$step / 2, stretch = ticks$step * count)
}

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

# With a and b for the estimates from two halves of the events, |a + b|^2 - |a|^2 - |b|^2 is 2 a'b,
# in which independent noise cancels.
explained_share <- function(fit, rows, span, threads, call) {
  fit$intensity <- learning_estimator(fit$intensity)
  fit$transform <- "none"
  smoothing <- smoothing_length(fit$intensity)
  count <- min(50, 1 + 2 * diff(span) / smoothing, 1 + 5e6 / length(rows))
  times <- seq(span[2], span[1], length.out = floor(count))
  times <- sort(unique(nearest_observed(times, fit$events$window, 0)))
  energy_of <- function(weight) {
    fit$index$weight <- weight
    source <- profile_source(fit, times, rows, threads, call)
    cpp_profile_energy(source, core_basis(fit), new_task("Checking the basis", threads))
  }
  whole <- energy_of(fit$index$weight)
  seen <- which(whole$total > 0)
  if (!any(whole$projected > 0)) {
    return(if (length(seen) > 0) 0 else NA_real_)
  }
  first <- in_first_half(fit$index$time, smoothing, span[1])
  weight <- if (length(fit$index$weight) > 0) fit$index$weight else 1
  halves <- list(energy_of(weight * first), energy_of(weight * !first))
  scale <- if (fit$robust) 1 / whole$total[seen] else 1
  product <- function(name) {
    sum(scale * (whole[[name]][seen] - halves[[1]][[name]][seen] - halves[[2]][[name]][seen]))
  }
  if (product("total") <= 1e-9 * sum(scale * whole$total[seen])) {
    return(NA_real_)
  }
  min(1, max(0, product("projected") / product("total")))
}

# Alternate stretches of time keep a burst in one half. A clock that is too coarse for that has its
# events dealt one by one.
in_first_half <- function(times, smoothing, origin) {
  ticks <- find_ticks(times)
  size <- smoothing / 2
  if (!is.null(ticks)) {
    if (ticks$step > size) {
      return(fixed_shuffle(length(times)) %% 2 == 0)
    }
    origin <- ticks$origin - ticks$step / 2
    size <- ticks$step * round(size / ticks$step)
  }
  turn <- (times - origin) / (2 * size)
  turn - floor(turn) < 0.5
}

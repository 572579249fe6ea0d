# Nodes' directions, as the questions about their attributes take them.

# A mean direction is taken over so many times, or fewer if they would pass this many numbers.
direction_times <- c(8, 60)
direction_budget <- 1e7

# A request for all of a fit's nodes, at times that are spread as its events are.
typical_request <- function(fit, call) {
  size <- length(ego_rows(fit$events, fit$role)) * fit$d
  count <- min(max(direction_budget %/% size, direction_times[1]), direction_times[2])
  times <- if (!uses_events(fit$intensity)) {
    fit$grid[spread_evenly(length(fit$grid), count)]
  } else {
    sample <- time_sample(fit$events)
    restore_time(stats::quantile(sample, stats::ppoints(count), type = 1, names = FALSE), fit$grid)
  }
  new_request(fit, times, NULL, fit$d, call)
}

# A list of the directions [node, dimension] at each time of a request, with 0 at the origin. An
# absent node keeps its usual direction.
directions_at <- function(fit, request, threads, call) {
  positions <- project(fit, request, threads, call)
  positions <- cpp_unit_norm(positions, NULL, list(threads = threads))$positions
  positions[is.na(positions)] <- 0
  lapply(seq_along(request$slot), positions_at, x = positions)
}

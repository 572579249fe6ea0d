# The events as the forecast's core reads them, and what is learned from them before any curve.

# A log holds `from`, `to` and `time` in time order, `type`, and for each node its `id` and whether
# it is in the `second_set` of a bipartite network. Nodes are numbered as they first appear. Neither
# the order of the user's rows nor the ids play any part, so they cannot change what is sampled.
forecast_log <- function(events) {
  from <- events[["from"]]
  to <- events[["to"]]
  rank <- order(node_order(from, to, events[["time"]], nrow(events$nodes), events$type))
  nodes <- order(rank)
  second_set <- if (events$type == "bipartite") events$nodes$set == "to" else logical(length(rank))
  history <- list(
    from = rank[from], to = rank[to], time = events[["time"]], type = events$type,
    id = events$nodes$node[nodes], second_set = as.integer(second_set[nodes])
  )
  sort_log(history)
}

sort_log <- function(history) {
  if (history$type == "undirected") {
    history[c("from", "to")] <- list(pmin(history$from, history$to), pmax(history$from, history$to))
  }
  rows <- c("from", "to", "time")
  history[rows] <- lapply(history[rows], `[`, order(history$time, history$from, history$to))
  history
}

# The nodes by their first time. Ties are settled by a fingerprint of when each met whom, in whole
# numbers that are small enough to be summed exactly.
node_order <- function(from, to, time, n, type) {
  moment <- data.table::frank(time, ties.method = "dense")
  node <- c(from, to)
  partner <- c(to, from)
  stamp <- c(2 * moment, 2 * moment + (type != "undirected"))
  first <- rep(Inf, n)
  latest_first <- order(stamp, decreasing = TRUE)
  first[node[latest_first]] <- stamp[latest_first]
  active <- is.finite(first)
  print <- numeric(n)
  for (round in 1:3) {
    mixed <- (stamp + 31 * print[partner]) %% 1000003
    print[active] <- rowsum((mixed * (mixed + 7919)) %% 999983, node) %% 1000003
  }
  order(first, print)
}

# The time scales of the kernels. They rise by equal factors, from a node's short waits between
# events to half of the whole log.
forecast_clock <- function(history, events) {
  clock <- clock_of(events)
  ends <- range(history$time)
  node <- c(history$from, history$to)
  time <- c(history$time, history$time)
  by_node <- order(node, time)
  waits <- diff(time[by_node])[diff(node[by_node]) == 0]
  waits <- waits[waits > 0]
  longest <- diff(ends) / 2
  shortest <- min(2 * stats::quantile(waits, 0.25, names = FALSE), longest / 8, na.rm = TRUE)
  list(
    origin = ends[1], span = diff(ends), tick = finest_step(clock, history$time),
    period = strongest_period(
      history$time, clock, events$window, window_source(events), rhythm_level
    ),
    scales = shortest * (longest / shortest)^seq(0, 1, length.out = 4)
  )
}

# A false rhythm would add noise to every forecast, so it must pass a strict test.
rhythm_level <- 0.001

# The model with the changes of its zone's clocks, up to some `times` that it is asked about. A
# model of format 2 learned its rhythm without them.
with_zone_shifts <- function(model, times) {
  if (model$format_version >= 3 && is.finite(model$clock$period)) {
    model$clock[c("change", "offset")] <- zone_shifts(c(model$log$time, times), model$window$start)
  }
  model
}

# As in the core.
forecast_dimension <- 24

# Bases from ever longer beginnings of the log. A basis that had seen a pair's first event would
# give that event away, so each time is described under the latest basis from before it.
past_bases <- function(history) {
  counts <- ceiling(length(history$time) * 0.75^(8:0))
  times <- unique(history$time[counts])
  lapply(
    times, function(time) list(time = time, values = past_basis(history, history$time <= time))
  )
}

# The transposed basis of the chosen events, without direction, in one bin. A dimension without a
# positive eigenvalue is noise, and is set to zero. One thread gives the same digits on every call.
past_basis <- function(history, chosen) {
  n <- max(history$from[chosen], history$to[chosen])
  d <- min(forecast_dimension, 2 * ceiling(sqrt(n) / 2))
  events <- sliced_events(history$from[chosen], history$to[chosen], n)
  model <- new_model(events, "sqrt", hollow = TRUE, laplacian = TRUE)
  moment <- open_moment(with_intensity(model, intensity_histogram(bins = 1), NULL, NULL), 1, NULL)
  on.exit(moment$close())
  pairs <- top_eigenpairs(moment, rep(next_value_tolerance, d + 1), d, TRUE, NULL, 1, NULL)
  rbind(t(pairs$vectors) * (pairs$values[seq_len(d)] > 0), matrix(0, forecast_dimension - d, n))
}

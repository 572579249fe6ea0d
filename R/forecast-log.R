# The events as the forecast's core reads them, and what is learned from them before any curve.

# A log holds `from`, `to` and `time` in time order, `type`, and for each node its `id` and whether
# it is in the `second_set` of a bipartite network. Nodes are numbered as they first appear. Neither
# the order of the user's rows nor the ids play any part, so they cannot change what is sampled.
forecast_log <- function(events) {
  from <- events[["from"]]
  to <- events[["to"]]
  rank <- order(node_order(from, to, events$time, nrow(events$nodes), events$type))
  nodes <- order(rank)
  second_set <- if (events$type == "bipartite") events$nodes$set == "to" else logical(length(rank))
  log <- list(
    from = rank[from], to = rank[to], time = events$time, type = events$type,
    id = events$nodes$node[nodes], second_set = as.integer(second_set[nodes])
  )
  sort_log(log)
}

sort_log <- function(log) {
  if (log$type == "undirected") {
    log[c("from", "to")] <- list(pmin(log$from, log$to), pmax(log$from, log$to))
  }
  rows <- c("from", "to", "time")
  log[rows] <- lapply(log[rows], `[`, order(log$time, log$from, log$to))
  log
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
forecast_clock <- function(log) {
  ends <- range(log$time)
  node <- c(log$from, log$to)
  time <- c(log$time, log$time)
  by_node <- order(node, time)
  waits <- diff(time[by_node])[diff(node[by_node]) == 0]
  waits <- waits[waits > 0]
  longest <- diff(ends) / 2
  shortest <- min(2 * stats::quantile(waits, 0.25, names = FALSE), longest / 8, na.rm = TRUE)
  list(
    origin = ends[1], span = diff(ends), period = strongest_period(log$time),
    scales = shortest * (longest / shortest)^seq(0, 1, length.out = 4)
  )
}

# The period of the highest peak in the periodogram of the sorted times, or Inf. A peak must repeat
# four times in the log and last four ticks, and must be 20 times the median of the power around it,
# which noise is at one frequency in a million.
strongest_period <- function(time) {
  span <- time[length(time)] - time[1]
  bins <- 2^min(16, max(8, ceiling(log2(length(time)))))
  # Each event is split between two bins, so that rounding cannot move it.
  at <- (time - time[1]) / span * (bins - 2)
  left <- floor(at)
  counts <- numeric(bins)
  bin <- c(left, left + 1) + 1
  counts[sort(unique(bin))] <- rowsum(c(left + 1 - at, at - left), bin)
  padding <- 4
  power <- Mod(stats::fft(c(counts - mean(counts), numeric((padding - 1) * bins))))^2
  power <- power[seq_len(padding * bins / 2) + 1]
  cycles <- seq_along(power) / padding * (bins - 2) / bins
  around <- stats::runmed(power, 20 * padding + 1, endrule = "constant")
  noise <- pmax(stats::runmed(power, 100 * padding + 1, endrule = "constant"), around)
  ticks <- span / min(diff(unique(time)))
  peaks <- which(cycles >= 4 & cycles <= min(ticks, bins) / 4 & power > 20 * noise)
  if (length(peaks) == 0) {
    return(Inf)
  }
  # The top of the parabola through the peak and its neighbours.
  k <- peaks[which.max(power[peaks])]
  y <- power[k + -1:1]
  shift <- if (y[2] > max(y[-2])) (y[1] - y[3]) / (2 * (y[1] - 2 * y[2] + y[3])) else 0
  span / (cycles[1] * (k + shift))
}

# As in the core.
forecast_dimension <- 24

# Bases from ever longer beginnings of the log. A basis that had seen a pair's first event would
# give that event away, so each time is described under the latest basis from before it.
past_bases <- function(log) {
  counts <- ceiling(length(log$time) * 0.75^(8:0))
  times <- unique(log$time[counts])
  lapply(times, function(time) list(time = time, values = past_basis(log, log$time <= time)))
}

# The transposed basis of the chosen events, without direction, in one bin. A dimension without a
# positive eigenvalue is noise, and is set to zero. One thread gives the same digits on every call.
# Advice about this fit would be of no use to the forecast's user.
past_basis <- function(log, chosen) {
  n <- max(log$from[chosen], log$to[chosen])
  d <- min(forecast_dimension, 2 * ceiling(sqrt(n) / 2))
  rows <- data.frame(from = log$from[chosen], to = log$to[chosen], time = 0.5)
  fit <- suppressWarnings(suppressMessages(ipp(
    as_events(rows, "from", "to", "time", nodes = seq_len(n), window = c(0, 1)),
    d = d, intensity = intensity_histogram(bins = 1), transform = "sqrt", laplacian = TRUE,
    hollow = TRUE, tol = 1e-2, threads = 1
  )))
  rbind(t(unname(fit$basis)) * (fit$sigma > 0), matrix(0, forecast_dimension - d, n))
}

# The method, written slowly and densely from its definition. It shares no code with the package.

oracle_kernel <- function(name) {
  shape <- switch(name,
    epanechnikov = function(u) 0.75 * (1 - u^2),
    triangular = function(u) 1 - abs(u),
    biweight = function(u) 15 / 16 * (1 - u^2)^2,
    uniform = function(u) 0 * u + 0.5
  )
  function(u) ifelse(abs(u) <= 1, shape(u), 0)
}

oracle_periods <- function(events) {
  cbind(as.numeric(events$window$start), as.numeric(events$window$end))
}

oracle_length <- function(events) {
  sum(oracle_periods(events) %*% c(-1, 1))
}

# One row for each bin: its left edge, its right edge, and whether it holds its left edge.
oracle_bins <- function(events, intensity) {
  width <- if (is.null(intensity$width)) oracle_length(events) / intensity$bins else intensity$width
  periods <- oracle_periods(events)
  do.call(rbind, apply(periods, 1, simplify = FALSE, function(period) {
    left <- seq(period[1], period[2] - 1e-9 * width, by = width)
    cbind(left, c(left[-1], period[2]), left == period[1] & !period[1] %in% periods[, 2])
  }))
}

# What each event adds, per unit of weight, to its pair's intensity at time t.
oracle_contributions <- function(events, intensity, t) {
  if (!is.null(events$end)) {
    return(oracle_spell_contributions(events, intensity, t))
  }
  if (inherits(intensity, "ipp_intensity_histogram")) {
    bins <- oracle_bins(events, intensity)
    inside <- function(x, bin) (x > bin[1] | (bin[3] & x == bin[1])) & x <= bin[2]
    bin <- bins[which(apply(bins, 1, inside, x = t))[1], ]
    return(inside(events$time, bin) / (bin[2] - bin[1]))
  }
  kernel <- oracle_kernel(intensity$kernel)
  h <- intensity$bandwidth
  height <- kernel((t - events$time) / h) / h
  if (intensity$side == "past") {
    return(2 * height * (events$time <= t))
  }
  if (!intensity$edge_correction) {
    return(height)
  }
  area <- function(from, to) if (from < to) stats::integrate(kernel, from, to)$value else 0
  mass <- apply((oracle_periods(events) - t) / h, 1, function(u) {
    area(max(u[1], -1), min(u[2], 0)) + area(max(u[1], 0), min(u[2], 1))
  })
  height / sum(mass)
}

# The same for spells: the integral of what an instant would add. Between the cuts that is a
# polynomial of degree 4 at most, for which Gauss's rule with three points is exact.
oracle_spell_contributions <- function(events, intensity, t) {
  cuts <- if (is.null(intensity$bandwidth)) {
    sort(unique(c(oracle_bins(events, intensity)[, 1:2])))
  } else {
    t + c(-1, 0, 1) * intensity$bandwidth
  }
  from <- outer(events$time, cuts[-length(cuts)], pmax)
  half <- pmax(outer(events$end, cuts[-1], pmin) - from, 0) / 2
  points <- list(time = c(from) + outer(c(half), 1 + sqrt(0.6) * -1:1), window = events$window)
  heights <- matrix(oracle_contributions(points, intensity, t), ncol = 3)
  rowSums(half * c(heights %*% c(5, 8, 5) / 9))
}

oracle_pair_sums <- function(events, values) {
  n <- nrow(events$nodes)
  if (!is.null(events[["weight"]])) values <- values * events$weight
  pairs <- list(factor(events[["from"]], 1:n), factor(events[["to"]], 1:n))
  sums <- tapply(values, pairs, sum, default = 0)
  unname(if (events$type == "undirected") sums + t(sums) else sums)
}

oracle_totals <- function(events) {
  lengths <- if (is.null(events$end)) rep(1, length(events$time)) else events$end - events$time
  oracle_pair_sums(events, lengths)
}

oracle_lambda <- function(events, intensity, t) {
  oracle_pair_sums(events, oracle_contributions(events, intensity, t))
}

# The profiles in a node-by-node matrix, one for each row.
oracle_profiles <- function(lambda, events, role) {
  if (events$type == "bipartite") {
    lambda <- lambda[events$nodes$set == "from", events$nodes$set == "to", drop = FALSE]
  }
  if (is.null(role)) role <- if (events$type == "directed") "both" else "out"
  switch(role, out = lambda, `in` = t(lambda), both = cbind(lambda, t(lambda)))
}

oracle_grid <- function(events, intensity, grid) {
  total <- oracle_length(events)
  if (inherits(intensity, "ipp_intensity_histogram")) {
    bins <- oracle_bins(events, intensity)
    return(list(time = (bins[, 1] + bins[, 2]) / 2, weight = (bins[, 2] - bins[, 1]) / total))
  }
  if (is.null(grid)) grid <- ceiling(2 * total / intensity$bandwidth - 1e-9)
  if (length(grid) == 1) {
    periods <- oracle_periods(events)
    ends <- cumsum(periods[, 2] - periods[, 1])
    grid <- vapply((seq_len(grid) - 0.5) * total / grid, function(along) {
      k <- which(along <= ends + 1e-12 * total)[1]
      periods[k, 2] - max(0, ends[k] - along)
    }, 0)
  }
  list(time = grid, weight = rep(1 / length(grid), length(grid)))
}

oracle_fit <- function(events, d, intensity, grid = NULL, transform = "none", hollow = FALSE,
                       robust = FALSE, laplacian = FALSE, role = NULL) {
  if (is.character(transform)) transform <- switch(transform, none = identity, sqrt = sqrt)
  totals <- oracle_totals(events)
  degree <- colSums(oracle_profiles(totals, events, role)) / oracle_length(events)
  tau <- if (isTRUE(laplacian)) mean(degree) else laplacian
  profiles <- function(t) {
    p <- transform(oracle_profiles(oracle_lambda(events, intensity, t), events, role))
    if (isFALSE(laplacian)) p else sweep(p, 2, sqrt(degree + tau), "/")
  }
  grid <- oracle_grid(events, intensity, grid)
  moment <- 0
  for (b in seq_along(grid$time)) {
    p <- profiles(grid$time[b])
    if (robust) p <- p / pmax(sqrt(rowSums(p^2)), 1e-300)
    moment <- moment + grid$weight[b] * crossprod(p)
  }
  pairs <- eigen(if (hollow) moment - diag(diag(moment)) else moment, symmetric = TRUE)
  basis <- apply(pairs$vectors[, 1:d, drop = FALSE], 2, function(u) u * sign(u[which.max(abs(u))]))
  list(
    moment = moment, values = pairs$values, sigma = sqrt(pmax(pairs$values[1:d], 0)), basis = basis,
    grid = grid$time, profiles = profiles,
    positions = function(times) simplify2array(lapply(times, function(t) profiles(t) %*% basis))
  )
}

# Fits, and checks sigma, the basis and some trajectories against the oracle.
expect_oracle <- function(events, d, intensity, ..., threads = 1) {
  fit <- quiet_ipp(events, d, intensity, ..., threads = threads, tol = 1e-10)
  oracle <- oracle_fit(events, d, intensity, ...)
  periods <- oracle_periods(events)
  times <- c(periods %*% rbind(c(0.31, 0.877), c(0.69, 0.123)), periods)
  expect_close(fit$sigma, oracle$sigma)
  expect_close(fit$basis, oracle$basis)
  expect_close(predict(fit, times, threads = threads), oracle$positions(times))
  invisible(fit)
}

# Every entry agrees to within `tolerance` of the largest.
expect_close <- function(actual, expected, tolerance = 1e-6) {
  testthat::expect_length(actual, length(expected))
  error <- max(abs(as.vector(unclass(actual)) - as.vector(unclass(expected))))
  testthat::expect_lte(error, tolerance * max(abs(unclass(expected))))
}

# The adaptive estimator's profiles at time t. `reweigh` is what is done to each component.
oracle_adaptive <- function(events, intensity, t, reweigh = identity, role = NULL) {
  lambdas <- lapply(intensity$bandwidth * c(1, 4, 16), function(h) {
    oracle_lambda(events, intensity_kernel(h), t)
  })
  lambdas[[4]] <- oracle_totals(events) / oracle_length(events)
  p <- lapply(lambdas, function(lambda) reweigh(oracle_profiles(lambda, events, role)))
  left <- 1
  total <- shares <- 0
  for (k in 1:4) {
    partners <- if (k < 4) rowSums(pmin(p[[k]] / p[[k + 1]], 1), na.rm = TRUE)
    share <- if (k < 4) left * partners / (partners + intensity$partners) else left
    left <- left - share
    total <- total + share * rowSums(p[[k]])
    shares <- shares + share * p[[k]] / pmax(rowSums(p[[k]]), 1e-300)
  }
  total * shares
}

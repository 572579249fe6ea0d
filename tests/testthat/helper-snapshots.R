# Snapshots and their spectral embedding, the slow and obvious way, for events on (0, 1].
dense_snapshots <- function(events, count) {
  n <- nrow(events$nodes)
  weight <- if (is.null(events[["weight"]])) rep(1, length(events$time)) else events$weight
  lapply(seq_len(count), function(k) {
    half <- matrix(0, n, n)
    for (e in which(events$time > (k - 1) / count & events$time <= k / count)) {
      cell <- cbind(events[["from"]][e], events[["to"]][e])
      half[cell] <- half[cell] + weight[e]
    }
    half + t(half)
  })
}

dense_ase <- function(adjacency, d) {
  pairs <- eigen(adjacency, symmetric = TRUE)
  top <- order(-abs(pairs$values))[seq_len(d)]
  pairs$vectors[, top, drop = FALSE] %*% diag(sqrt(abs(pairs$values[top])), d)
}

# Two weighted communities that prefer each other, so that a leading eigenvalue is negative.
crossing_events <- function(n) {
  withr::local_seed(n)
  events <- sim_blocks(c(n, n) / 2, function(t) rbind(c(1, 4 + t), c(4 + t, t)), steps = 10)
  events$weight <- stats::runif(length(events$time))
  events
}

# Equal but for a rotation.
expect_same_shape <- function(x, y, tolerance = 1e-6) {
  testthat::expect_equal(unname(tcrossprod(x)), unname(tcrossprod(y)), tolerance = tolerance)
}

test_that("both errors follow their definitions, with missing positions", {
  withr::local_seed(1)
  events <- sim_bifurcating(6)
  times <- c(0.1, 0.2, 0.4, 0.5, 0.6, 0.9)
  positions <- array(rnorm(72), c(6, 2, 6))
  positions[2, , 4] <- NA
  x <- new_trajectories(positions, times, events$nodes, events$window)
  centre <- function(rows, b) colMeans(x[rows, , b], na.rm = TRUE)
  gaps <- sapply(1:6, function(b) sqrt(sum((centre(1:3, b) - centre(4:6, b))^2)))
  # The rates of 0.2 come back between 0.6 and 0.9.
  share <- (1 - exp(-1)) / (1 - exp(-2))
  move <- function(b, others) {
    rowMeans(sapply(others, function(y) rowSums((x[, , b] - y)^2)), na.rm = TRUE)
  }
  at <- function(...) lapply(c(...), function(b) x[, , b])
  moves <- c(
    move(1, at(6)), move(6, at(1)), move(3, at(4, 5)), move(4, at(3, 5)), move(5, at(3, 4)),
    move(2, list((1 - share) * x[, , 5] + share * x[, , 6]))
  )
  all_pairs <- as.matrix(dist(na.omit(apply(positions, 2, c))))^2
  expected <- c(
    structural = mean(gaps[3:5]) / max(gaps),
    temporal = sqrt(mean(moves, na.rm = TRUE) / mean(all_pairs))
  )
  expect_equal(coherence(x, events), expected)
  expect_equal(coherence(5 * x[6:1, 2:1, c(1:6, 1)] + 2, events), expected)
  expect_identical(coherence(x[, , 1:2], events), c(structural = NA_real_, temporal = NA_real_))
})

test_that("the truth is perfectly coherent, also for a user's own model", {
  withr::local_seed(2)
  rates <- function(t) {
    between <- 10 - 20 * max(abs(t - 0.5) - 0.2, 0)
    rbind(c(10, between, 1), c(between, 10, 1), c(1, 1, 20))
  }
  events <- sim_blocks(c(4, 4, 4), rates)
  times <- (1:10 - 0.5) / 10
  positions <- vapply(times, function(t) rates(t)[events$nodes$community, ], matrix(0, 12, 3))
  x <- new_trajectories(positions, times, events$nodes, events$window)
  expect_equal(coherence(x, events), c(structural = 0, temporal = 0))
})

test_that("communities that trade places are caught on any grid", {
  events <- withr::with_seed(1, sim_bifurcating(10))
  fit <- quiet_ipp(events, 2, intensity_kernel(0.1))
  grids <- list(seq(0, 0.99, length.out = 50), (1:50 - 0.5) / 50, (1:400 - 0.3) / 400)
  errors <- vapply(grids, function(times) {
    x <- true_trajectories(fit, times)
    expect_lt(coherence(x, events)[["temporal"]], 1e-6)
    x[, , times > 0.5] <- x[10:1, , times > 0.5]
    coherence(x, events)[["temporal"]]
  }, 1)
  expect_gt(min(errors), 0.6)
  expect_lt(diff(range(errors)), 0.05)
})

test_that("it needs the simulated events of the same nodes", {
  x <- toy_trajectories()
  expect_error(coherence(x, as_events(data.frame(from = 1:2, to = 2:3, time = 1:2))), "not known")
  expect_error(coherence(x, withr::with_seed(1, sim_cosine(3))), "\"n1\"")
  expect_error(coherence(x, 1), "simulated events")
})

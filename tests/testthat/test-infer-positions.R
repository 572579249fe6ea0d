test_that("a fit and its trajectories give the same clusters and distances, for every type", {
  for (type in event_types) {
    fit <- quiet_ipp(random_events(type = type, window = two_periods), 3, intensity_kernel(0.2))
    x <- predict(fit)
    group <- rep_len(1:2, nrow(x))
    expect_equal(cluster_trajectories(x, 3), cluster_trajectories(fit, 3))
    values <- function(source) as.data.frame(group_dynamics(source, group, normalise = TRUE))[1:5]
    expect_equal(values(x), values(fit))
  }
})

test_that("an embedding is read at any times, and trajectories at the nearest of theirs", {
  embedding <- embed_omnibus(two_groups(function(t) 0.1), 2, snapshots = 4)
  clusters <- cluster_trajectories(embedding, 2, times = c(0.7, 0.2))
  expect_identical(attr(clusters, "times"), c(0.7, 0.2))
  expect_identical(summary(clusters)$nodes, c(20L, 20L))
  x <- predict(embedding)
  expect_equal(group_dynamics(embedding, "community"), group_dynamics(x, "community"))
  expect_equal(group_dynamics(x, "community", c(0.9, 0.1))$polarisation$time, c(0.875, 0.125))
  expect_error(group_dynamics(x, "community", 7), "observed window")
  expect_error(cluster_trajectories(1:3), "trajectories or an embedding")
  expect_error(cluster_trajectories(x / 0), "infinite")
  expect_error(cluster_trajectories(x[0, , ]), "no positions")
})

test_that("a position that lacks one coordinate is missing", {
  x <- toy_trajectories()
  x[1, 2, 1] <- NA
  expect_identical(which(is.na(cluster_trajectories(x, 2))), 1L)
  first <- function(x) group_dynamics(x, "team", 1)$polarisation$distance
  expect_equal(first(x), first(x[-1, , ]))
})

test_that("a fit that asks for directions gets them, and says so", {
  plain <- quiet_ipp(random_events(), 3, intensity_kernel(0.2))
  fit <- plain
  fit$projector$directions <- TRUE
  x <- structure(predict(plain), by_direction = TRUE)
  expected <- cluster_trajectories(plain, 3, normalise = TRUE)
  expect_equal(cluster_trajectories(fit, 3), expected)
  expect_equal(cluster_trajectories(x, 3), expected)
  expect_equal(cluster_trajectories(fit, 3, normalise = FALSE), cluster_trajectories(plain, 3))
  expect_output(print(expected), "directions")
  expect_output(print(group_dynamics(fit, rep(1:3, 5))), "directions")
})

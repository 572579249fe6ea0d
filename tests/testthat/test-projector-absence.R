test_that("an adaptive fit marks a node that has left, and views leave it out", {
  withr::local_seed(1)
  log <- scenarios$sim_company(function(node, time) (time %% 24 < 16) & !(node == 1 & time > 120))
  fit <- directional_fit(log, 4, intensity_adaptive(2, 4))
  times <- c(20, 60, 110, 130, 200)
  x <- predict(fit, times, nodes = 1:3)
  expect_false(anyNA(x))
  absent <- rbind(times > 120, FALSE, FALSE)
  expect_identical(attr(x, "absent"), absent)
  expect_identical(attr(dynamic_pca(x)[1:2, , 3:4, drop = FALSE], "absent"), absent[1:2, 3:4])
  expect_identical(is.na(player_scene(x)$across), absent)
  expect_match(autoplot(x)$labels$caption, "absent")
  for (source in list(fit, predict(fit, times))) {
    labels <- as.matrix(cluster_trajectories(source, 4, times))
    expect_identical(unname(is.na(labels[c("1", "2", "3"), ])), absent)
  }
})

test_that("the intensities of an adaptive fit integrate to the counts", {
  events <- random_events(count = 400)
  fit <- directional_fit(events, 2, intensity_adaptive(0.01, 4))
  total <- mean(vapply(stats::ppoints(200), function(t) sum(intensity_matrix(fit, t)), 0))
  expect_equal(total, 2 * nrow(events), tolerance = 0.01)
})

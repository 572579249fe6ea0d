cosines <- function(x) {
  stats::cov2cor(crossprod(matrix(x, ncol = dim(x)[3])))
}

test_that("similarity is the cosine between all positions, however the nodes are taken", {
  set.seed(1)
  fit <- plain_fit(three_groups(mixing(0.3, 0.6)))
  times <- c(0.9, 0.1, 0.45, 0.1)
  withr::local_options(ipp.run_values = 50)
  found <- time_similarity(fit, times)
  expect_equal(unname(as.matrix(found)), cosines(predict(fit, times)))
  expect_identical(attr(found, "times"), times)
  expect_gt(found[1, 2], found[1, 3])
  fit$projector$directions <- TRUE
  found <- time_similarity(fit, times)
  expect_equal(unname(as.matrix(found)), cosines(unit_norm(predict(fit, times))))
  sampled <- time_similarity(fit, times, normalise = FALSE, max_nodes = 7)
  expect_equal(unname(as.matrix(sampled)), cosines(predict(fit, times, max_nodes = 7)))
})

test_that("a bandwidth smooths the events afresh, on the same basis", {
  set.seed(1)
  fit <- plain_fit(three_groups())
  x <- predict(replace(fit, "intensity", list(intensity_kernel(0.2))), 1:3 / 4)
  expect_equal(unname(as.matrix(time_similarity(fit, 1:3 / 4, bandwidth = 0.2))), cosines(x))
  expect_identical(dim(time_similarity(fit, bandwidth = 0.2)), c(10L, 10L))
  expect_error(time_similarity(fit, bandwidth = -1), "`bandwidth` must be")
})

test_that("the overall rate does not count, and a silent time has no similarity", {
  log <- data.frame(from = 1:4, to = c(2:4, 1), time = rep(c(0.5, 2.5), c(4, 12)))
  fit <- quiet_ipp(as_events(log, window = c(0, 3)), 2, intensity_histogram(3))
  expect_equal(unname(as.matrix(time_similarity(fit))), outer(c(1, NA, 1), c(1, NA, 1)))
  expect_error(time_similarity(quiet_ipp(log, 2, intensity_histogram(1))), "only one time")
})

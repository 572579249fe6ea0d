events <- random_events(window = two_periods)
fit <- quiet_ipp(events, 3, intensity_kernel(0.02))

test_that("results come in the order asked, and nodes are ids", {
  all <- predict(fit, c(0.1, 0.2, 0.9))
  some <- predict(fit, c(0.9, 0.1, 0.9), nodes = c(12, 3))
  expect_equal(c(unclass(some)), c(unclass(all)[c("12", "3"), , c(3, 1, 3)]))
  expect_identical(attr(some, "times"), c(0.9, 0.1, 0.9))
  expect_identical(attr(some, "nodes")$node, c("12", "3"))
  expect_error(predict(fit, nodes = c("3", "{x}")), "no trajectory for node \"{x}\"", fixed = TRUE)
  expect_error(predict(fit, nodes = list()), "`nodes` must be")
  expect_error(predict(fit, numeric()), "empty")
  expect_error(predict(fit, Sys.Date()), "`times` must be numeric")
  expect_error(predict(fit, tmies = 1), "must be empty")
})

test_that("the default times are the grid, thinned to 500", {
  expect_identical(attr(predict(fit), "times"), fit$grid)
  fine <- quiet_ipp(events, 1, intensity_kernel(0.001))
  times <- attr(predict(fine), "times")
  expect_length(times, 500)
  expect_identical(range(times), range(fine$grid))
})

test_that("times outside the window take the edge's value, and then NA", {
  expect_equal(c(predict(fit, c(-0.02, 0.44, 0.49, 1.21))), c(predict(fit, c(0, 0.43, 0.5, 1.2))))
  expect_warning(far <- predict(fit, c(-0.03, 0.2, 0.465)), "near 2 of the times")
  expect_identical(apply(is.na(unclass(far)), 3, mean), c(1, 0, 1))
  expect_warning(expect_true(all(is.na(predict(fit, 9)))), "NA")
})

test_that("times come back in their class and zone", {
  table <- as.data.frame(random_events())
  clock <- transform(table, time = as.POSIXct("2021-01-01", tz = "Asia/Tokyo") + 864000 * time)
  by_second <- predict(quiet_ipp(clock, 2, intensity_kernel("1 day")))
  expect_identical(attr(attr(by_second, "times"), "tzone"), "Asia/Tokyo")
  dated <- transform(table, time = .Date(10 * time))
  by_day <- predict(quiet_ipp(dated, 2, intensity_kernel("24 h")))
  expect_s3_class(attr(by_day, "times"), "Date")
  expect_close(by_second * 86400, by_day)
})

test_that("a result that is too large is refused", {
  expect_error(predict(fit, rep(0.1, 1.3e7)), "would take 4.4 GiB.*fewer `nodes`")
  withr::local_options(ipp.max_bytes = 1000)
  expect_error(predict(fit), "ipp.max_bytes")
  expect_equal(dim(predict(fit, 0.1)), c(15, 3, 1))
})

test_that("intensity_matrix() gives the estimate for every type and role", {
  for (type in c("undirected", "directed", "bipartite")) {
    events <- random_events(type = type, weighted = TRUE)
    expected <- oracle_profiles(oracle_lambda(events, intensity_kernel(0.2), 0.1), events, "out")
    for (role in if (type == "undirected") list(NULL) else list(NULL, "in")) {
      fit <- quiet_ipp(events, 2, intensity_kernel(0.2), role = role, transform = "sqrt")
      expect_s4_class(intensity_matrix(fit, 0.1), "dgCMatrix")
      expect_close(as.matrix(intensity_matrix(fit, 0.1)), expected, 1e-12)
    }
  }
  expect_error(intensity_matrix(fit, 5), "Nothing was observed")
  expect_error(intensity_matrix(fit, 1:2), "one time")
  expect_error(intensity_matrix(events, 1), "a fit from")
})

test_that("a matrix column of the node table stays whole", {
  nodes <- data.frame(id = 1:3)
  nodes$place <- cbind(1:3, 4:6)
  events <- as_events(data.frame(from = 1:3, to = c(2, 3, 1), time = 1:3), nodes = nodes)
  fit <- ipp(events, 3, intensity_kernel(2))
  expect_identical(attr(predict(fit, nodes = 3:2), "nodes")$place, cbind(3:2, 6:5))
  expect_identical(attr(cluster_trajectories(fit, 1), "nodes")$place, nodes$place)
  more <- c(events, data.frame(from = 4, to = 1, time = 4:5))
  expect_identical(more$nodes$place, rbind(nodes$place, NA))
})

test_that("times may be text, in the zone of the events", {
  start <- as.POSIXct("2021-06-01", tz = "Asia/Tokyo")
  table <- data.frame(from = 1:3, to = c(2, 3, 1), time = start + 3600 * 0:2)
  fit <- ipp(table, 3, intensity_kernel("2 hours"))
  expect_identical(predict(fit, "2021-06-01 01:30"), predict(fit, start + 5400))
  expect_identical(predict(fit, "2021-06-01"), predict(fit, start))
  expect_error(predict(fit, "noon"), "`times` must be times, or text such as")
  expect_error(predict(fit, table), "Give events as `newdata`")
})

test_that("a result that is too large names a way to a picture, and that way works", {
  events <- random_events(n = 3000, count = 20000, type = "bipartite")
  fit <- quiet_ipp(events, 2, intensity_histogram(2), hollow = TRUE)
  withr::local_options(ipp.max_bytes = 4e4)
  expect_error(predict(fit), "max_nodes = 1000")
  x <- predict(fit, max_nodes = 1000)
  expect_identical(nrow(x), 1000L)
  expect_identical(x, predict(fit, nodes = rownames(x)))
})

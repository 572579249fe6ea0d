test_that("changes are found where they are, the strongest first", {
  set.seed(1)
  pattern <- function(t) if (t > 0.7) 6 - 5 * diag(3) else mixing(0.3)(t)
  found <- change_points(plain_fit(three_groups(pattern, function(t) 2 + 8 * t)))
  expect_named(found, c("time", "strength", "p_value"))
  expect_lt(max(abs(found$time - c(0.7, 0.3))), 0.02)
  expect_identical(found$p_value, c(0.002, 0.002))
})

test_that("strength is one minus the cosine between the true positions", {
  set.seed(1)
  found <- change_points(plain_fit(three_groups(mixing(0.5), function(t) 10)))
  truth <- lapply(0:1, function(t) (mixing(0.5)(t) %x% matrix(1, 10, 10)) * (1 - diag(30)))
  scale <- laplacian_scale(rowSums(truth[[1]] + truth[[2]]), mean(rowSums(truth[[1]] + truth[[2]])))
  x <- sapply(truth, function(rates) (rates * outer(scale, scale)) %*% (diag(3) %x% rep(1, 10)))
  expect_equal(found$strength[1], 1 - stats::cov2cor(crossprod(x))[1, 2], tolerance = 0.15)
})

test_that("a changing rate, bursts and uneven nodes are no change", {
  set.seed(1)
  rate <- function(t) (1 + 0.9 * sin(30 * t)) * (1 + 2 * (t > 0.4))
  reports <- replicate(12, {
    events <- three_groups(rate = rate, activity = exp(rnorm(30, sd = 0.7)) / 1.5)
    nrow(change_points(plain_fit(in_bursts(events), d = 8))) > 0
  })
  expect_lte(sum(reports), 2)
})

test_that("a change that leaves the totals flat is found", {
  set.seed(1)
  swap <- function(t) if (t < 0.5) 1 + 5 * diag(3) else 6 - 5 * diag(3)
  expect_lt(abs(change_points(plain_fit(three_groups(swap)))$time[1] - 0.5), 0.02)
})

test_that("snapshots, dates, spells and directed events are dated alike", {
  set.seed(1)
  log <- as.data.frame(three_groups(mixing(0.5), function(t) 10))[1:3]
  first <- function(...) change_points(plain_fit(as_events(...)))$time[1]
  expect_identical(first(transform(log, time = ceiling(8 * time))), 4.5)
  expect_identical(first(transform(log, time = .Date(ceiling(8 * time)))), .Date(5))
  expect_lt(abs(first(log, type = "directed") - 0.5), 0.02)
  expect_lt(abs(first(transform(log, end = time + rexp(nrow(log), 50)), end = "end") - 0.5), 0.03)
})

test_that("the gain of a cut is that of its definition", {
  set.seed(1)
  gram <- crossprod(matrix(rnorm(60), 6))
  apart <- replace(gram, diag(10) == 1, NA)
  mean_of <- function(a, b) mean(apart[a, b], na.rm = TRUE)
  distance <- mean_of(1:3, 1:3) + mean_of(4:10, 4:10) - 2 * mean_of(1:3, 4:10)
  expect_equal(cut_gains(gram)[3], distance * 3 * 7 / 10)
})

test_that("the school's lunches are found", {
  events <- suppressMessages(read_events(public_data("primaryschool.csv.gz")))
  found <- change_points(suppressMessages(ipp_auto(events)))
  for (hour in c(12, 14, 36, 38)) expect_lte(min(abs(found$time - 3600 * hour)), 1200)
})

test_that("one pair alone never changes", {
  set.seed(1)
  fit <- plain_fit(data.frame(from = 1, to = 2, time = runif(300)), d = 1)
  expect_identical(nrow(change_points(fit)), 0L)
})

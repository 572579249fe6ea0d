# Counts that are Poisson with these means give a chi-squared statistic in its central range.
expect_poisson <- function(counts, means) {
  p <- pchisq(sum((counts - means)^2 / means), length(means))
  testthat::expect_true(p > 1e-4 && p < 1 - 1e-4)
}

test_that("each pair's count is Poisson with mean a_i a_j times the integrated rate", {
  withr::local_seed(1)
  activity <- runif(12, 0.2, 3)
  base <- rbind(c(90, 20, 40), c(20, 60, 30), c(40, 30, 80))
  x <- sim_blocks(c(5, 1, 6), function(t) base * t, c(0, 2), activity)
  community <- rep(1:3, c(5, 1, 6))
  means <- 2 * base[community, community] * outer(activity, activity)
  counts <- table(factor(x[["from"]], 1:12), factor(x[["to"]], 1:12))
  expect_poisson(counts[upper.tri(counts)], means[upper.tri(means)])
  expect_true(all(x[["from"]] < x[["to"]]))
  expect_identical(x$nodes, data.frame(node = as.character(1:12), community = community))
  expect_gt(ks.test(x$time, function(t) t^2 / 4)$p.value, 1e-3)
  expect_false(is.unsorted(x$time))
  expect_identical(validate_events(x), x)
})

test_that("the two models of the paper have the stated rates", {
  withr::local_seed(2)
  x <- sim_bifurcating(20)
  across <- x$nodes$community[x[["from"]]] != x$nodes$community[x[["to"]]]
  edges <- 0:20 / 20
  rate <- function(t) 100 * exp(-10 * pmax(0.3 - t, t - 0.7, 0))
  mass <- mapply(function(a, b) integrate(rate, a, b)$value, edges[-21], edges[-1])
  expect_poisson(table(cut(x$time[across], edges)), 100 * mass)
  expect_poisson(table(cut(x$time[!across], edges)), rep(90 * 5, 20))

  x <- sim_cosine(30)
  edges <- 4 * pi * edges
  expect_poisson(table(cut(x$time, edges)), 435 * diff(0.7 * (2 * edges + sin(edges))))
  expect_equal(x$window, data.frame(start = 0, end = 4 * pi))
  expect_equal(true_rates(x$truth, c(0, pi)), cbind(2.1, 0.7))
})

test_that("simulators follow the seed", {
  draw <- function(seed) withr::with_seed(seed, sim_bifurcating(6))
  expect_identical(draw(1), draw(1))
  expect_false(identical(draw(1)$time, draw(2)$time))
})

test_that("periods, clock times and named communities are kept", {
  withr::local_seed(3)
  noon <- as.POSIXct("2024-03-01 12:00", tz = "Asia/Tokyo")
  window <- data.frame(start = noon + c(0, 1000), end = noon + c(100, 1300))
  rates <- function(t) diag(2) * if (t > noon + 500) 0.2 else 0.1
  x <- sim_blocks(c(z = 4, a = 4), rates, window, steps = 40)
  expect_equal(x$window, window)
  expect_identical(x$nodes$community, factor(rep(c("z", "a"), each = 4), c("z", "a")))
  counts <- table(cut(x$time - as.double(noon), c(0, 100, 1000, 1300)))
  expect_equal(counts[[2]], 0)
  expect_poisson(counts[-2], 12 * c(10, 60))
  at_edges <- true_rates(x$truth, as.double(noon) + c(100, 1000))
  expect_equal(at_edges, cbind(c(0.1, 0, 0.1), c(0.2, 0, 0.2)))
})

test_that("idle nodes, dominant nodes and empty networks are drawn", {
  withr::local_seed(4)
  x <- sim_blocks(4, 100, activity = c(0, 1e9, 0, 1e-9), steps = 5)
  expect_true(length(x$time) > 50 && all(x[["from"]] == 2 & x[["to"]] == 4))
  expect_length(validate_events(sim_blocks(c(2, 2), matrix(0, 2, 2), steps = 5))$time, 0)
  expect_poisson(length(sim_blocks(2e5, 1e-7, steps = 5)$time), 2000)
})

test_that("the truth is small, plain data", {
  make <- function() {
    ballast <- runif(1e5)
    sim_blocks(3, function(t) 1 + t^2 + 0 * length(ballast))
  }
  x <- withr::with_seed(5, make())
  saved <- serialize(x, NULL)
  expect_lt(length(saved), 1e5)
  expect_identical(unserialize(saved), x)
  expect_equal(true_rates(x$truth, c(0.2, 0.77)), cbind(1.04, 1.5929), tolerance = 1e-6)
})

test_that("requests past the limits are refused", {
  expect_error(sim_blocks(1e6, 2), "about 1e\\+12 events")
  expect_error(sim_bifurcating(2e5), "limit is 200,000,000")
  expect_error(sim_cosine(1e12), "at most 20,000,000")
  expect_error(sim_blocks(3, 1e308, activity = rep(1e200, 3)), "limit")
  expect_error(sim_blocks(rep(2, 1e4), function(t) stop("not reached")), "Lower `steps`")
})

test_that("bad arguments are named", {
  expect_error(sim_blocks("a", 1), "`sizes`")
  expect_error(sim_blocks(c(2, 0), 1), "`sizes[2]`", fixed = TRUE)
  expect_error(sim_blocks(c(a = 2, a = 2), diag(2)), "different name")
  expect_error(sim_blocks(c(2, 2), function(t) diag(3)), "is 3 by 3")
  expect_error(sim_blocks(c(2, 2), rbind(1:2, 3:4)), "not symmetric")
  expect_error(sim_blocks(2, function(t) 0.5 - t), "At time 0.50025")
  expect_error(sim_blocks(2, function(t) "a"), "its value is \"a\"")
  expect_error(sim_blocks(2, 1, activity = 1), "each of the 2 nodes")
  expect_error(sim_blocks(2, 1, activity = c(1, NA)), "`activity[2]`", fixed = TRUE)
  expect_error(sim_bifurcating(5), "even")
  expect_error(sim_bifurcating(s1 = 0.8), "`s2`")
})

test_that("a window of text is refused, since no events give it a class", {
  expect_error(sim_blocks(2, 1, c("2020-01-01", "2020-01-02")), "Convert text")
})

test_that("draws keep to their strata, and reach every arrangement equally", {
  draw <- permutations(5, c(2, 1, 2, 1, 2))
  expect_identical(draw(0), 1:5)
  draws <- vapply(1:2400, draw, integer(5))
  expect_setequal(draws[c(2, 4), ], c(2, 4))
  counts <- table(apply(draws, 2, paste, collapse = ""))
  expect_length(counts, 12)
  expect_gt(stats::chisq.test(counts)$p.value, 0.01)
})

test_that("a search raises a false alarm 5% of the time, under either null", {
  withr::local_seed(1)
  strata <- rep(1:2, 10)
  contrast <- rep(c(-1, 1), each = 10)
  factors <- cbind(1, normal_multipliers(20, 19))
  orders <- lapply(0:19, permutations(20, strata))
  # Five correlated, skewed values on very different scales.
  draw <- function() (matrix(stats::rexp(100), 5) + rep(stats::rexp(20), each = 5)) * 10^(1:5)
  alarms <- replicate(2000, {
    shifted <- draw() + rep(1e5 * strata, each = 5)
    normal <- (matrix(stats::rnorm(100), 5) + rep(stats::rnorm(20), each = 5)) * 10^(1:5)
    tests <- list(
      permutation_test(function(at) drop(shifted[, at] %*% contrast), \(k) orders[[k + 1]], 19),
      max_t_test(normal %*% factors)
    )
    vapply(tests, function(test) min(test$p_value) <= 0.05, NA)
  })
  expect_lt(max(abs(rowMeans(alarms) - 0.05)), 0.015) # three standard errors
})

test_that("a real effect gets the least p-value, and a constant gets 1", {
  x <- rbind(1:30, 1)
  test <- permutation_test(function(at) drop(x[, at] %*% (1:30)), permutations(30))
  expect_identical(test$p_value, c(0.002, 1))
})

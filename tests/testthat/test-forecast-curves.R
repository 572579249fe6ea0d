test_that("the likelihood, its gradient and its curvature match a dense design", {
  withr::local_seed(1)
  measures <- matrix(stats::rnorm(3 * 5000), 3)
  curves <- new_curves(measures, list(curves = c(1L, 3L), surfaces = cbind(2:3)), 0)
  curves$coefficients <- stats::rnorm(length(curves$coefficients))
  hats <- function(m, knots) {
    at <- seq(curves$lower[m], curves$upper[m], length.out = knots)
    apply(diag(knots), 2, function(y) stats::approx(at, y, measures[m, ], rule = 2)$y)
  }
  surface <- hats(2, 4)[, rep(1:4, 4)] * hats(3, 4)[, rep(1:4, each = 4)]
  design <- cbind(1, hats(1, curve_knots), hats(3, curve_knots), surface)
  event <- sample(-1:1, 5000, TRUE)
  sample <- list(measures = measures, offset = stats::rnorm(5000), event = event)
  odds <- drop(design %*% curves$coefficients) - sample$offset
  used <- event >= 0

  found <- cpp_forecast_likelihood(curves, sample, list(threads = 2))
  expect_equal(found$log_odds[used], odds[used])
  expect_equal(found$loss, -sum(stats::dbinom(event[used], 1, stats::plogis(odds[used]), TRUE)))
  expect_equal(found$gradient, drop(crossprod(design, used * (stats::plogis(odds) - event))))
  weight <- stats::dlogis(odds) * used
  expect_equal(
    cpp_forecast_information(curves, measures, weight, list(threads = 1)),
    crossprod(design * sqrt(weight))
  )
})

test_that("a true curve is recovered, and a useless one fades", {
  withr::local_seed(1)
  measures <- matrix(stats::runif(2 * 20000, -1, 1), 2)
  offset <- stats::rnorm(20000)
  truth <- 1 - 2 * abs(measures[1, ])
  event <- stats::rbinom(20000, 1, stats::plogis(truth - offset))
  curves <- new_curves(measures, list(curves = 1:2, surfaces = matrix(0L, 2, 0)), -1)
  sample <- list(measures = measures, offset = offset, event = event)
  curves <- learn_curves(curves, sample, 4, list(threads = 1))
  expect_lt(mean(abs(log_rates(curves, measures) - truth)), 0.05)
  expect_gt(curves$strength[2], 100 * curves$strength[1])
})

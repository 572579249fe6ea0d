window <- data.frame(start = .POSIXct(0, "UTC"), end = .POSIXct(86400, "UTC"))

test_that("lengths of time are read in any unit", {
  week <- as.difftime(1, units = "weeks")
  given <- list("5 min", "5mins", " 2 Hours", "day", "1.5e3 ms", "30 s", week)
  expect_equal(sapply(given, as_duration, window), c(300, 300, 7200, 86400, 1.5, 30, 604800))
  for (bad in list("5", "5 m", "-1 s", "1 month", "", 0, NA, Inf, 1:2, TRUE, NA_character_)) {
    expect_error(intensity_kernel(bad), "`bandwidth` must be a positive length of time")
  }
  expect_error(ipp(random_events(), 2, intensity_kernel("5 min")), "numbers with no unit")
})

test_that("bins are closed on the right, and the first also on the left", {
  table <- data.frame(from = 1, to = 2, time = c(0, 0.1, 0.3, 0.35, 0.5, 0.7), weight = 2^(0:5))
  events <- as_events(table, window = rbind(c(0, 0.35), c(0.5, 0.7)))
  fit <- ipp(events, 2, intensity_histogram(width = 0.1))
  expect_equal(fit$intensity$bins, 6)
  expect_equal(fit$grid, c(0.05, 0.15, 0.25, 0.325, 0.55, 0.65))
  at <- function(times) sapply(times, function(t) intensity_matrix(fit, t)[1, 2])
  expect_equal(at(fit$grid), c(30, 0, 40, 160, 160, 320))
  expect_equal(at(c(0, 0.1, 0.3, 0.1 + 0.2, 0.5)), c(30, 30, 40, 40, 160))
  expect_warning(ipp(events, 2, intensity_histogram(2), grid = 9), "`grid` is not used")
})

test_that("an event where two periods touch counts once", {
  events <- as_events(data.frame(from = 1, to = 2, time = 1), window = rbind(0:1, 1:2))
  fit <- ipp(events, 2, intensity_histogram(width = 1))
  expect_equal(sapply(c(0.5, 1, 1.5), function(t) intensity_matrix(fit, t)[1, 2]), c(1, 1, 0))
  expect_equal(fit$sigma^2, c(0.5, 0.5))
})

test_that("the default grid's step is at most half the bandwidth", {
  events <- random_events()
  expect_equal(quiet_ipp(events, 1, intensity_kernel(0.1))$grid, (1:20 - 0.5) / 20)
  expect_length(quiet_ipp(events, 1, intensity_kernel(0.099))$grid, 21)
  expect_error(ipp(events, 1, intensity_kernel(0.1), grid = c(0.5, 2)), "Element 2")
  expect_error(ipp(events, 1, intensity_kernel(0.1), grid = 0.5), "whole number")
})

test_that("requests past the limits are refused", {
  events <- random_events()
  expect_error(intensity_histogram(1e9), "at most 20,000,000")
  expect_error(intensity_histogram(2, 0.1), "not both")
  expect_error(ipp(events, 1, intensity_histogram(width = 1e-9)), "limit is 20,000,000")
  expect_error(ipp(events, 1, intensity_kernel(1e-9)), "limit is 20,000,000")
  expect_error(ipp(events, 1, intensity_kernel(0.1), grid = 1e12), "limit is 20,000,000")
  expect_error(ipp(events, 1, intensity_kernel(1e-20), grid = 5), "precision")
})

test_that("a function that returns an estimate gives that estimate's fit", {
  for (type in c("undirected", "directed", "bipartite")) {
    events <- random_events(type = type)
    fit <- quiet_ipp(events, 3, intensity_kernel(0.2), grid = 10, transform = "sqrt")
    reverse <- function(m) m[rev(rownames(m)), rev(colnames(m))]
    for (recast in list(identity, function(m) unname(as.matrix(m)), reverse)) {
      supplied <- intensity_function(function(t) recast(intensity_matrix(fit, t)))
      same <- quiet_ipp(events, 3, supplied, grid = 10, transform = "sqrt")
      expect_close(same$basis, fit$basis)
      expect_close(predict(same, c(0.7, 0.2), 3:2), predict(fit, c(0.7, 0.2), 3:2))
    }
  }
})

test_that("a function's matrix is used whole, and checked", {
  events <- random_events(n = 3)
  fit_to <- function(value) ipp(events, 1, intensity_function(function(t) value))
  expect_equal(fit_to(matrix(2, 3, 3))$sigma, 6)
  expect_equal(fit_to(Matrix::Matrix(2, 3, 3))$sigma, 6)
  expect_length(fit_to(diag(3:1))$grid, 100)
  expect_error(intensity_function(1), "`f` must be a function")
  expect_error(fit_to(diag(2)), "3 x 3 matrix, not 2 x 2")
  expect_error(fit_to(matrix(NA_real_, 3, 3)), "finite")
  expect_error(fit_to(matrix(1:9, 3)), "symmetric")
  expect_error(fit_to(matrix(1, 3, 3, dimnames = list(letters[1:3], NULL))), "name its rows")
  expect_error(fit_to(matrix(0, 3, 3)), "zero at every grid time")
})

test_that("estimators print their settings", {
  expect_output(print(intensity_kernel("5 min", side = "past")), "bandwidth 5 min, past only")
  expect_output(print(summary(intensity_histogram(20))), "histogram, 20 bins")
  expect_output(print(intensity_histogram()), "to be chosen")
  expect_output(print(intensity_function(identity)), "function of time")
})

test_that("an event on a grid time or an edge counts alike in any unit and from any origin", {
  sigma_in <- function(unit, origin, estimator) {
    table <- data.frame(from = 1, to = 2, time = origin + 1:59 / unit)
    events <- as_events(table, window = origin + c(0, 60) / unit)
    quiet_ipp(events, 1, estimator(4 / unit))$sigma / unit
  }
  cases <- expand.grid(kernel = names(kernels), side = c("both", "past"), stringsAsFactors = FALSE)
  estimators <- c(
    function(width) intensity_histogram(width = width),
    Map(cases$kernel, cases$side, f = function(kernel, side) {
      function(bandwidth) intensity_kernel(bandwidth, kernel, side = side)
    })
  )
  for (estimator in estimators) {
    whole <- sigma_in(1, 0, estimator)
    expect_equal(sigma_in(24, 0, estimator), whole)
    expect_equal(sigma_in(10, 1000.1, estimator), whole)
  }
})

test_that("an event where two periods touch counts once, in the earlier", {
  table <- data.frame(from = c(1, 1, 2), to = c(2, 3, 3), time = c(0.5, 0.2, 0.7), weight = 3:1)
  events <- as_events(table, window = rbind(c(0, 0.5), c(0.5, 1.2)))
  expect_oracle(events, 1, intensity_histogram(width = 0.3))
})

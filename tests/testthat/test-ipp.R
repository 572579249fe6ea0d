test_that("every kernel agrees with the oracle, on one thread and two", {
  events <- random_events(count = 3000)
  for (kernel in c("epanechnikov", "triangular", "biweight", "uniform")) {
    for (threads in 1:2) expect_oracle(events, 3, intensity_kernel(0.13, kernel), threads = threads)
    expect_oracle(events, 3, intensity_kernel(0.13, kernel, edge_correction = FALSE))
    expect_oracle(events, 3, intensity_kernel(0.13, kernel, side = "past"))
  }
})

test_that("weights, periods, histograms and grids agree with the oracle", {
  events <- random_events(count = 3000, window = two_periods, weighted = TRUE)
  for (threads in 1:2) {
    expect_oracle(events, 4, intensity_kernel(0.1), threads = threads)
    expect_oracle(events, 4, intensity_histogram(bins = 7), threads = threads)
  }
  expect_oracle(events, 2, intensity_histogram(width = 0.3))
  expect_oracle(events, 2, intensity_kernel(5))
  expect_oracle(events, 2, intensity_kernel(0.01), grid = 6)
  expect_oracle(events, 2, intensity_kernel(0.01, "uniform"), grid = 6)
  expect_oracle(events, 2, intensity_kernel(0.3), grid = 90)
  expect_oracle(events, 2, intensity_kernel(0.1), grid = c(0.9, 0.1, 0.1, 0.1001, 0.1002, 0.5))
})

test_that("each option and role agrees with the oracle, alone and combined", {
  events <- random_events(window = two_periods, weighted = TRUE)
  options <- list(transform = "sqrt", hollow = TRUE, robust = TRUE, laplacian = TRUE)
  for (intensity in list(intensity_kernel(0.2), intensity_histogram(width = 0.25))) {
    for (chosen in c(as.list(1:4), list(1:4))) {
      do.call(expect_oracle, c(list(events, 2, intensity), options[chosen]))
    }
    expect_oracle(events, 2, intensity, transform = log1p, laplacian = 3.5, robust = TRUE)
  }
  for (type in c("directed", "bipartite")) {
    events <- random_events(type = type)
    for (role in list(NULL, "out", "in")) {
      expect_oracle(events, 3, intensity_kernel(0.2), role = role, laplacian = TRUE)
    }
  }
})

test_that("no other subspace leaves a smaller residual", {
  withr::local_seed(1)
  events <- random_events()
  fit <- quiet_ipp(events, 3, intensity_kernel(0.2))
  blocks <- do.call(cbind, lapply(fit$grid, function(t) as.matrix(intensity_matrix(fit, t))))
  residual <- function(basis) sum((blocks - basis %*% crossprod(basis, blocks))^2)
  rivals <- vapply(rep(10^(-3:1), 20), function(size) {
    residual(qr.Q(qr(fit$basis + size * rnorm(length(fit$basis)))))
  }, 0)
  expect_lt(residual(fit$basis), min(rivals))
  expect_equal(residual(fit$basis), sum(blocks^2) - length(fit$grid) * sum(fit$sigma^2))
})

test_that("a finer grid approaches the integral", {
  # One pair has one event, so sigma^2 is the integral of K(t / h)^2 / h^2, which is 3 / (5 h).
  events <- events_of_pairs(cbind(1, 2))
  errors <- vapply(c(10, 50, 250, 1250), function(grid) {
    abs(quiet_ipp(events, 2, intensity_kernel(0.2), grid = grid)$sigma[1]^2 - 3)
  }, 0)
  expect_true(all(diff(errors) < 0))
  expect_lt(errors[4], 1e-8)
})

test_that("the unit and origin of time change only the scale", {
  table <- as.data.frame(random_events(n = 60, count = 3000))
  table$time <- ceiling(table$time * 40) # ticks, which fall on the edges of bins and kernels
  estimators <- list(
    function(unit) intensity_kernel(4 * unit), function(unit) intensity_histogram(width = 5 * unit),
    function(unit) intensity_kernel(4 * unit, "uniform")
  )
  for (make in estimators) {
    for_each_solver({
      plain <- quiet_ipp(table, 3, make(1))
      for (unit in c(1e-9, 0.1, 1e10)) {
        moved <- quiet_ipp(transform(table, time = (time + 1234) * unit), 3, make(unit))
        expect_close(moved$sigma * unit, plain$sigma)
        expect_close(moved$basis, plain$basis)
        expect_close(predict(moved, (1244:1246) * unit) * unit, predict(plain, 10:12))
      }
    })
  }
})

test_that("a fit leaves R's random numbers alone, and does not depend on them", {
  events <- random_events(n = 100, count = 5000)
  for_each_solver({
    withr::local_seed(1)
    before <- .Random.seed
    first <- quiet_ipp(events, 3, intensity_kernel(0.1), threads = 2)
    expect_identical(.Random.seed, before)
    set.seed(2)
    expect_identical(quiet_ipp(events, 3, intensity_kernel(0.1), threads = 2), first)
  })
})

test_that("a saved fit predicts the same in a new process", {
  fit <- quiet_ipp(random_events(), 3, intensity_kernel(0.1))
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  run_in_new_process(sprintf("saveRDS(predict(readRDS(%1$s)), %1$s)", deparse(path)))
  expect_identical(readRDS(path), predict(fit))
})

test_that("the school data gives the reference figures", {
  fit <- ipp(lyon_school(public_data()), 30, intensity_kernel("5 min"))
  expect_length(fit$grid, 414)
  expect_close(fit$sigma[c(1:3, 30)], c(0.036810762, 0.032993346, 0.029876916, 0.019875459), 1e-7)
  clock <- paste0("2009-10-0", c("1 09:30", "1 11:00", "2 09:30", "2 11:00"))
  positions <- predict(fit, as.POSIXct(clock, tz = "Europe/Paris"))
  expect_close(positions["1558", 1:3, 1], c(0.00020072, 0.00051511, -0.00206286), 1e-5)
  directions <- unclass(unit_norm(positions))
  cosine <- function(time, classes) {
    means <- sapply(classes, function(class) {
      colMeans(directions[fit$events$nodes$class == class, , time], na.rm = TRUE)
    })
    stats::cov2cor(crossprod(means))[1, 2]
  }
  expect_equal(round(sapply(1:2, cosine, c("5A", "5B")), 2), c(0.71, 0.15))
  expect_equal(round(sapply(3:4, cosine, c("3A", "3B")), 2), c(0.97, 0.13))
  expect_equal(round(summary(fit)$diagonal_share, 2), 0.72)
})

test_that("bad arguments are named", {
  events <- random_events()
  kernel <- intensity_kernel(0.1)
  expect_error(ipp(events, 0, kernel), "`d` must be a whole number")
  expect_error(ipp(events, 1e9, kernel), "only 15 entries")
  expect_error(ipp(events, 2, 0.1), "intensity_kernel")
  expect_error(ipp(events, 2, kernel, tol = 0), "`tol`")
  expect_error(ipp(events, 2, kernel, threads = 0), "`threads`")
  expect_error(ipp(events, 2, kernel, hollow = NA), "`hollow`")
  expect_error(ipp(events, 2, kernel, laplacian = -1), "`laplacian`")
  expect_error(ipp(events, 2, kernel, transform = "log"), "`transform` must be")
  expect_error(ipp(events, 2, kernel, transform = log), "map 0 to 0")
  expect_error(ipp(events, 2, kernel, transform = function(x) min(x, 1)), "one finite number")
  expect_error(ipp(events, 2, kernel, role = "out"), "undirected")
  expect_error(ipp(random_events(type = "bipartite"), 2, kernel, role = "both"), "bipartite")
  expect_error(ipp(events_of_pairs(cbind(1, 2), weight = 0), 1, kernel), "zero at every grid time")
  expect_error(ipp(events_of_pairs(cbind(1, 2)), 1, kernel, grid = 0:1), "zero at every grid time")
  expect_error(ipp(events_of_pairs(cbind(1, 2), weight = 1e200), 1, kernel), "too large")
})

# Between products, the operator keeps its profiles, or makes them anew: in the loose form where
# pairs seldom meet twice within a bandwidth, and otherwise in full.

# The form that a fit's operator takes when it may keep nothing, told by the bytes that it reads.
unkept_form <- function(fit, grid = NULL) {
  withr::local_options(ipp.solver = list(cache_bytes = 0))
  moment <- open_moment(with_intensity(fit, fit$intensity, grid), 1)
  on.exit(moment$close())
  extra <- moment$bytes_read / length(fit$index$time) - if (is.null(fit$index$weight)) 12 else 20
  if (extra == 0) "full" else if (extra == 2) "loose" else "mixed"
}

test_that("loose profiles agree with the oracle for every estimator and instruction set", {
  withr::defer(cpp_use_simd(8))
  withr::local_options(ipp.solver = list(cache_bytes = 0))
  intensities <- list(
    intensity_kernel(0.11), intensity_kernel(0.11, "triangular"),
    intensity_kernel(0.11, "biweight", edge_correction = FALSE), intensity_kernel(0.11, "uniform"),
    intensity_kernel(0.11, side = "past"), intensity_histogram(width = 0.15)
  )
  for (simd in c(2, 4, 8)) {
    cpp_use_simd(simd)
    events <- random_events(n = 40, window = two_periods, weighted = simd != 4, seed = simd)
    for (intensity in intensities) {
      expect_equal(unkept_form(expect_oracle(events, 3, intensity)), "loose")
    }
  }
})

test_that("loose profiles serve every role, and grids finer and coarser than the default", {
  withr::local_options(ipp.solver = list(cache_bytes = 0))
  for_each_reading(n = 40, function(events, role) {
    for (grid in c(7, 53)) {
      fit <- expect_oracle(events, 3, intensity_kernel(0.1), grid, laplacian = TRUE, role = role)
      expect_equal(unkept_form(fit, grid), "loose")
    }
  })
})

test_that("profiles are made in full where a pair's events must be summed first, or are many", {
  withr::local_options(ipp.solver = list(cache_bytes = 0))
  kernel <- intensity_kernel(0.1)
  sparse <- random_events(n = 40)
  expect_equal(unkept_form(expect_oracle(sparse, 3, kernel, transform = "sqrt")), "full")
  expect_equal(unkept_form(expect_oracle(sparse, 3, kernel, robust = TRUE)), "full")
  expect_equal(unkept_form(expect_oracle(random_events(n = 6, count = 900), 3, kernel)), "full")
})

test_that("a network too large for the cache gives the fit of its one heavy part", {
  heavy <- random_events(n = 60, count = 5000, weighted = TRUE)
  kernel <- intensity_kernel(0.1)
  oracle <- oracle_fit(heavy, 9, kernel)
  # The heavy nodes are spread among 140,000 light ones, which meet once each, and 50 idle ones.
  id <- withr::with_seed(1, sample.int(140110))
  light <- matrix(id[60 + 1:140000], ncol = 2)
  events <- as_events(nodes = seq_along(id), window = c(0, 1), rbind(
    transform(as.data.frame(heavy), from = id[heavy[["from"]]], to = id[heavy[["to"]]]),
    data.frame(from = light[, 1], to = light[, 2], time = 0.5, weight = 0.01)
  ))
  for (cache_bytes in c(0, 1e6)) {
    withr::local_options(ipp.solver = list(cache_bytes = cache_bytes))
    fit <- quiet_ipp(events, 9, kernel, tol = 1e-10, threads = 2)
    expect_close(fit$sigma, oracle$sigma)
    expect_close(fit$basis[id[1:60], ], oracle$basis)
  }
  expect_close(predict(fit, c(0.3, 0.4))[id[1:60], , ], oracle$positions(c(0.3, 0.4)))
})

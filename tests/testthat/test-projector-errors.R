se_of <- function(...) attr(predict(..., se = TRUE), "se")

test_that("95% bands cover the truth, with and without bursts", {
  times <- c(0.1, 0.2, 0.4, 0.5, 0.6, 0.8, 0.9)
  for (seed in 1:2) {
    withr::local_seed(seed)
    events <- sim_bifurcating()
    fit <- quiet_ipp(events, 2, intensity_kernel(0.05))
    truth <- as.array(true_trajectories(fit, times))
    table <- list2DF(lapply(as.data.frame(events)[1:3], rep, each = 5))
    table$time <- pmin(table$time + runif(nrow(table), 0, 0.001), 1)
    plain <- predict(fit, times, se = TRUE)
    bursty <- predict(fit, times, newdata = table, se = TRUE)
    coverage <- c(
      mean(abs(as.array(plain) - truth) < 1.96 * attr(plain, "se")),
      mean(abs(as.array(bursty) - 5 * truth) < 1.96 * attr(bursty, "se"))
    )
    expect_true(all(coverage > 0.91 & coverage < 0.98))
  }
})

test_that("a bin's variance is its blocks' squared differences", {
  table <- data.frame(from = 1, to = 2, time = c(0.01, 0.1 + pi / 1000, 0.3, 0.99), weight = 1:4)
  fit <- quiet_ipp(as_events(table, window = c(0, 1), type = "directed"), 1, one_bin, role = "out")
  halves <- diff(c(3, 0, 3, 0, 0, 0, 0, 4))^2 / 2
  expect_equal(c(se_of(fit, 0.5)), c(sqrt(sum(halves) + (halves[1] + halves[7]) / 2), NA))
})

test_that("errors match the scatter of positions, for each estimator and option, at edges too", {
  withr::local_seed(1)
  events <- sim_blocks(80, matrix(60), window = two_periods, steps = 2)
  settings <- list(
    list(intensity_kernel(0.1)), list(intensity_kernel(0.1, "uniform", FALSE)),
    list(intensity_kernel(0.1, "biweight", side = "past")), list(intensity_histogram(width = 0.15)),
    list(intensity_kernel(0.2, "triangular"), transform = "sqrt", laplacian = TRUE)
  )
  for (setting in settings) {
    fit <- do.call(quiet_ipp, c(list(events, 1), setting))
    x <- predict(fit, c(0.05, 0.2, 0.43, 0.53, 0.8, 1, 1.2), se = TRUE)
    ratio <- apply(x[, 1, ], 2, sd) / sqrt(colMeans(attr(x, "se")[, 1, ]^2))
    expect_lt(abs(mean(ratio) - 1), 0.1)
    expect_lt(max(abs(ratio - 1)), 0.3)
  }
})

expect_calibrated <- function(figures, largest = 1.3) {
  testthat::expect_gt(figures[["cover"]], 0.88)
  testthat::expect_gt(figures[["size"]], 0.8)
  testthat::expect_lt(figures[["size"]], largest)
  testthat::expect_identical(figures[["zero"]], 0)
}

test_that("bands cover the mean of the estimate, however few the events", {
  withr::local_seed(1)
  for (per_pair in c(5, 1, 0.1, 0.02)) {
    draw <- function() sim_blocks(c(25, 15), per_pair / 0.05 * (diag(0.9, 2) + 0.1), steps = 1)
    judge <- function(fit) scenarios$judge_errors(fit, draw, 1:9 / 10)
    for (transform in c("none", "sqrt")) {
      expect_calibrated(judge(quiet_ipp(draw(), 2, intensity_kernel(0.05), transform = transform)))
    }
    # A mixture's few partners share out its total, and so cancel some of each other's noise.
    expect_calibrated(judge(directional_fit(draw(), 2, intensity_adaptive(0.02, 16))), 1.5)
  }
})

test_that("bands hold under contacts that outlast a block", {
  withr::local_seed(1)
  draw <- function() {
    starts <- as.data.frame(sim_blocks(c(20, 20), diag(3, 2) + 1, steps = 1))
    ticks <- 1 + rgeom(nrow(starts), 1 / 10)
    table <- starts[rep(seq_along(ticks), ticks), 1:3]
    table$time <- (table$time + sequence(ticks) / 1000) %% 1
    as_events(table, window = c(0, 1))
  }
  for (intensity in list(intensity_kernel(0.02), intensity_histogram(30))) {
    expect_calibrated(scenarios$judge_errors(quiet_ipp(draw(), 2, intensity), draw, 1:9 / 10))
  }
})

test_that("bands hold on the school's contacts, replayed at uniform times", {
  contacts <- scenarios$contacts_of(lyon_school(public_data()))
  withr::local_seed(1)
  draw <- function() scenarios$replay_contacts(contacts)
  fit <- quiet_ipp(draw(), 30, intensity_kernel(300))
  expect_calibrated(scenarios$judge_errors(fit, draw, 1:5 * 1e4, logs = 6))
})

test_that("the measured noise is as defined", {
  fit <- quiet_ipp(random_events(weighted = TRUE), 3, intensity_kernel(0.1))
  times <- 1:9 / 10
  source <- blocked_source(fit, times, NULL, 1, NULL)
  basis <- core_basis(fit$projector)
  noise <- cpp_measure_noise(source, source$blocks, times / 4.5, basis, list(threads = 2))
  y <- vapply(times, function(t) as.matrix(intensity_matrix(fit, t))[4, ], numeric(15))
  y <- y - drop(y %*% times / 4.5)
  leverage <- rowSums(fit$basis^2)
  shared <- (tcrossprod(fit$basis) %*% y - leverage * y) / pmax(1 - leverage, 0.5)
  expect_close(noise$measured[4, ], crossprod(fit$basis^2, (y * (y - shared)) %*% times / 4.5))
})

test_that("errors scale with the weights under every role, and follow the request", {
  for_each_reading(function(events, role) {
    fit <- quiet_ipp(events, 2, intensity_kernel(0.2), role = role, transform = "sqrt")
    all <- se_of(fit, c(0.2, 0.7))
    heavier <- transform(as.data.frame(events), weight = 9 * weight)
    expect_close(se_of(fit, c(0.7, 0.2), c(3, 1), heavier), 3 * all[c(3, 1), , 2:1])
  })
  fit <- quiet_ipp(random_events(), 2, intensity_kernel(0.2))
  expect_warning(expect_true(all(is.na(se_of(fit, 5)))), "Nothing was observed")
})

test_that("times in ticks do not pass for noise between blocks", {
  from_blocks <- function(fit, times) {
    source <- blocked_source(fit, times, NULL, 1, NULL)
    basis <- core_basis(fit$projector)
    sqrt(cpp_project_variances(source, source$blocks, basis, seq_along(times), list(threads = 1)))
  }
  steady <- data.frame(from = 1, to = 2, time = .Date(1:60))
  fit <- quiet_ipp(steady, 2, intensity_kernel(3, "uniform")) |> suppressWarnings()
  expect_lt(max(from_blocks(fit, as.double(fit$grid))), 1e-12)
  fit <- quiet_ipp(steady, 2, intensity_kernel(11)) |> suppressWarnings()
  expect_lt(max(from_blocks(fit, c(1, 20, 30.3))), 0.01)
  # One tick to a bin: a pair with four events has the Poisson error 2.
  daily <- as_events(steady[rep(1:60, 4), ], type = "directed")
  fit <- quiet_ipp(daily, 1, intensity_histogram(width = 1), role = "out")
  expect_equal(c(se_of(fit, .Date(5), 1)), 2)
})

test_that("fits without errors say why", {
  events <- random_events()
  expect_error(se_of(quiet_ipp(events, 1, one_bin, transform = log1p)), "derivative of `transform`")
  supplied <- quiet_ipp(events, 1, intensity_function(function(t) 1 - diag(15)), grid = 2)
  expect_error(se_of(supplied), "no standard errors")
  expect_error(predict(supplied, se = NA), "`se` must be")
})

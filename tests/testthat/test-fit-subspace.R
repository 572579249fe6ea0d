test_that("every path through the core agrees with the oracle", {
  withr::defer(cpp_use_simd(8))
  events <- random_events(n = 101, count = 6000, weighted = TRUE)
  oracles <- list(
    list(d = 3, intensity = intensity_kernel(0.2, "biweight"), hollow = FALSE),
    list(d = 9, intensity = intensity_kernel(0.2, "triangular"), hollow = TRUE),
    list(d = 18, intensity = intensity_histogram(6), hollow = FALSE)
  )
  paths <- merge(
    expand.grid(simd = c(2, 4, 8), cache_bytes = c(0, 2e5, 1e9)),
    data.frame(max_formed = c(0, 0, 1000), min_single = c(0, Inf, Inf))
  )
  for (settings in oracles) {
    oracle <- do.call(oracle_fit, c(list(events), settings))
    positions <- oracle$positions(c(0.3, 0.4))
    for (i in seq_len(nrow(paths))) {
      cpp_use_simd(paths$simd[i])
      withr::local_options(ipp.solver = as.list(paths[i, -1]))
      fit <- do.call(quiet_ipp, c(list(events, threads = 1 + i %% 2, tol = 1e-10), settings))
      expect_close(fit$sigma, oracle$sigma)
      expect_close(fit$basis, oracle$basis)
      expect_close(predict(fit, c(0.3, 0.4)), positions)
    }
  }
})

test_that("no copy of a repeated eigenvalue is missed", {
  for (copies in c(8, 21)) {
    corners <- matrix(seq_len(3 * copies), 3)
    triangles <- cbind(c(corners), c(corners[c(2, 3, 1), ]))
    pairs <- matrix(3 * copies + 1:600, ncol = 2)
    weight <- c(rep(1, 3 * copies), seq(0.1, 1.9, length.out = 300))
    events <- events_of_pairs(rbind(triangles, pairs), weight)
    for_each_solver({
      fit <- quiet_ipp(events, copies + 2, one_bin)
      expect_close(fit$sigma, c(rep(2, copies), 1.9, 1.9))
      expect_close(crossprod(fit$basis), diag(copies + 2), 1e-10)
    })
  }
})

test_that("a spread-out eigenvector is not hidden by heavier diagonal entries", {
  clique <- t(utils::combn(40, 2))
  events <- events_of_pairs(rbind(clique, matrix(41:440, ncol = 2)), c(rep(1, 780), 200:1 / 5.2))
  for_each_solver(expect_close(quiet_ipp(events, 3, one_bin)$sigma, c(39, 200 / 5.2, 200 / 5.2)))
})

test_that("two nodes, and d = n, give what a dense solver gives", {
  pair <- events_of_pairs(cbind(1, 2), 3)
  expect_equal(ipp(pair, 2, one_bin)$sigma, c(3, 3))
  expect_message(fit <- ipp(pair, 1, one_bin), "cuts through a tie")
  expect_equal(fit$sigma, 3)
  expect_oracle(random_events(n = 7), 7, intensity_kernel(0.2))
})

test_that("d above the rank gives zeros, an orthonormal basis and a warning", {
  for (leaves in c(4, 300)) {
    for_each_solver({
      star <- events_of_pairs(cbind(0, seq_len(leaves)))
      expect_warning(fit <- ipp(star, 4, one_bin), "rank 2, so the fit is degenerate")
      expect_equal(fit$sigma, c(sqrt(leaves), sqrt(leaves), 0, 0))
      expect_close(crossprod(fit$basis), diag(4), 1e-10)
    })
  }
})

test_that("idle nodes stay at the origin and out of the solver", {
  table <- as.data.frame(random_events())
  alone <- quiet_ipp(table, 3, intensity_kernel(0.2))
  crowd <- quiet_ipp(as_events(table, nodes = 20000:1), 3, intensity_kernel(0.2))
  expect_close(crowd$basis[rownames(alone$basis), ], alone$basis)
  expect_identical(crowd$solver, alone$solver)
  expect_true(all(predict(crowd, nodes = 16) == 0))

  few <- events_of_pairs(rbind(1:2, 2:3, c(1, 3)), nodes = 1:5)
  expect_warning(fit <- ipp(few, 5, one_bin), "rank 3")
  expect_equal(fit$sigma, c(2, 1, 1, 0, 0))
  expect_close(crossprod(fit$basis), diag(5), 1e-12)
  expect_warning(fit <- ipp(few, 3, one_bin, hollow = TRUE), "1 positive eigenvalue")
  expect_equal(unname(fit$basis[4:5, 2:3]), diag(2))
})

test_that("non-convergence is reported", {
  withr::local_options(ipp.solver = list(max_formed = 0, max_iterations = 2))
  events <- random_events(n = 100, count = 2000)
  expect_warning(quiet_ipp(events, 3, intensity_kernel(0.1)), "Only 0 of 3 dimensions converged")
})

test_that("a grid far longer than the events is summed correctly, with n x B above 2^31", {
  withr::local_seed(1)
  n <- 12000
  table <- data.frame(from = 1:n, to = c(2:n, 1), time = runif(n), weight = 1)
  table <- rbind(table, data.frame(from = 1, to = 2:4, time = 0.5, weight = 10))
  fit <- quiet_ipp(as_events(table, window = 0:1), 1, intensity_histogram(2e5), hollow = TRUE)
  expect_gt(n * length(fit$grid), 2^31)
  # Only the three heavy events share a bin, so the hollow Sigma is 100 B (J - I) on nodes 2 to 4.
  expect_equal(fit$sigma, sqrt(2 * 100 * 2e5))

  events <- random_events(n = 5, count = 3000)
  long <- quiet_ipp(events, 2, intensity_kernel(4e-4), robust = TRUE)
  blocks <- predict(quiet_ipp(events, 5, intensity_kernel(4e-4)), long$grid)
  profiles <- matrix(aperm(unclass(blocks), c(1, 3, 2)), ncol = 5)
  profiles <- profiles / pmax(sqrt(rowSums(profiles^2)), 1e-300)
  expect_close(long$sigma, svd(profiles)$d[1:2] / sqrt(length(long$grid)))
})

test_that("rounding in a hub's long sums neither passes for a dimension nor stalls the solver", {
  star <- events_of_pairs(cbind(1, 2:50000), 0.1)
  withr::defer(cpp_use_simd(8))
  for (simd in c(2, 4, 8)) {
    cpp_use_simd(simd)
    for (d in 2:3) {
      expect_warning(fit <- quiet_ipp(star, d, one_bin, hollow = TRUE), "1 positive eigenvalue")
      expect_equal(fit$sigma[1], 0.1 * sqrt(49998))
      expect_identical(fit$sigma[-1], numeric(d - 1))
      expect_true(fit$solver$converged)
      expect_lt(fit$solver$products, 10)
    }
  }
})

test_that("the solver needs few products whether or not hubs share their partners", {
  withr::local_seed(1)
  ends <- matrix(sample.int(800, 60000, TRUE, prob = (1:800)^-0.6), ncol = 2)
  table <- data.frame(from = ends[, 1], to = ends[, 2], time = runif(30000))
  products <- function(bandwidth) {
    quiet_ipp(table, 7, intensity_kernel(bandwidth), transform = "sqrt")$solver$products
  }
  expect_lte(products(0.002), 10)
  expect_lte(products(0.3), 19)
})

test_that("a tolerance near the rounding of a double is met", {
  withr::local_options(ipp.solver = list(max_formed = 0, max_iterations = 100))
  for (seed in 1:3) {
    events <- random_events(n = 200, count = 3000, weighted = TRUE, seed = seed)
    fit <- quiet_ipp(events, 20, intensity_kernel(0.01), tol = 1e-14)
    expect_true(fit$solver$converged)
    expect_close(crossprod(fit$basis), diag(20), 5e-14)
  }
})

test_that("the basis stays orthonormal through hundreds of nearly dependent steps", {
  withr::local_options(ipp.solver = list(max_formed = 0))
  withr::local_seed(1)
  for (trial in 1:30) {
    star <- events_of_pairs(cbind(1, 2:70), rexp(69)^8)
    fit <- suppressWarnings(quiet_ipp(star, 4, one_bin, hollow = TRUE))
    expect_close(crossprod(fit$basis), diag(4), 1e-11)
  }
})

test_that("a formed matrix gives every eigenpair, however the values crowd or fall", {
  weights <- list(rep(1, 139), 2^-(1:139), 2^-(139:1), 1 + abs(-69:69), rep_len(c(1, 1e-9), 139))
  for (weight in weights) {
    path <- events_of_pairs(cbind(1:139, 2:140), weight)
    fit <- suppressWarnings(quiet_ipp(path, 140, one_bin, threads = 2))
    moment <- oracle_fit(path, 1, one_bin)$moment
    expect_close(crossprod(fit$basis), diag(140), 1e-13)
    expect_close(fit$basis %*% (fit$sigma^2 * t(fit$basis)), moment, 1e-13)
  }
})

test_that("a faint hollow dimension away from a hub is kept", {
  weight <- rep(c(1, 1e-4), c(100, 3))
  stars <- events_of_pairs(rbind(cbind(1, 2:101), cbind(102, 103:105)), weight)
  for_each_solver({
    fit <- quiet_ipp(stars, 2, one_bin, hollow = TRUE)
    expect_equal(fit$sigma[2] / 1e-4, sqrt(2), tolerance = 1e-4)
  })
})

test_that("weights whose squares leave the range of a double are named as the cause", {
  pairs <- rbind(1:2, 3:4, 4:5)
  for (robust in c(FALSE, TRUE)) {
    expect_error(ipp(events_of_pairs(pairs, c(1e200, 1, 1)), 1, one_bin, robust = robust), "down")
    expect_error(ipp(events_of_pairs(pairs, 1e-170), 1, one_bin, robust = robust), "weights up")
  }
})

adaptive <- intensity_adaptive(0.01, partners = 2, basis_bandwidth = 0.1)

test_that("positions and the basis agree with the dense definition", {
  times <- c(0, 0.123, 0.124, 0.43, 0.77, 1.2)
  check <- function(events, role, transform, laplacian) {
    fit <- quiet_ipp(events, 3, adaptive,
      transform = transform, laplacian = laplacian, role = role, tol = 1e-10, threads = 2
    )
    f <- if (identical(transform, "none")) identity else match.fun(transform)
    oracle <- oracle_fit(events, 3, intensity_kernel(0.1), NULL, f, FALSE, FALSE, laplacian, role)
    totals <- oracle_pair_sums(events, rep(1, length(events$time)))
    degree <- colSums(oracle_profiles(totals, events, role)) / oracle_length(events)
    scale <- if (laplacian) 1 / sqrt(degree + mean(degree)) else 1 + 0 * degree
    profiles <- lapply(times, oracle_adaptive,
      events = events, intensity = adaptive, role = role,
      reweigh = function(p) sweep(f(p), 2, scale, "*")
    )
    positions <- lapply(profiles, `%*%`, oracle$basis)
    expect_close(fit$basis, oracle$basis)
    expect_close(predict(fit, times, threads = 2), simplify2array(positions))
    expect_close(predict(fit, times[2]), positions[[2]])
    missed <- sqrt(rowSums(profiles[[5]]^2) - rowSums(positions[[5]]^2))
    expect_close(residuals(fit, times[5]), missed)
  }
  for_each_reading(window = two_periods, function(events, role) {
    check(events, role, "none", FALSE)
    check(events, role, "sqrt", TRUE)
  })
  check(random_events(window = two_periods), NULL, log1p, TRUE)
})

test_that("a position is the basis times the estimated profile", {
  events <- random_events(weighted = TRUE)
  fit <- quiet_ipp(events, 3, adaptive)
  expect_close(predict(fit, 0.4), oracle_adaptive(events, adaptive, 0.4) %*% fit$basis)
})

test_that("it is the kernel where partners are many, and the average where there are none", {
  events <- two_groups(function(t) t)
  fit <- quiet_ipp(events, 2, intensity_adaptive(0.05, 1e-9, 0.05))
  kernel <- quiet_ipp(events, 2, intensity_kernel(0.05))
  expect_close(predict(fit, 0.3), predict(kernel, 0.3))
  expect_close(velocity(fit, c(0.02, 0.3)), velocity(kernel, c(0.02, 0.3)), 1e-3)
  errors <- function(fit) attr(predict(fit, 0.3, se = TRUE), "se")
  expect_close(errors(fit), errors(kernel))

  early <- data.frame(from = 1, to = c(2, 2, 3), time = c(1, 2, 3))
  fit <- quiet_ipp(as_events(early, window = c(0, 100)), 1, intensity_adaptive(1, 1))
  expect_equal(c(predict(fit, 90, "1")), sum(c(0, 0.02, 0.01) * fit$basis))
})

test_that("trajectories are continuous, and free of the units of time and weight", {
  for (seed in 1:3) {
    events <- random_events(count = 100, weighted = TRUE, seed = seed)
    fit <- quiet_ipp(events, 3, adaptive)
    x <- predict(fit, events$time[1] + 0.01 + c(-1e-9, 1e-9))
    expect_close(x[, , 1], x[, , 2], 1e-5)

    table <- transform(as.data.frame(events), time = 5 + 60 * time, weight = 7 * weight)
    other <- as_events(table, nodes = events$nodes, window = c(5, 65))
    other <- quiet_ipp(other, 3, intensity_adaptive(0.6, 2, 6))
    expect_close(predict(other, 5 + 60 * c(0.2, 0.9)) * 60 / 7, predict(fit, c(0.2, 0.9)))
  }
})

test_that("ipp() chooses what is left open, and checks the rest", {
  fit <- quiet_ipp(two_groups(function(t) t), 2, intensity_adaptive(partners = 3))
  expect_s3_class(fit$selection$smoothing, "ipp_held_out")
  expect_identical(fit$intensity$partners, 3)
  expect_false(fit$hollow)
  expect_length(fit$grid, ceiling(2 / fit$intensity$bandwidth))
  expect_error(intensity_adaptive(partners = 0), "`partners` must be a positive number")
  expect_error(intensity_adaptive(basis_bandwidth = "soon"), "`basis_bandwidth` must be")
  expect_output(print(intensity_adaptive("5 min")), "bandwidth 5 min, partners to be chosen")
})

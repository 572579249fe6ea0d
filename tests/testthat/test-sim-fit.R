test_that("partners are drawn in proportion to the fitted profiles, for every type and role", {
  for_each_reading(function(events, role) {
    for (power in 1:2) {
      fit <- quiet_ipp(events, 2, one_bin,
        role = role, transform = c("none", "sqrt")[power], laplacian = power == 2
      )
      owners <- ego_rows(events, fit$role)
      partners <- partner_rows(events, fit$role)
      scale <- fit$projector$weights[partner_columns(partners, fit$projector$blocks)] %||% 1
      share <- t(pmax(fit$basis %*% t(predict(fit)[, , 1]) / scale, 0)^power)[, seq_along(partners)]
      share[outer(owners, partners, "==")] <- 0
      ends <- if (identical(role, "in")) c("to", "from") else c("from", "to")
      pairs <- function(x) table(factor(x[[ends[1]]], owners), factor(x[[ends[2]]], partners))
      fold <- function(counts) if (is.null(role)) counts + t(counts) else counts
      stays <- rowSums(fold(pairs(events))) / if (is.null(role)) 2 else 1
      expected <- fold(20 * stays * share / rowSums(share))
      drawn <- fold(Reduce(`+`, lapply(simulate(fit, 20, seed = 1), pairs)))
      expect_true(all(drawn[expected == 0] == 0))
      expect_lt(mean(((drawn - expected)^2 / expected)[expected > 1]), 1.35)
    }
  }, n = 12)
})

test_that("simulated events follow the fit through time", {
  events <- two_groups(function(t) if (t < 0.5) 0.05 else 1)
  copy <- simulate(ipp(events, 2, intensity_histogram(4)), seed = 1)$sim_1
  across <- function(x) tapply((x[["from"]] > 20) != (x[["to"]] > 20), x$time > 0.5, mean)
  expect_lt(max(abs(across(copy) - across(events))), 0.015)
  expect_identical(copy$time, events$time)
  expect_null(copy[["truth"]])
  expect_lt(mean(copy[["from"]] == events[["from"]] & copy[["to"]] == events[["to"]]), 0.1)
})

test_that("a seed repeats the draw and leaves R's random numbers alone", {
  fit <- quiet_ipp(random_events(), 2, intensity_kernel(0.2))
  withr::local_seed(3)
  before <- .Random.seed
  expect_identical(simulate(fit, seed = 5), simulate(fit, seed = 5))
  expect_identical(.Random.seed, before)
  expect_false(identical(simulate(fit)[[1]], simulate(fit)[[1]]))
})

test_that("it says what it cannot draw", {
  coarse <- quiet_ipp(random_events(), 2, intensity_kernel(0.01), grid = 2)
  expect_message(simulate(coarse, seed = 1), "kept their partners")
  expect_error(simulate(quiet_ipp(random_events(), 2, one_bin, transform = log1p)), "undone")
  expect_error(simulate(coarse, 0), "`nsim`")
})

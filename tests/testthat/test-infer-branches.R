expect_points <- function(fit, truth, ..., within = 0.02) {
  points <- branch_points(fit, "community", ...)
  testthat::expect_identical(points$event, c("merge", "split"))
  testthat::expect_lte(max(abs(points$time - truth)), within)
  testthat::expect_true(all(points$lower <= truth & truth <= points$upper))
  invisible(points)
}

abrupt <- function(t) if (abs(t - 0.5) < 0.2) 1 else 0.2

test_that("the merge and the split are found", {
  points <- expect_points(bifurcating_fit(1), c(0.3, 0.7))
  expect_named(points, c("time", "event", "group1", "group2", "lower", "upper", "period", "kind"))
  expect_lt(max(points$upper - points$lower), 0.08) # it allows for a gentle start
  expect_points(bifurcating_fit(2, s1 = 0.15, s2 = 0.85), c(0.15, 0.85))
  expect_points(bifurcating_fit(3, s1 = 0.55, s2 = 0.8), c(0.55, 0.8), normalise = FALSE)
  # Here the lack of self-loops alone sets the groups several spreads apart.
  expect_points(bifurcating_fit(4, n = 20, eta0 = 2000), c(0.3, 0.7))
})

test_that("each estimator's own smoothing is allowed for", {
  events <- two_groups(abrupt)
  within <- diag(2) %x% matrix(1, 20, 20)
  truth <- function(t) (1 - diag(40)) * pmax(within, abrupt(t))
  estimators <- list(
    intensity_kernel(0.1), intensity_kernel(0.1, side = "past"), intensity_function(truth)
  )
  for (intensity in estimators) expect_points(quiet_ipp(events, 2, intensity), c(0.3, 0.7))
  # Both changes fall in the middle of a bin, and are placed within it.
  expect_points(quiet_ipp(events, 2, intensity_histogram(bins = 25)), c(0.3, 0.7))
  directed <- as_events(as.data.frame(events), nodes = events$nodes, type = "directed")
  turned <- withr::with_seed(1, runif(length(directed$time)) < 0.5)
  directed$from[turned] <- events$to[turned]
  directed$to[turned] <- events$from[turned]
  expect_points(quiet_ipp(directed, 2, intensity_kernel(0.1)), c(0.3, 0.7))
})

test_that("groups that never differ, or never merge, have no points", {
  shares <- list(function(t) 1, function(t) 0.2, function(t) 0.8 * abrupt(t))
  for (seed in 1:2) {
    for (share in shares) {
      fit <- quiet_ipp(two_groups(share, seed), 2, intensity_kernel(0.05))
      expect_identical(dim(branch_points(fit, "community")), c(0L, 8L))
    }
  }
})

test_that("a quiet night is not a merge", {
  withr::local_seed(1)
  for (sizes in list(c(40, 40), c(50, 25, 15, 10))) {
    events <- scenarios$sim_rhythm(sizes, between = 3)
    fits <- list(
      quiet_ipp(events, 10, intensity_kernel(0.05)),
      directional_fit(events, length(sizes), intensity_adaptive(0.01, 4))
    )
    for (fit in fits) expect_identical(nrow(branch_points(fit, "community")), 0L)
  }
  sparse <- quiet_ipp(random_events(), 2, intensity_kernel(0.01))
  expect_warning(branch_points(sparse, rep(1:2, c(7, 8))), class = "ipp_few_events")
})

test_that("a merge is found under wide smoothing, and its interval allows for a gentle change", {
  withr::local_seed(1)
  for (ramp in c(0, 0.2)) {
    events <- scenarios$sim_merge(ramp = ramp)
    expect_points(quiet_ipp(events), c(0.35, 0.65), within = 0.05 + ramp / 4)
    adaptive <- directional_fit(events, 3, intensity_adaptive(0.1, 4, 0.1))
    expect_points(adaptive, c(0.35, 0.65), within = 0.05 + ramp / 4)
  }
})

test_that("the school has no points once the times of its contacts are permuted", {
  school <- lyon_school(public_data())
  events <- withr::with_seed(1, scenarios$permute_contacts(scenarios$contacts_of(school), school))
  points <- branch_points(quiet_ipp(events, 30, intensity_kernel("5 min")), "class")
  expect_identical(nrow(points), 0L)
})

test_that("a change while nothing was observed is not reported", {
  events <- two_groups(abrupt, window = rbind(c(0, 0.25), c(0.35, 1)))
  fit <- quiet_ipp(events, 2, intensity_kernel(0.05))
  expect_identical(branch_points(fit, "community")$event, "split")
})

test_that("a merge and a split that cross meet halfway", {
  expect_equal(keep_in_turn(cbind(c(3, 2.5, 4), c(1, 0, 1.5))), cbind(c(2, 2, 4), c(2, 0, 2)))
})

test_that("the school's classes part after break and meet for lunch", {
  points <- branch_points(ipp(lyon_school(public_data()), 30, intensity_kernel("5 min")), "class")
  minutes_from <- function(year, event, time) {
    own <- points$group1 == paste0(year, "A") & points$group2 == paste0(year, "B")
    time <- as.POSIXct(paste0("2009-10-0", time), tz = "Europe/Paris")
    min(abs(difftime(points$time[own & points$event == event], time, units = "mins")))
  }
  expect_lt(minutes_from(5, "split", "1 10:05"), 5)
  expect_lt(minutes_from(3, "split", "2 10:05"), 5)
  for (year in 1:5) {
    for (day in 1:2) expect_lt(minutes_from(year, "merge", paste(day, "12:00")), 20)
  }
})

test_that("points draw over trajectories, and small groups are named", {
  fit <- bifurcating_fit(1, n = 40)
  points <- branch_points(fit, "community")
  plot <- autoplot(predict(fit), group = "community")
  lines <- ggplot2::layer_data(plot + autolayer(points), 3)
  expect_equal(lines$xintercept, rep(points$time, 2))
  expect_length(autolayer(points[0, ]), 0)
  expect_error(autolayer(points["time"]), "needs the columns")
  line <- quiet_ipp(fit$events, 1, one_bin)
  expect_error(branch_points(line, "community", normalise = TRUE), "only its sign")
  expect_error(branch_points(fit, 1:40), "two groups of at least two")
  expect_message(branch_points(fit, c(3, rep(1:2, c(19, 20)))), "one node.*\"3\"")
})

test_that("one dimension needs no further argument", {
  alike <- ipp(two_groups(function(t) 1), 1, intensity_kernel(0.05))
  expect_identical(nrow(branch_points(alike, "community")), 0L)
})

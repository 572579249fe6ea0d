quiet_update <- function(...) suppressMessages(update(...))

test_that("an update changes what is named and keeps the rest, for every type and role", {
  for_each_reading(function(events, role) {
    make <- function(d) {
      quiet_ipp(events, d, intensity_kernel(0.2), 7, "sqrt", TRUE, TRUE, TRUE, role, 1e-9)
    }
    expect_equal(quiet_update(make(2), d = 3), make(3))
  })
})

test_that("chosen settings and the reading by direction are kept", {
  fit <- quiet_ipp(two_groups(function(t) t))
  fit$projector$directions <- TRUE
  again <- expect_silent(update(fit))
  expect_equal(again[c("basis", "intensity")], fit[c("basis", "intensity")])
  expect_true(uses_directions(again))
  expect_s3_class(quiet_update(fit, d = NULL)$selection$dimension, "ipp_dimension")
})

test_that("other events can be fitted, and a wrong name is refused", {
  fit <- quiet_ipp(random_events(type = "directed"), 2, intensity_histogram(4), role = "in")
  longer <- random_events(window = cbind(0, 2))
  expect_equal(quiet_update(fit, x = longer), quiet_ipp(longer, 2, intensity_histogram(4)))
  expect_identical(quiet_update(fit, x = as.data.frame(longer))$role, "in")
  expect_error(update(fit, bandwidth = 1), "`bandwidth` is not one")
  expect_error(update(fit, 3), "no name")
  expect_error(update(fit, d = -1), "`d` must be")
})

test_that("the measures' effects add up to the log rate", {
  curves <- forecast_case()$model$curves$met
  expect_equal(
    rowSums(measure_effects(curves)) + curves$coefficients[1], log_rates(curves, curves$typical)
  )
})

test_that("the summary names what drives the events", {
  strongest <- function(model) {
    drivers <- summary(model)$drivers
    drivers <- drivers[drivers$pairs == forecast_kinds[["met"]], ]
    names(forecast_drivers)[drivers$driver[which.max(drivers$factor)]]
  }
  expect_true(strongest(forecast_case("undirected")$model) %in% c("pair", "activity"))
  expect_identical(strongest(forecast_blocks()$model), "trajectories")
  expect_output(print(summary(forecast_case()$model)), "Events the other way")
  expect_output(print(forecast_case()$model), "directed events among 14 nodes")
})

test_that("calibration finds a forecast that is too low, and passes one that is right", {
  withr::local_seed(1)
  log_odds <- stats::rnorm(1e5, -2)
  event <- stats::runif(1e5) < stats::plogis(log_odds + log(2))
  table <- forecast_calibration(list(data.frame(log_odds, log_rate = log_odds, event)), 1)
  expect_equal(table$observed / table$forecast, rep(2, 10), tolerance = 0.05)
  expect_gte(sum(table$lower < 2 * table$forecast & 2 * table$forecast < table$upper), 8)

  table <- summary(forecast_blocks()$model)$calibration
  expect_equal(table$observed, table$forecast, tolerance = 0.2)
})

test_that("each plot draws the model's numbers", {
  model <- forecast_blocks()$model
  expect_equal(autoplot(model)$data, summary(model)$drivers)
  expect_equal(autoplot(model, "calibration")$data, summary(model)$calibration)
  withr::local_pdf(NULL)
  for (type in c("drivers", "calibration", "curves")) expect_silent(plot(model, type))
  expect_error(autoplot(model, "other"), "must be one of")
})

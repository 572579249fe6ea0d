test_that("the tick is found in dense and sparse logs, in any unit, and despite strays", {
  withr::local_seed(1)
  for (count in c(30, 300, 30000)) {
    ticks <- sample(2000, count, TRUE)
    for (unit in c(1, 20, 1 / 3600)) {
      times <- unit * (1e5 + ticks)
      expect_equal(measure_ticks(times), list(tick = unit, origin = min(times)))
      times[which.max(times)] <- max(times) + 0.01 * unit
      expect_equal(measure_ticks(times), list(tick = unit, origin = min(times)))
    }
    expect_identical(measure_ticks(stats::runif(count))$tick, 0)
  }
  months <- measure_ticks(as.double(seq(as.Date("2020-01-01"), by = "month", length.out = 30)))
  expect_equal(months$tick, 30.4, tolerance = 0.01)
  expect_null(months$origin)
})

test_that("one stray time does not change a forecast's rates", {
  withr::local_seed(1)
  log <- expand.grid(from = 1:10, to = 1:10, time = 1:100)
  log <- log[log$from < log$to, ]
  log <- log[rep(seq_len(nrow(log)), stats::rpois(nrow(log), 0.5)), ]
  log$time[1000] <- log$time[1000] + 0.01
  rates <- predict(ipp_forecast(log), data.frame(from = 1:9, to = 2:10, time = 101))
  expect_close(rates, rep(0.5, 9), 0.2)
})

test_that("events remember whether their window was given", {
  log <- data.frame(from = 1:4, to = c(2:4, 1), time = c(1:100, 501:600))
  given <- as_events(log, window = c(0, 600))
  default <- as_events(log)
  expect_identical(given$window, default$window)
  periods <- function(x) nrow(suppressMessages(ipp_auto(x))$events$window)
  expect_identical(periods(given), 1L)
  expect_identical(periods(default), 2L)
  for (events in list(given, default)) {
    kept <- list(
      head(events, 150), subset(events, nodes = 1:3), as_events(events, type = "directed")
    )
    for (x in kept) expect_identical(window_source(x), window_source(events))
  }
  expect_identical(window_source(subset(default, window = c(0, 600))), "given")
  expect_identical(window_source(as_events(log, window = find_periods(log))), "found")
  default$window$end <- 700
  expect_identical(window_source(default), "given")
})

test_that("wall time follows the zone's changes to the second", {
  change <- as.double(as.POSIXct("2021-03-28 01:00", tz = "UTC"))
  times <- change + c(-1e7, -1, 0, 1e6)
  expect_identical(wall_time(times, .POSIXct(0, "Europe/London")) - times, c(0, 0, 3600, 3600))
  expect_identical(wall_time(times, 0), times)
})

test_that("a regular log has its own tick, and its sample is of order statistics", {
  withr::local_seed(1)
  for (times in list(1:40000, rep(1:8000, 5), 1:4400)) {
    expect_identical(measure_ticks(times), list(tick = 1, origin = 1))
  }
  skewed <- c(stats::rlnorm(3e4, 0, 5), rep(1, 2e4), -1e15)
  for (times in list(skewed, stats::runif(50), sample(9, 1e4, TRUE))) {
    expect_equal(sample_times(sample(times)), sort(times)[sample_ranks(length(times))])
  }
})

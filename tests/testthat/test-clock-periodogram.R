# Events at `rate` an hour from `open` to `close` o'clock in London, on days from 14 March 2021.
office_hours <- function(days, open, close, rate) {
  starts <- as.POSIXct(paste0(as.Date("2021-03-13") + seq_len(days), " ", open, ":00"),
    tz = "Europe/London"
  )
  count <- days * (close - open) * rate
  from <- sample(6, count, TRUE)
  log <- data.frame(
    from, to = (from + sample(5, count, TRUE) - 1) %% 6 + 1,
    time = sample(starts, count, TRUE) + stats::runif(count, 0, 3600 * (close - open))
  )
  list(log = log, window = data.frame(start = starts, end = starts + 3600 * (close - open)))
}

rhythms_of <- function(events) rhythms(quiet_ipp(events, 2, intensity_kernel("2 hours")))

test_that("a rhythm is found where there is one, and not in noise or in ticks", {
  withr::local_seed(1)
  period_in <- function(time) {
    window <- own_window(list(time = time), double())
    strongest_period(time, new_clock(time, window), window, "default", rhythm_level)
  }
  time <- sort(stats::runif(6000, 0, 30.4))
  daily <- time[stats::runif(6000) < 0.5 + 0.4 * sin(2 * pi * time)]
  expect_equal(period_in(daily), 1, tolerance = 0.003)
  expect_equal(period_in(5e8 + 86400 * daily), 86400 * period_in(daily), tolerance = 1e-5)
  expect_identical(period_in(time), Inf)
  expect_identical(period_in(round(time)), Inf)
  expect_identical(period_in(sort(rep(time[1:600 * 10], 10) + stats::rexp(6000, 50))), Inf)
})

test_that("a day stays a day when the clocks change", {
  withr::local_seed(1)
  events <- as_events(office_hours(15, 8, 16, 60)$log)
  expect_identical(rhythms_of(events)$period[1], 86400)
  # Were the clocks ignored, the last hour before the office opens would seem to be its first.
  model <- ipp_forecast(events)
  expect_identical(model$clock$period, 86400)
  phase <- function(time) {
    at <- as.double(as.POSIXct(time, tz = "Europe/London"))
    rows <- list(from = 1L, to = 2L, time = at)
    measures <- cpp_forecast_measures(with_zone_shifts(model, at), rows, list(threads = 1))$measures
    unlist(measures)[forecast_measures()$name == "all_rhythm"]
  }
  expect_equal(phase("2021-03-29 08:30"), phase("2021-03-26 08:30"), tolerance = 0.05)
})

test_that("given periods alone are no rhythm, whatever lies on their edges", {
  withr::local_seed(1)
  office <- office_hours(20, 9, 17, 40)
  for (place in c(ceiling, floor, round)) {
    log <- transform(
      office$log, time = .POSIXct(1800 * place(as.double(time) / 1800), "Europe/London")
    )
    expect_identical(nrow(rhythms_of(as_events(log, window = office$window))), 0L)
  }
  log <- rbind(office$log, data.frame(from = 1, to = 2, time = office$window$end))
  expect_identical(nrow(rhythms_of(as_events(log, window = office$window))), 0L)
  expect_identical(rhythms_of(as_events(log, window = find_periods(log)))$period[1], 86400)
})

test_that("noise shows a peak at most 5% of the time", {
  withr::local_seed(1)
  bins <- list(exposure = rep(1, 128), finest = 2)
  alarms <- replicate(1000, nrow(spectral_peaks(spectrum_of(stats::rpois(128, 5), bins), 1)) > 0)
  expect_lt(mean(alarms), 0.07) # three standard errors above
  expect_gt(mean(alarms), 0.01)
})

events_at <- function(time, ...) as_events(data.frame(from = 1, to = 2, time = time), ...)

test_that("nights are cut, however many, and a steady flow is left whole", {
  withr::local_seed(1)
  for (days in c(2, 60)) {
    events <- events_at(rep(seq_len(days), each = 500) + stats::runif(500 * days, 0.3, 0.7))
    periods <- find_periods(events)
    expect_equal(periods$start, seq_len(days) + 0.3, tolerance = 0.005)
    expect_equal(periods$end, seq_len(days) + 0.7, tolerance = 0.005)
  }
  for (time in list(stats::runif(20), stats::runif(2e5), 1990:2020)) {
    expect_identical(find_periods(events_at(time)), events_at(time)$window)
  }
})

test_that("a stray date gets a period of its own, and hides no night", {
  time <- .POSIXct(c(0, 1.6e9 + 20 * c(1:1000, 4001:5000)), "UTC")
  periods <- find_periods(events_at(time))
  expect_equal(periods$start, time[c(1, 2, 1002)] - 20)
  expect_equal(periods$end, time[c(1, 1001, 2001)])
  expect_identical(nrow(find_periods(events_at(time), gap = "1 day")), 2L)
  expect_error(find_periods(events_at(time), gap = -1), "`gap` must be a positive length")
})

test_that("every event stays, in a window that was observed", {
  events <- events_at(c(0, 101:200, 300, 501:600), window = rbind(c(0, 250), c(300, 900)))
  periods <- find_periods(events)
  expect_equal(periods, data.frame(start = c(0, 100, 300, 500), end = c(1, 200, 301, 600)))
  expect_length(as_events(events, window = periods)$time, 202)
})

test_that("ipp() says when its default window is mostly silent", {
  table <- transform(as.data.frame(random_events()), time = replace(time, 7, -1000))
  expect_message(ipp(table, 2, intensity_kernel(1)), "99% of the window") |> suppressMessages()
  given <- as_events(table, window = c(-1001, 1))
  expect_no_message(ipp(given, 2, intensity_kernel(1)), class = "ipp_silent_window")
})

test_that("controls are drawn with the chances that are reported", {
  for (type in event_types) {
    log <- forecast_case(type)$model$log
    blank <- integer(1e5)
    rows <- list(from = blank, to = blank, time = rep(log$time[90], 1e5))
    drawn <- as.data.frame(cpp_forecast_controls(log, rows, list(threads = 1)))
    drawn <- drawn[drawn$chance > 0, ]
    if (type == "undirected") drawn[1:2] <- with(drawn, list(pmin(from, to), pmax(from, to)))
    pair <- paste(drawn$from, drawn$to)
    expected <- 1e5 * tapply(drawn$chance, pair, mean)
    expect_lt(max(abs(table(pair) - expected) / sqrt(expected)), 4.5)
  }
})

test_that("controls fall on observed ticks, at the rate that the offset says", {
  rows <- bursty_log(4)
  rows$time <- 20 * rows$time + 1e5 * (rows$time > 900)
  window <- rbind(c(-20, 18000), c(118000, max(rows$time) + 2000))
  events <- as_events(rows, window = window)
  log <- forecast_log(events)
  sample <- forecast_sample(log, events, 1, list(threads = 1))
  expect_true(all(sample$time %% 20 == 0 & inside_window(sample$time, events$window)))
  expect_equal(sum(sample$event), sum(rows$time > rows$time[1]))

  # The reciprocal rates of one pair's controls add up to the time that it was at risk.
  pair <- sample$event == 0 & sample$from + sample$to == 3 & sample$from * sample$to == 2
  at_risk <- observed_time(events$window) - (rows$time[1] + 20)
  expect_equal(sum(exp(-sample$offset[pair])), at_risk, tolerance = 0.15)
})

test_that("a long log is thinned, sparing its later events, and its offsets allow for that", {
  withr::local_seed(1)
  rows <- data.frame(from = 1, to = sample(2:3, 2e5, TRUE), time = stats::runif(2e5))
  events <- as_events(rows)
  sample <- forecast_sample(forecast_log(events), events, 1, list(threads = 1))
  kept <- sample$time[sample$event == 1]
  expect_lte(length(kept), max_learning_events)
  expect_gt(stats::median(kept), 0.7)
  pair <- sample$from + sample$to == 3 & sample$from * sample$to == 2
  fit <- stats::glm(sample$event[pair] ~ 1, stats::binomial(), offset = -sample$offset[pair])
  expect_equal(exp(stats::coef(fit)[[1]]), 1e5, tolerance = 0.05)
})

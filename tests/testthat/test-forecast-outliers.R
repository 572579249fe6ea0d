test_that("strays are few, and far beyond the whole span of the rest", {
  expect_equal(usual_span(c(1:20, 500)), c(1, 20))
  expect_equal(usual_span(c(-900, 1:40, 500, 9000)), c(1, 40))
  expect_equal(usual_span(c(1:20, 60)), c(1, 60))
  expect_equal(usual_span(c(1:20, 501:510)), c(1, 510))
  expect_equal(usual_span(c(1:3, 500)), c(1, 500))
  expect_equal(usual_span(c(rep(1, 30), 2)), c(1, 2))
})

test_that("a stray date is named, and decides no forecast", {
  withr::local_seed(1)
  from <- sample(12, 150, replace = TRUE)
  to <- (from + sample(3, 150, replace = TRUE) - 1) %% 12 + 1
  log <- data.frame(from, to, time = utc("2016-01-01") + sample(3e7, 150))
  stray <- data.frame(from = 1, to = 9, time = utc("2038-01-19"))
  forecast <- function(x) ipp_forecast(x, threads = 1, trajectories = FALSE)
  clean <- forecast(log)
  expect_message(model <- forecast(rbind(log, stray)), "1 outlying time.*2038-01-19")
  expect_equal(likely_partners(model, 1), likely_partners(clean, 1))
  expect_message(likely_partners(clean, 1, newdata = stray), "`newdata` has 1 outlying time")
  observed <- as_events(rbind(log, stray), window = utc(c("2016-01-01", "2040-01-01")))
  expect_message(kept <- without_outliers(observed), "depends on such times")
  expect_equal(nrow(kept), 151)
})

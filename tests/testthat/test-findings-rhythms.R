# Six weeks, in days.
weeks_of <- function(rate, pattern = function(t) 1 + 5 * diag(3), window = c(0, 42)) {
  sim_blocks(c(10, 10, 10), function(t) rate(t) * pattern(t) / 6, window, steps = 2016)
}

test_that("a wave has its period and its strength", {
  set.seed(1)
  found <- rhythms(plain_fit(weeks_of(function(t) 1 + 0.5 * sin(2 * pi * t / 2.3))))
  expect_named(found, c("period", "strength", "p_value"))
  expect_equal(found$period, 2.3, tolerance = 0.01)
  expect_equal(found$strength, 0.5, tolerance = 0.1)
})

test_that("the day and the week are listed, and their harmonics are not", {
  set.seed(1)
  office <- function(t) (0.1 + 3 * (t %% 1 > 0.35 && t %% 1 < 0.7)) * (if (t %% 7 < 5) 1 else 0.1)
  expect_equal(rhythms(plain_fit(weeks_of(office)))$period, c(1, 7), tolerance = 0.02)
  rush <- function(t) 0.2 + 5 * any(abs(t %% 1 - c(0.33, 0.72)) < 0.05)
  expect_equal(rhythms(plain_fit(weeks_of(rush)))$period, 1, tolerance = 0.01)
})

test_that("behaviour can repeat while activity is steady", {
  set.seed(1)
  turns <- function(t) if (t %% 3 < 1.5) 1 + 5 * diag(3) else 1 + 5 * diag(3)[c(2, 1, 3), ]
  found <- rhythms(quiet_ipp(weeks_of(function(t) 1, turns), 3, intensity_kernel(0.5)))
  expect_equal(found$period, 3, tolerance = 0.01)
  expect_identical(attr(found, "evidence")$kinds$kind, "behaviour")
})

test_that("silent nights are a rhythm, and unobserved nights are not", {
  set.seed(1)
  events <- weeks_of(function(t) 2, window = cbind(0:9 + 0.3, 0:9 + 0.7))
  expect_identical(nrow(rhythms(plain_fit(events))), 0L)
  log <- rbind(as.data.frame(events)[1:3], list("1", "2", -5000))
  cut <- as_events(log, window = find_periods(log))
  expect_equal(rhythms(plain_fit(cut))$period, 1, tolerance = 0.01)
})

test_that("steady, drifting and ticking logs have no rhythm", {
  set.seed(1)
  ticking <- transform(as.data.frame(three_groups()), time = ceiling(777 * time))
  drifting <- three_groups(mixing(0.4), function(t) 1 + 5 * t^2)
  for (log in list(in_bursts(three_groups()), drifting, ticking)) {
    expect_identical(nrow(rhythms(plain_fit(log))), 0L)
  }
  few <- transform(as.data.frame(three_groups()), time = ceiling(5 * time))
  expect_error(rhythms(plain_fit(few)), "fewer than ten steps")
})

test_that("the day is the first rhythm of the ward and of the bikes", {
  for (file in c("hospital_lyon_contacts.dat.gz", "oslo_bikes_19_12.csv")) {
    fit <- suppressMessages(ipp_auto(read_events(public_data(file))))
    expect_equal(rhythms(fit)$period[1], 86400, tolerance = 0.02)
  }
})

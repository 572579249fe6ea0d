ends_of <- function(time, ...) {
  columns <- list(...)
  x <- data.frame(from = 1:2, to = 2:3, time, columns)
  suppressMessages(rlang::exec(as_events, x, !!!rlang::set_names(names(columns))))$end
}

test_that("a duration or an end is brought to the unit of the times", {
  hours <- as.difftime(2:3, units = "hours")
  minutes <- as.difftime(c(5, 10), units = "mins")
  expect_equal(ends_of(hours, duration = minutes), 2:3 + c(5, 10) / 60)
  expect_equal(ends_of(hours, duration = c("00:30:00", "36:00:00")), c(2.5, 39))
  expect_equal(ends_of(hours, duration = 1:2), c(3, 5))
  expect_equal(ends_of(hours, end = 30 * minutes), c(2.5, 5))
  expect_equal(ends_of(c("02:00", "03:00"), duration = minutes), c(7500, 11400))
  expect_equal(ends_of(hours, end = c("02:30", "05:00")), c(2.5, 5))
  expect_equal(ends_of(1.6e9 + 0:1, duration = minutes), 1.6e9 + c(300, 601))
  expect_equal(ends_of(1.6e12 + 0:1, duration = minutes) - 1.6e12, c(3e5, 600001))
  plain <- data.frame(from = 1:2, to = 2:3, time = 2:3, minutes)
  expect_message(events <- as_events(plain, duration = "minutes"), "unit is taken as 60 s")
  expect_equal(events$end, c(7, 13))
  dated <- data.frame(from = 1:2, to = 2:3, day = as.Date("2024-03-01"), minutes)
  expect_equal(as_events(dated, time = 3:4)[, "time"], utc("2024-03-01") + c(300, 600))
})

test_that("a length of a day or more is read as spreadsheets and programs write it", {
  start <- utc("2024-03-01") + 0:1
  lengths_of <- function(x) ends_of(start, duration = x) - as.double(start)
  for (origin in c("1899-12-30", "1899-12-31", "1904-01-01")) {
    cells <- utc(origin) + c(1800, 129600)
    expect_equal(lengths_of(cells), c(1800, 129600), label = origin)
    expect_equal(lengths_of(cells_to_text(as.list(cells))), c(1800, 129600), label = origin)
  }
  expect_equal(lengths_of(utc(c("1900-01-01", "1900-03-01"))), 86400 * c(1, 61))
  expect_equal(lengths_of(c("05:00:00", "1900-01-01 12:00:00")), 3600 * c(5, 36))
  expect_equal(lengths_of(c("1 day, 2:00:00", "0 days 00:00:01.5")), c(93600, 1.5))
  expect_error(lengths_of(c("36:00", "1:30:00")), "could be hours or minutes")
  expect_error(lengths_of(c("1:00:00", "2024-03-01 08:00:00")), "cannot be read in row 2")
})

test_that("a spreadsheet's date and time of day are added", {
  moments <- utc(c("2022-02-14 06:00", "2022-02-15 12:00"))
  serials <- function(header, clock, ...) {
    rows <- paste0("a;b;", 44606:44607, ";", clock)
    rows_of(c(paste0("from;to;", header), rows), time_format = "excel", ...)
  }
  for (clock in list(c("0.25", "0.5"), c("0,25", "0,5"), c("06:00", "12:00"))) {
    expect_equal(serials("date;time", clock, time = c("date", "time"))$time, moments)
    expect_equal(serials("date;time", clock)$time, moments)
  }
  expect_equal(serials("date;hour", c(6, 12), time = 3:4)$time, moments)
  spells <- serials("date;start;stop", c("0.25;0.5", "0.5;0.75"), time = 3:4, end = 5)
  expect_equal(spells$end, moments + 6 * 3600)
  frame <- data.frame(from = 1:2, to = 2:3, date = 44606:44607, time = c(0.25, 0.5))
  expect_equal(as_events(frame, time = 3:4, time_format = "excel")[, "time"], moments)
  dated <- transform(frame, date = as.Date(moments))
  expect_equal(as_events(dated, time = 4:3, time_format = "excel")[, "time"], moments)
  expect_error(as_events(frame, time = 3:4), "do not make one time.*excel")
})

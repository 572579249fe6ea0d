test_that("a week stands for its first day", {
  days <- seq(as.Date("2014-12-20"), as.Date("2024-01-10"), by = 5)
  since_sunday <- as.POSIXlt(days)$wday
  since_monday <- (since_sunday - 1) %% 7
  read <- function(format) .Date(strptime_stamps(format(days, format), format)$seconds / 86400)
  expect_equal(read("%Y-%U"), days - since_sunday)
  expect_equal(read("%Y%W"), days - since_monday)
  expect_equal(read("%G-W%V"), days - since_monday)
  for (format in c("%G-W%V-%u", "%Y %U %a", "%F week %V")) expect_equal(read(format), days)
  ends <- times_of(c("2021-10-1", "2021-10-7"), time_format = "%Y-%W-%u")
  expect_equal(ends, as.Date(c("2021-03-08", "2021-03-14")))
  weeks <- times_of(c("2021-01", "2021-10"), time_format = "%Y-%U")
  expect_equal(weeks, as.Date(c("2021-01-03", "2021-03-07")))
  expect_error(times_of(c("2020-53", "2021-53"), time_format = "%Y-%V"), "row 2")
})

test_that("no field of a format is lost, or filled in from today", {
  withr::local_locale(c(LC_TIME = "C"))
  moments <- utc(c("2021-03-04 20:28:05", "2021-12-15 00:01:02"))
  for (format in c("%Y-%m-%d %X", "%c", "%F %r", "%D %T", "%Y-%j %k.%M.%S", "%Ey%Om%Od %EX")) {
    expect_equal(times_of(format(moments, format), time_format = format), moments, label = format)
  }
  evening <- c("4.3.2021 8:28:05 p. m.", "15.12.2021 12:01:02 AM")
  expect_equal(times_of(evening, time_format = "%d.%m.%Y %H:%M:%S %p"), moments)
  expect_error(times_of("2021 4", time_format = "%Y %d"), "a month beside its day")
  expect_error(times_of("2021-03-04 CET", time_format = "%F %Z"), "name of a zone")
})

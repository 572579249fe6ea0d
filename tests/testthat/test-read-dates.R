test_that("common spellings give one instant, whatever the computer's zone", {
  withr::local_timezone("America/New_York")
  spellings <- c(
    "2021-03-14T14:05:00Z", "2021-03-14 14:05", "2021/3/14 14:05:00.000", "20210314T140500",
    "2021-03-14T15:05:00+01:00", "2021-03-14 10:35:00 -0330", "2021-03-14 15:05:00 CET",
    "14 Mar 2021 2:05 PM", "March 14th, 2021 at 2:05 p.m.", "Sun, 14 Mar 2021 14:05:00 GMT",
    "14/Mar/2021:07:05:00 -0700", "Sun Mar 14 14:05:00 +0000 2021", "14-MAR-21 14:05",
    "14.03.2021 14:05", "14/03/21 14:05"
  )
  expected <- utc("2021-03-14 14:05")
  expect_equal(times_of(spellings, window = expected + 0:1), rep(expected, length(spellings)))
  fractions <- times_of(c("1970-01-01T00:00:01.25Z", "1970-01-01 12:00:02,5 AM", "1970-01-01"))
  expect_identical(as.double(fractions), c(1.25, 2.5, 0))
  expect_equal(times_of(c("2021-03", "2021-04-02")), as.Date(c("2021-03-01", "2021-04-02")))
  expect_equal(times_of(c("8:30", "13:00:05")), c(30600, 46805))
})

test_that("the calendar agrees with R's, and impossible dates are refused", {
  days <- seq(as.Date("1895-01-01"), as.Date("2105-01-01"), by = 3)
  expect_equal(cpp_parse_times(format(days), "unknown")$seconds, as.double(days) * 86400)
  impossible <- c(
    "2021-02-29", "1900-02-29", "2021-13-01", "2021-04-31", "2021-03-01 25:00", "2021-03-01 8",
    "2021-03-01 08:60", "2021-03-01 08:00 CST", "2021-03-01 13:00 PM", "2021-03-01x", "", NA
  )
  expect_true(all(is.na(cpp_parse_times(impossible, "dmy")$seconds)))
  expect_error(times_of(c("2021-02-28", "2021-02-30")), "row 2 \\(line 3.*2021-02-30")
})

test_that("day and month are told apart by the dates, or by the user", {
  doubtful <- c("01/02/2024", "03/04/2024")
  expect_error(times_of(doubtful), "day first or month first.*time_format")
  expect_equal(times_of(doubtful, time_format = "mdy")[1], as.Date("2024-01-02"))
  expect_equal(times_of(doubtful, time_format = "%d/%m/%Y")[1], as.Date("2024-02-01"))
  expect_equal(times_of(c(rep(doubtful, 1000), "13/04/2024"))[1], as.Date("2024-02-01"))
  expect_equal(times_of(c(doubtful, "4/13/2024"))[1], as.Date("2024-01-02"))
  expect_error(times_of(c("13/01/2024", "01/13/2024")), "row 2")
  expect_error(times_of(c("21-03-14", "21-03-15")), "day first or year first")
  expect_equal(times_of(c("21-03-14", "21-03-15"), time_format = "ymd")[1], as.Date("2021-03-14"))
})

test_that("a format must match all of the text", {
  text <- c("2024-061 08h00", "2024-062 09h30")
  expect_equal(times_of(text, time_format = "%Y-%j %Hh%M")[2], utc("2024-03-02 09:30"))
  expect_error(times_of(text, time_format = "%Y-%j"), "cannot be read in rows 1 and 2")
  expect_error(times_of(c("1/2/24", "1/3/24"), time_format = "%d/%m/%Y"), "cannot be read")
  zoned <- c("2024-03-01 08:00:00.5+01:00", "2024-03-01 08:00:00+0000")
  expect_identical(
    as.double(times_of(zoned, time_format = "%F %T%z", tz = "Asia/Tokyo")),
    as.double(utc("2024-03-01 07:00")) + c(0.5, 3600)
  )
  expect_error(times_of(text, time_format = "iso"), "`time_format` must be")
  expect_error(times_of(text, tz = "Paris"), "OlsonNames")
})

test_that("numbers stay in their unit unless a format is given", {
  expect_identical(times_of(c("1600000000123", "5")), c(1600000000123, 5))
  long <- c("1700000000123456789", "0.12345678901234567890123", "1.5e-99", "12345678901234567.25")
  for (text in long) expect_equal(times_of(c(text, "5"))[1] / as.double(text), 1)
  expect_identical(times_of(c(60, 120), time_format = "unix"), .POSIXct(c(60, 120), "UTC"))
  expect_identical(times_of(c(500, 1000), time_format = "unix_ms"), .POSIXct(c(0.5, 1), "UTC"))
  expect_equal(times_of(c(45352.5, 45353), time_format = "excel")[1], utc("2024-03-01 12:00"))
  expect_equal(times_of(c(20240301, 20240302), time_format = "%Y%m%d")[1], as.Date("2024-03-01"))
  path <- local_file_of(c("a,b,20240301", "b,c,20240302"))
  expect_message(read_events(path, 1, 2, 3), "%Y%m%d")
})

test_that("changes of the clocks are handled row by row", {
  paris <- function(...) as.double(times_of(c(...), tz = "Europe/Paris"))
  expect_identical(
    paris("2021-03-28 01:59", "2021-03-28 03:00", "2021-07-01 12:00", "2021-03-28 02:30Z"),
    as.double(utc(paste0("2021-", c("03-28 00:59", "03-28 01:00", "07-01 10:00", "03-28 02:30"))))
  )
  expect_error(paris("2021-03-28 01:30", "2021-03-28 02:30"), "row 2 .*does not exist")
  expect_warning(twice <- paris("2021-10-31 02:30", "2021-10-31 03:00"), "row 1 .*came twice")
  expect_identical(twice, as.double(utc(c("2021-10-31 00:30", "2021-10-31 02:00"))))
})

test_that("the dates of git, chats and American mail are read", {
  moment <- utc("2019-03-14 20:28")
  spellings <- c(
    "Thu Mar 14 21:28:00 2019 +0100", "Thu Mar 14 13:28:00 2019 PDT", "14/3/2019, 8:28 p. m.",
    "14/3/19 8:28\u202fp.\u00a0m.", "\u200e[14/03/2019, 20:28:00]", "14 Mar 2019 15:28 CDT",
    "Thu, 14 Mar 2019 14:28:00 CST"
  )
  expect_equal(times_of(spellings, window = moment + 0:1), rep(moment, length(spellings)))
  chat <- c("from,to,date,time", "a,b,14/3/2019,8:28 p. m.", "b,a,15/3/2019,8:28\u00a0a.\u00a0m.")
  expect_equal(rows_of(chat)$time, moment + c(0, 43200))
})

test_that("an abbreviation of several zones is read only as that of `tz`", {
  text <- c("2019-01-14 08:00:00 CST", "Tue Jan 15 08:00:00 CST 2019")
  expect_error(times_of(text), "several meanings. Give its `tz`")
  instants <- function(tz) as.double(times_of(text, tz = tz)) - as.double(utc("2019-01-14"))
  expect_equal(instants("Asia/Shanghai"), c(0, 86400))
  expect_equal(instants("America/Chicago"), 14 * 3600 + c(0, 86400))
  expect_error(instants("Europe/Paris"), "several meanings")
})

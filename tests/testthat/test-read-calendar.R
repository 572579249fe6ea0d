time_in <- function(header, ..., time = NULL, tz = "UTC") {
  rows_of(c(paste0("from,to,", header), paste0("a,b,", c(...))), time = time, tz = tz)$time
}

test_that("the parts of a time are joined", {
  moments <- utc(c("2020-12-31 08:00", "2021-01-01 17:00"))
  expect_equal(time_in("date,hour", "2020-12-31,8", "2021-01-01,17"), moments)
  expect_equal(time_in("year,month,day", "2020,12,31", "2021.0,1.0,1.0"), as.Date(moments))
  expect_equal(time_in("Day,Month,Year", "31,Dec,2020", "01,Jan,2021"), as.Date(moments))
  expect_equal(time_in("month,year", "12,2020", "1,2021"), as.Date(c("2020-12-01", "2021-01-01")))
  expect_equal(time_in("year,month,day,time", "2020,12,31,8:00", "2021,1,1,17:00"), moments)
  parts <- c("2020,12,31,8,0,0", "2021,1,1,17,2,3.5")
  expect_equal(time_in("year,month,day,hour,minute,second", parts), moments + c(0, 123.5))
  expect_equal(time_in("a,b,c,d,e,f", parts, time = 3:8), moments + c(0, 123.5))
  expect_equal(time_in("d,c", "20201231,0800", "20210101,1700", time = 3:4), moments)
  in_paris <- time_in("date,hour", "2020-12-31,9", "2021-01-01,18", tz = "Europe/Paris")
  expect_equal(as.double(in_paris), as.double(moments))
  frame <- data.frame(from = 1:2, to = 2:3, year = 2020:2021, month = c(12, 1), day = c(31, 1))
  events <- expect_silent(as_events(frame, time = c("year", "month", "day")))
  expect_equal(events[, "time"], as.Date(moments))

  expect_error(time_in("year,month,day", "2021,2,28", "2021,2,30"), "row 2 .*2021-2-30")
  expect_error(time_in("date,hour", "2021-02-01,8", "2021-02-01,25"), "row 2")
  expect_error(time_in("date,hour", "2021-02-01,8", "2021-02-01,"), "blank in row 2")
  expect_error(time_in("year,hour", "2020,8", "2021,9", time = 3:4), "do not make one time")
  expect_error(time_in("year,week", "2020,52", "2021,1"), "Choose one with `time`")
})

test_that("numbered days are never folded into one without a word", {
  expect_equal(time_in("day,time", "1,09:00", "2,08:00", "3,09:00"), 3600 * c(33, 56, 81))
  expect_equal(time_in("day,hour", "1,9", "2,8"), 3600 * c(33, 56))
  folded <- data.frame(from = 1:3, to = 2:4, day = 1:3, time = c(500, 200, 500))
  expect_message(as_events(folded), 'leaves out "day"')
  expect_silent(as_events(folded, time = "time"))
  expect_error(as_events(folded, time = c("day", "time")), "do not make one time")
  weekdays <- local_file_of(c("from,to,day,time", "a,b,Mon,9:00", "a,b,Tue,8:00"))
  expect_match(capture_messages(read_events(weekdays)), 'leaves out "day"', all = FALSE)
})

test_that("months written as 202012 are pointed out, and can be read", {
  months <- data.frame(from = 1:2, to = 2:3, time = c(202012, 202101))
  expect_message(as_events(months), '`time_format = "%Y%m"`')
  expect_equal(diff(as_events(months, time_format = "%Y%m")$time), 31)
  expect_equal(times_of(2020:2021, time_format = "%Y"), as.Date(c("2020-01-01", "2021-01-01")))
  expect_silent(events_of(1:2, 2:3, c(202012, 202013)))
})

test_that("dates and times of day from other packages are joined", {
  moments <- utc(c("2024-03-01 08:00:05", "2024-03-02 17:30:00"))
  joined <- function(columns, ...) {
    suppressMessages(as_events(data.frame(from = 1:2, to = 2:3, columns), ...))[, "time"]
  }
  expect_equal(joined(data.table::IDateTime(moments)), moments)
  for (origin in c("1899-12-31", "1904-01-01")) {
    sheet <- list(Date = utc(format(moments, "%F")), Time = utc(origin) + c(28805, 63000))
    expect_equal(joined(sheet), moments)
    expect_equal(joined(sheet, time = c("Date", "Time")), moments)
    expect_equal(joined(sheet["Time"]), c(28805, 63000))
    expect_equal(cells_to_text(as.list(sheet$Time)), c("08:00:05", "17:30:00"))
  }
})

test_that("Unix time is read in the unit that puts it in our era", {
  moments <- .POSIXct(c(1.6e9, 1.6e9 + 60), "UTC")
  for (unit in names(epoch_units)[-1]) {
    counts <- sprintf("%.0f", as.double(moments) * epoch_units[[unit]])
    expect_equal(times_of(counts, time_format = unit), moments)
    expect_message(events <- events_of(1:2, 2:3, counts, time_format = "unix"), unit)
    expect_equal(events[, "time"], moments)
  }
})

test_that("the dates of mail are read", {
  spellings <- c(
    "Mon, 14 May 2001 16:39:00 -0700 (PDT)", "14 May 2001 23:39 UT",
    "2001-05-14 23:39:00 +0000 UTC", "Mon May 14 2001 16:39:00 GMT-0700 (Pacific Daylight Time)"
  )
  moment <- utc("2001-05-14 23:39")
  expect_equal(times_of(spellings, window = moment + 0:1), rep(moment, 4))
  unsure <- paste("14 May 2001 4:39", c("(PDT)", "-0700 (PDT", "-0700 PM", "-0700 (a) b"))
  expect_true(all(is.na(cpp_parse_times(unsure, "dmy")$seconds)))
})

pairs_with <- function(...) data.frame(from = c("a", "b"), to = c("b", "c"), ...)

said <- function(code) {
  paste(gsub("\\s+", " ", capture_messages(code)), collapse = " ")
}

test_that("AM and PM, and zones, are joined to the time", {
  want <- utc(c("2024-03-01 13:30", "2024-03-02 00:15"))
  date <- c("2024-03-01", "2024-03-02")
  tables <- list(
    pairs_with(date, time = c("01:30", "12:15"), ampm = c("PM", "AM")),
    pairs_with(time = paste(date, c("01:30", "12:15")), half = c("pm", "am")),
    pairs_with(date, hour = c(1, 12), minute = c(30, 15), ampm = c("PM", "AM")),
    pairs_with(time = paste(date, c("14:30", "05:45")), offset = c("+01:00", "+0530")),
    pairs_with(tz = c("Europe/Paris", "Asia/Tokyo"), date, time = c("14:30", "09:15")),
    pairs_with(date, time = c("08:30", "01:15"), ampm = "AM", zone = c("EST", "UTC+1")),
    pairs_with(call_date = date, call_time = c("13:30", "00:15")),
    pairs_with(time = format(want, "%FT%RZ"), timezone = "Asia/Tokyo")
  )
  for (table in tables) {
    expect_equal(suppressMessages(as_events(table))[, "time"], want)
    expect_equal(rows_of(capture.output(utils::write.csv(table)))$time, want)
  }
  expect_match(said(as_events(tables[[1]], time = c("date", "time"))), 'leaves out "ampm"')
  expect_match(said(as_events(pairs_with(time = want, utc_offset = 60))), 'leaves out "utc_offset"')
  odd <- rbind(tables[[5]], replace(tables[[5]][1, ], "tz", "Mars"))
  expect_error(suppressMessages(as_events(odd)), '"Mars" in row 3')
})

test_that("an end without a zone has that of its start", {
  end <- c("2024-03-01 10:05", "2024-07-01 10:05")
  start <- c("2024-03-01 10:00", "2024-07-01 10:00")
  tables <- list(
    pairs_with(time = as.POSIXct(start, tz = "America/New_York"), end),
    pairs_with(time = paste0(start, c("+01:00", "+02:00")), end),
    pairs_with(time = start, end = as.POSIXct(end, tz = "CET"))
  )
  for (table in tables) {
    expect_message(events <- as_events(table, end = "end"), "gives no zone")
    expect_equal(events$end - events[["time"]], c(300, 300))
  }
  events <- read_text(capture.output(utils::write.csv(tables[[2]])), end = "end")
  expect_equal(events$end - events[["time"]], c(300, 300))
})

test_that("the unit of a plain duration is stated, and its name is heeded", {
  time <- utc("2024-03-01") + c(0, 1e4)
  units <- list(duration = c(seconds = 1), duration_min = c(minutes = 60), hours = c(hours = 3600))
  for (name in names(units)) {
    table <- stats::setNames(pairs_with(time, 2), c("from", "to", "time", name))
    expect_message(events <- as_events(table, duration = name), names(units[[name]]))
    expect_equal(events$end - events[["time"]], rep(2 * units[[name]][[1]], 2))
  }
  expect_message(as_events(pairs_with(time = .Date(1:2), duration = 2), duration = 4), "as days")
})

test_that("lubridate's and nanotime's classes keep their meaning", {
  withr::local_envvar(TZ = "UTC") # or else lubridate asks the system for it
  skip_if_not_installed("lubridate")
  day <- as.Date("2024-03-01") + 0:1
  lasts <- list(
    lubridate::dhours(c(2, 2)), lubridate::hours(c(2, 2)),
    lubridate::interval(utc(day), utc(day) + 7200)
  )
  for (duration in lasts) {
    events <- as_events(pairs_with(time = day, duration), duration = "duration")
    expect_equal(events$end - events[["time"]], c(2, 2) / 24)
    expect_equal(as_duration(duration[1], events$window), 2 / 24)
  }
  expect_error(as_events(pairs_with(time = lasts[[3]])), "holds intervals")
  monthly <- pairs_with(time = day, duration = lubridate::years(1:2))
  expect_error(as_events(monthly, duration = 4), "no fixed length")
  clock <- pairs_with(date = day, time = lubridate::hm(c("13:30", "0:15")))
  expect_equal(suppressMessages(as_events(clock))[, "time"], utc(paste(day, c("13:30", "00:15"))))
  odd <- pairs_with(time = 1:2)
  class(odd$time) <- "chron"
  expect_message(as_events(odd), "bare numbers")
  skip_if_not_installed("nanotime")
  time <- utc(format(day))
  expect_equal(as_events(pairs_with(time = nanotime::as.nanotime(time)))[, "time"], time)
})

test_that("columns that could be counts or receivers are named", {
  for (name in c("count", "n", "Freq", "n_calls", "cc")) {
    table <- stats::setNames(pairs_with(1:2, 3:4), c("from", "to", "time", name))
    expect_match(said(as_events(table)), paste0('"', name, '" (is|are) not used'))
  }
  expect_silent(as_events(pairs_with(time = 1:2, n = 3:4), weight = FALSE))
  expect_match(said(as_events(pairs_with(time = 1:2, end = 3:4))), "suits a call but not a trip")
})

test_that("row numbers are not taken for the ids of nodes", {
  people <- data.frame(team = c("x", "y", "y"), badge = c(3, 1, 2))
  file <- local_file_of(capture.output(utils::write.csv(people)))
  for (nodes in list(utils::read.csv(file), file)) {
    events <- suppressMessages(events_of(1:2, 2:3, nodes = nodes))
    expect_identical(events$nodes, data.frame(node = c("3", "1", "2"), team = people$team))
  }
  expect_message(events_of(1:2, 2:3, nodes = utils::read.csv(file)), 'taken from "badge"')
  expect_identical(events_of(1:2, 2:3, nodes = data.frame(X = 1:3, age = 7:9))$nodes$age, 7:9)
})

test_that("contacts listed both ways, two spellings of an address and clashing ids are named", {
  withr::local_seed(1)
  for (count in c(5, 2e4)) {
    once <- data.frame(from = sample(50, count, TRUE), to = sample(51:99, count, TRUE))
    once$time <- seq_len(count)
    twice <- rbind(once, stats::setNames(once, c("to", "from", "time")))
    expect_message(as_events(twice), "once each way")
    expect_silent(as_events(twice, type = "directed"))
    expect_silent(as_events(once))
  }
  expect_message(
    events_of(c("Help Desk <help@example.org>", "help@example.org"), "b"), "differ only in spelling"
  )
  study <- function(sex) events_of(1:2, 2:3, nodes = data.frame(id = 1:3, sex))
  expect_message(c(study(c("f", "m", "f")), study(c("f", "f", NA))), 'different sex for "2"')
  expect_silent(c(study(c("f", "m", "f")), study(c("f", "m", NA))))
})

test_that("Parquet columns that would be decoded wrongly are refused", {
  skip_if_not_installed("nanoparquet", "0.5.2")
  read <- function(file, ...) read_quietly(test_path("fixtures", file), ...)
  right <- list(time = as.double(utc("2023-03-01") + 86400 * c(0, 1, 3)), falling = c(9, 2, 4))
  stored <- nanoparquet::read_parquet(test_path("fixtures", "delta.parquet"))
  for (name in names(right)) {
    if (identical(as.double(stored[[name]]), right[[name]])) {
      expect_equal(read("delta.parquet", time = name)[["time"]], right[[name]])
    } else {
      expect_error(read("delta.parquet", time = name), "DELTA_BINARY_PACKED")
    }
  }
  events <- read("delta.parquet", time = "rising")
  expect_identical(list(events$from, events$time), list(c("a", "b", "a"), c(1, 5, 6)))
  expect_error(read("brotli.parquet"), "not LZ4 or Brotli")
})

rows <- data.frame(
  from = c("a", "b", "a"), to = c("b", "c", "c"), time = c(0, 2, 6), end = c(4, 9, 7),
  weight = c(1, 2, 3)
)
spells <- as_events(rows, end = "end")

spells_of <- function(time, end, ...) {
  as_events(data.frame(from = 1, to = 2, time = time, end = end), end = "end", ...)
}

test_that("spells come back row for row, from their ends or their lengths", {
  expect_identical(as.data.frame(spells), rows)
  expect_identical(spells$window, data.frame(start = 0, end = 9))
  expect_identical(as_events(transform(rows, end = end - time), duration = 4), spells)
  expect_identical(rbind(head(spells, 1), rows[2, ], spells[3, ]), spells)
  expect_identical(as_events(spells, nodes = c("a", "b", "c")), spells)
  expect_identical(as_events(spells, end = FALSE)[["end"]], NULL)
  expect_output(print(spells), "3 weighted undirected spells")
  expect_error(as_events(rows, end = "end", duration = "weight"), "not both")
  expect_error(c(spells, as_events(rows[-4])), "one kind")
  expect_error(c(spells, rows[-4]), "needs a column end or duration")
})

test_that("an end that is not used is named once", {
  said <- capture_messages(events <- as_events(rows))
  expect_length(said, 1)
  expect_match(said, '`end = "end"`')
  expect_identical(events, expect_silent(as_events(rows, end = FALSE)))
  calls <- local_file_of(c("from,to,time,Duration (s)", "a,b,1,60", "b,c,2,5"))
  said <- capture_messages(read_events(c(calls, calls)))
  expect_length(said, 1)
  expect_match(said, '`duration = "Duration (s)"`', fixed = TRUE)
})

test_that("odd spells are counted, or named", {
  expect_message(open <- spells_of(1:3, c(NA, Inf, 5), window = c(0, 8)), "2 spells have no end")
  expect_equal(open$end, c(8, 8, 5))
  expect_message(open <- spells_of(1:2, c(NA, 5)), "1 spell has no end, and lasts")
  expect_equal(open$end, c(5, 5))
  expect_message(spells_of(1:3, c(1, 2, 5)), "2 spells have length 0")
  expect_error(spells_of(1:3, c(2, 1, 4)), "ends before it starts, in row 2")
  expect_error(
    read_text(c("from,to,time,s", "", "a,b,1,5", "a,b,2,-1"), duration = "s"), "row 2 \\(line 4 "
  )
  periods <- rbind(c(1, 3), c(5, 9))
  expect_message(cut <- spells_of(c(0, 6), c(6, 7), window = periods), "1 spell was cut")
  expect_equal(cut[c("time", "end")], data.frame(time = c(1, 5, 6), end = c(3, 6, 7)))
  expect_error(spells_of(c(1, 3), c(2, 5), window = periods), "leaves out 1 event, in row 2")
})

test_that("ends and lengths are read in every way that times are", {
  start <- utc(c("2024-03-01 08:00", "2024-03-13 23:00"))
  expected <- data.frame(time = start, end = start + c(90, 1800))
  read <- function(header, first, second, ...) {
    rows_of(paste0(c("from,to,", "a,b,", "b,c,"), c(header, first, second)), ...)[c("time", "end")]
  }
  expect_equal(expected, read(
    "start,stop", "01/03/2024 08:00,01/03/2024 08:01:30", "13/03/2024 23:00,13/03/2024 23:30",
    end = "stop"
  ))
  parts <- c("2024-03-01,08:00,08:01:30", "2024-03-13,23:00,23:30")
  expect_equal(read("date,start,end", parts[1], parts[2], time = 3:4, end = "end"), expected)
  expect_equal(read("date,start,end", parts[1], parts[2], time = 3:4, end = c(3, 5)), expected)
  seconds <- paste0(as.double(start), ",", c(90, 1800))
  expect_equal(read("t,s", seconds[1], seconds[2], duration = "s", time_format = "unix"), expected)
  clocks <- paste0(start, c(",0:01:30", ",00:30:00"))
  expect_equal(read("t,s", clocks[1], clocks[2], duration = "s"), expected)
  expect_error(read("t,s", paste0(start[1], ",5"), paste0(start[2], ",6"), end = "s"), "`duration`")
  expect_error(read("t,s", paste0(start[1], ",soon"), clocks[2], duration = "s"), "`duration` can")

  frame <- data.frame(from = 1, to = 2, time = as.Date(start))
  frame$s <- as.difftime(c(12, 12), units = "hours")
  expect_equal(as_events(frame, duration = "s")$end, as.double(frame$time) + 0.5)
  frame$stop <- start
  expect_equal(as_events(frame, end = "stop")[, "end"], start)
  frame$stop <- NA
  window <- as.Date(c("2024-03-01", "2024-04-01"))
  open <- suppressMessages(as_events(frame, end = "stop", window = window))
  expect_equal(open[, "end"], window[c(2, 2)])
})

test_that("subset() cuts spells, and summary() and plots count their time", {
  kept <- subset(spells, window = c(3, 6))
  expect_equal(kept[c("time", "end")], data.frame(time = c(3, 3), end = c(4, 6)))
  expect_equal(subset(spells, node != "a")$end, 9)
  expect_equal(summary(spells)$weight, 4 + 14 + 3)
  expect_output(print(summary(spells)), "Length of a spell: median 4, from 1 to 7")
  expect_equal(activity_data(spells, 3)$activity, c(3 + 2, 1 + 6, 6 + 3) / 3)
})

test_that("time that a spell covers is not silent", {
  starts <- c(1:100, 501:600, 1001:1100)
  events <- spells_of(starts, replace(starts + 1, 100, 550))
  expect_equal(summary(events)$silences, data.frame(start = 601, end = 1000))
  expect_equal(periods_of(find_periods(events)), list(start = c(1, 1000), end = c(601, 1101)))
})

test_that("the spells of a networkDynamic object last if asked to", {
  skip_if_not_installed("networkDynamic")
  net <- network::add.edges(network::network.initialize(3, directed = FALSE), 1:2, 2:3)
  net <- networkDynamic::activate.edges(net, c(1, -Inf), c(5, Inf))
  net <- networkDynamic::activate.edge.attribute(net, "weight", 2, -Inf, Inf)
  net <- networkDynamic::activate.edge.attribute(net, "weight", 7, 3, 5, e = 1)
  events <- suppressMessages(as_events(net, end = TRUE, window = c(0, 6)))
  expect_equal(events[c("time", "end", "weight")], data.frame(
    time = c(1, 3, 0), end = c(3, 5, 6), weight = c(2, 7, 2)
  ))
  expect_error(as_events(net, end = "weight"), "TRUE or FALSE")
})

test_that("a spell of a table that starts at -Inf lasts from the start of the window", {
  spells <- data.frame(from = 1:2, to = 2:3, onset = c(-Inf, 2), terminus = c(4, 6))
  starts <- function(x, ...) suppressMessages(as_events(x, end = "terminus", ...))$time
  expect_equal(starts(spells), c(2, 2))
  expect_equal(starts(spells, window = c(0, 9)), c(0, 2))
  expect_error(starts(transform(spells, onset = -Inf, terminus = Inf)), "Give `window`")
})

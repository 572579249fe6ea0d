test_that("print() gives the size and the window", {
  events <- events_of(1:2, 2:3, as.Date("2024-01-01") + 0:1, nodes = data.frame(1:4, age = 1:4))
  expect_equal(capture.output(expect_invisible(print(events))), c(
    "<ipp_events> 2 undirected events among 4 nodes",
    "Window: 2023-12-31 to 2024-01-02 (2 days)", "Node columns: age",
    "  from to       time", "1    1  2 2024-01-01", "2    2  3 2024-01-02"
  ))
  expect_output(print(events_of(1:2, 1, type = "bipartite")), "between 2 and 1 nodes")
})

test_that("summary() counts pairs by the type of the events", {
  events <- events_of(c(1, 2, 1), c(2, 1, 3), nodes = 1:4)
  expect_equal(summary(events)[c("pairs", "idle_nodes")], list(pairs = 2, idle_nodes = 1))
  expect_equal(summary(as_events(events, type = "directed"))$pairs, 3)
})

test_that("summary() finds long silences, and its window excludes them", {
  seconds <- 20 * c(1:100, 1001:1100)
  for (origin in list(0, as.POSIXct("2024-07-01", tz = "Europe/Paris"), as.Date("2024-07-01"))) {
    events <- events_of(1, 2, origin + seconds, window = origin + c(0, 50000))
    found <- summary(events)
    window <- data.frame(start = origin + c(0, 20000), end = origin + c(2000, 22000))
    expect_equal(found$suggested_window, window)
    printed <- capture.output(print(found))
    code <- printed[grep("data.frame", printed) + 0:3]
    mended <- as_events(events, window = eval(parse(text = code), new.env()))
    expect_equal(mended$window, window)
    expect_null(summary(mended)$suggested_window)
  }
  withr::local_seed(1)
  expect_equal(nrow(summary(events_of(1, 2, runif(300)))$silences), 0)
})

test_that("the index holds each event under both nodes, sorted by partner and time", {
  for (n in c(2, 300, 70000)) {
    events <- random_events(n = n, count = 70000, weighted = TRUE)
    index <- build_index(events, n, blocks_of(NULL), 2)
    owner <- c(events[["from"]], events[["to"]])
    partner <- c(events[["to"]], events[["from"]])
    sorted <- order(owner, partner, rep(events$time, 2))
    expect_equal(index$offset, cumsum(c(0, tabulate(owner, n))))
    expect_identical(index$column + 1L, partner[sorted])
    expect_identical(index$time, rep(events$time, 2)[sorted])
    expect_equal(sum(index$weight * index$time), 2 * sum(events$weight * events$time))
  }
})

test_that("the index is in order whatever the times, and ties keep the order of the rows", {
  withr::local_seed(1)
  count <- 20000
  clocks <- list(
    sorted = sort(runif(count)), coarse = sample(5, count, TRUE), same = rep(1, count),
    bursts = sample(3, count, TRUE) + runif(count) / 1e6, vast = c(-1e308, 1e308, rnorm(count - 2))
  )
  # With millions of nodes, a row and a column do not fit in one integer.
  for (n in c(3, 3e6)) {
    for (time in clocks) {
      ids <- sample.int(n, min(n, 30))
      table <- list(
        from = sample(ids, count, TRUE), to = sample(ids, count, TRUE), time = as.double(time),
        weight = as.double(seq_len(count))
      )
      index <- build_index(table, n, blocks_of("out"), 2)
      sorted <- order(table$from, table$to, time)
      expect_identical(index$weight, as.double(sorted))
      expect_identical(index$time, table$time[sorted])
      expect_identical(index$column + 1L, table$to[sorted])
    }
  }
})

test_that("the smallest gap is that of the sorted times", {
  withr::local_seed(1)
  samples <- list(
    runif(1e5), rexp(1e5)^8, 20 * sample(3000, 1e5, TRUE), 1e9 + round(runif(1e5), 6),
    sort(rnorm(100)), c(runif(5e4), -1e300), sample(c(1:50000, 25000.75)), c(2, 1)
  )
  for (time in samples) {
    expect_identical(cpp_smallest_gap(as.double(time), 2), min(diff(sort(unique(time)))))
  }
  expect_identical(cpp_smallest_gap(c(1, 1), 1), Inf)
})

test_that("the closest times are found wherever they fall on the grid that is searched", {
  withr::local_seed(1)
  crowd <- c(1, 0, 1000 * sample(8200))
  gap_with <- function(at) cpp_smallest_gap(c(crowd, at, at + 0.75), 1)
  expect_identical(unique(vapply(8000100 + 0:1199 / 4, gap_with, 1)), 0.75)
})

test_that("ids are found in a table of any order", {
  for (ids in list(as.character(0:120), sort(c("b", "ab", "B", "10", "9"), method = "radix"))) {
    expect_identical(vapply(ids, cpp_bisect_id, 1L, ids, USE.NAMES = FALSE), seq_along(ids))
    expect_identical(find_ids(c(ids[2], "none"), rev(ids)), c(length(ids) - 1L, NA))
  }
})

test_that("a column's range skips blanks, wherever its ends lie", {
  for (blank in list(NA_integer_, NA_real_, NaN)) {
    for (count in c(2, 7, 8, 19)) {
      turns <- lapply(seq_len(count), function(at) (seq_len(count) + at) %% count)
      ranges <- vapply(turns, function(x) cpp_range(c(blank, as.integer(x) - 3L, blank)), c(0, 0))
      expect_identical(ranges, matrix(c(-3, count - 4), 2, count))
    }
    expect_identical(cpp_range(rep(blank, 9)), c(Inf, -Inf))
  }
  expect_identical(cpp_range(c(Inf, Inf)), c(Inf, Inf))
  expect_identical(cpp_range(NULL), c(Inf, -Inf))
})

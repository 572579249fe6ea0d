test_that("a sample holds every event among its nodes, and favours the busy and the wanted", {
  set.seed(1)
  busy <- rep(c(10, 1), c(200, 2800))
  ends <- matrix(sample(3000, 6e4, TRUE, busy), ncol = 2)
  events <- suppressMessages(as_events(data.frame(from = ends[, 1], to = ends[, 2], time = 1:3e4)))
  log <- tested_log(list(events = events), 15000, NULL, 1, NULL, events$nodes$node == "2999")
  kept <- unique(c(log$events$from, log$events$to))
  expect_identical(log$events$time, subset(events, nodes = kept)$time)
  expect_equal(nrow(log$events), 15000, tolerance = 0.01)
  expect_gt(mean(1:200 %in% kept), 0.95)
  expect_true("2999" %in% kept)
})

test_that("a sample finds a change as large as the one that it says it could have missed", {
  search <- function(share, max_events) {
    change_points(plain_fit(scenarios$sim_turning(1200, 6e4, share, 1)), max_events = max_events)
  }
  none <- search(0, 3e4)
  expect_false("company" %in% none$kind)
  moving <- attr(none, "sample")$moving
  expect_lte(moving, 1 / 4)
  expect_true("company" %in% search(moving, 3e4)$kind)
  expect_gt(attr(search(0, 2000), "sample")$moving, moving)
})

test_that("findings about single nodes say that they rest on a sample", {
  set.seed(1)
  fit <- plain_fit(three_groups())
  for (find in list(episodes, handovers, movers, rhythms)) {
    expect_output(print(suppressMessages(find(fit, max_events = 1500))), "rests on a sample")
    expect_error(find(fit, max_events = 0), "`max_events` must be")
    expect_error(find(fit, max_events = 1), "`max_events` leaves only")
  }
  expect_null(attr(episodes(fit), "sample"))
})

people <- data.frame(node = c("d", "c", "b", "a"), team = c("x", "y", "y", "y"))
rows <- data.frame(from = c("a", "b", "c", "a"), to = c("b", "d", "a", "c"), time = c(1, 2, 6, 8))
events <- as_events(
  cbind(rows, weight = 1:4),
  nodes = people, window = rbind(c(0, 3), c(5, 9))
)

test_that("subset() keeps the events among some nodes", {
  kept <- subset(events, nodes = c("a", "b", "c"))
  expect_equal(as.data.frame(kept), cbind(rows, weight = 1:4)[-2, ], ignore_attr = TRUE)
  expect_equal(kept$nodes, data.frame(node = c("c", "b", "a"), team = "y"))
  expect_identical(subset(events, team == "y"), kept)
  expect_error(subset(events, 1:2), "not positions")
  expect_error(subset(events, TRUE), "for each node")
  expect_error(subset(events, "a"), "No event")
})

test_that("subset() never widens the window", {
  kept <- subset(events, window = rbind(c(2, 6), c(8.5, 20)))
  expect_equal(kept$time, c(2, 6))
  expect_equal(kept$window, data.frame(start = c(2, 5, 8.5), end = c(3, 6, 9)))
  expect_identical(kept$nodes, events$nodes)
  expect_error(subset(events, window = c(3, 5)), "outside the time")
  expect_equal(subset(events, window = c(-1, 1))$time, 1)
  expect_named(subset(events_of(1:2, 2:3), window = c(0, 1)), names(events))
})

test_that("c() undoes a cut in time", {
  expect_identical(c(subset(events, window = c(0, 7)), subset(events, window = c(7, 9))), events)
  expect_identical(c(events), events)
})

test_that("c() matches nodes by id, and puts new ones last", {
  more <- data.frame(node = c("e", "a"), age = 1:2, team = factor(c("z", "z")))
  both <- c(events, events_of("e", "a", 12, nodes = more, window = c(10, 12)))
  expect_equal(both$nodes, data.frame(
    node = c("d", "c", "b", "a", "e"), team = c(people$team, "z"), age = c(NA, NA, NA, 2, 1)
  ))
  expect_equal(both[["from"]], c(events[["from"]], 5))
  expect_equal(both$weight, c(1:4, 1))
  expect_equal(both$window$end, c(3, 9, 12))
  expect_length(c(events, rows)$time, 8)
  expect_error(c(events, as_events(events, type = "directed")), "one type")
  expect_error(c(events, events_of(1:2, 2:3, Sys.Date() + 1:2)), "class of time")

  sides <- c(events_of(1:2, 1:2, type = "bipartite"), events_of(3:2, c(1, 5), type = "bipartite"))
  expect_equal(sides$nodes$node, c("1", "2", "3", "1", "2", "5"))
  expect_equal(sides[["to"]], c(4, 5, 4, 6))
})

test_that("a condition on rows is explained", {
  events <- as_events(data.frame(from = 1:3, to = c(2, 3, 1), time = 1:3))
  expect_error(subset(events, time < 2), "To choose times, use `window`")
})

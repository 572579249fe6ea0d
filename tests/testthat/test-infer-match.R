events <- random_events(n = 10, count = 3000)
fit <- quiet_ipp(events, 6, intensity_kernel(0.1))

test_that("similarity is the cosine between whole profiles", {
  log <- as.data.frame(events)
  roots <- function(start, end) {
    rows <- log[log$time >= start & log$time <= end, ]
    sqrt(unclass(table(factor(c(rows$from, rows$to), 1:10), factor(c(rows$to, rows$from), 1:10))))
  }
  degrees <- colSums(roots(0.1, 0.2))
  profiles <- function(...) unit_rows(t(t(roots(...)) / sqrt(degrees + mean(degrees) / 10)))
  cosines <- sort(drop(profiles(0.1, 0.2) %*% profiles(0.9, 1)["3", ]), decreasing = TRUE)
  expect_equal(
    as.data.frame(match_nodes(fit, 3, during = c(0.9, 7), among = c(0.1, 0.2))),
    data.frame(node = names(cosines), similarity = unname(cosines))
  )
})

test_that("a renamed node is found, under every role", {
  for_each_reading(function(events, role) {
    fit <- quiet_ipp(events, 6, intensity_histogram(bins = 4), role = role)
    found <- match_nodes(fit, "x", c(0, 1), c(0, 1), renamed_events(events, "5", "x", role))
    expect_equal(as.data.frame(found)[1, ], data.frame(node = "5", similarity = 1))
  })
})

test_that("three in four of the school are in the top ten on the next day", {
  school <- lyon_school(public_data())
  days <- lapply(1:2, function(day) subset(school, window = school$window[day, ]))
  fit <- ipp(days[[1]], 30, intensity_kernel("5 min"))
  active <- lapply(days, function(day) day$nodes$node[c(day[["from"]], day[["to"]])])
  people <- sort(do.call(intersect, active))
  expect_length(people, 232)
  ranks <- vapply(people[seq(1, 232, by = 8)], function(person) {
    renamed <- as_events(renamed_events(days[[2]], person, "x"), window = days[[2]]$window)
    match(person, match_nodes(fit, "x", days[[2]]$window, days[[1]]$window, renamed)$node)
  }, 1L)
  expect_gte(mean(ranks <= 10), 0.75)
})

test_that("inactive nodes come last, and bad requests are refused", {
  idle <- quiet_ipp(as_events(events, nodes = 0:10), 3, intensity_kernel(0.1))
  found <- match_nodes(idle, 1, 0:1, 0:1)
  expect_equal(as.list(found[11, ]), list(node = "0", similarity = NA_real_))
  expect_error(match_nodes(idle, 0, 0:1, 0:1), "no events in `during`")
  expect_error(match_nodes(fit, 1:2, 0:1, 0:1), "one node id")
  expect_error(match_nodes(fit, 1, 2:3, 0:1), "`during` must be a window of observed time")
  expect_error(match_nodes(fit, 1, 0:1, 0.5), "`among` must be")
})

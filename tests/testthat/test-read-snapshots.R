path <- rbind(c(0, 2, 0), c(2, 0, 1), c(0, 1, 0))

test_that("each pair of a symmetric snapshot is one event", {
  events <- as_events(list(path, 3 * path, 0 * path))
  expect_equal(as.data.frame(events), data.frame(
    from = c("1", "2"), to = c("2", "3"), time = c(1, 1, 2, 2), weight = c(2, 1, 6, 3)
  ))
  expect_equal(events$window, data.frame(start = 0, end = 3))
  expect_identical(as_events(array(c(path, 3 * path, 0 * path), c(3, 3, 3))), events)
  expect_equal(as_events(table(1:2, 2:1, c(5, 5)), window = c(0, 5))$time, 5)
  sparse <- Matrix::Matrix(path, sparse = TRUE)
  expect_identical(as_events(list(sparse, 3 * sparse, 0 * sparse)), events)
  expect_null(as_events(list(path, path), weight = FALSE)[["weight"]])
  expect_length(as_events(list(path > 0, sparse > 0), type = "directed")$time, 8)
})

test_that("snapshots' names give the nodes and the times", {
  first <- array(path, c(3, 3), list(c("x", "b", "a"), c("x", "b", "a")))
  events <- as_events(list("2024-01-01" = first, "2024-01-08" = first[3:2, 2:3]))
  expect_equal(events$nodes$node, c("x", "b", "a"))
  expect_equal(as.list(as.data.frame(events)[3, 1:3]), list(
    from = "a", to = "b", time = as.Date("2024-01-08")
  ))
  expect_equal(as_events(list(a = path, b = path), time = c(9, 4))$time, c(9, 9, 4, 4))
})

test_that("the type follows the matrices, and cannot contradict them", {
  upper <- list(path * upper.tri(path), path)
  expect_message(events <- as_events(upper), "directed")
  expect_length(events$time, 6)
  expect_error(as_events(upper, type = "undirected"), "not symmetric")
  expect_message(wide <- as_events(list(path[1:2, ], path[2:3, ])), "bipartite")
  expect_equal(wide$nodes$set, rep(c("from", "to"), 2:3))
  expect_error(as_events(list(path, diag(2))), "snapshot 2")
  expect_error(as_events(list(path, "a")), "x[[2]]", fixed = TRUE)
  expect_error(as_events(list(path, path), time = 1:3), "2 finite times")
  expect_error(as_events(list(path, replace(path, c(3, 7), NA))), "`weight` is blank")
  expect_error(as_events(list()), "empty list")
  expect_error(as_events(diag(6)), "one adjacency matrix")
})

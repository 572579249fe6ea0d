lives <- withr::with_seed(1, scenarios$sim_lives())
fit <- quiet_auto(lives$events)
times <- 1:10 - 0.5
found <- track_communities(fit, times)

test_that("a merge, a birth, a split and a death are found and dated, with those who switch", {
  expect_gt(scenarios$rand_index(as.matrix(found), vapply(times, lives$team, numeric(100))), 0.95)
  history <- found$history
  expect_named(history, c("time", "kind", "from", "to", "size"))
  expect_identical(history$kind, c("merge", "birth", "split", "death"))
  expect_lt(max(abs(history$time - c(3, 4, 6, 8))), 0.3)
  id <- function(node, day) unname(found[node, day])
  expect_identical(history$from[[1]], sort(id(c(1, 22), 1)))
  expect_identical(history$to[[3]], sort(id(c(73, 75), 10)))
  expect_identical(history$to[[2]], id(9, 6))
  expect_equal(history$size[2], 11, tolerance = 0.1)
  expect_named(found$switches, c("node", "time", "from", "to"))
  expect_true(all(c("40", "50") %in% found$switches$node[abs(found$switches$time - 5) < 0.5]))
  expect_lte(nrow(found$switches), 4)
  expect_output(print(found), "7 communities among 100 nodes.*merge into.*is born.*splits.*dies")
})

test_that("stays give back the labels, and the main community is where most events are", {
  stays <- as.data.frame(found)
  expect_named(stays, c("node", "community", "start", "end"))
  days <- stays$end - stays$start + 1
  cells <- cbind(rep(as.integer(stays$node), days), sequence(days, stays$start + 0.5))
  expect_identical(as.matrix(found)[cells], rep(stays$community, days))
  expect_identical(nrow(cells), sum(!is.na(found)))
  expect_identical(found$main[["22"]], found[[1, 10]])
})

test_that("the result serves as a group, is drawn, and repeats", {
  expect_identical(branch_points(fit, found), branch_points(fit, found$main))
  clusters <- cluster_trajectories(fit, 4, times)
  expect_identical(nlevels(as_groups(clusters, fit$events$nodes)), 4L)
  plot <- expect_silent(ggplot2::ggplot_build(autoplot(found, group = lives$team(0))))$plot
  expect_equal(sum(plot$data$members), 2 * sum(!is.na(found)))
  withr::local_seed(1)
  seed <- .Random.seed
  expect_equal(track_communities(fit, times, threads = 1), found)
  expect_identical(.Random.seed, seed)
  expect_identical(max(track_communities(fit, times, k = 3), na.rm = TRUE), 3L)
  expect_error(track_communities(fit, k = 0), "`k` must be")
})

test_that("nodes that the fit does not place are in no community", {
  log <- rbind(as.data.frame(moving_groups())[1:3], list("x", "y", 0.5))
  main <- track_communities(quiet_auto(log, d = 3))$main
  expect_identical(names(which(is.na(main))), c("x", "y"))
})

test_that("steady logs have no history, and a log with no groups has one community", {
  withr::local_seed(1)
  draws <- c(scenarios$steady_logs[c("a dozen nodes", "meetings")], scenarios$steady_company[1])
  for (draw in draws) {
    rows <- replicate(10, nrow(track_communities(plain_fit(draw(), 4))$history))
    expect_lte(sum(rows > 0), 1)
  }
  flat <- track_communities(quiet_auto(sim_blocks(40, 4)))
  expect_output(print(flat), "No groups were found")
  expect_silent(ggplot2::ggplot_build(autoplot(flat)))
})

test_that("directed, bipartite, layered and lasting events have communities too", {
  for (type in c("directed", "bipartite")) {
    labels <- track_communities(quiet_auto(moving_groups(type = type)), c(0.2, 0.8))
    expect_gte(mean(labels[1:10, ] == rep(c(labels[11, 1], labels[16, 2]), each = 10)), 0.9)
    expect_true(labels[11, 1] != labels[16, 2])
  }
  for (events in list(layered_events("undirected"), random_events(lasting = TRUE))) {
    expect_false(all(is.na(track_communities(plain_fit(events, 2)))))
  }
})

test_that("a community that the positions do not show is found, and a hub is none", {
  withr::local_seed(1)
  rates <- function(t) 0.3 + 5 * outer(c(1, 2, 2 + (t > 0.6)), c(1, 2, 2 + (t > 0.6)), "==")
  history <- track_communities(plain_fit(sim_blocks(c(30, 15, 12), rates), d = 2))$history
  expect_identical(history$kind, "split")
  expect_lt(abs(history$time - 0.6), 0.05)
  star <- data.frame(from = 0, to = sample(30, 600, TRUE), time = runif(600))
  expect_output(print(track_communities(plain_fit(star, d = 2))), "No groups were found")
})

test_that("a community keeps its id when all its members move on together", {
  labels <- cbind(matrix(c(1L, 3L, 3L, 3L), 4, 5), matrix(c(2L, 2L, 2L, 1L), 4, 4))
  expect_identical(lasting_ids(labels, labels > 0), matrix(rep(1:2, c(20, 16)), 4))
})

test_that("each node gets the best of all its paths", {
  withr::local_seed(1)
  labels <- matrix(sample(3L, 20, TRUE), 4)
  partners <- list(
    offset = c(0L, rep(12L, 5)), partner = sample(2:5, 12, TRUE), slice = rep(1:4, 3),
    weight = stats::runif(12, 0, 2), order = 1L
  )
  model <- list(
    reward = stats::runif(12, 1, 2), price = 1.5, from = 2L, to = 3L, slice = 3L, fare = 0.1
  )
  theirs <- labels[cbind(partners$slice, partners$partner)]
  gains <- partners$weight * model$reward[theirs + 3 * (partners$slice - 1)]
  paths <- as.matrix(expand.grid(rep(list(1:3), 4)))
  scores <- apply(paths, 1, function(path) {
    sum(gains[path[partners$slice] == theirs]) - 1.5 * sum(diff(path) != 0) +
      1.4 * (path[2] == 2 && path[3] == 3)
  })
  best <- cpp_refine_paths(partners, labels, 3, model, list(threads = 1))
  expect_identical(best[, 1], unname(paths[which.max(scores), ]))
})

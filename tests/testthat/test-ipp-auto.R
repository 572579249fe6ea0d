cosine <- function(a, b) sum(a * b) / sqrt(sum(a^2) * sum(b^2))

mean_cosine <- function(fit, time, a, b) {
  x <- unit_norm(predict(fit, time))[, , 1]
  cosine(colMeans(x[as.character(a), ]), colMeans(x[as.character(b), ]))
}

test_that("it finds groups and who moved, in every kind of network", {
  for (type in c("undirected", "directed", "bipartite")) {
    fit <- quiet_auto(moving_groups(type = type))
    expect_identical(fit$selection$held_out$verdict, "moving")
    expect_gt(min(mean_cosine(fit, 0.2, 1:10, 11:15), mean_cosine(fit, 0.8, 1:10, 16:30)), 0.85)
    expect_lt(max(mean_cosine(fit, 0.2, 1:10, 16:30), mean_cosine(fit, 0.8, 1:10, 11:15)), 0.6)
  }
})

test_that("it keeps both coherences on the bifurcating model", {
  events <- withr::with_seed(1, sim_bifurcating())
  expect_lt(max(coherence(predict(quiet_auto(events)), events)), 0.25)
})

test_that("the choice depends on no random number, thread, row order or unit", {
  events <- moving_groups()
  withr::local_seed(3)
  seed <- .Random.seed
  fit <- quiet_auto(events, threads = 1)
  expect_identical(.Random.seed, seed)
  table <- transform(as.data.frame(events), time = 2000 + 16 * time, weight = 4)
  other <- quiet_auto(as_events(table[sample(nrow(table)), ], nodes = events$nodes), threads = 2)
  expect_equal(other$selection$held_out$score, fit$selection$held_out$score, tolerance = 1e-4)
  expect_equal(other$intensity$bandwidth, 16 * fit$intensity$bandwidth)
  expect_close(other$basis, fit$basis, 1e-5)
})

test_that("arguments of ipp() are held fixed, and checked", {
  events <- moving_groups()
  fit <- quiet_auto(events, d = 3, transform = log1p, hollow = FALSE, laplacian = 2)
  expect_identical(list(fit$d, fit$hollow, fit$laplacian), list(3L, FALSE, 2))
  evidence <- as.data.frame(fit$selection$held_out)
  expect_true(all(evidence$d == 3 & evidence$transform == "function" & !evidence$hollow))
  expect_identical(sum(evidence$chosen), 1L)
  expect_close(update(fit)$basis, fit$basis)
  for (intensity in list(intensity_kernel(), intensity_histogram(), intensity_kernel(0.1))) {
    fit <- quiet_auto(events, intensity = intensity, hollow = TRUE, robust = FALSE)
    expect_identical(class(fit$intensity), class(intensity))
    expect_gt(fit$selection$held_out$score, 0.7)
    expect_no_error(ggplot2::ggplot_build(autoplot(fit$selection$held_out)))
  }
  expect_identical(fit$intensity$bandwidth, 0.1)
  expect_error(ipp_auto(events, 3), "One has no name")
  expect_error(ipp_auto(events, bandwidth = 3), "`bandwidth` is not one")
  expect_error(ipp_auto(events, d = 100), "only 45 entries")
  expect_error(ipp_auto(events, hollow = NA), "`hollow` must be TRUE or FALSE")
  expect_error(ipp_auto(events, intensity = intensity_function(diag)), "can't be hidden")
})

test_that("it leaves out silences, unless the events were given a window", {
  table <- transform(as.data.frame(moving_groups()), time = time + 9 * (time > 0.5))
  expect_message(fit <- ipp_auto(table), "1 silence") |> suppressMessages()
  expect_equal(fit$events$window, find_periods(table))
  expect_length(fit$events$time, nrow(table))
  expect_identical(nrow(quiet_auto(as_events(table, window = c(0, 11)))$events$window), 1L)
  later <- quiet_append(fit, transform(table[table$time < 1, ], time = time + 20))
  expect_identical(nrow(later$events$window), 3L)
  expect_lt(observed_time(later$events$window), 1.6)
})

test_that("every function takes its fit", {
  events <- moving_groups()
  fit <- quiet_auto(events)
  x <- predict(fit, c(0.2, 0.8), se = TRUE)
  expect_true(attr(x, "by_direction") && all(attr(x, "se") > 0))
  slope <- (predict(fit, 0.3 + 1e-6)[, , 1] - predict(fit, 0.3 - 1e-6)[, , 1]) / 2e-6
  expect_close(velocity(fit, 0.3), slope, 0.01)
  labels <- as.matrix(cluster_trajectories(fit, 3, c(1:4, 6:9) / 10))
  usual <- function(nodes, times) which.max(tabulate(labels[nodes, times]))
  expect_identical(c(usual(1:10, 1:4), usual(1:10, 5:8)), c(usual(11:15, 1:8), usual(16:30, 1:8)))
  expect_true(usual(1:10, 1:4) != usual(1:10, 5:8))
  points <- branch_points(fit, rep(c("movers", "first", "second", "third"), c(10, 5, 15, 15)))
  expect_equal(points$time[points$event == "merge"], 0.5, tolerance = 0.2)
  copy <- renamed_events(events, "4", "copy")
  expect_close(predict(fit, 0.3, "copy", newdata = copy), predict(fit, 0.3, "4"))
  refit <- quiet_append(fit, NULL, refit = TRUE)
  expect_close(refit$sigma, fit$sigma)
  expect_true(uses_directions(refit))
  expect_identical(predict(unserialize(serialize(fit, NULL)), 0.3), predict(fit, 0.3))
  expect_output(print(summary(fit)), "on hidden pairs")
  expect_no_error(ggplot2::ggplot_build(autoplot(fit$selection$held_out)))
})

test_that("it says when there is nothing to find, and still fits", {
  for (seed in 1:3) {
    table <- withr::with_seed(seed, data.frame(
      from = sample(100, 1500, TRUE, 1 / sqrt(1:100)),
      to = sample(100, 1500, TRUE, 1 / sqrt(1:100)),
      time = sample(1e4, 1500, TRUE, 1.1 + sin(1:1e4 / 200))
    )[rep(1:1500, stats::rgeom(1500, 0.3) + 1), ])
    expect_identical(quiet_auto(table)$selection$held_out$verdict, "too little")
  }
  expect_identical(quiet_auto(moving_groups(move = FALSE))$selection$held_out$verdict, "still")
  chain <- data.frame(from = 1:9, to = 2:10, time = 1:9)
  for (table in list(chain, data.frame(from = 1, to = 2, time = 1:2))) {
    expect_message(fit <- ipp_auto(table), "too little to learn from") |> suppressMessages()
    expect_true(all(is.finite(predict(fit))))
  }
})

test_that("it names the nodes of a component that has no dimension", {
  table <- as.data.frame(moving_groups())
  table <- rbind(table, data.frame(from = "x", to = "y", time = 0.5, weight = 1))
  for_each_solver({
    expect_message(fit <- ipp_auto(table, d = 3), '2 stay at the origin: "x" and "y"') |>
      suppressMessages()
    expect_true(all(is.na(unit_norm(predict(fit, 0.5, "x")))))
  })
})

test_that("events on a cluster give the same fit", {
  cluster <- local_cluster(2)
  for (type in c("undirected", "bipartite")) {
    table <- transform(as.data.frame(moving_groups()), time = time + 9 * (time > 0.5))
    files <- local_log(as_events(table, type = type))
    remote <- quiet_auto(local_distributed(files, cluster, type = type), hollow = TRUE)
    local <- quiet_auto(read_quietly(files, type = type), hollow = TRUE)
    expect_equal(remote$events$window, local$events$window)
    expect_equal(as.data.frame(remote$selection$held_out), as.data.frame(local$selection$held_out),
      tolerance = 1e-3
    )
    expect_close(predict(remote, c(0.2, 9.8)), predict(local, c(0.2, 9.8)), 1e-5)
  }
})

test_that("two classes of the school are together in one lesson and apart in the next", {
  events <- read_quietly(public_data("primaryschool.csv.gz"))
  people <- utils::read.table(public_data("primaryschool_metadata.txt"))
  fit <- quiet_auto(events)
  classes <- split(people$V1, people$V2)
  expect_gt(mean_cosine(fit, 86400 + 9.5 * 3600, classes$`3A`, classes$`3B`), 0.85)
  expect_lt(mean_cosine(fit, 86400 + 11 * 3600, classes$`3A`, classes$`3B`), 0.25)
})

test_that("groups that are apart for only part of the time keep a dimension", {
  set.seed(1)
  events <- scenarios$sim_merge(c(30, 15, 40, 20, 10), ramp = 0.2)
  fit <- suppressMessages(ipp_auto(events))
  expect_gte(fit$d, 5)
  expect_identical(fit$selection$held_out$intensity, fit$intensity)
  points <- branch_points(fit, "community")
  expect_equal(points$event, c("merge", "split"))
  expect_true(all(points$lower <= c(0.35, 0.65) & c(0.35, 0.65) <= points$upper))
})

test_that("screening the changes of setting leaves the choice as it is, dense or sparse", {
  set.seed(1)
  logs <- list(
    sim_bifurcating(n = 60), sim_blocks(rep(100, 4), function(t) 0.4 + diag(1.6 + t, 4))
  )
  for (events in logs) {
    model <- new_model(events, directions = TRUE)
    options <- list(
      robust = list(TRUE), laplacian = list(TRUE), hollow = list(TRUE, FALSE),
      transform = list("sqrt", "none")
    )
    search <- new_search(model, intensity_adaptive(), NULL, options, NULL, 1L, NULL)
    expect_false(is.null(search$screen))
    choices <- lapply(list(search, search[names(search) != "screen"]), function(search) {
      conclude_search(run_search(search))[c("setting", "intensity", "d", "verdict")]
    })
    expect_identical(choices[[1]], choices[[2]])
    expect_false(choices[[1]]$verdict == "too little")
  }
})

test_that("two groups are found among a handful of nodes that all meet, and noise is not", {
  withr::local_seed(1)
  for (size in c(3, 4, 8, 45)) {
    fit <- quiet_auto(sim_blocks(c(a = size, b = size), 20 + 60 * diag(2)))
    expect_identical(fit$selection$held_out$verdict, "still")
    expect_gt(anova(fit, ~community, permutations = 0)$r_squared, 0.9)
    labels <- as.matrix(cluster_trajectories(fit))
    expect_identical(scenarios$rand_index(labels, row(labels) > size), 1)
  }
  verdicts <- replicate(20, quiet_auto(sim_blocks(12, 30))$selection$held_out$verdict)
  expect_gte(sum(verdicts == "too little"), 18)
})

test_that("the summary's call repeats the fit", {
  for (intensity in list(NULL, intensity_histogram(), intensity_kernel())) {
    fit <- quiet_auto(moving_groups(), intensity = intensity)
    printed <- utils::capture.output(summary(fit))
    code <- printed[grep("^  ipp\\(", printed):length(printed)]
    again <- suppressMessages(eval(parse(text = code[cumsum(code == "") == 0])))
    expect_equal(again$basis, fit$basis, tolerance = 1e-6)
  }
})

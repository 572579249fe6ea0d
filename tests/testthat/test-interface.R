# What holds across the whole interface.

exports <- Filter(
  is.function, mget(getNamespaceExports("ipp"), asNamespace("ipp"), inherits = TRUE)
)
methods <- getNamespaceInfo("ipp", "S3methods")

every_result <- function() {
  withr::local_seed(1)
  events <- sim_bifurcating(n = 24)
  fit <- ipp(events, 2, intensity_kernel(0.1))
  rows <- as.data.frame(events)
  daily <- rows[sin(40 * pi * rows$time) > -0.5, ]
  daily$from[daily$from == "1" & daily$time > 0.5] <- "new"
  daily$to[daily$to == "1" & daily$time > 0.5] <- "new"
  monitor <- ipp_monitor(subset(events, window = c(0.3, 0.7)), 0.02, 0.05)
  flood <- data.frame(from = "1", to = "2", time = stats::runif(300, 0.8, 0.81), weight = 1)
  monitor <- append_events(monitor, rbind(rows[rows$time > 0.7, ], flood))
  list(
    events, fit, predict(fit), select_dimension(events), select_bandwidth(events),
    ipp_auto(events)$selection$held_out, varimax_factors(fit), cluster_trajectories(fit, 3),
    track_communities(fit), time_similarity(fit), group_dynamics(fit, "community"),
    branch_points(fit, "community"), anova(fit, ~community), mixing_matrix(fit, "community"),
    classify_nodes(fit, replace(events$nodes$community, c(1, 24), NA)),
    match_nodes(fit, "1", c(0, 0.5), c(0.5, 1)), change_points(fit), movers(fit),
    movers(fit, c(0, 0.3), c(0.3, 0.7)), compare_periods(fit, c(0, 0.3), c(0.3, 0.7)),
    episodes(daily), handovers(daily), rhythms(ipp(daily, 2, intensity_kernel(0.1))), story(fit),
    ipp_forecast(events), monitor, alerts(monitor), embed_aligned(events, 2),
    compare_methods(events, "aligned")
  )
}

# Results in which nothing was found, or nothing could be tested.
empty_results <- function() {
  withr::local_seed(1)
  events <- sim_blocks(12, 3)
  fit <- ipp(events, 2, intensity_kernel(0.2))
  hub <- data.frame(from = 0, to = sample(20, 400, TRUE), time = stats::runif(400))
  monitor <- ipp_monitor(events, 0.05, 0.05)
  list(
    change_points(fit), episodes(fit), handovers(fit), rhythms(fit), story(fit),
    track_communities(fit), branch_points(fit, rep(1:2, 6)), classify_nodes(fit, rep(1:2, 6)),
    change_points(hub), movers(hub), compare_periods(hub, c(0, 0.5), c(0.5, 1)), monitor,
    alerts(monitor), ipp_auto(hub[1:12, ])$selection$held_out, events[0, ]
  )
}

test_that("every result, full or empty, prints, gives a data frame and draws", {
  quietly <- function(code) suppressWarnings(suppressMessages(code))
  full <- quietly(every_result())
  expect_setequal(intersect(methods[methods[, 1] == "autoplot", 2], unlist(lapply(full, class))),
    methods[methods[, 1] == "autoplot", 2]
  )
  tables <- Filter(is.data.frame, full)
  for (table in tables) expect_gt(nrow(table), 0, label = class(table)[1])
  for (result in c(full, lapply(tables, function(x) x[0, ]), quietly(empty_results()))) {
    expect_output(print(result), label = class(result)[1])
    expect_identical(class(as.data.frame(result)), "data.frame", label = class(result)[1])
    expect_s3_class(quietly(ggplot2::ggplot_build(autoplot(result))$data[[1]]), "data.frame")
  }
})

test_that("an argument that functions share has one default", {
  functions <- c(exports, mget(methods[, 3], asNamespace("ipp")))
  shared <- c(
    "threads", "max_events", "exchange", "group", "nodes", "times", "layer", "normalise", "nouns",
    "unit", "window", "newdata", "role", "before", "after"
  )
  for (name in shared) {
    having <- Filter(function(f) name %in% names(formals(f)), functions)
    having <- having[!startsWith(names(having), "sim_")] # they have no events to take it from
    defaults <- lapply(having, function(f) as.character(formals(f)[name]))
    # `layer` of c() is a switch, and an argument with no default is needed.
    defaults <- setdiff(unlist(defaults[names(defaults) != "c.ipp_events"]), "")
    expect_identical(defaults, if (name == "max_events") "Inf" else "NULL", label = name)
  }
})

test_that("the findings share their arguments, and mean the same by them", {
  fit <- quiet_ipp(moving_groups(count = 3000), 3, intensity_kernel(0.1))
  halves <- function(fit, ...) compare_periods(fit, c(0, 0.5), c(0.5, 1), ...)
  for (find in list(change_points, halves, movers, episodes, handovers, rhythms)) {
    found <- suppressMessages(find(fit, max_events = 2000, threads = 1))
    expect_lte(attr(found, "sample")$events, 2200)
    expect_null(attr(suppressMessages(find(fit)), "sample"))
    expect_error(find(fit, max_events = -1), "`max_events`")
    expect_error(find(fit, threads = 0), "`threads`")
  }
})

test_that("layer and kind are the names everywhere, and the older ones still work", {
  mail <- as_events(data.frame(from = 1:4, to = 2:5, time = 1:4, how = c("a", "b")), layer = "how")
  expect_identical(subset(mail, layer = "a"), subset(mail, layers = "a"))
  expect_error(subset(mail, layer = "a", layers = "b"), "not both")
  withr::local_seed(1)
  points <- branch_points(
    quiet_ipp(sim_bifurcating(n = 40), 2, intensity_kernel(0.05)), "community"
  )
  expect_identical(points$kind, c("merge", "split"))
  expect_identical(points$event, points$kind)
})

test_that("a mover that is within chance is printed without a time", {
  found <- suppressMessages(movers(random_events(n = 30, count = 3000), n = 30))
  expect_gt(sum(found$p_value == 1), 0)
  expect_true(all(is.na(found$time[found$p_value == 1])))
  expect_match(
    utils::capture.output(found[found$p_value > 0.05, ][1, ])[2], "^\\S+ +\\S+ +\\S+ +\\S+ *$"
  )
})

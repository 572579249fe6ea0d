test_that("every type draws, whatever the shape and the class of the times", {
  noon <- as.POSIXct("2024-03-01 12:00", tz = "Asia/Tokyo")
  x <- toy_trajectories(times = noon + 3600 * 1:5)
  days <- toy_trajectories(times = as.Date("2024-03-01") + 1:5)
  for (type in c("paths", "bands", "snapshots", "means")) {
    expect_draws(autoplot(x, "team", type))
    expect_draws(autoplot(days[1, 1, 1, drop = FALSE], type = type))
  }
  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(toy_trajectories(), "team")), "ggplot")
})

test_that("paths break at missing positions and between periods", {
  window <- data.frame(start = c(0, 4.5), end = c(4, 7))
  x <- toy_trajectories(array(c(1, NA, 3:7), c(1, 1, 7)), window = window)
  plot <- autoplot(x[, , 7:1, drop = FALSE])
  expect_equal(unname(split(plot$data$value, plot$data$segment)), list(1, 3:4, 5:7))
  expect_equal(ggplot2::layer_data(plot, 1)$y, 3:7)
  expect_equal(ggplot2::layer_data(plot, 2)$y, 1)
})

test_that("paths show each node's own values, with 95% bands from standard errors", {
  x <- toy_trajectories(se = array(1:90 / 100, c(6, 3, 5)))
  plot <- autoplot(x, "team")
  data <- plot$data
  cells <- cbind(match(data$node, rownames(x)), as.integer(data$dimension), data$time)
  expect_equal(data$value, x[cells])
  expect_equal(data$upper - data$value, 1.959964 * attr(x, "se")[cells], tolerance = 1e-6)
  expect_identical(as.character(data$group), data$team)
  expect_s3_class(plot$layers[[1]]$geom, "GeomRibbon")
})

test_that("bands are the mean and standard deviation of each group", {
  x <- toy_trajectories(array(c(1, 3, 5, 10, 7, 2, 4, NA, 20, 8), c(5, 1, 2)))
  plot <- autoplot(x, c("u", "u", "u", "v", NA), "bands")
  expect_equal(plot$data$value, c(3, 3, 10, 20, 7, 8))
  expect_equal(plot$data$upper - plot$data$value, c(2, sqrt(2), 0, 0, 0, 0))
  expect_identical(plot$data$group, factor(rep(c("u", "v", NA), each = 2)))
  expect_draws(plot)
})

test_that("snapshots take the nearest times and the dimensions asked for", {
  x <- toy_trajectories()
  data <- autoplot(x, type = "snapshots", dims = c(3, 1), times = c(4.2, 1))$data
  expect_identical(levels(data$panel), c("4", "1"))
  expect_equal(data$x[data$node == "n2"], x["n2", 3, c(4, 1)])
  long <- toy_trajectories(array(0, c(2, 2, 51)))
  expect_equal(unique(autoplot(long, type = "snapshots")$data$time), seq(1, 51, 10))
})

test_that("large plots are thinned, keep small groups, and say so", {
  x <- toy_trajectories(array(1:10000, c(1000, 5, 2)))
  plot <- autoplot(x, rep(c("many", "few"), c(997, 3)))
  expect_identical(plot$labels$caption, "Showing 300 of 1,000 nodes and 4 of 5 dimensions")
  expect_length(unique(plot$data$node[plot$data$group == "few"]), 3)
  expect_length(unique(autoplot(x, max_nodes = Inf, dims = 1)$data$node), 1000)
  expect_draws(autoplot(x, rep(1:50, 20), "bands", dims = 1))
})

test_that("a named group is matched by id", {
  nodes <- data.frame(node = c("b", "a"))
  expect_identical(as_groups(c(a = "x", z = "w", b = "y"), nodes), factor(c("y", "x")))
  expect_error(as_groups(c(a = "x", z = "w"), nodes), "node \"b\"")
})

test_that("a highlighted node is drawn and named in every type, even if thinning left it out", {
  x <- toy_trajectories()
  for (type in c("paths", "bands", "snapshots", "means")) {
    plot <- autoplot(x, "team", type, dims = 1:2, max_nodes = 2, highlight = c("n6", "n3"))
    names <- do.call(rbind, layers_of(plot, "GeomLabel"))
    expect_setequal(names$label, c("n3", "n6"))
    expect_true(all(names$y[names$label == "n6"] %in% x["n6", , ]))
    expect_draws(plot)
  }
  attr(x, "nodes")$node[1] <- rownames(x)[1] <- strrep("long", 10)
  x[2, , ] <- NA
  plot <- autoplot(x, highlight = rownames(x)[1:2])
  expect_match(plot$labels$caption, "A is longlong.*No position to show for n2")
  expect_draws(plot)
  expect_error(autoplot(x, highlight = "zz"), "unknown node")
  expect_error(autoplot(x, highlight = TRUE), "node ids")
})

test_that("facets hold their own nodes, for every type of plot and of events", {
  for (events in event_types) {
    x <- predict(quiet_ipp(random_events(type = events, window = two_periods), 2, one_bin))
    for (type in c("paths", "bands", "snapshots", "means")) {
      plot <- autoplot(x, rep_len(c("u", "v", NA), nrow(x)), type, facet = TRUE, highlight = "2")
      expect_identical(as.character(plot$data$facet), paste(plot$data$group))
      expect_length(layers_of(plot, "GeomLabel"), 1)
    }
  }
  x <- toy_trajectories()
  data <- autoplot(x, "team", "bands", dims = 1, facet = rep(1:2, each = 3))$data
  expect_equal(data$value[data$facet == "group 2" & data$group == "b"], colMeans(x[c(4, 6), 1, ]))
  expect_error(autoplot(x, facet = TRUE), "needs `group`")
  expect_error(autoplot(x, facet = "year"), "`facet` must name")
})

test_that("a fit that asks for directions is drawn by their components, and says so", {
  plain <- toy_trajectories()
  x <- structure(plain, by_direction = TRUE)
  plot <- autoplot(x, "team")
  expect_equal(plot$data, autoplot(dynamic_pca(unit_norm(plain), 2), "team", "bands")$data)
  expect_match(plot$labels$caption, "components of directions")
  expect_equal(autoplot(plain, "team", normalise = TRUE)$data, plot$data)
  expect_equal(autoplot(x, dims = 3)$data, autoplot(unit_norm(plain), dims = 3)$data)
  expect_equal(autoplot(x, dims = 3, normalise = FALSE)$data, autoplot(plain, dims = 3)$data)
  first <- function(x) autoplot(x[, 1, , drop = FALSE])$data
  expect_equal(first(x), first(plain))
})

test_that("panels of several groups take their own components, with the first group on top", {
  positions <- array(0, c(4, 3, 2))
  positions[, , 1:2] <- rbind(c(1, 0, 0), c(0, 1, 0), c(0, 0, -1), c(0, 0, 1))
  plot <- autoplot(toy_trajectories(positions), "team", facet = c(1, 1, 2, 2), normalise = TRUE)
  heights <- tapply(plot$data$value, plot$data$node, mean)
  expect_equal(as.vector(heights), c(sqrt(0.5), -sqrt(0.5), 1, -1))
  expect_match(plot$labels$caption, "own")
})

test_that("bad arguments are named", {
  x <- toy_trajectories()
  expect_error(autoplot(x, "class"), "columns are \"node\" and \"team\"")
  expect_error(autoplot(x, 1:2), "each of the 6 nodes")
  expect_error(autoplot(x, list(1)), "`group`")
  expect_error(autoplot(x, type = "lines"), "`type`")
  expect_error(autoplot(x, dims = 4), "from 1 to 3")
  expect_error(autoplot(x, type = "snapshots", dims = 1:3), "one or two")
  expect_error(autoplot(x, times = 1), "only for")
  expect_error(autoplot(x, type = "snapshots", times = 99), "observed window")
  expect_error(autoplot(x, colour = "team"), "must be empty")
  expect_error(autoplot(x * NA), "nothing to draw")
})

test_that("grouping the plot of a fit points to predict()", {
  fit <- ipp(two_groups(function(t) t), 2, intensity_kernel(0.2))
  expect_error(autoplot(fit, group = "community"), "autoplot(predict(fit)", fixed = TRUE)
})

test_that("plot() of an embedding draws its trajectories", {
  withr::local_pdf(NULL)
  embedding <- embed_averaged(random_events(), 1, snapshots = 3)
  expect_identical(plot(embedding)$data, autoplot(predict(embedding))$data)
})

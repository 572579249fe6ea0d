test_that("a stretch that rests on few nodes is counted, and has no band", {
  x <- toy_trajectories(withr::with_seed(1, array(rnorm(23 * 6), c(23, 1, 6))))
  x[-(1:2), , 3:4] <- NA
  plot <- autoplot(x, type = "bands")
  expect_equal(plot$data$count, c(23, 23, 2, 2, 23, 23))
  band <- layers_of(plot, "GeomRibbon")[[1]]
  expect_equal(unname(split(band$x, band$group)), list(1:2, 5:6))
  expect_match(plot$labels$caption, "Faint")
})

test_that("bands that overlap get a panel each, or give way to their means", {
  mixed <- toy_trajectories(withr::with_seed(1, array(rnorm(400), c(40, 2, 5))))
  group <- rep(letters[1:4], 10)
  expect_identical(levels(autoplot(mixed, group, "bands", 1)$data$facet), letters[1:4])
  overlaid <- autoplot(mixed, group, "bands", 1, facet = FALSE)
  expect_length(layers_of(overlaid, "GeomRibbon"), 0)
  expect_match(overlaid$labels$caption, "bands overlap")
  apart <- autoplot(mixed + 10 * 1:4, group, "bands", 1)
  expect_null(apart$data$facet)
  expect_length(layers_of(apart, "GeomRibbon"), 1)
})

test_that("means use every node, however few paths are drawn behind them", {
  x <- toy_trajectories()
  plot <- autoplot(x, "team", "means", dims = 2, max_nodes = 2)
  lines <- layers_of(plot, "GeomLine")
  expect_length(unique(lines[[1]]$group), 2)
  expect_equal(lines[[2]]$y[1:5], colMeans(x[c(1, 3, 5), 2, ]))
  expect_match(plot$labels$caption, "2 of 6 nodes")
})

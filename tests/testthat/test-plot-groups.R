many <- toy_trajectories(array(1:800, c(400, 1, 2)))

legend_width <- function(plot) {
  withr::local_pdf(NULL)
  table <- ggplot2::ggplotGrob(plot)
  columns <- table$layout$l[table$layout$name %in% c("guide-box", "guide-box-right")]
  sum(grid::convertWidth(table$widths[columns], "in", valueOnly = TRUE))
}

test_that("long labels are shortened, and still differ", {
  labels <- c(paste("The very long department of", c("Law", "Art"), "and so forth"), "Staff")
  expect_identical(short_labels(labels, 12), c("Law", "Art", "Staff"))
  short <- short_labels(paste0(strrep("x", 60), 1:14), 20)
  expect_identical(substring(short, 19)[10:14], as.character(10:14))
  expect_lte(max(nchar(short)), 20)
  expect_lt(legend_width(autoplot(many, paste0(strrep("x", 60), 1:400 %% 14))), 2.2)
})

test_that("many groups keep their legend, or the caption says why not", {
  expect_gt(legend_width(autoplot(many, factor(1:400 %% 32))), 0.5)
  expect_match(autoplot(many, factor(1:400 %% 60))$labels$caption, "too many for a legend")
})

test_that("numbers get colours in order, and thinning keeps their whole range", {
  plot <- autoplot(many, 400:1 / 7)
  drawn <- ggplot2::layer_data(plot)
  drawn <- drawn[drawn$x == 1, ]
  expect_equal(range(drawn$y), c(1, 400))
  lightness <- grDevices::convertColor(t(grDevices::col2rgb(drawn$colour)) / 255, "sRGB", "Lab")
  expect_lt(cor(drawn$y, lightness[, 1]), -0.99)
})

test_that("the panels of a comparison put the same group on top", {
  events <- two_groups(function(t) 0.2)
  comparison <- compare_methods(events, c("omnibus", "averaged"), d = 2)
  comparison$trajectories[[2]] <- -comparison$trajectories[[1]]
  data <- autoplot(comparison, type = "bands")$data
  expect_true(all(tapply(data$value, data[c("group", "method")], mean)[1, ] > 0))
})

test_that("clusters are neither named nor coloured like groups", {
  fit <- ipp(two_groups(function(t) 0.2), 2, intensity_kernel(0.2))
  plot <- autoplot(cluster_trajectories(fit, 2), "community")
  expect_length(intersect(ggplot2::layer_data(plot)$fill, group_colours(12)), 0)
  expect_identical(plot$facet$params$labeller(list(group = "2"))[[1]], "community 2")
})

test_that("of many pairs of groups, those that move most are named", {
  positions <- array(rep(10 * 1:6, 5), c(6, 1, 5))
  positions[1:2, 1, ] <- positions[1:2, 1, ] + c(-1, 1) * rep(1:5, each = 2)
  dynamics <- group_dynamics(toy_trajectories(positions), letters[1:6])
  plot <- autoplot(dynamics, rates = FALSE)
  titles <- levels(plot$data$title)
  expect_identical(titles[c(1, 4)], c("Distance, a to b", "Range of 12 other distances"))
  expect_equal(layers_of(plot, "GeomRibbon")[[1]]$ymax, 50 + 1:5)
  expect_draws(autoplot(dynamics, highlight = "c to f"))
  expect_draws(autoplot(group_dynamics(toy_trajectories(), "team"), highlight = "a to b"))
  expect_error(autoplot(dynamics, highlight = "f to c"), "first pair is")
})

test_that("axes read as plain numbers", {
  expect_identical(axis_numbers(c(0, 2e-4)), c("0", "0.0002"))
  expect_identical(axis_numbers(c(0, 2e-9)), c("0", "2e-09"))
  expect_identical(axis_numbers(c(2019, 2020)), c("2019", "2020"))
  expect_identical(axis_of(plot_scree(3:1 / 1e9, 2, "Value"), "y")$get_labels()[1], "0")
})

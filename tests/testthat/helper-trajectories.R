# Trajectories made by hand: random positions unless given, in two teams.
toy_trajectories <- function(positions = NULL, times = NULL, window = NULL, se = NULL) {
  positions <- positions %||% withr::with_seed(1, array(stats::rnorm(6 * 3 * 5), c(6, 3, 5)))
  n <- nrow(positions)
  times <- times %||% as.double(seq_len(dim(positions)[3]))
  nodes <- data.frame(node = paste0("n", seq_len(n)), team = rep_len(c("a", "b"), n))
  window <- window %||% data.frame(start = min(times) - 1, end = max(times))
  new_trajectories(positions + 0, times, nodes, window, se)
}

# Draws a plot on a device that writes no file.
expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_silent(print(plot))
}

# One time, with a node at each of the given positions.
at_one_time <- function(...) {
  positions <- rbind(...)
  toy_trajectories(array(positions, c(dim(positions), 1)), se = array(1, c(dim(positions), 1)))
}

# The built data of each of a plot's layers that has some geom.
layers_of <- function(plot, geom) {
  ggplot2::ggplot_build(plot)$data[vapply(plot$layers, function(x) inherits(x$geom, geom), NA)]
}

# The x or y axis of a plot's panel.
axis_of <- function(plot, which = "x", panel = 1) {
  ggplot2::ggplot_build(plot)$layout$panel_params[[panel]][[which]]
}

# Two days of eight hours, from an origin in any class of time.
two_days <- function(origin = 0, hour = 1) {
  window <- data.frame(start = origin + hour * c(0, 24), end = origin + hour * c(8, 32))
  toy_trajectories(array(1:32, c(2, 1, 16)), origin + hour * c(1:8, 25:32), window)
}

test_that("gaps are closed, and added layers land at their times, for every class of time", {
  tokyo <- as.POSIXct("2024-03-01 09:00", tz = "Asia/Tokyo")
  for (x in list(two_days(), two_days(as.Date("2024-03-01")), two_days(tokyo, 3600))) {
    plot <- autoplot(x) + ggplot2::geom_vline(xintercept = attr(x, "times")[12])
    at <- sort(unique(ggplot2::layer_data(plot)$x))
    expect_equal(diff(at)[-8] / diff(at)[1], rep(1, 14))
    expect_lt(diff(at)[8] / diff(at)[1], 1.25)
    expect_equal(rev(layers_of(plot, "GeomVline"))[[1]]$xintercept, at[12])
    expect_identical(range(plot$data$time), range(attr(x, "times")))
    expect_draws(plot)
    by_period <- plot + ggplot2::facet_grid(~period, scales = "free_x")
    expect_gt(axis_of(by_period, panel = 2)$continuous_range[1], at[8])
  }
})

test_that("each label stands at the time that it names", {
  x <- two_days(as.POSIXct("2024-03-01 09:00", tz = "Asia/Tokyo"), 3600)
  plot <- autoplot(x)
  axis <- axis_of(plot)
  slices <- match(axis$get_breaks(), sort(unique(ggplot2::layer_data(plot)$x)))
  expect_identical(substr(axis$get_labels(), 1, 5), format(attr(x, "times")[slices], "%H:%M"))
  expect_length(grep("\n", axis$get_labels()), 2)
})

test_that("long labels are given more room, and a short period's label gives way", {
  uneven <- data.frame(start = c(0, 300, 54000, 140000), end = c(100, 400, 94000, 220000))
  for (window in list(data.frame(start = 0, end = 1e5), uneven)) {
    for (unit in c(1e-3, 1, 100)) {
      times <- unit * sort(unlist(window, use.names = FALSE))
      x <- toy_trajectories(array(seq_along(times), c(2, 1, length(times))), times, unit * window)
      axis <- axis_of(autoplot(x))
      characters <- 70 * diff(axis$break_positions())
      expect_gte(length(characters), 2)
      expect_gt(min(characters), max(nchar(axis$get_labels())) + 1)
    }
  }
  crowded <- 1000 * data.frame(start = c(0, 110), end = c(1, 210))
  expect_identical(time_breaks(c(0, 210000), crowded, time_display(0), 5)[1], 120000)
})

test_that("every plot over time closes the gaps", {
  events <- random_events(window = rbind(c(0, 1), c(100, 101)))
  fit <- quiet_ipp(events, 2, intensity_kernel(0.3))
  comparison <- compare_methods(events, "averaged", d = 2)
  results <- list(
    events, cluster_trajectories(fit, 2, normalise = TRUE), group_dynamics(fit, 1:15 %% 2),
    comparison
  )
  for (result in results) expect_lt(diff(axis_of(autoplot(result))$continuous_range), 2.1)
})

test_that("lines run across gaps that are too many to see", {
  start <- as.Date("2024-01-01") + 7 * 0:99
  x <- toy_trajectories(array(1:200, c(2, 1, 100)), start + 2, data.frame(start, end = start + 5))
  plot <- autoplot(x)
  expect_length(unique(plot$data$segment), 2)
  expect_length(axis_of(plot)$get_labels(), 7)
})

test_that("the time axis shows the clock of the events' zone", {
  start <- as.POSIXct("2024-03-01 18:00", tz = "Asia/Tokyo")
  labels <- axis_of(autoplot(toy_trajectories(times = start + 3 * 3600 * 0:4)))$get_labels()
  expect_match(labels[1], "^18:00\n01 ")
  expect_match(labels, "^00:00\n02 ", all = FALSE)
  expect_identical(time_labels(c(1, 1.0001)), c("1", "1.0001"))
  expect_match(time_labels(start + 0:1)[2], "18:00:01$")
})

test_that("seconds and milliseconds since 1970 are drawn as times, and the axis says so", {
  for (per in c(1, 1000)) {
    plot <- autoplot(toy_trajectories(times = per * (1386000000 + 3600 * 0:4)))
    expect_match(axis_of(plot)$get_labels()[1], "^16:00\n02 ")
    expect_match(plot$labels$x, "since 1970")
  }
  expect_identical(autoplot(toy_trajectories(times = 1e5 * 1:5))$labels$x, "Time")
})

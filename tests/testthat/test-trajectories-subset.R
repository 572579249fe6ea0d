test_that("subset() keeps nodes and periods, and all that goes with them", {
  x <- structure(toy_trajectories(se = array(1:90 / 10, c(6, 3, 5))), by_direction = TRUE)
  expect_identical(subset(x, team == "a"), x[c(1, 3, 5), , ])
  expect_identical(subset(x, team == "a", nodes = c("n2", "n3")), x[3, , , drop = FALSE])
  part <- subset(x, window = rbind(c(1, 2), c(4.5, 9)))
  expect_identical(attr(part, "times"), c(1, 2, 5))
  expect_equal(attr(part, "window"), data.frame(start = c(1, 4.5), end = c(2, 5)))
  expect_true(attr(part, "by_direction"))
  expect_error(subset(x, team == "z"), "No node is left")
  expect_error(subset(x, class > 1), "condition on the node table")
  expect_error(subset(x, nodes = "zz"), "trajectories have no node")
  expect_error(subset(x, window = c(1.2, 1.4)), "None of the times")
})

test_that("subset() and ggplot() take the trajectories of every type of events", {
  for_each_reading(function(events, role) {
    x <- predict(quiet_ipp(events, 2, intensity_kernel(0.2), role = role))
    two <- subset(x, node %in% c("2", "5"))
    expect_setequal(rownames(two), c("2", "5"))
    plot <- ggplot2::ggplot(two, ggplot2::aes(time, dim2)) + ggplot2::geom_point()
    expect_equal(ggplot2::layer_data(plot)$y, as.vector(two[, 2, ]))
  })
})

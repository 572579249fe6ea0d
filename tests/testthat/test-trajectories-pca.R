test_that("dynamic PCA follows its definition, skipping missing positions", {
  x <- toy_trajectories()
  x[1:2, , 2] <- NA
  x[-1, , 4] <- NA
  covariances <- lapply(c(1, 2, 3, 5), function(b) cov(na.omit(x[, , b])))
  axes <- eigen(Reduce(`+`, covariances))$vectors[, 1:2]
  axes <- apply(axes, 2, function(v) v * sign(v[which.max(abs(v))]))
  centre <- apply(x, 2, mean, na.rm = TRUE)
  y <- dynamic_pca(x, 2)
  for (b in 1:5) expect_equal(y[, , b], sweep(x[, , b], 2, centre) %*% axes, ignore_attr = TRUE)
  expect_identical(attr(y, "nodes"), attr(x, "nodes"))
  expect_equal(attr(y, "loadings"), axes, ignore_attr = TRUE)
  variances <- eigen(Reduce(`+`, covariances))$values
  expect_equal(attr(y, "explained"), variances[1:2] / sum(variances))
  second <- y[, 2, , drop = FALSE]
  expect_identical(attr(second, "explained"), attr(y, "explained")[2])
  expect_match(axis_labels(second), "^Component 2")
})

test_that("it finds what separates nodes, not the drift they share", {
  positions <- array(0, c(4, 2, 6))
  positions[, 1, ] <- rep(100 * 1:6, each = 4)
  positions[, 2, ] <- c(-1, -1, 1, 1)
  expect_equal(unname(dynamic_pca(toy_trajectories(positions))[, 1, ]), positions[, 2, ])
})

test_that("it says what it cannot do", {
  x <- toy_trajectories()
  expect_error(dynamic_pca(x, 4), "`k` must be at most 3")
  expect_error(dynamic_pca(x[1, , , drop = FALSE]), "two nodes")
  expect_error(dynamic_pca(x / 0), "infinite")
})

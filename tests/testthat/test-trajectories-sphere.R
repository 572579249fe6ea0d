test_that("unit_norm() keeps directions at any scale, and the origin has none", {
  x <- unit_norm(at_one_time(c(3, -4), c(3e-200, 4e-200), c(3e200, 4e200), c(0, 0), c(NA, NA)))
  expect_equal(unname(x[, , 1]), rbind(c(0.6, -0.8), c(0.6, 0.8), c(0.6, 0.8), NA, NA))
  expect_false(any(is.nan(x)))
  expect_equal(attr(x, "se")[1, , 1], c(0.8, 0.6) / 5)
  expect_true(all(is.na(attr(x, "se")[4:5, , ])))
})

test_that("views of many nodes agree with plain R, on any number of threads", {
  values <- withr::with_seed(1, array(rnorm(1100 * 3 * 70, 1e6), c(1100, 3, 70)))
  x <- toy_trajectories(values)
  expect_equal(unit_norm(x)[, , 70], x[, , 70] / sqrt(rowSums(x[, , 70]^2)))
  variances <- eigen(matrix(rowMeans(apply(values, 3, cov)), 3))$values
  one <- withr::with_options(list(ipp.threads = 1), dynamic_pca(x, 3))
  expect_equal(attr(one, "explained"), variances / sum(variances))
  expect_identical(withr::with_options(list(ipp.threads = 2), dynamic_pca(x, 3)), one)
})

test_that("standard errors of views match the scatter of independent noise", {
  se <- array(rep(c(0.01, 0.05, 0.02), each = 4000), c(4000, 3, 1))
  values <- rep(c(1, -2, 2), each = 4000) + se * withr::with_seed(1, rnorm(12000))
  x <- toy_trajectories(values, se = se)
  for (view in list(unit_norm(x), dynamic_pca(x, 3))) {
    ratio <- colMeans(attr(view, "se")[, , 1]) / apply(view[, , 1], 2, sd)
    expect_lt(max(abs(ratio - 1)), 0.04)
  }
})

test_that("the trajectories of a fit that asks for directions are viewed by direction", {
  plain <- toy_trajectories()
  x <- structure(plain, by_direction = TRUE)
  expect_true(attr(x[1:3, , 2:3], "by_direction"))
  expect_identical(dynamic_pca(x, 2), dynamic_pca(unit_norm(plain), 2))
  expect_identical(dynamic_pca(x, normalise = FALSE), dynamic_pca(plain))
  expect_identical(dynamic_pca(plain, normalise = TRUE), dynamic_pca(x))
  expect_null(attr(unit_norm(x), "by_direction"))
  expect_output(print(dynamic_pca(x)), "Component 1.*directions")
  expect_error(dynamic_pca(x, normalise = "yes"), "TRUE, FALSE or NULL")
})

test_that("angles follow their definition", {
  x <- toy_trajectories(withr::with_seed(1, array(rnorm(120), c(10, 4, 3))))
  by_definition <- function(v) {
    angles <- acos(v[-1] / sqrt(cumsum(v^2))[-1])
    c(if (v[1] < 0) 2 * pi - angles[1] else angles[1], 2 * angles[-1])
  }
  expected <- aperm(apply(as.array(x), c(1, 3), by_definition), c(2, 1, 3))
  expect_equal(as.array(spherical_coordinates(x)), expected, ignore_attr = TRUE)
})

test_that("angles are exact on the axes, and missing where undefined", {
  x <- spherical_coordinates(at_one_time(c(-1, 0, 0), c(0, 0, -2), c(0, 0, 0), c(0, 1, 0)))
  expect_equal(unname(x[, , 1]), pi * rbind(c(1.5, 1), c(NA, 2), NA, c(0, 1)))
  expect_error(spherical_coordinates(at_one_time(1, 2)), "at least 2 dimensions")
})

# An estimator made by CONTRIBUTING's recipe: a biweight kernel that looks a little ahead.
local_toy <- function(env = parent.frame()) {
  methods <- list(
    format = function(x, ...) "toy",
    smoothing_length = function(intensity) intensity$reach,
    sampling_at = function(intensity, times, window) {
      h <- intensity$reach
      centre <- times + h / 10
      new_sampling(centre, centre - h, centre + h, 15 / 16 / h, "biweight", h)
    }
  )
  names(methods) <- paste0(names(methods), ".ipp_intensity_toy")
  rlang::local_bindings(!!!methods, .env = globalenv(), .frame = env)
  function(reach = NULL) new_intensity("toy", reach = reach)
}

test_that("a new estimator needs three methods, and gives its own numbers", {
  toy <- local_toy()
  events <- two_groups(function(t) if (t < 0.5) 0.2 else 1)
  fit <- quiet_ipp(events, 2, toy(0.05))
  same <- quiet_ipp(events, 2, intensity_kernel(0.05, "biweight", FALSE), grid = fit$grid + 0.005)
  expect_close(fit$basis, same$basis)
  expect_close(predict(fit, 0.3), predict(same, 0.305))
  expect_close(velocity(fit, 0.3), velocity(same, 0.305))
  expect_close(residuals(fit, 0.3), residuals(same, 0.305))
  expect_close(intensity_matrix(fit, 0.3)@x, intensity_matrix(same, 0.305)@x)
  errors <- function(x) attr(x, "se")
  expect_close(errors(predict(fit, 0.3, se = TRUE)), errors(predict(same, 0.305, se = TRUE)), 0.05)
  expect_equal(summary(fit)$events_per_node, summary(same)$events_per_node)
})

test_that("every function takes a new estimator", {
  toy <- local_toy()
  events <- two_groups(function(t) if (t < 0.5) 0.2 else 1)
  fit <- quiet_ipp(events, intensity = toy())
  expect_equal(fit$intensity$reach, fit$selection$smoothing$bandwidth)
  expect_s3_class(autoplot(fit$selection$smoothing), "ggplot")
  expect_output(print(fit), "toy")
  expect_identical(select_dimension(events, toy(0.1))$d, 2L)
  expect_equal(branch_points(fit, "community")$time, 0.5, tolerance = 0.05)
  expect_false(anyNA(group_dynamics(fit, "community")$polarisation$rate))
  expect_equal(max(cluster_trajectories(fit, 2)), 2)
  expect_true(match_nodes(fit, "1", c(0, 0.2), c(0.2, 0.4))$node[1] %in% 1:20)
  copy <- renamed_events(events, "4", "copy")
  expect_close(predict(fit, nodes = "copy", newdata = copy), predict(fit, nodes = "4"))
  expect_close(quiet_append(fit, NULL, refit = TRUE)$sigma, fit$sigma)
})

clpm_case <- function(step, spread = 1) {
  withr::local_seed(1)
  window <- data.frame(start = c(0, 5), end = c(2, 6))
  events <- sim_blocks(4, 3, window, steps = 3)
  events$weight <- runif(length(events$time))
  z <- array(rnorm(8, sd = spread), c(2, 4, 5)) + rnorm(40, sd = step)
  list(events = events, z = z, data = clpm_data(snapshot_problem(events, 2, 3)))
}

clpm_value <- function(case, z = case$z) {
  cpp_clpm_objective(z, case$data$meetings, case$data$windows, 0.7)
}

test_that("the likelihood matches numerical integration, however little the nodes move", {
  for (step in c(0, 1e-9, 1e-4, 0.1, 0.2, 3)) {
    case <- clpm_case(step)
    squared <- function(t, i, j) {
      along <- function(k) approx(c(0, 1, 2, 5, 6), case$z[k, i, ] - case$z[k, j, ], t)$y
      along(1)^2 + along(2)^2
    }
    integral <- sum(combn(4, 2, function(pair) {
      closeness <- function(t) exp(-squared(t, pair[1], pair[2]))
      sum(sapply(c(0, 1, 5), function(a) integrate(closeness, a, a + 1, rel.tol = 1e-12)$value))
    }))
    found <- clpm_value(case)
    events <- case$events
    expect_equal(found$beta, log(sum(events$weight) / integral), tolerance = 1e-10)
    at_events <- found$beta - mapply(squared, events$time, events[["from"]], events[["to"]])
    steps <- sum((case$z[, , -1] - case$z[, , -5])^2)
    expected <- sum(events$weight * at_events) - exp(found$beta) * integral - 0.7 * steps
    expect_equal(found$value, expected, tolerance = 1e-10)
  }
})

test_that("the gradient matches finite differences, also for distant nodes", {
  for (spread in c(1, 8)) {
    for (step in c(0, 1e-7, 0.1, 0.2, 3)) {
      case <- clpm_case(step, spread)
      slope <- vapply(1:40, function(k) {
        nudge <- 1e-5 * (1:40 == k)
        (clpm_value(case, case$z + nudge)$value - clpm_value(case, case$z - nudge)$value) / 2e-5
      }, 0)
      expect_equal(clpm_value(case)$gradient, slope, tolerance = 1e-7)
    }
  }
})

test_that("the fit recovers a model of its own kind, in any unit of time", {
  apart <- function(t) 1.5 - t
  rates <- function(t) 300 * exp(-apart(t)^2 * (1 - diag(2)))
  events <- withr::with_seed(1, sim_blocks(c(6, 6), rates, steps = 200))
  embedding <- embed_clpm(events, 1, 4, penalty = 1)
  times <- c(0, 0.4, 1)
  x <- predict(embedding, times)[, 1, ]
  expect_equal(abs(colMeans(x[1:6, ]) - colMeans(x[7:12, ])), apart(times), tolerance = 0.05)
  expect_equal(embedding$beta, log(300), tolerance = 0.01)

  table <- transform(as.data.frame(events), time = 1000 * time)
  slow <- embed_clpm(as_events(table, nodes = 1:13, window = c(0, 1000)), 1, 4, penalty = 1)
  expect_equal(predict(slow, 1000 * times)[1:12, 1, ], x, tolerance = 1e-3)
  expect_true(all(is.na(predict(slow, nodes = 13))))
  expect_warning(embed_clpm(events, 1, 4, max_iter = 1), "did not converge")
})

test_that("the glue refuses indices and shapes that do not fit", {
  case <- clpm_case(1)
  expect_error(clpm_value(case, case$z[, 1:3, ]), "out of range")
  expect_error(clpm_value(case, case$z[, , 1:4]), "out of range")
  expect_error(clpm_value(case, case$z[1, , ]), "wrong shape")
})

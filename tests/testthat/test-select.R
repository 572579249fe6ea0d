test_that("the true rank is found", {
  for (seed in 1:3) {
    withr::local_seed(seed)
    expect_identical(select_dimension(sim_bifurcating(n = 60))[1:2], list(d = 2L, soft = FALSE))
    expect_identical(select_dimension(sim_cosine(n = 60))$d, 1L)
    blocks <- sim_blocks(rep(150, 4), 0.15 + diag(4), activity = stats::rlnorm(600, sd = 0.5))
    expect_identical(select_dimension(blocks, intensity_kernel(0.2))$d, 4L)
  }
})

test_that("the evidence is the hollow spectrum", {
  events <- random_events(n = 30, count = 2000, type = "directed")
  choice <- select_dimension(events, intensity_kernel(0.2), 8, role = "in", transform = "sqrt")
  oracle <- oracle_fit(events, 1, intensity_kernel(0.2), NULL, "sqrt", hollow = TRUE, role = "in")
  expect_close(summary(choice)$eigenvalue, oracle$values[1:13])
})

test_that("a spectrum without a gap gives a soft choice", {
  judge <- function(values) judge_spectrum(list(values = values, size = 500, resolution = 0), 50)
  edge <- 10 - 0.2 * (0:54)^(2 / 3)
  expect_identical(judge(edge), list(d = 2L, soft = TRUE))
  expect_identical(judge(c(900, 500, 400, edge)), list(d = 3L, soft = FALSE))
  expect_identical(judge(c(900, 500, 400, 11.5, edge))$d, 3L)
  expect_identical(judge(c(900, 500, 400, 20, 20, edge))$d, 5L)
  expect_true(judge(0.93^(1:55))$soft)
  expect_gt(judge(0.93^(1:55))$d, 10)
})

test_that("the score is the leave-one-pair-out sum", {
  events <- random_events(n = 8, count = 150, window = two_periods, weighted = TRUE)
  model <- new_model(events, laplacian = 2)
  u <- qr.Q(qr(matrix(sin(1:24), 8)))
  projector <- vary_projector(model$projector, basis = u)
  scaled <- u * model$projector$weights
  fine <- oracle_grid(events, intensity_kernel(1), 1130)$time
  for (intensity in list(intensity_histogram(width = 0.1), intensity_kernel(0.3))) {
    lambda <- function(t) oracle_lambda(events, intensity, t)
    tested <- vapply(seq_along(events$time), function(e) {
      pair <- c(events[["from"]][e], events[["to"]][e])
      others <- lambda(events$time[e])[pair, ]
      others[, pair] <- 0
      events$weight[e] * sum((others %*% scaled) * scaled[rev(pair), ])
    }, 0)
    squares <- mean(vapply(fine[seq(3, 1130, 5)], function(t) sum((lambda(t) %*% scaled)^2), 0))
    score <- cross_validate(sample_nodes(model), projector, intensity, events$window, 2)
    # The kernel is scored between knots, and so not exactly.
    tolerance <- if (inherits(intensity, "ipp_intensity_kernel")) 0.02 else 1e-9
    expect_close(score, (squares - 2 * sum(tested) / 1.13) / 8, tolerance)
  }
})

test_that("the smoothing is near the best, and unmoved by bursts", {
  withr::local_seed(1)
  events <- sim_bifurcating(n = 40)
  bursts <- as.data.frame(events)[rep(seq_along(events$time), 5), ]
  bursts$time <- bursts$time + stats::runif(nrow(bursts), 0, 0.001)
  times <- (1:97 - 0.5) / 97
  for (select in list(select_bandwidth, select_bins)) {
    choice <- select(events)
    errors <- vapply(choice$curve[[1]], function(value) {
      intensity <- if (is.null(choice$bins)) intensity_kernel(value) else intensity_histogram(value)
      fit <- quiet_ipp(events, 2, intensity)
      sqrt(mean((unclass(predict(fit, times)) - unclass(true_trajectories(fit, times)))^2))
    }, 0)
    expect_lt(errors[which.min(choice$curve$score)], 1.15 * min(errors))
    expect_lt(abs(log(select(bursts)[[1]] / choice[[1]])), log(2))
  }
})

test_that("a daily rhythm is found past the flat stretch of the curve", {
  events <- withr::with_seed(1, scenarios$sim_days(60))
  expect_lt(select_bandwidth(events)$bandwidth, 12)
  expect_lt(select_bins(events)$width, 13)
})

test_that("a spectrum that runs out is not a gap", {
  for (seed in 1:5) {
    choice <- select_dimension(withr::with_seed(seed, scenarios$sim_scatter()))
    expect_true(choice$soft)
    expect_lte(choice$d, 10)
  }
})

test_that("candidates may be given, and respect a coarse clock", {
  table <- transform(as.data.frame(random_events(count = 2000)), time = .Date(ceiling(30 * time)))
  expect_equal(select_bandwidth(table, c("2 days", "1 week"))$curve$bandwidth, c(7, 2))
  expect_equal(select_bins(table, c(10, 3))$curve$bins, c(3, 10))
  expect_gte(min(select_bandwidth(table)$curve$bandwidth), 1)
  expect_true(all(select_bins(table)$curve$width %% 1 == 0))
  expect_error(select_bins(table, c(3, 0.5)), "`candidates[2]`", fixed = TRUE)
  expect_error(select_bins(table, 1e9), "millionth")
  expect_error(select_bandwidth(table, list()), "`candidates`")
  expect_error(select_bandwidth(table, bandwith = 1), "It was given `bandwith`")
})

test_that("ipp() fills in what is NULL, says so, and leaves random numbers alone", {
  withr::local_seed(1)
  events <- sim_bifurcating(n = 40)
  before <- .Random.seed
  expect_message(fit <- ipp(events), "Chose bandwidth = .* d = 2")
  expect_identical(.Random.seed, before)
  expect_identical(fit$intensity, select_bandwidth(events)$intensity)
  expect_identical(fit$sigma, ipp(events, 2, fit$intensity)$sigma)
  expect_message(ipp(events, 2, intensity_histogram()), "Chose bins")
  expect_output(print(fit$selection$dimension), "d = 2, at a clear gap")
})

test_that("selection copes with every role, and with tiny networks", {
  for (type in c("directed", "bipartite")) {
    for (role in list(NULL, "in")) {
      expect_true(all(is.finite(predict(quiet_ipp(random_events(type = type), role = role)))))
    }
  }
  for (n in 2:7) expect_gte(quiet_ipp(random_events(n = n, count = 30))$d, 1)
  expect_identical(quiet_ipp(events_of_pairs(cbind(1, 2)), intensity = intensity_histogram())$d, 1L)
})

test_that("evidence and fits are drawn", {
  table <- transform(as.data.frame(random_events()), time = .POSIXct(1e5 * time, "UTC"))
  fit <- quiet_ipp(table)
  for (object in c(fit$selection, list(select_bins(table), select_bandwidth(random_events())))) {
    built <- expect_silent(ggplot2::ggplot_build(autoplot(object)))
    expect_identical(nrow(built$data[[2]]), nrow(as.data.frame(object)))
  }
  expect_equal(autoplot(fit)$data$value[seq_len(fit$d)], fit$sigma)
  withr::local_pdf(NULL)
  expect_invisible(plot(fit))
  expect_invisible(plot(fit$selection$smoothing))
})

test_that("each public file gets a finite fit with no arguments", {
  files <- setdiff(dir(public_data()), dir(public_data(), "metadata|README"))
  sigma <- sapply(files, simplify = FALSE, function(file) {
    fit <- quiet_ipp(suppressMessages(read_events(public_data(file), na_action = "omit")))
    expect_true(all(is.finite(predict(fit))) && all(fit$sigma > 0))
    fit$sigma
  })
  expect_equal(sigma$CollegeMsg.txt, sigma$`out.opsahl-ucsocial`)
})

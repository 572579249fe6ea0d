# Fits to spells. test-properties.R checks them against the oracle under every option.

spells <- random_events(window = two_periods, weighted = TRUE, lasting = TRUE)
kernel <- intensity_kernel(0.15)

# Each spell as instants at the middles of `count` equal steps.
as_ticks <- function(events, count) {
  table <- as.data.frame(events[rep(seq_len(nrow(events)), each = count), ])
  step <- (table$end - table$time) / count
  table$time <- table$time + step * (seq_len(count) - 0.5)
  table$weight <- table$weight * step
  as_events(table, nodes = events$nodes, window = events$window, type = events$type, end = FALSE)
}

test_that("a spell cut in two is the same spell", {
  halves <- c(subset(spells, window = c(0, 0.77)), subset(spells, window = c(0.77, 2)))
  expect_gt(nrow(halves), nrow(spells))
  for (intensity in list(kernel, intensity_histogram(9), intensity_adaptive(0.05, 2))) {
    paths <- lapply(list(spells, halves), function(x) predict(quiet_ipp(x, 3, intensity)))
    expect_close(paths[[1]], paths[[2]])
  }
})

test_that("adaptive profiles of spells agree with the oracle", {
  adaptive <- intensity_adaptive(0.05, 2)
  fit <- quiet_ipp(spells, 2, adaptive)
  expect_close(predict(fit, 0.4), oracle_adaptive(spells, adaptive, 0.4) %*% fit$basis)
})

test_that("the standard errors of spells match the spread over fresh logs", {
  withr::local_seed(1)
  pairs <- t(utils::combn(24, 2))
  for (length in c(0.1, 3)) {
    draw <- function() {
      at <- sample(nrow(pairs), 3000, TRUE, 1 + 2 * (pairs[, 1] %% 2 == pairs[, 2] %% 2))
      table <- data.frame(from = pairs[at, 1], to = pairs[at, 2], time = stats::runif(3000, 0, 100))
      table$duration <- stats::rexp(3000, 1 / length)
      subset(as_events(table, duration = "duration"), window = c(20, 100))
    }
    fit <- quiet_ipp(draw(), 2, intensity_kernel(8))
    paths <- replicate(15, predict(fit, c(40, 60, 80), newdata = draw(), se = TRUE), FALSE)
    spread <- mean(apply(sapply(paths, as.vector), 1, stats::var))
    expect_equal(sqrt(mean(sapply(paths, attr, "se")^2) / spread), 1, tolerance = 0.15)
  }
})

test_that("spells are the limit of ever finer ticks", {
  ticks <- as_ticks(spells, 1000)
  fits <- lapply(list(spells, ticks), quiet_ipp, 3, intensity_adaptive(0.05, 2), transform = "sqrt")
  expect_close(predict(fits[[1]]), predict(fits[[2]]), 1e-3)
  errors <- lapply(fits, function(fit) as.data.frame(predict(fit, c(0.2, 0.9), se = TRUE))$se1)
  expect_close(errors[[1]], errors[[2]], 0.02)
  curves <- lapply(list(spells, ticks), function(x) select_bandwidth(x, c(0.1, 0.3), d = 2)$curve)
  expect_close(curves[[1]]$score, curves[[2]]$score, 1e-4)
  curves <- lapply(list(spells, ticks), function(x) select_bins(x, c(3, 9), d = 2)$curve)
  expect_close(curves[[1]]$score, curves[[2]]$score, 5e-3)
  expect_close(predict(embed_omnibus(spells, 2, 5)), predict(embed_omnibus(ticks, 2, 5)), 5e-3)
})

test_that("a spell that ends on the edge of a bin adds nothing beyond it", {
  table <- data.frame(from = 1:2, to = 2:3, time = 1.6e9 + c(0, 20), end = 1.6e9 + c(20, 40))
  events <- as_events(table, end = "end")
  for (intensity in list(intensity_histogram(2), intensity_kernel(10, "uniform"))) {
    fit <- suppressWarnings(quiet_ipp(events, 1, intensity))
    for (k in 1:2) {
      lambda <- as.matrix(intensity_matrix(fit, 1.6e9 + 20 * k - 10))
      expect_identical(lambda[3 - k, 4 - k], 0)
      expect_equal(lambda[k, k + 1], 1)
    }
  }
})

test_that("the velocity of spells matches finite differences", {
  times <- c(0.01, 0.2, 0.52, 1.19)
  for (shape in c("epanechnikov", "triangular", "biweight")) {
    fit <- quiet_ipp(spells, 3, intensity_kernel(0.15, shape), transform = "sqrt")
    change <- as.array(predict(fit, times + 1e-7)) - as.array(predict(fit, times - 1e-7))
    expect_equal(as.array(velocity(fit, times)), change / 2e-7, tolerance = 1e-5)
  }
})

test_that("new spells are projected and appended", {
  fit <- quiet_ipp(spells, 3, kernel)
  expect_close(predict(fit, newdata = as.data.frame(spells)), predict(fit))
  expect_error(predict(fit, newdata = as_ticks(spells, 1)), "instant events.*lasting events")

  early <- quiet_ipp(subset(spells, window = c(0, 0.8)), 3, kernel)
  late <- subset(spells, window = c(0.8, 2))
  appended <- suppressMessages(append_events(early, late))
  expect_close(predict(appended, 0.7), predict(early, 0.7, newdata = spells))
  expect_close(append_events(early, late, refit = TRUE)$basis, fit$basis)

  across <- data.frame(from = 1:2, to = 3, time = c(0.4, 0.7), duration = c(0.2, NA))
  events <- suppressMessages(append_events(early, across))$events
  expect_equal(events$window, data.frame(start = 0, end = 0.8))
  expect_equal(tail(events, 2)$end, c(0.6, 0.8))
})

test_that("ipp_auto() finds groups in spells, and their lengths count", {
  withr::local_seed(1)
  pairs <- t(replicate(3000, sample(40, 2)))
  alike <- pairs[, 1] %% 2 == pairs[, 2] %% 2
  table <- data.frame(from = pairs[, 1], to = pairs[, 2], time = stats::runif(3000, 0, 100))
  table$duration <- stats::rexp(3000) * ifelse(alike, 2, 0.05)
  fit <- suppressMessages(ipp_auto(as_events(table, duration = "duration"), d = 2))
  expect_gt(fit$selection$held_out$score, 0.6)
  expect_gt(max(abs(stats::cor(fit$basis, 1:40 %% 2))), 0.9)
})

test_that("the conference's spells and its ticks give the same fit", {
  skip_if_not_installed("jsonlite")
  path <- public_data("../benchmarks/ht2009_contact_intervals.json.gz")
  nested <- jsonlite::parse_json(gzfile(path))
  table <- data.table::rbindlist(idcol = "from", lapply(nested, function(partners) {
    data.table::rbindlist(lapply(partners, data.table::rbindlist), idcol = "to")
  }))
  table <- data.frame(table, weight = 1 / 20)
  # One spell starts at 21, and its tick at 20.
  spells <- as_events(transform(table, V1 = V1 %/% 20 * 20), time = "V1", end = "V2")
  ticks <- as.data.frame(read_quietly(public_data("../benchmarks/ht2009_contact_list.dat.gz")))
  ticks <- as_events(transform(ticks, time = time + 10), window = spells$window)
  expect_equal(summary(spells)$weight, nrow(ticks))
  estimators <- list(intensity_histogram(width = 3600), intensity_kernel(1800))
  for (k in 1:2) {
    fits <- lapply(list(spells, ticks), quiet_ipp, 4, estimators[[k]])
    expect_close(predict(fits[[1]]), predict(fits[[2]]), c(1e-6, 1e-3)[k])
  }
})

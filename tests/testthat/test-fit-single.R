# The block solver takes most of its products in single precision, where products are its main cost.

# The largest residual of a fit against the dense Sigma, as a share of what `tol` allows.
worst_residual <- function(fit, moment) {
  top <- max(diag(moment))
  if (fit$hollow) diag(moment) <- 0
  values <- fit$spectrum$values[seq_len(fit$d)]
  residuals <- sqrt(colSums((moment %*% fit$basis - sweep(fit$basis, 2, values, "*"))^2))
  max(residuals / pmax(fit$tol * abs(values), 1e-13 * max(top, values)))
}

# For each instruction set and width of block: how far single precision is from double.
single_errors <- function(model, ...) {
  withr::defer(cpp_use_simd(8))
  withr::local_options(ipp.solver = list(max_formed = 0, min_single = 0, ...))
  unlist(lapply(c(2, 4, 8), function(simd) {
    cpp_use_simd(simd)
    moment <- open_moment(model, 2)
    on.exit(moment$close())
    vapply(1:3, function(panels) {
      x <- rnorm(length(moment$active) * 8 * panels)
      y <- sapply(c(FALSE, TRUE), function(single) {
        image <- cpp_moment_apply(moment$operator, writeBin(x, raw()), list(threads = 2), single)
        readBin(image, "double", length(x))
      })
      max(abs(y[, 2] - y[, 1])) / max(abs(y[, 1]))
    }, 0)
  }))
}

bytes_read <- function(model, ...) {
  withr::local_options(ipp.solver = list(max_formed = 0, ...))
  moment <- open_moment(model, 1)
  on.exit(moment$close())
  moment$bytes_read
}

test_that("single precision gives a product to about seven digits, however profiles are kept", {
  withr::local_seed(1)
  events <- random_events(n = 100, count = 4000, weighted = TRUE)
  models <- list(
    with_intensity(new_model(events), intensity_kernel(0.05), NULL),
    with_intensity(new_model(events, "sqrt", robust = TRUE), intensity_kernel(0.05), NULL),
    with_intensity(new_model(events), one_bin, NULL)
  )
  for (model in models) {
    errors <- c(single_errors(model, cache_bytes = 0), single_errors(model))
    expect_true(all(errors > 1e-9 & errors < 2e-6))
  }
})

test_that("nodes with any number of partners give the same product from tiles", {
  withr::local_seed(1)
  # Node k meets the last k nodes, so every number of partners up to 139 occurs.
  pairs <- which(outer(1:140, 1:140, function(i, j) i < j & i + j > 140), arr.ind = TRUE)
  rows <- rep(seq_len(nrow(pairs)), 16)
  table <- data.frame(from = pairs[rows, 1], to = pairs[rows, 2], time = runif(length(rows)))
  # The first node and another have no weight, so their columns are left out.
  table$weight <- runif(nrow(table)) * (table$from > 1 & table$from != 30)
  events <- as_events(table, window = 0:1)
  spells <- as_events(cbind(table, end = pmin(1, table$time + 0.01)), end = "end", window = 0:1)
  models <- list(
    with_intensity(new_model(events), intensity_kernel(0.005), NULL),
    with_intensity(new_model(events), intensity_histogram(200), NULL),
    with_intensity(new_model(events, "sqrt", robust = TRUE), intensity_kernel(2e-4), NULL),
    with_intensity(new_model(spells), intensity_kernel(0.005), NULL)
  )
  for (model in models) {
    # Nodes that stay as strips add thousands of equal terms to a row, and so round the most.
    errors <- c(single_errors(model, cache_bytes = 1e6), single_errors(model))
    expect_true(all(errors > 1e-9 & errors < 1e-5))
  }
  # Strips in single precision would take 24 bytes in place of 40.
  expect_lt(bytes_read(models[[1]]) / bytes_read(models[[1]], min_single = Inf), 0.4)
})

test_that("the tolerance is met in double precision, however uneven the eigenvalues", {
  withr::local_options(ipp.solver = list(max_formed = 0, min_single = 0))
  events <- random_events(n = 120, count = 5000, weighted = TRUE)
  weight <- events$weight
  # From a flat spectrum to one that falls below the noise of single precision.
  for (power in c(0, 3, 9)) {
    events$weight <- weight^power
    moment <- oracle_fit(events, 2, intensity_histogram(5))$moment
    for (tol in c(1e-3, 1e-8, 1e-12)) {
      fit <- quiet_ipp(events, 10, intensity_histogram(5), tol = tol, threads = 2)
      expect_true(fit$solver$converged)
      expect_lte(worst_residual(fit, moment), 1)
    }
    fit <- quiet_ipp(events, 4, intensity_histogram(5), hollow = TRUE)
    expect_lte(worst_residual(fit, moment), 1)
  }
})

test_that("eigenvalues that single precision cannot tell apart come out in order", {
  withr::local_options(ipp.solver = list(max_formed = 0, min_single = 0))
  weight <- c(1 + 3:1 * 3e-8, seq(0.1, 0.5, length.out = 97))
  events <- events_of_pairs(matrix(1:200, ncol = 2), weight)
  for (tol in c(1e-3, 1e-5, 1e-10)) {
    for (d in 4:6) {
      fit <- quiet_ipp(events, d, one_bin, tol = tol)
      expect_false(is.unsorted(rev(fit$sigma)))
      expect_close(fit$sigma, rep(weight, each = 2)[1:d], tol)
    }
  }
})

test_that("intensities beyond the range of single precision give the same basis", {
  withr::local_options(ipp.solver = list(max_formed = 0, min_single = 0))
  events <- random_events(n = 100, count = 4000, weighted = TRUE)
  weight <- events$weight
  oracle <- oracle_fit(events, 3, intensity_kernel(0.1))
  for (scale in 10^c(-60, -15, -9, 11, 25, 60)) {
    events$weight <- scale * weight
    fit <- quiet_ipp(events, 3, intensity_kernel(0.1))
    expect_close(fit$sigma, scale * oracle$sigma, 1e-12)
    expect_close(fit$basis, oracle$basis)
  }
})

test_that("single precision keeps smaller profiles, and adds few products", {
  events <- random_events(n = 600, count = 30000)
  costs <- sapply(list(single = list(), exact = list(min_single = Inf)), function(settings) {
    withr::local_options(ipp.solver = settings)
    fit <- quiet_ipp(events, 5, intensity_kernel(0.05))
    bytes <- do.call(bytes_read, c(list(with_intensity(fit, fit$intensity, NULL)), settings))
    c(bytes = bytes, products = fit$solver$products)
  })
  expect_equal(costs["bytes", "single"] / costs["bytes", "exact"], 24 / 40)
  expect_lte(costs["products", "single"], costs["products", "exact"] + 2)
})

test_that("a hub whose long sums are far noisier than expected is still fitted to tolerance", {
  withr::local_options(ipp.solver = list(max_formed = 0, min_single = 0))
  leaves <- 2e5
  pairs <- rbind(cbind(1, 1 + seq_len(leaves)), leaves + 1 + matrix(1:200, ncol = 2))
  star <- events_of_pairs(pairs, c(rep(0.1, leaves), 1:100 / 5))
  for (tol in c(1e-4, 1e-8)) {
    fit <- quiet_ipp(star, 4, one_bin, tol = tol)
    expect_true(fit$solver$converged)
    expect_close(fit$sigma, c(rep(0.1 * sqrt(leaves), 2), 20, 20), tol)
  }
})

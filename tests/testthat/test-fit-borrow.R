# Papers in three fields, each of which cites two earlier ones, nearly always of its own field.
citations <- function(count = 3000) {
  from <- rep(31:count, each = 2)
  field <- ifelse(stats::runif(length(from)) < 0.95, from, sample(3, length(from), TRUE)) %% 3
  to <- 3 * ceiling(stats::runif(length(from))^2 * (from %/% 3 - 1)) - (3 - field) %% 3
  as_events(data.frame(from, to, time = from), nodes = seq_len(count))
}

test_that("a borrowed basis is the lazy random walk of its definition, and is one fixed map", {
  events <- random_events(n = 12, count = 300, weighted = TRUE)
  plain <- quiet_ipp(events, 3, intensity_kernel(0.2))
  fit <- update(plain, borrow = 3)
  rows <- as.data.frame(events)
  ends <- lapply(rows[c("from", "to")], factor, events$nodes$node)
  totals <- tapply(rows$weight, ends, sum, default = 0)
  walk <- (diag(12) + proportions(sqrt(totals + t(totals)), 1)) / 2
  expect_close(fit$basis, unit_rows(walk %*% walk %*% walk %*% unit_rows(plain$basis)) / 2)
  expect_close(predict(fit, 0.4)[, , 1], as.matrix(intensity_matrix(fit, 0.4) %*% fit$basis))
  profiles <- as.matrix(intensity_matrix(fit, 0.4))
  expect_close(residuals(fit, 0.4), sqrt(colSums(qr.resid(qr(fit$basis), t(profiles))^2)))
  expect_close(quiet_append(fit, NULL, refit = TRUE)$basis, fit$basis, 1e-5)
  expect_error(update(plain, borrow = 0.5), "`borrow` must be")
  expect_error(ipp(random_events(type = "bipartite"), borrow = 1), "bipartite")
})

test_that("new nodes, errors, layers and a cluster work with it", {
  events <- layered_events("directed")
  fit <- quiet_ipp(events, 2, intensity_kernel(0.2), borrow = 2)
  x <- predict(fit, 0.5, se = TRUE)
  expect_true(all(attr(x, "se") > 0))
  parts <- lapply(levels(events$layer), function(layer) c(predict(fit, 0.5, layer = layer)))
  expect_equal(Reduce(`+`, parts), c(x))
  expect_close(predict(fit, 0.5, "4", newdata = events), predict(fit, 0.5, "4"))
  remote <- local_distributed(local_log(events), local_cluster(2),
    type = "directed", layer = "layer", window = 0:1
  )
  expect_close(quiet_ipp(remote, 2, intensity_kernel(0.2), borrow = 2)$basis, fit$basis, 1e-5)
})

test_that("a sparse log borrows, and shows its groups the better for it", {
  withr::local_seed(1)
  events <- citations()
  fit <- quiet_auto(events)
  expect_gt(fit$borrow, 0)
  explained <- function(fit) {
    suppressMessages(anova(fit, ~ factor(as.integer(node) %% 3), permutations = 0))$r_squared
  }
  expect_gt(explained(fit), explained(update(fit, borrow = 0)))
  expect_identical(quiet_auto(moving_groups())$borrow, 0)
})

test_that("a node is absent outside its life, and yearly data is shown at its years", {
  withr::local_seed(1)
  log <- transform(as.data.frame(citations(600)), time = 2000 + time %/% 60)
  fit <- quiet_auto(log, intensity = intensity_adaptive(1, 2))
  x <- predict(fit)
  expect_equal(attr(x, "times"), 2000:2010)
  lives <- vapply(split(rep(log$time, 2), c(log$from, log$to))[rownames(x)], range, numeric(2))
  outside <- outer(lives[1, ] - 1, 2000:2010, ">") | outer(lives[2, ] + 1, 2000:2010, "<")
  expect_true(all(attr(x, "absent")[outside]))
  expect_true(all(is.na(as.matrix(cluster_trajectories(fit, 3))[outside])))
})

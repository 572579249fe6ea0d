test_that("aligned and averaged follow their definitions, on both solvers", {
  for (n in c(12, 130)) {
    events <- crossing_events(n)
    snapshots <- dense_snapshots(events, 3)
    x <- predict(embed_aligned(events, 3, 3))
    for (k in 1:3) expect_same_shape(x[, , k], dense_ase(snapshots[[k]], 3))
    for (k in 2:3) {
      # No rotation brings X nearer to Y exactly when X'Y is symmetric and positive semidefinite.
      product <- unname(crossprod(x[, , k], x[, , k - 1]))
      expect_equal(product, t(product))
      expect_gte(min(eigen(product)$values), 0)
    }
    x <- predict(embed_averaged(events, 2, 3), c(0.1, 0.9))
    expect_same_shape(x[, , 1], dense_ase(Reduce(`+`, snapshots) / 3, 2))
    expect_identical(x[, , 1], x[, , 2])
  }
})

test_that("Omnibus is the embedding of the matrix that it never forms", {
  for (n in c(12, 50)) {
    events <- crossing_events(n)
    snapshots <- dense_snapshots(events, 3)
    block_row <- function(a) do.call(cbind, lapply(snapshots, function(b) (a + b) / 2))
    x <- predict(embed_omnibus(events, 3, 3))
    omnibus <- do.call(rbind, lapply(snapshots, block_row))
    expect_same_shape(rbind(x[, , 1], x[, , 2], x[, , 3]), dense_ase(omnibus, 3))
  }
})

test_that("PisCES reaches the fixed point of its definition", {
  for (n in c(16, 124)) {
    events <- withr::with_seed(1, sim_blocks(c(n, n) / 2, rbind(c(6, 2), c(2, 6)), steps = 1))
    embedding <- embed_pisces(events, 2, 3, alpha = 0.1, tol = 1e-8)
    x <- predict(embedding)
    snapshots <- dense_snapshots(events, 3)
    for (k in 1:3) {
      smoothed <- snapshots[[k]] / sqrt(tcrossprod(rowSums(snapshots[[k]])))
      for (l in intersect(k + c(-1, 1), 1:3)) smoothed <- smoothed + 0.1 * tcrossprod(x[, , l])
      expect_same_shape(x[, , k], eigen(smoothed)$vectors[, 1:2])
    }
  }
  expect_output(print(embedding), "PisCES: 124 nodes in 2 dimensions, from 3 snapshots\nConverged")
  expect_warning(embed_pisces(events, 2, 3, alpha = 0.1, max_iter = 1), "did not converge")
})

test_that("MultiNeSS gives each layer's individual positions, padded", {
  skip_if_not_installed("multiness")
  events <- withr::with_seed(1, sim_bifurcating(30))
  blocks <- withr::with_seed(1, sim_blocks(rep(4, 8), diag(200, 8) + 2, steps = 1))
  expect_gte(ncol(embed_multiness(blocks, 2, 4)$common), 8)
  direct <- multiness::multiness_fit(simplify2array(dense_snapshots(events, 6)),
    self_loops = FALSE, optim_opts = list(return_posns = TRUE)
  )
  x <- predict(embed_multiness(events, 3, 6))
  for (k in 1:6) expect_same_shape(x[, , k], direct$U_hat[[k]])
  expect_same_shape(predict(embed_multiness(events, 1, 6))[, , 1], cbind(direct$U_hat[[1]])[, 1])
})

test_that("idle nodes, empty snapshots and full dimension are embedded", {
  table <- data.frame(from = c(1, 2, 1), to = c(2, 3, 2), time = c(0, 0.25, 1))
  events <- as_events(table, nodes = 1:4, window = c(0, 1))
  for (embed in list(embed_aligned, embed_averaged, embed_omnibus, embed_pisces)) {
    x <- predict(embed(events, 4, 4))
    expect_true(all(is.finite(x)))
    expect_equal(max(abs(x["4", , ])), 0)
  }
  # Windows hold their right edge, and the first its left edge too.
  active <- apply(predict(embed_aligned(events, 2, 4)) != 0, c(1, 3), any)
  expect_equal(unname(colSums(active)), c(3, 0, 0, 2))
})

test_that("requests that cannot be met are refused with the cause", {
  events <- withr::with_seed(1, sim_blocks(2e5, 1e-9, steps = 1))
  expect_error(embed_omnibus(events, 2), "Omnibus takes at most 100,000 nodes.*200,000")
  expect_error(embed_pisces(events, 2), "PisCES takes at most 100,000")
  expect_error(embed_clpm(events, 2), "CLPM takes at most 2,000")
  expect_error(embed_multiness(events, 2), "MultiNeSS takes at most 1,000")
  expect_error(embed_aligned(events, 100), "nodes x d x snapshots")
  expect_error(embed_averaged(events, 2, 1e9), "`snapshots` must be at most")
  table <- data.frame(from = 1:2, to = 2:3, time = 1:2, weight = 0)
  expect_error(embed_aligned(table, 4), "number of nodes, 3")
  expect_error(embed_aligned(as_events(table, weight = "weight"), 1), "no events")
  expect_error(embed_aligned(as_events(table, type = "directed"), 1), "need undirected")
})

test_that("Omnibus embeds the school", {
  x <- predict(embed_omnibus(lyon_school(public_data()), 30, 104))
  expect_identical(dim(x), c(242L, 30L, 104L))
  expect_true(all(is.finite(x)))
})

test_that("an event on an edge is in the earlier snapshot, whatever the rounding", {
  table <- data.frame(from = 1, to = 2, time = 0.1 * 1:20)
  x <- predict(embed_aligned(as_events(table, window = c(0, 2)), 2))
  expect_equal(apply(x^2, 3, sum), rep(2, 20))
  expect_error(embed_aligned(table), "`d` is absent")
})

test_that("MultiNeSS may find a single common dimension", {
  skip_if_not_installed("multiness")
  events <- withr::with_seed(1, sim_bifurcating(20, eta0 = 30))
  embedding <- embed_multiness(as_events(events, nodes = 1:24), 2, snapshots = 4)
  expect_identical(dim(embedding$common), c(24L, 1L))
})

test_that("clusters stay together, frames line up, and the seed plays no part", {
  skip_if_not_installed("Rtsne")
  withr::local_seed(1)
  cluster <- rep(1:4, each = 10)
  centres <- rbind(c(8, 0, 0), c(-8, 0, 0), c(0, 5, 1), c(0, -5, 1))
  x <- toy_trajectories(array(centres[cluster, ], c(40, 3, 2)) + rnorm(240, sd = 0.3))
  y <- dynamic_tsne(x, 8)
  expect_identical(withr::with_seed(2, dynamic_tsne(x, 8)), y)
  # Each node's nearest neighbour in the other frame is of its own cluster.
  across <- as.matrix(dist(rbind(y[, , 1], y[, , 2])))[1:40, 41:80]
  expect_identical(cluster[apply(across, 1, which.min)], cluster)
})

test_that("copies, inactive nodes and few nodes do not stop it", {
  skip_if_not_installed("Rtsne")
  x <- toy_trajectories()
  x[2, , 1] <- x[1, , 1]
  x[3, , 1] <- NA
  x[, , 2] <- 0
  x[, , 3] <- NA
  x[-(1:2), , 4] <- NA
  expect_message(y <- dynamic_tsne(x, max_iter = 50), "Lowered `perplexity` at 4 of 5 times")
  expect_identical(is.finite(y), is.finite(x[, 1:2, ]))
  expect_identical(y[1, , 1], y[2, , 1])
  expect_identical(nrow(unique(y[, , 5])), 6L)
  expect_true(all(is.na(dynamic_tsne(x[, , 3, drop = FALSE]))))
  expect_error(dynamic_tsne(x, 0), "`perplexity`")
})

test_that("a long job says its cost before it starts", {
  skip_if_not_installed("Rtsne")
  x <- toy_trajectories(array(seq_len(2e5), c(5e4, 2, 2)))
  said <- tryCatch(dynamic_tsne(x), ipp_long_job = conditionMessage)
  expect_match(said, "50,000 nodes at 2 times.*min")
})

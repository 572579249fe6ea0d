fit <- bifurcating_fit(1, n = 40)
clusters <- cluster_trajectories(fit)

test_that("a label means the same behaviour at every time", {
  expect_identical(nrow(attr(clusters, "centres")), 3L)
  times <- attr(clusters, "times")
  apart <- abs(times - 0.5) > 0.35
  labels <- list(clusters[1:20, apart], clusters[21:40, apart], clusters[, abs(times - 0.5) < 0.15])
  expect_identical(sort(unlist(lapply(labels, function(x) unique(c(x))))), 1:3)
  expect_false(is.unsorted(rev(tabulate(clusters))))
  x <- as.data.frame(predict(fit))
  means <- rowsum(as.matrix(x[c("dim1", "dim2")]), c(clusters)) / tabulate(clusters)
  expect_close(attr(clusters, "centres"), means)
})

test_that("clustering neither uses nor disturbs random numbers, nor depends on memory", {
  withr::local_seed(7)
  before <- .Random.seed
  withr::local_options(ipp.run_values = 200)
  expect_equal(cluster_trajectories(fit), clusters)
  expect_identical(.Random.seed, before)
})

test_that("a sample of many positions finds every community", {
  events <- withr::with_seed(1, sim_blocks(c(300, 200, 100, 50), diag(c(2, 3, 6, 12)) + 0.05))
  many <- cluster_trajectories(quiet_ipp(events, 4, intensity_kernel(0.2)), times = 0:49 / 49)
  expect_gt(mean(many == as.integer(events$nodes$community)), 0.99)
})

test_that("uneven groups that never move keep their labels", {
  sizes <- c(100, 40, 15, 15)
  events <- withr::with_seed(1, sim_blocks(sizes, diag(8.5, 4) + 1.5, steps = 1))
  hollow <- quiet_ipp(events, 4, intensity_kernel(0.05), hollow = TRUE)
  labels <- as.matrix(cluster_trajectories(hollow, 4))
  expect_identical(unname(labels), matrix(rep(labels[cumsum(sizes), 1], sizes), 170, 40))
  expect_setequal(labels, 1:4)
  # Here the fourth dimension is noise, and the two small groups are in one place.
  plain <- quiet_ipp(events, 4, intensity_kernel(0.05))
  expect_warning(labels <- cluster_trajectories(plain, 4), class = "ipp_fewer_clusters")
  expect_gt(mean(labels == rep(c(1, 2, 3, 3), sizes)), 0.99)
})

test_that("labels have the least squared distance and price of changes", {
  x <- withr::with_seed(1, array(rnorm(30), c(6, 1, 5)))
  centres <- matrix(c(-1, 0, 1))
  each_time <- function(f) lapply(1:5, function(b) f(positions_at(x, b), b, NULL))
  paths <- t(as.matrix(expand.grid(rep(list(1:3), 5))))
  best <- apply(x, 1, function(y) {
    paths[, which.min(colSums((c(y) - (paths - 2))^2 + rbind(0, 0.8 * (diff(paths) != 0))))]
  })
  expect_identical(steady_labels(each_time, 6, centres, 0.8), unname(t(best)))
})

test_that("a high school's plain fit is warned of, and its automatic fit finds the classes", {
  rows <- read.table(public_data("../benchmarks/highschool_2011.csv.gz"))
  rows <- rows[rows$V2 != rows$V3, ]
  events <- as_events(data.frame(from = rows$V2, to = rows$V3, time = rows$V1))
  expect_warning(cluster_trajectories(quiet_ipp(events)), "ipp_auto", class = "ipp_one_cluster")
  labels <- cluster_trajectories(suppressMessages(ipp_auto(events)))
  class <- c(rows$V4, rows$V5)[match(rownames(labels), c(rows$V2, rows$V3))]
  expect_gt(scenarios$rand_index(labels, rep(class, ncol(labels))), 0.7)
})

test_that("the silhouette width is as defined", {
  distances <- as.matrix(dist(c(0, 2, 10)))
  expect_equal(silhouette(distances, c(1, 1, 2)), (8 / 10 + 6 / 8 + 0) / 3)
})

test_that("k can be given, and a missing position has no label", {
  idle <- quiet_ipp(as_events(random_events(), nodes = 0:15), 2, intensity_kernel(0.3))
  expect_warning(x <- cluster_trajectories(idle, 4, c(0.7, 9, 0.2), normalise = TRUE), "observed")
  expect_identical(unname(is.na(x)), row(x) == 1 | col(x) == 2)
  expect_setequal(x[-1, -2], 1:4)
  expect_true(all(cluster_trajectories(idle, 1) == 1))
  expect_error(cluster_trajectories(idle, 17, 0.5), "only 1. distinct places")
  expect_error(suppressWarnings(cluster_trajectories(idle, times = 9)), "no positions")
  expect_error(cluster_trajectories(idle, 0), "`k` must be")
})

test_that("clusters print, convert and plot", {
  expect_output(print(clusters), "3 clusters of 40 nodes at 40 times")
  expect_named(as.data.frame(clusters), c("node", "time", "cluster", "community"))
  spells <- autoplot(clusters, group = "community")$data
  expect_equal(c(rowsum(spells$end - spells$start, spells$node)), rep(1, 40))
  expect_equal(c(rowsum(spells$end - spells$start, spells$cluster)), tabulate(clusters) / 40)
  withr::local_pdf(NULL)
  expect_silent(thinned <- plot(clusters, max_nodes = 10))
  expect_identical(thinned$labels$caption, "Showing 10 of 40 nodes")
})

test_that("labels can be summarised, and turned into a plain matrix", {
  clusters <- cluster_trajectories(ipp(two_groups(function(t) 0), 2, intensity_kernel(0.2)), 2)
  expect_identical(summary(clusters), data.frame(cluster = 1:2, share = 0.5, nodes = 20L))
  expect_named(attributes(as.matrix(clusters)), c("dim", "dimnames"))
  expect_identical(t(t(clusters)), as.matrix(clusters))
})

test_that("a new centre cuts across the first principal axis, and settles as in k-means", {
  x <- withr::with_seed(1, matrix(rnorm(3000), ncol = 10) + rep(c(0, 1, 3), 100))
  score <- stats::prcomp(x)$x[, 1]
  within <- vapply(
    sort(score)[-1], function(cut) sum((score - stats::ave(score, score < cut))^2), 0
  )
  side <- score < sort(score)[which.min(within) + 1]
  expected <- stats::kmeans(x, rowsum(x, side) / c(table(side)), 30, algorithm = "Lloyd")$centers
  found <- grow_centres(list(x = x, later = x, count = 1), 2, 2, 2, NULL)[[2]]
  expect_equal(found[order(found[, 1]), ], unname(expected[order(expected[, 1]), ]))
})

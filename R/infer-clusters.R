#' Clusters that last through time
#'
#' Clusters the positions of all nodes at all times together, by k-means. A label therefore means
#' the same behaviour at every time, and a node changes label when its behaviour changes.
#'
#' The centres are learned from at most 20,000 positions, spread evenly over nodes and times, and
#' then every position takes the label of the nearest. The search starts from one cluster. It
#' repeatedly cuts in two the cluster that gains most by it, and lets k-means settle. No random
#' numbers are used, and memory follows the labels, not the trajectories.
#'
#' Without `k`, it takes the number from 2 to `max_k` with the largest mean silhouette width on
#' 1,000 positions. A width below about 0.5 means that the clusters are not well separated.
#'
#' Where activity is very uneven, as in most contact data, plain positions cluster by how busy a
#' node is. Use `normalise = TRUE` to cluster by whom it is with. That is the default for a fit from
#' `ipp_auto()`.
#'
#' @inheritParams group_dynamics
#' @param k A whole number of clusters, at most 200, or `NULL` to choose it.
#' @param max_k A whole number: the largest `k` to consider.
#' @param object,x The result of `cluster_trajectories()`.
#' @param group For plots, `NULL`, or groups of nodes to draw in separate panels: the name of a
#'   column of the node table, or a vector with a value for each node.
#' @param max_nodes The most nodes to draw, or `Inf`. They are taken evenly from each group.
#' @return An integer matrix of class `ipp_clusters`, with a row for each node and a column for each
#'   time. Labels run from 1, the largest cluster, to `k`, and are `NA` where there is no position.
#'   Its attributes are `"times"`, `"nodes"`, `"centres"` (a row for each cluster) and, if `k` was
#'   chosen, `"silhouette"` (a data frame of each `k` and its `width`).
#'
#'   `as.data.frame()` gives `node`, `time`, `cluster` and the nodes' metadata, and `as.matrix()`
#'   the plain labels. `summary()` gives a data frame of each `cluster`, its `share` of all nodes
#'   and times, and the number of `nodes` that are ever in it.
#'
#'   `autoplot()` returns a ggplot chart of nodes against time, and `plot()` draws it.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.05))
#' clusters <- cluster_trajectories(fit)
#' clusters
#' autoplot(clusters, group = "community")
#'
#' # Any trajectories can be clustered, such as a view of the fit's.
#' cluster_trajectories(dynamic_pca(predict(fit)), k = 3)
#' @export
cluster_trajectories <- function(fit, k = NULL, times = NULL, normalise = NULL, max_k = 20,
                                 threads = NULL) {
  call <- environment()
  source <- as_source(fit, times, call)
  layout <- source_layout(source)
  if (!is.null(k)) check_count(k, max = max_groups)
  normalise <- resolve_normalise(normalise, source)
  check_count(max_k, 2, max_groups)
  threads <- resolve_threads(threads)
  request <- summary_request(source, times, call, width = 1)
  each_time <- function(f) over_times(source, request, f, normalise, threads = threads, call = call)

  n <- length(request$rows)
  quota <- diff(round(0:length(request$at) * min(n, 20000 / length(request$at))))
  shuffled <- fixed_shuffle(n)
  before <- cumsum(quota) - quota
  sample <- do.call(rbind, each_time(function(x, b, v) {
    turn <- shuffled[(before[b] + seq_len(n) - 1) %% n + 1]
    x[utils::head(turn[!is.na(x[turn, 1])], quota[b]), , drop = FALSE]
  })[!duplicated(request$slot)])
  choice <- choose_centres(sample, k, max_k, call)

  labels <- each_time(function(x, b, v) nearest_centre(x, choice$centres))
  labels <- vapply(labels, function(label) label %||% rep(NA_integer_, n), integer(n))
  by_size <- order(-tabulate(labels, nrow(choice$centres)))
  nodes <- bind_columns(table_rows(layout$nodes, request$rows))
  structure(order(by_size)[labels],
    dim = c(n, length(request$times)), dimnames = list(nodes$node, NULL),
    times = restore_time(request$times, layout$window$start), nodes = nodes,
    window = layout$window, centres = unname(choice$centres[by_size, , drop = FALSE]),
    silhouette = choice$silhouette, directions = normalise || shows_directions(source),
    class = "ipp_clusters"
  )
}

# The `centres` for k clusters of the rows of x, or for the best k and with the `silhouette` widths.
choose_centres <- function(x, k, max_k, call) {
  if (NROW(x) == 0) {
    cli::cli_abort("There are no positions to cluster at these {.arg times}.", call = call)
  }
  path <- list(t(colMeans(x)))
  while (length(path) < (k %||% max_k) && !is.null(more <- add_centre(x, path[[length(path)]]))) {
    path <- c(path, list(more))
  }
  if (isTRUE(length(path) < k)) {
    cli::cli_abort(c(
      "{.arg k} is {k}, but the positions fall in only {count_of(length(path), 'distinct place')}.",
      i = "Ask for fewer clusters, or more {.arg times}."
    ), call = call)
  }
  if (!is.null(k) || length(path) == 1) {
    return(list(centres = path[[length(path)]]))
  }
  few <- x[utils::head(fixed_shuffle(nrow(x)), 1000), , drop = FALSE]
  distances <- as.matrix(stats::dist(few))
  width <- vapply(path[-1], function(at) silhouette(distances, nearest_centre(few, at)), 1)
  list(
    centres = path[[which.max(width) + 1]],
    silhouette = data.frame(k = seq_along(width) + 1L, width = width)
  )
}

# One more centre, or NULL if no cluster can be cut.
add_centre <- function(x, centres) {
  members <- split(seq_len(nrow(x)), factor(nearest_centre(x, centres), seq_len(nrow(centres))))
  cuts <- lapply(members, function(rows) best_cut(x[rows, , drop = FALSE]))
  gains <- vapply(cuts, `[[`, 1, "gain")
  if (max(gains) <= 1e-12 * sum(x^2)) {
    return(NULL)
  }
  start <- rbind(centres[-which.max(gains), , drop = FALSE], cuts[[which.max(gains)]]$centres)
  # Lloyd's steps only ever improve the start, so it is no fault if they stop short.
  settled <- suppressWarnings(stats::kmeans(x, start, iter.max = 30, algorithm = "Lloyd"))
  if (all(settled$size > 0)) settled$centers else start
}

# The cut across the first principal axis that most lowers the sum of squares: by how much, as
# `gain`, and the `centres` of the two sides.
best_cut <- function(x) {
  n <- nrow(x)
  if (n < 2) {
    return(list(gain = 0))
  }
  centred <- centre_rows(x)
  score <- drop(centred %*% eigen(crossprod(centred), symmetric = TRUE)$vectors[, 1])
  sorted <- order(score)
  size <- as.double(seq_len(n - 1))
  gain <- cumsum(score[sorted])[-n]^2 * n / (size * (n - size))
  side <- 1L + (order(sorted) > which.max(gain))
  list(gain = max(gain), centres = rowsum(x, side) / tabulate(side))
}

nearest_centre <- function(x, centres) {
  max.col(tcrossprod(x, centres) - rep(rowSums(centres^2) / 2, each = nrow(x)), "first")
}

# The mean silhouette width (Rousseeuw, 1987). A point alone in its cluster counts as 0.
silhouette <- function(distances, labels) {
  labels <- as.integer(factor(labels))
  sizes <- tabulate(labels)
  totals <- t(rowsum(distances, labels))
  own <- cbind(seq_along(labels), labels)
  within <- totals[own] / (sizes[labels] - 1)
  between <- apply(replace(totals / rep(sizes, each = length(labels)), own, Inf), 1, min)
  sum((between - within) / pmax(between, within), na.rm = TRUE) / length(labels)
}

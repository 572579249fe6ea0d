#' Clusters that last through time
#'
#' Clusters the positions of all nodes at all times together, by k-means (Lloyd, 1982). A label
#' therefore means the same behaviour at every time, and a node changes label when its behaviour
#' changes.
#'
#' Where activity is very uneven, as in most contact data, plain positions cluster by how busy a
#' node is. Nearly all of them then fall in one cluster, and a warning says so. Use
#' `normalise = TRUE` to cluster by whom a node is with. That is the default for a fit from
#' [ipp_auto()].
#'
#' @section The centres:
#' The centres are learned from at most 20,000 positions, spread evenly over nodes and times. The
#' search starts from one cluster. It repeatedly cuts one cluster in two, and lets k-means settle.
#' It takes the cut that best tells the same nodes apart a little *later*. Noise does not last, so a
#' large noisy group is left whole, while two small groups that really differ are parted. No random
#' numbers are used, and only the labels have to fit in memory, not the trajectories.
#'
#' If you give `k`, and the next cut would only halve one cloud of noise, you get fewer clusters and
#' a warning. This needs 20 times or more. It often means that the basis misses the smaller groups.
#'
#' Without `k`, each number from 2 to `max_k` is scored by its mean silhouette width (Rousseeuw,
#' 1987) on 1,000 positions. The choice is the first peak of that curve that is within a tenth of
#' the highest. A width below about 0.5 means that the clusters are not well separated.
#'
#' @section The labels:
#' A position takes the label of the nearest centre, unless noise could have put it there. Each
#' node gets the sequence of labels with the least sum of squared distances, plus a price for each
#' change of label. The price grows with the noise of the positions and with how long it lasts. So
#' labels do not flicker, but a brief visit to a nearby cluster can be missed.
#'
#' @inheritParams group_dynamics
#' @param k A whole number of clusters, at most 200, or `NULL` to choose it.
#' @param max_k A whole number: the largest `k` to consider.
#' @param object,x The result of `cluster_trajectories()`.
#' @param group For plots, `NULL`, or groups of nodes to draw in separate panels: the name of a
#'   column of the node table, or a vector with a value for each node.
#' @param max_nodes The most nodes to draw, or `Inf`. They are taken evenly from each group.
#' @return An integer matrix of class `ipp_clusters`, with a row for each node and a column for each
#'   time. Labels start from 1, the largest cluster, and are `NA` where a node is
#'   [absent][trajectories] or has no position.
#'   Its attributes are `"times"`, `"nodes"`, `"centres"` (a row for each cluster) and, if `k` was
#'   chosen, `"silhouette"` (a data frame of each `k` and its `width`).
#'
#'   `as.data.frame()` gives `node`, `time`, `cluster` and the nodes' metadata, and `as.matrix()`
#'   the plain labels. `summary()` gives a data frame of each `cluster`, its `share` of all nodes
#'   and times, and the number of `nodes` that are ever in it.
#'
#'   `autoplot()` returns a ggplot chart of nodes against time, and `plot()` draws it.
#' @references Lloyd, S. P. (1982). Least squares quantization in PCM. *IEEE Transactions on
#'   Information Theory* 28(2), 129--137.
#'
#'   Rousseeuw, P. J. (1987). Silhouettes: a graphical aid to the interpretation and validation of
#'   cluster analysis. *Journal of Computational and Applied Mathematics* 20, 53--65.
#' @seealso [track_communities()], which refines such labels on the events, and lists their history.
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
  if (!is.null(k)) check_count(k, max = max_groups)
  normalise <- resolve_normalise(normalise, source)
  check_count(max_k, 2, max_groups)
  threads <- resolve_threads(threads)
  start_progress(call)
  request <- summary_request(source, times, call, width = 1)
  choose <- function(sample) choose_centres(sample, k, max_k, threads, call)
  sorted <- replace(request, "slot", list(sort(unique(request$slot))))
  each_time <- function(f) over_times(source, sorted, f, normalise, threads = threads, call = call)
  found <- label_positions(
    each_time, length(request$rows), length(request$at), choose, threads, call
  )
  found$labels <- found$labels[, request$slot, drop = FALSE]
  directions <- normalise || shows_directions(source)
  if (nrow(found$centres) > 1) warn_if_lumped(found$labels, directions)
  by_size <- order(-tabulate(found$labels, nrow(found$centres)))
  centres <- found$centres[by_size, , drop = FALSE]
  clusters <- new_clusters(order(by_size)[found$labels], source, request, centres, directions)
  structure(clusters, silhouette = found$silhouette)
}

new_clusters <- function(labels, source, request, centres, directions) {
  layout <- source_layout(source)
  nodes <- bind_columns(table_rows(layout$nodes, request$rows))
  structure(labels,
    dim = c(length(request$rows), length(request$times)), dimnames = list(nodes$node, NULL),
    times = restore_time(request$times, layout$window$start), nodes = nodes,
    window = layout$window, centres = unname(centres), directions = directions,
    class = "ipp_clusters"
  )
}

# The `labels` [node, time] of n nodes at `count` times, with what `choose` gives for a sample of
# their positions. That has the `centres`. each_time(f) gives f(positions, b) for each time b.
label_positions <- function(each_time, n, count, choose, threads, call) {
  sample <- sample_positions(each_time, n, count)
  if (NROW(sample$x) == 0) {
    cli::cli_abort("There are no positions to cluster at these {.arg times}.", call = call)
  }
  choice <- choose(sample)
  price <- switch_price(sample, choice$centres, as.double(n) * count)
  c(choice, list(labels = steady_labels(each_time, n, choice$centres, price, threads)))
}

warn_if_lumped <- function(labels, directions) {
  share <- max(proportions(tabulate(labels)))
  if (share > 0.9 && !directions) {
    cli::cli_warn(c(
      "One cluster holds {floor(100 * share)}% of the positions. The others may be just a few busy
       nodes or moments.",
      i = "To cluster by whom nodes are with, fit with {.fn ipp_auto}, or use
           {.code normalise = TRUE}."
    ), class = "ipp_one_cluster")
  }
}

# Some positions `x` of n nodes at `count` times, with those of the same nodes at the next time,
# `soon`, and at a `later` one, by which their noise has passed. These two are NA at the end. Each
# has the number of its `node`.
sample_positions <- function(each_time, n, count) {
  quota <- diff(round(0:count * min(n, 20000 / count)))
  before <- cumsum(quota) - quota
  shuffled <- fixed_shuffle(n)
  lag <- max(1, min(count %/% 2, max(4, count %/% 20)))
  picked <- vector("list", count)
  parts <- each_time(function(x, b, v) {
    turn <- shuffled[(before[b] + seq_len(n) - 1) %% n + 1]
    picked[[b]] <<- utils::head(turn[!is.na(x[turn, 1])], quota[b])
    lapply(b - c(x = 0, soon = 1, later = lag), function(at) {
      x[if (at > 0) picked[[at]], , drop = FALSE]
    })
  })
  stacked <- function(name) do.call(rbind, lapply(parts, `[[`, name))
  x <- stacked("x")
  padded <- function(y) y[match(seq_len(NROW(x)), seq_len(NROW(y))), , drop = FALSE]
  list(
    x = x, soon = padded(stacked("soon")), later = padded(stacked("later")), count = count,
    node = unlist(picked)
  )
}

# The price of a change of label, in squared distance, for a result of `size` labels. It is the
# logarithm of that size, as in BIC, times the noise in one coordinate, times the number of times
# that share that noise. Both movement and the spread of a cluster can only overstate the noise.
switch_price <- function(sample, centres, size) {
  half_square <- function(y) mean((sample$x - y)^2, na.rm = TRUE) / 2
  spread <- 2 * half_square(centres[nearest_centre(sample$x, centres), , drop = FALSE])
  noise <- min(half_square(sample$later), spread)
  price <- log(size) * noise * max(1, 1.5 * sqrt(noise / half_square(sample$soon)))
  if (is.finite(price)) price else 0
}

# The labels [node, time] with the least squared distance and price of changes, by Viterbi's
# recursion. For each time it keeps only the best last label, and when the run of it began.
steady_labels <- function(each_time, n, centres, price, threads = 1) {
  cost <- numeric(n * nrow(centres))
  starts <- rep(1L, length(cost))
  steps <- each_time(function(x, b, v) {
    best <- cpp_extend_labels(x, t(centres), price, b, cost, starts, list(threads = threads))
    c(best, list(missing = is.na(x[, 1])))
  })
  labels <- matrix(NA_integer_, n, length(steps))
  label <- integer(n)
  start <- rep(Inf, n)
  for (b in rev(seq_along(steps))) {
    over <- start > b
    label[over] <- steps[[b]]$label[over]
    start[over] <- steps[[b]]$began[over]
    labels[, b] <- replace(label, steps[[b]]$missing, NA)
  }
  labels
}

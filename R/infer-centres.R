# The centres of clusters. See ?cluster_trajectories, and src/core/clusters/centres.h.

# The `centres` for k clusters of a sample_positions(), or for the best k and with the `silhouette`
# widths.
choose_centres <- function(sample, k, max_k, threads, call) {
  x <- sample$x
  path <- grow_centres(sample, k, max_k, threads, call)
  if (!is.null(k) || length(path) == 1) {
    return(list(centres = path[[length(path)]]))
  }
  rows <- utils::head(fixed_shuffle(nrow(x)), 1000)
  few <- x[rows, , drop = FALSE]
  distances <- as.matrix(stats::dist(few))
  others <- outer(sample$node[rows], sample$node[rows], "!=")
  width <- vapply(path[-1], function(at) silhouette(distances, nearest_centre(few, at), others), 1)
  is_peak <- width >= c(width[-1], -Inf) & width >= max(width) - abs(max(width)) / 10
  list(
    centres = path[[which(is_peak)[1] + 1]],
    silhouette = data.frame(k = seq_along(width) + 1L, width = width)
  )
}

# A list of the centres for 1, 2 and more clusters. It ends before any for which `is_enough()`.
# Lloyd's steps stop when they move at most the share `settled` of the positions.
grow_centres <- function(sample, k, max_k, threads, call, is_enough = function(centres) FALSE,
                         settled = 0) {
  task <- list(threads = threads)
  points <- lapply(sample[c("x", "later")], t)
  path <- list(t(colMeans(sample$x)))
  can_stop <- !is.null(k) && sample$count >= 20
  while (length(path) < (k %||% max_k)) {
    show_progress("Finding clusters", length(path) / (k %||% max_k))
    more <- cpp_add_centre(points$x, points$later, t(path[[length(path)]]), settled, task)
    if (is.null(more) || is_enough(t(more$centres))) break
    if (can_stop && more$is_noise) {
      warn_noise_cut(k, length(path))
      return(path)
    }
    path <- c(path, list(t(more$centres)))
  }
  if (isTRUE(length(path) < k)) {
    cli::cli_abort(c(
      "{.arg k} is {k}, but the positions fall in only {count_of(length(path), 'distinct place')}.",
      i = "Ask for fewer clusters, or more {.arg times}."
    ), call = call)
  }
  path
}

warn_noise_cut <- function(k, found) {
  cli::cli_warn(c(
    "{.arg k} is {k}, but you get {count_of(found, 'cluster')}: one more would only divide noise.",
    i = "If you expect more, the basis may miss the smaller groups. Fit with {.fn ipp_auto}, or with
         {.code hollow = TRUE}, or smooth over more time."
  ), class = "ipp_fewer_clusters")
}

nearest_centre <- function(x, centres) {
  max.col(tcrossprod(x, centres) - rep(rowSums(centres^2) / 2, each = nrow(x)), "first")
}

# The mean silhouette width (Rousseeuw, 1987). A point is compared only with the `others`, which are
# those of other nodes, or each node would be a tight cluster of its own. A point with no other in
# its cluster counts as 0.
silhouette <- function(distances, labels, others = 1 - diag(length(labels))) {
  labels <- as.integer(factor(labels))
  means <- t(rowsum(distances * others, labels) / rowsum(1 * others, labels))
  own <- cbind(seq_along(labels), labels)
  between <- apply(replace(means, own, Inf) %|% Inf, 1, min)
  sum((between - means[own]) / pmax(between, means[own]), na.rm = TRUE) / length(labels)
}

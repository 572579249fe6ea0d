# The centres of clusters. See ?cluster_trajectories.

# The `centres` for k clusters of a sample_positions(), or for the best k and with the `silhouette`
# widths.
choose_centres <- function(sample, k, max_k, call) {
  x <- sample$x
  path <- grow_centres(sample, k, max_k, call)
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
grow_centres <- function(sample, k, max_k, call, is_enough = function(centres) FALSE) {
  path <- list(t(colMeans(sample$x)))
  can_stop <- !is.null(k) && sample$count >= 20
  while (length(path) < (k %||% max_k)) {
    more <- add_centre(sample$x, sample$later, path[[length(path)]])
    if (is.null(more) || is_enough(more$centres)) break
    if (can_stop && more$is_noise) {
      warn_noise_cut(k, length(path))
      return(path)
    }
    path <- c(path, list(more$centres))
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

# The `centres` with one more, and whether the cut `is_noise`; or NULL if no cluster can be cut.
add_centre <- function(x, later, centres) {
  members <- split(seq_len(nrow(x)), factor(nearest_centre(x, centres), seq_len(nrow(centres))))
  cuts <- lapply(members, function(rows) {
    best_cut(x[rows, , drop = FALSE], later[rows, , drop = FALSE])
  })
  gains <- vapply(cuts, function(cut) if (cut$gain > 1e-12 * sum(x^2)) cut$lasting else -Inf, 1)
  if (max(gains) == -Inf) {
    return(NULL)
  }
  cut <- cuts[[which.max(gains)]]
  start <- rbind(centres[-which.max(gains), , drop = FALSE], cut$centres)
  # Lloyd's steps only ever improve the start, so it is no fault if they stop short.
  settled <- suppressWarnings(stats::kmeans(x, start, iter.max = 30, algorithm = "Lloyd"))
  list(centres = if (all(settled$size > 0)) settled$centers else start, is_noise = cut$is_noise)
}

# The cut across the first principal axis that most lowers the sum of squares: by how much, as
# `gain`, and the `centres` of the two sides. `lasting` is the part of the gain that the same nodes
# still show `later`, or all of it if that is not known. The cut `is_noise` if it does not last and
# goes through one hump: a cut of a normal sample gains 2 / pi of its sum of squares.
best_cut <- function(x, later) {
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
  centres <- rowsum(x, side) / tabulate(side)
  gap <- centres[2, ] - centres[1, ]
  ahead <- split(drop(later %*% gap) / sum(gap^2), side)
  kept <- mean(ahead[[2]], na.rm = TRUE) - mean(ahead[[1]], na.rm = TRUE)
  if (is.na(kept)) kept <- 1
  list(
    gain = max(gain), lasting = max(gain) * kept^2, centres = centres,
    is_noise = n >= 500 && kept < 0.25 && max(gain) < 0.7 * sum(score^2)
  )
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

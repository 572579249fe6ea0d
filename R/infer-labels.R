# The result of cluster_trajectories(): a label for each node and time.

#' @rdname cluster_trajectories
#' @export
as.data.frame.ipp_clusters <- function(x, ...) {
  nodes <- table_rows(attr(x, "nodes"), rep(seq_len(nrow(x)), ncol(x)))
  columns <- list(time = rep(attr(x, "times"), each = nrow(x)), cluster = as.vector(x))
  bind_columns(c(nodes[1], columns, nodes[-1]))
}

#' @rdname cluster_trajectories
#' @export
print.ipp_clusters <- function(x, ...) {
  k <- nrow(attr(x, "centres"))
  shares <- paste0(round(100 * proportions(summary(x)$share)), "%")
  widths <- attr(x, "silhouette")$width
  cat(
    paste(
      "<ipp_clusters>", count_of(k, "cluster"), "of", count_of(nrow(x), "node"), "at",
      count_of(ncol(x), "time")
    ),
    format_fields(
      of = describe_directions(x),
      sizes = name_some(shares, identity, 12),
      silhouette = if (!is.null(widths)) {
        paste0(format(widths[k - 1], digits = 2), ", chosen from k = 2 to ", length(widths) + 1)
      }
    ),
    "Index it by node and time, or use as.data.frame() or autoplot().",
    sep = "\n"
  )
  invisible(x)
}

#' @rdname cluster_trajectories
#' @export
as.matrix.ipp_clusters <- function(x, ...) {
  x[, , drop = FALSE]
}

# The default would keep the class, and with it times and nodes that no longer match.
#' @export
t.ipp_clusters <- function(x) {
  t(as.matrix(x))
}

#' @rdname cluster_trajectories
#' @export
summary.ipp_clusters <- function(object, ...) {
  k <- nrow(attr(object, "centres"))
  labels <- as.matrix(object)
  data.frame(
    cluster = seq_len(k), share = tabulate(labels, k) / length(labels),
    nodes = vapply(seq_len(k), function(j) sum(rowSums(labels == j, na.rm = TRUE) > 0), 1L)
  )
}

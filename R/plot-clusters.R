#' @rdname cluster_trajectories
#' @method autoplot ipp_clusters
#' @export
autoplot.ipp_clusters <- function(object, group = NULL, max_nodes = 300, ...) {
  rlang::check_dots_empty()
  grouping <- plot_groups(group, attr(object, "nodes"))
  rows <- thin_nodes(grouping$values, check_max_nodes(max_nodes))
  slices <- distinct_slices(object)
  labels <- object[rows, slices, drop = FALSE]
  sorted <- like_order(labels, grouping$values[rows])
  keys <- seq_len(nrow(attr(object, "centres")))
  data <- label_spells(
    labels[sorted, , drop = FALSE], grouping$values[rows][sorted], attr(object, "times")[slices],
    attr(object, "window")
  )
  data$cluster <- factor(data$label, keys)
  plot_spells(data[names(data) != "label"], "cluster", grouping, attr(object, "window")) +
    scale_groups(levels(data$cluster), "Cluster", "fill", colours = cluster_colours) +
    ggplot2::labs(caption = plot_caption(
      if (isTRUE(attr(object, "directions"))) "Clusters of directions",
      if (anyNA(object[rows, ])) "Blank where a node is absent, or has no position",
      describe_omissions(nrow(object), length(rows)),
      legend_note(list(values = data$cluster, ordered = FALSE))
    ))
}

# Clusters are not groups, so they take softer colours, in another order, than groups do elsewhere.
cluster_colours <- function(n) {
  soft <- c(
    "#8E7CC3", "#E9C46A", "#5FB7B0", "#E58B88", "#4F6272", "#A7C957",
    "#B5838D", "#A9CBE8", "#9C6644", "#CFCFC4", "#3D7A5A", "#F2B8DC",
    "#B23A48", "#3F7CC4", "#F28E2B", "#C6EBC5", "#4B2E83", "#7A7A2E", "#C95BC1", "#1F1F1F"
  )
  if (n <= length(soft)) {
    return(soft[seq_len(n)])
  }
  grDevices::hcl(280 + 137.5 * (seq_len(n) - 1), 45, rep_len(c(55, 82, 68, 42), n))
}

#' @rdname cluster_trajectories
#' @method plot ipp_clusters
#' @export
plot.ipp_clusters <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

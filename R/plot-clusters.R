#' @rdname cluster_trajectories
#' @method autoplot ipp_clusters
#' @export
autoplot.ipp_clusters <- function(object, group = NULL, max_nodes = 300, ...) {
  rlang::check_dots_empty()
  grouping <- plot_groups(group, attr(object, "nodes"))
  rows <- thin_nodes(grouping$values, check_max_nodes(max_nodes))
  data <- cluster_spells(object, rows, grouping$values[rows])
  if (nrow(data) == 0) cli::cli_abort("There is nothing to draw: these nodes have no labels.")
  titles <- panel_titles(grouping)[rows]
  titles <- stats::setNames(as.character(titles), paste(grouping$values[rows]))
  ids <- if (length(rows) <= 30) data[!duplicated(data$row), c("row", "node")]
  clusters <- list(values = data$cluster, ordered = FALSE)
  ggplot2::ggplot(data, ggplot2::aes(
    xmin = .data$start, xmax = .data$end, ymin = .data$row - 0.5, ymax = .data$row + 0.5,
    fill = .data$cluster
  )) +
    ggplot2::geom_rect() +
    list(if (!is.null(group)) {
      ggplot2::facet_grid(
        rows = ggplot2::vars(.data$group), scales = "free_y", space = "free_y",
        labeller = ggplot2::as_labeller(function(names) unname(titles[paste(names)]))
      )
    }) +
    scale_time(c(data$start, data$end), attr(object, "window")) +
    ggplot2::scale_y_reverse(
      breaks = ids$row, labels = if (!is.null(ids)) short_labels(ids$node, 20), expand = c(0, 0)
    ) +
    scale_groups(levels(data$cluster), "Cluster", "fill", colours = cluster_colours) +
    ggplot2::labs(y = "Node", caption = plot_caption(
      if (isTRUE(attr(object, "directions"))) "Clusters of directions",
      if (anyNA(object[rows, ])) "Blank where a node is absent, or has no position",
      describe_omissions(nrow(object), length(rows)), legend_note(clusters)
    )) +
    theme_ipp() +
    small_panels(nlevels(grouping$values)) +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), panel.spacing.y = ggplot2::unit(1.5, "pt")
    )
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

# A row for each spell that a node spends in one cluster. Within a group, nodes with like histories
# are drawn together: by their commonest label, then by their mean one.
cluster_spells <- function(x, rows, groups) {
  times <- as.double(attr(x, "times"))
  slices <- distinct_slices(x)
  k <- nrow(attr(x, "centres"))
  labels <- x[rows, slices, drop = FALSE]
  usual <- apply(labels, 1, function(label) which.max(tabulate(label, k)))
  sorted <- order(groups, usual, rowMeans(labels, na.rm = TRUE))
  cells <- time_cells(times[slices], attr(x, "window"))

  label <- as.vector(t(labels[sorted, , drop = FALSE]))
  row <- rep(seq_along(rows), each = length(slices))
  slice <- rep_len(seq_along(slices), length(label))
  spell <- data.table::rleid(row, cells$period[slice], label)
  first <- which(!duplicated(spell) & !is.na(label))
  last <- which(!duplicated(spell, fromLast = TRUE) & !is.na(label))
  data.frame(
    node = rownames(labels)[sorted][row[first]], row = row[first],
    group = groups[sorted][row[first]], period = cells$period[slice[first]],
    start = restore_time(cells$start[slice[first]], attr(x, "times")),
    end = restore_time(cells$end[slice[last]], attr(x, "times")),
    cluster = factor(label[first], seq_len(k))
  )
}

# The stretch that each of some sorted times stands for: halfway to its neighbours in its period,
# and half a usual step where it has none.
time_cells <- function(times, window) {
  period <- nearest_period(times, window)
  periods <- periods_of(window)
  half <- ifelse(diff(period) == 0, diff(times) / 2, NA)
  usual <- if (all(is.na(half))) Inf else stats::median(half, na.rm = TRUE)
  half <- c(usual, replace(half, is.na(half), usual), usual)
  list(
    period = period, start = pmax(times - half[-length(half)], periods$start[period]),
    end = pmin(times + half[-1], periods$end[period])
  )
}

#' @rdname cluster_trajectories
#' @method plot ipp_clusters
#' @export
plot.ipp_clusters <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

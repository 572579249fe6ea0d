# Snapshots: the nodes as points, with a panel for each time.

# The slices of `x` to draw.
snapshot_slices <- function(x, times, call = caller_env()) {
  if (is.null(times)) {
    slices <- distinct_slices(x)
    return(if (length(slices) <= 12) slices else slices[spread_evenly(length(slices), 6)])
  }
  check_count(length(times), max = max_panels, arg = "length(times)", call = call)
  unique(nearest_slices(x, times, call))
}

# A row for each position that is not missing. `y` is there only with two dimensions.
snapshot_data <- function(x, groups, facets) {
  rows <- fixed_shuffle(nrow(x))
  times <- attr(x, "times")
  values <- lapply(seq_len(ncol(x)), function(k) as.vector(coordinate(x, k)[rows, ]))
  names(values) <- c("x", "y")[seq_along(values)]
  labels <- time_labels(times)
  nodes <- table_rows(attr(x, "nodes"), rep(rows, length(times)))
  data <- bind_columns(c(
    nodes[1], list(time = rep(times, each = nrow(x))),
    list(panel = rep(factor(labels, unique(labels)), each = nrow(x))), values,
    list(group = rep(groups[rows], length(times))),
    if (!is.null(facets)) list(facet = rep(facets[rows], length(times))), nodes[-1]
  ))
  data[Reduce(`&`, lapply(values, is.finite)), ]
}

# `marked` holds the ids of the nodes to highlight.
plot_snapshots <- function(x, groups, facets, marked) {
  data <- snapshot_data(x, groups, facets)
  flat <- ncol(x) == 1
  vertical <- if (flat) "group" else "y"
  labels <- axis_labels(x)
  faded <- if (length(marked) > 0) 0.5 else 1
  ggplot2::ggplot(data, ggplot2::aes(.data$x, .data[[vertical]])) +
    list(
      ggplot2::geom_point(ggplot2::aes(colour = .data$group),
        alpha = 0.85 * faded * opacity(nrow(x), 300), size = max(0.5, 1.8 * opacity(nrow(x), 100)),
        shape = 16, key_glyph = solid_key("point")
      ),
      if (length(marked) > 0) highlight_points(data[data$node %in% marked, ], vertical, marked),
      if (is.null(facets)) {
        ggplot2::facet_wrap(ggplot2::vars(.data$panel), nrow = if (dim(x)[3] <= 3) 1, drop = FALSE)
      } else {
        list(
          ggplot2::facet_grid(ggplot2::vars(.data$facet), ggplot2::vars(.data$panel), drop = FALSE),
          small_panels(nlevels(facets) * dim(x)[3])
        )
      },
      ggplot2::scale_x_continuous(breaks = sparse_breaks, labels = axis_numbers),
      if (flat) {
        ggplot2::scale_y_discrete(labels = function(names) short_labels(paste(names), 16))
      } else {
        ggplot2::scale_y_continuous(
          breaks = sparse_breaks, labels = axis_numbers,
          expand = ggplot2::expansion(if (length(marked) > 0) 0.15 else 0.05) # room for names
        )
      },
      ggplot2::guides(
        x = ggplot2::guide_axis(check.overlap = TRUE), y = ggplot2::guide_axis(check.overlap = TRUE)
      ),
      ggplot2::labs(x = labels[1], y = if (!flat) labels[2])
    )
}

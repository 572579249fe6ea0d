# Snapshots: the nodes as points, with a panel for each time.

max_snapshot_panels <- 100

# One slice for each different time, in time order.
distinct_slices <- function(x) {
  times <- as.double(attr(x, "times"))
  match(sort(unique(times)), times)
}

# The slices of `x` to draw.
snapshot_slices <- function(x, times, call = caller_env()) {
  if (is.null(times)) {
    slices <- distinct_slices(x)
    return(if (length(slices) <= 12) slices else slices[spread_evenly(length(slices), 6)])
  }
  check_count(length(times), max = max_snapshot_panels, arg = "length(times)", call = call)
  unique(nearest_slices(x, times, call))
}

# A row for each position that is not missing. `y` is there only with two dimensions.
snapshot_data <- function(x, groups) {
  rows <- fixed_shuffle(nrow(x))
  times <- attr(x, "times")
  values <- lapply(seq_len(ncol(x)), function(k) as.vector(coordinate(x, k)[rows, ]))
  names(values) <- c("x", "y")[seq_along(values)]
  labels <- time_labels(times)
  nodes <- table_rows(attr(x, "nodes"), rep(rows, length(times)))
  data <- bind_columns(c(
    nodes[1], list(time = rep(times, each = nrow(x))),
    list(panel = rep(factor(labels, unique(labels)), each = nrow(x))), values,
    list(group = rep(groups[rows], length(times))), nodes[-1]
  ))
  data[Reduce(`&`, lapply(values, is.finite)), ]
}

plot_snapshots <- function(x, groups, labels) {
  flat <- ncol(x) == 1
  vertical <- if (flat) "group" else "y"
  panels <- dim(x)[3]
  ggplot2::ggplot(snapshot_data(x, groups), ggplot2::aes(.data$x, .data[[vertical]])) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$group),
      alpha = 0.85 * opacity(nrow(x), 300), size = max(0.5, 1.8 * opacity(nrow(x), 100)),
      shape = 16, key_glyph = solid_key("point")
    ) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), nrow = if (panels <= 3) 1, drop = FALSE) +
    ggplot2::scale_x_continuous(n.breaks = 4, labels = axis_numbers) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(x = labels[1], y = if (!flat) labels[2])
}

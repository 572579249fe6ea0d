# Series against time, and each node's path as one. The trajectories come with their times in order.

# A row for each value that is not missing. `series` is a list of matrices [series, time], one for
# each dimension. Rows with the same `segment` are joined by a line, and `cell` indexes the values.
series_data <- function(series, x, labels) {
  times <- attr(x, "times")
  period <- nearest_period(times, attr(x, "window"))
  value <- unlist(lapply(series, t), use.names = FALSE)
  slice <- rep_len(seq_along(times), length(value))
  seen <- is.finite(value)
  run <- line_runs(times, attr(x, "window"))
  starts <- c(TRUE, diff(run) != 0)[slice] | c(TRUE, !seen[-length(seen)])
  cell <- which(seen)
  line <- (cell - 1) %/% length(times)
  data.frame(
    cell = cell,
    row = line %% nrow(series[[1]]) + 1,
    time = times[slice[cell]],
    period = period[slice[cell]],
    dimension = factor(labels, labels)[line %/% nrow(series[[1]]) + 1],
    value = value[cell],
    segment = cumsum(starts[cell])
  )
}

path_data <- function(x, groups, labels, facets = NULL) {
  rows <- fixed_shuffle(nrow(x))
  series_of <- function(values) {
    lapply(seq_len(ncol(x)), function(k) coordinate(values, k)[rows, , drop = FALSE])
  }
  data <- series_data(series_of(x), x, labels)
  data$group <- groups[rows[data$row]]
  data$facet <- facets[rows[data$row]]
  if (!is.null(attr(x, "se"))) {
    data <- with_band(data, series_of(attr(x, "se")), stats::qnorm(0.975))
  }
  nodes <- table_rows(attr(x, "nodes"), rows[data$row])
  metadata <- nodes[!names(nodes) %in% c("node", "lower", "upper")]
  bind_columns(c(nodes[1], data[-(1:2)], metadata))
}

# The entries of a list of matrices [series, time] that go with the rows of series_data().
at_cells <- function(data, series) {
  unlist(lapply(series, t), use.names = FALSE)[data$cell]
}

with_band <- function(data, spread, multiple) {
  half <- multiple * at_cells(data, spread)
  data$lower <- data$value - half
  data$upper <- data$value + half
  data
}

has_band <- function(data) {
  "lower" %in% names(data)
}

# `faded` paths stand behind highlighted ones. `panels` is how many share out the nodes.
plot_paths <- function(data, faded = FALSE, panels = 1) {
  alpha <- opacity(length(unique(data$node)) / panels, 12)
  linewidth <- if (alpha > 0.5) 0.5 else 0.3
  if (faded) alpha <- alpha / 2
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$value)) +
    list(
      if (has_band(data)) ribbon_layer(identity, max(0.25 * alpha^2, 0.02)),
      line_layers(data, identity, alpha, linewidth)
    )
}

is_alone <- function(segment) {
  tabulate(segment)[segment] == 1
}

# Layers take their rows as a function of the plot's data, so that a user can replace that.
joined_rows <- function(rows, joined = TRUE) {
  function(data) {
    data <- rows(data)
    data[is_alone(data$segment) != joined, ]
  }
}

ribbon_layer <- function(rows, alpha) {
  ggplot2::geom_ribbon(
    ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$group, group = .data$segment),
    data = joined_rows(rows), alpha = alpha, na.rm = TRUE
  )
}

# A position with no neighbour in time has no line to show it, so it gets a point.
line_layers <- function(data, rows, alpha, linewidth) {
  list(
    ggplot2::geom_line(ggplot2::aes(colour = .data$group, group = .data$segment),
      data = joined_rows(rows), alpha = alpha, linewidth = linewidth, key_glyph = solid_key("path")
    ),
    if (any(is_alone(rows(data)$segment))) {
      ggplot2::geom_point(ggplot2::aes(colour = .data$group),
        data = joined_rows(rows, FALSE), alpha = alpha, size = 1.2 * linewidth, shape = 16,
        key_glyph = if (all(is_alone(data$segment))) solid_key("point") else "blank"
      )
    }
  )
}

# The panels and axes for the data of some series: a row of panels for each dimension, or for each
# of a number of `facets`. Many facets of one dimension are wrapped.
series_frame <- function(data, window, facets) {
  dims <- nlevels(data$dimension)
  columns <- if (facets == 0) 1 else if (dims > 1) dims else wrapped_columns(facets)
  list(
    if (facets > 0 && columns > dims) {
      ggplot2::facet_wrap(ggplot2::vars(.data$facet), ncol = columns)
    } else if (facets > 0) {
      ggplot2::facet_grid(ggplot2::vars(.data$facet), if (dims > 1) ggplot2::vars(.data$dimension))
    } else if (dims > 1) {
      ggplot2::facet_grid(rows = ggplot2::vars(.data$dimension), scales = "free_y")
    },
    scale_time(data$time, window, breaks = max(2, round(7 / columns))),
    ggplot2::scale_y_continuous(
      labels = axis_numbers, guide = ggplot2::guide_axis(check.overlap = TRUE),
      breaks = if (facets > 4) sparse_breaks else ggplot2::waiver()
    ),
    ggplot2::labs(y = if (dims == 1) levels(data$dimension)),
    if (facets > 0) small_panels(facets)
  )
}

wrapped_columns <- function(panels) {
  if (panels <= 6) 1 else floor(sqrt(0.7 * panels))
}

# Two or three round values for a small panel, clear of its neighbours' labels.
sparse_breaks <- function(limits) {
  limits <- limits + c(0.07, -0.07) * diff(limits)
  for (n in 2:6) {
    at <- pretty(limits, n)
    at <- at[at >= limits[1] & at <= limits[2]]
    if (length(at) > 1) break
  }
  at
}

small_panels <- function(count) {
  size <- if (count > 12) 7 else 8.8
  ggplot2::theme(
    strip.text.x = ggplot2::element_text(size = size, margin = ggplot2::margin(1, 0, 2, 0)),
    strip.clip = "off",
    strip.text.y = ggplot2::element_text(size = size, angle = 0, hjust = 0),
    axis.text = ggplot2::element_text(size = size), panel.spacing.y = ggplot2::unit(3, "pt")
  )
}

# A legend key that is plain to see however faint and thin the marks are.
solid_key <- function(shape) {
  draw <- if (shape == "path") ggplot2::draw_key_path else ggplot2::draw_key_point
  function(data, params, size) {
    data[c("alpha", "linewidth", "size")] <- list(1, 0.9, 2.2)
    draw(data, params, size)
  }
}

# The map of which times are alike.
#' @rdname time_similarity
#' @method autoplot ipp_similarity
#' @export
autoplot.ipp_similarity <- function(object, changes = NULL, ...) {
  rlang::check_dots_empty()
  if (!is.null(changes) && !inherits(changes, "ipp_changes")) {
    abort_argument(changes, "the result of `change_points()`", "changes", environment())
  }
  window <- attr(object, "window")
  times <- attr(object, "times")
  slices <- which(!duplicated(times) & !is.na(diag(object)))
  slices <- slices[order(times[slices])]
  if (length(slices) < 2) cli::cli_abort("A map needs two times at which nodes have positions.")
  cells <- time_cells(as.double(times[slices]), window)
  row <- rep(seq_along(slices), length(slices))
  column <- rep(seq_along(slices), each = length(slices))
  data <- data.frame(
    start = restore_time(cells$start[column], times), end = restore_time(cells$end[column], times),
    low = cells$start[row], high = cells$end[row], similarity = as.vector(object[slices, slices])
  )
  across <- scale_time(c(data$start, data$end), window, breaks = 6)
  nodes <- attr(object, "nodes")
  compared <- if (attr(object, "directions")) "directions" else "positions"
  ggplot2::ggplot(data) +
    # An outline in the cell's own colour closes the hairlines between cells.
    ggplot2::geom_rect(linewidth = 0.1, ggplot2::aes(
      xmin = .data$start, xmax = .data$end, ymin = .data$low, ymax = .data$high,
      fill = .data$similarity, colour = ggplot2::after_scale(.data$fill)
    )) +
    across +
    scale_time_upwards(range(data$start, data$end), window) +
    (if (NROW(changes) > 0) change_marks(changes, min(cells$start))) +
    ggplot2::scale_fill_viridis_c(
      "Similarity", option = "mako", direction = -1, oob = scales::squish, n.breaks = 3,
      limits = c(min(stats::quantile(data$similarity, 0.01), 0.99), 1)
    ) +
    ggplot2::labs(y = NULL, caption = plot_caption(
      paste("Cosine between all nodes'", compared),
      if (NROW(changes) > 0) "Triangles mark changes",
      describe_omissions(nodes[["all"]], nodes[["used"]]),
      width = 80
    )) +
    theme_ipp() +
    ggplot2::theme(aspect.ratio = 1, panel.grid.major = ggplot2::element_blank())
}

#' @rdname time_similarity
#' @method plot ipp_similarity
#' @export
plot.ipp_similarity <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# The axis of scale_time(), along y and for times as doubles.
scale_time_upwards <- function(times, window) {
  periods <- drawn_periods(times, window)
  display <- time_display(times, window)
  gaps <- NROW(periods) > 1
  transformed_scale(ggplot2::scale_y_continuous, if (gaps) closing_gaps(periods) else "identity",
    breaks = function(limits) time_breaks(as.double(limits), periods, display, 6),
    labels = function(at) tick_labels(display$read(as.double(at))), minor_breaks = NULL,
    guide = ggplot2::guide_axis(check.overlap = TRUE),
    expand = ggplot2::expansion(if (gaps) 0.01 else 0.03)
  )
}

change_marks <- function(changes, height) {
  list(
    ggplot2::geom_point(ggplot2::aes(.data$time, height, size = .data$strength),
      as.data.frame(changes),
      shape = 24, fill = group_colours(2)[2], colour = "white", stroke = 0.3
    ),
    ggplot2::scale_size_area(max_size = 3.5, guide = "none")
  )
}

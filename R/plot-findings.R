# Plots of findings.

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

findings_evidence <- function(object, call = caller_env()) {
  attr(object, "evidence") %||% cli::cli_abort(c(
    "{.arg object} has lost the evidence that its plot needs.",
    i = "Plot the result as it was returned, or take rows of it with {.code x[rows, ]}."
  ), call = call)
}

#' @rdname change_points
#' @method autoplot ipp_changes
#' @export
autoplot.ipp_changes <- function(object, ...) {
  rlang::check_dots_empty()
  window <- findings_evidence(object)$window
  data <- as.data.frame(object)
  data$rank <- rank(-data$strength, ties.method = "first")
  ends <- range(window$start, window$end)
  note <- if (nrow(data) == 0) {
    "No change stands above chance"
  } else {
    paste0("Changes that stand above chance", if (nrow(data) > 1) ", numbered from the strongest")
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$strength)) +
    ggplot2::geom_blank(data = data.frame(time = ends, strength = c(0, max(data$strength, 0.01)))) +
    scale_time(ends, window, breaks = 5) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$time, yend = 0), colour = group_colours(1)) +
    ggplot2::geom_point(colour = group_colours(1), size = 2) +
    ggplot2::geom_text(ggplot2::aes(label = .data$rank), data[data$rank <= 5, ],
      vjust = -0.9, size = 3.2, check_overlap = TRUE
    ) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0, 0.12))) +
    ggplot2::labs(y = "Strength of change", caption = note) +
    theme_ipp()
}

# A length of time in words, if the clock has a unit.
period_labels <- function(lengths, window) {
  display <- time_display(window$start, window)
  if (is.na(unit_seconds(display$read(0)))) {
    return(vapply(signif(lengths, 3), axis_numbers, ""))
  }
  vapply(lengths / display$per, format_duration, "", display$read(0))
}

#' @rdname rhythms
#' @method autoplot ipp_rhythms
#' @export
autoplot.ipp_rhythms <- function(object, ...) {
  rlang::check_dots_empty()
  evidence <- findings_evidence(object)
  found <- merge(as.data.frame(object), evidence$kinds)
  found$label <- period_labels(found$period, evidence$window)
  titles <- c(activity = "Activity: how much happens", behaviour = "Behaviour: who meets whom")
  note <- if (nrow(found) == 0) {
    "No peak stands above chance"
  } else {
    "Points mark the rhythms. Other peaks are their harmonics, or within chance"
  }
  ggplot2::ggplot(evidence$curves, ggplot2::aes(.data$period, .data$strength)) +
    ggplot2::geom_line(colour = group_colours(1), linewidth = 0.4) +
    ggplot2::geom_point(data = found, colour = group_colours(2)[2], size = 2.2) +
    ggplot2::geom_text(ggplot2::aes(label = .data$label), found, hjust = 1.2, size = 3.2) +
    ggplot2::facet_wrap(~kind, ncol = 1, labeller = ggplot2::as_labeller(titles)) +
    scale_lengths(evidence$curves$period, evidence$window) +
    ggplot2::scale_y_continuous(limits = c(0, NA), expand = ggplot2::expansion(c(0, 0.12))) +
    ggplot2::labs(x = "Period", y = "Strength", caption = note) +
    theme_ipp()
}

#' @rdname movers
#' @method autoplot ipp_movers
#' @export
autoplot.ipp_movers <- function(object, ...) {
  rlang::check_dots_empty()
  turns <- findings_evidence(object)$turns
  if (nrow(object) == 0) cli::cli_abort("There is nothing to draw: {.arg object} has no rows.")
  data <- utils::head(as.data.frame(object), 40)
  data <- cbind(data, turns[match(data$node, turns$node), -1])
  labels <- short_labels(data$node, 24)
  data$label <- factor(labels, rev(labels))
  data$verdict <- factor(data$p_value <= 0.05, c(TRUE, FALSE), c("Above chance", "Within chance"))
  ggplot2::ggplot(data, ggplot2::aes(y = .data$label, yend = .data$label)) +
    ggplot2::geom_segment(ggplot2::aes(0, xend = .data$chance), colour = "grey85", linewidth = 3) +
    ggplot2::geom_segment(ggplot2::aes(.data$chance, xend = .data$turn),
      colour = group_colours(1)
    ) +
    ggplot2::geom_point(ggplot2::aes(.data$turn, fill = .data$verdict),
      shape = 21, size = 2.4, colour = group_colours(1)
    ) +
    ggplot2::scale_fill_manual(NULL, values = c(group_colours(1), "white"), drop = FALSE) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(c(0, 0.05))) +
    ggplot2::labs(x = "Turn between the two periods", y = "Node", caption = plot_caption(
      "Grey is how far the node could turn by chance. The line beyond it is the distance",
      describe_omissions(nrow(object), nrow(data)),
      width = 90
    )) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top", panel.grid.major.y = ggplot2::element_blank())
}

#' @method plot ipp_findings
#' @export
plot.ipp_findings <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

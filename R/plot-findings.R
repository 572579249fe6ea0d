# Plots of findings.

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
  data$kind <- factor(data$kind %||% rep("company", nrow(data)), c("company", "activity"))
  data$rank <- rank(-data$strength, ties.method = "first")
  ends <- range(window$start, window$end)
  note <- if (is_untested(object)) {
    "No test could be made"
  } else if (nrow(data) == 0) {
    "No change stands above chance"
  } else {
    paste0("Changes that stand above chance", if (nrow(data) > 1) ", numbered from the strongest")
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$strength)) +
    ggplot2::geom_blank(data = data.frame(time = ends, strength = c(0, max(data$strength, 0.01)))) +
    scale_time(ends, window, breaks = 5) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$time, yend = 0, colour = .data$kind)) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$kind, shape = .data$kind), size = 2) +
    ggplot2::scale_colour_manual("Change of", values = group_colours(2), drop = FALSE) +
    ggplot2::scale_shape_manual("Change of", values = c(16, 17), drop = FALSE) +
    ggplot2::geom_text(ggplot2::aes(label = .data$rank), data[data$rank <= 5, ],
      vjust = -0.9, size = 3.2, check_overlap = TRUE
    ) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0, 0.12))) +
    ggplot2::labs(y = "Strength of change", caption = note) +
    theme_ipp() +
    ggplot2::theme(legend.position = if (nrow(data) > 0) "top" else "none")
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
  displacements <- findings_evidence(object)$turns
  if (all(is.na(object$p_value))) {
    return(empty_plot(attr(object, "untested") %||% "No node is listed."))
  }
  object <- object[!is.na(object$p_value), ]
  if (!is.null(object[["time"]])) {
    return(plot_company(object, object$node))
  }
  data <- utils::head(as.data.frame(object), 40)
  data <- cbind(data, displacements[match(data$node, displacements$node), -1])
  labels <- short_labels(data$node, 24)
  data$label <- factor(labels, rev(labels))
  data$verdict <- significance(data$p_value)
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
    ggplot2::labs(x = "Displacement between the two periods", y = "Node", caption = plot_caption(
      "Grey is how far the node could move by chance. The line beyond it is the distance",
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

# More rows than this could not be labelled.
max_episode_nodes <- 30

#' @rdname episodes
#' @method autoplot ipp_episodes
#' @export
autoplot.ipp_episodes <- function(object, ...) {
  rlang::check_dots_empty()
  window <- findings_evidence(object)$window
  nodes <- utils::head(unique(object$node), max_episode_nodes)
  data <- as.data.frame(object)[object$node %in% nodes, ]
  data$row <- match(data$node, nodes)
  data$kind <- factor(data$kind, c("burst", "absence"))
  ends <- range(window$start, window$end)
  stretches_plot(data, ends, 0.3, 0.4) +
    scale_time(ends, window, breaks = 5) +
    ggplot2::scale_y_reverse(
      breaks = seq_along(nodes), labels = short_labels(nodes, 32),
      expand = ggplot2::expansion(add = 0.4)
    ) +
    ggplot2::scale_fill_manual(NULL, values = c(group_colours(2)[2], "grey78"), drop = FALSE) +
    ggplot2::labs(y = NULL, caption = plot_caption(
      if (is_untested(object)) {
        "No test could be made"
      } else if (nrow(data) == 0) {
        "No episode stands above chance"
      } else {
        "The strongest episode's node is on top"
      },
      describe_omissions(length(unique(object$node)), length(nodes))
    )) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top")
}

#' @rdname compare_periods
#' @method autoplot ipp_period_comparison
#' @export
autoplot.ipp_period_comparison <- function(object, ...) {
  rlang::check_dots_empty()
  data <- object$groups %||% object$pairs
  if (nrow(data) == 0) {
    return(empty_plot("Every pair has what was expected."))
  }
  ends <- lapply(data[1:2], function(x) vapply(x, short_labels, "", 24))
  labels <- ifelse(
    data[[1]] == data[[2]], paste("within", ends[[1]]), paste(ends[[1]], "with", ends[[2]])
  )
  if (!is.null(data$layer)) {
    layer <- factor(data$layer)
    labels <- paste0(labels, ": ", short_labels(levels(layer), 24)[layer])
  }
  labels <- make.unique(labels, sep = " #")
  data$label <- factor(labels, rev(labels))
  data$change <- factor(data$observed > data$expected, c(TRUE, FALSE), c("Gain", "Loss"))
  ggplot2::ggplot(data, ggplot2::aes(.data$observed, .data$label, colour = .data$change)) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$expected, yend = .data$label)) +
    ggplot2::geom_point(ggplot2::aes(.data$expected), shape = 21, fill = "white", size = 2.2) +
    ggplot2::geom_point(size = 2.2) +
    ggplot2::scale_colour_manual(NULL, values = group_colours(2), drop = FALSE) +
    ggplot2::scale_x_sqrt(labels = axis_numbers, limits = c(0, NA)) +
    ggplot2::labs(x = "Events in the second period", y = NULL, caption = plot_caption(
      "Filled points are observed. Open points are expected, had company not changed",
      if (is.na(object$p_value)) "These differences could not be tested",
      if (isTRUE(object$p_value > test_level)) "These differences are within chance",
      width = 90
    )) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top")
}

#' @rdname compare_periods
#' @method plot ipp_period_comparison
#' @export
plot.ipp_period_comparison <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

significance <- function(p_value) {
  factor(p_value <= test_level, c(TRUE, FALSE), c("Above chance", "Within chance"))
}

# A bar from `start` to `end` in each `row` of some data, coloured by `kind`, on an axis that takes
# in the times `ends`. A bar reaches `half` a row to each side, and its `outline` keeps the briefest
# in sight.
stretches_plot <- function(data, ends, half, outline) {
  ggplot2::ggplot(data) +
    ggplot2::geom_blank(ggplot2::aes(.data$time, 1), data.frame(time = ends)) +
    ggplot2::geom_rect(linewidth = outline, ggplot2::aes(
      xmin = .data$start, xmax = .data$end, ymin = .data$row - half, ymax = .data$row + half,
      fill = .data$kind, colour = ggplot2::after_scale(.data$fill)
    ))
}

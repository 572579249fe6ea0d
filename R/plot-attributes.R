# Plots of the answers about attributes.

#' @rdname anova.ipp_fit
#' @method autoplot ipp_anova
#' @export
autoplot.ipp_anova <- function(object, ...) {
  rlang::check_dots_empty()
  window <- findings_evidence(object)$window
  data <- as.data.frame(object)
  data$term <- factor(data$term, unique(data$term))
  data$verdict <- significance(data$p_value)
  title <- "Share of the differences in company"
  points <- if (!all(is.na(data$p_value))) {
    list(
      ggplot2::geom_point(
        ggplot2::aes(shape = .data$verdict), data[!is.na(data$verdict), ], fill = "white"
      ),
      ggplot2::scale_shape_manual(NULL, values = c(16, 21), drop = FALSE)
    )
  }
  plot <- if (is.null(data$time)) {
    ggplot2::ggplot(data, ggplot2::aes(.data$r_squared, .data$term)) +
      ggplot2::geom_segment(ggplot2::aes(xend = 0, yend = .data$term), colour = group_colours(1)) +
      points +
      ggplot2::scale_y_discrete(NULL, limits = rev) +
      ggplot2::scale_x_continuous(title, labels = percent)
  } else {
    data$run <- paste(data$term, line_runs(data$time, window))
    ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$r_squared, colour = .data$term)) +
      ggplot2::geom_line(ggplot2::aes(group = .data$run), na.rm = TRUE) +
      points +
      scale_time(data$time, window) +
      scale_groups(levels(data$term), "Term", "colour") +
      ggplot2::scale_y_continuous(title, labels = percent, limits = c(0, NA))
  }
  plot + ggplot2::labs(caption = "Each term is judged given the others") + theme_ipp()
}

#' @rdname classify_nodes
#' @method autoplot ipp_classes
#' @export
autoplot.ipp_classes <- function(object, ...) {
  rlang::check_dots_empty()
  if (nrow(object) == 0) {
    return(empty_plot("No node lacks a label."))
  }
  data <- as.data.frame(object)[spread_evenly(nrow(object), timeline_nodes), ]
  sizes <- c("1", "2", "3 or more")
  data$size <- factor(pmin(lengths(data$set), length(sizes)), seq_along(sizes), sizes)
  ggplot2::ggplot(data, ggplot2::aes(.data$confidence, .data$label, colour = .data$size)) +
    ggplot2::geom_point(
      position = ggplot2::position_jitter(0, 0.25, seed = 1), alpha = opacity(nrow(data), 300)
    ) +
    ggplot2::scale_colour_manual("Labels in the set", values = group_colours(3), drop = FALSE) +
    ggplot2::scale_x_continuous("Confidence", labels = percent, limits = 0:1) +
    ggplot2::scale_y_discrete(
      "Predicted label", limits = rev, labels = function(x) short_labels(x, 28)
    ) +
    ggplot2::labs(
      caption = plot_caption("Each point is a node", describe_omissions(nrow(object), nrow(data)))
    ) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top")
}

# More panels than this are too small to read.
max_mixing_panels <- 24

#' @rdname mixing_matrix
#' @method autoplot ipp_mixing
#' @export
autoplot.ipp_mixing <- function(object, ...) {
  rlang::check_dots_empty()
  periods <- attr(object, "periods")
  shown <- periods$start[spread_evenly(nrow(periods), max_mixing_panels)]
  data <- as.data.frame(object)
  data <- data[data$start %in% shown, ]
  data$panel <- factor(match(data$start, shown), labels = paste("From", time_labels(shown)))
  hourly <- attr(object, "unit") == "second"
  if (hourly) data$rate <- data$rate * seconds_in[["hour"]]
  labels <- function(x) short_labels(x, 14)
  guide <- ggplot2::guide_axis(angle = if (nrow(object) > 4) 90, check.overlap = TRUE)
  ggplot2::ggplot(data, ggplot2::aes(.data$with, .data$group, fill = .data$rate)) +
    ggplot2::geom_tile() +
    list(if (length(dim(object)) == 3) ggplot2::facet_wrap(~panel)) +
    ggplot2::scale_x_discrete("meets those of", labels = labels, guide = guide, expand = c(0, 0)) +
    ggplot2::scale_y_discrete("A member of", labels = labels, limits = rev, expand = c(0, 0),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    transformed_scale(ggplot2::scale_fill_viridis_c, "sqrt",
      name = paste(
        "Events per\nmember and\nobserved", if (hourly) "hour" else attr(object, "unit")
      ),
      option = "mako", direction = -1, limits = c(0, NA)
    ) +
    ggplot2::labs(caption = plot_caption(if (length(shown) < nrow(periods)) {
      paste("Showing", length(shown), "of", format_count(nrow(periods)), "periods")
    })) +
    theme_ipp() +
    small_panels(length(shown)) +
    ggplot2::theme(
      aspect.ratio = nrow(object) / ncol(object), panel.grid.major = ggplot2::element_blank()
    )
}

#' @method plot ipp_anova
#' @export
plot.ipp_anova <- function(x, ...) draw_plot(autoplot(x, ...))

#' @method plot ipp_classes
#' @export
plot.ipp_classes <- function(x, ...) draw_plot(autoplot(x, ...))

#' @method plot ipp_mixing
#' @export
plot.ipp_mixing <- function(x, ...) draw_plot(autoplot(x, ...))

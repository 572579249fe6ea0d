#' @importFrom ggplot2 autolayer
#' @export
ggplot2::autolayer

#' Draw branch points over a plot
#'
#' `autolayer()` marks each merge with a dashed line and each split with a solid one, and shades its
#' interval. With more than two groups, first take the rows of the pairs that the plot shows.
#'
#' @param object,x The result of [branch_points()], or some of its rows.
#' @param ... Not used.
#' @return A list of ggplot2 layers, to add to any plot that has time along its x axis.
#'   `autoplot()` returns a ggplot of the points alone, and `plot()` draws it.
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.05))
#' autoplot(predict(fit), group = "community") + autolayer(branch_points(fit, "community"))
#' @method autolayer ipp_branch_points
#' @export
autolayer.ipp_branch_points <- function(object, ...) {
  rlang::check_dots_empty()
  lost <- setdiff(c("time", "event", "lower", "upper"), names(object))
  if (length(lost) > 0) {
    cli::cli_abort("{.arg object} needs the column{?s} {.field {lost}} from {.fn branch_points}.")
  }
  if (nrow(object) == 0) {
    return(list())
  }
  data <- as.data.frame(object)
  list(
    ggplot2::geom_rect(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), data,
      ymin = -Inf, ymax = Inf, fill = "grey30", alpha = 0.2, inherit.aes = FALSE
    ),
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$time, linetype = .data$event), data,
      colour = "grey15", linewidth = 0.4, key_glyph = "path"
    ),
    ggplot2::scale_linetype_manual("branch point", values = c(merge = "22", split = "solid"))
  )
}

#' @rdname autolayer.ipp_branch_points
#' @export
autoplot.ipp_branch_points <- function(object, ...) {
  rlang::check_dots_empty()
  if (nrow(object) == 0) {
    return(empty_plot("No groups merge or split."))
  }
  data <- as.data.frame(object)
  window <- attr(object, "evidence")$window %||% list2DF(
    list(start = min(data$lower), end = max(data$upper))
  )
  ends <- range(window$start, window$end)
  pair <- factor(paste(data$group1, "and", data$group2))
  data$pair <- short_labels(levels(pair), 36)[pair]
  data$kind <- factor(data$event, c("merge", "split"))
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$pair)) +
    ggplot2::geom_blank(data = data.frame(time = ends, pair = data$pair[1])) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, colour = .data$kind), size = 0.3
    ) +
    scale_time(ends, window, breaks = 5) +
    ggplot2::scale_y_discrete("Groups", limits = rev) +
    ggplot2::scale_colour_manual(NULL, values = group_colours(2), drop = FALSE) +
    ggplot2::labs(caption = "A line is the interval for the time") +
    theme_ipp() +
    ggplot2::theme(legend.position = "top")
}

#' @rdname autolayer.ipp_branch_points
#' @export
plot.ipp_branch_points <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' Plot the evidence for a choice
#'
#' For [select_dimension()], draws the eigenvalues and marks those kept. For [select_bandwidth()]
#' and [select_bins()], draws how much squared error each candidate has beyond that of the best.
#'
#' That extra error is given as a percentage of the trajectories' mean square. It is not a
#' percentage of the best error, which cross-validation cannot measure. When the data are plentiful
#' the best error is small, and an extra 2% can be many times as much.
#'
#' For the `selection$held_out` of [ipp_auto()], draws the score as each setting moves away from the
#' chosen one.
#'
#' @param object,x The result of a `select_*()` function, or an element of a fit's `selection`.
#' @param ... Not used.
#' @return A ggplot. `plot()` draws it, and returns it invisibly. `as.data.frame()` of the selection
#'   gives the numbers.
#' @family selection
#' @examples
#' set.seed(1)
#' autoplot(select_bins(sim_cosine(n = 40)))
#' @export
autoplot.ipp_selection <- function(object, ...) {
  rlang::check_dots_empty()
  if (inherits(object, "ipp_held_out")) {
    return(plot_held_out(object))
  }
  plot <- if (inherits(object, "ipp_dimension")) {
    plot_scree(object$evidence$eigenvalue, object$d, "Hollow eigenvalue")
  } else {
    plot_curve(object)
  }
  plot + ggplot2::labs(subtitle = format(object))
}

#' @rdname autoplot.ipp_selection
#' @export
plot.ipp_selection <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' Scree plot of a fit
#'
#' Draws the singular values that the fit kept, and the next one. To see further into the noise,
#' plot [select_dimension()].
#'
#' @param object,x A fit from [ipp()].
#' @param ... Not used.
#' @return A ggplot. `plot()` draws it, and returns it invisibly.
#' @examples
#' set.seed(1)
#' autoplot(ipp(sim_bifurcating(), d = 8, intensity = intensity_kernel(0.1)))
#' @export
autoplot.ipp_fit <- function(object, ...) {
  if (...length() > 0) {
    cli::cli_abort(c(
      "The plot of a fit shows its singular values, and takes no other argument.",
      i = "To draw the trajectories, use {.code autoplot(predict(fit), ...)}."
    ))
  }
  object <- validate_fit(object)
  sigma <- sqrt(pmax(object$spectrum$values, 0))
  plot_scree(sigma, object$d, "Singular value")
}

#' @rdname autoplot.ipp_fit
#' @export
plot.ipp_fit <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# The scale is a signed square root where the first values would otherwise flatten the rest.
plot_scree <- function(values, d, label) {
  data <- data.frame(dimension = seq_along(values), value = values)
  data$kept <- factor(data$dimension <= d, c(TRUE, FALSE), c("Kept", "Left out"))
  steep <- values[1] > 8 * abs(values[min(d + 1, length(values))]) && length(values) > 3
  ggplot2::ggplot(data, ggplot2::aes(.data$dimension, .data$value)) +
    ggplot2::geom_vline(xintercept = d + 0.5, colour = "grey55", linetype = 2, linewidth = 0.4) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$kept), size = 1.8) +
    ggplot2::scale_colour_manual(values = c(group_colours(1), missing_colour), name = NULL) +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(pmax(1, round(pretty(limits))))) +
    ggplot2::expand_limits(y = 0) +
    (if (steep) scale_y_root(values) else ggplot2::scale_y_continuous(labels = axis_numbers)) +
    ggplot2::labs(x = "Dimension", y = paste0(label, if (steep) " (root scale)")) +
    theme_ipp()
}

scale_y_root <- function(values, labels = axis_numbers) {
  root <- scales::trans_new("root", function(x) sign(x) * sqrt(abs(x)), function(x) x * abs(x))
  breaks <- c(0, signif(max(values) * (1:3 / 3.2)^2, 1))
  transformed_scale(ggplot2::scale_y_continuous, root, breaks = unique(breaks), labels = labels)
}

plot_curve <- function(selection) {
  curve <- selection$curve
  best <- which.min(curve$score)
  curve$excess <- 100 * (curve$score - curve$score[best]) / max(abs(curve$score[best]), 1e-300)
  curve$candidate <- curve[[1]]
  by_bins <- inherits(selection, "ipp_bins")
  ggplot2::ggplot(curve, ggplot2::aes(.data$candidate, .data$excess)) +
    (if (nrow(curve) > 1) ggplot2::geom_line(colour = missing_colour, linewidth = 0.4)) +
    ggplot2::geom_point(colour = missing_colour, size = 1.6) +
    ggplot2::geom_point(data = curve[best, ], colour = group_colours(1), size = 3) +
    (if (by_bins) ggplot2::scale_x_log10() else scale_lengths(curve$candidate, selection$window)) +
    scale_y_root(curve$excess, function(x) paste0(axis_numbers(x), "%")) +
    ggplot2::labs(
      x = if (by_bins) "Bins" else "Bandwidth",
      y = "Extra squared error, as a share of the\ntrajectories' mean square (root scale)",
      caption = "The best error is unknown and often small: a few percent may be many times it"
    ) +
    theme_ipp()
}

# A logarithmic axis with round lengths of time.
scale_lengths <- function(lengths, window) {
  display <- time_display(window$start, window)
  unit <- unit_seconds(display$read(0)) / display$per
  if (is.na(unit)) {
    return(ggplot2::scale_x_log10(labels = axis_numbers))
  }
  days <- c(2, 7, 30, 100, 365, 1000)
  breaks <- c(10^(-3:1), 60 * c(1, 3, 10, 30), 3600 * c(2, 6, 12), wall_day * days) / unit
  breaks <- breaks[breaks >= min(lengths) & breaks <= max(lengths)]
  ggplot2::scale_x_log10(
    breaks = if (length(breaks) > 1) breaks else lengths,
    labels = function(x) vapply(x / display$per, format_duration, "", display$read(0))
  )
}

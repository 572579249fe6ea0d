#' Plot a monitor's alerts
#'
#' Shows when each node raised alerts, for the 25 nodes with the smallest p-values. With `node`, it
#' shows that node's p-values in its last 32 active steps, beside the level.
#'
#' @param object,x A monitor from [ipp_monitor()], or its [alerts()].
#' @param node `NULL`, or the id of one node.
#' @param ... For `plot()`, passed on to `autoplot()`. Otherwise not used.
#' @return `autoplot()` returns a ggplot, and `plot()` draws it.
#' @examples
#' set.seed(1)
#' log <- sim_blocks(c(20, 20), 0.02 + 0.5 * diag(2), window = c(0, 60))
#' monitor <- ipp_monitor(subset(log, window = c(0, 45)), every = 1)
#' monitor <- append_events(monitor, log[log$time > 45, ], until = 60)
#' autoplot(monitor)
#' autoplot(monitor, node = 1)
#' @method autoplot ipp_monitor
#' @export
autoplot.ipp_monitor <- function(object, node = NULL, ...) {
  rlang::check_dots_empty()
  validate_monitor(object)
  if (is.null(node)) {
    return(alerts_plot(alerts(object), step_ends(c(0, object$steps), object)))
  }
  if (length(node) != 1) abort_argument(node, "one node's id, or NULL", "node", environment())
  row <- locate_nodes(node, object$nodes$node, "The monitor has no")
  data <- node_evidence(object, row)
  if (nrow(data) == 0) {
    return(empty_plot("This node has not been active in any step that was judged."))
  }
  data <- placed_steps(data)
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$p_value, colour = .data$kind)) +
    ggplot2::geom_hline(yintercept = object$level, linetype = "dashed", colour = missing_colour) +
    ggplot2::geom_line(data = if (nrow(data) > 2) data else data[0, ], alpha = 0.5) +
    ggplot2::geom_point() +
    scale_time(data$time) +
    transformed_scale(ggplot2::scale_y_continuous, rarity_scale(), labels = p_labels) +
    scale_alert_kinds() +
    ggplot2::labs(
      y = "P-value", title = capitalised(say_nodes(row, monitor_narrator(object))),
      caption = "The latest steps in which the node was active. The dashed line is the level."
    ) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top")
}

#' @rdname autoplot.ipp_monitor
#' @method autoplot ipp_alerts
#' @export
autoplot.ipp_alerts <- function(object, ...) {
  rlang::check_dots_empty()
  alerts_plot(object, c(object$start, object$end))
}

#' @rdname autoplot.ipp_monitor
#' @method plot ipp_monitor
#' @export
plot.ipp_monitor <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname autoplot.ipp_monitor
#' @method plot ipp_alerts
#' @export
plot.ipp_alerts <- plot.ipp_monitor

alert_kinds <- c("company", "burst")

# Each row is drawn in the middle of its step.
placed_steps <- function(data) {
  data$time <- restore_time((as.double(data$start) + as.double(data$end)) / 2, data$end)
  replace(data, "kind", list(factor(data$kind, alert_kinds)))
}

# The axis of time takes in the `times`.
alerts_plot <- function(found, times) {
  if (nrow(found) == 0) {
    return(empty_plot("There are no alerts."))
  }
  nodes <- unique(found$node[order(found$p_value)])
  shown <- utils::head(nodes, max_story_rows)
  data <- placed_steps(as.data.frame(found)[found$node %in% shown, ])
  data$node <- factor(data$node, rev(shown))
  data$p_value <- pmax(data$p_value, 1e-9)
  ends <- range(times)
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$node)) +
    ggplot2::geom_blank(ggplot2::aes(.data$time), data.frame(time = ends, node = data$node[1])) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$kind, size = .data$p_value), alpha = 0.75) +
    scale_time(ends) +
    ggplot2::scale_y_discrete(NULL, labels = function(ids) short_labels(ids, 30)) +
    transformed_scale(ggplot2::scale_size_continuous, rarity_scale(),
      name = "P-value", range = c(1.5, 5), labels = p_labels
    ) +
    scale_alert_kinds() +
    ggplot2::labs(caption = if (length(nodes) > length(shown)) {
      sprintf("The %d of %d nodes with the smallest p-values", length(shown), length(nodes))
    }) +
    theme_ipp() +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_line(colour = "grey92"))
}

scale_alert_kinds <- function() {
  ggplot2::scale_colour_manual(NULL, values = stats::setNames(group_colours(2), alert_kinds))
}

# Small p-values are high, or large.
rarity_scale <- function() {
  scales::trans_new("rarity", function(p) -log10(p), function(x) 10^-x, scales::log_breaks(4),
    domain = c(1e-300, Inf)
  )
}

p_labels <- function(p) {
  sprintf("%.1g", p)
}

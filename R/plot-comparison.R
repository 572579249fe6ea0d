#' @rdname compare_methods
#' @param group What to colour by, as for [autoplot.ipp_trajectories()]. Simulated events are
#'   coloured by community unless you say otherwise.
#' @param type `"paths"` or `"bands"`.
#' @param max_nodes The most paths to draw in a panel, or `Inf`.
#' @export
autoplot.ipp_comparison <- function(object, group = NULL, type = c("paths", "bands"),
                                    max_nodes = 300, ...) {
  rlang::check_dots_empty()
  check_format_version(object$format_version, "object")
  type <- rlang::arg_match(type)
  check_max_nodes(max_nodes)
  if (object$scored && "community" %in% names(object$nodes)) group <- group %||% "community"
  group <- plot_groups(group, object$nodes)
  rows <- thin_nodes(group$values, if (type == "bands") Inf else max_nodes)
  firsts <- first_components(object$trajectories, object$nodes$node, group, environment())
  panels <- lapply(firsts, panel_data, object$nodes$node[rows], group$values[rows], type)
  data <- do.call(rbind, unname(panels))
  labels <- make.unique(vapply(names(panels), method_label, "", USE.NAMES = FALSE))
  data$method <- rep(factor(labels, labels), vapply(panels, nrow, 1L))
  data$segment <- data.table::rleid(data$segment, data$method)
  filled <- has_band(data) && !(type == "bands" && is_muddy(data))
  plot <- if (type == "bands") plot_bands(data, filled) else plot_paths(data)
  panel_rows <- max(ceiling(length(labels) / 4), if (length(labels) > 3) 2)
  plot +
    ggplot2::facet_wrap(ggplot2::vars(.data$method), nrow = panel_rows, scales = "free_y") +
    scale_time(data$time, attr(firsts[[1]], "window"), breaks = 4) +
    group_style(group, filled) +
    ggplot2::theme(
      axis.text.y = ggplot2::element_blank(), panel.grid.major.y = ggplot2::element_blank()
    ) +
    ggplot2::labs(y = levels(data$dimension), caption = plot_caption(
      if (type == "bands") band_note(data, filled),
      describe_omissions(nrow(object$nodes), length(rows)), legend_note(group)
    ))
}

#' @rdname compare_methods
#' @method plot ipp_comparison
#' @export
plot.ipp_comparison <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# Each method's first component, from all its nodes. The signs are those that put the groups, or
# else the nodes, in the same order in every panel.
first_components <- function(trajectories, ids, group, call) {
  sets <- if (nlevels(group$values) > 1) group$values else factor(seq_along(ids))
  firsts <- lapply(trajectories, principal_components, 1, call)
  heights <- lapply(firsts, function(x) group_heights(x, sets[match(rownames(x), ids)]))
  reference <- heights[[1]] * upright(heights[[1]])
  Map(function(x, own) x * upright(own, reference), firsts, heights)
}

panel_data <- function(x, ids, groups, type) {
  held <- ids %in% rownames(x)
  x <- x[ids[held], , order(attr(x, "times")), drop = FALSE]
  attr(x, "nodes") <- attr(x, "nodes")["node"]
  as_data <- if (type == "bands") band_data else path_data
  as_data(x, groups[held], "First dynamic principal component")
}

method_label <- function(name) {
  switch(name,
    ipp_kernel = "IPP, kernel",
    ipp_histogram = "IPP, histogram",
    method_facts(name)$label %||% name
  )
}

#' @rdname predict.ipp_embedding
#' @param x An embedding. `plot()`, `autoplot()` and `as.data.frame()` show its trajectories.
#' @method plot ipp_embedding
#' @export
plot.ipp_embedding <- function(x, ...) {
  plot(predict(x), ...)
}

#' @export
autoplot.ipp_embedding <- function(object, ...) {
  autoplot(predict(object), ...)
}

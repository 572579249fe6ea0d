# The timeline of some factors.

# The most times and nodes that a timeline is made from.
timeline_times <- 300
timeline_nodes <- 5000

# More groups than this leave no room for their names.
max_timeline_panels <- 20

#' @rdname varimax_factors
#' @method autoplot ipp_factors
#' @export
autoplot.ipp_factors <- function(object, times = NULL, nodes = NULL, max_rows = 400, ...) {
  rlang::check_dots_empty()
  check_count(max_rows)
  fit <- validate_fit(object$fit, "object")
  times <- times %||% fit$grid[spread_evenly(length(fit$grid), timeline_times)]
  x <- predict(object, times, nodes, max_nodes = if (is.null(nodes)) timeline_nodes else Inf)
  x <- x[, , distinct_slices(x), drop = FALSE]
  timeline <- new_timeline(object, x)
  rows <- requested_rows(fit, rownames(x), NULL)
  groups <- droplevels(object$groups[rows] %||% factor(integer(length(rows))))
  sorted <- like_order(timeline$leading, groups)
  labels <- timeline$leading[sorted, , drop = FALSE]
  rownames(labels) <- display_names(fit$events$nodes)[rows[sorted]]
  groups <- groups[sorted]
  size <- ceiling(length(rows) / max_rows)
  if (size > 1) {
    bin <- data.table::rleid(groups, (data.table::rowid(groups) - 1) %/% size)
    labels <- bin_labels(labels, bin)
    groups <- groups[!duplicated(bin)]
  }
  data <- label_spells(labels, groups, attr(x, "times"), fit$events$window)
  data$factor <- factor(timeline$labels[data$label], timeline$labels)
  paneled <- !is.null(object$groups) && nlevels(groups) <= max_timeline_panels
  grouping <- list(values = groups, title = if (paneled) object$title)
  colours <- function(n) timeline_colours(timeline)
  plot_spells(data, "factor", grouping, fit$events$window) +
    scale_groups(timeline$labels, "Mostly with", "fill", colours = colours) +
    ggplot2::labs(caption = plot_caption(
      if (size > 1) paste("Each row shows the commonest factor of", size, "like nodes"),
      if (!is.null(object$groups) && !paneled) paste("Rows are sorted by", object$title),
      if (anyNA(labels)) "Blank where a node is absent", timeline$note,
      describe_omissions(length(requested_rows(fit, nodes, NULL)), length(rows))
    ))
}

#' @rdname varimax_factors
#' @method plot ipp_factors
#' @export
plot.ipp_factors <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

timeline_colours <- function(timeline) {
  c(group_colours(length(timeline$labels) - timeline$has_other), if (timeline$has_other) "#BBBBBB")
}

# For each `bin` of rows and each time, the commonest label of those who are there.
bin_labels <- function(labels, bin) {
  members <- split(seq_along(bin), bin)
  binned <- vapply(
    members, function(rows) usual_labels(t(labels[rows, , drop = FALSE])), labels[1, ]
  )
  matrix(t(binned), length(members), dimnames = list(rownames(labels)[!duplicated(bin)], NULL))
}

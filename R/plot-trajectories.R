#' Plot trajectories
#'
#' @description
#' `autoplot(x, group = "class")` draws trajectories against time, coloured by a column of the node
#' table. Add `highlight` to find a few nodes among the rest, or `facet` to spread the nodes over
#' panels. There are four types of plot.
#'
#' * `"paths"` draws a line for each node, with a panel for each dimension. If `x` has standard
#'   errors, each line has a pointwise 95% band.
#' * `"bands"` draws each group's mean, in a band of one standard deviation either side. The band is
#'   the spread of the group's nodes, not the uncertainty of its mean.
#' * `"means"` draws each group's mean as a bold line, over the faint paths of its nodes.
#' * `"snapshots"` draws the nodes as points in two dimensions, in a panel for each of a few times.
#'
#' The caption says what is drawn, and what was left out to keep the plot legible.
#'
#' @section Directions and components:
#' The trajectories of a fit from [ipp_auto()] are drawn by [direction][unit_norm], and so are any
#' others with `normalise = TRUE`. No few coordinates show much of such a fit. So unless you give
#' `dims`, the plot shows the leading [dynamic principal components][dynamic_pca], and groups are
#' drawn as `"means"`, or with `facet` as `"bands"`.
#'
#' If `facet` puts several groups in one panel, each panel then takes components of its own, turned
#' so that the first group is on top. For the same axes in every panel, plot `dynamic_pca(x)`.
#'
#' @section Bands:
#' A band that rests on very few nodes is narrow, but not for being certain. Such a stretch is drawn
#' as a faint line with no band. That happens where fewer than three of a group's nodes have a
#' position, or fewer than a quarter of the most that ever have one at once. A group that never has
#' three is drawn in full whenever it has its most.
#'
#' Bands that overlap heavily cannot be told apart. Up to six groups in one dimension then get a
#' panel each, unless `facet = FALSE`. Otherwise the plot is drawn as `"means"`.
#'
#' @section The time axis:
#' The axis skips the gaps between the periods of the window, such as nights, and a grey line marks
#' each gap. Layers that you add still take true times. To see the gaps at full length, add a scale
#' such as `scale_x_datetime()`. Lines break at each gap, and wherever a position is missing. With
#' over 20 periods the gaps are too narrow to mark, and lines run across them. They also do so where
#' four or more periods hold fewer than three times each.
#'
#' Plain numbers that look like seconds or milliseconds since 1970 are labelled as dates in UTC, and
#' the axis says so. For another zone, make the events' times `POSIXct`. To see the numbers, add
#' `scale_x_continuous()`.
#'
#' @inheritParams dynamic_pca
#' @param object,x [Trajectories][trajectories], as from `predict()` or [dynamic_pca()].
#' @param group What to colour by: `NULL`, the name of a column of the node table, or a vector with
#'   a value for each node. A named vector is matched to the nodes by id. Each distinct value is a
#'   group, and `NA` is grey. Numbers and ordered factors get colours that run in order, so give
#'   numeric codes as a `factor()`. Long names are shortened, and past 48 groups there is no legend.
#' @param type `"paths"`, `"bands"`, `"snapshots"` or `"means"`. `NULL` gives paths, except where
#'   the plot takes components and has groups of three or more nodes on average.
#' @param dims The positions of the dimensions to draw. The default is the first four, or fewer for
#'   snapshots, facets and components.
#' @param times For snapshots, the times to draw. The nearest time of the trajectories stands for
#'   each. The default is all of them up to 12, and otherwise 6 evenly spread.
#' @param max_nodes The most nodes to draw, or `Inf`. Nodes are taken evenly from each group. The
#'   default is 300 paths, or 5,000 points in a snapshot. Means and bands always use every node.
#' @param highlight The ids of up to 12 nodes, to draw on top of the rest with their names. Where
#'   names are too long for that, they get letters, which the caption explains.
#' @param facet `TRUE` for a panel for each group. Or other groups of nodes, given as `group` is,
#'   for a panel for each of those. At most 100.
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise not used.
#' @return A ggplot object, to which you can add layers, scales and facets. `plot()` draws it and
#'   returns it invisibly.
#'
#'   Its `$data` holds what is drawn. For plots against time, that has the `period` of each time,
#'   so `facet_grid(dimension ~ period, scales = "free")` gives each period a panel. For bands and
#'   means it also holds the `count` of nodes that have a position, the group's `size`, and whether
#'   the stretch is `thin`.
#' @family views of trajectories
#' @export
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' x <- predict(fit)
#' autoplot(x, group = "community")
#' autoplot(dynamic_pca(x), group = "community", type = "bands", highlight = "7")
#' autoplot(x, group = "community", facet = TRUE)
#' plot(x, group = "community", type = "snapshots", times = c(0.1, 0.5, 0.9))
autoplot.ipp_trajectories <- function(object, group = NULL, type = NULL, dims = NULL, times = NULL,
                                      max_nodes = NULL, ..., highlight = NULL, facet = NULL,
                                      normalise = NULL) {
  rlang::check_dots_empty()
  validate_trajectories(object)
  check_drawable(object)
  group <- plot_groups(group, attr(object, "nodes"))
  facets <- plot_facets(facet, group, attr(object, "nodes"))
  marked <- highlight_rows(highlight, rownames(object))
  type <- plot_type(type, group, facets, takes_components(object, dims, normalise), times)
  max_nodes <- check_max_nodes(max_nodes %||% if (type == "snapshots") 5000 else 300)
  cells <- nlevels(group_cells(group$values, facets))
  mixed <- !is.null(facets) && cells > nlevels(facets)
  k <- usual_dims(type, facets, mixed)
  x <- plot_view(object, dims, normalise, k, if (mixed) facets, group$values)
  dims <- plot_dims(dims, ncol(x), type, if (is.null(facets) && type != "snapshots") 4 else k)
  rows <- thin_nodes(group$values, max_nodes, facets)
  slices <- if (type == "snapshots") snapshot_slices(x, times) else order(attr(x, "times"))
  shown <- with_view(x, axis_labels(x))[, dims, slices, drop = FALSE]
  check_drawable(shown)
  drawn <- if (type == "snapshots") {
    rows <- union(rows, marked)
    points <- shown[rows, , , drop = FALSE]
    list(plot = plot_snapshots(points, group$values[rows], facets[rows], rownames(x)[marked]))
  } else {
    plot_series(shown, type, rows, marked, group, facets, may_split = is.null(facet))
  }
  count <- if (isTRUE(drawn$all_nodes)) nrow(x) else length(rows)
  named <- isTRUE(drawn$split) || identical(facets, panel_titles(group))
  caption <- plot_caption(
    view_note(x), drawn$note, describe_omissions(dim(x)[1:2], c(count, length(dims))),
    highlight_note(shown[marked, , , drop = FALSE], type), if (!named) legend_note(group)
  )
  styled(drawn$plot, group_style(group, isTRUE(drawn$filled), named)) +
    ggplot2::labs(caption = caption)
}

#' @rdname autoplot.ipp_trajectories
#' @method plot ipp_trajectories
#' @export
plot.ipp_trajectories <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# Where the plot takes components, the type is by default the one that shows groups best.
plot_type <- function(type, group, facets, components, times, call = caller_env()) {
  sizes <- tabulate(group$values)
  grouped <- components && length(sizes) > 1 && mean(sizes) >= 3
  type <- type %||% if (!grouped) "paths" else if (is.null(facets)) "means" else "bands"
  if (identical(type, c("paths", "bands", "snapshots"))) type <- "paths" # as wrappers may pass it
  type <- rlang::arg_match(type, c("paths", "bands", "snapshots", "means"), error_call = call)
  if (!is.null(times) && type != "snapshots") {
    cli::cli_abort(c(
      "{.arg times} is only for {.code type = \"snapshots\"}.",
      i = "To draw a part of the window, use {.code subset(x, window = )}."
    ), call = call)
  }
  type
}

# How many components there is room for, and need of.
usual_dims <- function(type, facets, mixed) {
  if (type != "snapshots" && (mixed || nlevels(facets) > 6)) 1 else 2
}

# A plot against time, as plot_summaries() describes it. Only the paths of `rows` are drawn.
plot_series <- function(x, type, rows, marked, group, facets, may_split) {
  paths_of <- function(rows) {
    path_data(x[rows, , , drop = FALSE], group$values[rows], axis_labels(x), facets[rows])
  }
  faded <- length(marked) > 0
  if (type == "paths") {
    data <- paths_of(rows)
    drawn <- list(plot = plot_paths(data, faded, max(1, nlevels(facets))), filled = has_band(data))
  } else {
    drawn <- plot_summaries(x, type, group, facets, may_split, faded, paths_of(rows))
    if (drawn$split) facets <- panel_titles(group)
  }
  drawn$plot <- drawn$plot + series_frame(drawn$plot$data, attr(x, "window"), nlevels(facets))
  if (faded) {
    data <- paths_of(marked)
    drawn$plot <- drawn$plot + highlight_series(data, rownames(x)[marked])
  }
  drawn
}

plot_dims <- function(dims, d, type, usual = 2, call = caller_env()) {
  if (is.null(dims)) {
    return(seq_len(min(d, usual)))
  }
  if (!all(is.numeric(dims), length(dims) > 0, dims %in% seq_len(d), !duplicated(dims))) {
    abort_argument(dims, paste("different whole numbers from 1 to", d), "dims", call)
  }
  if (type == "snapshots" && length(dims) > 2) {
    abort_argument(dims, "one or two dimensions for snapshots", "dims", call)
  }
  dims
}

check_drawable <- function(x, call = caller_env()) {
  if (length(x) == 0 || (anyNA(x) && all(is.na(x)))) {
    cli::cli_abort("There is nothing to draw: these trajectories hold no positions.", call = call)
  }
}

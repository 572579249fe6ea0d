#' Plot trajectories
#'
#' @description
#' Draws trajectories in one of three ways.
#'
#' * `"paths"`: a line for each node against time, with a panel for each dimension. If `x` has
#'   standard errors, each line has a pointwise 95% band.
#' * `"bands"`: each group's mean against time, in a band of one standard deviation either side.
#'   The band is the spread of the group's nodes, not the uncertainty of its mean.
#' * `"snapshots"`: the nodes as points in two dimensions, with a panel for each of a few times.
#'
#' Lines break where a position is missing and between observed periods. Where a plot leaves out
#' nodes or dimensions to stay legible, its caption says so. Past 24 groups there is no legend.
#'
#' @inheritParams dynamic_pca
#' @param object,x [Trajectories][trajectories], as from `predict()` or [dynamic_pca()].
#' @param group What to colour by: `NULL`, the name of a column of the node table, or a vector with
#'   a value for each node. A named vector is matched to the nodes by id. Each distinct value is a
#'   group, and `NA` is grey.
#' @param type `"paths"`, `"bands"` or `"snapshots"`.
#' @param dims The positions of the dimensions to draw. The default is the first four, or the first
#'   two for snapshots.
#' @param times For snapshots, the times to draw; the nearest time of the trajectories stands for
#'   each. The default is all of them up to 12, and otherwise 6 evenly spread.
#' @param max_nodes For paths and snapshots, the most nodes to draw, or `Inf`. Nodes are taken
#'   evenly from each group. The default is 300 paths, or 5,000 points in a snapshot. Bands always
#'   use every node.
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise not used.
#' @return A ggplot object, to which you can add layers, scales and facets. `plot()` draws it and
#'   returns it invisibly. Its `$data` holds what is drawn. For paths and bands, that includes the
#'   column `period`, so `facet_grid(dimension ~ period, scales = "free")` closes the gaps between
#'   periods.
#' @family views of trajectories
#' @export
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' x <- predict(fit)
#' autoplot(x, group = "community")
#' autoplot(dynamic_pca(x), group = "community", type = "bands")
#' plot(x, group = "community", type = "snapshots", times = c(0.1, 0.5, 0.9))
autoplot.ipp_trajectories <- function(object, group = NULL, type = c("paths", "bands", "snapshots"),
                                      dims = NULL, times = NULL, max_nodes = NULL, ...,
                                      normalise = NULL) {
  rlang::check_dots_empty()
  validate_trajectories(object)
  type <- rlang::arg_match(type)
  group <- plot_groups(group, attr(object, "nodes"))
  object <- plot_view(object, dims, normalise, 2)
  dims <- plot_dims(dims, ncol(object), type)
  max_nodes <- check_max_nodes(max_nodes %||% if (type == "paths") 300 else 5000)
  if (!is.null(times) && type != "snapshots") {
    cli::cli_abort(c(
      "{.arg times} is only for {.code type = \"snapshots\"}.",
      i = "To draw a part of the window, select times with {.code x[, , k]} or in {.fn predict}."
    ))
  }
  check_drawable(object)
  rows <- thin_nodes(group$values, if (type == "bands") Inf else max_nodes)
  slices <- order(attr(object, "times"))
  if (type == "snapshots") slices <- snapshot_slices(object, times)
  shown <- object[rows, dims, slices, drop = FALSE]
  labels <- axis_labels(object)[dims]
  plot <- switch(type,
    paths = plot_paths(path_data(shown, group$values[rows], labels)),
    bands = plot_bands(band_data(shown, group$values, labels)),
    snapshots = plot_snapshots(shown, group$values[rows], labels)
  )
  omitted <- describe_omissions(dim(object)[1:2], dim(shown)[1:2])
  filled <- type != "snapshots" && has_band(plot$data)
  caption <- plot_caption(view_note(object), omitted)
  plot + group_style(group, filled) + ggplot2::labs(caption = caption)
}

#' @rdname autoplot.ipp_trajectories
#' @method plot ipp_trajectories
#' @export
plot.ipp_trajectories <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# What is drawn of `x`. No few coordinates of an automatic fit show much, so unless `dims` asks for
# some, its leading `k` principal components stand for it.
plot_view <- function(x, dims, normalise, k, call = caller_env()) {
  reduce <- is.null(dims) && resolve_normalise(NULL, x) && ncol(x) > 1
  x <- apply_normalise(x, normalise, call)
  if (reduce && has_two_positions(x)) principal_components(x, min(k, ncol(x)), call) else x
}

view_note <- function(x) {
  components <- !is.null(attr(x, "explained"))
  if (shows_directions(x)) {
    paste0(
      if (components) "Dynamic principal components of directions" else "Directions",
      " (positions scaled to length 1)"
    )
  } else if (components) {
    "Dynamic principal components"
  }
}

# Some notes as one caption, or NULL if there are none.
plot_caption <- function(..., width = 95) {
  notes <- c(...)
  if (length(notes) > 0) paste(strwrap(paste(notes, collapse = ". "), width), collapse = "\n")
}

plot_dims <- function(dims, d, type, call = caller_env()) {
  if (is.null(dims)) {
    return(seq_len(min(d, if (type == "snapshots") 2 else 4)))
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

# What a plot of shape `shown` leaves out of trajectories of shape `all`, or NULL if nothing.
describe_omissions <- function(all, shown) {
  units <- c("nodes", "dimensions", "times")[seq_along(all)]
  parts <- paste(format_count(shown), "of", format_count(all), units)[shown < all]
  if (length(parts) > 0) paste("Showing", name_some(parts, identity))
}

#' Animate trajectories
#'
#' Makes an interactive plot of the nodes in motion. It has a button to play and pause, a slider for
#' time, and a box in which to search for a node by id and follow it. Point at a node to see its id.
#' Ids and group names are shown as plain text, whatever they hold.
#'
#' To share the plot, save it as one HTML file with `htmlwidgets::saveWidget()`, which needs pandoc.
#' [ipp_report()] writes a page with the same player, and needs neither pandoc nor plotly.
#'
#' A node is hidden while its position is missing. Trajectories of one dimension are drawn with a
#' row for each node. A note on the plot says what was left out, if anything. An animation holds at
#' most five million positions.
#'
#' @inheritParams autoplot.ipp_trajectories
#' @param x [Trajectories][trajectories], as from `predict()` or [dynamic_pca()].
#' @param dims The positions of the one or two dimensions to draw. The default is the first two,
#'   or two principal components for the trajectories of a fit from [ipp_auto()].
#' @param max_nodes The most nodes to draw, or `Inf`. They are taken evenly from each group.
#' @param max_frames A whole number: the most times to draw. They are spread evenly.
#' @return A plotly widget. It needs the plotly package.
#' @family views of trajectories
#' @export
#' @examplesIf requireNamespace("plotly", quietly = TRUE)
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' widget <- animate_trajectories(predict(fit), group = "community")
#' if (interactive()) widget
animate_trajectories <- function(x, group = NULL, dims = NULL, max_nodes = 2000, max_frames = 200,
                                 normalise = NULL) {
  scene <- player_scene(x, group, dims, max_nodes, max_frames, normalise)
  rlang::check_installed("plotly", "to animate trajectories.")
  group <- scene$group
  members <- split(seq_along(scene$ids), addNA(group$values, ifany = TRUE))
  members <- members[lengths(members) > 0]
  frames <- lapply(seq_along(scene$times), function(b) {
    at <- function(i) list(x = I(signif(scene$across[i, b], 6)), y = I(signif(scene$up[i, b], 6)))
    list(name = paste0("t", b), data = lapply(unname(members), at))
  })
  widget <- plotly::plotly_build(plotly::layout(
    plotly::plot_ly(type = "scatter", mode = "markers"),
    xaxis = animation_axis(scene$across, scene$axes[1]),
    yaxis = animation_axis(scene$up, scene$axes[2]),
    annotations = lapply(scene$note, corner_note),
    legend = list(title = list(text = escape_markup(group$title %||% ""))),
    showlegend = !is.null(group$title) && length(members) <= max_legend_keys,
    hovermode = "closest", margin = list(b = 150) # room for the controls
  ))
  # Given as they are, since plotly's own frames lose a group at times when it has no positions.
  widget$x$data <- Map(c, group_traces(members, scene), frames[[1]]$data)
  widget$x$frames <- frames
  widget$preRenderHook <- NULL
  portable_widget(with_player(widget, scene$ids[unlist(members)], scene$times))
}

# What a player shows: `ids`, labels of `times`, matrices [node, time] of the coordinates `across`
# and `up`, the titles of their `axes`, the `group` and `colours` of the nodes, and a `note`.
player_scene <- function(x, group = NULL, dims = NULL, max_nodes = 2000, max_frames = 200,
                         normalise = NULL, call = caller_env()) {
  validate_trajectories(x, call = call)
  x <- plot_view(x, dims, normalise, 2, call = call)
  group <- plot_groups(group, attr(x, "nodes"), call)
  dims <- plot_dims(dims, ncol(x), "snapshots", call = call)
  check_max_nodes(max_nodes, call)
  check_count(max_frames, call = call)
  check_drawable(x, call)
  rows <- thin_nodes(group$values, max_nodes)
  slices <- distinct_slices(x)
  slices <- slices[spread_evenly(length(slices), max_frames)]
  size <- as.double(length(rows)) * length(slices)
  check_count(size, max = 5e6, arg = "max_nodes * max_frames", call = call)

  shown <- x[rows, dims, slices, drop = FALSE]
  across <- coordinate(shown, 1)
  group$values <- group$values[rows]
  palette <- if (group$ordered) ordered_colours else group_colours
  list(
    ids = rownames(shown), times = time_labels(attr(shown, "times")), across = across,
    up = if (length(dims) == 2) coordinate(shown, 2) else row(across) + 0 * across,
    axes = c(axis_labels(shown), "Node")[1:2], group = group,
    colours = palette(nlevels(group$values))[group$values] %|% missing_colour,
    note = plot_caption(view_note(x), describe_omissions(dim(x), dim(shown)), width = Inf)
  )
}

# The text of some of the files in inst/report.
page_asset <- function(...) {
  paths <- system.file("report", c(...), package = "ipp", mustWork = TRUE)
  paste(unlist(lapply(paths, readLines, encoding = "UTF-8")), collapse = "\n")
}

# `ids` are in the order of the traces' points.
with_player <- function(widget, ids, times) {
  script <- page_asset("player.js", "player-plotly.js")
  data <- json_object(
    ids = json_strings(ids), times = json_strings(times),
    style = json_strings(page_asset("player.css"))
  )
  hook <- paste0("function(el, x, data) {\n", script, "\nplayPlotly(el, x, JSON.parse(data));\n}")
  htmlwidgets::onRender(widget, hook, data)
}

# Debian pairs the plotly package with an older plotly.js, which draws nothing if given toolbar
# buttons by name, and with a polyfill that fails to load. The animation needs neither.
portable_widget <- function(widget) {
  widget$x$config$modeBarButtonsToAdd <- NULL
  widget$dependencies <- Filter(function(script) script$name != "typedarray", widget$dependencies)
  widget
}

# plotly reads text as a subset of HTML. Older versions decode entities before they look for tags,
# so an empty span also parts each "<" from what follows it.
escape_markup <- function(text) {
  text <- gsub("&", "&amp;", enc2utf8(text), fixed = TRUE)
  gsub("<", "&lt;<span></span>", gsub(">", "&gt;", text, fixed = TRUE), fixed = TRUE)
}

group_traces <- function(members, scene) {
  labels <- escape_markup(paste(names(members)))
  size <- if (length(scene$ids) > 500) 5 else 9
  lapply(seq_along(members), function(g) {
    hover <- escape_markup(scene$ids[members[[g]]])
    if (!is.null(scene$group$title)) hover <- paste0(hover, "<br>", labels[g])
    list(
      type = "scatter", mode = "markers", name = labels[g], text = I(hover), hoverinfo = "text",
      marker = list(color = scene$colours[members[[g]][1]], size = size, opacity = 0.8)
    )
  })
}

# A fixed range, so that the axes hold still while the nodes move.
animation_axis <- function(values, title) {
  limits <- if (any(is.finite(values))) range(values, finite = TRUE) else c(0, 0)
  margin <- if (diff(limits) > 0) 0.05 * diff(limits) else 1
  list(title = title, range = limits + c(-margin, margin), zeroline = FALSE)
}

corner_note <- function(text) {
  list(
    text = text, x = 0, y = 1, xref = "paper", yref = "paper", xanchor = "left",
    yanchor = "bottom", showarrow = FALSE
  )
}

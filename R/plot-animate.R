#' Animate trajectories
#'
#' Makes an interactive plot of the nodes in motion, with buttons to play and pause, a slider for
#' time, and each node's id on hover. To share it, save it as one HTML file with
#' `htmlwidgets::saveWidget()`, which needs pandoc. Ids and group names are shown as plain text,
#' whatever they hold.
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
  validate_trajectories(x)
  x <- plot_view(x, dims, normalise, 2)
  group <- plot_groups(group, attr(x, "nodes"))
  dims <- plot_dims(dims, ncol(x), "snapshots")
  check_max_nodes(max_nodes)
  check_count(max_frames)
  check_drawable(x)
  rows <- thin_nodes(group$values, max_nodes)
  slices <- distinct_slices(x)
  slices <- slices[spread_evenly(length(slices), max_frames)]
  check_count(as.double(length(rows)) * length(slices), max = 5e6, arg = "max_nodes * max_frames")
  rlang::check_installed("plotly", "to animate trajectories.")

  shown <- x[rows, dims, slices, drop = FALSE]
  across <- coordinate(shown, 1)
  up <- if (length(dims) == 2) coordinate(shown, 2) else row(across) + 0 * across
  members <- split(seq_along(rows), addNA(group$values[rows], ifany = TRUE))
  members <- members[lengths(members) > 0]
  frames <- lapply(seq_along(slices), function(b) {
    at <- function(i) list(x = I(signif(across[i, b], 6)), y = I(signif(up[i, b], 6)))
    list(name = paste0("t", b), data = lapply(unname(members), at))
  })
  note <- plot_caption(view_note(x), describe_omissions(dim(x), dim(shown)), width = Inf)
  widget <- plotly::plotly_build(plotly::layout(
    plotly::plot_ly(type = "scatter", mode = "markers"),
    xaxis = animation_axis(across, axis_labels(shown)[1]),
    yaxis = animation_axis(up, if (length(dims) == 2) axis_labels(shown)[2] else "Node"),
    annotations = lapply(note, corner_note),
    legend = list(title = list(text = escape_markup(group$title %||% ""))),
    showlegend = !is.null(group$title) && length(members) <= max_legend_keys,
    hovermode = "closest", sliders = list(time_slider(frames, time_labels(attr(shown, "times")))),
    updatemenus = list(play_buttons())
  ))
  # Given as they are, since plotly's own frames lose a group at times when it has no positions.
  traces <- group_traces(members, rownames(shown), group)
  widget$x$data <- Map(c, traces, frames[[1]]$data)
  widget$x$frames <- frames
  widget$preRenderHook <- NULL
  portable_widget(widget)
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

group_traces <- function(members, ids, group) {
  palette <- if (group$ordered) ordered_colours else group_colours
  colours <- palette(nlevels(group$values))[match(names(members), levels(group$values))]
  colours[is.na(colours)] <- missing_colour
  labels <- escape_markup(paste(names(members)))
  lapply(seq_along(members), function(g) {
    hover <- escape_markup(ids[members[[g]]])
    if (!is.null(group$title)) hover <- paste0(hover, "<br>", labels[g])
    list(
      type = "scatter", mode = "markers", name = labels[g], text = I(hover), hoverinfo = "text",
      marker = list(color = colours[g], size = if (length(ids) > 500) 5 else 9, opacity = 0.8)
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

animation_step <- function(milliseconds) {
  list(
    mode = "immediate", fromcurrent = TRUE, frame = list(duration = milliseconds, redraw = FALSE),
    transition = list(duration = milliseconds, easing = "linear")
  )
}

time_slider <- function(frames, labels) {
  step <- function(frame, label) {
    list(method = "animate", label = label, args = list(list(frame$name), animation_step(0)))
  }
  list(
    x = 0.15, len = 0.85, y = 0, pad = list(t = 50), currentvalue = list(prefix = "Time: "),
    minorticklen = 0, steps = Map(step, frames, labels)
  )
}

# NA reaches plotly.js as null, which means every frame; a list of it means none.
play_buttons <- function() {
  list(
    type = "buttons", direction = "left", showactive = FALSE, x = 0.14, y = 0, xanchor = "right",
    yanchor = "top", pad = list(t = 70), buttons = list(
      list(label = "Play", method = "animate", args = list(NA, animation_step(150))),
      list(label = "Pause", method = "animate", args = list(list(NA), animation_step(0)))
    )
  )
}

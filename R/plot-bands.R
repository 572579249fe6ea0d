# Bands: each group's mean and spread against time.

# As series_data(), with a series for each group in each of the `facets`. `count` is the number of
# nodes that have a position, and `size` the number in the group.
band_data <- function(x, groups, labels, facets = NULL) {
  cells <- group_cells(groups, facets)
  first <- match(seq_len(nlevels(cells)), as.integer(cells))
  moments <- lapply(seq_len(ncol(x)), function(k) group_moments(coordinate(x, k), cells))
  data <- series_data(lapply(moments, `[[`, "mean"), x, labels)
  data$group <- groups[first][data$row]
  data$facet <- facets[first][data$row]
  data <- with_band(data, lapply(moments, `[[`, "sd"), 1)
  data$count <- at_cells(data, lapply(moments, `[[`, "count"))
  data$size <- tabulate(cells)[data$row]
  data$thin <- is_thin(data$count, data$row)
  data[-(1:2)]
}

# Does a summary rest on too few of a group's nodes? The measure is the most that are ever active at
# once, since in a sparse log most of a group is always idle.
is_thin <- function(count, group) {
  most <- stats::ave(count, group, FUN = max)
  count < pmin(most, pmax(3, most / 4))
}

# The rows of some series that are not thin, in segments of their own.
firm_rows <- function(data) {
  data$segment <- data.table::rleid(data$segment, data$thin)
  data[!data$thin, ]
}

thin_note <- function(data) {
  if (any(data$thin)) "Faint where few of a group are active"
}

# In how many other bands of its panel a group's mean lies, on average.
band_depth <- function(data) {
  data <- data[!data$thin, ]
  panel <- data[intersect(c("time", "dimension", "facet", "method"), names(data))]
  # Each panel and time is moved to a range of its own, so that one search serves them all.
  height <- diff(range(data$lower, data$upper))
  shift <- 2 * height * data.table::frankv(panel, ties.method = "dense")
  at <- data$value + shift
  opened <- findInterval(at, sort(data$lower + shift))
  mean(opened - findInterval(at, sort(data$upper + shift), left.open = TRUE) - 1)
}

# Two bands can always be told apart. A few more can while they are mostly side by side.
is_muddy <- function(data) {
  band_crowd(data) > 12 || (band_crowd(data) > 2 && band_depth(data) > 0.75)
}

# The most bands in one panel.
band_crowd <- function(data) {
  panels <- data[["facet"]] %||% rep(1, nrow(data))
  max(tapply(data$group, panels, function(groups) length(unique(groups))), na.rm = TRUE)
}

# The `plot` of bands or of means over `paths`, and a `note` for its caption. Bands are `filled` and
# show `all_nodes`. Those that would run together are `split` into a panel each, if they may be and
# if there is room, and otherwise give way to means.
plot_summaries <- function(x, type, group, facets, may_split, faded, paths) {
  data <- band_data(x, group$values, axis_labels(x), facets)
  muddy <- type == "bands" && is_muddy(data)
  split <- all(muddy, may_split, ncol(x) == 1, nlevels(group$values) <= 6)
  if (split) data <- band_data(x, group$values, axis_labels(x), panel_titles(group))
  filled <- type == "bands" && (split || !muddy)
  note <- band_note(data, filled, ", over the paths of its nodes")
  list(
    plot = plot_bands(data, filled, faded, if (!filled) paths), filled = filled, all_nodes = filled,
    split = split, note = c(if (muddy && !split) "The bands overlap: see facet = TRUE", note)
  )
}

# A thin stretch has a faint line and no band. `paths` is NULL, or the data of paths to go behind.
plot_bands <- function(data, ribbons = TRUE, faded = FALSE, paths = NULL) {
  crowd <- band_crowd(data)
  linewidth <- if (crowd <= 12) 0.6 else 0.35
  alpha <- if (faded) 0.45 else 1
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$value)) +
    list(
      if (!is.null(paths)) {
        ggplot2::geom_line(ggplot2::aes(colour = .data$group, group = .data$segment),
          data = joined_rows(identity)(paths), linewidth = 0.25, show.legend = FALSE,
          alpha = alpha * 0.5 * opacity(length(unique(paths$node)), 12)
        )
      },
      if (ribbons) ribbon_layer(firm_rows, alpha * if (crowd <= 4) 0.22 else 0.15),
      if (any(data$thin)) line_layers(data, identity, 0.3 * alpha, 0.25),
      line_layers(data, firm_rows, alpha, linewidth)
    )
}

band_note <- function(data, ribbons, instead = ", since the bands overlap") {
  c(
    if (ribbons) {
      "Mean of each group, with one standard deviation either side"
    } else {
      paste0("Mean of each group", instead)
    },
    thin_note(data)
  )
}

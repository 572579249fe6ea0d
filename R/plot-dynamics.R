#' @rdname group_dynamics
#' @param highlight For plots, up to 12 pairs of groups to give a panel each, such as `"1A to 1B"`.
#'   The other pairs are shown by their range. With more than four groups, `NULL` takes the three
#'   pairs whose distance varies most.
#' @method autoplot ipp_group_dynamics
#' @export
autoplot.ipp_group_dynamics <- function(object, rates = TRUE, ..., highlight = NULL) {
  rlang::check_dots_empty()
  check_flag(rates)
  data <- dynamics_data(object, rates)
  if (nrow(data) == 0) {
    return(empty_plot("No group has a position."))
  }
  groups <- levels(object$cohesion$group)
  # Pairs have colours of their own only while the colours can all be told apart.
  coloured <- length(groups) <= 4 && is.null(highlight)
  named <- if (!coloured) pairs_to_name(data, highlight)
  keys <- unique(c(groups, if (coloured) data$series))
  data$group <- factor(data$series, keys)
  data$title <- if (coloured) data$panel else pair_titles(data, named)
  keyed <- function(data) data[!is.na(data$group), ]
  zero <- data[!duplicated(data$title), c("title", "panel", "quantity")]
  legend <- list(values = data$group, title = attr(object, "title"), ordered = FALSE)
  columns <- if (rates) 2 else wrapped_columns(nrow(zero))
  ggplot2::ggplot(data, ggplot2::aes(.data$time, .data$value)) +
    ggplot2::geom_hline(ggplot2::aes(yintercept = 0), zero, colour = "grey75", linewidth = 0.3) +
    (if (any(data$thin)) line_layers(data, keyed, 0.25, 0.25)) +
    line_layers(data, function(data) firm_rows(keyed(data)), 1, if (coloured) 0.55 else 0.3) +
    (if (!coloured) pair_layers(data[data$measure == "distance", ], named)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$title), ncol = columns, scales = "free_y") +
    scale_time(data$time, attr(object, "window"), breaks = if (columns > 1) 3 else 7) +
    ggplot2::scale_y_continuous(
      labels = axis_numbers, breaks = if (coloured) ggplot2::waiver() else sparse_breaks
    ) +
    group_style(legend, filled = FALSE) +
    (if (!coloured) small_panels(20)) +
    ggplot2::labs(y = NULL, caption = dynamics_caption(object, data, legend, named, highlight))
}

dynamics_caption <- function(x, data, legend, named, highlight) {
  plot_caption(
    if (isTRUE(attr(x, "directions"))) "Distances between directions",
    if (length(named) > length(highlight)) "The pairs shown are those whose distance varies most",
    thin_note(data), legend_note(legend)
  )
}

# The pairs to name: those of `highlight`, checked, or else those whose distance varies most.
pairs_to_name <- function(data, highlight, call = caller_env()) {
  distances <- data[data$measure == "distance" & data$quantity == "value", ]
  pairs <- unique(distances$series)
  if (is.null(highlight)) {
    firm <- distances[!distances$thin, ]
    variation <- tapply(firm$value, factor(firm$series, pairs), stats::sd)
    return(utils::head(pairs[order(-variation)], 3))
  }
  if (!is.character(highlight) || !length(highlight) %in% seq_len(max_highlights)) {
    abort_argument(highlight, paste("from 1 to", max_highlights, "pairs"), "highlight", call)
  }
  if (!all(highlight %in% pairs)) {
    cli::cli_abort(c(
      "{.arg highlight} must name pairs of groups, not {.val {setdiff(highlight, pairs)[1]}}.",
      i = if (length(pairs) > 0) "The first pair is {.val {pairs[1]}}."
    ), call = call)
  }
  unique(highlight)
}

# The panel of each row: one for each of the `named` pairs, one for the others, and one for the
# spreads, each beside that of its rates.
pair_titles <- function(data, named) {
  first <- data[match(named, data$series), ]
  short <- short_labels(levels(data$group1), 14)
  others <- length(setdiff(data$series[data$measure == "distance"], named))
  rows <- c(
    sprintf("Distance, %s to %s", short[first$group1], short[first$group2]),
    paste("Range of", count_of(others, "other distance")), "Spread within groups"
  )
  row <- match(data$series, named, nomatch = length(named) + 1)
  row[data$measure == "spread"] <- length(rows)
  # Blanks make the titles of the rates differ.
  titles <- c(rbind(rows, paste0("Its rate of change", strrep(" ", seq_along(rows) - 1))))
  droplevels(factor(titles, titles)[2 * row - (data$quantity == "value")])
}

pair_layers <- function(data, named) {
  own <- data[data$series %in% named, ]
  firm <- firm_rows(own)
  lone <- is_alone(firm$segment)
  rest <- data[!data$series %in% named & !data$thin, ]
  slice <- data.table::frankv(rest[c("title", "time")], ties.method = "dense")
  span <- rest[match(sort(unique(slice)), slice), ]
  span$lower <- as.double(tapply(rest$value, slice, min))
  span$upper <- as.double(tapply(rest$value, slice, max))
  along <- ggplot2::aes(group = .data$segment)
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, group = .data$run), span,
      fill = "grey80", colour = "grey65", linewidth = 0.2
    ),
    ggplot2::geom_line(along, own[!is_alone(own$segment), ], colour = "grey75", linewidth = 0.25),
    ggplot2::geom_line(along, firm[!lone, ], colour = "grey10", linewidth = 0.45),
    ggplot2::geom_point(data = firm[lone, ], colour = "grey10", size = 0.5, shape = 16)
  )
}

# A row for each value to draw. Rows with the same `segment` are joined by a line.
dynamics_data <- function(x, rates) {
  data <- as.data.frame(x)
  data$thin <- thin_dynamics(x, data)
  data <- data[order(data$measure, data$group1, data$group2, data$time), ]
  spread <- data$measure == "spread"
  data$series <- paste0(data$group1, ifelse(spread, "", paste(" to", data$group2)))
  data$period <- nearest_period(data$time, attr(x, "window"))
  data$run <- line_runs(data$time, attr(x, "window"))
  data$quantity <- "value"
  if (rates) {
    rate <- data
    rate[c("value", "quantity")] <- list(data$rate, "rate")
    data <- rbind(data, rate)
  }
  panels <- c(
    "Distance between centroids", "Rate of change of distance", "Spread within groups",
    "Rate of change of spread"
  )
  data$panel <- factor(panels[1 + 2 * spread + (data$quantity == "rate")], panels)
  data$segment <- data.table::rleid(data$panel, data$series, data$run, is.na(data$value))
  data[!is.na(data$value), names(data) != "rate"]
}

# Whether each row of as.data.frame(x) rests on a group of which few nodes were active.
thin_dynamics <- function(x, data) {
  counts <- attr(x, "counts")
  if (is.null(counts)) {
    return(FALSE)
  }
  counts[is.na(counts)] <- 0
  thin <- is_thin(counts, row(counts))
  slice <- match(as.double(data$time), as.double(x$cohesion$time))
  at <- function(group) thin[cbind(as.integer(group), slice)] %in% TRUE
  at(data$group1) | at(data$group2)
}

#' @rdname group_dynamics
#' @method plot ipp_group_dynamics
#' @export
plot.ipp_group_dynamics <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

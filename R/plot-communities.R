# The flow of communities: a lane for each, with a band as wide as its members.

# So many communities fit on a page, and a flow is drawn over this share of the times.
max_lanes <- 20
flow_span <- 0.02

#' @rdname track_communities
#' @method autoplot ipp_communities
#' @export
autoplot.ipp_communities <- function(object, group = NULL, ...) {
  rlang::check_dots_empty()
  groups <- if (!is.null(group)) as_groups(group, attr(object, "nodes"))
  slices <- distinct_slices(object)
  times <- attr(object, "times")[slices]
  window <- attr(object, "window")
  count <- nrow(attr(object, "centres"))
  sizes <- matrix(apply(object[, slices, drop = FALSE], 2, tabulate, count), count)
  ids <- lane_order(object, utils::head(which(rowSums(sizes) > 0), max_lanes))
  if (length(ids) == 0) {
    return(empty_plot("No node is there at these times."))
  }
  widest <- apply(sizes[ids, , drop = FALSE], 1, max)
  room <- pmax(widest, 0.035 * sum(widest)) + 0.02 * sum(widest)
  lanes <- data.frame(id = ids, middle = cumsum(room) - room / 2)

  cells <- time_cells(as.double(times), window)
  at <- rep(seq_along(times), each = 2)
  # A band runs through its times, and out to the ends of each period.
  edge <- c(rbind(!duplicated(cells$period), !duplicated(cells$period, fromLast = TRUE)))
  x <- ifelse(edge, c(rbind(cells$start, cells$end)), as.double(times)[at])
  bands <- data.frame(
    time = restore_time(rep(x, each = length(ids)), times), community = factor(ids, seq_len(count)),
    middle = lanes$middle, members = c(sizes[ids, at]),
    part = paste(ids, rep(cells$period[at], each = length(ids)))
  )
  band <- ggplot2::aes(
    .data$time, ymin = .data$middle - .data$members / 2, ymax = .data$middle + .data$members / 2,
    fill = .data$community, group = .data$part
  )
  ggplot2::ggplot(bands, band) +
    ggplot2::geom_ribbon(data = flow_ribbons(object, lanes, times, count), alpha = 0.4) +
    ggplot2::geom_ribbon() +
    scale_time(bands$time, window) +
    ggplot2::scale_y_reverse(
      breaks = lanes$middle, expand = c(0.01, 0),
      labels = paste0(ids, ": ", community_names(object, groups)[ids])
    ) +
    ggplot2::scale_fill_manual(values = cluster_colours(count), drop = FALSE, guide = "none") +
    ggplot2::labs(y = NULL, caption = plot_caption(
      paste("A band is as wide as the members who are there, at most", format_count(max(widest))),
      if (nrow(object$flows) > 0) "Pale ribbons show who moves when one begins or ends",
      if (length(ids) < count) paste("The", length(ids), "largest of", count, "communities"),
      width = 90
    )) +
    theme_ipp() +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}

#' @rdname track_communities
#' @method plot ipp_communities
#' @export
plot.ipp_communities <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# Some ids in an order that puts those who exchange members side by side.
lane_order <- function(x, ids) {
  if (length(ids) < 3) {
    return(ids)
  }
  flows <- table(factor(x$flows$from, ids), factor(x$flows$to, ids))
  ids[stats::hclust(stats::as.dist(1 / (1 + flows + t(flows))), "average")$order]
}

# The data of a ribbon for each flow between two lanes, which follows an S around its time.
flow_ribbons <- function(x, lanes, times, count) {
  flows <- x$flows[x$flows$from %in% lanes$id & x$flows$to %in% lanes$id, ]
  part <- data.table::frankv(flows, ties.method = "dense")
  along <- seq(-1, 1, length.out = 25)
  rows <- rep(which(!duplicated(part) & tabulate(part)[part] > 1), each = length(along))
  along <- rep_len(along, length(rows))
  # Times are counted along the drawn ones, so that a night takes up none of a ribbon.
  drawn <- c(as.double(times), max(as.double(times)))
  reach <- max(0.5, flow_span * length(times))
  place <- findInterval(as.double(flows$time[rows]), drawn) + 0.5 + reach * along
  middle <- function(id) lanes$middle[match(id[rows], lanes$id)]
  step <- (1 + sin(pi * along / 2)) / 2
  data.frame(
    time = restore_time(stats::approx(drawn, xout = place, rule = 2)$y, times),
    community = factor(flows$from[rows], seq_len(count)), members = tabulate(part)[part[rows]],
    middle = (1 - step) * middle(flows$from) + step * middle(flows$to), part = part[rows]
  )
}

# Charts with a row for each node, time across, and a colour for each of some labels.

# Rows are named if there are at most this many.
max_named_rows <- 30

# `data` is as from label_spells(), and `fill` names its column of colours.
plot_spells <- function(data, fill, grouping, window, call = caller_env()) {
  if (nrow(data) == 0) {
    cli::cli_abort("There is nothing to draw: these nodes have no labels.", call = call)
  }
  titles <- stats::setNames(as.character(panel_titles(grouping)), paste(grouping$values))
  ids <- if (max(data$row) <= max_named_rows) data[!duplicated(data$row), c("row", "node")]
  ggplot2::ggplot(data, ggplot2::aes(
    xmin = .data$start, xmax = .data$end, ymin = .data$row - 0.5, ymax = .data$row + 0.5,
    fill = .data[[fill]]
  )) +
    ggplot2::geom_rect() +
    list(if (!is.null(grouping$title)) {
      ggplot2::facet_grid(
        rows = ggplot2::vars(.data$group), scales = "free_y", space = "free_y",
        labeller = ggplot2::as_labeller(function(names) unname(titles[paste(names)]))
      )
    }) +
    scale_time(c(data$start, data$end), window) +
    ggplot2::scale_y_reverse(
      breaks = ids$row, labels = if (!is.null(ids)) short_labels(ids$node, 20), expand = c(0, 0)
    ) +
    ggplot2::labs(y = "Node") +
    theme_ipp() +
    small_panels(nlevels(grouping$values)) +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), panel.spacing.y = ggplot2::unit(1.5, "pt")
    )
}

# A row for each spell in which a node keeps one label. `labels` is a matrix [node, time] with named
# rows, and `times` are sorted.
label_spells <- function(labels, groups, times, window) {
  cells <- time_cells(as.double(times), window)
  label <- as.vector(t(labels))
  row <- rep(seq_len(nrow(labels)), each = length(times))
  slice <- rep_len(seq_along(times), length(label))
  spell <- data.table::rleid(row, cells$period[slice], label)
  first <- which(!duplicated(spell) & !is.na(label))
  last <- which(!duplicated(spell, fromLast = TRUE) & !is.na(label))
  data.frame(
    node = rownames(labels)[row[first]], row = row[first], group = groups[row[first]],
    period = cells$period[slice[first]], start = restore_time(cells$start[slice[first]], times),
    end = restore_time(cells$end[slice[last]], times), label = label[first]
  )
}

# The stretch that each of some sorted times stands for: halfway to its neighbours in its period,
# and half a usual step where it has none.
time_cells <- function(times, window) {
  period <- nearest_period(times, window)
  periods <- periods_of(window)
  half <- ifelse(diff(period) == 0, diff(times) / 2, NA)
  usual <- if (all(is.na(half))) Inf else stats::median(half, na.rm = TRUE)
  half <- c(usual, replace(half, is.na(half), usual), usual)
  list(
    period = period, start = pmax(times - half[-length(half)], periods$start[period]),
    end = pmin(times + half[-1], periods$end[period])
  )
}

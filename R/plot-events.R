#' Plot activity over time
#'
#' Draws how many events there are in each bin of time, or their total weight if they have weights.
#' For spells it draws how many are under way, on average over each bin.
#' Time between the periods of the window was not observed, so the axis skips it.
#'
#' Bins have a round width. Where times come in ticks, such as whole days, the width is a whole
#' number of ticks, so that the bins fill evenly. The last bin of a period may have another length,
#' and its height is scaled to the common width.
#'
#' @param object,x Events, from [as_events()].
#' @param bins A whole number: about how many bins to cut the observed time into. `NULL` gives up to
#'   150, and fewer where there are few events.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise not used.
#' @return A ggplot object, whose `$data` has the `start`, `end` and `activity` of each bin.
#'   `plot()` draws it and returns it invisibly.
#' @examples
#' messages <- read_events(system.file("extdata", "messages.csv", package = "ipp"))
#' autoplot(messages)
#' @method autoplot ipp_events
#' @export
autoplot.ipp_events <- function(object, bins = NULL, ...) {
  rlang::check_dots_empty()
  x <- validate_events(object)
  bins <- bins %||% min(150, max(20, ceiling(4 * sqrt(length(x[["time"]])))))
  check_count(bins, max = 1e5)
  template <- time_template(x)
  display <- time_display(template, x$window)
  width <- activity_width(x, bins, display)
  what <- if (is.null(x[["weight"]])) "Events" else "Weight"
  label <- if (is_spells(x)) {
    paste(if (is.null(x[["weight"]])) "Spells" else "Weight of spells", "under way")
  } else {
    paste(what, "per", describe_width(width / display$per, display$read(0)))
  }
  ggplot2::ggplot(activity_data(x, width), ggplot2::aes(xmin = .data$start, xmax = .data$end)) +
    ggplot2::geom_rect(ggplot2::aes(ymin = 0, ymax = .data$activity), fill = group_colours(1)) +
    scale_time(template, x$window) +
    ggplot2::scale_y_continuous(labels = format_count, expand = ggplot2::expansion(c(0, 0.05))) +
    ggplot2::labs(y = label) +
    theme_ipp()
}

#' @rdname autoplot.ipp_events
#' @method plot ipp_events
#' @export
plot.ipp_events <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# The round width nearest to an even cut, in whole ticks if those are coarse enough to show.
activity_width <- function(x, bins, display) {
  even <- observed_time(x$window) / bins
  unit <- unit_seconds(display$read(0)) / display$per
  round_widths <- c(1, 2, 5, 10) * 10^floor(log10(even))
  if (!is.na(unit) && even * unit >= 10 && even * unit <= 28 * wall_day) {
    hours <- c(1, 2, 3, 6, 12, 24 * c(1, 2, 7, 14, 28))
    round_widths <- c(10, 30, 60 * c(1, 2, 5, 10, 15, 30), 3600 * hours) / unit
  }
  width <- round_widths[which.min(abs(log(round_widths / even)))]
  tick <- if (is_spells(x)) 0 else clock_of(x)$tick
  if (width < 100 * tick) tick * max(1, round(width / tick)) else width
}

describe_width <- function(width, template) {
  if (time_kind(template) == "numeric") {
    return(sub("^1 ", "", count_of(signif(width, 3), "time unit")))
  }
  named <- c(second = 1, minute = 60, hour = 3600, day = wall_day, week = 7 * wall_day)
  c(names(named)[named == width * unit_seconds(template)], format_duration(width, template))[1]
}

# Bins are closed on the right, and the first of a period also on the left.
activity_data <- function(x, width) {
  periods <- periods_of(x$window)
  counts <- pmax(1, round((periods$end - periods$start) / width))
  period <- rep(seq_along(counts), counts)
  start <- periods$start[period] + width * (sequence(counts) - 1)
  end <- replace(start + width, cumsum(counts), periods$end)
  data <- new_window(start, end, time_template(x))
  if (is_spells(x)) {
    data$activity <- pmax(diff(spell_weight_until(x, c(start[1], end))), 0) / (end - start)
    return(data)
  }
  # The margin keeps a time on an edge in its bin despite rounding.
  bin <- findInterval(x[["time"]], end + 1e-6 * width, left.open = TRUE) + 1L
  total <- tabulate(bin, length(end))
  if (!is.null(x[["weight"]])) total[total > 0] <- rowsum(x[["weight"]], bin)
  data$activity <- total * width / pmax(end - start, width / 2) # a brief period is no spike
  data
}

# The time axis that every plot over time shares.

# What to add to a plot that has time along x: `plot + scale_time(times, window)`.
#
# times   those that the plot draws, in the user's class, or a template (see clock-time.R)
# window  the observed periods. The gaps between them are closed up, and their edges are marked.
# breaks  about how many labels to give the axis
#
# The gaps are closed by the scale's transformation, so data and added layers hold true times.
scale_time <- function(times, window = NULL, breaks = 7) {
  periods <- drawn_periods(times, window)
  display <- time_display(times, window)
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  place <- function(limits) {
    restore_time(time_breaks(as.double(limits), periods, display, breaks), times)
  }
  label <- function(at) tick_labels(display$read(as.double(at)))
  scale <- if (NROW(periods) > 1) {
    transformed_scale(ggplot2::scale_x_continuous, closing_gaps(periods),
      breaks = place, minor_breaks = NULL, labels = label, guide = guide,
      expand = ggplot2::expansion(0.01)
    )
  } else {
    plain <- switch(time_kind(times),
      numeric = ggplot2::scale_x_continuous,
      Date = ggplot2::scale_x_date,
      POSIXct = ggplot2::scale_x_datetime
    )
    plain(breaks = place, labels = label, guide = guide, expand = ggplot2::expansion(0.03))
  }
  title <- paste(c(display$title, if (NROW(periods) > 1) "gaps closed"), collapse = ", ")
  marked <- NROW(periods) > 1 && nrow(periods) <= max_marked_periods
  list(scale, if (marked) period_edges(periods, times), ggplot2::labs(x = title))
}

# With more periods than this, a gap is too narrow to see.
max_marked_periods <- 20

# For each time, a number that changes wherever a line should break: at each gap. Lines run on
# where the periods are so many, or hold so few times, that breaks would leave only dots.
line_runs <- function(times, window) {
  period <- nearest_period(times, window)
  count <- diff(range(period)) + 1
  dotted <- count > max_marked_periods || (count > 3 && length(unique(times)) < 3 * count)
  if (dotted) rep(1L, length(times)) else period
}

# The periods from the first that holds one of `times` to the last, with their numbers in `period`.
# Those that touch count as one.
drawn_periods <- function(times, window) {
  if (is.null(window)) {
    return(NULL)
  }
  periods <- data.frame(periods_of(window), period = seq_len(nrow(window)))
  if (length(times) > 0) {
    ends <- nearest_period(range(as.double(times), finite = TRUE), window)
    periods <- periods[ends[1]:ends[2], ]
  }
  apart <- periods$start[-1] > periods$end[-nrow(periods)]
  data.frame(
    start = periods$start[c(TRUE, apart)], end = periods$end[c(apart, TRUE)],
    first = periods$period[c(TRUE, apart)], last = periods$period[c(apart, TRUE)]
  )
}

# A transformation that keeps lengths within periods, and shrinks each gap to a sliver.
closing_gaps <- function(periods) {
  count <- nrow(periods)
  knots <- c(rbind(periods$start, periods$end))
  steps <- diff(knots)
  gaps <- 2 * seq_len(count - 1)
  share <- if (count > max_marked_periods) 1e-4 / count else min(0.012, 0.06 / (count - 1))
  steps[gaps] <- pmin(steps[gaps], share * sum(steps[-gaps]))
  places <- cumsum(c(0, steps))
  along <- function(from, to) {
    slope <- c(1, diff(to) / diff(from), 1)
    function(x) {
      x <- as.double(x)
      piece <- findInterval(x, from)
      left <- pmax(piece, 1)
      to[left] + slope[piece + 1] * (x - from[left])
    }
  }
  scales::trans_new("closed gaps", along(knots, places), along(places, knots))
}

# Lines at the edges of the gaps. Each knows its period, so a facet by period draws only its own.
period_edges <- function(periods, template) {
  count <- nrow(periods)
  edges <- data.frame(time = periods$start[-1], period = periods$first[-1])
  few <- count <= 6
  if (few) edges <- rbind(edges, list(periods$end[-count], periods$last[-count]))
  edges$time <- restore_time(edges$time, template)
  ggplot2::geom_vline(ggplot2::aes(xintercept = .data$time), edges,
    colour = if (few) "grey70" else "grey80", linewidth = 0.3
  )
}

# Round times within the limits and the periods, as doubles.
time_breaks <- function(limits, periods, display, count) {
  if (!all(is.finite(limits))) {
    return(numeric())
  }
  start <- pmax(periods$start, limits[1])
  end <- pmin(periods$end, limits[2])
  shown <- which(start < end)
  if (NROW(periods) < 2 || length(shown) == 0) {
    at <- round_times(limits[1], limits[2], display, count)
    return(keep_apart(at, identity, label_share(at, display) * diff(limits) / count))
  }
  room <- sum((end - start)[shown]) / count
  place <- closing_gaps(periods)$transform
  # Of many periods, only those at even steps along the axis are tried.
  if (length(shown) > 3 * count) {
    steps <- place(start[shown[1]]) + (seq_len(count) - 0.5) * room
    shown <- unique(shown[findInterval(steps, place(start[shown]))])
  }
  shown <- shown[order((start - end)[shown])] # so that a short period's label gives way
  at <- unlist(Map(period_breaks, start[shown], end[shown], list(display), room))
  keep_apart(at, place, room * max(label_share(at, display), length(shown) > count))
}

# The share of its room that the longest label needs. The room holds about ten characters.
label_share <- function(at, display) {
  lines <- unlist(strsplit(tick_labels(display$read(sort(at))), "\n", fixed = TRUE))
  (max(0, nchar(lines)) + 2) / 10
}

# Takes each time in turn, unless its place on the axis is too near that of one already taken.
keep_apart <- function(times, place, least) {
  kept <- numeric()
  for (time in times) {
    if (all(abs(place(time) - place(kept)) >= least)) kept <- c(kept, time)
  }
  sort(kept)
}

round_times <- function(start, end, display, count) {
  at <- display$per * as.double(pretty(display$read(c(start, end)), count))
  at[at >= start & at <= end]
}

# Times about `room` apart that keep clear of a period's edges. A short period gets its middle one.
period_breaks <- function(start, end, display, room) {
  count <- (end - start) / room
  middle <- (start + end) / 2
  at <- round_times(start, end, display, max(3, ceiling(count)))
  inner <- at[pmin(at - start, end - at) > 0.3 * room]
  if (count >= 2 && length(inner) > 0) inner else c(at[which.min(abs(at - middle))], middle)[1]
}

# Do dates alone tell some date-times apart, with no need of the clock?
are_days <- function(at) {
  days <- as.Date(format(at, "%F"))
  length(at) > 1 && !anyDuplicated(days) &&
    (diff(range(days)) > 1 || all(format(at, "%H%M%S") == "000000"))
}

# Clock times, with the date under the first of each day. Times that are days apart are shown as
# dates, with the year under the first of each year.
tick_labels <- function(at) {
  if (time_kind(at) == "numeric") {
    return(axis_numbers(at))
  }
  known <- at[!is.na(at)]
  daily <- time_kind(at) == "Date" || are_days(known)
  upper <- format(at, if (daily) "%d %b" else clock_format(at))
  lower <- format(at, if (daily) "%Y" else "%d %b")
  if (daily && length(known) > 1 && all(format(known, "%d%m") == "0101")) {
    return(lower)
  }
  ifelse(duplicated(lower), upper, paste0(upper, "\n", lower))
}

clock_format <- function(at) {
  whole <- function(seconds) all(as.double(at) %% seconds == 0, na.rm = TRUE)
  if (whole(60)) "%H:%M" else if (whole(1)) "%H:%M:%S" else "%H:%M:%OS3"
}

# The shortest labels that tell different times apart, for panels and sliders.
time_labels <- function(times) {
  display <- time_display(times)
  zone <- if (display$title != "Time") " UTC"
  times <- display$read(as.double(times))
  styles <- switch(time_kind(times),
    numeric = lapply(3:15, function(digits) function(x) axis_numbers(x, digits)),
    Date = list(format),
    POSIXct = lapply(c("%H:%M", "%H:%M:%S", "%H:%M:%OS3", "%H:%M:%OS6 %Z"), function(style) {
      years <- length(unique(format(times, "%Y")))
      function(x) format(x, paste0("%d %b", if (years > 1) " %Y", ", ", style, zone))
    })
  )
  for (style in styles) {
    labels <- style(times)
    if (!anyDuplicated(labels[!duplicated(times)])) {
      return(labels)
    }
  }
  make.unique(labels, sep = " #")
}

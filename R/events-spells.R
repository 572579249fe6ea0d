# Spells: events that last from their `time` to their `end`, and add their weight for each unit of
# that time. In events, every end is finite and every spell lies within one period of the window.

is_spells <- function(events) {
  !is.null(events[["end"]]) || !is.null(events[["mean_length"]])
}

event_noun <- function(events) {
  if (is_spells(events)) "spell" else "event"
}

# What each event adds to its pair over all time, or NULL where that is always 1.
event_totals <- function(events) {
  if (is_spells(events)) {
    (events[["weight"]] %||% 1) * (events$end - events[["time"]])
  } else {
    events[["weight"]]
  }
}

# The mean length of the events, which is 0 for instants.
mean_length <- function(events) {
  events[["mean_length"]] %||% if (is_spells(events)) mean(events$end - events[["time"]]) else 0
}

# The periods during which some spell lasts, or NULL for instants.
covered_time <- function(rows) {
  if (length(rows[["end"]]) > 0) join_periods(rows[["time"]], rows[["end"]], double())
}

# The parts of spells that lie in some `periods` (sorted, as from periods_of()): the `row` that each
# part is from, its `time` and its `end`. A spell of length 0 stays whole if a period holds it.
cut_spells <- function(time, end, periods) {
  first <- findInterval(time, periods$end) + 1L
  count <- pmax(findInterval(end, periods$start, left.open = TRUE) - first + 1L, 0L)
  empty <- which(time == end)
  first[empty] <- findInterval(time[empty], periods$start)
  count[empty] <- inside_window(time[empty], periods)
  row <- rep(seq_along(count), count)
  period <- sequence(count, first)
  list(
    row = row, time = pmax(time[row], periods$start[period]),
    end = pmin(end[row], periods$end[period])
  )
}

# `rows` is a list of columns in which a spell with no end has the end Inf. Returns the `rows` that
# fit the window, and the `tally` for report_spells(). `where` puts positions into words.
fit_spells <- function(rows, window, where, call) {
  periods <- periods_of(window)
  open <- rows$end == Inf
  rows$end[open] <- pmax(max(periods$end), rows$time[open])
  parts <- cut_spells(rows$time, rows$end, periods)
  outside <- which(tabulate(parts$row, length(open)) == 0)
  if (length(outside) > 0) abort_outside(outside, rows$time, window, where, call)
  cut <- parts$row[parts$time != rows$time[parts$row] | parts$end != rows$end[parts$row]]
  tally <- c(
    open = sum(open), cut = length(unique(cut)), empty = sum(rows$time == rows$end),
    length = sum(parts$end - parts$time)
  )
  if (length(parts$row) > length(open)) rows <- lapply(rows, `[`, parts$row)
  rows[c("time", "end")] <- parts[c("time", "end")]
  list(rows = rows, tally = tally)
}

# The times of some `rows`, in which -Inf stands for the start of the window. Without a window, that
# is the first time that is known.
with_known_starts <- function(rows, window, template, call) {
  time <- as.double(rows$time)
  open <- which(time == -Inf)
  if (length(open) == 0) {
    return(rows$time)
  }
  known <- c(time, as.double(rows$end))
  if (!is.null(window)) known <- as.double(as_window(window, template, call)$start)
  if (!any(is.finite(known))) {
    cli::cli_abort(c(
      "No spell has a finite start or end, so the period of observation is unknown.",
      i = "Give {.arg window}."
    ), call = call)
  }
  cli::cli_inform(
    "{count_of(length(open), 'spell')} {cli::qty(length(open))}start{?s/} at -Inf, which is taken
     as the start of the window.",
    class = "ipp_spells"
  )
  # One that ended before the window is then reported as outside it.
  replace(time, open, pmin(min(known[is.finite(known)]), as.double(rows$end)[open], na.rm = TRUE))
}

report_spells <- function(tally) {
  notes <- c(
    open = "{?has/have} no end, and last{?s/} to the end of the window.",
    cut = "{?was/were} cut to the time inside {.arg window}.",
    empty = "{?has/have} length 0, and add{?s/} nothing. Without {.arg end} or {.arg duration},
             every row counts as an instant."
  )
  for (name in names(which(tally[names(notes)] > 0))) {
    subject <- "{count_of(tally[[name]], 'spell')} {cli::qty(tally[[name]])}"
    cli::cli_inform(paste0(subject, notes[[name]]), class = "ipp_spells")
  }
}

# The events that lie in their window, which has been narrowed.
crop_events <- function(x) {
  if (!is_spells(x)) {
    return(slice_events(x, inside_window(x[["time"]], x$window)))
  }
  slice_spells(x, cut_spells(x[["time"]], x$end, periods_of(x$window)))
}

slice_spells <- function(x, parts) {
  x <- slice_events(x, parts$row)
  x[["time"]] <- parts$time
  x[["end"]] <- parts$end
  x
}

# Instants that stand for spells within each of some `steps` of time. Two at the Gauss points of
# each part have its weight, and also its mean and variance in time.
spells_as_instants <- function(x, steps) {
  x <- slice_spells(x, cut_spells(x[["time"]], x$end, steps))
  middle <- (x[["time"]] + x$end) / 2
  reach <- (x$end - x[["time"]]) / sqrt(12)
  new_events(
    rep(x[["from"]], 2), rep(x[["to"]], 2), c(middle - reach, middle + reach),
    rep(event_totals(x) / 2, 2), x$nodes, x$window, x$type,
    layer = rep(x[["layer"]], 2)
  )
}

# The weight that spells have added up to each of some times.
spell_weight_until <- function(x, times) {
  origin <- min(x[["time"]])
  ramps <- function(from) {
    sorted <- order(from, method = "radix")
    weight <- (x[["weight"]] %||% rep(1, length(from)))[sorted]
    from <- from[sorted] - origin
    k <- findInterval(times - origin, from) + 1L
    c(0, cumsum(weight))[k] * (times - origin) - c(0, cumsum(weight * from))[k]
  }
  ramps(x[["time"]]) - ramps(x$end)
}

# The window with its periods stretched, and if need be joined, so that they hold the events.
hold_events <- function(window, events) {
  window <- stretch_window(window, event_moments(events))
  periods <- periods_of(window)
  if (!is_spells(events) || !anyDuplicated(cut_spells(events[["time"]], events$end, periods)$row)) {
    return(window)
  }
  join_periods(c(periods$start, events[["time"]]), c(periods$end, events$end), window$start)
}

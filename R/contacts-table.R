# The contact table: a log's independent units. Every finding counts through it.
#
# A *contact* is one pair's burst of events, or one spell. A table of contacts is a list of `from`
# and `to` (rows of the node table), a number for the `pair`, the `time` at which each starts, its
# `end`, its total `weight`, its `length` (the number of its events, or the time that a spell
# lasts) and its `unit`. Contacts that came about together have one unit, and units are numbered as
# they start. With layers, a contact has a row for each `layer` in it.

# A number for each pair of nodes, from their `ranks`.
pair_keys <- function(from, to, ranks) {
  a <- ranks[from]
  b <- ranks[to]
  pmin(a, b) * as.double(length(ranks)) + pmax(a, b)
}

# The `pair` of each row of a table, numbered from 1 in the order of their keys, and the `first` and
# `second` node of each pair.
number_pairs <- function(table, ranks, threads = 1) {
  cpp_number_pairs(table$from, table$to, ranks, list(threads = threads))
}

# The events of positive weight, each with a number for its `pair`. They are in time order, and
# nothing in the table depends on the order of the rows that they came from.
pair_events <- function(events, ranks = seq_len(nrow(events$nodes)), threads = 1) {
  show_progress("Sorting the events")
  table <- stored_columns(events)
  pairs <- number_pairs(table, ranks, threads)
  table$pair <- pairs$pair
  ties <- table[intersect(c("layer", "end", "weight"), names(table))]
  if (events$type != "undirected") ties <- c(list(ranks[table$from]), ties)
  keys <- c(table[intersect(c("time", "gathering", "pair"), names(table))], ties)
  rows <- do.call(order, c(unname(keys), method = "radix"))
  totals <- event_totals(events)
  if (isTRUE(cpp_range(totals)[1] <= 0)) rows <- rows[totals[rows] > 0]
  is_read <- events$type != "undirected" | !names(table) %in% c("from", "to")
  table[is_read] <- take_rows(table[is_read], rows)
  if (!all(is_read)) table[c("from", "to")] <- take_rows(pairs[c("first", "second")], table$pair)
  table$weight <- table$weight %||% rep(1, length(table$time))
  table
}

# The contacts of a table from pair_events(), in time order. `exchange` has the `gap` and `width`
# of find_exchange(). A contact takes in the replies to it, and keeps its first event's direction.
as_contacts <- function(table, exchange) {
  show_progress("Joining events into contacts")
  table$unit <- seq_along(table$time)
  if (!is.null(table$end)) {
    table$length <- table$end - table$time
    table$weight <- table$weight * table$length
  } else if (exchange$gap < 0) {
    table$length <- rep(1, length(table$time))
    table$end <- table$time
  } else {
    joined <- cpp_join_events(table, exchange$gap)
    layer <- table[["layer"]][joined$event]
    kept <- intersect(c("from", "to", "pair", "time", "gathering"), names(table))
    table <- c(take_rows(table[kept], joined$first), joined[-(1:2)])
    table$layer <- layer
  }
  if (isTRUE(exchange$are_recorded)) {
    table$unit <- recorded_units(table)
  } else if (exchange$width >= 0) {
    table$unit <- cpp_join_contacts(table, moments_of(table$time, exchange$width))
  }
  table
}

# A unit for each gathering of some contacts. Those of none are joined by their nodes and times.
recorded_units <- function(contacts) {
  unit <- data.table::rleid(contacts$time, contacts$gathering)
  loose <- is.na(contacts$gathering)
  if (any(loose)) unit[loose] <- -cpp_join_contacts(contacts, as.double(unit))[loose]
  match(unit, unique(unit))
}

# The rows of a table from pair_events() that lie in some `periods`, with spells cut to fit. An
# event at one of the times `taken` belongs to the period that ends there.
events_during <- function(table, periods, taken) {
  if (is.null(table$end)) {
    first <- ifelse(periods$start %in% c(taken, periods$end),
      count_up_to(periods$start, table$time),
      count_below(periods$start, table$time)
    )
    return(take_rows(table, sequence(count_up_to(periods$end, table$time) - first, first + 1)))
  }
  parts <- cut_spells(table$time, table$end, periods)
  parts <- take_rows(parts, order(parts$time, method = "radix"))
  replace(take_rows(table, parts$row), c("time", "end"), parts[c("time", "end")])
}

# Who was in each unit: the `node`, the `unit` and its `time`, and of the node's contacts there, the
# last `end` and that one's `layer`. They are in order of the units.
attendance <- function(contacts) {
  node <- c(rbind(contacts$from, contacts$to))
  row <- rep(seq_along(contacts$from), each = 2)
  if (max(0, contacts$unit) < length(contacts$unit)) {
    sorted <- order(contacts$unit[row], node, -contacts$end[row], method = "radix")
    kept <- sorted[!duplicated(data.table::rleid(contacts$unit[row[sorted]], node[sorted]))]
    node <- node[kept]
    row <- row[kept]
  }
  present <- take_rows(contacts[intersect(c("unit", "end", "layer"), names(contacts))], row)
  c(present, list(node = node, time = unit_times(contacts)[present$unit]))
}

unit_times <- function(contacts) {
  if (max(0, contacts$unit) == length(contacts$unit)) {
    return(contacts$time)
  }
  contacts$time[contacts$unit > cummax(c(0L, contacts$unit))[seq_along(contacts$unit)]]
}

# Some contacts among `count` nodes as undirected events, for the fit's own solver to learn from.
# Each lies in one of some `slices` of time, which are numbered from 1 and are 1 long.
sliced_events <- function(from, to, count, slices = 1) {
  last <- max(slices)
  window <- new_window(0, last, double())
  new_events(from, to, rep_len(slices - 0.5, length(from)), NULL,
    list2DF(list(node = character(count))), window, "undirected",
    clock = new_clock(seq_len(last) - 0.5, window)
  )
}

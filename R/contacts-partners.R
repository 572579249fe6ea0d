# Who is with whom in each step of time, as counts of a log's own rows. These work on a shard of the
# events (see events-shards.R). `starts` are the times at which the steps start.

# For some ends of events, each in a `cell`: every cell's numbers of `events` and `partners`, and as
# `leading` its `most` frequent partners, with their `count` and how many of those it `sent`.
leading_in_cells <- function(cell, partner, sent, most) {
  sorted <- order(cell, partner, method = "radix")
  run <- data.table::rleid(cell[sorted], partner[sorted])
  count <- tabulate(run, max(0, run))
  last <- sorted[cumsum(count)]
  pairs <- list(
    cell = cell[last], partner = partner[last], count = count,
    sent = tabulate(run[sent[sorted]], length(count))
  )
  pairs <- take_rows(pairs, order(pairs$cell, -count, method = "radix"))
  rank <- data.table::rowid(pairs$cell)
  own <- cumsum(rank == 1)
  list(
    cells = list2DF(list(
      cell = pairs$cell[rank == 1], events = sum_by(pairs$count, own, max(0, own)),
      partners = tabulate(own, max(0, own))
    )),
    leading = list2DF(take_rows(c(pairs, list(rank = rank)), which(rank <= most)))
  )
}

# So many events are sorted at a time.
sorted_events <- 5e6

# A list of the parts that leading_in_cells() gives, in some `layers` or in all. Cell k is the whole
# log of the node whose `place` is k. A cell for each of the first `drawn` places in each step
# follows those. `mostly` has the `key` that is commonest among each such cell's partners.
shard_partners <- function(events, own, place, drawn, key, starts, layers, most) {
  batches <- ceiling(length(events[["time"]]) / sorted_events)
  batch <- ifelse(own & place > 0, place %% max(batches, 1) + 1L, 0L)
  is_shown <- if (is.null(layers)) TRUE else events[["layer"]] %in% layers
  lapply(seq_len(batches), function(b) {
    show_progress("Counting partners")
    ends <- unclass(events)[c("from", "to")]
    rows <- lapply(ends, function(node) which((batch == b)[node] & is_shown))
    node <- c(ends$from[rows$from], ends$to[rows$to])
    partner <- c(ends$to[rows$from], ends$from[rows$to])
    sent <- rep(c(TRUE, FALSE), lengths(rows))
    near <- which(place[node] <= drawn)
    step <- findInterval(events[["time"]][unlist(rows, use.names = FALSE)[near]], starts)
    cell <- max(place) + place[node[near]] + drawn * (step - 1L)
    # In a bipartite network the partners are of another kind, so a node keeps its own key.
    keyed <- if (events$type == "bipartite") node else partner
    list(
      whole = leading_in_cells(place[node], partner, sent, most),
      steps = leading_in_cells(cell, partner[near], sent[near], most),
      mostly = leading_in_cells(cell, key[keyed[near]], sent[near], 1)
    )
  })
}

count_in_steps <- function(events, own, starts, layers) {
  time <- events[["time"]]
  if (!is.null(layers)) time <- time[events[["layer"]] %in% layers]
  tabulate(findInterval(time, starts), length(starts))
}

# A matrix of the events from each `key` to each.
count_between_keys <- function(events, own, key) {
  count <- max(key)
  matrix(tabulate(key[events[["from"]]] + count * (key[events[["to"]]] - 1L), count^2), count)
}

# For each claim (see contacts-tally.R), at most `most` of its `rows`, evenly spread, and the
# `series` of its query's events in each step.
shard_evidence <- function(events, own, claims, starts, most, tally = new_tally(events)) {
  lapply(claims, function(claim) {
    rows <- rows_during(tally, queried_rows(tally, claim$query), claim$now)
    columns <- tally[setdiff(names(tally), c("passed", "by_node", "offset"))]
    times <- tally$time[queried_rows(tally, claim[["drawn"]] %||% claim$query)]
    list(
      rows = list2DF(take_rows(columns, rows[spread_evenly(length(rows), most)])),
      series = tabulate(findInterval(times, starts), length(starts))
    )
  })
}

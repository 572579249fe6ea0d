# Counts of a log's own rows, which a user can make again.
#
# A *query* picks the rows between some `nodes` and their `partners`. Both are rows of the node
# table, and an empty one means everybody. Its `role` is "out", "in" or "both", as seen from the
# nodes, and its `layer` is NA for all.
new_query <- function(nodes = integer(), partners = integer(), role = "both", layer = NA) {
  list(nodes = nodes, partners = partners, role = role, layer = as.character(layer))
}

# The rows in time order, with each node's run of them.
new_tally <- function(events) {
  table <- stored_columns(events)
  if (is.unsorted(table$time)) table <- take_rows(table, order(table$time, method = "radix"))
  ends <- c(rbind(table$from, table$to))
  c(table, list(
    passed = if (!is.null(table$weight)) c(0, cumsum(table$weight)),
    by_node = (order(ends, method = "radix") + 1L) %/% 2L,
    offset = c(0L, cumsum(tabulate(ends, nrow(events$nodes))))
  ))
}

# The places in a tally of a query's rows, in time order. A query may be `any` of a list of them.
queried_rows <- function(tally, query) {
  if (!is.null(query[["any"]])) {
    return(sort(unique(unlist(lapply(query$any, queried_rows, tally = tally))), method = "radix"))
  }
  marks <- lapply(query[c("nodes", "partners")], function(set) {
    replace(rep(length(set) == 0, length(tally$offset) - 1), set, TRUE)
  })
  if (query$role == "in") marks <- rev(marks)
  layer <- if (is.na(query$layer)) 0L else match(query$layer, levels(tally$layer), -1L)
  cpp_queried_rows(
    tally, as.integer(query$nodes), marks[[1]], marks[[2]], query$role == "both", layer
  )
}

# The rows that start in some `periods`, which include both their ends. Each period's run of them
# comes after its `first`, and goes up to its `last`.
runs_during <- function(tally, periods) {
  list(first = count_below(periods$start, tally$time), last = count_up_to(periods$end, tally$time))
}

# Those of some `rows` that start in some `periods`.
rows_during <- function(tally, rows, periods) {
  runs <- lapply(runs_during(tally, periods), count_up_to, rows)
  rows[sequence(pmax(runs$last - runs$first, 0), runs$first + 1)]
}

# A matrix with the number and the weight of a query's rows, in each of a list of `runs`.
count_runs <- function(tally, query, runs) {
  rows <- if (!identical(query, new_query())) queried_rows(tally, query)
  vapply(runs, function(run) {
    if (!is.null(rows)) run <- lapply(run, count_up_to, rows)
    sizes <- pmax(run$last - run$first, 0)
    weight <- if (is.null(tally$weight)) {
      sizes
    } else if (is.null(rows)) {
      passed_weight(tally, run$first + sizes) - passed_weight(tally, run$first)
    } else {
      tally$weight[rows[sequence(sizes, run$first + 1)]]
    }
    c(sum(sizes), sum(weight))
  }, c(0, 0))
}

# The weight of the first so many rows.
passed_weight <- function(tally, count) {
  tally$passed[count + 1] %||% count
}

# Periods drawn in to the first and last rows in them. Those with no row are left out.
snap_periods <- function(tally, periods) {
  first <- count_below(periods$start, tally$time) + 1
  last <- count_up_to(periods$end, tally$time)
  list(start = tally$time[first[first <= last]], end = tally$time[last[first <= last]])
}

# The share of all rows that have started by some times.
share_passed <- function(tally, times) {
  count_up_to(times, tally$time) / length(tally$time)
}

# The weight for each unit of time, in stretches of some `length` that slide from the first row up
# to a time `until`. If there is no room for one, the stretch is all of that time.
sliding_rates <- function(tally, length, until) {
  length <- min(length, until - tally$time[1])
  starts <- seq(tally$time[1], until - length, length.out = 256)
  passed <- function(times) passed_weight(tally, count_below(times, tally$time))
  (passed(starts + length) - passed(starts)) / length
}

# A *claim* sets a `query` in the periods `now` beside the rest of the periods `then`. It may have a
# second query as its `base`. For each claim this gives a matrix with those two as rows. Its columns
# are the number of `rows` and the `weight` of the query, and the weights of the `base` and of
# `all`.
count_claims <- function(tally, claims) {
  lapply(claims, function(claim) {
    show_progress("Counting the rows")
    now <- runs_during(tally, claim$now)
    then <- runs_during(tally, claim$then)
    shared <- list(
      first = outer(now$first, then$first, pmax), last = outer(now$last, then$last, pmin)
    )
    sides <- function(query) {
      counts <- count_runs(tally, query, list(now, then, shared))
      rbind(now = counts[, 1], then = counts[, 2] - counts[, 3])
    }
    all <- sides(new_query())
    base <- if (is.null(claim$base)) all else sides(claim$base)
    counts <- cbind(sides(claim$query), base[, 2], all[, 2])
    colnames(counts) <- c("rows", "weight", "base", "all")
    counts
  })
}

# The same in a shard of the events.
count_shard_claims <- function(events, own, claims) {
  count_claims(new_tally(events), claims)
}

# The weight of the events in a shard that are `within` one of some `groups`, of `all` its events,
# and of each group's `ends`.
count_within_groups <- function(events, own, groups) {
  weight <- events[["weight"]] %||% rep(1, length(events[["time"]]))
  ends <- lapply(unclass(events)[c("from", "to")], function(node) as.integer(addNA(groups))[node])
  totals <- lapply(ends, sum_by, x = weight, count = nlevels(groups) + 1)
  list(
    within = sum(weight[ends$from == ends$to & ends$from <= nlevels(groups)]), all = sum(weight),
    ends = (totals$from + totals$to)[seq_len(nlevels(groups))]
  )
}

# The weight within those groups if nodes picked partners in proportion to how busy they are.
within_by_chance <- function(totals) {
  sum(totals$ends^2) / totals$all / 4
}

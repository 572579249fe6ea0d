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
    by_node = (order(ends, method = "radix") + 1L) %/% 2L,
    offset = c(0L, cumsum(tabulate(ends, nrow(events$nodes))))
  ))
}

# The places in a tally of a query's rows, in time order. A query may be `any` of a list of them.
queried_rows <- function(tally, query) {
  if (!is.null(query[["any"]])) {
    return(sort(unique(unlist(lapply(query$any, queried_rows, tally = tally)))))
  }
  nodes <- query$nodes
  rows <- if (length(nodes) == 0) {
    seq_along(tally$time)
  } else {
    sizes <- tally$offset[nodes + 1] - tally$offset[nodes]
    rows <- sort(tally$by_node[sequence(sizes, tally$offset[nodes] + 1L)], method = "radix")
    rows[c(TRUE, diff(rows) > 0)[seq_along(rows)]]
  }
  if (!is.na(query$layer)) {
    rows <- rows[unclass(tally$layer)[rows] == match(query$layer, levels(tally$layer))]
  }
  if (length(query$partners) == 0 && query$role == "both") {
    return(rows)
  }
  marks <- lapply(query[c("nodes", "partners")], function(set) {
    replace(rep(length(set) == 0, length(tally$offset) - 1), set, TRUE)
  })
  runs <- function(a, b) marks$nodes[tally[[a]][rows]] & marks$partners[tally[[b]][rows]]
  rows[switch(query$role,
    out = runs("from", "to"), `in` = runs("to", "from"), runs("from", "to") | runs("to", "from")
  )]
}

# Those of some `rows` that start in some `periods`, which include both their ends.
rows_during <- function(tally, rows, periods) {
  before <- findInterval(periods$start, tally$time, left.open = TRUE)
  first <- findInterval(before, rows)
  last <- findInterval(findInterval(periods$end, tally$time), rows)
  rows[sequence(pmax(last - first, 0), first + 1)]
}

tally_weight <- function(tally, rows) {
  if (is.null(tally$weight)) as.double(length(rows)) else sum(tally$weight[rows])
}

# Periods drawn in to the first and last rows in them. Those with no row are left out.
snap_periods <- function(tally, periods) {
  first <- findInterval(periods$start, tally$time, left.open = TRUE) + 1
  last <- findInterval(periods$end, tally$time)
  list(start = tally$time[first[first <= last]], end = tally$time[last[first <= last]])
}

# The share of all rows that have started by some times.
share_passed <- function(tally, times) {
  findInterval(times, tally$time) / length(tally$time)
}

# The weight for each unit of time, in stretches of some `length` that slide from the first row up
# to a time `until`. If there is no room for one, the stretch is all of that time.
sliding_rates <- function(tally, length, until) {
  length <- min(length, until - tally$time[1])
  starts <- seq(tally$time[1], until - length, length.out = 256)
  sums <- if (!is.null(tally$weight)) c(0, cumsum(tally$weight))
  passed <- function(times) {
    rows <- findInterval(times, tally$time, left.open = TRUE)
    sums[rows + 1] %||% rows
  }
  (passed(starts + length) - passed(starts)) / length
}

# A *claim* sets a `query` in the periods `now` beside the rest of the periods `then`. It may have a
# second query as its `base`. For each claim this gives a matrix with those two as rows. Its columns
# are the number of `rows` and the `weight` of the query, and the weights of the `base` and of
# `all`.
count_claims <- function(tally, claims) {
  everybody <- seq_along(tally$time)
  lapply(claims, function(claim) {
    sides <- function(rows) {
      now <- rows_during(tally, rows, claim$now)
      then <- rows_during(tally, rows, claim$then)
      shared <- rows_during(tally, then, claim$now)
      count <- function(x) c(length(x), tally_weight(tally, x))
      rbind(now = count(now), then = count(then) - count(shared))
    }
    base <- if (!is.null(claim$base)) sides(queried_rows(tally, claim$base))
    all <- sides(everybody)
    counts <- cbind(sides(queried_rows(tally, claim$query)), (base %||% all)[, 2], all[, 2])
    colnames(counts) <- c("rows", "weight", "base", "all")
    counts
  })
}

# The same in a share of the events.
count_shared_claims <- function(events, own, claims) {
  count_claims(new_tally(events), claims)
}

# The weight of the events in a share that are `within` one of some `groups`, of `all` its events,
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

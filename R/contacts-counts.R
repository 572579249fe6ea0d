# Counts over stretches of time, and who is there when.

# For a network of two sides, which has its own `span`.
is_after <- function(network) {
  seq_along(network$contacts$time) > network$span[2]
}

# A matrix [row, stretch] of the sums of the contacts' `values` between a network's cuts. Each
# contact counts for its row in each vector of `by`, which are its two nodes unless given.
side_sums <- function(network, values = rep(1, length(network$contacts$from)),
                      by = network$contacts[c("from", "to")], count = network$pairs$nodes) {
  sizes <- diff(network$span)
  shift <- rep.int(count * (seq_along(sizes) - 1L), sizes)
  sums <- lapply(by, function(row) sum_by(values, row + shift, count * length(sizes)))
  matrix(Reduce(`+`, sums), count)
}

# The nodes' `counts` of contacts on the two sides of a span, and their weights in the two `halves`
# of the pairs. Each is a matrix [node, side].
side_activity <- function(network, span) {
  network$contacts <- take_rows(
    network$contacts[c("from", "to", "pair", "weight")], (span[1] + 1):span[3]
  )
  network$span <- span - span[1]
  weight <- network$contacts$weight
  odd <- weight * (network$pairs$bucket %% 2L)[network$contacts$pair]
  list(
    counts = side_sums(network),
    halves = lapply(list(weight - odd, odd), side_sums, network = network)
  )
}

# For each of some `stretches`, which have a `node`, a `start` and an `end`: the node's events there
# as `observed`, and as `expected` from its share of the events in the rest of its life, outside all
# its stretches. `partners` has the `stretch` and the `partner` of each of those events.
stretch_counts <- function(stretches, table, count) {
  time <- table$time
  node <- stretches$node
  before <- findInterval(stretches$start, time, left.open = TRUE)
  until <- findInterval(stretches$end, time)
  # Each event has a place in the run of each of its nodes, in time order.
  ends <- rbind(table$from, table$to)
  by_node <- order(ends, method = "radix")
  position <- (by_node + 1L) %/% 2L
  place <- (ends[by_node] - 1) * as.double(length(time)) + position
  reached <- function(count) findInterval((node - 1) * length(time) + count, place)
  first <- reached(before)
  observed <- reached(until) - first

  by_own <- function(x) sum_by(x, node, count)[node]
  own <- cbind(position[reached(0) + 1], position[reached(length(time))])
  inner <- pmax(0, pmin(until, own[, 2]) - pmax(before, own[, 1] - 1))
  usual <- (reached(length(time)) - reached(0) - by_own(observed)) /
    pmax(own[, 2] - own[, 1] + 1 - by_own(inner), 1)
  entries <- by_node[sequence(observed, first + 1)]
  list(observed = observed, expected = usual * (until - before), partners = list(
    stretch = rep(seq_along(node), observed), partner = ends[entries + 2L * (entries %% 2L) - 1L]
  ))
}

# The nodes' lives in a shard of the events, with zeros for those that are not its `own`: the
# `times` by which some `shares` of a node's events have passed, and the number of `units` that it
# is in. `totals` has the `node`, `partner` and `total` weight of each node's heaviest `partners`.
node_lives <- function(events, own, exchange, shares, partners, table) {
  count <- length(own)
  table <- table %||% pair_events(events)
  node <- c(rbind(table$from, table$to))
  sorted <- order(node, method = "radix")
  sizes <- tabulate(node, count)
  times <- lapply(shares, function(share) {
    entry <- cumsum(sizes) - sizes + 1 + round(share * (sizes - 1))
    table$time[(sorted[replace(entry, sizes == 0 | !own, NA)] + 1L) %/% 2L] %|% 0
  })
  contacts <- as_contacts(table, exchange)
  total <- sum_by(contacts$weight, contacts$pair, max(0, contacts$pair))
  last <- replace(integer(length(total)), contacts$pair, seq_along(contacts$pair))[total > 0]
  ends <- take_rows(contacts[c("from", "to")], last)
  totals <- list(
    node = c(ends$from, ends$to), partner = c(ends$to, ends$from), total = rep(total[total > 0], 2)
  )
  if (!all(own)) totals <- take_rows(totals, own[totals$node])
  contacts$unit <- exchanged_units(contacts, exchange)
  are_joined <- max(0, contacts$unit) < length(table$time)
  units <- if (are_joined) tabulate(attendance(contacts)$node, count)
  lives <- list(
    times = times, events = own * sizes, units = own * (units %||% sizes),
    roots = sum_by(sqrt(totals$total), totals$node, count), weight = sum(totals$total)
  )
  if (is.finite(partners)) {
    heaviest <- order(totals$node, -totals$total, totals$partner, method = "radix")
    totals <- take_rows(totals, heaviest[data.table::rowid(totals$node[heaviest]) <= partners])
  }
  list(lives = lives, totals = totals)
}

# The design effect (Kish, 1965) of gatherings on sums over nodes' events: the factor by which the
# variance exceeds what it would be if each pair came by itself. `entries` has each event's `node`,
# `partner` and `time`, and `terms(k)` gives its terms in the kth of so many `sums`. The result is a
# matrix [node, sum] for `count` nodes.
gathering_effects <- function(entries, terms, sums, count, exchange) {
  moment <- moments_of(entries$time, max(exchange$width, 0))
  sorted <- order(entries$node, moment, entries$partner, method = "radix")
  node <- entries$node[sorted]
  units <- list(
    data.table::rleid(node, moment[sorted]),
    data.table::rleid(node, moment[sorted], entries$partner[sorted])
  )
  effects <- vapply(seq_len(sums), function(k) {
    x <- terms(k)[sorted]
    squares <- lapply(units, function(unit) {
      sum_by(x * sum_by(x, unit, length(x))[unit], node, count)
    })
    pmax(squares[[1]] / squares[[2]], 1, na.rm = TRUE)
  }, numeric(count))
  # Where gatherings run into each other, most of what shares a moment does so by chance.
  matrix(if (exchange$width < 0) pmin(effects, exchange$design) else effects, count)
}

# The share of all possible pairs of the active nodes that ever meet. Where there are too few events
# for that to reach a half, it is the bound that their number gives.
pair_density <- function(events) {
  active <- event_counts(events) > 0
  sets <- if (events$type == "bipartite") table(events$nodes$set[active])
  possible <- if (is.null(sets)) choose(sum(active), 2) else prod(sets)
  bound <- count_events(events) / possible
  if (bound < 0.5) bound else sum_shards(events, "own_partners") / 2 / possible
}

own_partners <- function(events, own) {
  pairs <- number_pairs(unclass(events), seq_along(own))
  sum(own[pairs$first], own[pairs$second])
}

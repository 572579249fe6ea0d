# The search behind handovers(). Times are measured here as the share of all events that have
# passed, so that nights and weekends take none.

# The evidence for a plot is kept for this many rows.
drawn_cases <- 50

# An id's life is taken to run between these quantiles of its events, so that a few strays, such as
# late mail to an old address, do not lengthen it.
life_quantiles <- c(0.05, 0.95)

# The weights of the evidence, in log-odds. They were set by renaming nodes of five public logs, and
# checked on the Enron e-mail (inst/bench/nodes.R).
handover_odds <- list(
  similarity = 12, neighbours = 0.4, # a cosine, less this share of those of each node's neighbours
  partners = 0.8, life = 0.5, # the logarithms of how much is known of the lesser node
  gap = 0.5, overlap = -2.5, rate = -1, # how well the two lives fit together
  sure = -1 # from this score on, two ids count as one partner
)

# More partners than this add no certainty, and a score is about 0 at `usual`.
known_partners <- list(most = 50, usual = 10)

# A node is compared with so many of those most like it, of which the best few are its neighbours. A
# partner of more than `shared` nodes brings none to notice, so that not all pairs are compared.
candidate_limits <- list(count = 30, neighbours = 3, shared = 1000)

# The pairs' `totals`, as node_lives() has them and in order. For each node, its `first` and `last`
# times and those at which it `rises` and `fades` (also as true `times`), its numbers of `partners`
# and `units`, and its usual `wait` between conversations. `step` is the longest share of the events
# that one time holds.
node_histories <- function(tested) {
  events <- tested$events
  partners <- if_local(events, Inf) %||% known_partners$most
  shares <- stats::setNames(c(0, life_quantiles, 1), c("first", "rises", "fades", "last"))
  parts <- list_shards(events, "node_lives", tested$exchange, shares, partners, tested$table)
  lives <- add_in_turn(lapply(parts, function(part) function() part$lives))
  totals <- do.call(Map, c(list(c), lapply(parts, `[[`, "totals")))
  totals <- take_rows(totals, order(totals$node, totals$partner, method = "radix"))
  times <- lapply(lives$times, replace, lives$events == 0, NA)
  knots <- rle(time_sample(events))
  passed <- (cumsum(knots$lengths) - knots$lengths / 2) / sum(knots$lengths)
  history <- lapply(times, function(time) {
    if (length(passed) < 2) 0 * time else stats::approx(knots$values, passed, time, rule = 2)$y
  })
  step <- max(knots$lengths) / sum(knots$lengths)
  life <- history$last - history$first + step
  # A pair with m events has about the square root of m conversations.
  conversations <- lives$roots * sqrt(sum(lives$events) / lives$weight)
  c(history, list(
    totals = totals, times = times, partners = tabulate(totals$node, length(life)),
    units = lives$units,
    set = events$nodes[["set"]], life = life, wait = life / conversations, step = step
  ))
}

# A data frame of each fading node, `old`, with the nodes that are most like it, `new`: their
# `similarity`, and the `likeness` and whole `score`, which are log-odds. The two ids of each of the
# `known` handovers count as one partner. A partner counts only as far as it is there
# for both ids.
score_handovers <- function(history, known, threads) {
  totals <- history$totals
  first <- history$first
  last <- history$last
  count <- length(first)
  if (NROW(known) > 0) {
    same <- final_ids(seq_len(count), known$old, known$new)
    totals <- joined_partners(totals, same)
    first[same[order(-first)]] <- first[order(-first)]
    last[same[order(last)]] <- last[order(last)]
  }
  weights <- partner_weights(totals$total, totals$partner, count)
  totals$total <- sqrt(totals$total) * weights[totals$partner]
  # The columns of a sparse matrix, for some `nodes`. A partner `stays` for a part of the `whole`
  # time.
  profiles <- function(nodes, whole, stays) {
    x <- take_rows(totals, which(replace(logical(count), nodes, TRUE)[totals$node]))
    x$total <- x$total * sqrt(pmin(pmax(stays(x) / whole[x$node], 0), 1, na.rm = TRUE))
    x <- take_rows(x, which(x$total > 0))
    list(
      rows = count, start = c(0L, cumsum(tabulate(x$node, count)[nodes])), row = x$partner - 1L,
      value = unit_entries(x$total, x$node)
    )
  }
  old <- which(history$fades < 1 - 2 * life_quantiles[1] & history$partners > 1)
  near <- cpp_nearest_columns(
    profiles(old, 1 - history$fades, function(x) last[x$partner] - history$fades[x$node]),
    profiles(seq_len(count), history$rises, function(x) history$rises[x$node] - first[x$partner]),
    candidate_limits$count + 1, candidate_limits$shared, new_task("Matching ids", threads)
  )
  near <- list(old = old[near$query], new = near$target, similarity = near$product)
  near <- take_rows(near, which(near$old != near$new))
  usual <- neighbour_level(near$similarity, near$old) + neighbour_level(near$similarity, near$new)
  partners <- pmin(history$partners[near$old], history$partners[near$new], known_partners$most)
  excess <- near$similarity - handover_odds$neighbours * usual
  near$likeness <- handover_odds$similarity * excess +
    handover_odds$partners * log(partners / known_partners$usual)
  near$score <- near$likeness + timing_odds(history, near$old, near$new)
  list2DF(near)
}

# Totals in which each partner goes by the id that is the `same`.
joined_partners <- function(totals, same) {
  totals$partner <- same[totals$partner]
  totals <- take_rows(totals, order(totals$node, totals$partner, method = "radix"))
  run <- data.table::rleid(totals$node, totals$partner)
  total <- sum_by(totals$total, run, max(run))
  c(take_rows(totals[c("node", "partner")], cumsum(tabulate(run))), list(total = total))
}

# For each similarity, the mean of the best `k` others of the same node. This corrects for nodes
# that are like everyone (Conneau et al., 2018).
neighbour_level <- function(similarity, node, k = candidate_limits$neighbours) {
  sorted <- order(node, -similarity, method = "radix")
  rank <- replace(sorted, sorted, data.table::rowid(node[sorted]))
  top <- sum_by(similarity * (rank <= k + 1), node, max(0, node))[node]
  spare <- sum_by(similarity * (rank == k + 1), node, max(0, node))[node]
  (top - ifelse(rank <= k + 1, similarity, spare)) / k
}

# The gap between two ids of one node is about `waits` of their waits, with a heavy tail. In the
# `share` of handovers that are gradual, the gap or overlap is about `length`. No life counts as
# under `brief`.
handover_gap <- list(waits = 5, share = 0.2, length = 0.1, brief = 0.02)

# The log-odds of a handover that the times and rates of two nodes give, or -Inf if the second does
# not follow the first.
timing_odds <- function(h, old, new) {
  odds <- rep(-Inf, length(old))
  follows <- h$rises[new] > pmax(h$rises[old], 2 * life_quantiles[1]) & h$fades[new] > h$fades[old]
  at <- which(follows & (h$set[old] %||% 0) == (h$set[new] %||% 0))
  old <- old[at]
  new <- new[at]
  gap <- h$first[new] - h$last[old]
  overlap <- pmax(h$fades[old] - h$rises[new], 0)
  scale <- handover_gap$waits * (h$wait[old] + h$wait[new]) + h$step
  density <- function(x, scale) scale / (scale + x)^2
  fit <- ifelse(gap >= 0, (1 - handover_gap$share) * density(gap, scale), 0) +
    handover_gap$share * density(pmax(overlap, gap), pmax(scale, handover_gap$length))
  odds[at] <- handover_odds$gap * log(fit) + handover_odds$overlap * (gap < 0) +
    handover_odds$rate * abs(log(h$wait[old] / h$wait[new])) +
    handover_odds$life * log(pmin(h$life[old], h$life[new]) + handover_gap$brief)
  shorter <- pmin(h$fades[old] - h$rises[old], h$fades[new] - h$rises[new])
  replace(odds, at[overlap >= shorter / 2 + h$step], -Inf)
}

# One id has one successor, and one predecessor. The best candidates are taken first.
assign_handovers <- function(candidates) {
  ranked <- order(-candidates$score)[seq_len(sum(is.finite(candidates$score)))]
  open <- ranked
  taken <- integer()
  while (length(open) > 0) {
    ends <- take_rows(candidates[c("old", "new")], open)
    best <- !duplicated(ends$old) & !duplicated(ends$new)
    taken <- c(taken, open[best])
    open <- open[!ends$old %in% ends$old[best] & !ends$new %in% ends$new[best]]
  }
  candidates[ranked[ranked %in% taken], ]
}

handover_times <- function(history, found) {
  t <- history$times
  apart <- t$last[found$old] <= t$first[found$new]
  ifelse(apart, t$last[found$old] + t$first[found$new], t$fades[found$old] + t$rises[found$new]) / 2
}

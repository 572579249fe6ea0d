# How likely each handover is to be true, by the target-decoy method (Elias and Gygi, 2007).
#
# A *target* is a couple of ids whose lives could be one. Its *decoy* has its timing, and the
# likeness of another couple that is next to it among those of the old id. Lives that meet share
# their partners, so such neighbours are a fairer match than all couples would be.

# The evidence of a couple has these weights of its timing, its likeness, and its lead over the next
# best couple of each id. An id that is in only so many `units` counts for half.
decoy_weights <- list(timing = 0.7, likeness = 0.2, lead = 0.5, units = 10)

# A neighbour is at most this `near` in rank, and the `tail` couples show how far the first may lead
# by chance. Decoys are drawn so many times, within a budget for draws times targets.
decoy_limits <- list(near = 3, tail = 8, draws = 199, budget = 2e6)

# The `found` rows of some `candidates`, with their `p_value` and `probability`.
judge_handovers <- function(found, candidates, history, threads) {
  x <- take_rows(candidates, order(candidates$old, -candidates$likeness, method = "radix"))
  w <- decoy_weights
  units <- pmin(history$units[x$old], history$units[x$new])
  known <- units^2 / (units^2 + w$units^2)
  lead <- function(node) x$likeness - neighbour_level(x$likeness, node, 1)
  likeness <- w$likeness * x$likeness + w$lead * known * (lead(x$old) + lead(x$new)) + log(known)
  targets <- which(is.finite(x$score))
  timing <- w$timing * (x$score - x$likeness)[targets]
  evidence <- timing + likeness[targets]

  # A true couple would lend its lead to the decoys. So the first couple's is drawn anew, from the
  # exponential tail that the spacings of the next few give (Renyi, 1953).
  rank <- data.table::rowid(x$old)
  size <- tabulate(x$old)[x$old]
  spacing <- x$likeness - c(x$likeness[-1], 0)
  in_tail <- rank > 1 & rank < size & rank <= decoy_limits$tail
  by_old <- function(value) sum_by(value, x$old, length(history$units))[x$old]
  below <- as.integer(pmin(rank - 1, decoy_limits$near)[targets])
  decoys <- list(
    couple = targets, timing = timing, likeness = likeness, below = below,
    reach = below + as.integer(pmin(size - rank, decoy_limits$near)[targets]),
    scale = by_old(in_tail * rank * spacing) / pmax(by_old(in_tail), 1),
    lead = by_old(spacing * (rank == 1 & size > 2)),
    slope = (rank == 1) * (w$likeness + 3 * w$lead * known) - w$lead * known
  )
  draws <- affordable_draws(length(targets), decoy_limits$budget, decoy_limits$draws)
  key <- function(couples) couples$old * as.double(length(history$units)) + couples$new
  at <- match(key(found), key(x)[targets])
  judge <- function(decoys) {
    drawn <- false_share(evidence[at], evidence, decoys, draws, threads)
    list(
      p_value = max_t_p_values(evidence[at], list(c(Inf, drawn$largest))),
      probability = known[targets[at]] * (1 - drawn$share)
    )
  }
  # The timing of a likely couple is no chance either, so its decoys are left out of a second count.
  first <- judge(decoys)
  decoys$timing[at[first$probability > likely]] <- -Inf
  cbind(found, if (any(first$probability > likely)) judge(decoys) else first)
}

# A handover is likely if its probability is above this.
likely <- 0.5

# The local false discovery rate (Efron et al., 2001) at some points, as their `share`: how many
# `decoys` of a draw lie there for each of the `targets`. Counts are smoothed by a kernel that
# reaches furthest upwards, where they are sparse, and the rate may not rise with the evidence. The
# result also has the `largest` decoy of each draw.
false_share <- function(points, targets, decoys, draws, threads) {
  if (length(points) == 0) {
    return(list(share = double()))
  }
  width <- 0.1
  grid <- seq(floor(min(points)) - 4, ceiling(max(points)) + 1, by = width)
  above <- outer(-grid, grid, `+`)
  kernel <- stats::pnorm(above) * exp(-pmax(above, 0) / 3)
  drawn <- cpp_count_decoys(decoys, draws, grid[1], width, length(grid), list(threads = threads))
  near <- kernel %*% cbind(
    drawn$counts / draws, tabulate(findInterval(targets, grid), length(grid))
  )
  share <- stats::approx(grid, cummin(pmin(1, near[, 1] / near[, 2])), points)$y
  list(share = share, largest = drawn$largest)
}

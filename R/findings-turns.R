# How far each node's company turns between the sides of a network, and how far it would by chance. See ?movers.

# A node needs this many contacts on each side to be compared.
least_contacts <- 5

# Permutations are limited by this many products of a pair with a dimension.
turn_budget <- 4e8

# A matrix [node, side] of the sums of the contacts' `values`.
side_sums <- function(network, values = rep(1, length(network$contacts$time))) {
  count <- network$pairs$nodes
  place <- c(network$contacts$from, network$contacts$to) + count * is_after(network)
  matrix(sum_by(rep(values, 2), place, 2 * count), count)
}

# A data frame of the nodes in `focus` that can be compared, the clearest first: the `row`, its
# `turn`, the turn that `chance` gives, and the `p_value`.
node_turns <- function(network, totals, focus, draws = 199) {
  counts <- side_sums(network)
  rows <- which(focus & pmin(counts[, 1], counts[, 2]) >= least_contacts)
  if (length(rows) == 0) {
    return(data.frame(row = integer(), turn = double(), chance = double(), p_value = double()))
  }
  vectors <- t(partner_vectors(network))
  residuals <- pair_residuals(totals)
  ends <- lapply(network$pairs[c("first", "second")], `[`, totals$pair)
  own <- match(c(ends$first, ends$second), rows)
  partners <- Matrix::sparseMatrix(own[!is.na(own)], c(ends$second, ends$first)[!is.na(own)],
    x = rep(seq_along(totals$pair), 2)[!is.na(own)], dims = c(length(rows), nrow(vectors))
  )
  pair <- partners@x
  # Each node's sum of its partners' vectors times `values`, and in the first column of the values.
  vectors <- cbind(1, vectors)
  sum_up <- function(values) sparse_product(methods::`slot<-`(partners, "x", FALSE, values[pair]), vectors)
  spread <- sum_up(residuals$variance)
  centre <- spread / pmax(spread[, 1], .Machine$double.xmin)
  shift <- function(values) {
    sums <- sum_up(values)
    sqrt(rowSums((sums - sums[, 1] * centre)^2))
  }

  pool <- residual_pool(residuals, totals, ends, nrow(vectors))
  test <- permutation_test(
    function(draw) shift(pool$standard[draw] * sqrt(residuals$variance)),
    permutations(length(totals$pair), pool$strata),
    affordable_draws(length(pair) * ncol(vectors), turn_budget, draws),
    observed = shift(residuals$value)
  )
  size <- sqrt(rowSums(sum_up(residuals$size)[, -1, drop = FALSE]^2))
  as_turn <- function(shift) 2 * sin(atan2(shift, size))
  turns <- data.frame(
    row = rows, turn = as_turn(test$observed), chance = as_turn(test$mean + 2 * test$spread),
    p_value = test$p_value
  )
  turns[order(-test$score), ]
}

# What may trade places under the null: the `standard` residuals of pairs in the same `strata`, which
# have about as many contacts, and about the same share expected after the cut. Fitting the nodes'
# activities shrinks residuals, so they are restored by their leverage, and to no less than the
# model's variance.
residual_pool <- function(residuals, totals, ends, nodes) {
  variance <- pmax(residuals$variance, tie_tolerance)
  whole <- sum_by(rep(variance, 2), c(ends$first, ends$second), nodes)
  leverage <- pmin(variance / whole[ends$first] + variance / whole[ends$second], 0.5)
  standard <- residuals$value / sqrt(variance * (1 - leverage))
  odds <- stats::qlogis(pmin(pmax(residuals$share, tie_tolerance), 1 - tie_tolerance))
  strata <- data.table::frankv(list(round(2 * log2(totals$total)), round(odds)), ties.method = "dense")
  squares <- sum_by(standard^2, strata, max(strata)) / tabulate(strata)
  list(standard = standard / sqrt(pmin(pmax(squares, 0.25), 1))[strata], strata = strata)
}

# Which pairs and groups gained and lost between the sides of a network, in the events' own weights.

# A data frame with a row for each pair of nodes: its `first` and `second` node, its weight
# `before`, and after the cut its weight as `observed` and as `expected` had company not changed.
pair_changes <- function(network) {
  totals <- fit_span(network, standardise = FALSE)
  weights <- list(
    before = totals$total - totals$after, observed = totals$after, expected = totals$expected
  )
  weights <- lapply(weights, function(x) signif(zapsmall(x, 12), 12))
  ends <- take_rows(network$pairs[c("first", "second")], totals$pair)
  data.frame(ends, weights, pair = totals$pair)
}

# The same for each pair and `layer`, with the weights of the `whole` pair on the two sides.
tie_changes <- function(network) {
  ties <- network$ties
  pairs <- pair_changes(network)
  changes <- pairs[match(ties$pair, pairs$pair), ]
  changes$whole <- cbind(changes$before, changes$observed)
  own <- side_sums(network, network$contacts$weight, network$contacts["tie"], length(ties$pair))
  changes$expected <- changes$expected * rowSums(own) / rowSums(changes$whole)
  changes[c("before", "observed")] <- signif(own, 12)
  changes$layer <- ties$layer
  changes
}

# Either table, for each pair of groups, given as their numbers.
group_changes <- function(changes, groups) {
  ends <- lapply(changes[c("first", "second")], function(node) as.integer(groups)[node])
  cells <- list(first = do.call(pmin, ends), second = do.call(pmax, ends))
  cells$layer <- changes[["layer"]]
  key <- data.table::frankv(cells, ties.method = "dense", na.last = "keep")
  sums <- rowsum(changes[!is.na(key), c("before", "observed", "expected")], key[!is.na(key)])
  data.frame(take_rows(cells, match(seq_len(nrow(sums)), key)), sums, row.names = NULL)
}

# The signed root of the binomial deviance of `observed` out of `total`.
deviance_residuals <- function(observed, expected, total) {
  part <- function(o, e) ifelse(o > 0, o * log(o / pmax(e, rounding * total)), 0)
  deviance <- part(observed, expected) + part(total - observed, total - expected)
  sign(observed - expected) * sqrt(2 * pmax(deviance, 0))
}

# At most `count` of the largest gains and as many losses, from the largest gain to the largest
# loss.
largest_changes <- function(changes, count) {
  size <- deviance_residuals(changes$observed, changes$expected, changes$before + changes$observed)
  size[abs(changes$observed - changes$expected) <= 1e-6 * changes$expected] <- 0
  gains <- utils::head(order(-size), min(count, sum(size > 0)))
  losses <- utils::head(order(size), min(count, sum(size < 0)))
  cbind(changes, size)[c(gains, rev(losses)), ]
}

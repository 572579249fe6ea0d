# The null of unchanged company. See ?change_points, contacts-network.R, and in src/core/findings/
# log_linear.h and cross_fit.h.
#
# A change is of one of three kinds: "company", "activity", or with layers the "mix", which is the
# shares that the layers have of a pair's events. The mix is tested given each pair's totals.

# Each `pair` with contacts in a network's span, its `total`, what it has `after` the cut, and what
# unchanged company `expected` there.
fit_span <- function(network, standardise = TRUE) {
  cpp_fit_log_linear(network, as.integer(network$span), standardise, list(threads = 1))
}

# The dimensions that say which partners are alike. The number is fixed, so that no finding depends
# on a fit's `d`. Weak dimensions get little weight, so too many cost little.
likeness_dimensions <- 12

# A vector for each node, as a column, such that nodes with the same company have like vectors. They
# are learned from the contacts, which lie in some `slices` of time, numbered from 1.
partner_vectors <- function(network, slices = 1) {
  count <- network$pairs$nodes
  events <- sliced_events(network$contacts$from, network$contacts$to, count, slices)
  threads <- two_lanes(network$threads)
  model <- new_model(events, "sqrt", hollow = TRUE, laplacian = TRUE, threads = threads)
  model$node_rank <- network$ranks
  model <- with_intensity(model, intensity_histogram(max(slices)), NULL, NULL)
  size <- min(likeness_dimensions, max(2, sum(model$active) %/% 3)) + 1
  spectrum <- approximate_spectrum(model, size, size - 1, TRUE, threads, NULL)
  # The last eigenvalue is noise, and the middle one shows how far noise spreads. A dimension counts
  # in full only if it leads by far more, as in a Wiener filter.
  lead <- spectrum$values - min(spectrum$values) + spectrum$resolution
  weight <- lead / (lead + lead[length(lead) %/% 2 + 1] / 2)
  vectors <- spectrum$vectors * rep(weight[seq_len(ncol(spectrum$vectors))], each = count)
  # A node with next to nothing in these dimensions has no likeness to speak of, and stays short.
  squares <- rowSums(vectors^2)
  t(vectors / sqrt(squares + 0.1 * mean(squares[model$active])))
}

# The vectors that each half of the pairs predicts with. Where pairs are independent, a half may
# learn from its own times, which lie in some `slices`. Other contacts may tell only their totals,
# so they go to the slices in turn.
blind_vectors <- function(network, slices = 1 + is_after(network)) {
  if (!network$by_pairs) {
    return(rep(list(network$vectors %||% partner_vectors(network)), 2))
  }
  pair <- network$contacts$pair
  sorted <- order(pair, method = "radix")
  is_odd <- rep.int(network$pairs$bucket %% 2L == 1L, tabulate(pair, length(network$pairs$bucket)))
  lapply(list(sorted[is_odd], sorted[!is_odd]), function(blind) {
    turns <- rep_len(c(seq_len(max(slices))[-1], 1L), length(blind))
    partner_vectors(network, replace(slices, blind, turns))
  })
}

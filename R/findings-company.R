# The null of unchanged company. See ?change_points, contacts-network.R, and in src/core/findings/
# log_linear.h and cross_fit.h.
#
# A change is of one of three kinds: "company", "activity", or with layers the "mix", which is the
# shares that the layers have of a pair's events. The mix is tested given each pair's totals.

# A span's `contacts`, the totals of its pairs, and what unchanged company expects of them.
fit_span <- function(network, span, standardise = TRUE, score = NULL) {
  fit_spans(network, list(span), standardise, score)[[1]]
}

# The same for a list of spans, each on a thread of its own. The contacts gain the `row` of their
# pair among the totals, and their values are scaled as those are.
fit_spans <- function(network, spans, standardise = TRUE, score = NULL) {
  contacts <- lapply(spans, span_contacts, network = network)
  task <- list(threads = network$threads)
  fits <- cpp_fit_log_linear(network$pairs, contacts, standardise, score, task)
  Map(fits, contacts, f = function(totals, contacts) {
    rows <- replace(integer(length(network$pairs$first)), totals$pair, seq_along(totals$pair))
    contacts$row <- rows[contacts$pair]
    contacts$value <- contacts$value * totals$scale[contacts$row]
    c(totals, list(contacts = contacts))
  })
}

# The dimensions that say which partners are alike. The number is fixed, so that no finding depends
# on a fit's `d`. Weak dimensions get little weight, so too many cost little.
likeness_dimensions <- 12

# A vector for each node, as a column, such that nodes with the same company have like vectors. They
# are learned from the contacts, which lie in some `slices` of time, numbered from 1. One thread
# gives the same digits on every call.
partner_vectors <- function(network, slices = 1) {
  count <- network$pairs$nodes
  events <- sliced_events(network$contacts$from, network$contacts$to, count, slices)
  model <- new_model(events, "sqrt", hollow = TRUE, laplacian = TRUE)
  model$node_rank <- network$ranks
  model <- with_intensity(model, intensity_histogram(max(slices)), NULL, NULL)
  size <- min(likeness_dimensions, max(2, sum(model$active) %/% 3)) + 1
  spectrum <- approximate_spectrum(model, size, size, TRUE, 1, NULL)
  # The last eigenvalue is noise, and the middle one shows how far noise spreads. A dimension counts
  # in full only if it leads by far more, as in a Wiener filter.
  lead <- spectrum$values - min(spectrum$values) + spectrum$resolution
  weight <- lead / (lead + lead[length(lead) %/% 2 + 1] / 2)
  vectors <- spectrum$vectors * rep(weight, each = count)
  # A node with next to nothing in these dimensions has no likeness to speak of, and stays short.
  squares <- rowSums(vectors^2)
  t(vectors / sqrt(squares + 0.1 * mean(squares[model$active])))
}

# The vectors that each half of the pairs predicts with. Where pairs are independent, a half may
# learn from its own times, which lie in some `slices`. Other contacts may tell only their totals,
# so they go to the slices in turn.
blind_vectors <- function(network, slices = 1 + is_after(network)) {
  if (network$exchange$kind != "pairs") {
    return(rep(list(partner_vectors(network)), 2))
  }
  pair <- network$contacts$pair
  sorted <- order(pair, method = "radix")
  lapply(0:1, function(half) {
    blind <- sorted[network$pairs$lot[pair[sorted]] %% 2L != half]
    partner_vectors(network, replace(slices, blind, seq_along(blind) %% max(slices) + 1))
  })
}

# The null of one `kind` of change in a fitted span. Each contact has a `residual`, its `variance`,
# and a `row`, which is its pair's or its tie's. `predicted()` takes some residuals and vectors to
# the `ratio` of cpp_predict_residuals(), and to its `ways` of predicting each row. Its `bit` of the
# pairs' lots says how to halve them. `refitted()` takes the sums of residuals and the totals in a
# matrix [row, part], and leaves what a new fit of the activities to each part would.
null_model <- function(network, totals, kind, focus) {
  contacts <- totals$contacts
  share <- pmin(totals$expected / totals$total, 1)
  if (kind == "activity") share[] <- sum(totals$after) / sum(totals$total)
  rows <- list(pair = totals$pair, total = totals$total, variance = share * (1 - share))
  layout <- if (kind == "mix") mix_rows else pair_rows
  rows <- layout(network, rows, contacts, kind, focus)
  rows$size <- rows$total * sqrt(rows$variance)
  rows$slope <- rows$total * rows$variance
  folded <- network$exchange$kind != "pairs"
  predicted <- function(residual, vectors, bit = 0L) {
    rows$value <- rows$project(sum_by(residual, rows$row, length(rows$pair)), TRUE)
    pairs <- c(rows$pairs, list(half = bitwAnd(bitwShiftR(rows$pairs$lot, bit), 1L)))
    found <- cpp_predict_residuals(pairs, rows, lapply(vectors, rows$vectors),
      as.integer(rows$focus), kind == "company", folded, list(threads = network$threads)
    )
    ways <- lapply(found[rows$ways], rows$project, FALSE)
    # A few pairs can't vouch for each other, so a pair's residual also predicts its other units.
    if (kind == "company" && folded && length(pairs$lot) < few_pairs) {
      counts <- (focus[pairs$first] | focus[pairs$second])[rows$pair]
      ways$by_pair <- counts * rows$value
      excess <- sum(counts * (rows$value^2 - rows$variance)) / sum(counts * rows$size^2)
      found$ratio <- max(found$ratio, min(excess, 1), na.rm = TRUE)
    }
    list(ratio = found$ratio, ways = ways)
  }
  refitted <- function(sums, totals) {
    if (kind != "company") {
      return(sums)
    }
    pairs <- c(take_rows(network$pairs[c("first", "second")], rows$pair), network$pairs["nodes"])
    t(matrix(cpp_refit_activities(pairs, t(totals * rows$variance), t(sums)), ncol(sums)))
  }
  share <- share[contacts$row]
  list(
    residual = contacts$value * ((seq_along(share) > contacts$cuts) - share), row = rows$row,
    variance = contacts$value^2 * share * (1 - share), predicted = predicted, refitted = refitted
  )
}

# What the core predicts: some `rows`, among some `pairs`. `vectors()` adapts the partners' vectors,
# and `project()` keeps what can change of the rows' residuals or predictions.
pair_rows <- function(network, rows, contacts, kind, focus) {
  c(rows, list(
    row = contacts$row, pairs = network$pairs, focus = focus,
    ways = c("by_node", if (kind == "company") c("by_kind", "by_few")),
    vectors = if (kind == "company") identity else function(x) matrix(1, 1, ncol(x)),
    project = function(x, is_residual) x
  ))
}

# For the mix, the core takes each node in each layer for a node, and each tie for a pair. A
# constant is added to the partners' vectors, since a node may change its mix with all. Only the
# differences between the layers of a pair count.
mix_rows <- function(network, rows, contacts, kind, focus) {
  ties <- network$ties
  used <- unique(contacts$tie)
  row <- match(contacts$tie, used)
  pair <- contacts$row[!duplicated(row)]
  total <- sum_by(contacts$value, row, length(used))
  mix <- total / rows$total[pair]
  by_pair <- function(x) sum_by(x, pair, length(rows$pair))[pair]
  nodes <- ties$targets$node
  list(
    pair = used, total = total / sqrt(mix), variance = mix * rows$variance[pair], row = row,
    pairs = c(ties[c("first", "second")], list(
      nodes = length(nodes), lot = network$pairs$lot[ties$pair], layer = ties$targets$layer
    )),
    focus = focus[nodes], ways = c("by_node", "by_kind"),
    vectors = function(x) rbind(1, x[, nodes, drop = FALSE]),
    project = function(x, is_residual) x - if (is_residual) mix * by_pair(x) else by_pair(mix * x)
  )
}

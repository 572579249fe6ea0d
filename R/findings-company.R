# The test of company. See ?change_points, contacts-network.R, and in src/core/findings/
# log_linear.h and cross_fit.h.
#
# A change is of one of three kinds: "company", "activity", or with layers the "mix", which is the
# shares that the layers have of a pair's events. The mix is tested given each pair's totals.

# The variance of chance is raised by this factor. Activity varies within cells too, and where nodes
# come and go, tests at the 5% level otherwise raise up to 8% of false alarms.
variance_margin <- 1.15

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

# The null of one `kind` of change in a fitted span: each contact's `residual` and its `variance`,
# and a function that takes some residuals and vectors to the `ratio` of cpp_predict_residuals(),
# and to its `ways` of predicting each contact. Its `bit` of the pairs' lots says how to halve them.
null_model <- function(network, totals, kind, focus) {
  contacts <- totals$contacts
  row <- contacts$row
  share <- pmin(totals$expected / totals$total, 1)
  if (kind == "activity") share[] <- sum(totals$after) / sum(totals$total)
  variance <- share * (1 - share)
  predict_rows <- function(pairs, rows, total, variance, value, vectors, focus) {
    residuals <- list(
      pair = rows, value = value, variance = variance, size = total * sqrt(variance),
      slope = total * variance
    )
    cpp_predict_residuals(pairs, residuals, vectors, as.integer(focus), kind == "company",
      network$exchange$kind != "pairs", list(threads = network$threads)
    )
  }
  half <- function(bit) bitwAnd(bitwShiftR(network$pairs$lot, bit), 1L)
  predict_pairs <- function(residual, vectors, bit = 0L) {
    if (kind == "activity") vectors <- rep(list(matrix(1, 1, network$pairs$nodes)), 2)
    value <- sum_by(residual, row, length(share))
    pairs <- replace(network$pairs, "half", list(half(bit)))
    found <- predict_rows(pairs, totals$pair, totals$total, variance, value, vectors, focus)
    ways <- found[c("by_node", if (kind == "company") c("by_kind", "by_few"))]
    # A few pairs can't vouch for each other, so a pair's residual also predicts its other units.
    if (kind == "company" && network$exchange$kind != "pairs" && length(pairs$lot) < few_pairs) {
      counts <- (focus[pairs$first] | focus[pairs$second])[totals$pair]
      ways$by_pair <- counts * value
      excess <- sum(counts * (value^2 - variance)) / sum(counts * totals$total^2 * variance)
      found$ratio <- max(found$ratio, min(excess, 1), na.rm = TRUE)
    }
    list(ratio = found$ratio, ways = take_rows(ways, row))
  }
  # The core takes each node in each layer for a node, and each tie for a pair. A constant is added
  # to the partners' vectors, since a node may change its mix with all.
  predict_ties <- function(residual, vectors, bit = 0L) {
    ties <- network$ties
    used <- unique(contacts$tie)
    tie <- match(contacts$tie, used)
    pair <- row[!duplicated(tie)]
    total <- sum_by(contacts$value, tie, length(used))
    mix <- total / totals$total[pair]
    by_pair <- function(x, rows) sum_by(x, rows, length(share))[pair]
    nodes <- ties$targets$node
    found <- predict_rows(
      c(ties[c("first", "second")], list(
        nodes = length(nodes), half = half(bit)[ties$pair], layer = ties$targets$layer
      )), used, total / sqrt(mix), mix * variance[pair],
      sum_by(residual, tie, length(used)) - mix * by_pair(residual, row),
      lapply(vectors, function(x) rbind(1, x[, nodes, drop = FALSE])), focus[nodes]
    )
    # Only the differences between the layers of a pair can be predicted.
    list(ratio = found$ratio, ways = lapply(found[c("by_node", "by_kind")], function(x) {
      (x - by_pair(mix * x, pair))[tie]
    }))
  }
  list(
    residual = contacts$value * ((seq_along(row) > contacts$cuts) - share[row]),
    variance = contacts$value^2 * variance[row],
    predicted = if (kind == "mix") predict_ties else predict_pairs
  )
}

# Unless pairs are independent, a prediction must also come from other units than it predicts. That
# leaves it a quarter of the contacts, so a small network's pairs are halved in several ways.
halvings <- list(most = 4, contacts = 1e5)

# How well independent parts of a fitted span agree on a change of some `kind` in the nodes in
# `focus`. For each way of predicting, the result has a `score` that is at most standard normal
# under the null, and the sums of its terms by `lots`.
agreement <- function(network, totals, kind, vectors, focus) {
  null <- null_model(network, totals, kind, focus)
  value <- totals$contacts$value
  lot <- totals$contacts$lot
  is_first <- first_lots(totals$contacts, network$exchange)
  add <- function(x) Reduce(function(a, b) Map(`+`, a, b), x)
  residual <- null$residual
  if (network$exchange$kind == "pairs") {
    ways <- null$predicted(residual, vectors)$ways
  } else {
    folds <- list(is_first[lot], !is_first[lot])
    centre <- function(x, fold) fold * (x - value * sum(x * fold) / max(sum(value * fold), 1e-300))
    residuals <- lapply(folds, centre, x = residual)
    residual <- residuals[[1]] + residuals[[2]]
    count <- min(halvings$most, ceiling(halvings$contacts / length(network$contacts$lot)))
    ways <- add(Map(residuals, rev(folds), f = function(own, other) {
      ways <- add(lapply(seq_len(count) - 1L, function(bit) null$predicted(own, vectors, bit)$ways))
      lapply(ways, function(x) centre(value * x, other) / value)
    }))
  }
  by_lot <- function(f) vapply(ways, function(x) sum_by(f(x), lot, lot_count), numeric(lot_count))
  lots <- by_lot(function(x) x * residual)
  least <- by_lot(function(x) x^2 * null$variance)
  # The two sets of lots predict each other, so the mean of their scores may be as wide as either.
  score <- vapply(seq_along(ways), function(k) {
    mean(vapply(list(is_first, !is_first), function(own) {
      lot_score(lots[own, k], least[own, k], variance_margin * network$exchange$effect)
    }, 0))
  }, 0)
  list(score = score, lots = lots)
}

# TRUE for one of two independent sets of a span's lots. Lots that follow each other in time spill
# over into the next, so their sets are long runs: the far and the near half of each side.
first_lots <- function(contacts, exchange) {
  lots <- seq_len(lot_count)
  if (!has_timed_lots(exchange)) {
    return(lots %% 2L == 1L)
  }
  before <- seq_len(contacts$cuts)
  lots < stats::median(contacts$lot[before]) | lots > stats::median(contacts$lot[-before])
}

# The normal score of Student's test that the `sums` of some independent lots have the mean 0
# (Ibragimov and Mueller, 2010). Rare outcomes may not show in their spread, so the model's variance
# is the `least`. Either is raised by a `factor`.
lot_score <- function(sums, least, factor) {
  sums <- sums[least > tie_tolerance^2]
  if (length(sums) < 2) {
    return(0)
  }
  t <- sum(sums) / sqrt(factor * max(length(sums) * stats::var(sums), sum(least)))
  -sign(t) * stats::qnorm(stats::pt(-abs(t), length(sums) - 1, log.p = TRUE), log.p = TRUE)
}

# The p-values of some agreements, allowing for the search over all of them.
agreement_p_values <- function(agreements) {
  lots <- do.call(cbind, lapply(agreements, `[[`, "lots"))
  lots <- t(lots) / pmax(sqrt(colSums(lots^2)), .Machine$double.xmin)
  scores <- lapply(agreements, `[[`, "score")
  test <- permutation_test(function(by) drop(lots %*% by), normal_multipliers(lot_count),
    standardise = FALSE, observed = unlist(scores, use.names = FALSE)
  )
  as.vector(tapply(test$p_value, rep(seq_along(scores), lengths(scores)), min))
}

company_kinds <- function(network) {
  c("company", if (!is.null(network$ties)) "mix")
}

# For a network of two sides: the `p_value` and `strength` of a change of company or mix, and the
# `parts` of those two that stand above chance, with the one that is `known` to.
compare_company <- function(network, totals, focus, known = NULL) {
  vectors <- blind_vectors(network)
  kinds <- company_kinds(network)
  tests <- lapply(kinds, function(kind) agreement(network, totals, kind, vectors, focus))
  p_values <- agreement_p_values(tests)
  ratios <- vapply(kinds, function(kind) {
    null <- null_model(network, totals, kind, focus)
    null$predicted(null$residual, vectors)$ratio
  }, 0)
  list(
    # A ratio is |x - y|^2 / |x + y|^2, which gives the cosine between x and y.
    p_value = min(p_values), strength = 1 - prod((1 - ratios) / (1 + ratios)),
    parts = union(known %||% kinds[which.min(p_values)], kinds[p_values <= test_level])
  )
}

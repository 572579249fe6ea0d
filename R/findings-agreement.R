# Cross-fitting: do independent parts of a span agree on a change? See findings-company.R for the
# null, and src/core/findings/cross_fit.h for the predictions.

# The variance of chance is raised by this factor. Activity varies within cells too, and where nodes
# come and go, tests at the 5% level otherwise raise up to 8% of false alarms. Lots that are runs of
# time show that variation themselves.
variance_margin <- 1.15

# Unless pairs are independent, a prediction must also come from other units than it predicts. That
# leaves it a quarter of the contacts, so a small network's pairs are halved in several ways.
halvings <- list(most = 4, contacts = 1e5)

# How well independent parts of a fitted span agree on a change of some `kind` in the nodes in
# `focus`. For each way of predicting, the result has a `score` that is at most standard normal
# under the null, and the sums of its terms by `lots`.
agreement <- function(network, totals, kind, vectors, focus) {
  null <- null_model(network, totals, kind, focus)
  lot <- totals$contacts$lot
  is_first <- first_lots(totals$contacts, network$exchange)
  terms <- if (network$exchange$kind == "pairs") {
    c(null[c("residual", "row")], null$predicted(null$residual, vectors))
  } else {
    count <- min(halvings$most, ceiling(halvings$contacts / length(network$contacts$lot)))
    across_folds(null, totals$contacts$value, 2L - is_first[lot], vectors, count)
  }
  ways <- take_rows(terms$ways, terms$row)
  by_lot <- function(f) vapply(ways, function(x) sum_by(f(x), lot, lot_count), numeric(lot_count))
  lots <- by_lot(function(x) x * terms$residual)
  least <- by_lot(function(x) x * x * null$variance)
  factor <- if (has_timed_lots(network$exchange)) 1 else variance_margin * network$exchange$effect
  # The two sets of lots predict each other, so the mean of their scores may be as wide as either.
  score <- vapply(seq_along(ways), function(k) {
    mean(vapply(list(is_first, !is_first), \(l) lot_score(lots[l, k], least[l, k], factor), 0))
  }, 0)
  list(score = score, lots = lots)
}

# The `residual` of each contact, and its `row` in some `ways` of predicting it from the other
# `fold`, over so many halvings. A fold may have more than its share on one side, so residuals and
# predictions are centred within each.
across_folds <- function(null, value, fold, vectors, count) {
  size <- max(null$row)
  row <- null$row + size * (fold - 1L)
  totals <- matrix(sum_by(value, row, 2 * size), size)
  whole <- pmax(colSums(totals), .Machine$double.xmin)
  residual <- null$residual - value * (sum_by(null$residual, fold, 2) / whole)[fold]
  # The fitted activities tie the folds together: a node with a gathering on each side would seem to
  # turn from one to the other. So a fold predicts only with what its own activities leave.
  sums <- matrix(sum_by(residual, row, 2 * size), size)
  telling <- residual - value * ((sums - null$refitted(sums, totals)) / totals)[row]
  ways <- lapply(1:2, function(own) {
    other <- telling * (fold != own)
    ways <- lapply(seq_len(count) - 1L, function(bit) null$predicted(other, vectors, bit)$ways)
    ways <- Reduce(function(a, b) Map(`+`, a, b), ways)
    lapply(ways, function(x) x - sum(x * totals[, own]) / whole[own])
  })
  list(residual = residual, row = row, ways = do.call(Map, c(list(c), ways)))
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
  p_values <- if (identical(kinds, known)) {
    0
  } else {
    agreement_p_values(lapply(kinds, agreement, network = network, totals = totals, vectors, focus))
  }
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

# The search behind change_points(). Networks and spans are described in contacts-network.R.

# The narrowest span has this share of the contacts on each side. The widths then double.
narrowest_side <- 1 / 32

# Partners are alike if they have the same company in each of some slices of time. Slices show a
# change that leaves no trace in the totals, but each needs this many contacts for a node.
max_slices <- 8
slice_contacts <- 10

# A matrix with a row for each span. Spans of one width lie half a side apart.
scan_spans <- function(network) {
  count <- length(network$contacts$time)
  grid <- c(0, even_cuts(network$ends, count, 2 / narrowest_side), count)
  last <- length(grid)
  sides <- 2^seq(floor(log2(max(1, narrowest_side * last))), floor(log2(last - 1)))
  unique(do.call(rbind, lapply(sides[sides < last - 1], function(side) {
    step <- max(1, min(side / 2, (last - 1) %/% 8))
    middle <- seq(1 + step, last - 1, by = step)
    cbind(grid[pmax(middle - side, 1)], grid[middle], grid[pmin(middle + side, last)])
  })))
}

# A data frame of the changes in the nodes in `focus`, in time order: the `cut`, which is the number
# of contacts before each, its `kind` and its `p_value`. The kinds are those of
# findings-company.R. The attribute "is_restless" says whether nearly every span shows a change.
#
# The narrowest spans go first, as they are the least likely to hold two changes, and a span that
# holds a known change is passed over (Baranowski, Chen and Fryzlewicz, 2019). Changes of company go
# before those of activity.
find_changes <- function(network, focus) {
  count <- length(network$contacts$time)
  slices <- min(max_slices, ceiling(count / network$active / slice_contacts))
  slices <- ceiling(slices * network$contacts$cell / max(network$contacts$cell))
  vectors <- blind_vectors(network, slices)
  spans <- scan_spans(network)
  kinds <- c(company_kinds(network), "activity")
  batches <- split(lapply(asplit(spans, 1), c), (seq_len(nrow(spans)) - 1) %/% network$threads)
  tests <- lapply(cli::cli_progress_along(batches, "Searching for changes"), function(b) {
    lapply(fit_spans(network, batches[[b]]), function(totals) {
      lapply(kinds, function(kind) agreement(network, totals, kind, vectors, focus))
    })
  })
  tests <- unlist(unlist(tests, recursive = FALSE), recursive = FALSE)
  tried <- data.frame(
    spans[rep(seq_len(nrow(spans)), each = length(kinds)), , drop = FALSE], kind = kinds,
    score = vapply(tests, function(test) max(test$score), 0), p_value = agreement_p_values(tests)
  )
  names(tried)[1:3] <- c("start", "cut", "end")
  width <- ceiling(log2(pmax(tried$cut - tried$start, tried$end - tried$cut) / count) - 0.5)
  clear <- tried[order(tried$kind == "activity", width, -tried$score), ]
  clear <- clear[clear$p_value <= test_level, ]

  found <- clear[0, ]
  for (s in cli::cli_progress_along(clear$cut, "Placing changes")) {
    span <- clear[s, ]
    if (any(found$cut > span$start & found$cut < span$end)) next
    span$cut <- best_cut_of(network, unlist(span[1:3]), span$kind, vectors, focus)
    found <- rbind(found, span)
  }
  found <- found[order(found$cut), ]
  # A span that only just shows a change places it badly, so it is placed again from a wider one.
  for (s in cli::cli_progress_along(found$cut, "Placing changes again")) {
    reach <- found$end[s] - found$start[s]
    span <- pmin(pmax(change_span(found, s, count), found$cut[s] - reach), found$cut[s] + reach)
    cut <- best_cut_of(network, span, found$kind[s], vectors, focus)
    if (cut > found$start[s] && cut < found$end[s] && !cut %in% found$cut) found$cut[s] <- cut
    holds <- tried$kind == found$kind[s] & tried$start < found$cut[s] & tried$end > found$cut[s]
    found$p_value[s] <- min(tried$p_value[holds])
  }
  differs <- tapply(tried$p_value <= test_level, do.call(paste, tried[1:3]), any)
  structure(found[order(found$cut), c("cut", "kind", "p_value")],
    is_restless = nrow(found) > restless$most && mean(differs) >= restless$spans
  )
}

# The span around a change, as far as its neighbours. Company is compared whatever activity does.
change_span <- function(found, s, count, kind = found$kind[s]) {
  cut <- found$cut[s]
  edges <- c(0, found$cut[found$kind %in% c("company", "mix", kind)], count)
  c(max(edges[edges < cut]), cut, min(edges[edges > cut]))
}

# What each contact of a span says for a change: how it is predicted to change, less what the null
# expects of a contact in its cell.
contact_terms <- function(network, span, kind, vectors, focus) {
  totals <- fit_span(network, span)
  contacts <- totals$contacts
  null <- null_model(network, totals, kind, focus)
  ways <- null$predicted(null$residual, vectors)$ways
  score <- ways[[which.max(agreement(network, totals, kind, vectors, focus)$score)]][null$row]
  usual <- if (kind == "company") {
    by_pair <- replace(numeric(length(network$pairs$first)), contacts$pair, score)
    expected <- fit_span(network, span, score = by_pair)$cell_score
    (expected / sum_by(contacts$value, contacts$cell, length(expected)))[contacts$cell]
  } else {
    stats::weighted.mean(score, contacts$value)
  }
  contacts$value * (score - usual)
}

# The best cut within a span for a change of some `kind`, by the CUSUM statistic (Page, 1954).
best_cut_of <- function(network, span, kind, vectors, focus) {
  terms <- contact_terms(network, span, kind, vectors, focus)
  share <- cumsum(terms^2) / sum(terms^2)
  cuts <- network$ends[network$ends > span[1] & network$ends < span[3]]
  at <- cuts - span[1]
  # The few contacts at an end would otherwise win by luck.
  cusum <- (share[at] * sum(terms) - cumsum(terms)[at]) /
    sqrt(pmax(share[at] * (1 - share[at]), narrowest_side))
  # A change may come at any time, so of the cuts that fit about equally, a long gap is the
  # likeliest.
  gaps <- network$contacts$time[cuts + 1] - network$contacts$time[cuts]
  c(cuts[which.max(pmax(cusum, 0)^2 / sum(terms^2) / 2 + log(gaps))], span[[2]])[1]
}

# Which claims a story tells, and in what order.

# The forms of claim, from the one that says most about its events to the one that says least.
form_order <- c(
  "handover", "mix", "company", "departure", "arrival", "burst", "absence", "share", "rate"
)

# The claims that tell something new. Of two that overlap, the one that says more is kept.
told_once <- function(claims, tally) {
  rank <- vapply(claims, function(x) match(x$form, form_order) + (x$kind == "takeover") / 2, 0)
  is_told <- logical(length(tally$time))
  kept <- list()
  for (claim in claims[order(rank, -vapply(claims, `[[`, 0, "score"))]) {
    # A fall is no news if it only ends a rise that has been told.
    is_rise <- claim$direction > 0
    rows <- if (is_rise || claim$form %in% c("share", "rate")) {
      rows_during(tally, queried_rows(tally, claim$query), if (is_rise) claim$now else claim$then)
    }
    # The rows that are usual tell nothing, so it is the excess that must be new.
    sides <- c(claim$observed, claim$expected %|% 0)
    excess <- length(rows) * (1 - min(sides) / max(sides))
    is_old <- claim$kind != "handover" & sum(is_told[rows]) > excess / 2 |
      mean(claim$query$nodes %in% unlist(lapply(kept, covered_nodes, claim))) > 0.5
    if (isTRUE(is_old)) next
    is_told[rows[is_rise & !claim$form %in% c("arrival", "handover")]] <- TRUE
    kept <- c(kept, list(claim))
  }
  kept
}

start_together <- function(old, claim) {
  abs(old$passed[1] - claim$passed[1]) <= 2 * same_time
}

# The nodes of an `old` claim, if it leaves nothing to say of them at the time of a new `claim`.
covered_nodes <- function(old, claim) {
  shared <- min(old$passed[2], claim$passed[2]) - max(old$passed[1], claim$passed[1])
  starts_with <- start_together(old, claim)
  is_company <- c(old$form, claim$form) %in% c("company", "mix")
  if (all(is_company)) {
    return(if (starts_with | claim$kind == "takeover" & shared > 0) covered_company(old, claim))
  }
  is_covered <- switch(old$form,
    handover = starts_with,
    arrival = starts_with & !is_company[2] & claim$direction > 0,
    !any(is_company) & old$direction == claim$direction & shared >= diff(claim$passed) / 2
  )
  if (is_covered) old$query$nodes
}

# A claim about an old one's partners is the same news, if it stays among the same nodes.
covered_company <- function(old, claim) {
  both <- c(old$query$nodes, old$query$partners)
  is_same <- old$kind %in% c("merge", "split") || mean(claim$query$partners %in% both) > 0.5
  if (is_same) both else old$query$nodes
}

# Two claims become one, where each one's nodes turn to the partners that the other's had.
with_trades <- function(claims, narrator) {
  is_turn <- function(x) {
    x$form == "company" && x$direction > 0 && x$kind %in% c("change", "takeover")
  }
  open <- which(vapply(claims, is_turn, NA))
  gone <- integer()
  for (k in open) {
    others <- setdiff(open[open > k & !k %in% gone], gone)
    other <- Find(function(j) is_trade(claims[[k]], claims[[j]], narrator$tally), others)
    if (is.null(other)) next
    queries <- lapply(claims[c(k, other)], `[[`, "query")
    trade <- new_claim(
      claims[[k]]$kind, "trade",
      nodes_query(union(queries[[1]]$nodes, queries[[2]]$nodes), narrator),
      claims[[k]][c("now", "then")], 1, list(any = queries), claims[[k]]$p_value
    )
    words <- claims[[k]][intersect(c("when", "before"), names(claims[[k]]))]
    claims[k] <- with_counts(list(c(trade, words)), narrator)
    gone <- c(gone, other)
  }
  claims[setdiff(seq_along(claims), gone)]
}

is_trade <- function(a, b, tally) {
  had <- function(x, y) {
    others <- setdiff(y$query$partners, c(a$query$nodes, b$query$nodes))
    rows <- lapply(list(replace(x$query, "partners", list(others)), x$base), function(query) {
      rows_during(tally, queried_rows(tally, query), a$then)
    })
    if (length(others) > 0) ratio(lengths(rows)) else NA
  }
  start_together(a, b) && isTRUE(had(a, b) > 2 * had(b, b) && had(b, a) > 2 * had(a, a))
}

# A handover is a fault in the ids, which bears on all else. A change of activity says least.
form_weights <- c(handover = 2, share = 1 / 8, rate = 1 / 4)

# The order of some claims. A claim counts for less, the more names it would take to say whom it is
# about, and so does each further claim of a family. A long burst is nearly the usual state.
by_importance <- function(claims, narrator) {
  form <- vapply(claims, `[[`, "", "form")
  names <- vapply(claims, function(x) {
    groups <- length(leading_groups(x$query$nodes, narrator$groups)$names)
    max(1, if (groups > 0) groups else length(x$query$nodes))
  }, 0)
  score <- vapply(claims, `[[`, 0, "score") * (form_weights[form] %|% 1) / sqrt(names)
  lasts <- vapply(claims, function(x) if (x$form == "burst") diff(x$passed) else 0, 0)
  score <- score * (1 - lasts)^2
  family <- c(arrival = "absence", departure = "absence", rate = "share")[form] %|% form
  order(-score / sqrt(stats::ave(-score, family, FUN = function(x) order(order(x)))))
}

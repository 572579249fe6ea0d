# From a claim to its statement. See ?story.
#
# A claim is as count_claims() takes it. It also has the `kind` of its statement, its `direction` (1
# for a rise and -1 for a fall), its `p_value`, and the `form` of its sentence.
new_claim <- function(kind, form, query, periods, direction, base = NULL, p_value = NA_real_) {
  c(periods, list(
    kind = kind, form = form, query = query, base = base, direction = direction, p_value = p_value
  ))
}

# In a bipartite network an id may be in both sets, and the role then says which is meant.
nodes_query <- function(nodes, narrator, partners = integer(), layer = NA) {
  set <- narrator$events$nodes[["set"]][nodes[1]]
  role <- if (narrator$events$type != "bipartite") "both" else if (set == "from") "out" else "in"
  new_query(nodes, partners, role, layer)
}

# A statement needs so many events, observed or expected, and a count this many times another.
least_events <- 10
least_factor <- 1.2

# The claims with their `counts`, `observed` and `expected`, with a `score` of importance, and
# whether each `holds` in the rows. They are counted in the whole log.
with_counts <- function(claims, narrator) {
  counts <- if (narrator$is_sampled && length(claims) > 0) {
    sum_shards(narrator$events, "count_shard_claims", claims, once = TRUE)
  } else {
    count_claims(narrator$tally, claims)
  }
  Map(function(claim, counts) {
    claim$counts <- counts
    ends <- c(min(claim$now$start, Inf), max(claim$now$end, -Inf))
    claim$passed <- share_passed(narrator$tally, ends)
    claim$observed <- counts["now", "weight"]
    claim$expected <- expected_weight(claim, counts, narrator)
    each <- sum(counts[, "weight"]) / sum(counts[, "rows"])
    sides <- compared_weights(claim)
    # Weights that are far below 1 are not counts of anything.
    claim$holds <- isTRUE(
      max(sides) >= least_events * max(each, each >= 0.1) &&
        (sides[1] / sides[2])^claim$direction >= least_factor &&
        (claim$form != "handover" || sides[2] < sides[1] / 4)
    )
    # What is new in an arrival is the time before it.
    if (claim$form == "arrival") sides <- c(0, sides[1] * min(1, 1 / ratio(counts[, "all"])))
    sides <- pmax(sides / each, 0.5)
    claim$score <- sides[1] * log(sides[1] / sides[2]) + diff(sides)
    claim
  }, claims, counts)
}

ratio <- function(x) {
  x[[1]] / x[[2]]
}

# What a claim has, and what would be usual. Where ids or company change hands, these are of the
# `base`, which is the part of the nodes' events that has gone over.
compared_weights <- function(claim) {
  counts <- claim$counts
  if (claim$form %in% c("handover", "trade")) {
    counts[, "base"] * c(1, ratio(counts[, "weight"]))
  } else {
    c(claim$observed, claim$expected)
  }
}

# A share is carried over from `then` to `now`. A count that is called usual must be so by the
# clock as well as by share, so the one of the two that is nearer to the observed is taken.
expected_weight <- function(claim, counts, narrator) {
  then <- counts["then", "weight"]
  by_share <- then * counts["now", "base"] / counts["then", "base"]
  if (claim$form %in% c("company", "mix", "share")) {
    return(by_share)
  }
  by_time <- then * length_ratio(claim, narrator)
  switch(claim$form,
    burst = max(by_share, by_time), rate = by_time, arrival = then,
    handover = , trade = NA_real_, min(by_share, by_time, then)
  )
}

# How many times as long `now` is as the rest of `then`.
length_ratio <- function(claim, narrator) {
  lasts <- function(periods) {
    kept <- periods$start <= periods$end
    sum((observed_within(periods, narrator$events$window) + narrator$clock$tick)[kept])
  }
  shared <- if (length(c(claim$now$start, claim$then$start)) == 2) {
    list(start = max(claim$now$start, claim$then$start), end = min(claim$now$end, claim$then$end))
  }
  lasts(claim$now) / (lasts(claim$then) - if (is.null(shared)) 0 else lasts(shared))
}

# For each list of claims, the sentences of the first that holds, and of the next if it is short
# enough to share the first one's stretch.
describe_claims <- function(lists, narrator) {
  claims <- with_counts(unlist(lists, recursive = FALSE), narrator)
  list_of <- factor(rep(seq_along(lists), lengths(lists)), seq_along(lists))
  vapply(split(claims, list_of), function(claims) {
    claims <- told_once(Filter(function(claim) claim$holds, claims), narrator$tally)
    claims <- utils::head(with_trades(claims, narrator), 2)
    if (length(claims) == 0) {
      return("No set of nodes stands out by ten events or more.")
    }
    if (length(claims) == 2 && identical(claims[[1]]$now, claims[[2]]$now)) {
      claims[[2]]$when <- "meanwhile"
    }
    texts <- vapply(claims, say_claim, "", narrator)
    paste(texts[cumsum(lengths(strsplit(texts, " "))) <= 1.5 * max_words], collapse = " ")
  }, "", USE.NAMES = FALSE)
}

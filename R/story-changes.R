# The claims that a change gives rise to. See story-claims.R.

# The whole log's rate is told if it changes by this factor.
notable_rate <- 2

# The claims of the `blocks` of company, mix and activity. `periods(part)` gives `now` and `then`.
block_claims <- function(blocks, periods, narrator, p_value = NA_real_) {
  claim <- function(block, part) {
    own <- nodes_query(block$nodes, narrator)
    pooled <- nodes_query(block$nodes, narrator, block$partners %||% integer())
    query <- nodes_query(block$nodes, narrator, pooled$partners, block[["layer"]] %||% NA)
    base <- switch(part, company = own, mix = pooled)
    form <- if (part == "activity") "share" else part
    kind <- block[["kind"]] %||% "change"
    new_claim(kind, form, query, periods(part), block$direction, base, p_value)
  }
  parts <- c("mix", "company", "activity")
  claims <- unlist(lapply(parts, function(part) lapply(blocks[[part]], claim, part)), FALSE)
  whole <- new_claim("change", "rate", new_query(), periods("activity"), 1, NULL, p_value)
  c(claims, rate_claim(whole, narrator))
}

# A list of a claim of the whole log's rate, or NULL. The rate must differ from that just before,
# and from that of every earlier stretch as long, or else each morning and weekend would be news.
rate_claim <- function(claim, narrator) {
  if (length(claim$now$start) != 1 || length(claim$then$start) != 1) {
    return(NULL)
  }
  tally <- narrator$tally
  weights <- count_claims(tally, list(claim))[[1]][, "all"]
  growth <- log(ratio(weights) / length_ratio(claim, narrator))
  lasts <- claim$now$end - claim$now$start + narrator$clock$tick
  earlier <- range(sliding_rates(tally, lasts, claim$now$start))
  beyond <- log(weights[[1]] / lasts / earlier) * sign(growth)
  if (isTRUE(all(c(abs(growth), beyond) >= log(notable_rate)))) {
    list(replace(claim, "direction", sign(growth)))
  }
}

# The periods on either side of the middle one of three `times`.
span_periods <- function(times, tally) {
  after <- tally$time[count_up_to(times[2], tally$time) + 1]
  list(
    then = snap_periods(tally, list(start = times[1], end = times[2])),
    now = snap_periods(tally, list(start = after, end = times[3]))
  )
}

# `change` is as from search_changes().
change_claims <- function(change, narrator) {
  periods <- function(part) {
    span_periods(if (part == "activity") change$near else change$wide, narrator$tally)
  }
  block_claims(change, periods, narrator, change$p_value)
}

# A claim whose stretch runs on through the stretches between the later `cuts`, for as long as its
# share in each is nearer to what it became than to what it was.
prolonged <- function(claim, cuts, tally) {
  if (claim$form == "rate") {
    return(claim)
  }
  edges <- c(claim$now$end, cuts[cuts > claim$now$end], Inf)
  pieces <- lapply(seq_along(edges[-1]), function(k) span_periods(edges[c(k, k, k + 1)], tally)$now)
  pieces <- c(list(claim$then, claim$now), Filter(function(x) isTRUE(x$start <= x$end), pieces))
  runs <- lapply(pieces, runs_during, tally = tally)
  weights <- lapply(list(claim$query, claim$base %||% new_query()), function(query) {
    count_runs(tally, query, runs)[2, ]
  })
  roots <- sqrt(weights[[1]] / weights[[2]])
  goes_on <- abs(roots - roots[2]) < abs(roots - roots[1])
  claim$now$end <- pieces[[match(FALSE, c(TRUE, TRUE, goes_on[-(1:2)] %in% TRUE, FALSE)) - 1]]$end
  claim
}

# The claims of a log's changes. One that only says that an earlier one is over is left out, since
# the end of that one's stretch says so.
story_of_changes <- function(changes, narrator) {
  cuts <- vapply(changes, `[[`, 0, "time")
  changes <- Filter(function(change) change$is_listed && change$p_value <= story_level, changes)
  claims <- list()
  for (change in changes) {
    last <- narrator$tally$time[count_up_to(change$time, narrator$tally$time)]
    ended <- Filter(function(claim) claim$now$end == last, claims)
    is_return <- function(claim) {
      claim$kind == "change" && any(vapply(ended, function(old) undoes(claim, old), NA))
    }
    fresh <- Filter(Negate(is_return), change_claims(change, narrator))
    claims <- c(claims, lapply(fresh, prolonged, cuts, narrator$tally))
  }
  claims
}

undoes <- function(claim, old) {
  both <- function(x) c(x$query$nodes, x$query$partners)
  # Nodes that go back to their own kind gain there what they lose with the others.
  is_opposite <- claim$direction != old$direction ||
    length(intersect(claim$query$nodes, claim$query$partners)) > 0
  claim$form == old$form && is_opposite && (claim$form == "rate" || any(both(claim) %in% both(old)))
}

# A function of a change's time, which gives the blocks that the history of some `communities` has
# near it. A node's community on each side is the commonest over a few of the times there.
history_blocks <- function(communities, events, role, tally) {
  rows <- ego_rows(events, role)
  times <- as.double(attr(communities, "times"))
  passed <- share_passed(tally, times)
  history <- communities$history
  members <- function(id, at, side) {
    gap <- side * (passed - at)
    near <- utils::head(order(ifelse(gap > 0, gap, Inf)), min(5, sum(gap > 0)))
    counts <- rowSums(communities[, near, drop = FALSE] == id, na.rm = TRUE)
    rows[counts > rowSums(!is.na(communities[, near, drop = FALSE])) / 2]
  }
  function(time) {
    at <- share_passed(tally, as.double(history$time))
    lapply(which(abs(at - share_passed(tally, time)) <= history_reach), function(k) {
      kind <- history$kind[k]
      side <- if (kind %in% c("birth", "split")) 1 else -1
      ids <- history[[if (side > 0) "to" else "from"]][[k]]
      sets <- lapply(ids, members, at[k], side)
      sets <- sets[order(-lengths(sets))]
      list(
        nodes = unlist(if (length(sets) > 1) sets[-1] else sets), partners = sets[[1]], kind = kind,
        direction = if (kind %in% c("birth", "merge")) 1 else -1
      )
    })
  }
}

# The claims that findings about single nodes give rise to. See story-claims.R.

# The most claims of each kind that are counted.
max_claims <- 40

# Episodes are at one time if their ends are within this share of the events of each other.
same_time <- 0.03

# The least probability of a handover that is told. Below it are the shifts of a ward.
told_handover <- 0.8

# The first and last times of some nodes' events.
life_of <- function(nodes, tally) {
  times <- tally$time[queried_rows(tally, new_query(nodes))]
  list(start = times[1], end = times[length(times)])
}

whole_log <- function(tally) {
  list(start = tally$time[1], end = tally$time[length(tally$time)])
}

# The clear episodes of locate_episodes(), with the `first` and `last` times of their nodes. An
# absence at either end of that life is an arrival or a departure.
told_episodes <- function(found, tally) {
  found <- found[found$p_value <= story_level, ]
  found$first <- tally$time[tally$by_node[tally$offset[found$node] + 1]]
  found$last <- tally$time[tally$by_node[tally$offset[found$node + 1]]]
  is_absent <- found$kind == "absence"
  found$kind[is_absent & found$end <= found$first] <- "arrival"
  found$kind[is_absent & found$start >= found$last] <- "departure"
  found
}

# The silences of ids that are `replaced`, or that replace others, have been told.
story_of_episodes <- function(found, replaced, narrator) {
  silent <- found[found$kind != "burst" & !found$node %in% replaced, ]
  bursts <- utils::head(which(found$kind == "burst"), 2 * max_claims)
  c(
    lapply(bursts, function(k) burst_claim(found[k, ], narrator)),
    unlist(lapply(split(silent, silent$kind), silence_claims, narrator), FALSE)
  )
}

burst_claim <- function(episode, narrator) {
  tally <- narrator$tally
  query <- nodes_query(episode$node, narrator)
  now <- likeliest_burst(as.list(episode[c("start", "end")]), queried_rows(tally, query), tally)
  rows <- rows_during(tally, queried_rows(tally, query), now)
  sent <- mean(tally$from[rows] == episode$node)
  if (narrator$events$type == "directed" && abs(sent - 0.5) > 0.4) {
    query$role <- if (sent > 0.5) "out" else "in"
    rows <- rows_during(tally, queried_rows(tally, query), now)
  }
  weights <- sum_by(
    tally$weight[rows] %||% rep(1, length(rows)), tally$from[rows] + tally$to[rows] - episode$node,
    length(narrator$names)
  )
  leading <- utils::head(order(-weights), 2)
  leading <- leading[seq_len(match(TRUE, cumsum(weights[leading]) > sum(weights) / 2, 0))]
  periods <- list(now = now, then = list(start = episode$first, end = episode$last))
  claim <- new_claim("burst", "burst", query, periods, 1, NULL, episode$p_value)
  c(claim, if (!narrator$is_sampled) list(mostly = leading))
}

# The search tries only some stretches. This gives the one around the middle of a `found` one in
# which a node's `rows` are likeliest at their share there, and not at their share elsewhere.
likeliest_burst <- function(found, rows, tally) {
  inside <- match(rows_during(tally, rows, found), rows)
  extent <- function(x) diff(range(x)) + 1
  shares <- c(length(inside), length(rows) - length(inside)) /
    c(extent(rows[inside]), extent(rows) - extent(rows[inside]))
  if (!isTRUE(shares[1] > shares[2] && shares[2] > 0)) {
    return(found)
  }
  gain <- seq_along(rows) * log(ratio(shares)) + rows * diff(shares)
  middle <- inside[ceiling(length(inside) / 2)]
  ends <- c(which.min(gain[seq_len(middle)]), middle - 1 + which.max(gain[middle:length(rows)]))
  list(start = tally$time[rows[ends[1]]], end = tally$time[rows[ends[2]]])
}

# Claims for some episodes of one kind. Those that are at one time share a claim, if they are far
# more than the log's usual coming and going would put there.
silence_claims <- function(found, narrator) {
  tally <- narrator$tally
  passed <- lapply(found[c("start", "end")], share_passed, tally = tally)
  sets <- narrator$events$nodes[["set"]][found$node] %||% character(nrow(found))
  is_open <- rep(TRUE, nrow(found))
  claims <- list()
  while (any(is_open) && length(claims) < max_claims) {
    k <- which(is_open)[1]
    near <- function(x) abs(x - x[k]) <= same_time
    alike <- which(is_open & near(passed$start) & near(passed$end) & sets == sets[k])
    alike <- alike[!duplicated(found$node[alike])]
    now <- list(start = max(found$start[alike]), end = min(found$end[alike]))
    is_crowd <- length(alike) >= 3 * 2 * same_time * nrow(found) && now$start <= now$end
    if (!is_crowd) alike <- k
    is_open[alike] <- FALSE
    claims <- c(claims, list(silence_claim(found[alike, ], narrator)))
  }
  claims
}

silence_claim <- function(found, narrator) {
  tally <- narrator$tally
  kind <- found$kind[1]
  whole <- whole_log(tally)
  life <- list(start = min(found$first), end = max(found$last))
  periods <- switch(kind,
    arrival = list(now = replace(whole, "start", life$start), then = whole),
    departure = span_periods(c(life$start, life$end, whole$end), tally),
    absence = list(now = quiet_part(found, tally), then = life)
  )
  query <- nodes_query(found$node, narrator)
  new_claim(kind, kind, query, periods, if (kind == "arrival") 1 else -1, NULL, min(found$p_value))
}

# The stretch that some absences share, without the events that end a contact under way at its
# start.
quiet_part <- function(found, tally) {
  now <- list(start = max(found$start), end = min(found$end))
  own <- tally$time[rows_during(tally, queried_rows(tally, new_query(found$node)), now)]
  edges <- c(-Inf, own, Inf)
  k <- which.max(diff(share_passed(tally, c(now$start, own, now$end))))
  inside <- c(
    tally$time[count_up_to(edges[k], tally$time) + 1],
    tally$time[max(1, count_below(edges[k + 1], tally$time))]
  )
  list(start = max(now$start, inside[1], na.rm = TRUE), end = min(now$end, inside[2]))
}

# `found` is as from locate_handovers(). A couple is told if it is very likely. An id with just the
# company of its group can't be that. But where it is all but the only one to leave, and another
# takes its place at once, there is no other reading.
story_of_handovers <- function(found, episodes, narrator) {
  tally <- narrator$tally
  alone <- function(kind) {
    nodes <- episodes$node[episodes$kind == kind]
    if (length(nodes) * 2 * same_time < 1) nodes
  }
  is_relay <- found$old %in% alone("departure") & found$new %in% alone("arrival")
  is_relay[is_relay] <- vapply(which(is_relay), function(k) {
    ends <- c(life_of(found$old[k], tally)$end, life_of(found$new[k], tally)$start)
    diff(share_passed(tally, ends)) <= 2 * same_time && ends[1] < ends[2]
  }, NA)
  lapply(utils::head(which(found$probability > told_handover | is_relay), max_claims), function(k) {
    ids <- c(found$old[k], found$new[k])
    # The stretch starts with the new id's first event after the handover.
    own <- tally$time[queried_rows(tally, new_query(ids[2]))]
    before <- count_below(c(own[own > found$time[k]], Inf)[1], tally$time)
    periods <- span_periods(c(-Inf, tally$time[max(before, 1)], Inf), tally)
    new_claim("handover", "handover", nodes_query(ids, narrator), periods, 1,
      nodes_query(ids[2], narrator), found$p_value[k]
    )
  })
}

# `found` has the turns of search_movers().
story_of_takeovers <- function(found, narrator) {
  tally <- narrator$tally
  found <- found[which(found$p_value <= story_level & !is.na(found$time)), ]
  claims <- lapply(seq_len(nrow(found)), function(k) {
    life <- life_of(found$row[k], tally)
    periods <- span_periods(c(life$start, found$time[k], life$end), tally)
    partners <- new_company(found$row[k], found$time[k], narrator)
    if (length(partners) > 0) {
      new_claim("takeover", "company", nodes_query(found$row[k], narrator, partners), periods, 1,
        nodes_query(found$row[k], narrator), found$p_value[k]
      )
    }
  })
  Filter(length, claims)
}

# The partners that a node turns to at a `time`, given how busy each is on either side of it.
new_company <- function(node, time, narrator) {
  tally <- narrator$tally
  count <- length(narrator$names)
  rows <- queried_rows(tally, new_query(node))
  partner <- tally$from[rows] + tally$to[rows] - node
  total <- tabulate(partner, count)
  after <- tabulate(partner[tally$time[rows] > time], count)
  odds <- rep(1, count)
  cut <- count_up_to(time, tally$time)
  odds[total > 0] <- vapply(which(total > 0), function(j) {
    own <- tally$by_node[(tally$offset[j] + 1):tally$offset[j + 1]]
    (sum(own > cut) + 0.5) / (sum(own <= cut) + 0.5)
  }, 0)
  share <- function(shift) stats::plogis(log(odds) + shift)
  gap <- function(shift) sum((after - total * share(shift)) / sqrt(pmax(total, 1)))
  share <- share(stats::uniroot(gap, c(-40, 40))$root)
  r <- (after - total * share) / sqrt(pmax(total, 1))
  variance <- share * (1 - share) * (total > 0)
  best_members(r, variance, narrator$groups, narrator$events$nodes[["set"]])$members
}

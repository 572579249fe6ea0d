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
  settings <- span_settings(network, blind_vectors(network, slices), focus)
  collect_garbage(count, full = TRUE)
  spans <- scan_spans(network)
  kinds <- c(company_kinds(network), "activity")
  tried <- data.frame(
    spans[rep(seq_len(nrow(spans)), each = length(kinds)), , drop = FALSE], kind = kinds,
    test_spans(network, spans, kinds, settings)[c("score", "p_value")]
  )
  names(tried)[1:3] <- c("start", "cut", "end")
  width <- ceiling(log2(pmax(tried$cut - tried$start, tried$end - tried$cut) / count) - 0.5)
  clear <- tried[order(tried$kind == "activity", width, -tried$score), ]
  clear <- clear[clear$p_value <= test_level, ]

  best_cuts <- function(spans, kinds) {
    task <- new_task("Placing changes", network$threads)
    cpp_best_cuts(network, as.integer(spans), kinds, settings, narrowest_side, task)
  }
  found <- place_changes(clear, best_cuts)
  # A span that only just shows a change places it badly, so it is placed again from a wider one.
  # Every other change is placed at once, since none of those is in the way of another.
  for (turn in split(seq_len(nrow(found)), seq_len(nrow(found)) %% 2 == 0)) {
    cuts <- best_cuts(vapply(turn, wider_span, numeric(3), found, count), found$kind[turn])
    moves <- cuts > found$start[turn] & cuts < found$end[turn] & !cuts %in% found$cut
    found$cut[turn[moves & !duplicated(cuts)]] <- cuts[moves & !duplicated(cuts)]
  }
  found$p_value <- vapply(seq_len(nrow(found)), function(s) {
    holds <- tried$kind == found$kind[s] & tried$start < found$cut[s] & tried$end > found$cut[s]
    min(tried$p_value[holds])
  }, 0)
  differs <- tapply(tried$p_value <= test_level, do.call(paste, tried[1:3]), any)
  structure(found[order(found$cut), c("cut", "kind", "p_value")],
    is_restless = nrow(found) > restless$most && mean(differs) >= restless$spans
  )
}

# Those of some `clear` spans that hold no change of an earlier one, in time order and each with its
# best `cut`. Spans that meet no earlier one that is still open are placed together.
place_changes <- function(clear, best_cuts) {
  found <- clear[0, ]
  while (nrow(clear) > 0) {
    meets <- outer(clear$start, clear$end, "<") & outer(clear$end, clear$start, ">")
    is_free <- rowSums(meets & lower.tri(meets)) == 0
    placed <- clear[is_free, ]
    placed$cut <- best_cuts(t(placed[1:3]), placed$kind)
    found <- rbind(found, placed)
    holds <- outer(clear$start, placed$cut, "<") & outer(clear$end, placed$cut, ">")
    clear <- clear[!is_free & rowSums(holds) == 0, ]
  }
  found[order(found$cut), ]
}

wider_span <- function(s, found, count) {
  reach <- found$end[s] - found$start[s]
  pmin(pmax(change_span(found, s, count), found$cut[s] - reach), found$cut[s] + reach)
}

# The span around a change, as far as its neighbours. Company is compared whatever activity does.
change_span <- function(found, s, count, kind = found$kind[s]) {
  cut <- found$cut[s]
  edges <- c(0, found$cut[found$kind %in% c("company", "mix", kind)], count)
  c(max(edges[edges < cut]), cut, min(edges[edges > cut]))
}

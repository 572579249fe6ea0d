# Who accounts for a change: the set of nodes, and the set of their partners, whose pairs depart
# furthest from the null together. This is a penalised subset scan (Neill, 2012; Speakman et al.,
# 2016), which alternates between the two sets.
#
# `cells` has the `first` and `second` node of each pair, with its `residual` and `variance`. A
# *block* has its `nodes` and `partners`, the clearest first, its `direction` and its `score`.

# A loss is often only the other side of a gain, which says more. So it counts for this much.
loss_weight <- 0.6

# A second block must have this share of the first one's score. A block that is proposed from
# outside needs this share of the best score to be taken.
second_block <- 0.35
proposed_block <- 0.5

# The score of a set is z^2 / 2, less the logarithm of the number of sets of its size. This gives
# the best `members` among single nodes, or among whole `groups`, with their `score` and that
# `cost`. `r` and `v` are the nodes' residuals and variances. Members come from one of the `sets`.
best_members <- function(r, v, groups, sets = NULL) {
  scan <- function(r, v) {
    sorted <- which(r > 0 & v > 0)
    sorted <- sorted[order(-r[sorted] / sqrt(v[sorted]), method = "radix")]
    cost <- lchoose(sum(v > 0), seq_along(sorted))
    score <- cumsum(r[sorted])^2 / cumsum(v[sorted]) / 2 - cost
    best <- which.max(score)
    members <- sorted[seq_len(c(best, 0)[1])]
    list(members = members, score = c(score[best], -Inf)[1], cost = cost[best])
  }
  if (!is.null(sets)) {
    found <- lapply(unique(sets), function(set) {
      best <- best_members(r * (sets == set), v * (sets == set), groups)
      replace(best, "members", list(best$members[sets[best$members] == set]))
    })
    return(best_of(found))
  }
  singly <- scan(r, v)
  if (nlevels(groups) < 2) {
    return(singly)
  }
  count <- nlevels(groups)
  group <- as.integer(groups) %|% (count + 1L)
  sums <- lapply(list(r, v), function(x) sum_by(x, group, count + 1)[seq_len(count)])
  whole <- scan(sums[[1]], sums[[2]])
  members <- which(group %in% whole$members)
  whole$members <- members[order(match(group[members], whole$members), -r[members])]
  # Among many nodes, some always fit a little better than their group.
  if (whole$score >= 0.8 * singly$score) whole else singly
}

best_of <- function(found) {
  found[[which.max(vapply(found, `[[`, 0, "score"))]]
}

# Cells whose variances are raised to the spread that their residuals show.
with_spread <- function(cells) {
  spread <- sum(cells$residual^2) / max(sum(cells$variance), rounding)
  replace(cells, "variance", list(cells$variance * max(1, spread)))
}

# Cells as seen from both ends, with a `node` and a `partner`, in the order of the partners. `at()`
# gives the places of some partners' cells, and `toward()` each node's sums over those.
cell_ends <- function(cells, count) {
  partner <- c(cells$second, cells$first)
  sorted <- order(partner, method = "radix")
  sizes <- tabulate(partner, count)
  ends <- list(
    node = c(cells$first, cells$second)[sorted], partner = partner[sorted], count = count
  )
  ends$values <- lapply(cells[c("residual", "variance")], function(x) c(x, x)[sorted])
  first <- cumsum(sizes) - sizes + 1L
  ends$at <- function(set) sequence(sizes[set], first[set])
  ends$toward <- function(set) {
    lapply(ends$values, cpp_sum_by, ends$node, count, first[set], sizes[set])
  }
  ends
}

block_score <- function(ends, block) {
  sides <- block[c("nodes", "partners")]
  sides <- sides[order(lengths(sides))]
  at <- ends$at(unique(sides[[1]]))
  marks <- lapply(sides, function(x) replace(logical(ends$count), x, TRUE))
  at <- at[marks[[2]][ends$node[at]]]
  # A cell with both its nodes in both sets is met from both ends.
  share <- 1 - (marks[[1]][ends$node[at]] & marks[[2]][ends$partner[at]]) / 2
  sums <- lapply(ends$values, function(x) sum(share * x[at]))
  z <- block$direction * sums$residual / sqrt(sums$variance)
  if (isTRUE(z > 0)) z^2 / 2 else 0
}

# The best block among the nodes in `focus`, or NULL. The search starts from the groups and the
# single nodes whose residuals are largest.
best_block <- function(ends, groups, focus, sets, directions = c(1, -1)) {
  toward <- function(set, direction, allowed) {
    sums <- lapply(ends$toward(set), `*`, allowed)
    best_members(direction * sums$residual, sums$variance, if (all(allowed)) groups, sets)
  }
  climb <- function(nodes, direction) {
    show_progress("Describing changes")
    for (round in 1:3) {
      partners <- toward(nodes, direction, TRUE)
      found <- toward(partners$members, direction, focus)
      if (setequal(found$members, nodes)) break
      nodes <- found$members
    }
    block <- list(nodes = found$members, partners = partners$members, direction = direction)
    score <- block_score(ends, block) - sum(found$cost, partners$cost)
    if (length(block$nodes) == 0) score <- -Inf
    c(block, score = score * if (direction < 0 && score > 0) loss_weight else 1)
  }
  starts <- block_starts(ends, groups, focus)
  tops <- Map(climb, rep(starts, each = length(directions)), directions)
  best <- best_of(c(list(list(score = -Inf)), tops))
  if (is.finite(best$score)) best
}

# The two nodes and the two groups that depart most from the null, summed over groups of partners.
block_starts <- function(ends, groups, focus) {
  # The two of `count` rows whose sums in each `column` are furthest from chance.
  leading <- function(row, count, column = NULL, values = ends$values) {
    if (!is.null(column)) {
      cell <- row + count * (column - 1)
      keys <- if (count * max(0, column) > length(cell)) unique(cell)
      if (!is.null(keys)) cell <- match(cell, keys)
      values <- lapply(values, sum_by, cell, max(0, cell))
      row <- ((keys %||% seq_len(max(0, cell))) - 1) %% count + 1
    }
    excess <- sum_by(values$residual^2 - values$variance, row, count) /
      sqrt(sum_by(values$variance^2, row, count))
    utils::head(order(-excess, na.last = NA), 2)
  }
  if (!all(focus)) ends$values <- lapply(ends$values, `*`, focus[ends$node])
  starts <- as.list(leading(ends$node, ends$count))
  if (nlevels(groups) > 1) {
    group <- as.integer(addNA(groups))
    theirs <- group[ends$partner]
    starts <- c(
      as.list(leading(ends$node, ends$count, theirs)), starts[1],
      lapply(leading(group[ends$node], nlevels(groups) + 1, theirs), function(g) which(group == g))
    )
  }
  unique(starts)
}

# One or two blocks of company in a network of two sides. `proposed` is a list of blocks that have
# some other ground, and may have more fields.
company_blocks <- function(network, groups, focus, proposed = NULL) {
  totals <- fit_span(network)
  share <- pmin(totals$expected / totals$total, 1)
  cells <- with_spread(c(take_rows(network$pairs[c("first", "second")], totals$pair), list(
    residual = c(totals$after - totals$expected), variance = c(share * (1 - share))
  )))
  sets <- network$events$nodes[["set"]]
  ends <- cell_ends(cells, length(focus))
  first <- best_block(ends, groups, focus, sets)
  traded <- if (!is.null(first) && all(focus)) traded_blocks(ends, first)
  proposed <- lapply(proposed, function(x) c(x, score = block_score(ends, x)))
  bar <- max(proposed_block * first$score, sum(vapply(traded, `[[`, 0, "score")))
  proposed <- Filter(function(x) x$score > bar, proposed)
  if (length(proposed) > 0 || is.null(first)) {
    return(proposed)
  }
  # The smaller set is the one that moves.
  turned <- function(x) {
    is_turned <- all(focus) && length(x$partners) < length(x$nodes)
    if (is_turned) replace(x, c("nodes", "partners"), x[c("partners", "nodes")]) else x
  }
  traded %||% {
    first <- turned(first)
    rest <- take_rows(cells, !cells$first %in% first$nodes & !cells$second %in% first$nodes)
    second <- best_block(cell_ends(rest, length(focus)), groups, focus, sets, first$direction)
    c(list(first), if (isTRUE(second$score > second_block * abs(first$score))) list(turned(second)))
  }
}

# Where a few nodes of two groups trade places, the groups as wholes seem to meet more. This gives a
# block for each side's few, if those fit better than the one `block`, or else NULL.
traded_blocks <- function(ends, block) {
  sides <- block[c("nodes", "partners")]
  if (length(intersect(sides[[1]], sides[[2]])) > min(lengths(sides)) / 2 || block$direction < 0) {
    return(NULL)
  }
  # All of a side gain with the other side's few, so those are left out as they become known.
  few <- list(NULL, NULL)
  for (k in c(1, 2, 1, 2, 1, 2)) {
    sums <- ends$toward(setdiff(sides[[3 - k]], few[[3 - k]]$members))
    sums <- lapply(sums, `*`, seq_len(ends$count) %in% sides[[k]])
    z <- sums$residual / sqrt(sums$variance)
    is_high <- (z > stats::median(z, na.rm = TRUE)) %in% TRUE
    # The few must stand out from the rest of their side.
    level <- max(0, sum(sums$residual[!is_high]) / sum(sums$variance[!is_high]), na.rm = TRUE)
    few[[k]] <- best_members((sums$residual - level * sums$variance) * is_high, sums$variance, NULL)
  }
  blocks <- lapply(1:2, function(k) {
    partners <- setdiff(sides[[3 - k]], few[[3 - k]]$members)
    x <- list(nodes = few[[k]]$members, partners = partners, direction = 1)
    c(x, score = block_score(ends, x) - sum(few[[k]]$cost))
  })
  scores <- vapply(blocks, `[[`, 0, "score")
  if (min(scores) > 0 && sum(scores) > block_score(ends, block)) blocks
}

# The block that turns most clearly to some `layer`. The mix is judged given each pair's totals.
mix_blocks <- function(network, groups, focus) {
  ties <- tie_changes(network)
  total <- ties$before + ties$observed
  share <- ties$whole[, 2] / rowSums(ties$whole)
  cells <- list(
    first = ties$first, second = ties$second,
    residual = (ties$observed - total * share) / sqrt(total),
    variance = share * (1 - share) * (1 - total / rowSums(ties$whole))
  )
  gains <- tapply(pmax(cells$residual, 0)^2, ties$layer, sum)
  blocks <- lapply(names(utils::head(sort(gains, TRUE), 3)), function(layer) {
    own <- with_spread(take_rows(cells, ties$layer == layer))
    block <- best_block(
      cell_ends(own, length(focus)), groups, focus, network$events$nodes[["set"]], 1
    )
    if (!is.null(block)) c(block, layer = layer)
  })
  blocks <- Filter(length, blocks)
  if (length(blocks) > 0) list(best_of(blocks))
}

# The nodes whose shares of all contacts rise most, and those whose shares fall most, the clearer
# first. Shares must sum to 1, so each is judged against the median node. Unless activity `is_known`
# to change, a block must stand above chance by itself. `counts` is as from side_sums().
activity_blocks <- function(counts, network, groups, focus, is_known = FALSE) {
  total <- rowSums(counts)
  is_busy <- total >= stats::median(total[total > 0])
  share <- stats::median(((counts[, 2] + 0.5) / (total + 1))[is_busy])
  # A busy node's count varies more than chance has it, so it does not speak for its group.
  r <- focus * (counts[, 2] - share * total) / (total + 1)^0.25
  v <- focus * share * (1 - share) * total / sqrt(total + 1)
  v <- v * max(1, stats::median(r^2 / v, na.rm = TRUE) / stats::qchisq(0.5, 1), na.rm = TRUE)
  blocks <- lapply(c(1, -1), function(direction) {
    best <- best_members(direction * r, v, if (all(focus)) groups, network$events$nodes[["set"]])
    list(nodes = best$members, direction = direction, score = best$score)
  })
  scores <- vapply(blocks, `[[`, 0, "score")
  count <- max(sum(scores > -2 * log(test_level)), is_known * any(is.finite(scores)))
  blocks[order(-scores)[seq_len(count)]]
}

# Refining labels on the events. See ?track_communities, and src/core/communities/paths.h.
#
# `partners` is as from sliced_partners(), and `labels` is a matrix [slice, node].

# Rounds of moving nodes and merging labels, at most. They stop when under this share of the labels
# change and nothing merges. From arbitrary labels, nodes first move `alone` for some rounds.
refinement <- list(rounds = 40, settled = 0.002, alone = 10)

# So many nodes make a community. Among many nodes, a few meet each other by chance, so it also
# needs this share of those who are there.
least_members <- 3
least_share <- 1e-3

# A move is cheap if as many make it at once, and they are this share of their community.
common_move <- 0.03

refine_labels <- function(partners, labels, k, threads, alone = 1) {
  task <- list(threads = threads)
  for (round in seq_len(refinement$rounds)) {
    show_progress("Refining communities")
    model <- path_model(partners, labels, threads)
    moved <- cpp_refine_paths(partners, labels, model$count, model, task)
    is_settled <- mean(moved != labels) < refinement$settled
    labels <- renumbered(moved)
    if (round <= alone && !is_settled) next
    merged <- merge_labels(labels, path_model(partners, labels, threads), k)
    if (is_settled && identical(merged, labels)) break
    labels <- renumbered(merged)
  }
  labels
}

renumbered <- function(labels) {
  is_used <- tabulate(labels) > 0
  if (!all(is_used)) labels[] <- cumsum(is_used)[labels]
  labels
}

# A matrix [label, slice] of the numbers of nodes. Labels that are 0 or NA count for none.
label_sizes <- function(labels, count = max(labels, na.rm = TRUE)) {
  cells <- tabulate(
    labels + ((count + 1L) * (seq_len(nrow(labels)) - 1L) + 1L), (count + 1) * nrow(labels)
  )
  matrix(cells, count + 1)[-1, , drop = FALSE]
}

# The block model of some labels, as cpp_refine_paths() takes it. It also has arrays [label, label,
# slice] of the `contacts` and `moves`, matrices [label, slice] of each label's `share` and `size`,
# and the `odds` that a node picks from its own community.
path_model <- function(partners, labels, threads) {
  count <- max(labels)
  slices <- nrow(labels)
  labels <- labels * partners$alive
  flows <- cpp_count_flows(partners, labels, count, list(threads = threads))
  flows <- lapply(flows, array, c(count, count, slices))
  own <- rep(diag(count) == 1, slices)
  volume <- colSums(flows$contacts)
  share <- volume / rep(pmax(colSums(volume), .Machine$double.xmin), each = count)
  inside <- matrix(flows$contacts[own], count)
  size <- label_sizes(labels, count)
  # A community that has few contacts in one slice is not small for that.
  nodes <- rep(pmax(colSums(size), 1), each = count)
  share <- pmax((share + size / nodes) / 2, 1 / nodes)
  fit <- function(odds) sum(inside * log1p(odds / share)) - sum(volume) * log1p(odds)
  odds <- exp(stats::optimize(function(x) fit(exp(x)), log(c(0.05, 50)), maximum = TRUE)$maximum)
  price <- log(slices * count) + 2
  cheap <- which(flows$moves >= least_members & !own, arr.ind = TRUE)
  leaving <- size[cbind(cheap[, 1], cheap[, 3] - 1L)]
  # A label whose nodes do not meet would only be a cheap way from one community to another.
  is_common <- flows$moves[cheap] >= common_move * leaving & inside[cheap[, 2:3, drop = FALSE]] > 0
  cheap <- cheap[is_common, , drop = FALSE]
  leaving <- leaving[is_common]
  c(flows, list(
    count = count, share = share, size = size, inside = inside, odds = odds, price = price,
    chance = sum(volume * share),
    reward = log1p(odds / share) * (size >= pmax(least_members - 1, least_share * nodes)),
    from = cheap[, 1], to = cheap[, 2], slice = cheap[, 3],
    fare = pmin(log(leaving / (flows$moves[cheap] - 1)), price)
  ))
}

# The labels after the best merges of two labels, each for a run of slices or for all. A merge for
# all is made if it gains and leaves `k` labels, or if there are more than that.
merge_labels <- function(labels, model, k) {
  if (model$count == 1) {
    return(labels)
  }
  merges <- judge_merges(model)
  spare <- model$count - (k %||% 0)
  wanted <- utils::head(order(-merges$score), max(sum(merges$score > 0), length(k) * (spare > 0)))
  used <- logical(model$count)
  for (m in wanted) {
    ends <- merges$couples[m, ]
    is_whole <- merges$is_whole[m]
    if (any(used[ends]) || is_whole && spare <= 0) next
    used[ends] <- TRUE
    spare <- spare - is_whole
    rows <- if (is_whole) seq_len(nrow(labels)) else merges$last[m] - seq_len(merges$length[m]) + 1
    # The label that is the larger in the rest of the time goes on.
    ends <- ends[order(rowSums(model$size[ends, if (is_whole) rows else -rows, drop = FALSE]))]
    labels[rows, ][labels[rows, ] == ends[1]] <- ends[2]
  }
  labels
}

# For all `couples` of labels: the `score` of their best merge, whether that `is_whole`, and else
# the `length` and `last` slice of its run. A whole merge also saves saying who is in which.
judge_merges <- function(model) {
  couples <- t(group_pairs(model$count))
  each <- function(x) lapply(1:2, function(end) x[couples[, end], , drop = FALSE])
  summed <- function(x) Reduce(`+`, each(x))
  across <- function(x, ends) {
    matrix(x, model$count^2)[(couples[, ends] - 1) %*% c(1, model$count) + 1, , drop = FALSE]
  }
  sizes <- each(model$size)
  both <- sizes[[1]] > 0 & sizes[[2]] > 0
  joint <- summed(model$inside) / 2 + across(model$contacts, 1:2)
  gain <- joint * log1p(model$odds / summed(model$share)) - summed(model$inside * model$reward) / 2
  moves <- across(model$moves, 1:2) + across(model$moves, 2:1)
  gain <- both * (gain + model$price * (moves > 0))
  entropy <- Reduce(`+`, lapply(sizes, function(n) -n * log(n / summed(model$size))))
  whole <- rowSums(gain) + apply(replace(entropy, !both, 0), 1, max)
  # Two labels that are never there together are one only if they hand over their members.
  lesser <- do.call(pmin, lapply(sizes, apply, 1, max))
  whole <- ifelse(rowSums(both) > 0, whole, rowSums(moves) - lesser / 2)
  runs <- cpp_best_runs(gain, both, 2 * model$price)
  is_whole <- whole > 0 & whole >= runs$gain | runs$gain <= 0 | runs$length >= rowSums(both)
  c(runs, list(couples = couples, is_whole = is_whole, score = ifelse(is_whole, whole, runs$gain)))
}

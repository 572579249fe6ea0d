# What becomes of communities, and who switches. `labels` is a matrix [slice, node], with NA outside
# each node's life.

# A move belongs to a row of the history if it is within this share of the slices of it.
history_reach <- 0.05

# A community splits from one, or merges into one, that accounts for this share of its members.
main_source <- 0.7

# Those who are there within this share of the slices from either end were not seen to come or go.
unseen_ends <- 0.1

# The `history` and the `switches`, with the `slice` that each leads into, and the `flows` of nodes
# that the history explains.
trace_history <- function(labels) {
  slices <- nrow(labels)
  at <- which(labels[-1, , drop = FALSE] != labels[-slices, , drop = FALSE], arr.ind = TRUE)
  moves <- data.frame(node = at[, 2], slice = at[, 1] + 1L, from = labels[at])
  moves$to <- labels[cbind(moves$slice, moves$node)]
  ends <- community_ends(labels)
  row <- rep(NA_integer_, nrow(moves))
  kind <- character(nrow(ends))
  others <- vector("list", nrow(ends))
  for (e in seq_len(nrow(ends))) {
    sides <- moves[if (ends$opens[e]) c("to", "from") else c("from", "to")]
    is_near <- abs(moves$slice - ends$slice[e]) <= history_reach * slices + 1
    own <- which(sides[[1]] == ends$community[e] & is_near)
    counts <- sort(table(sides[[2]][own]), decreasing = TRUE)
    has_movers <- length(own) >= ends$size[e] / 2
    has_main <- has_movers && counts[1] >= main_source * length(own)
    is_seen <- has_movers || abs(ends$slice[e] / (slices + 1) - 0.5) < 0.5 - unseen_ends
    if (!is_seen) next
    kind[e] <- c("death", "birth", "merge", "split")[1 + ends$opens[e] + 2 * has_main]
    others[[e]] <- as.integer(names(counts))[seq_len(if (has_main) 1 else length(counts))]
    row[own] <- e
  }
  history <- history_rows(ends, kind, others)
  # A node that is about to found a community, or has just left one, may take a step on the way.
  sorted <- order(moves$node, moves$slice)
  is_close <- diff(moves$node[sorted]) == 0 &
    diff(moves$slice[sorted]) <= history_reach * slices + 1
  is_told <- !is.na(row[sorted])
  is_step <- c(is_close & is_told[-1], FALSE) | c(FALSE, is_close & is_told[-length(sorted)])
  list(
    history = history, switches = moves[sorted[!is_told & !is_step[seq_along(sorted)]], ],
    flows = cbind(moves[!is.na(row), c("from", "to")], slice = ends$slice[stats::na.omit(row)])
  )
}

# Labels in which no community passes whole from one id to another. Two ids are exchanged from such
# a border on, if that leaves each node's labels less varied, by their entropy.
lasting_ids <- function(labels, alive) {
  count <- max(labels)
  entropy <- function(x) {
    cells <- tabulate((x + count * (col(x) - 1L))[alive])
    -sum(cells * log(pmax(cells, 1)))
  }
  for (b in seq_len(nrow(labels))[-1]) {
    stay <- alive[b - 1, ] & alive[b, ]
    moves <- matrix(tabulate(labels[b - 1, stay] + count * (labels[b, stay] - 1L), count^2), count)
    is_whole <- moves >= main_source * outer(rowSums(moves), colSums(moves), pmax) &
      moves >= least_members & row(moves) != col(moves)
    for (m in utils::head(order(-moves * is_whole), sum(is_whole))) {
      member <- which(stay & labels[b - 1, ] == row(moves)[m])
      ids <- c(row(moves)[m], which.max(tabulate(labels[b, member])))
      later <- b:nrow(labels)
      swapped <- labels
      swapped[later, ] <- replace(seq_len(count), ids, rev(ids))[labels[later, ]]
      if (entropy(swapped) < entropy(labels)) labels <- swapped
    }
  }
  renumbered(labels)
}

# Labels in which an id comes back only with its members. A stretch of slices in which it has enough
# is a new community, unless half of those or of an earlier stretch's members are in both.
fresh_ids <- function(labels, alive) {
  sizes <- label_sizes(labels * alive, max(labels))
  for (id in seq_len(max(labels))) {
    lasts <- sizes[id, ] >= least_members
    lives <- split(which(lasts), data.table::rleid(lasts)[lasts])
    if (length(lives) < 2) next
    is_in <- labels == id & alive
    members <- lapply(lives, function(b) which(colMeans(is_in[b, , drop = FALSE]) >= 0.5))
    ids <- id
    for (k in seq_along(lives)[-1]) {
      shared <- vapply(members[seq_len(k - 1)], function(old) {
        length(intersect(old, members[[k]])) / max(1, min(length(old), length(members[[k]])))
      }, 0)
      ids[k] <- if (max(shared) >= 0.5) ids[which.max(shared)] else max(labels) + 1L
      is_later <- seq_len(nrow(labels)) > (max(lives[[k - 1]]) + min(lives[[k]])) / 2
      labels[is_later & labels == ids[k - 1]] <- ids[k]
    }
  }
  labels
}

# Labels in which the larger side of each merge or split has the id that goes on. An id that is also
# used on the far side, as by a class that comes back from lunch, is left as it is.
larger_goes_on <- function(labels, alive) {
  history <- trace_history(replace(labels, !alive, NA))$history
  rows <- which(history$kind %in% c("merge", "split"))
  for (e in rows[order(-history$slice[rows])]) {
    whole <- history[[if (history$kind[e] == "merge") "to" else "from"]][[e]]
    parts <- history[[if (history$kind[e] == "merge") "from" else "to"]][[e]]
    is_later <- seq_len(nrow(labels)) >= history$slice[e]
    is_apart <- xor(is_later, history$kind[e] == "merge")
    if (all(is_apart) || !any(is_apart)) next
    sizes <- label_sizes(labels * alive, max(labels, parts))[parts, , drop = FALSE]
    usual <- function(slices) apply(sizes[, slices, drop = FALSE], 1, stats::median)
    largest <- which.max(usual(is_apart))
    if (sum(sizes[largest, !is_apart] >= least_members) > history_reach * nrow(labels)) next
    swap <- replace(seq_len(max(labels)), c(whole, parts[largest]), c(parts[largest], whole))
    labels[is_later, ] <- swap[labels[is_later, ]]
  }
  labels
}

# The `slice` at which each `community` `opens` or closes, with its `size` then. It is open while it
# has half of the members that it usually has while it lasts.
community_ends <- function(labels) {
  slices <- nrow(labels)
  sizes <- label_sizes(labels)
  ends <- lapply(seq_len(nrow(sizes)), function(g) {
    lasts <- sizes[g, ] >= least_members - 1
    lives <- split(which(lasts), data.table::rleid(lasts)[lasts])
    lapply(Filter(function(b) stats::median(sizes[g, b]) >= least_members, lives), function(b) {
      reach <- ceiling(3 * history_reach * slices)
      size <- vapply(c(utils::head, utils::tail), \(f) stats::median(f(sizes[g, b], reach)), 0)
      open <- c(min(b[sizes[g, b] >= size[1] / 2]), max(b[sizes[g, b] >= size[2] / 2]))
      ends <- data.frame(community = g, slice = open + 0:1, opens = c(TRUE, FALSE), size)
      ends[c(b[1] > 1, b[length(b)] < slices), ]
    })
  })
  none <- data.frame(community = integer(), slice = integer(), opens = logical(), size = integer())
  do.call(rbind, c(list(none), unlist(ends, recursive = FALSE)))
}

# Communities that merge into one at about the same time share a row, and so do those that split.
history_rows <- function(ends, kind, others) {
  ends <- cbind(ends, kind, other = I(others))[nzchar(kind), ]
  has_main <- ends$kind %in% c("merge", "split")
  main <- ifelse(has_main, vapply(ends$other, function(x) c(x, 0L)[1], 1L), -seq_along(has_main))
  sorted <- order(ends$kind, main, ends$slice)
  is_new <- !duplicated(paste(ends$kind, main)[sorted]) | c(TRUE, diff(ends$slice[sorted]) > 1)
  rows <- unname(split(sorted, cumsum(is_new)[seq_along(sorted)]))
  first <- vapply(rows, `[`, 1L, 1)
  own <- lapply(rows, function(r) sort(c(main[r[1]][has_main[r[1]]], ends$community[r])))
  other <- unclass(ends$other)[first]
  opens <- ends$opens[first]
  list2DF(list(
    slice = ends$slice[first], kind = ends$kind[first], from = replace(own, opens, other[opens]),
    to = replace(other, opens, own[opens]),
    size = vapply(rows, function(r) as.integer(round(sum(ends$size[r]))), 1L)
  ))
}

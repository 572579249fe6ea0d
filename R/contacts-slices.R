# Contacts in slices of time, node by node.

# The contacts of a log from contact_log() in at most `count` slices of equal size.
# Node i has the entries after
# the first `offset[i]`, each with a `partner`, a `slice` and a `weight`. That is the square root of
# the pair's contacts in the slice, so that one close friend does not make a community, and it
# allows for the design effect of gatherings. Slices have the times `first`, `middle` and `last`.
# The matrix `held` [slice, node] counts the events, and `alive` marks each node's life.
sliced_partners <- function(tested, count) {
  exchange <- tested$exchange
  ranks <- tested$ranks
  contacts <- as_contacts(tested$table, list(gap = exchange$gap, width = -1))
  time <- contacts$time
  edges <- c(0, even_cuts(time_ends(time), length(time), count), length(time))
  slice <- rep.int(seq_along(edges[-1]), diff(edges))
  node <- c(contacts$from, contacts$to)
  partner <- c(contacts$to, contacts$from)
  value <- tempered(contacts$weight, rep(1L, length(time)))
  sorted <- order(node, ranks[partner], method = "radix") # which keeps the order of time
  slices <- c(slice, slice)
  entry <- data.table::rleid(node[sorted], partner[sorted], slices[sorted])
  last <- sorted[cumsum(tabulate(entry))]
  size <- length(edges) - 1
  lengths <- if (is_spells(tested$events)) contacts$weight else contacts$length
  held <- sum_by(c(lengths, lengths), slices + size * (node - 1), size * length(ranks))
  dim(held) <- c(size, length(ranks))
  list(
    offset = c(0L, cumsum(tabulate(node[last], length(ranks)))), partner = partner[last],
    slice = slices[last], order = order(ranks),
    weight = sqrt(sum_by(c(value, value)[sorted], entry, length(last)) / mean(value)) /
      min(exchange$design, max_design),
    first = time[edges[-size - 1] + 1], last = time[edges[-1]],
    middle = time[ceiling((edges[-1] + edges[-size - 1]) / 2)],
    replies = exchange$replies, held = held, alive = within_lives(held > 0)
  )
}

# For a logical matrix [slice, node], TRUE from each node's first TRUE to its last.
within_lives <- function(active) {
  by_node <- 1 * t(active)
  slice <- row(active)
  slice >= max.col(by_node, "first")[col(active)] & slice <= max.col(by_node, "last")[col(active)]
}

# A crowd shows no more of each member's company than a small gathering does.
max_design <- 4

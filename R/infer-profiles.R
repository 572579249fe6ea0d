# Whole profiles, which tell one node from another. The subspace keeps the group and loses the
# individual, so match_nodes() and handovers() do without it.

# A sparse matrix [column, row] of the total weight of an index in some `periods`, or in all.
profile_totals <- function(index, periods = NULL) {
  weight <- index$weight %||% rep(1, length(index$time))
  if (!is.null(index[["end"]])) {
    passed <- function(time) if (is.null(periods)) time else time_so_far(time, periods_of(periods))
    weight <- weight * (passed(index$end) - passed(index$time))
  } else if (!is.null(periods)) {
    weight <- weight * inside_window(index$time, periods)
  }
  row <- entry_rows(index)
  pair <- data.table::rleid(row, index$column)
  last <- cumsum(tabulate(pair))
  total <- sum_by(weight, pair, length(last))
  last <- last[total > 0]
  count <- length(index$offset) - 1L
  methods::new(methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
    i = index$column[last], p = c(0L, cumsum(tabulate(row[last], count))), x = total[total > 0],
    Dim = c(as.integer(index$columns), count)
  )
}

# What each of `count` partners counts for, given the `total` of each node with each `partner`. One
# whom everybody meets says little of who a node is.
partner_weights <- function(total, partner, count) {
  degrees <- sum_by(sqrt(total), partner, count)
  laplacian_scale(degrees, mean(degrees[degrees > 0]) / 10)
}

# The entries of each `node`, scaled to length 1 so that their products are cosines.
unit_entries <- function(entries, node) {
  entries / pmax(sqrt(sum_by(entries^2, node, max(0, node))), .Machine$double.xmin)[node]
}

# The columns of `totals` as such vectors, and the partners' `weights`. The square root keeps one
# close partner from outweighing the rest.
unit_profiles <- function(totals) {
  weights <- partner_weights(totals@x, totals@i + 1L, nrow(totals))
  node <- rep.int(seq_len(ncol(totals)), diff(totals@p))
  totals@x <- unit_entries(sqrt(totals@x) * weights[totals@i + 1L], node)
  list(profiles = totals, weights = weights)
}

# The partners that show a node's company before and after some moment. `before` and `after` are
# vectors of weights, by row of the node table. The result has the `share` of each on each `side`.
company_shares <- function(before, after, names, case, count = 5) {
  met <- which(before + after > 0)
  names <- names[met]
  shares <- cbind(before[met] / sum(before), after[met] / sum(after))
  leading <- function(share) utils::head(order(-share), min(count, sum(share > 0, na.rm = TRUE)))
  rows <- union(leading(shares[, 1]), leading(shares[, 2]))
  rows <- rows[order(-shares[rows, 1], shares[rows, 2])]
  data.frame(
    case = rep(case, length(rows)), partner = names[rows], before = shares[rows, 1],
    after = shares[rows, 2]
  )
}

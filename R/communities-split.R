# Proposals to cut communities in two, for groups that the positions do not show, such as a small
# one that is soon gone. See communities-refine.R.

# The stretches in which cuts are tried, as shares of the slices, and the steps of the power method.
split_stretches <- list(c(0, 0.4), c(0.6, 1), c(0.3, 0.7))
split_steps <- 40

# Cuts are tried while the nodes are few. Among more, the positions show all but the least groups.
max_split_nodes <- 5000

# Refined labels, after a cut of every community in each stretch. Merges undo the needless ones.
try_splits <- function(partners, labels, k, threads) {
  if (max(labels) == 1 || ncol(labels) > max_split_nodes) {
    return(labels)
  }
  for (stretch in split_stretches) {
    slices <- seq(floor(stretch[1] * nrow(labels)) + 1, ceiling(stretch[2] * nrow(labels)))
    middle <- labels[slices[ceiling(length(slices) / 2)], ]
    leaves <- lesser_sides(partners, slices, middle)
    labels[slices, leaves] <- rep(middle[leaves] + max(labels), each = length(slices))
    labels <- refine_labels(partners, renumbered(labels), k, threads, alone = 3)
  }
  labels
}

# TRUE for the nodes on the smaller side when each `community` is cut by the leading eigenvector of
# its own modularity matrix (Newman, 2006) in some `slices`. Degrees are regularised by their mean.
lesser_sides <- function(partners, slices, community) {
  count <- length(community)
  node <- rep.int(seq_len(count), diff(partners$offset))
  kept <- partners$slice %in% slices & community[node] == community[partners$partner]
  node <- node[kept]
  partner <- partners$partner[kept]
  pair <- data.table::rleid(node, partner)
  weight <- sum_by(partners$weight[kept], pair, max(0, pair))
  ties <- take_rows(list(node = node, partner = partner), which(!duplicated(pair)))
  over_partners <- function(x) sum_by(weight * x[ties$partner], ties$node, count)
  total <- function(x) pmax(sum_by(x, community, max(community)), .Machine$double.xmin)[community]
  degree <- over_partners(rep(1, count))
  scale <- 1 / sqrt(degree + total(degree) / total(rep(1, count)))
  x <- fixed_noise(order(partners$order), 6) * (degree > 0)
  for (step in seq_len(split_steps)) {
    y <- scale * x
    y <- over_partners(y) - degree * sum_by(degree * y, community, max(community))[community] /
      total(degree)
    x <- scale * y + x / 2
    x <- x / sqrt(total(x^2))
  }
  side <- x > 0
  xor(side, total(side) > total(!side)) & degree > 0 & total(degree > 0) >= 3 * least_members
}

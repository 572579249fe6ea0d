# How far each node's company turns across the cuts of a network's span, and how far it would by
# chance. See ?movers, and src/core/findings/displacements.h.

# A node needs this many contacts on each side to be compared.
least_contacts <- 5

# Draws are limited by this many pairs times cuts, over all of them.
draw_budget <- 4e6

# A data frame of the nodes in `focus` that can be compared, the clearest first: the `row`, the
# `cut` at which its displacement is clearest, that `displacement`, the displacement that `chance`
# gives, and the `p_value`. The `score` and the attribute "largest" are those of max_t_test(). All
# but the first two are NA for a node that can't be tested. The network has the `vectors` of
# partner_vectors().
node_displacements <- function(network, focus, draws = 199) {
  counts <- side_sums(network)
  cuts <- ncol(counts) - 1
  before <- counts %*% outer(seq_len(cuts + 1), seq_len(cuts), "<=")
  enough <- pmin(before, rowSums(counts) - before) >= least_contacts
  rows <- which(focus & rowSums(enough) > 0)
  blank <- rep(NA_real_, length(rows))
  displacements <- data.frame(
    row = rows, cut = blank, displacement = blank, chance = blank, p_value = blank, score = blank
  )
  tested <- which(t((enough & has_choice(network))[rows, , drop = FALSE]))
  if (length(tested) == 0 || !is.null(too_few_units(network))) {
    return(displacements)
  }
  settings <- list(
    vectors = network$vectors, nodes = rows, own_share = t(before / rowSums(counts))[, rows],
    margin = variance_margin,
    least_dispersion = if (is.null(network$exchange$block)) network$exchange$effect else 0
  )
  collect_garbage(length(network$contacts$time), full = TRUE)
  test <- NULL
  judge <- function(values) {
    # At one cut, the question is whether a node moved at all. A search is for the furthest moves.
    test <<- max_t_test(values, standardise = cuts == 1)
    moved <- which(test$p_value <= test_level)
    moved <- moved[order(test$observed[moved])]
    if (length(moved) > 0) {
      replace(numeric(nrow(counts)), rows[(tested[moved] - 1) %/% cuts + 1], test$observed[moved])
    }
  }
  own <- cpp_displacements(
    network, as.integer(network$span), settings, tested,
    affordable_draws(cuts * length(network$pairs$first), draw_budget, draws), judge,
    new_task("Permuting", network$threads)
  )
  if (!is.null(own)) test <- with_observed(test, pmin(test$observed, own[tested]))
  displacements <- rbind(data.frame(
    row = rows[(tested - 1) %/% cuts + 1], cut = (tested - 1) %% cuts + 1,
    displacement = test$observed,
    chance = test$mean + 2 * test$spread, p_value = test$p_value, score = test$score
  )[order(test$p_value, -test$observed), ], displacements)
  structure(displacements[!duplicated(displacements$row), ], largest = test$largest)
}

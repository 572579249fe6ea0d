# How far each node's company turns across the cuts of a network's span, and how far it would by
# chance. See ?movers.

# A node needs this many contacts on each side to be compared.
least_contacts <- 5

# Draws are limited by this many pairs times cuts, over all of them.
turn_budget <- 4e6

# A turn is mostly among kinds of partner. This share of it is among single partners, which are
# noisier, but show a move between like groups.
partner_share <- 0.3

# A turn is shrunk by v / (v + this), where v is a quarter for each partner that could be on either
# side.
turn_prior <- 5

# In a search, a turn is also shrunk near the ends of the log, where it is noisiest, and if it is no
# single step. The second factor is a half where the squared step is this many times the wander.
step_prior <- 0.75

balance <- function(share) 4 * share * (1 - share)

# A partner has moved far further if its turn is this many times as large.
further <- 1.25

# A smaller turn than this is an error of rounding, or of the fit of the activities.
least_turn <- 0.01

# A data frame of the nodes in `focus` that can be compared, the clearest first: the `row`, the
# `cut` at which its turn is clearest, that `turn`, the turn that `chance` gives, and the `p_value`.
# The `score` and the attribute "largest" are those of permutation_test(). All but the first two are
# NA for a node that can't be tested.
node_turns <- function(network, totals, focus, draws = 199, vectors = partner_vectors(network)) {
  counts <- side_sums(network)
  cuts <- ncol(counts) - 1
  before <- counts %*% outer(seq_len(cuts + 1), seq_len(cuts), "<=")
  enough <- pmin(before, rowSums(counts) - before) >= least_contacts
  rows <- which(focus & rowSums(enough) > 0)
  blank <- rep(NA_real_, length(rows))
  turns <- data.frame(
    row = rows, cut = blank, turn = blank, chance = blank, p_value = blank, score = blank
  )
  tested <- which(t((enough & has_choice(network))[rows, , drop = FALSE]))
  if (length(tested) == 0 || !is.null(too_few_units(network))) {
    return(turns)
  }
  model <- turn_model(network, totals, rows, vectors, t(before / rowSums(counts))[, rows])
  # At one cut, the question is whether a node moved at all. A search is for the furthest moves.
  test <- permutation_test(function(place) model$turn(place)[tested], model$places,
    affordable_draws(cuts * length(totals$pair), turn_budget, draws),
    standardise = cuts == 1
  )
  moved <- matrix(0, cuts, length(rows))
  moved[tested] <- test$observed * (test$p_value <= test_level)
  if (any(moved > 0)) {
    test <- with_observed(test, pmin(test$observed, model$own_turn(moved)[tested]))
  }
  turns <- rbind(data.frame(
    row = rows[(tested - 1) %/% cuts + 1], cut = (tested - 1) %% cuts + 1, turn = test$observed,
    chance = test$mean + 2 * test$spread, p_value = test$p_value, score = test$score
  )[order(test$p_value, -test$observed), ], turns)
  structure(turns[!duplicated(turns$row), ], largest = test$largest)
}

# The `places` that units may take, and a function that gives the `turn`s [cut, node] of some `rows`
# from those. `own_share` is a like matrix, of the share of a node's contacts before each cut.
turn_model <- function(network, totals, rows, vectors, own_share) {
  cuts <- length(totals$contacts$cuts)
  pairs <- c(take_rows(network$pairs[c("first", "second")], totals$pair), network$pairs["nodes"])
  own <- match(c(pairs$first, pairs$second), rows)
  sorted <- order(own, na.last = NA, method = "radix")
  partners <- list(
    offset = c(0L, cumsum(tabulate(own, length(rows)))),
    pair = rep(seq_along(totals$pair), 2)[sorted],
    partner = c(pairs$second, pairs$first)[sorted], vectors = vectors
  )
  shifts <- function(values, of = partners) {
    cpp_squared_shifts(of, values, list(threads = network$threads))
  }
  singly <- function(squares) squares[cuts + seq_len(cuts), , drop = FALSE]
  total <- matrix(rep(totals$total, each = cuts), cuts)
  share <- pmin(totals$expected / total, 1)
  spread <- sqrt(share * (1 - share))
  slope <- total * spread^2
  sizes <- shifts(total * spread)
  variance <- singly(shifts(spread))

  by_pair <- replace(totals$contacts, c("pair", "tie"), totals$contacts["row"])
  placed <- function(place) cpp_placed_residuals(by_pair, share, place, ncol(share))
  residuals <- function(place) cpp_refit_activities(pairs, slope, placed(place))
  places <- new_times(max(by_pair$exchanged))
  widen <- variance_margin
  if (is.null(network$exchange$block)) {
    chance <- (residuals(places(1))^2 + residuals(places(2))^2) / 2
    widen <- widen * pair_dispersion(residuals(NULL)^2, chance, totals, network$exchange$effect)
  }
  widen <- sqrt(widen)
  mix <- if (!is.null(network$ties)) mix_turns(network, totals, rows, share)
  # Each of these is 1 minus a cosine.
  apart <- function(squares, sizes) 2 * squares / pmax(squares + sizes, .Machine$double.xmin)
  turn <- function(place, by = if (is.null(place)) 1 else widen,
                   squares = shifts(by * residuals(place))) {
    parts <- apart(squares, sizes)
    mixed <- (1 - partner_share) * parts[seq_len(cuts), ] + partner_share * singly(parts)
    if (cuts > 1) {
      step <- squares[seq_len(cuts), ] / pmax(balance(own_share), tie_tolerance)
      step <- step / pmax(step + step_prior * rep(squares[2 * cuts + 1, ], each = cuts), 1e-300)
      mixed <- mixed * step * balance(seq_len(cuts) / (cuts + 1))
    }
    if (!is.null(mix)) mixed <- 1 - (1 - mixed) * (1 - do.call(apart, mix(place, by)))
    pmax(sqrt(2 * mixed * variance / (variance + turn_prior)), least_turn)
  }
  # A node has not moved if only its partners have. So this leaves out its pairs with those who
  # have `moved` far further, given as a matrix of their turns.
  own_turn <- function(moved) {
    node <- rep(seq_along(rows), diff(partners$offset))
    furthest <- replace(numeric(pairs$nodes), rows, apply(moved, 2, max))
    kept <- rep(furthest[partners$partner] <= further * furthest[rows][node], each = cuts)
    own <- lapply(list(residuals(NULL), slope), function(x) x[, partners$pair, drop = FALSE] * kept)
    sums <- lapply(own, function(x) t(rowsum(t(x), node))[, node, drop = FALSE])
    values <- own[[1]] - own[[2]] * sums[[1]] / pmax(sums[[2]], .Machine$double.xmin)
    turn(NULL, squares = shifts(values, replace(partners, "pair", list(seq_along(node)))))
  }
  list(places = places, turn = turn, own_turn = own_turn)
}

# Pairs wander by themselves, as when replies are slow. This is the factor [cut, pair] by which the
# `observed` squared residuals exceed those of `chance`, among pairs with about as many contacts.
# Each class is drawn towards 1 by some pairs' worth, and none is under the `least`. Blocks of time
# need no such factor, as they hold that wandering.
pair_dispersion <- function(observed, chance, totals, least) {
  class <- 1 + round(2 * log2(pmax(totals$total, 1)))
  sums <- function(x) t(rowsum(t(x), class)) + turn_prior
  ratios <- pmax(sums(observed) / sums(chance), least)
  ratios[, match(class, sort(unique(class))), drop = FALSE]
}

# A function that takes the units' places, and a factor for the pairs' residuals, to the squared
# shifts [cut, node] in the mix of some `rows`, and to their squared sizes.
mix_turns <- function(network, totals, rows, share) {
  ties <- network$ties
  contacts <- replace(totals$contacts, "pair", totals$contacts["row"])
  count <- length(ties$pair)
  pair <- match(ties$pair, totals$pair)
  total <- sum_by(contacts$value, contacts$tie, count)
  incidence <- function(i, j, size) Matrix::sparseMatrix(i, j, x = 1, dims = size)
  targets <- length(ties$targets$node)
  to_targets <- incidence(rep(seq_len(count), 2), c(ties$first, ties$second), c(count, targets))
  node <- match(ties$targets$node, rows)
  to_nodes <- incidence(which(node > 0), stats::na.omit(node), c(targets, length(rows)))
  squares <- function(x) as.matrix((x %*% to_targets)^2 %*% to_nodes)
  cuts <- nrow(share)
  mix <- rep(total / totals$total[pair], each = cuts)
  sizes <- squares(sqrt(share * (1 - share))[, pair, drop = FALSE] * rep(total, each = cuts))
  function(place, by) {
    own <- cpp_placed_residuals(contacts, share, place, count)
    whole <- t(rowsum(t(own), pair))[, pair, drop = FALSE]
    list(squares((own - mix * whole) * if (is.matrix(by)) by[, pair] else by), sizes)
  }
}

# The trials of the held-out score. See ?ipp_auto and src/core/select/hidden_pairs.h.

# So many trials give the score a standard error under 0.01. Their negatives are drawn from a larger
# pool, so that one is near in time. The standard error comes from the sums of groups of trials.
trial_count <- 4000
pool_count <- 20000
negative_count <- 4L
trial_groups <- 64L

# As in the core. Folds are added while they hold no more than this many events in all.
max_folds <- 5
fold_budget <- 1e5

# A fold hides one fifth of the pairs. A small log has too few pairs for one fold to settle
# anything, and time for more. Each has its trials, and in `train` the index without its pairs.
make_folds <- function(model, threads) {
  count <- min(max_folds, max(1, fold_budget %/% count_events(model$events)))
  # Of a layer's m events, as of a pair's, about sqrt(m) count. So a rare layer has its say.
  sizes <- if (keeps_layers(model)) layer_counts(model$events)$events
  folds <- lapply(seq_len(count) - 1, function(number) {
    fold <- new_fold(model, number, if (!is.null(sizes)) sqrt(sizes / max(sizes)))
    trials <- draw_trials(model, fold, ceiling(trial_count / sqrt(count)), threads)
    if (trials$pairs > 0) localise_trials(trials, hide_pairs(model$index, fold, threads), model)
  })
  Filter(Negate(is.null), folds)
}

new_fold <- function(model, number, handicaps = NULL) {
  list(
    number = number, columns = core_columns(model$projector$blocks), keys = model$node_rank,
    handicaps = handicaps, stretch = model[["stretch"]] %||% 0,
    origin = as.double(model$events$window$start[1]) - stretch_phase * (model[["stretch"]] %||% 0)
  )
}

# Where most pairs meet, a pair that is hidden for good leaves a hole that no real
# profile has. So there a pair is hidden only for one of so many stretches of time. They start at an
# odd phase, so that no tick lies on an edge.
dense <- list(density = 0.75, stretches = 64)
stretch_phase <- (3 - sqrt(5)) / 2

# The length of those stretches, or 0 to hide whole pairs.
hidden_stretch <- function(events) {
  (pair_density(events) > dense$density) * observed_time(events$window) / dense$stretches
}

# The place of each node in an order that depends on the events alone, so that neither ids nor the
# order of rows decide which pairs are hidden. Nodes that tie can stand in for each other. The
# method is described in src/core/events/fingerprint.h.
rank_nodes <- function(model, threads) {
  if (!is.null(model[["node_rank"]])) {
    return(model$node_rank)
  }
  ends <- range(unlist(periods_of(model$events$window)))
  keys <- integer(nrow(model$events$nodes))
  for (round in 1:2) {
    sums <- refine_keys(model$index, core_columns(model$projector$blocks), keys, ends, threads)
    keys <- as.integer(sums %% 2^31)
  }
  order(order(keys))
}

# These three have methods for events that are spread over a cluster.
refine_keys <- function(index, columns, keys, ends, threads) UseMethod("refine_keys")

hide_pairs <- function(index, fold, threads) UseMethod("hide_pairs")

# A table of some hidden entries of the index, in no order: `key`, `time`, `row` and `column`.
# Spells can be drawn once for every `tick` that they last.
draw_hidden <- function(index, fold, count, tick, threads) UseMethod("draw_hidden")

#' @export
refine_keys.default <- function(index, columns, keys, ends, threads) {
  cpp_refine_keys(index, columns, keys, ends[1], ends[2], list(threads = threads))
}

#' @export
hide_pairs.default <- function(index, fold, threads) {
  cpp_hide_pairs(index, fold, list(threads = threads))
}

#' @export
draw_hidden.default <- function(index, fold, count, tick, threads) {
  cpp_draw_hidden(index, fold, count, tick, list(threads = threads))
}

# The trials, in order of `time`. Each has a node's `row`, and in `columns` its partner and then its
# negatives, with 0 for a missing one. Trials of one pair are not independent, so they share a
# `group`. `pairs` counts the pairs.
draw_trials <- function(model, fold, count, threads) {
  drawn <- draw_hidden(model$index, fold, pool_count, mean_length(model$events), threads)
  first <- function(count) {
    rows <- utils::head(order(drawn$key), count)
    lapply(drawn, `[`, rows[order(drawn$time[rows])])
  }
  pool <- first(pool_count)
  events <- first(count)
  negatives <- matrix(cpp_find_negatives(events, pool, fold, negative_count), negative_count)
  kept <- negatives[1, ] > 0
  events <- lapply(events, `[`, kept)
  partner <- node_of_column(events$column, model$projector$blocks)
  stretch <- if (fold$stretch > 0) floor((events[["time"]] - fold$origin) / fold$stretch)
  pair <- paste(pmin(events$row, partner), pmax(events$row, partner), stretch)
  pair <- match(pair, unique(pair))
  negatives <- negatives[, kept, drop = FALSE]
  if (keeps_layers(model)) {
    negatives <- with_layer_negatives(negatives, events$column, model$projector$blocks)
  }
  list(
    time = events[["time"]], row = events$row, columns = rbind(events$column, negatives),
    group = (pair - 1L) %% trial_groups + 1L, pairs = max(0, pair), number = fold$number,
    samplings = new.env(parent = emptyenv())
  )
}

# The trials in the first `count` groups.
first_groups <- function(trials, count) {
  kept <- trials$group <= count
  trials[c("time", "row", "group")] <- take_rows(trials[c("time", "row", "group")], kept)
  for (name in c("columns", "members")) trials[[name]] <- trials[[name]][, kept, drop = FALSE]
  trials
}

# Each negative is followed by another: the partner itself, in that negative's layer. So half of the
# score is for telling who, and half for telling what. Where the partner is never met in that layer,
# the trial is a tie.
with_layer_negatives <- function(negatives, columns, blocks) {
  own <- columns[col(negatives)]
  target <- find_targets(
    node_of_column(own, blocks), layer_of_column(pmax(c(negatives), 1L), blocks), targets_of(blocks)
  )
  others <- (length(blocks) * (target - 1L) + block_of_column(own, blocks)) %|% own
  matrix(rbind(c(negatives), others * (c(negatives) > 0)), 2 * nrow(negatives))
}

# The trials with the `index` that holds their nodes' other events in this process, and with the
# `members` of each as rows of that index. In a bipartite network, partners have no profiles.
localise_trials <- function(trials, train, model) {
  blocks <- model$projector$blocks
  others <- if (model$events$type != "bipartite") node_of_column(trials$columns, blocks)
  members <- rbind(trials$row, others)
  rows <- unique(members[members > 0])
  local <- local_rows(train, rows)
  members[members > 0] <- local$rows[match(members[members > 0], rows)]
  replace(trials, c("train", "index", "members"), list(train, local$index, members))
}

# Each group's `concordance` and `signal`, with a column for each of `dimensions` within each of
# `estimators`. `model` has the options, and `vectors` is the basis. With `by_position`, a node is
# compared with the others' positions, and otherwise with their rows of the basis.
trial_concordance <- function(trials, model, vectors, estimators, dimensions, by_position, threads,
                              call) {
  window <- model$events$window
  mixtures <- lapply(estimators, mixture_of, window)
  components <- unique(unlist(lapply(mixtures, `[[`, "components"), recursive = FALSE))
  number <- function(component) Position(function(other) identical(other, component), components)
  candidates <- lapply(mixtures, function(mixture) {
    list(components = vapply(mixture$components, number, 1L), prior = mixture$prior)
  })
  projector <- vary_projector(model$projector, basis = vectors)
  source <- list(
    index = trials$index, square_root = identical(projector$transform, "sqrt"),
    column_scale = projector$weights
  )
  if (is.function(projector$transform)) {
    source$transform <- function(values) apply_transform(projector$transform, values, call)
    threads <- 1
  }
  members <- if (by_position) trials$members else rbind(trials$members[1, ], trials$columns)
  groups <- max(trials$group)
  leads <- cpp_held_out_leads(
    source, lapply(components, trial_sampling, trials, window), candidates,
    core_basis(projector), as.integer(dimensions),
    list(members = members, by_position = by_position, group = trials$group, groups = groups),
    list(threads = threads)
  )
  part <- function(k) matrix(matrix(leads, 3)[k, ], groups, byrow = TRUE)
  list(concordance = part(1), signal = signal_parts(part(2), part(3), tabulate(trials$group)))
}

# A component's sampling at the times of some trials. Many rounds ask for it, so the trials keep it.
trial_sampling <- function(component, trials, window) {
  key <- paste(rlang::hash(component), length(trials$time))
  rlang::env_cache(trials$samplings, key, sampling_at(component, trials$time, window))
}

# The signal r is the mean lead over the root mean square lead. It sees a weak pattern sooner than
# the concordance does, but cannot compare settings that stretch angles differently. By the delta
# method it is close to a mean over trials, and this gives each group's sum of that mean's terms.
signal_parts <- function(leads, squares, sizes) {
  by_column <- function(x) rep(x, each = length(sizes))
  size <- sqrt(pmax(colSums(squares) / sum(sizes), 1e-18)) # a smaller lead is rounding error
  r <- colSums(leads) / sum(sizes) / size
  leads / by_column(size) - by_column(r / 2) * (squares / by_column(size^2) - sizes)
}

# The `mean` over trials of each column of groups' sums, and its standard error `se`. `sizes`
# counts each group's trials.
trial_means <- function(sums, sizes) {
  mean <- colSums(sums) / sum(sizes)
  squares <- colSums((sums - outer(sizes, mean))^2) * length(sizes) / max(1, length(sizes) - 1)
  list(mean = mean, se = sqrt(squares) / sum(sizes))
}

# Choosing settings by the held-out score. See ?ipp_auto.

# The standard errors by which a score must lead. One comparison needs the usual two. The best of
# many noisy candidates needs more, or it would win by luck. And the claim that a log has any
# pattern rests on the best of hundreds: with a bar of three, a quarter of logs of pure noise passed
# it. A further dimension needs little, since a small group has few trials.
lead_needed <- c(single = 2, best_of_many = 3, any_pattern = 5, dimension = 0.5)

# The narrowest kernel that is tried holds one event of the average node, but the window holds from
# this few to this many of them.
kernels_in_window <- c(8, 4096)

# `options` holds the values to try for each option of ipp(), the preferred one first. `d` is NULL
# if it is to be chosen.
choose_held_out <- function(model, intensity, d, options, grid, threads, call) {
  conclude_search(run_search(new_search(model, intensity, d, options, grid, threads, call)))
}

# The search with its `rounds`, and the `best` of them.
run_search <- function(search) {
  first <- lapply(search$choices, `[[`, 1)
  if (search$pairs < min_hidden_pairs) {
    return(search)
  }
  best <- score_round(search, first, search$estimators)
  rounds <- list(best$table)
  for (change in search$changes) {
    round <- try_change(search, best, replace(best$setting, names(change), change))
    rounds <- c(rounds, list(round$table))
    if (round$wins) best <- round
  }
  borrowing <- try_borrowing(search, best)
  rounds <- c(rounds, lapply(borrowing, `[[`, "table"))
  best <- Find(function(round) round$wins, borrowing, right = TRUE) %||% best
  if (!identical(best$setting, first)) {
    best <- score_round(search, best$setting, search$estimators, best)
    rounds <- c(rounds, list(best$table))
  }
  c(search, list(best = best, rounds = rounds))
}

# Borrowing must keep this share of the signal. It would erase a pattern in which unlike nodes meet.
kept_signal <- 0.9

# The rounds of ever more borrowing, for as long as each `wins`: that is, places nodes clearly
# better than their own partners do.
try_borrowing <- function(search, best) {
  if (length(search$choices$borrow) < 2 || search$choices$borrow[[1]] > 0 || is.null(best$table)) {
    return(NULL)
  }
  estimator <- search$estimators[best$table$estimator[pick_row(best, search)]]
  round_of <- function(borrow) {
    setting <- replace(best$setting, c("by_position", "borrow"), list(TRUE, borrow))
    score_round(search, setting, estimator, best)
  }
  top <- function(round) {
    strongest(round$concordance[, which(round$table$estimator == names(estimator)), drop = FALSE])
  }
  bar <- top(if (best$setting$by_position) best else round_of(0))
  rounds <- list()
  for (borrow in search$choices$borrow[-1]) {
    round <- round_of(borrow)
    round$wins <- is_clear(top(round) - bar, search$sizes) &&
      max(colSums(round$signal)) > kept_signal * max(colSums(best$signal))
    rounds <- c(rounds, list(round))
    if (!round$wins) break
  }
  rounds
}

# A change is screened on one in so many of the groups of trials.
screened_share <- 3

# The round of another `setting` for the estimator that is `best` so far, and whether it `wins`.
# Most changes lose, so each is first screened, as in successive halving (Jamieson and Talwalkar,
# 2016): on some of the trials, and in a rough basis that starts from the best one. Only a change
# that shows half of the lead that it will need gets the whole round. If the best basis ran out of
# positive eigenvalues, as a hollow one does in a dense network, a change may win by the dimensions
# that it adds. A screen would not see those.
try_change <- function(search, best, setting) {
  estimator <- search$estimators[best$table$estimator[pick_row(best, search)] %||% 1]
  top_row <- function(round) best_row(round, which(round$table$estimator == names(estimator)))
  top <- function(round) round$concordance[, top_row(round), drop = FALSE]
  is_dense <- isTRUE(search$model$stretch > 0)
  if (all(!is.null(best$table), !is.null(search$screen), best$is_whole, !is_dense)) {
    start <- list(vectors = best$basis$vectors, count = best$table$d[top_row(best)])
    screen <- score_round(search$screen, setting, estimator, best, start)
    if (!is.null(screen$table)) {
      bar <- top(best)[seq_along(search$screen$sizes)]
      lead <- trial_means(top(screen) - bar, search$screen$sizes)
      whole_se <- lead$se * sqrt(sum(search$screen$sizes) / sum(search$sizes))
      if (lead$mean <= lead_needed[["single"]] * whole_se / 2) {
        # Its scores are put on the scale of the others by its lead over the best.
        shift <- sum(top(best)) / sum(search$sizes) - sum(bar) / sum(search$screen$sizes)
        screen$table$score <- screen$table$score + shift
        return(c(screen, wins = FALSE))
      }
    }
  }
  round <- score_round(search, setting, estimator, best)
  if (is.null(round$table) || is.null(best$table)) {
    return(c(round, wins = !is.null(round$table)))
  }
  # A dense network wins nearly the same trials whether or not its basis keeps a brief pattern, but
  # the signal tells.
  signal <- function(round) {
    strongest(round$signal[, which(round$table$estimator == names(estimator)), drop = FALSE])
  }
  by_signal <- is_dense && !identical(setting[search$own], best$setting[search$own])
  lead <- if (by_signal) signal(round) - signal(best) else top(round) - top(best)
  c(round, wins = is_clear(lead, search$sizes))
}

new_search <- function(model, intensity, d, options, grid, threads, call) {
  window <- model$events$window
  model$node_rank <- rank_nodes(model, threads)
  folds <- make_folds(model, threads)
  per_node <- 2 * count_events(model$events) / length(ego_rows(model$events, model$role))
  steps <- min(max(2 * per_node, kernels_in_window[1]), kernels_in_window[2])
  lengths <- rev(default_lengths(intensity, model$events, 2, steps))
  open <- open_settings(intensity, window, lengths[1])
  estimators <- list(intensity)
  if (is_open(intensity) && is.null(smoothing_length(intensity))) {
    estimators <- lapply(lengths, function(length) {
      replace(with_length(intensity, length, window, call), names(open$in_turn), list(NULL))
    })
  }
  for (name in names(open$crossed)) {
    estimators <- unlist(recursive = FALSE, lapply(estimators, function(estimator) {
      lapply(open$crossed[[name]], function(value) replace(estimator, name, value))
    }))
  }
  by_position <- c(if (model$events$type != "bipartite") TRUE, FALSE)
  choices <- c(list(by_position = by_position), open$in_turn, options)
  changes <- Map(function(name, values) {
    lapply(values[-1], function(value) rlang::set_names(list(value), name))
  }, names(choices), choices)
  if (identical(choices$borrow[[1]], 0)) changes$borrow <- NULL # see try_borrowing()
  search <- list(
    model = model, pairs = sum(vapply(folds, `[[`, 0, "pairs")), per_node = per_node, d = d,
    estimators = rlang::set_names(estimators, seq_along(estimators)),
    choices = choices, changes = unlist(unname(changes), recursive = FALSE),
    own = names(open$in_turn), shown = c(names(open$crossed), names(open$in_turn)), grid = grid,
    threads = threads, call = call
  )
  search <- with_folds(search, folds)
  # A log with several folds is small, and needs all its trials. Among many nodes the trials take
  # little of the time. There a screen only has the rougher basis.
  size <- sum(model$active)
  if (length(folds) == 1 && size <= trial_count) {
    search$screen <- with_folds(
      search, lapply(folds, first_groups, trial_groups %/% screened_share)
    )
  } else if (size > solver_settings()$max_formed) {
    search$screen <- search
  }
  search
}

# `sizes` counts the trials in each group of each fold.
with_folds <- function(search, folds) {
  search$folds <- folds
  search$sizes <- unlist(lapply(folds, function(x) tabulate(x$group)))
  search
}

# The column of some groups' sums that has the greatest total.
strongest <- function(sums) {
  sums[, which.max(colSums(sums)), drop = FALSE]
}

# The best of some rows of a round.
best_row <- function(round, rows) {
  rows[which.max(colSums(round$concordance[, rows, drop = FALSE]))]
}

# Does each column of groups' sums have a mean that is clearly above 0, for such a `claim`?
is_clear <- function(sums, sizes, claim = "single") {
  lead <- trial_means(sums, sizes)
  lead$mean > lead_needed[[claim]] * lead$se
}

# Those of `rows` that the best of them does not clearly beat, for such a `claim`.
close_rows <- function(round, rows, sizes, claim = "single") {
  leads <- round$concordance[, best_row(round, rows)] - round$concordance[, rows, drop = FALSE]
  rows[!is_clear(leads, sizes, claim)]
}

# The choice among a round's rows, or NULL if no basis could be learned. Its dimension is the
# smallest that has about the strongest signal: a pattern widens the margins of the trials, and
# noise only scatters them.
pick_row <- function(round, search) {
  table <- round$table
  if (is.null(table)) {
    return(NULL)
  }
  rows <- which(!is.na(table$estimator))
  rows <- which(table$estimator == finest_of_best(round, rows, search))
  signal <- round$signal[, rows, drop = FALSE]
  behind <- trial_means(c(strongest(signal)) - signal, search$sizes)
  min(rows[behind$mean <= lead_needed[["dimension"]] * behind$se])
}

# Of the estimators in some `rows` that tie with the best, the one with the finest smoothing.
finest_of_best <- function(round, rows, search) {
  table <- round$table
  best <- best_row(round, rows)
  rows <- rows[table$d[rows] == table$d[best]]
  bar <- min(steady_support(round, search), max(table$support[rows]))
  steady <- best_row(round, rows[table$support[rows] >= bar])
  # Unsteady candidates are many and noisy, so one may win by luck. Its signal then gives it away.
  leads <- do.call(
    cbind, lapply(round[c("concordance", "signal")], function(x) x[, best] - x[, steady])
  )
  if (all(is_clear(leads, search$sizes, "best_of_many"))) bar <- min(bar, table$support[best])
  rows <- rows[table$support[rows] >= bar]
  tied <- close_rows(round, rows, search$sizes)
  # In a dense network nearly all tie, even kernels so narrow that the wider ones do their work.
  if (isTRUE(search$model$stretch > 0) && !is.null(table$partners)) {
    works <- table$support[tied] >= 3 * table$partners[tied]
    if (any(works)) tied <- tied[works]
  } else {
    # Leaning on wider kernels blurs every change, so for one length the best must lead by more.
    tied <- intersect(
      close_rows(round, rows, search$sizes, "best_of_many"),
      rows[table$length[rows] == min(table$length[tied])]
    )
  }
  table$estimator[tied[order(table$length[tied], table$support[tied])[1]]]
}

# Under a weak signal r the score cannot see noise in positions, and a tie shows nothing. Positions
# count as steady if they rest on this many events.
steady_support <- function(round, search) {
  r <- max(colSums(round$signal)) / sum(search$sizes)
  2 * (1 - r^2) / r^4
}

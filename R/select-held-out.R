# Choosing settings by the held-out score. See ?ipp_auto.
#
# A setting is a named list: the four options of ipp(), any of the estimator's own that are tried in
# turn, and `by_position` (see trial_wins()). A round scores some estimators, in every dimension,
# under one setting.

candidate_dimensions <- c(2:6, 8, 10, 12, 16, 22, 30)

# `options` holds the values to try for each option of ipp(), the preferred one first. `d` is NULL
# if it is to be chosen.
choose_held_out <- function(model, intensity, d, options, grid, threads, call) {
  search <- new_search(model, intensity, d, options, grid, threads, call)
  first <- lapply(search$choices, `[[`, 1)
  if (search$trials$pairs < min_hidden_pairs) {
    return(fallback_choice(search, first, list()))
  }
  search$train <- hide_pairs(model$index, model$role, threads)
  search$trials <- localise_trials(search$trials, search$train, model$events, model$role)
  cli::cli_progress_bar("Trying settings on hidden pairs", total = 2 + length(search$changes))

  best <- score_round(search, first, search$estimators)
  rounds <- list(best[round_results])
  for (change in search$changes) {
    cli::cli_progress_update()
    estimator <- search$estimators[best$table$estimator[pick_row(best, search)] %||% 1]
    round <- score_round(search, replace(best$setting, names(change), change), estimator, best)
    rounds <- c(rounds, list(round[round_results]))
    if (is_better(round, best, names(estimator), search$trials)) best <- round
  }
  cli::cli_progress_update()
  if (!identical(best$setting, first)) {
    best <- score_round(search, best$setting, search$estimators, best)
    rounds <- c(rounds, list(best[round_results]))
  }
  conclude_search(search, best, rounds)
}

round_results <- c("table", "wins")

new_search <- function(model, intensity, d, options, grid, threads, call) {
  window <- model$events$window
  trials <- draw_trials(model, threads)
  # The narrowest kernel that is tried holds one event of the average node.
  per_node <- 2 * count_events(model$events) / length(owner_rows(model$events, model$role))
  steps <- min(max(2 * per_node, 8), 4096)
  lengths <- rev(default_lengths(intensity, window, gaps_between_times(sample_nodes(model)), 2, steps))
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
  list(
    model = model, trials = trials, per_node = per_node, estimators = rlang::set_names(estimators, seq_along(estimators)),
    choices = choices, changes = unlist(unname(changes), recursive = FALSE), d = d,
    own = names(open$in_turn), shown = c(names(open$crossed), names(open$in_turn)), grid = grid,
    threads = threads, call = call
  )
}

# An estimator of the search, resolved under a setting.
set_estimator <- function(search, estimator, setting) {
  estimator[search$own] <- setting[search$own]
  resolve_intensity(estimator, search$model$events$window, search$call)
}

set_options <- function(model, setting, index, threads, call) {
  new_model(
    model$events, setting$transform, setting$hollow, setting$robust, setting$laplacian, model$role,
    threads, call, index
  )
}

# The `table` of estimators and dimensions with their `wins`, and the last `basis` that was learned.
# Estimators that learn alike share a basis, which may be that of an `earlier` round. A round of all
# estimators also scores, as estimator NA, positions that never move.
score_round <- function(search, setting, estimators, earlier = NULL) {
  model <- set_options(search$model, setting, search$train, search$threads, search$call)
  estimators <- lapply(estimators, set_estimator, search = search, setting = setting)
  learners <- lapply(estimators, learning_estimator)
  round <- list(setting = setting, basis = earlier$basis)
  for (learner in unique(learners)) {
    key <- list(learner, setting[names(setting) != "by_position"])
    if (!identical(round$basis$key, key)) {
      round$basis <- list(key = key, vectors = rough_basis(search, model, learner))
    }
    dimensions <- search$d %||% candidate_dimensions
    dimensions <- unique(pmin(dimensions, ncol(round$basis$vectors)))
    if (max(dimensions) < (search$d %||% 1)) next
    sharing <- estimators[vapply(learners, identical, NA, learner)]
    table <- do.call(rbind, Map(describe_estimator, sharing, names(sharing), list(search)))
    if (length(estimators) == length(search$estimators)) {
      sharing <- c(sharing, list(overall_average(model$events$window)))
      table[nrow(table) + 1, ] <- NA
    }
    table <- data.frame(describe_setting(setting), table, row.names = NULL)
    table <- table[rep(seq_len(nrow(table)), each = length(dimensions)), ]
    round$table <- rbind(round$table, data.frame(table, d = dimensions, row.names = NULL))
    sums <- trial_wins(
      search$trials, model, round$basis$vectors, sharing, dimensions, setting$by_position,
      search$threads, search$call
    )
    for (name in names(sums)) round[[name]] <- cbind(round[[name]], sums[[name]])
  }
  round
}

# The leading eigenvectors, roughly, as far as their eigenvalues are positive.
rough_basis <- function(search, model, learner) {
  size <- sum(model$active[basis_columns(model)])
  count <- search$d %||% min(max(candidate_dimensions), max(size %/% 2, 1))
  tryCatch(
    {
      model <- suppressWarnings(
        with_intensity(model, learner, search$grid, search$call), "ipp_unused_grid"
      )
      pairs <- rough_spectrum(model, count, count, model$hollow, search$threads, search$call)
      pairs$vectors[, pairs$values > 0, drop = FALSE]
    },
    ipp_no_intensity = function(error) matrix(0, 0, 0)
  )
}

describe_estimator <- function(estimator, number, search) {
  length <- smoothing_length(estimator)
  data.frame(c(
    describe_lengths(estimator, length, search$model$events$window), estimator[search$shown],
    list(length = length, estimator = as.integer(number))
  ))
}

describe_setting <- function(setting) {
  list(
    closeness = if (setting$by_position) "position" else "basis",
    transform = if (is.function(setting$transform)) "function" else setting$transform,
    hollow = setting$hollow, robust = setting$robust, laplacian = !isFALSE(setting$laplacian)
  )
}

# The best of some rows of a round.
best_row <- function(round, rows) {
  rows[which.max(colSums(round$wins[, rows, drop = FALSE]))]
}

# Does each column of groups' sums have a mean above so many standard `errors`?
is_clear <- function(sums, trials, errors = 2) {
  lead <- trial_means(sums, trials)
  lead$mean > errors * lead$se
}

# Those of `rows` that the best of them does not clearly beat.
tied_rows <- function(round, rows, trials, errors = 2) {
  leads <- round$wins[, best_row(round, rows)] - round$wins[, rows, drop = FALSE]
  rows[!is_clear(leads, trials, errors)]
}

# The choice among a round's rows, or NULL if no basis could be learned. Of those that tie with the
# best, it has the finest smoothing, and then the fewest dimensions.
pick_row <- function(round, search) {
  table <- round$table
  if (is.null(table)) {
    return(NULL)
  }
  moving <- which(!is.na(table$estimator))
  best <- best_row(round, moving)
  tied <- tied_rows(round, moving[table$d[moving] == table$d[best]], search$trials)
  steady <- tied[table$length[tied] >= steady_length(round, search)]
  length <- if (length(steady) > 0) min(table$length[steady]) else max(table$length[tied])
  estimator <- table$estimator[best_row(round, tied[table$length[tied] == length])]
  # Too many dimensions do less harm than too few, so less evidence is asked of them.
  min(tied_rows(round, which(table$estimator == estimator), search$trials, errors = 1))
}

# Under a weak signal r the score cannot see noise in positions, and a tie shows nothing. So a tie
# goes to a finer kernel only while that holds 2 (1 - r^2) / r^4 events of the average node.
steady_length <- function(round, search) {
  r <- max(colSums(round$signal)) / length(search$trials$time)
  (1 - r^2) / r^4 * observed_time(search$model$events$window) / search$per_node
}

# Does a round clearly beat another, for one estimator in its best dimension?
is_better <- function(round, other, estimator, trials) {
  wins <- function(x) x$wins[, best_row(x, which(x$table$estimator == estimator)), drop = FALSE]
  !is.null(round$table) && (is.null(other$table) || is_clear(wins(round) - wins(other), trials))
}

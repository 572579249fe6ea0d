# One round of the held-out search: some estimators, in every dimension, under one setting. A
# setting is a named list: the options of ipp(), any of the estimator's own that are tried in
# turn, and `by_position` (see trial_concordance()).

candidate_dimensions <- c(2:6, 8, 10, 12, 16, 22, 30)

# An estimator of the search, resolved under a setting.
set_estimator <- function(search, estimator, setting) {
  estimator[search$own] <- setting[search$own]
  resolve_intensity(estimator, search$model$events$window, search$call)
}

set_options <- function(model, setting, index, threads, call) {
  changed <- new_model(
    model$events, setting$transform, setting$hollow, setting$robust, setting$laplacian, model$role,
    threads, call, index, uses_directions(model), setting$layer_weights,
    targets_of(model$projector$blocks), setting$borrow %||% 0
  )
  c(changed, list(node_rank = model$node_rank, stretch = model[["stretch"]]))
}

# The options of a model, as a setting.
model_options <- function(model) {
  c(
    model[c("robust", "laplacian", "hollow", "transform", "borrow")],
    if (!is.null(model$weighting)) list(layer_weights = model$weighting)
  )
}

pool_layers <- function(model, threads, call) {
  if (!keeps_layers(model)) {
    return(model)
  }
  set_options(model, replace(model_options(model), "layer_weights", "pooled"), NULL, threads, call)
}

# The `table` of estimators and dimensions with their `concordance` and `signal`, and the last
# `basis` that was learned. Estimators that learn alike share a basis, which may be that of an
# `earlier` round. A round of all estimators also scores, as estimator NA, positions that never
# move. `start` is NULL, or has the `vectors` of a like basis, and the `count` of them that matter.
score_round <- function(search, setting, estimators, earlier = NULL, start = NULL) {
  show_progress("Trying settings on hidden pairs")
  collect_garbage(count_events(search$model$events))
  models <- lapply(search$folds, function(fold) {
    set_options(search$model, setting, fold$train, search$threads, search$call)
  })
  estimators <- lapply(estimators, set_estimator, search = search, setting = setting)
  learners <- lapply(estimators, learning_estimator)
  round <- list(setting = setting, basis = earlier$basis)
  for (learner in unique(learners)) {
    key <- list(learner, setting[!names(setting) %in% c("by_position", "borrow")])
    if (!identical(round$basis$key, key)) {
      round$basis <- list(key = key, vectors = lapply(seq_along(models), function(k) {
        approximate_basis(models[[k]], search, learner, start$vectors[[k]], start$count)
      }))
    }
    learned <- min(vapply(round$basis$vectors, ncol, 1L))
    round$is_whole <- learned >= tried_dimensions(models[[1]], search)
    if (learned < (search$d %||% 1)) next
    dimensions <- unique(pmin(search$d %||% candidate_dimensions, learned))
    sharing <- estimators[vapply(learners, identical, NA, learner)]
    table <- describe_estimators(sharing, search)
    if (length(estimators) == length(search$estimators)) {
      sharing <- c(sharing, list(overall_average(search$model$events$window)))
      table <- lapply(table, c, NA)
    }
    table <- c(lapply(table, rep, each = length(dimensions)), list(d = dimensions))
    table <- lapply(c(describe_setting(setting), table), rep_len, length(table$length))
    round$table <- rbind(round$table, list2DF(table))
    if (!identical(round$basis$borrow, models[[1]]$borrow)) {
      round$basis$borrow <- models[[1]]$borrow
      round$basis$borrowed <- Map(
        borrowed_basis, models, round$basis$vectors, search$threads, list(search$call)
      )
    }
    sums <- Map(trial_concordance, search$folds, models, round$basis$borrowed, MoreArgs = list(
      sharing, dimensions, setting$by_position, search$threads, search$call
    ))
    for (name in c("concordance", "signal")) {
      round[[name]] <- cbind(round[[name]], do.call(rbind, lapply(sums, `[[`, name)))
    }
  }
  if (!is.null(round$table)) {
    round$table[c("score", "se")] <- trial_means(round$concordance, search$sizes)
  }
  round
}

# The number of dimensions that a round asks for.
tried_dimensions <- function(model, search) {
  size <- sum(model$active[basis_columns(model$projector)])
  search$d %||% min(max(candidate_dimensions), max(size %/% 2, 1))
}

# The leading eigenvectors, roughly, as far as their eigenvalues are positive.
approximate_basis <- function(model, search, learner, start = NULL, needed = NULL) {
  count <- min(tried_dimensions(model, search), needed)
  tryCatch(
    {
      model <- suppressWarnings(
        with_intensity(model, learner, search$grid, search$call), "ipp_unused_grid"
      )
      pairs <- approximate_spectrum(
        model, count, count, model$hollow, search$threads, search$call, start
      )
      pairs$vectors[, pairs$values > 0, drop = FALSE]
    },
    ipp_no_intensity = function(error) matrix(0, 0, 0)
  )
}

# Columns that describe resolved estimators, which are named by their numbers in the search. The
# `support` is about how many events a position of the average node rests on.
describe_estimators <- function(estimators, search) {
  column <- function(f, ...) vapply(estimators, f, 0, ..., USE.NAMES = FALSE)
  window <- search$model$events$window
  lengths <- column(smoothing_length)
  support <- search$per_node * column(support_length, window) / observed_time(window) +
    2 * column(function(estimator) mixture_of(estimator, window)$prior)
  c(
    describe_lengths(estimators[[1]], lengths, window),
    lapply(rlang::set_names(as.character(search$shown)), function(name) column(`[[`, name)),
    list(length = lengths, support = support, estimator = as.integer(names(estimators)))
  )
}

describe_setting <- function(setting) {
  described <- list(
    closeness = if (setting$by_position) "position" else "basis",
    transform = if (is.function(setting$transform)) "function" else setting$transform,
    hollow = setting$hollow, robust = setting$robust, laplacian = !isFALSE(setting$laplacian)
  )
  c(
    described, layer_weights = weighting_name(setting$layer_weights),
    borrow = setting$borrow %||% 0
  )
}

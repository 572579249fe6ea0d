# Whether to keep layers apart. See the section on layers in ?ipp_auto.

# The `choice` of settings, and the `model` that it is for. The given `model` pools its layers, so
# its own search is the one that the events would get without them.
choose_with_layers <- function(model, intensity, d, options, grid, threads, call) {
  search <- function(model, weightings) {
    options$layer_weights <- as.list(weightings)
    run_search(new_search(model, intensity, d, options, grid, threads, call))
  }
  pooled <- search(model, "pooled")
  result <- list(model = model, choice = conclude_search(pooled))
  layered <- new_model(model$events,
    role = model$role, threads = threads, call = call, directions = TRUE
  )
  # The options suit the log, whatever is done with its layers.
  if (result$choice$verdict != "too little") {
    options[] <- lapply(result$choice$setting[names(options)], list)
  }
  apart <- search(c(layered, model[c("node_rank", "stretch")]), c("balanced", "equal"))
  if (is.null(apart$best$table)) {
    return(result)
  }
  rows <- which(!is.na(apart$best$table$estimator))
  scores <- cbind(
    pooled_concordance(apart, pooled, result$choice),
    apart$best$concordance[, best_row(apart$best, rows)]
  )
  lead <- scores %*% c(-1, 1)
  stays <- is_clear(lead, apart$sizes, "best_of_many") ||
    !is_clear(-lead, apart$sizes) && predicts_layers(apart)
  if (stays) result <- list(model = apart$model, choice = conclude_search(apart))
  means <- trial_means(scores, apart$sizes)
  result$choice$layers <- data.frame(
    layer_weights = c("pooled", apart$best$setting$layer_weights), score = means$mean, se = means$se
  )
  result
}

# The groups' sums that the `choice` of the `pooled` search gets, at its best, on the trials of the
# search that keeps layers `apart`. Both hide the same pairs.
pooled_concordance <- function(apart, pooled, choice) {
  model <- pooled$model
  folds <- lapply(apart$folds, function(trials) {
    trials$columns <- pooled_columns(trials$columns, apart$model$projector$blocks)
    train <- hide_pairs(model$index, new_fold(model, trials$number), pooled$threads)
    localise_trials(trials, train, model)
  })
  round <- NULL
  pooled <- with_folds(pooled, folds)
  sums <- apart$sizes / 2
  for (by_position in pooled$choices$by_position) {
    setting <- replace(choice$setting, "by_position", by_position)
    round <- score_round(pooled, setting, list(`1` = choice$intensity), round)
    sums <- cbind(sums, round$concordance)
  }
  sums[, which.max(colSums(sums))]
}

# Does the best fit of a search that keeps layers apart tell the layer of a hidden event, given its
# partner? See with_layer_negatives().
predicts_layers <- function(search) {
  search$folds <- lapply(search$folds, function(trials) {
    trials$columns <- trials$columns[c(TRUE, FALSE), , drop = FALSE]
    trials
  })
  best <- search$best
  estimator <- search$estimators[best$table$estimator[pick_row(best, search)]]
  round <- score_round(search, replace(best$setting, "by_position", FALSE), estimator, best)
  any(is_clear(round$signal, search$sizes, "any_pattern"))
}

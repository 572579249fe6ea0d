# What a held-out search concludes, and how it says so. The class is described in ?ipp_auto.

# Fewer hidden pairs than this give no usable standard error.
min_hidden_pairs <- 20

# The dimension of a fit that the score can't choose.
fallback_dimensions <- 4

conclude_search <- function(search) {
  best <- search$best
  rounds <- as.list(search$rounds)
  sizes <- search$sizes
  first <- lapply(search$choices, `[[`, 1)
  row <- pick_row(best, search)
  if (is.null(row)) {
    return(fallback_choice(search, first, rounds))
  }
  score <- trial_means(best$concordance[, row, drop = FALSE], sizes)
  is_still <- is.na(best$table$estimator)
  moving <- strongest(best$signal[, !is_still, drop = FALSE])
  still <- strongest(best$signal[, is_still, drop = FALSE])
  if (!is_clear(moving, sizes, "any_pattern")) {
    return(fallback_choice(search, first, rounds, score))
  }
  verdict <- if (is_clear(moving - still, sizes, "best_of_many")) {
    "moving"
  } else {
    "still"
  }
  choice <- best$table[row, ]
  new_held_out(search, best$setting, choice$estimator, choice$d, rounds, score, verdict)
}

# Where the score cannot choose: few dimensions, and the smoothest estimator, which shows the least
# noise. A hollow Sigma may have nothing left in so thin a log.
fallback_choice <- function(search, setting, rounds, score = NULL) {
  setting$hollow <- all(unlist(search$choices$hollow))
  entries <- length(basis_columns(search$model$projector))
  d <- search$d %||% min(fallback_dimensions, max(1, entries %/% 2))
  new_held_out(search, setting, length(search$estimators), d, rounds, score, "too little")
}

new_held_out <- function(search, setting, estimator, d, rounds, score, verdict) {
  intensity <- set_estimator(search, search$estimators[[estimator]], setting)
  described <- describe_estimators(rlang::set_names(list(intensity), estimator), search)
  chosen <- c(describe_setting(setting), described, d = d)
  structure(
    list(
      intensity = intensity, d = as.integer(d), setting = setting, verdict = verdict,
      score = score$mean %||% NA_real_, se = score$se %||% NA_real_,
      stretch = search$model[["stretch"]], chose_d = is.null(search$d) && verdict != "too little",
      trials = sum(search$sizes), pairs = search$pairs,
      evidence = gather_evidence(rounds, chosen),
      window = search$model$events$window
    ),
    class = c("ipp_held_out", "ipp_selection")
  )
}

gather_evidence <- function(rounds, chosen) {
  table <- do.call(rbind, rounds)
  if (is.null(table)) {
    table <- data.frame(chosen, score = NA_real_, se = NA_real_, chosen = TRUE)
  } else {
    settings <- data.table::as.data.table(table[setdiff(names(table), c("score", "se"))])
    table$chosen <- Reduce(`&`, Map(`%in%`, table[names(chosen)], chosen))
    table <- table[!duplicated(settings, fromLast = TRUE), ]
  }
  rownames(table) <- NULL
  table[!names(table) %in% c("length", "support", "estimator")]
}

#' @export
format.ipp_held_out <- function(x, ...) {
  settings <- c(
    paste("d =", x$d), format(x$intensity, template = x$window$start), option_names(x$setting),
    if (!is.null(x$setting$layer_weights)) paste("layers", weighting_name(x$setting$layer_weights))
  )
  how <- if (x$verdict == "too little") {
    "as a fallback"
  } else {
    sprintf("by a held-out score of %.2f, where 0.5 is chance", x$score)
  }
  paste0(paste(settings, collapse = "; "), ", ", how)
}

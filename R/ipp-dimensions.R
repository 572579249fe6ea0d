# The final fit of ipp_auto(), in which the spectrum amends the dimension that the score chose.

learn_dimensions <- function(model, may_fill_diagonal, tol, threads, call) {
  choice <- model$selection$held_out
  d <- choice$d
  if (choice$verdict != "too little") {
    # A small group has too few trials to move the score, but it can stand clear in the spectrum.
    gap <- choose_dimension(model, max(candidate_dimensions), threads, call)
    d <- max(d, if (!gap$soft) gap$d, min(4, nrow(gap$evidence) %/% 2))
  }
  fit <- learn_subspace(model, d, tol, threads, call)
  # In a dense network, hiding pairs adds noise that takes more dimensions to see through than the
  # whole network needs. Those hold nothing but the diagonal of Sigma, and are dropped. There the
  # diagonal is mostly signal, and can outweigh a weak pattern, so one of them is kept.
  shared <- fit$sigma^2 - if (fit$hollow) 0 else fit$spectrum$from_diagonal
  useful <- max(0, which(shared > 0))
  if (useful < min(d, 4) && fit$hollow && may_fill_diagonal) {
    model$hollow <- model$selection$held_out$setting$hollow <- FALSE
    fit <- learn_subspace(model, useful + 1, tol, threads, call)
  }
  first_dimensions(fit, max(1, min(max(useful + 1, 2), sum(fit$sigma > 0))))
}

first_dimensions <- function(fit, d) {
  fit$d <- fit$selection$held_out$d <- as.integer(d)
  fit$basis <- fit$basis[, seq_len(d), drop = FALSE]
  fit$sigma <- fit$sigma[seq_len(d)]
  fit$spectrum$values <- utils::head(fit$spectrum$values, d + 1)
  each <- c("from_diagonal", "spread")
  fit$spectrum[each] <- lapply(fit$spectrum[each], utils::head, d)
  fit
}

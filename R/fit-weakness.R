# Signs that a fit should not be taken at face value. Each gives one short text, or NULL.

# The bars for the advice. They change no result.
weak <- list(
  least_nodes = 30, nodes_per_dimension = 4, # in a smaller network, any basis looks concentrated
  handful = 5, # nodes that a dimension rests on
  diagonal = 0.75, # the share of the kept eigenvalues
  tie = 1e-4 # the relative gap between two eigenvalues
)

report_weakness <- function(fit) {
  degenerate <- rank_weakness(fit)
  advice <- fit_weakness(fit)
  if (!is.null(degenerate)) {
    cli::cli_warn("{degenerate}", class = "ipp_degenerate")
  } else if (!is.null(advice)) {
    cli::cli_inform(c("!" = "{advice}"), class = "ipp_weak_fit")
  }
}

rank_weakness <- function(fit) {
  rank <- sum(fit$sigma > 0)
  if (rank == fit$d) {
    return(NULL)
  }
  cause <- if (fit$hollow) {
    cli::pluralize("The hollow Sigma has {rank} positive eigenvalue{?s}")
  } else {
    paste("The intensities have rank", rank)
  }
  paste0(
    cause, ", so the fit is degenerate: from dimension ", rank + 1, " on, sigma is 0 and the ",
    "direction means nothing. Use ",
    if (rank > 0) paste0("`d = ", rank, "`.") else "`hollow = FALSE`."
  )
}

fit_weakness <- function(fit) {
  if (uses_directions(fit)) {
    return(if (!is.null(fit$selection$held_out)) held_out_weakness(fit$selection$held_out))
  }
  roomy <- sum(fit$active) >= max(weak$least_nodes, weak$nodes_per_dimension * fit$d)
  (if (roomy) handful_weakness(fit) %||% diagonal_weakness(fit)) %||% tie_weakness(fit)
}

# A dimension's `spread`, 1 / sum(u^4), is k when it is shared equally among k nodes.
handful_weakness <- function(fit) {
  narrow <- fit$spectrum$spread < weak$handful
  if (sum(fit$sigma[narrow]^2) <= sum(fit$sigma^2) / 2) {
    return(NULL)
  }
  leading <- rownames(fit$basis)[which.max(abs(fit$basis[, which(narrow)[1]]))]
  remedies <- c(
    if (!fit$hollow) "`hollow = TRUE`",
    if (!fit$robust) "`robust = TRUE`",
    if (identical(fit$transform, "none")) "`transform = \"sqrt\"`",
    if (isFALSE(fit$laplacian) && fit$robust) "`laplacian = TRUE`"
  )
  paste0(
    "The fit rests on a handful of nodes, such as ", encodeString(leading, quote = "\""),
    if (is_mostly_diagonal(fit)) ", and is mostly diagonal noise", ". Try `ipp_auto()`, or ",
    paste(c(remedies, "a smaller `d`"[length(remedies) == 0]), collapse = " or "), "."
  )
}

is_mostly_diagonal <- function(fit) {
  diagonal_share(fit) > weak$diagonal
}

diagonal_weakness <- function(fit) {
  if (is_mostly_diagonal(fit)) {
    paste0(
      "The fit is mostly diagonal noise (", round(100 * diagonal_share(fit)), "% of the kept ",
      "eigenvalues). Try `ipp_auto()` or `hollow = TRUE`, or smooth over more time."
    )
  }
}

tie_weakness <- function(fit) {
  values <- fit$spectrum$values[fit$d + 0:1]
  if (isTRUE(values[1] - values[2] <= weak$tie * values[1] + fit$spectrum$resolution)) {
    paste0(
      "`d = ", fit$d, "` cuts through a tie: the next dimension has the same sigma, so which is ",
      "kept is arbitrary. Use another `d`."
    )
  }
}

# What a user must know of the verdict of ipp_auto(), or NULL.
held_out_weakness <- function(choice) {
  cause <- if (is.na(choice$score)) {
    "too few of its pairs can be hidden to test a fit on"
  } else {
    sprintf("no setting predicts hidden pairs clearly better than chance (%.2f against 0.5)",
      choice$score
    )
  }
  switch(choice$verdict,
    `too little` = paste0(
      "This log has too little to learn from: ", cause, ". The fit describes the events that it ",
      "was given, but groups or changes in it may be noise."
    ),
    still = paste(
      "Positions that never move predict hidden pairs about as well, so treat small movements as",
      "noise. That is about whom nodes choose, and not about how busy they are.",
      "`story()` tests both for change."
    )
  )
}

report_origin <- function(fit, threads, call) {
  rows <- ego_rows(fit$events, fit$role)
  request <- list(rows = rows, at = midpoint_grid(fit$events$window, 1), slot = 1L)
  # Projected on the sizes of the basis's rows, and on ones, no two partners can cancel.
  projector <- vary_projector(fit$projector, basis = cbind(rowSums(abs(fit$basis)), 1))
  average <- new_projection(fit, projector, overall_average(fit$events$window))
  sizes <- positions_at(project(average, request, threads, call), 1)
  lost <- fit$events$nodes$node[rows[sizes[, 1] == 0 & sizes[, 2] != 0]]
  if (length(lost) > 0) {
    cli::cli_inform(c(
      "!" = "Of the {format_count(length(rows))} nodes, {format_count(length(lost))}
             {cli::qty(length(lost))}stay{?s/} at the origin: {name_values(lost, 3)}.",
      i = "No dimension describes their part of the network, which is cut off from the rest. To see
           it, fit a {.fn subset} of those nodes."
    ), class = "ipp_at_origin")
  }
}

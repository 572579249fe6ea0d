#' How much do the nodes' attributes explain?
#'
#' Does gender matter, once class is allowed for? `anova(fit, ~ class + gender)` says what share of
#' the differences in the nodes' company each attribute explains, and whether that is more than
#' chance. With `times`, it does so at each time, and the plot shows when each attribute matters.
#'
#' @section The test:
#' This is a permutational analysis of variance (Anderson, 2001) of the nodes'
#' [directions][unit_norm]. Without `times`, it takes each node's mean direction over up to 60 times
#' that are spread as the events are, scaled to length 1. `r_squared` is the share of the total sum
#' of squares that a term adds to all the others, as in `vegan::adonis2(by = "margin")` with
#' Euclidean distances. A term that is part of an interaction is judged without that interaction.
#' The shares of related attributes need not add up.
#'
#' The residuals of the model without the term are permuted (Freedman and Lane, 1983), and the
#' statistic is the F ratio. They are permuted within the levels of the other factors, if those hold
#' four nodes each on average. So a term that only follows another is not credited. R's random
#' numbers are not used.
#'
#' Without `times`, each p-value is that of its own term. With `times`, they allow for the whole
#' table by the max-T method. Nodes that lack a value of any variable are left out, and a message
#' counts them. So are nodes without a direction, such as those that are [absent][trajectories] at a
#' time.
#'
#' @param object For `anova()`, a fit from [ipp_auto()] or [ipp()], of two dimensions or more. For
#'   `autoplot()`, the result of `anova()`.
#' @param formula A one-sided formula in the columns of the node table, with factors, numbers and
#'   interactions as for [lm()]. Other variables need a value for each node.
#' @param times `NULL`, or a vector of times, as for [predict()][predict.ipp_fit].
#' @param strata `NULL`, or groups of nodes within which to permute: the name of a column of the
#'   node table, or a vector with a value for each node.
#' @param permutations A whole number, or 0 for no test. `NULL` takes 499, or as few as 39 for a
#'   large table.
#' @inheritParams predict.ipp_fit
#' @return A data frame of class `ipp_anova`, with each `term`, its degrees of freedom `df`,
#'   `r_squared` and `p_value`. With `times` it has a row for each time and term, and a further
#'   column `time`. A term that can't be judged at some time has `NA` there. `autoplot()` returns a
#'   ggplot, and `plot()` draws it.
#' @references Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of
#'   variance. *Austral Ecology* 26(1), 32--46.
#'
#'   Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance
#'   levels. *Journal of Business & Economic Statistics* 1(4), 292--298.
#' @family questions about attributes
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' events$nodes$age <- rnorm(40, 40, 10)
#' fit <- ipp(events, d = 2, intensity = intensity_kernel(0.05))
#' anova(fit, ~ factor(community) + age)
#' autoplot(anova(fit, ~ factor(community) + age, times = seq(0, 1, 0.05)))
#' @importFrom stats anova
#' @export
anova.ipp_fit <- function(object, formula, times = NULL, strata = NULL, permutations = NULL,
                          threads = NULL, ...) {
  rlang::check_dots_empty()
  call <- environment()
  fit <- validate_fit(object)
  rlang::check_required(formula)
  if (!is.null(permutations)) check_count(permutations, 0)
  check_has_directions(fit, call)
  threads <- resolve_threads(threads)
  nodes <- ego_nodes(fit$events, fit$role)
  design <- attribute_design(
    formula, nodes, if (!is.null(strata)) as_groups(strata, nodes, call), call
  )
  if (is.null(times)) {
    directions <- list(
      unit_rows(Reduce(`+`, directions_at(fit, typical_request(fit, call), threads, call)))
    )
  } else {
    request <- new_request(fit, times, NULL, fit$d, call)
    directions <- over_times(fit, request, function(x, ...) x, TRUE, threads = threads, call = call)
  }
  tests <- lapply(directions, function(y) term_tests(design, y[design$rows, , drop = FALSE]))
  if (is.null(times)) check_judged(tests[[1]], design, directions[[1]], call)
  tests <- unlist(tests, recursive = FALSE)
  table <- data.frame(
    term = design$terms, df = vapply(tests, `[[`, 1L, "df"),
    r_squared = vapply(tests, `[[`, 0, "r_squared"),
    p_value = term_p_values(tests, length(design$rows), permutations, together = !is.null(times))
  )
  if (!is.null(times)) {
    table$time <- restore_time(
      rep(request$times, each = length(design$terms)), time_template(fit$events)
    )
  }
  structure(
    table, evidence = list(window = fit$events$window), class = c("ipp_anova", "data.frame")
  )
}

check_has_directions <- function(fit, call) {
  if (fit$d < 2) {
    cli::cli_abort(c(
      "In one dimension every node has the same direction.", i = "Fit with {.code d = 2} or more."
    ), class = "ipp_unanswerable", call = call)
  }
}

check_judged <- function(tests, design, directions, call) {
  idle <- sum(is.na(directions[design$rows, 1]))
  if (idle > 0) {
    cli::cli_inform("Left out {count_of(idle, 'node')} with no direction.", class = "ipp_left_out")
  }
  lost <- design$terms[is.na(vapply(tests, `[[`, 0, "r_squared"))]
  if (length(lost) > 0) {
    cli::cli_abort(c(
      "Too few of the nodes have directions that differ, so {.field {lost}} can't be judged.",
      i = "Use fewer terms, or fit more of the log."
    ), class = "ipp_unanswerable", call = call)
  }
}

# Permutations are limited by this many multiplications, over all draws.
anova_budget <- 2e9

term_p_values <- function(tests, count, draws, together) {
  known <- which(!is.na(vapply(tests, `[[`, 0, "r_squared")))
  p_value <- rep(NA_real_, length(tests))
  if (isTRUE(draws == 0) || length(known) == 0) {
    return(p_value)
  }
  draws <- draws %||% affordable_draws(sum(vapply(tests[known], `[[`, 0, "cost")), anova_budget)
  for (family in if (together) list(known) else known) {
    statistic <- function(draw) vapply(tests[family], function(test) test$statistic(draw), 0)
    p_value[family] <- permutation_test(statistic, permutations(count), draws)$p_value
  }
  p_value
}

#' @export
print.ipp_anova <- function(x, ...) {
  cat("The share of the differences in company that each term explains, given the others:\n")
  shown <- as.data.frame(x)
  measures <- intersect(c("r_squared", "p_value"), names(shown))
  shown[measures] <- lapply(shown[measures], signif, 3)
  print(shown, ...)
  invisible(x)
}

#' Find the nodes that once behaved as a given node does
#'
#' Ranks all nodes by how closely their partners in one period resemble those of `node` in another.
#' This can find the same entity under a new name. To search for all such pairs at once, with no
#' periods, use [handovers()].
#'
#' A node's profile in a period holds the square root of its total weight with each partner, and
#' busy partners count for less. The similarity is the cosine between two profiles. They are not
#' projected on the basis, which keeps a node's group but loses the individual.
#'
#' A fit with [intensity_function()] has no events to go by, and one on a cluster may have too many
#' to fetch. For those, each node's mean direction in the period stands for its profile.
#'
#' @section Privacy:
#' Replacing names by codes does not make a log of contacts anonymous: this function can often undo
#' it, as can the attack of Narayanan and Shmatikov (2009). Use it on people only with the right to
#' identify them. A high rank is a lead, not a proof.
#'
#' @inheritParams velocity
#' @param node One node id.
#' @param during,among The period in which to observe `node`, and the one in which to observe the
#'   candidates. Each is two times, or a two-column table with a row for each part, as for `window`
#'   in [as_events()]. Only time that was observed counts.
#' @param newdata `NULL`, or events from which to take the behaviour of `node`, as in
#'   [predict()][predict.ipp_fit]. The candidates always come from the fit.
#' @param object,x The result of `match_nodes()`.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise not used.
#' @return A data frame with the columns `node` and `similarity`, best first, and a row for each of
#'   the fit's nodes, `node` included. Those that were inactive in `among` come last, with `NA`.
#'   It has the class `ipp_matches`. `autoplot()` returns a ggplot of the best, and `plot()` draws
#'   it.
#' @references Narayanan, A. and Shmatikov, V. (2009). De-anonymizing social networks. *IEEE
#'   Symposium on Security and Privacy*, 173--187.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' head(match_nodes(fit, "1", during = c(0.8, 1), among = c(0, 0.2)))
#' @export
match_nodes <- function(fit, node, during, among, newdata = NULL, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  rlang::check_required(node)
  rlang::check_required(during)
  rlang::check_required(among)
  if (!is.atomic(node) || length(node) != 1) abort_argument(node, "one node id", "node", call)
  threads <- resolve_threads(threads)
  source <- if (is.null(newdata)) fit else project_newdata(fit, newdata, node, threads, call)
  row <- requested_rows(source, node, call)
  during <- observed_part(during, source$events$window, "during", call)
  among <- observed_part(among, fit$events$window, "among", call)
  rows <- ego_rows(fit$events, fit$role)
  by_direction <- function(...) {
    target <- mean_direction(source, row, during, threads, call)
    drop(mean_direction(fit, rows, among, threads, call) %*% t(target))
  }
  similarity <- if (uses_events(fit$intensity)) {
    tryCatch(profile_cosines(localise(source, row), during, localise(fit, rows), among),
      ipp_too_much_to_fetch = by_direction
    )
  } else {
    by_direction()
  }
  if (all(is.na(similarity))) {
    cli::cli_abort(c(
      "Node {.val {id_labels(node)}} has no events in {.arg during} with a partner that the fit
       knows, or nobody has any in {.arg among}.",
      i = "Choose periods in which they were active."
    ))
  }
  similarity <- replace(pmin(pmax(similarity, -1), 1), is.na(similarity), NA)
  best <- order(-similarity)
  found <- data.frame(node = fit$events$nodes$node[rows[best]], similarity = similarity[best])
  structure(found, class = c("ipp_matches", "data.frame"))
}

#' @export
print.ipp_matches <- function(x, ...) {
  cat("The nodes whose partners are most alike:\n")
  print(utils::head(as.data.frame(x), listed_matches), ...)
  if (nrow(x) > listed_matches) cat("as.data.frame() gives all", format_count(nrow(x)), "rows.\n")
  invisible(x)
}

listed_matches <- 20

observed_part <- function(period, window, arg, call) {
  rlang::try_fetch(
    intersect_windows(window, as_window(period, window$start, NULL), NULL),
    error = function(e) {
      cli::cli_abort("{.arg {arg}} must be a window of observed time.", parent = e, call = call)
    }
  )
}

# Each row's mean direction over some periods, scaled to length 1, or NaN if it was never active.
mean_direction <- function(fit, rows, periods, threads, call) {
  at <- covering_times.default(fit$intensity, periods, 2000)
  request <- list(rows = rows, at = at, slot = integer())
  total <- 0
  add <- function(x, ...) {
    total <<- total + replace(x, is.na(x), 0)
    TRUE
  }
  over_times(fit, request, add, normalise = TRUE, threads = threads, call = call)
  total / sqrt(rowSums(total^2))
}

# The cosine between the one row of a `source` `during` some periods, and each of the rows of a fit
# `among` others. It is NaN where either has no events.
profile_cosines <- function(source, during, fit, among) {
  totals <- profile_totals(fit$index, among)[, fit$rows, drop = FALSE]
  others <- unit_profiles(totals)
  own <- profile_totals(source$index, during)[, source$rows]
  # The two may number their partners differently, but both know the rows of the basis.
  target <- if (identical(source$events$nodes, fit$events$nodes) &&
                  identical(source$projector$blocks, fit$projector$blocks)) {
    own
  } else {
    c(0, own[basis_columns(source$projector)])[fit$projector$row_of_column + 1]
  }
  target <- sqrt(target) * others$weights
  cosines <- as.vector(Matrix::crossprod(others$profiles, target / sqrt(sum(target^2))))
  replace(cosines, diff(totals@p) == 0 | all(target == 0), NaN)
}

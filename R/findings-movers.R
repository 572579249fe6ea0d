#' Who moved?
#'
#' Finds the nodes whose company differs most clearly between two periods, such as a pupil who changes
#' class. A node has not moved if it only becomes busier or quieter, or if its partners do.
#'
#' The model of [change_points()] gives each pair a residual: what it has in the second period, less
#' what it would have if company had not changed. Partners with the same company are of one kind, and
#' a node *turns* if its residuals with some kinds are high and with others low. The turn is the
#' distance between its directions in the two periods, so 1.41 is a right angle. The kinds are learned
#' from both periods together, and the fit's own basis plays no part.
#'
#' A node with few partners turns a long way by chance alone. So the residuals are permuted 199 times,
#' among pairs that have about as many contacts. A pair's conversations thus stay whole, however slow
#' its replies. The node's `distance` is the part of its turn that chance cannot explain: the turn,
#' less the mean and two standard deviations of the permuted turns.
#'
#' The p-value allows for the search over all nodes, by the max-T method. So if nobody moves, the
#' smallest p-value is below 0.05 at most about 5% of the time. Past about 70,000 pairs there are
#' fewer permutations, down to 39. R's random numbers are not used.
#'
#' A node needs five [contacts][change_points] in each period to be compared, so a node that joins or
#' leaves is not a mover. A message names some of the nodes that were passed over.
#'
#' @inheritParams change_points
#' @param before,after Two periods that do not overlap. Each is two times, in the class of the
#'   events' times, or a table with a row for each of several periods. A period holds the events
#'   after its start, up to and including its end. A start that is not the end of the other period
#'   is included too.
#' @param n A whole number, or `Inf`: the most nodes to return.
#' @param object The result of `movers()`.
#' @return A data frame of `node`, `distance` and `p_value`, the clearest first. It lists nodes
#'   whether or not they stand above chance, so read the p-values. Its attribute `"passed_over"` holds
#'   the ids of all the nodes that could not be compared. `autoplot()` returns a ggplot of each node's
#'   turn beside what chance gives, and `plot()` draws it.
#' @seealso [compare_periods()] for the pairs and groups that changed.
#' @family findings
#' @examples
#' set.seed(1)
#' log <- as.data.frame(sim_blocks(c(15, 15), rbind(c(8, 1), c(1, 8))))
#'
#' # Halfway through, nodes 1 and 30 trade places.
#' trade <- function(id) ifelse(log$time > 0.5 & id %in% c(1, 30), 31 - as.integer(id), id)
#' log <- data.frame(from = trade(log$from), to = trade(log$to), time = log$time)
#'
#' fit <- ipp(log, d = 2, intensity = intensity_kernel(0.1))
#' moved <- movers(fit, before = c(0, 0.5), after = c(0.5, 1), n = 5)
#' moved
#' autoplot(moved)
#' @export
movers <- function(fit, before, after, n = 10, threads = NULL) {
  call <- environment()
  fit <- validate_tested_fit(fit, call)
  rlang::check_required(before)
  rlang::check_required(after)
  if (!identical(n, Inf)) check_count(n)
  threads <- resolve_threads(threads)
  network <- period_network(fit, before, after, threads, call)
  ids <- fit$events$nodes$node
  owners <- seq_along(ids) %in% owner_rows(fit$events, fit$role)
  turns <- node_turns(network, fit_span(network, network$span), owners)
  if (nrow(turns) == 0) {
    cause <- "No node has five contacts in both `before` and `after`."
    abort_too_little("movers", cause, "Compare longer periods.", call)
  }
  passed <- ids[setdiff(which(owners), turns$row)]
  if (length(passed) > 0) {
    cli::cli_inform(c(i = "Passed over {count_of(length(passed), 'node')} with fewer than five
      contacts in one of the periods: {name_values(passed, 3)}. The attribute
      {.val passed_over} lists them."), class = "ipp_passed_over")
  }
  top <- utils::head(turns, min(n, nrow(turns)))
  found <- data.frame(
    node = ids[top$row], distance = pmax(top$turn - top$chance, 0), p_value = top$p_value
  )
  evidence <- list(turns = data.frame(node = found$node, top[c("turn", "chance")]), compared = nrow(turns))
  structure(new_findings(found, "ipp_movers", evidence), passed_over = passed)
}

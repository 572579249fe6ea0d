#' Who moved?
#'
#' Finds the nodes whose company differs most between two periods, such as a pupil who changes
#' class. A node that only becomes busier or quieter has not moved.
#'
#' A node's profile in a period holds the square root of its total weight with each partner. The
#' profile is projected on the fit's basis, and scaled to length 1. The node's *turn* is the
#' distance between these directions in the two periods. A turn of 1.41 is a right angle.
#'
#' A node with few contacts turns a long way by chance alone. So each node's
#' [contacts][change_points] are dealt to the two periods at random, 199 times, and each period
#' keeps its number of them. The node's `distance` is the part of its turn that chance cannot
#' explain: the turn, less the mean and two standard deviations of the dealt turns. If the log comes
#' in bursts, a contact here takes in gaps of up to 1/32 of the shorter period.
#'
#' The p-value comes from the same deals, made in a basis that is learned without the times, as in
#' [change_points()]. It allows for the search over all nodes. So if nobody moves, the smallest
#' p-value is below 0.05 about 5% of the time. Past a million contacts there are fewer deals, down
#' to 39. R's random numbers are not used.
#'
#' A node needs five contacts in each period to be compared, so a node that joins or leaves is not a
#' mover. A message counts the nodes that were passed over.
#'
#' @inheritSection change_points Cost
#' @inheritParams change_points
#' @inheritParams predict.ipp_fit
#' @param before,after Two periods that do not overlap. Each is two times, in the class of the
#'   events' times, or a table with a row for each of several periods. A period holds the events
#'   after its start, up to and including its end. A start that is not the end of the other period
#'   is included too.
#' @param n A whole number, or `Inf`: the most nodes to return.
#' @param object The result of `movers()`.
#' @return A data frame of `node`, `distance` and `p_value`, the furthest first. It lists nodes
#'   whether or not they stand above chance, so read the p-values. `autoplot()` returns a ggplot of
#'   each node's turn beside what chance gives, and `plot()` draws it.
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
  task <- new_task("Dealing contacts", resolve_threads(threads))
  if (fit$d < 2) {
    cause <- "In one dimension every node has the same direction."
    abort_too_little("movers", cause, "Fit it with {.code d = 2} or more.", call)
  }
  periods <- compared_periods(list(before = before, after = after), fit$events$window, call)
  entries <- compared_entries(fit, periods, call)
  rows <- unique(entries$row)
  deals <- max(39, min(199, floor(4e8 / length(entries$row))))
  scale <- fit$projector$weights[basis_columns(fit$projector)] %||% 1
  turns <- cpp_node_turns(entries, t(fit$basis * scale), deals, task)
  test <- cpp_node_turns(entries, t(timeless_basis(entries, fit) * scale), deals, task)

  chance <- turns$mean + 2 * turns$spread
  top <- utils::head(order(chance - turns$observed), min(n, length(rows)))
  found <- data.frame(
    node = fit$events$nodes$node[rows[top]], distance = pmax(turns$observed - chance, 0)[top],
    p_value = share_as_large(((test$observed - test$mean) / test$spread)[top], test$largest)
  )
  evidence <- list(
    turns = data.frame(node = found$node, turn = turns$observed[top], chance = chance[top]),
    compared = length(rows)
  )
  new_findings(found, "ipp_movers", evidence)
}

# The arguments `before` and `after`, each as the doubles `start` and `end`.
compared_periods <- function(given, window, call) {
  periods <- Map(function(value, arg) {
    periods_of(rlang::try_fetch(as_window(value, window$start, call), error = function(cause) {
      cli::cli_abort("{.arg {arg}} must be a period, written as a {.arg window} of events is.",
        parent = cause, call = call
      )
    }))
  }, given, names(given))
  start <- c(periods$before$start, periods$after$start)
  end <- c(periods$before$end, periods$after$end)[order(start)]
  if (any(sort(start)[-1] < end[-length(end)])) {
    cli::cli_abort(c(
      "{.arg before} and {.arg after} overlap.",
      i = "End one of them where the other starts, or earlier."
    ), call = call)
  }
  periods
}

# The rows of a table from pair_events() that lie in some `periods`, with spells cut to fit. An
# event at one of the times `taken` belongs to the period that ends there.
events_during <- function(table, periods, taken) {
  if (is.null(table$end)) {
    ceded <- table$time %in% setdiff(taken, periods$end)
    return(take_rows(table, which(inside_window(table$time, periods) & !ceded)))
  }
  table$end <- table$time + (time_so_far(table$end, periods) - time_so_far(table$time, periods))
  take_rows(table, which(table$end > table$time))
}

# The entries of the nodes that have enough contacts in both periods, which are slots 1 and 2.
compared_entries <- function(fit, periods, call) {
  table <- pair_events(fit$events)
  gap <- burst_gap(table, fit$events$window)
  # Only the side of a contact matters here, so a burst's stragglers can be gathered from afar.
  if (gap >= 0) gap <- max(gap, min(vapply(periods, observed_time, 1)) / 32)
  sides <- Map(function(own, other, arg) {
    contacts <- as_contacts(events_during(table, own, other$end), gap)
    if (length(contacts$time) == 0) {
      cli::cli_abort(c(
        "{.arg {arg}} holds no events.",
        i = "The window is {paste(format_periods(fit$events$window), collapse = '; ')}."
      ), class = "ipp_unanswerable", call = call)
    }
    list(from = contacts$from, to = contacts$to, value = contacts$weight)
  }, periods, rev(periods), names(periods))
  slot <- rep(1:2, c(length(sides$before$value), length(sides$after$value)))
  entries <- contact_entries(Map(c, sides$before, sides$after), slot, fit)
  count <- function(side) tabulate(entries$row[entries$slot == side], nrow(fit$events$nodes))
  enough <- pmin(count(1), count(2)) >= 5
  if (!any(enough)) {
    cause <- "No node has five contacts in both `before` and `after`."
    abort_too_little("movers", cause, "Compare longer periods.", call)
  }
  passed <- length(owner_rows(fit$events, fit$role)) - sum(enough)
  if (passed > 0) {
    cli::cli_inform(c(i = "Passed over {count_of(passed, 'node')} with fewer than five contacts in
      one of the periods."), class = "ipp_passed_over")
  }
  take_rows(entries, which(enough[entries$row]))
}

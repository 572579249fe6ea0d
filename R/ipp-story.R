#' Tell a log's story
#'
#' Says in a few sentences what a log is, which groups it has, and what happens in it. Every
#' statement is a count that you can make again from the rows, beside what was usual.
#'
#' @section The findings:
#' The story draws on [change_points()], [track_communities()], [episodes()], [handovers()] and
#' [movers()]. A finding is told if its p-value is at most 0.02, and if the rows bear it out: it
#' has ten events or more, observed or expected, and one of those counts is a fifth above the other.
#' A handover is told if its probability is over 0.8, or if one of very few ids to leave is replaced
#' at once.
#'
#' * A `"change"` names the nodes that account for a change point, and the partners that they turn
#'   to or from. They are found by a penalised subset scan (Neill, 2012). Its stretch lasts until
#'   the change is undone. It is a `"birth"`, `"death"`, `"merge"` or `"split"` if the communities'
#'   history has one there that accounts for it.
#' * A `"takeover"` is one node that turns to other company. Its id may have passed to someone else.
#' * A `"handover"` is one id that seems to replace another. `nodes` has the old id, then the new.
#' * A `"burst"` or an `"absence"` lies within a node's life. An `"arrival"` starts it and a
#'   `"departure"` ends it. Nodes that come or go together share a statement.
#'
#' What one statement has told is not told again under another kind. Where two sets of nodes each
#' turn to the partners that the other had, one statement says that they traded company.
#'
#' Findings are ranked by the Poisson deviance of the observed count from the expected one. A
#' finding counts for less if it takes many names to say whom it is about, and so does each further
#' finding of a kind, so that one kind does not crowd out the rest.
#'
#' @section What is expected:
#' Each finding is compared with the stretch from `since` to `until`, less its own. A change carries
#' a share over: of the nodes' own events for company, and of all events for activity. A burst or an
#' absence is compared with the node's usual rate and with its usual share of all events. `expected`
#' is whichever of those is nearer to what was observed, and for an absence it is never more than
#' the node had in all.
#'
#' Of more than ten million events, or a million on a cluster, the findings are sought in a sample,
#' as [change_points()] describes. The counts are still those of the whole log.
#'
#' @inheritParams change_points
#' @param x A fit, or events, or anything that [as_events()] takes. Events are fitted by
#'   [ipp_auto()].
#' @param group `NULL`, or the groups to speak of: the name of a column of the node table, or a
#'   vector with a value for each node. With `NULL`, the story speaks of the communities.
#' @param n A whole number, or `Inf`: the most findings to tell.
#' @param nouns `NULL`, or what to call a node and an event, as in
#'   `c(node = "pupil", event = "contact")`. Give an irregular plural as in `"person/people"`.
#' @param unit `NULL`, or the unit of times that are bare numbers, such as `"seconds"`, `"20 s"`,
#'   `"months"` or `"years"`. Seconds are then told as in "day 2, 15:00".
#' @param object The result of `story()`.
#' @return A data frame of class `ipp_story`, which prints as a list of sentences. Its first two
#'   rows have the `kind` `"log"` and `"groups"`. The findings follow, the most important first.
#'
#' * `text` is the statement, in 40 words at most.
#' * `start` and `end` are the first and last times of the log's events in the stretch.
#' * `nodes` and `partners` are list columns of ids. An empty one means everybody. In the row of
#'   groups, `nodes` is named by group.
#' * `role` is `"out"`, `"in"` or `"both"`: which way the counted events run, as seen from `nodes`.
#' * `layer` is the layer that is counted, or `NA` for all.
#' * `observed` is the number of rows of `as.data.frame(events)` between `nodes` and `partners`
#'   whose `time` is in the stretch, or their weight. For groups, it counts the rows within a group.
#' * `expected` is what that is compared with, and `p_value` is the finding's. Each may be `NA`.
#' * `since` and `until` are the ends of the stretch that `expected` comes from.
#'
#' The attribute `"notes"` says what could not be tested, and what a sample could have missed.
#' `autoplot()` returns a ggplot of the findings' stretches along time, and `plot()` draws it.
#' @references Neill, D. B. (2012). Fast subset scan for spatial pattern detection. *Journal of the
#'   Royal Statistical Society B* 74(2), 337--360.
#' @seealso [ipp_report()] puts the story on a web page, with the rows behind each statement.
#' @family findings
#' @examples
#' # Two of three teams start to mix at time 0.6.
#' rates <- function(t) 1 + 7 * outer(c(1, 1 + (t < 0.6), 3), c(1, 1 + (t < 0.6), 3), "==")
#' set.seed(1)
#' events <- sim_blocks(c(red = 15, green = 15, blue = 15), rates)
#' told <- story(events, "community", nouns = c(node = "person/people"), unit = "weeks")
#' told
#' autoplot(told)
#' @export
story <- function(x, group = NULL, n = 10, nouns = NULL, unit = NULL, threads = NULL) {
  call <- environment()
  if (!identical(n, Inf)) check_count(n, min = 0)
  threads <- resolve_threads(threads)
  fit <- suppressMessages(told_fit(x, group, nouns, unit, threads, call))
  compose_story(fit, told_log(fit, threads, call), group, n, nouns, unit, threads, call)$story
}

# The argument `x` as a fit. The other arguments are checked first, as fitting may take a while.
told_fit <- function(x, group, nouns, unit, threads, call) {
  events <- events_of(x, call, anywhere = TRUE)
  is_fit <- inherits(x, "ipp_fit")
  check_nouns(nouns, events, call)
  check_unit(unit, call)
  groups <- all_groups(group, events, if (is_fit) x$role else resolve_role(NULL, events), call)
  if (!is.null(groups) && all(is.na(groups))) {
    cli::cli_abort("{.arg group} is missing for every node.", call = call)
  }
  if (is_fit) validate_fit(x, call = call) else ipp_auto(events, threads = threads)
}

#' When did the network change, and how?
#'
#' Finds the times at which a network changes, and says in a sentence who changed, and in what way.
#' Only changes that stand above chance are returned, so the result may have no rows.
#'
#' Two things can change. *Company* is whom a node chooses among those who are there. It changes at
#' a school's lunch break, when pupils leave their classes and mix. *Activity* is who is there, and
#' how busy each node is. It changes when a class goes home. A network that gets busier or quieter
#' as a whole has changed in neither way.
#'
#' @section The test:
#' Company is unchanged if the rate of pair \eqn{(i, j)} is \eqn{a_i(t) a_j(t) w_{ij}}{
#' a_i(t) a_j(t) w_ij}, for any activities \eqn{a} and fixed preferences \eqn{w}. This is the
#' log-linear model with no three-way interaction (Bishop et al., 1975). It allows for nodes that
#' join and leave, keep different hours, or get busier. Activity is unchanged if every node keeps
#' its share of the events. The fit's own smoothing, basis and `d` play no part.
#'
#' Spans of 1/16, 1/8 and so on up to all of the [contacts][ipp_units] slide along the log. In each,
#' the test asks whether half of the pairs predict how the other half depart from the model. The
#' p-values allow for the search over all spans and kinds, so a network that never changes gives a
#' row at most about 5% of the time. `vignette("method")` gives the statistic and its sources.
#'
#' @section Layers:
#' With layers, company also changes if the *mix* does: the shares that the layers have of each
#' pair's events. So a move from praise to threats is a change of company, and its description names
#' the layers. The mix is tested in the same way, given each pair's total on each side, and whether
#' or not the fit pools its layers. A change in the mix of the whole network counts too.
#'
#' @section Limits:
#' * Two changes with less than about 3% of the contacts between them are found as one.
#' * For what happens to one node of a large network, see [movers()] and [episodes()].
#' * A slow drift is reported as several weak changes.
#' * In a large log even a slight change stands above chance, so read `strength`. If over ten
#'   changes are found and nine spans in ten show one, then size decides. At most ten are listed,
#'   each with half of the greatest strength or more. The attribute `"slighter"` has the rest.
#'
#' R's random numbers are not used, and the result is the same every time.
#'
#' @section Large logs:
#' Of more than `max_events` events, a fixed sample is tested. It holds the events among some of the
#' nodes, and busy nodes are the likeliest to be taken (Duffield et al., 2007). If even a thousand
#' nodes have too many events, it holds some of their pairs. Descriptions still count all the
#' events.
#'
#' The result prints what the sample was, and its attribute `"sample"` has the figures. To learn
#' what the sample could miss, its times are permuted and changes are planted in it: halfway
#' through, some of the nodes trade places. `moving` is the smallest share of them, from 1/256 up in
#' steps of four, that is clearly found. It is `Inf` if none is. A smaller or briefer change may be
#' missed.
#'
#' @param fit A fit from [ipp_auto()] or [ipp()], or events, or anything that [as_events()] takes.
#' @param group `NULL`, or groups of nodes to speak of: the name of a column of the node table, or a
#'   vector with a value for each node. The test does not use them.
#' @param nodes `NULL`, or a vector of node ids, to search only for changes in those nodes.
#' @param threads A whole number, or `NULL`, as in [ipp()].
#' @param max_events A number. Of more events than this, a sample is tested, and the result says
#'   what it could have missed. `NULL` takes the option `ipp.max_tested_events`, or else a million.
#' @param exchange The [unit][ipp_units] that the test takes as independent: `"pairs"`,
#'   `"gatherings"`, or a length of time such as `"1 day"`. `NULL` chooses it from the log.
#' @param object The result of `change_points()`.
#' @param ... Not used.
#' @return A data frame with a row for each change, the strongest first.
#'
#' * `time` is halfway between the last contact before the change and the first after it. That
#'   may be in a silence, such as a night. The description starts from the first event after it.
#' * `strength` is 1 minus the cosine between the two sides, with noise taken out. That cosine is
#'   the product of one for the square roots of the nodes' shares, and one for their company. The
#'   strength is near 0 for a slight change, and near 1 if the two sides have nothing in common.
#' * `p_value` allows for the whole search, and is at least 0.002.
#' * `kind` is `"company"` if company changes beyond chance, whatever activity does. Otherwise it is
#'   `"activity"`.
#' * `description` is one or two sentences, as in a [story()], on who accounts for the change. Each
#'   gives a count that you can make again from the rows.
#'
#' `strength` and `description` compare the stretches on either side, as far as the neighbouring
#' changes. Company is compared as far as the neighbouring changes of company.
#'
#' `autoplot()` returns a ggplot of the changes along time, and `plot()` draws it.
#' @references Bishop, Y. M. M., Fienberg, S. E. and Holland, P. W. (1975). *Discrete Multivariate
#'   Analysis: Theory and Practice*. MIT Press.
#'
#'   Duffield, N., Lund, C. and Thorup, M. (2007). Priority sampling for estimation of arbitrary
#'   subset sums. *Journal of the ACM* 54(6), article 32.
#' @family findings
#' @examples
#' # Two of three teams start to mix at time 0.6.
#' rates <- function(t) 1 + 7 * outer(c(1, 1 + (t < 0.6), 3), c(1, 1 + (t < 0.6), 3), "==")
#' set.seed(1)
#' events <- sim_blocks(c(red = 15, green = 15, blue = 15), rates)
#' fit <- ipp(events, d = 3, intensity = intensity_kernel(0.1))
#' changes <- change_points(fit, group = "community")
#' changes
#' autoplot(changes)
#' @export
change_points <- function(fit, group = NULL, nodes = NULL, threads = NULL, max_events = Inf,
                          exchange = NULL) {
  call <- environment()
  fit <- tested_input(fit, call)
  events <- fit$events
  groups <- all_groups(group, events, fit$role, call)
  focus <- wanted_nodes(nodes, events, call)
  threads <- resolve_threads(threads)
  if (missing(max_events)) max_events <- getOption("ipp.max_tested_events", Inf)
  tested <- contact_log(tested_log(fit, max_events, exchange, threads, call, focus), threads)
  found <- search_changes(tested, groups, focus, call)
  field <- function(name, type) vapply(found$changes, `[[`, type, name)
  narrator <- new_narrator(events, tested, groups)
  template <- time_template(events)
  time <- field("time", 0)
  changes <- data.frame(
    time = restore_time(if (time_kind(template) == "Date") ceiling(time) else time, template),
    strength = field("strength", 0), p_value = field("p_value", 0), kind = field("kind", ""),
    description = describe_claims(lapply(found$changes, change_claims, narrator), narrator)
  )
  sorted <- order(-changes$strength)
  is_listed <- field("is_listed", NA)[sorted]
  result <- new_findings(changes[sorted[is_listed], ], "ipp_changes", list(window = events$window))
  attr(result, "slighter") <- if (!all(is_listed)) changes[sorted[!is_listed], ]
  with_grounds(result, tested, found$untested, moving = least_found(tested))
}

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
#' join and leave, keep different hours, or get busier. In a directed network, a node has one
#' activity as a sender and another as a receiver.
#'
#' The events are joined into [contacts][ipp_units], which are put in time order and cut into at
#' most 256 cells of equal size. Activity is taken to be steady within a cell.
#' Spans of about 1/16, 1/8, and so on up to all of
#' the contacts then slide along. In each span the model is fitted by iterative proportional
#' fitting. A pair's *residual* is what it has in the later part of the span, less what the model
#' expects.
#'
#' One large residual may be just one long conversation. A change of company moves a node's
#' residuals with all its partners of one kind. So the pairs are split into two halves, and the test
#' asks how well the residuals of each half predict those of the other. Which partners are of one
#' kind is learned from the predicting half, which is cross-fitting (Chernozhukov et al., 2018). The
#' fit's own smoothing, basis and `d` play no part. Activity is tested in the same way, against the
#' model in which no node's share changes.
#'
#' Where the [unit][ipp_units] is a gathering or a block of time, a prediction also comes from other
#' units than those that it predicts.
#'
#' The p-values come from 499 draws of the multiplier bootstrap. They allow for the search over all
#' spans and both kinds, by the max-T method (Westfall and Young, 1993). So a network that never
#' changes gives a row at most about 5% of the time. Each change is placed by the CUSUM statistic
#' (Page, 1954), around the narrowest span that shows it (Baranowski et al., 2019).
#'
#' @section Layers:
#' With layers, company also changes if the *mix* does: the shares that the layers have of each
#' pair's events. So a turn from praise to threats is a change of company, and its description names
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
#' nodes have too many events, it holds some of their pairs. Descriptions then speak of that sample.
#'
#' The result prints what the sample was, and its attribute `"sample"` has the figures. To learn
#' what the sample could miss, its times are permuted and changes are planted in it: halfway
#' through, some of the nodes trade places. `moving` is the smallest share of them, from 1/256 up in
#' steps of four, that is clearly found. It is `Inf` if none is. A smaller or briefer change may be
#' missed.
#'
#' @section Cost:
#' This takes a few times as long as [ipp_auto()], and far longer than one [ipp()] with its
#' settings given, because the model is fitted to each of over a hundred spans.
#'
#' @param fit A fit from [ipp_auto()] or [ipp()], or events, or anything that [as_events()] takes.
#' @param group `NULL`, or groups of nodes to speak of: the name of a column of the node table, or a
#'   vector with a value for each node. The test does not use them.
#' @param nodes `NULL`, or a vector of node ids, to search only for changes in those nodes.
#' @param threads A whole number, or `NULL`, as in [ipp()].
#' @param max_events A number, or `Inf`: the most events to test. `NULL` takes the option
#'   `ipp.max_tested_events`, or else a million.
#' @param exchange The [unit][ipp_units] that the test takes as independent: `"pairs"`,
#'   `"gatherings"`, or a length of time such as `"1 day"`. `NULL` chooses it from the log.
#' @param object The result of `change_points()`.
#' @param ... Not used.
#' @return A data frame with a row for each change, the strongest first.
#'
#' * `time` is halfway between the last contact before the change and the first after it. If there
#'   is a silence between those two, such as a night, the description gives both.
#' * `strength` is 1 minus the cosine between the two sides, with noise taken out. That cosine is
#'   the product of one for the square roots of the nodes' shares, and one for their company. The
#'   strength is near 0 for a slight change, and near 1 if the two sides have nothing in common.
#' * `p_value` allows for the whole search, and is at least 0.002.
#' * `kind` is `"company"` if company changes beyond chance, whatever activity does. Otherwise it is
#'   `"activity"`.
#' * `description` is a sentence. A node *falls all but silent* if its share drops below a tenth of
#'   what it was, and *becomes active* in the reverse case.
#'
#' `strength` and `description` compare the stretches on either side, as far as the neighbouring
#' changes. Company is compared as far as the neighbouring changes of company.
#'
#' `autoplot()` returns a ggplot of the changes along time, and `plot()` draws it.
#' @references Baranowski, R., Chen, Y. and Fryzlewicz, P. (2019). Narrowest-over-threshold
#'   detection of multiple change points and change-point-like features. *Journal of the Royal
#'   Statistical Society B* 81(3), 649--672.
#'
#'   Bishop, Y. M. M., Fienberg, S. E. and Holland, P. W. (1975). *Discrete Multivariate Analysis:
#'   Theory and Practice*. MIT Press.
#'
#'   Chernozhukov, V., Chetverikov, D., Demirer, M., Duflo, E., Hansen, C., Newey, W. and Robins, J.
#'   (2018). Double/debiased machine learning for treatment and structural parameters. *The
#'   Econometrics Journal* 21(1), C1--C68.
#'
#'   Duffield, N., Lund, C. and Thorup, M. (2007). Priority sampling for estimation of arbitrary
#'   subset sums. *Journal of the ACM* 54(6), article 32.
#'
#'   Page, E. S. (1954). Continuous inspection schemes. *Biometrika* 41, 100--115.
#'
#'   Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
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
change_points <- function(fit, group = NULL, nodes = NULL, threads = NULL, max_events = NULL,
                          exchange = NULL) {
  call <- environment()
  fit <- tested_input(fit, call)
  events <- fit$events
  groups <- all_groups(group, events, fit$role, call)
  focus <- wanted_nodes(nodes, events, call)
  threads <- resolve_threads(threads)
  most <- max_events %||% max_tested_events()
  log <- contact_log(tested_log(fit, most, exchange, threads, call, focus), threads)
  contacts <- as_contacts(log$table, log$exchange)
  check_enough_contacts(contacts, 60, "changes", call)
  if (diff(range(contacts$time)) == 0) {
    cause <- "All its contacts start at the same time."
    abort_too_little("changes", cause, "Fit a longer part of the log.", call)
  }
  network <- new_network(list(contacts), log)
  untested <- too_few_units(network)
  found <- if (is.null(untested)) find_changes(network, focus) else no_changes
  untested <- untested %||% if (!any(has_choice(network)[focus])) no_choice

  # The times that lie halfway across each cut, and at the ends of the log.
  edges <- c(min(as.double(events$window$start)), contacts$time, max(as.double(events$window$end)))
  time_of <- function(cut) {
    ifelse(cut == 0, edges[1], ifelse(cut == length(contacts$time), edges[length(edges)],
      (edges[cut + 1] + edges[cut + 2]) / 2
    ))
  }
  told <- lapply(cli::cli_progress_along(found$cut, "Describing changes"), function(s) {
    around <- function(kind, cells) {
      at <- time_of(change_span(found, s, length(contacts$time), kind))
      two_sided_network(
        log, lapply(1:2, function(k) list(start = at[k], end = at[k + 1])), NULL, cells
      )
    }
    wide <- if (found$kind[s] != "activity") around("company", max_cells)
    examine_change(around("activity", 1), wide, found$kind[s], groups, focus)
  })
  found$kind[found$kind == "mix"] <- "company"
  time <- time_of(found$cut) + 0
  template <- time_template(events)
  changes <- data.frame(
    time = restore_time(if (time_kind(template) == "Date") ceiling(time) else time, template),
    strength = vapply(told, `[[`, 0, "strength"), found[c("p_value", "kind")],
    description = vapply(told, `[[`, "", "description")
  )
  sorted <- order(-changes$strength)
  listed <- !isTRUE(attr(found, "is_restless")) | largest_few(changes$strength[sorted])
  slighter <- changes[sorted[!listed], ]
  sorted <- sorted[listed]
  evidence <- list(window = events$window, told = told[sorted])
  changes <- new_findings(changes[sorted, ], "ipp_changes", evidence)
  attr(changes, "slighter") <- if (nrow(slighter) > 0) slighter
  with_grounds(changes, log, untested, moving = least_found(log))
}

# Where a log changes nearly everywhere, chance is no guide. The changes that are listed then have
# this share of the greatest strength, and there are at most so many.
restless <- list(spans = 0.9, strength = 0.5, most = 10)

largest_few <- function(strength) {
  strength >= restless$strength * strength[1] & seq_along(strength) <= restless$most
}

no_changes <- data.frame(cut = double(), kind = character(), p_value = double())

# The `strength` and `description` of a change, with the parts of that: any `silence`, the
# `sentence`, any other `stretch` that company is compared in, the `layers` that it names, and the
# `rows` of the nodes that changed most. Its activity is compared between the sides of the network
# `near`, and its company between those of `wide`, which is NULL if company did not change. `kind`
# is as from find_changes().
examine_change <- function(near, wide, kind, groups, focus) {
  cosine <- activity_cosine(near, focus)
  company <- turns <- NULL
  if (!is.null(wide)) {
    totals <- fit_span(wide, wide$span)
    test <- compare_company(wide, totals, focus, kind)
    cosine <- cosine * (1 - test$strength)
    # A ranking needs only the mean and spread of chance, so the fewest draws will do.
    turns <- node_turns(wide, totals, focus, draws = 0)
    company <- tell_company(wide, groups, focus, turns, test$parts)
  }
  silence <- silence_between(near)
  opening <- if (is.null(silence)) {
    "After this,"
  } else {
    paste0("Between ", name_all(format_time(silence, time_template(near$events))), ",")
  }
  sentence <- paste0(
    if (!is.null(near$sample)) "in a sample of the pairs, ",
    tell_change(near, groups, focus, company)
  )
  shifts <- activity_changes(near)[focus, ]
  rows <- turns$row %||% shifts$row[order(-abs(sqrt(shifts$new) - sqrt(shifts$old)))]
  stretch <- if (!is.null(wide) && !identical(wide$lengths, near$lengths)) range(wide$contacts$time)
  closing <- if (!is.null(stretch)) {
    ends <- format_time(stretch, time_template(near$events))
    paste0("Company is compared from ", ends[1], " to ", ends[2], ".")
  }
  list(
    strength = 1 - cosine, description = paste(c(opening, sentence, closing), collapse = " "),
    silence = silence, stretch = stretch,
    sentence = sentence, layers = attr(company, "layers"),
    rows = utils::head(rows, 2 * named_nodes)
  )
}

# The cosine between the square roots of the nodes' shares on the two sides, which is 1 minus the
# squared Hellinger distance. Noise would add to a square, so that is taken as the product of the
# two halves of the pairs.
activity_cosine <- function(network, focus) {
  half <- network$pairs$lot[network$contacts$pair] %% 2L
  sums <- lapply(0:1, function(h) side_sums(network, network$contacts$weight * (half == h)))
  totals <- colSums(sums[[1]] + sums[[2]])
  gaps <- lapply(sums, function(x) sqrt(x[focus, 2] / totals[2]) - sqrt(x[focus, 1] / totals[1]))
  share <- mean(colSums((sums[[1]] + sums[[2]])[focus, , drop = FALSE]) / totals)
  1 - min(1, max(0, sum(gaps[[1]] * gaps[[2]]) / share, na.rm = TRUE))
}

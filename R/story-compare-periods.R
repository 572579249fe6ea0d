#' Compare two periods
#'
#' Says whether nodes keep different company in two periods, and if so, which nodes, pairs and
#' groups account for it. Use it when you know the dates to compare, such as the weeks before and
#' after a move to a new office. [change_points()] finds the dates for you, and describes the test.
#'
#' A pair's `expected` weight is what it would have in the second period if every node were as busy
#' as it was then, but kept the same preferences throughout. So a pair that meets less only because
#' one of the two is away has lost nothing. The two directions of a pair are added up.
#'
#' On a cluster, a sample of a million events is compared, unless `max_events` gives another number.
#'
#' @inheritParams movers
#' @inheritParams change_points
#' @param object,x The result of `compare_periods()`.
#' @return A list of class `ipp_period_comparison`, which prints as a few sentences.
#'
#' * `p_value` tests whether company differs at all. It is twice the smaller of two p-values: that
#'   of the whole network, and that of the clearest mover.
#' * `strength` is 1 minus the cosine between the nodes' company in the two periods, with noise
#'   taken out. It is near 0 for a slight change, and near 1 if the two have nothing in common.
#' * `description` is a sentence like those of [change_points()].
#' * `nodes` is a data frame with each `node`, its `distance` and `p_value` as in [movers()], and
#'   its events `before` and `after`. The clearest movers come first. Nodes with too few contacts to
#'   be compared come last, with `NA`.
#' * `pairs` is a data frame of the ten largest gains and the ten largest losses, by their deviance.
#'   It has the nodes `from` and `to`, their events `before`, and their events in the second period,
#'   as `observed` and as `expected`. The largest gain is first, and the largest loss is last.
#'   If the events have several layers, a row is a pair in one `layer`.
#' * `groups` is the same for pairs of groups, `group1` and `group2`, or `NULL` without a `group`.
#' * `joined` holds the ids that have events only in the second period, and `left` those that have
#'   events only in the first.
#'
#' Events count by their weights, and spells by weight times length. `as.data.frame()` gives
#' `nodes`. `autoplot()` returns a ggplot of the gains and losses of the groups, or else of the
#' pairs, and `plot()` draws it.
#' @references Bishop, Y. M. M., Fienberg, S. E. and Holland, P. W. (1975). *Discrete Multivariate
#'   Analysis: Theory and Practice*. MIT Press.
#'
#'   Chernozhukov, V., Chetverikov, D., Demirer, M., Duflo, E., Hansen, C., Newey, W. and Robins, J.
#'   (2018). Double/debiased machine learning for treatment and structural parameters. *The
#'   Econometrics Journal* 21(1), C1--C68.
#'
#'   Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#' @family findings
#' @examples
#' # Two of three teams start to mix at time 0.6.
#' rates <- function(t) 1 + 7 * outer(c(1, 1 + (t < 0.6), 3), c(1, 1 + (t < 0.6), 3), "==")
#' set.seed(1)
#' events <- sim_blocks(c(red = 15, green = 15, blue = 15), rates)
#' fit <- ipp(events, d = 3, intensity = intensity_kernel(0.1))
#' compared <- compare_periods(fit, before = c(0, 0.6), after = c(0.6, 1), group = "community")
#' compared
#' compared$groups
#' autoplot(compared)
#' @export
compare_periods <- function(fit, before, after, group = NULL, threads = NULL, max_events = Inf,
                            exchange = NULL) {
  call <- environment()
  fit <- tested_input(fit, call)
  rlang::check_required(before)
  rlang::check_required(after)
  groups <- all_groups(group, fit$events, fit$role, call)
  threads <- resolve_threads(threads)
  periods <- compared_periods(list(before = before, after = after), fit$events$window, call)
  tested <- contact_log(tested_log(fit, max_events, exchange, threads, call), threads)
  network <- two_sided_network(tested, periods, call)
  ids <- fit$events$nodes$node
  all <- rep(TRUE, length(ids))

  network$vectors <- partner_vectors(network)
  test <- compare_company(network, all)
  displacements <- node_displacements(network, all)
  untested <- too_few_units(network) %||% if (!any(has_choice(network))) no_choice
  p_value <- min(1, 2 * c(test$p_value, displacements$p_value), na.rm = TRUE)
  if (!is.null(untested)) p_value <- test$strength <- NA_real_
  weights <- signif(side_sums(network, network$contacts$weight), 12)
  rows <- union(displacements$row, seq_along(ids))
  listed <- displacements[match(rows, displacements$row), ]
  changes <- if (is.null(network$ties)) pair_changes(network) else tie_changes(network)
  largest <- function(changes, labels, names) {
    top <- largest_changes(changes, listed_changes)
    ends <- lapply(top[c("first", "second")], function(k) labels[k])
    columns <- intersect(c("before", "observed", "expected", "layer"), names(top))
    data.frame(stats::setNames(ends, names), top[columns], row.names = NULL)
  }
  # In a bipartite network the "from" nodes have the earlier rows.
  changes[1:2] <- list(pmin(changes$first, changes$second), pmax(changes$first, changes$second))
  narrator <- new_narrator(fit$events, tested, groups)
  blocks <- c(
    if (isTRUE(p_value <= test_level)) change_blocks(network, test$parts, groups, all),
    list(activity = activity_blocks(side_sums(network), network, groups, all))
  )
  claims <- block_claims(blocks, function(part) own_periods(periods, narrator$tally), narrator)
  claims <- lapply(claims, c, when = "in the second period", before = "in the first")
  result <- structure(
    list(
      p_value = p_value, strength = test$strength,
      nodes = data.frame(
        node = ids[rows], distance = pmax(listed$displacement - listed$chance, 0),
        p_value = listed$p_value,
        before = weights[rows, 1], after = weights[rows, 2]
      ),
      pairs = largest(changes, ids, c("from", "to")),
      groups = if (!is.null(groups)) {
        largest(group_changes(changes, groups), levels(groups), c("group1", "group2"))
      },
      joined = ids[weights[, 1] == 0 & weights[, 2] > 0],
      left = ids[weights[, 1] > 0 & weights[, 2] == 0],
      description = describe_claims(list(claims), narrator)
    ),
    class = "ipp_period_comparison"
  )
  with_grounds(result, tested, untested, moving = least_found(tested))
}

listed_changes <- 10

#' @export
print.ipp_period_comparison <- function(x, ...) {
  verdict <- if (is.na(x$p_value)) {
    "Company could not be compared between the periods."
  } else {
    sprintf(
      "Company %s between the periods (strength %.2g, p = %.2g).",
      if (x$p_value <= test_level) "differs" else "does not differ beyond chance", x$strength,
      x$p_value
    )
  }
  some <- function(ids, what) {
    if (length(ids) > 0) {
      paste0(count_of(length(ids), "node"), " ", what, ": ", name_all(ids, 5), ".")
    }
  }
  writeLines(strwrap(c(
    verdict, x$description, some(x$nodes$node[which(x$nodes$p_value <= test_level)], "moved"),
    some(x$joined, "joined"), some(x$left, "left"), describe_grounds(x),
    paste0("See $nodes", if (!is.null(x$groups)) ", $groups", " and $pairs, or use autoplot().")
  ), exdent = 2))
  invisible(x)
}

#' @rdname compare_periods
#' @export
as.data.frame.ipp_period_comparison <- function(x, ...) {
  x$nodes
}

# Two periods as a claim takes them. An instant that they share belongs to the earlier one.
own_periods <- function(periods, tally) {
  sides <- Map(function(own, other) {
    after <- tally$time[count_up_to(own$start, tally$time) + 1] %|% Inf
    start <- ifelse(own$start %in% other$end, after, own$start)
    snap_periods(tally, list(start = start, end = own$end))
  }, periods, rev(periods))
  list(then = sides$before, now = sides$after)
}

#' Who moved?
#'
#' Finds the nodes whose company differs most clearly between two periods, such as a pupil who
#' changes class. A node has not moved if it only becomes busier or quieter, or if its partners do.
#'
#' Without periods, it finds each node's own best time. That is the way to catch a *takeover*, in
#' which an id stays but passes to someone else. A log can't tell this from a person who really
#' changes all their company.
#'
#' Read the result from the top. A `distance` near 0 is a slight change, and one near 1.4 is a
#' complete one. A node has moved beyond chance only if its `p_value` is small.
#'
#' @section The test:
#' A node's *displacement* is how far its company moves, under the model of [change_points()]. With
#' layers, a change in its mix of layers adds to that. Chance alone displaces a node with few
#' partners a long way, so each [unit][ipp_units] is given a new time at random, up to 199 times
#' over. `distance` is the displacement less the mean and two standard deviations of those draws, or
#' 0 if that is negative. The p-value allows for the search over all nodes and times, by the max-T
#' method (Westfall and Young, 1993). `vignette("method")` gives the formulas.
#'
#' A node needs five [contacts][ipp_units] in each period to be compared, so a node that joins
#' or leaves is not a mover. A message names some of the nodes that were passed over. A node with no
#' choice of partners comes last, with `NA`.
#'
#' @inheritParams change_points
#' @param before,after Two periods that do not overlap. Each is two times, in the class of the
#'   events' times, or a table with a row for each of several periods. Both ends are included. If
#'   the periods touch, the shared instant belongs to the earlier one. `movers()` searches all times
#'   if you leave both out.
#' @param n A whole number, or `Inf`: the most nodes to return.
#' @param object The result of `movers()`.
#' @return A data frame of `node`, `distance` and `p_value`, the clearest first. It lists nodes
#'   whether or not they stand above chance, so read the p-values. Its attribute `"passed_over"`
#'   holds the ids of all the nodes that could not be compared. `autoplot()` returns a ggplot of
#'   each node's displacement beside what chance gives, and `plot()` draws it.
#'
#'   Without periods there is a further column, the `time` of each node's move. It is `NA` where the
#'   p-value is 1, and is printed only for nodes that stand above chance. The plot then shows the
#'   leading partners of the first four nodes, before and after.
#' @references Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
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
movers <- function(fit, before = NULL, after = NULL, n = 10, threads = NULL, max_events = Inf,
                   exchange = NULL) {
  call <- environment()
  fit <- tested_input(fit, call)
  if (is.null(before) != is.null(after)) {
    cli::cli_abort("Give both {.arg before} and {.arg after}, or neither to search all times.")
  }
  if (!identical(n, Inf)) check_count(n)
  threads <- resolve_threads(threads)
  periods <- if (!is.null(before)) {
    compared_periods(list(before = before, after = after), fit$events$window, call)
  }
  tested <- tested_log(fit, max_events, exchange, threads, call, by_shard = TRUE)
  ids <- fit$events$nodes$node
  egos <- seq_along(ids) %in% ego_rows(fit$events, fit$role)
  parts <- list_shards(
    tested$events, "search_movers", egos, tested[c("ranks", "exchange")], periods, n,
    if_local(tested$events, threads), if_local(tested$events, call)
  )
  field <- function(name) lapply(parts, `[[`, name)
  compared <- unlist(field("compared"))
  where <- if (is.null(periods)) "on both sides of any time" else "in both `before` and `after`"
  if (length(compared) == 0) {
    cause <- paste0("No node has five contacts ", where, ".")
    abort_too_little("movers", cause, "Compare longer periods.", call)
  }
  passed <- ids[setdiff(which(egos), compared)]
  if (length(passed) > 0) {
    cli::cli_inform(c(i = "Passed over {count_of(length(passed), 'node')} without five contacts
      {where}: {name_values(passed, 3)}. The attribute {.val passed_over} lists them."
    ), class = "ipp_passed_over")
  }
  top <- do.call(rbind, field("top"))
  largest <- Filter(length, field("largest"))
  if (length(largest) > 0) top$p_value <- max_t_p_values(top$score, largest)
  top <- top[utils::head(order(top$p_value, -top$displacement), min(n, nrow(top))), ]
  found <- data.frame(
    node = ids[top$row], distance = pmax(top$displacement - top$chance, 0), p_value = top$p_value
  )
  found$time <- if (is.null(periods)) {
    restore_time(replace(top[["time"]], which(top$p_value == 1), NA), time_template(fit$events))
  }
  evidence <- list(
    turns = data.frame(node = found$node, turn = top$displacement, chance = top$chance),
    compared = length(compared)
  )
  evidence$company <- do.call(rbind, field("company"))
  untested <- c(unlist(field("untested")), if (anyNA(found$p_value)) no_choice)[1]
  found <- structure(new_findings(found, "ipp_movers", evidence), passed_over = passed)
  with_grounds(found, tested, untested)
}

# For a shard of the events: the rows that were `compared`, the `top` displacements as from
# node_displacements(), and the `largest` score of each draw. Without `periods`, the displacements
# have their `time` and `company`.
search_movers <- function(events, own, egos, tested, periods, n, threads, call) {
  tested <- contact_log(c(tested, list(events = events)), resolve_threads(threads))
  network <- if (is.null(periods)) {
    sliced_network(tested, call)
  } else {
    two_sided_network(tested, periods, call)
  }
  tested <- NULL
  network$vectors <- network$vectors %||% partner_vectors(network)
  displacements <- node_displacements(network, own & egos)
  if (nrow(displacements) == 0) {
    return(NULL)
  }
  top <- utils::head(displacements, min(n, nrow(displacements)))
  moves <- if (is.null(periods)) date_moves(network, top)
  top$time <- moves$time
  list(
    compared = displacements$row, top = top, largest = attr(displacements, "largest"),
    company = moves$company,
    untested = too_few_units(network)
  )
}

# The search cuts the contacts into so many equal slices, or fewer if slices times pairs would pass
# the budget.
search_slices <- c(4, 10)
search_budget <- 4e6

sliced_network <- function(tested, call) {
  network <- whole_network(tested)
  contacts <- network$contacts
  slices <- min(
    max(search_budget %/% length(network$pairs$first), search_slices[1]), search_slices[2]
  )
  cuts <- even_cuts(network$ends, length(contacts$time), slices)
  if (length(cuts) == 0) {
    abort_too_little(
      "movers", "All its contacts start at the same time.", "Fit a longer part of the log.", call
    )
  }
  replace(network, "span", list(c(0, cuts, length(contacts$time))))
}

# The `time` at which each of some `displacements` is sharpest, within a slice of its cut, by the
# CUSUM of its partners and of their vectors. For the first few, the `company` before and after.
date_moves <- function(network, displacements) {
  contacts <- network$contacts
  names <- display_names(network$events$nodes)
  ends <- match(rbind(contacts$from, contacts$to), displacements$row)
  own <- split(
    (which(!is.na(ends)) + 1L) %/% 2L, factor(ends[!is.na(ends)], seq_len(nrow(displacements)))
  )
  moves <- lapply(seq_len(nrow(displacements)), function(k) {
    if (is.na(displacements$cut[k])) {
      return(list(time = NA_real_))
    }
    at <- own[[k]]
    partner <- contacts$from[at] + contacts$to[at] - displacements$row[k]
    count <- seq_along(at)
    x <- centre_rows(t(network$vectors[, partner, drop = FALSE]))
    by_kind <- rowSums(apply(x, 2, cumsum)^2) / max(mean(x^2), rounding)
    # Pearson's statistic for the table of partners by sides.
    singly <- cumsum((2 * data.table::rowid(partner) - 1) / tabulate(partner)[partner])
    cusum <- (by_kind + length(at) * singly - count^2) / count / (length(at) - count)
    near <- network$span[displacements$cut[k] + c(0, 2)]
    allowed <- which(diff(contacts$time[at]) > 0 & at[-1] > near[1] & at[-length(at)] <= near[2])
    best <- allowed[which.max(cusum[allowed])]
    weights <- function(side) sum_by(contacts$weight[at][side], partner[side], length(names))
    list(time = mean(contacts$time[at[best + 0:1]]), company = if (k <= drawn_cases) {
      shares <- company_shares(
        weights(count <= best), weights(count > best), names, names[displacements$row[k]]
      )
      cbind(shares, key = network$events$nodes$node[displacements$row[k]])
    })
  })
  list(
    time = vapply(moves, `[[`, 0, "time"), company = do.call(rbind, lapply(moves, `[[`, "company"))
  )
}

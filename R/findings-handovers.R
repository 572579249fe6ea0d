#' Find ids that take over from others
#'
#' A badge is replaced, or a person gets a new address. The log then has one id that fades, and
#' another that takes over its company. `handovers()` searches the whole log for such pairs, and
#' `apply_handovers()` joins those that you accept, so that each entity has one unbroken trajectory.
#' For an id that stays and passes to someone else, see [movers()].
#'
#' The two ids may overlap for a while, and their partners may be renamed at the same time. But a
#' log shows only company. **A newcomer who takes over a leaver's job looks exactly like a renamed
#' id**, and so does a patient who gets another's bed and nurses. Read each row as a lead, and look
#' at its plot.
#'
#' @section The search:
#' A node's profile holds the square root of its total weight with each partner, in either direction
#' and over all layers. Partners count for less if they are busy, or if they were not there for both
#' ids. The `similarity` of two ids is the cosine between their profiles. It is computed only for
#' ids that share a partner. On a cluster with over a million events, only each node's 50 heaviest
#' partners are used.
#'
#' A pair's score rises with its similarity, and falls if other nodes are as like either id (Conneau
#' et al., 2018). It also rises if the new id starts soon after the old one ends, and is about as
#' busy. Each id gets at most one successor and one predecessor, the best scores first. The ids of
#' the sure pairs are then treated as one partner, and the search is repeated twice.
#'
#' @section The probability:
#' Each pair is compared with *decoys*, which can't be true (Elias and Gygi, 2007). A decoy has the
#' timing of one pair, and the similarity of another that is next to it among those of the same old
#' id. The `probability` is 1 minus the number of decoys that do as well, for each real pair that
#' does. It is lowered for an id that is in few [units][ipp_units], and halved if it is in ten.
#'
#' Of rows near 0.8, about 80% are true. An id that has just the company of its group can't stand
#' out, so a true handover may have a low probability. Where all nodes come and go, a few rows pass
#' 0.5 by chance.
#'
#' The p-value is the share of 199 sets of decoys whose best does as well. It allows for the whole
#' search, so it is the stricter of the two.
#'
#' @inheritSection match_nodes Privacy
#' @inheritParams episodes
#' @param n A whole number, or `Inf`: the most rows to return.
#' @param handovers A data frame with the ids `old` and `new`, such as some rows of the result of
#'   `handovers()`.
#' @param object The result of `handovers()`.
#' @return `handovers()` returns a data frame, the best score first, with the ids `old` and `new`,
#'   the `time` halfway between their lives, their `similarity`, the `p_value` and the
#'   `probability`. It lists pairs whether or not they are likely. `autoplot()` returns a ggplot of
#'   the leading partners of the first four pairs, before and after, and `plot()` draws it.
#'
#'   `apply_handovers()` returns events in which each old id is replaced by its new one, whose
#'   metadata it takes. Events between the two become self-loops, and are dropped with a message.
#' @references Conneau, A., Lample, G., Ranzato, M., Denoyer, L. and Jegou, H. (2018). Word
#'   translation without parallel data. *International Conference on Learning Representations*.
#'
#'   Elias, J. E. and Gygi, S. P. (2007). Target-decoy search strategy for increased confidence in
#'   large-scale protein identifications by mass spectrometry. *Nature Methods* 4(3), 207--214.
#'
#'   Narayanan, A. and Shmatikov, V. (2009). De-anonymizing social networks. *IEEE Symposium on
#'   Security and Privacy*, 173--187.
#' @family findings
#' @examples
#' # Each of 40 people has six friends. At time 0.6, person 7 gets a new badge.
#' set.seed(1)
#' friends <- data.frame(from = rep(1:40, 3), to = (rep(1:40, 3) + sample(38, 120, TRUE)) %% 40 + 1)
#' log <- data.frame(friends[sample(120, 3000, TRUE), ], time = runif(3000))
#' log[1:2][log[1:2] == 7 & log$time > 0.6] <- 99
#'
#' found <- handovers(log)
#' found
#' autoplot(found)
#' apply_handovers(log, found[found$probability > 0.8, ])
#' @export
handovers <- function(x, n = 20, threads = NULL, max_events = Inf, exchange = NULL) {
  call <- environment()
  x <- fit_or_events(x, call)
  events <- x$events
  if (!identical(n, Inf)) check_count(n)
  threads <- resolve_threads(threads)
  tested <- tested_log(x, max_events, exchange, threads, call, by_shard = TRUE, ranked = FALSE)
  history <- node_histories(tested)
  found <- locate_handovers(history, n, threads)
  ids <- events$nodes$node
  table <- data.frame(
    old = ids[found$old], new = ids[found$new],
    time = restore_time(found$time, time_template(events)),
    similarity = pmin(found$similarity, 1), found[c("p_value", "probability")]
  )
  names <- display_names(events$nodes)
  weights_of <- function(node) {
    own <- count_below(node, history$totals$node) + seq_len(history$partners[node])
    replace(numeric(length(ids)), history$totals$partner[own], history$totals$total[own])
  }
  company <- lapply(utils::head(seq_len(nrow(found)), drawn_cases), function(k) {
    case <- paste(names[found$old[k]], "to", names[found$new[k]])
    shares <- company_shares(weights_of(found$old[k]), weights_of(found$new[k]), names, case)
    cbind(shares, key = rep(paste(table$old[k], table$new[k]), nrow(shares)))
  })
  evidence <- list(company = do.call(rbind, company))
  with_grounds(new_findings(table, "ipp_handovers", evidence), tested)
}

# Each round can match the partners of those that the last one matched.
handover_rounds <- 3

# The first `n` couples of rows, with their bare `time`. `history` is as from node_histories().
locate_handovers <- function(history, n, threads) {
  known <- NULL
  for (round in seq_len(handover_rounds)) {
    show_progress("Matching ids")
    candidates <- score_handovers(history, known, threads)
    found <- assign_handovers(candidates)
    sure <- found[found$score > handover_odds$sure, ]
    if (setequal(paste(sure$old, sure$new), paste(known$old, known$new))) break
    known <- sure
  }
  found <- judge_handovers(found, candidates, history, threads)
  found <- utils::head(found, min(n, nrow(found)))
  found$time <- handover_times(history, found)
  found
}

#' @rdname handovers
#' @export
apply_handovers <- function(x, handovers) {
  call <- environment()
  events <- events_of(x, call)
  if (!is.data.frame(handovers) || !all(c("old", "new") %in% names(handovers))) {
    abort_argument(handovers, "a data frame with the columns `old` and `new`", "handovers", call)
  }
  if (nrow(handovers) == 0) {
    return(events)
  }
  ids <- events$nodes$node
  rows <- lapply(handovers[c("old", "new")], locate_nodes, ids, "The events have no", call)
  sets <- events$nodes[["set"]] %||% character(length(ids))
  same <- final_ids(seq_along(ids), rows$old, rows$new)
  problem <- if (anyDuplicated(rows$old)) {
    "has more than one successor"
  } else if (any(same %in% rows$old)) {
    "leads back to itself"
  }
  if (!is.null(problem)) {
    cli::cli_abort(c(
      "In {.arg handovers}, the id
       {.val {ids[c(rows$old[duplicated(rows$old)], intersect(same, rows$old))[1]]}} {problem}.",
      i = "Remove a row."
    ))
  }
  in_both_sets <- ids[unlist(rows)] %in% ids[duplicated(ids)]
  if (any(sets != sets[same], in_both_sets)) {
    cli::cli_abort(c(
      "In a bipartite network, {.arg handovers} must join ids of one set, and of no other.",
      i = "Rename them in {.code as.data.frame(x)}."
    ))
  }
  for (end in c("from", "to")) events[[end]] <- same[events[[end]]]
  loops <- events[["from"]] == events[["to"]]
  report_self_loops(sum(loops), sum(!loops), call)
  keep_nodes(slice_events(events, !loops), same == seq_along(ids))
}

#' Bursts and absences of single nodes
#'
#' Finds the stretches in which one node's share of all contacts is far from its usual share. In a
#' *burst* the node is much busier than usual, as a country is in the news during a crisis. In an
#' *absence* it has no contacts at all, while others do. Such an episode may move too few nodes for
#' [change_points()] to see it.
#'
#' Only shares count, so a night on which everyone is silent is nobody's absence, and a day on which
#' everyone is busy is nobody's burst. The time before a node joins and after it leaves is an
#' absence.
#'
#' @section The test:
#' A node's *usual share* is the fraction of all [contacts or gatherings][ipp_units] that involve
#' it, over its life outside its episodes. A gap is an absence if that share would seldom leave one
#' so long. A run is a burst if its odds there are more than twice the usual ones, beyond doubt.
#' Both are judged by the scan statistic of Kulldorff (1997), as `vignette("method")` sets out. A
#' log with no episode gives a row well under 5% of the time.
#'
#' A node needs about twenty contacts to have any episode. One that appears only for a crisis has no
#' usual share to exceed, and gets an absence on either side in place of a burst.
#'
#' @param x A fit, or events, or anything that [as_events()] takes.
#' @param nodes `NULL`, or a vector of node ids, to search only those.
#' @inheritParams change_points
#' @param object The result of `episodes()`.
#' @return A data frame with a row for each episode that stands above chance, the strongest first.
#'
#' * `node` is the id, and `kind` is `"burst"` or `"absence"`.
#' * `start` and `end` are the first and last times at which any contact starts in the episode.
#' * `observed` is the number of the node's events from `start` to `end`, and `expected` is the
#'   number that its usual share of the events would give.
#' * `p_value` allows for the whole search.
#' * `partners` names those who account for over half of a burst's events, or the leading five, as
#'   one text. It is empty for an absence.
#' * `layer`, for events with layers, names the one whose share of the node's contacts rises most
#'   clearly in a burst. It is `NA` for an absence, and if the node keeps its usual mix. The search
#'   counts all layers alike. To search one alone, use `subset(x, layers = )`.
#'
#' `autoplot()` returns a ggplot of the first 30 nodes' episodes along time, and `plot()` draws it.
#' @references Kulldorff, M. (1997). A spatial scan statistic. *Communications in Statistics: Theory
#'   and Methods* 26(6), 1481--1496.
#' @family findings
#' @examples
#' set.seed(1)
#' log <- as.data.frame(sim_blocks(20, 10))[c("from", "to", "time")]
#'
#' # Node 1 leaves at time 0.7, and node 2 has a brief flurry with three others.
#' log <- log[log$from != 1 | log$time < 0.7, ]
#' log <- rbind(log, data.frame(from = 2, to = 3:5, time = runif(90, 0.3, 0.35)))
#' found <- episodes(log)
#' found
#' autoplot(found)
#' @export
episodes <- function(x, nodes = NULL, threads = NULL, max_events = Inf, exchange = NULL) {
  call <- environment()
  x <- fit_or_events(x, call)
  events <- x$events
  wanted <- wanted_nodes(nodes, events, call)
  threads <- resolve_threads(threads)
  tested <- tested_log(
    x, max_events, exchange, threads, call, wanted, by_shard = TRUE, ranked = FALSE
  )
  found <- locate_episodes(tested, wanted, threads)
  untested <- attr(found, "untested")
  found <- found[names(found) != "evidence"]
  found$node <- events$nodes$node[found$node]
  found[c("start", "end")] <- lapply(found[c("start", "end")], restore_time, time_template(events))
  found <- new_findings(found, "ipp_episodes", list(window = events$window))
  with_grounds(found, tested, untested)
}

# The episodes of a log from tested_log(), the clearest first, with rows for nodes and bare times.
locate_episodes <- function(tested, wanted, threads, in_detail = TRUE) {
  parts <- list_shards(
    tested$events, "search_episodes", wanted, tested$exchange, count_shards(tested$events),
    in_detail,
    if_local(tested$events, threads), tested$table
  )
  found <- do.call(rbind, parts)
  structure(found[order(-found$evidence, found$node, found$start), ],
    untested = attr(parts[[1]], "untested")
  )
}

# The episodes in one of so many `shards` of the events, with their `evidence`. Counts,
# partners and layers are given only `in_detail`. The events' `table` is made if it is NULL.
search_episodes <- function(events, own, wanted, exchange, shards, in_detail, threads, table) {
  task <- new_task("Searching for episodes", resolve_threads(threads))
  table <- table %||% pair_events(events)
  contacts <- as_contacts(table, exchange)
  present <- attendance(contacts)
  start <- unit_times(contacts)
  exchanged <- exchanged_units(contacts, exchange)
  untested <- too_few_units(list(contacts = list(exchanged = exchanged)))
  spread <- exchange$replies * exchange$effect
  if (!is.null(exchange$block)) {
    blocks <- exchanged[!duplicated(contacts$unit)]
    # One node's great burst would otherwise hide itself.
    blocked <- dispersion(present$node, blocks[present$unit], tabulate(blocks))
    spread <- max(spread, blocked$without_one)
  }
  wanted <- as.integer(own & wanted & is.null(untested))
  found <- cpp_find_episodes(present, start, wanted, spread, log(shards / test_level), task)
  found$start <- start[found$first]
  found$end <- start[found$last]
  counts <- if (in_detail) stretch_counts(found, table, length(own))
  result <- list2DF(c(
    list(node = found$node, kind = c("absence", "burst")[found$is_burst + 1]),
    found[c("start", "end")], counts[c("observed", "expected")],
    list(p_value = shards * exp(-found$evidence), evidence = found$evidence)
  ))
  if (in_detail) {
    result$partners <- leading_partners(counts, display_names(events$nodes))
    result$layer <- if (!is.null(contacts[["layer"]])) burst_layers(found, present, spread)
  }
  structure(result, untested = untested)
}

# For each burst, the layer whose share of the node's contacts rises most clearly, or NA if none
# does beyond chance. This is the likelihood ratio test of a two-by-two table, with Bonferroni's
# bound over the layers of the burst.
burst_layers <- function(found, present, dispersion) {
  own <- split(seq_along(present$node), factor(present$node, as.integer(unique(found$node))))
  layer <- present$layer
  vapply(seq_along(found$node), function(k) {
    if (found$is_burst[k] == 0) {
      return(NA_character_)
    }
    at <- own[[match(found$node[k], unique(found$node))]]
    inside <- data.table::between(present$unit[at], found$first[k], found$last[k])
    total <- tabulate(layer[at], nlevels(layer))
    observed <- tabulate(layer[at[inside]], nlevels(layer))
    z <- deviance_residuals(observed, total * mean(inside), total)
    others <- deviance_residuals(
      sum(inside) - observed, (length(at) - total) * mean(inside), length(at) - total
    )
    z <- sign(z) * sqrt((z^2 + others^2) / dispersion)
    bar <- stats::qnorm(test_level / sum(observed > 0), lower.tail = FALSE)
    if (max(z) > bar) levels(layer)[which.max(z)] else NA_character_
  }, "")
}

# The most partners that an episode names.
named_nodes <- 5

# For each episode of stretch_counts(), the partners that make up over half of it, as one text.
leading_partners <- function(counts, ids) {
  total <- counts$observed
  keys <- (counts$partners$stretch - 1) * length(ids) + counts$partners$partner - 1
  runs <- rle(sort(keys, method = "radix"))
  counts <- list(
    i = runs$values %% length(ids) + 1, j = runs$values %/% length(ids) + 1, x = runs$lengths
  )
  counts <- take_rows(counts, order(counts$j, -counts$x, ids[counts$i], method = "radix"))
  earlier <- cumsum(counts$x) - counts$x - (cumsum(total) - total)[counts$j]
  named <- earlier <= total[counts$j] / 2 & data.table::rowid(counts$j) <= named_nodes
  names <- split(ids[counts$i[named]], factor(counts$j[named], seq_along(total)))
  vapply(names, paste, "", collapse = ", ", USE.NAMES = FALSE)
}

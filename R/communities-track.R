#' Follow communities as they are born, merge, split and die
#'
#' Says which groups there are, and what becomes of them. A community keeps one id for as long as it
#' lasts, and has that id again if it comes back. The number of communities is free to change with
#' time. A night in which all are silent ends nothing.
#'
#' @section The method:
#' The contacts are cut into at most 100 slices of time, each with equally many. The positions of
#' all nodes in all slices are clustered together, as in [cluster_trajectories()], into more
#' clusters than are needed. Those labels are then refined on the events, under a block model in
#' which a node tends to pick its partners from its own community (Matias and Miele, 2017).
#' Where pairs meet again and again, as friends do, the start has only clusters that lie well apart.
#'
#' Two steps alternate until nothing changes. Each node takes its likeliest path of labels, with a
#' price for each change that is lower if many nodes make it at once. And two labels are merged, for
#' good or for a run of slices, if that gives a shorter description of the log. A log with no groups
#' ends with one community. Among at most 5,000 nodes, each community is then cut in two for a
#' stretch of time, by its leading eigenvector (Newman, 2006), and the two steps decide whether the
#' cut stays. No random numbers are used.
#'
#' Where nodes keep away from their own kind, as in a bipartite network, that model does not hold.
#' The communities are then the clusters of the positions, and the printout says so.
#'
#' @section The history:
#' A community needs three members, and one in a thousand of the nodes that are there.
#' It *splits* from another if that gives 70% of its first members,
#' and is otherwise *born*. In the same way it *merges* into another, or *dies*. The larger side of
#' a split or merge keeps the id. A community that appears from nowhere in the first tenth of the
#' contacts is not listed, nor one that fades in the last.
#' A time lies between two slices, so it is known to within about 1% of the contacts.
#'
#' @inheritParams change_points
#' @param fit A fit from [ipp_auto()] or [ipp()]. On a cluster, the communities are those of
#'   a sample of a million events, as [change_points()] takes it.
#' @param times The times at which to give labels, as in [predict()][predict.ipp_fit]. They do not
#'   change the communities or their history.
#' @param k `NULL`, or a whole number: how many communities there are in all, at most.
#' @param object,x The result of `track_communities()`.
#' @param group For the plot, `NULL`, or groups of nodes by which to name the communities: the name
#'   of a column of the node table, or a vector with a value for each node.
#' @return A matrix of class `ipp_communities`, which extends the result of
#'   [cluster_trajectories()]. It has each node's community at each time, or `NA` where the node is
#'   [absent][trajectories]. The largest community is 1.
#'
#' * `x$history` is a data frame with the `time` and `kind` of each birth, death, merge and split.
#'   Its list columns `from` and `to` hold the ids before and after. `size` is the number of members
#'   of the communities that begin or end.
#' * `x$switches` has the `node`, `time`, `from` and `to` of each move that the history does not
#'   explain.
#' * `x$main` is the community in which each node has most events, named by node. It is `NA` for a
#'   node that has no position. The result serves
#'   as `group` in any function, and then stands for this.
#' * `as.data.frame()` has a row for each stay of a `node` in a `community`, with the first and last
#'   of the `times` that it covers as `start` and `end`.
#'
#' `autoplot()` returns a ggplot with a band for each community, as wide as its members, and with
#' the flows between them. `plot()` draws it.
#' @references Matias, C. and Miele, V. (2017). Statistical clustering of temporal networks through
#'   a dynamic stochastic block model. *Journal of the Royal Statistical Society B* 79(4),
#'   1119--1141.
#'
#'   Newman, M. E. J. (2006). Modularity and community structure in networks. *Proceedings of the
#'   National Academy of Sciences* 103(23), 8577--8582.
#' @family inference on trajectories
#' @examples
#' # Two of three teams become one at time 0.6.
#' rates <- function(t) 0.5 + 7 * outer(c(1, 1 + (t < 0.6), 3), c(1, 1 + (t < 0.6), 3), "==")
#' set.seed(1)
#' fit <- ipp_auto(sim_blocks(c(red = 20, green = 15, blue = 15), rates))
#' communities <- track_communities(fit)
#' communities
#' autoplot(communities, group = "community")
#' @export
track_communities <- function(fit, times = NULL, k = NULL, threads = NULL) {
  call <- environment()
  fit <- validate_tested_fit(fit, call)
  if (!is.null(k)) check_count(k, max = max_groups)
  threads <- resolve_threads(threads)
  most <- if (on_cluster(fit$events)) max_tested_events() else Inf
  follow_communities(fit, tested_log(fit, most, NULL, threads, call), times, k, threads, call)
}

# The communities of a fit, from the events of a log from tested_log(), which may be a sample.
follow_communities <- function(fit, tested, times, k, threads, call) {
  events <- fit$events
  ranks <- tested$ranks
  request <- summary_request(fit, times, call, width = 1)
  count <- min(max(label_budget %/% length(ranks), slice_counts[1]), slice_counts[2])
  partners <- sliced_partners(contact_log(tested, threads), count)
  seen <- sliced_positions(fit, partners, threads, call)
  found <- find_communities(fit, partners, seen, ranks, k, threads, call)

  rows <- request$rows
  held <- partners$held[, rows, drop = FALSE]
  held[, !found$is_placed[rows]] <- 0
  labels <- found$labels[, rows, drop = FALSE]
  by_size <- order(-sum_by(held > 0, labels, max(labels)))
  labels[] <- order(by_size)[labels]
  labels[, colSums(held) == 0] <- NA
  main <- main_communities(labels, held)

  borders <- (partners$last[-length(partners$last)] + partners$first[-1]) / 2
  shown <- t(labels)[, findInterval(request$times, borders, left.open = TRUE) + 1, drop = FALSE]
  shown[find_absent(fit, request, threads, always = TRUE) %||% FALSE] <- NA
  centres <- community_centres(labels, seen)
  result <- new_clusters(shown, fit, request, centres, TRUE)

  ids <- events$nodes$node[rows]
  story <- trace_history(replace(labels, !partners$alive[, rows], NA))
  story$switches$node <- ids[story$switches$node]
  story <- lapply(story, function(table) {
    table <- table[order(table$slice), ]
    table$slice <- restore_time(borders[table$slice - 1], time_template(events))
    list2DF(stats::setNames(table, sub("slice", "time", names(table))))
  })
  structure(result,
    history = story$history, switches = story$switches, flows = story$flows,
    main = stats::setNames(main, ids), events = colSums(held), by_position = found$by_position,
    class = c("ipp_communities", class(result))
  )
}

# Each community's mean direction, over the slices in which some community is at its largest.
community_centres <- function(labels, seen) {
  sizes <- label_sizes(labels)
  centres <- matrix(0, nrow(sizes), ncol(seen$positions[[1]]))
  for (b in unique(max.col(sizes, "first"))) {
    x <- seen$positions[[seen$run[b]]]
    is_there <- !is.na(x[, 1] + labels[b, ])
    sums <- rowsum(
      if (ncol(x) == 1) sign(x[is_there, ]) else x[is_there, , drop = FALSE], labels[b, is_there]
    )
    ids <- as.integer(rownames(sums))
    centres[ids, ] <- centres[ids, ] + sums
  }
  unit_rows(centres)
}

# The label under which each node has most of the events that it `held`, or NA if it has none.
main_communities <- function(labels, held) {
  count <- max(labels, na.rm = TRUE)
  totals <- sum_by(held, (labels %|% 1L) + count * (col(held) - 1), count * ncol(held))
  replace(max.col(t(matrix(totals, count)), "first"), colSums(held) == 0, NA)
}

# The fewest and most slices, and the budget for slices times nodes.
slice_counts <- c(20, 100)
label_budget <- 2e6

# The start has a cluster for every so many nodes, within these limits. Past the budget for slices
# times nodes, runs of slices share their first labels. A start need only be nearly `settled`.
start_clusters <- list(nodes = 6, least = 4, most = 40, budget = 5e5, settled = 0.005)

# The `positions` of a fit's `rows` in the middle of each run of slices, and each slice's `run`.
sliced_positions <- function(fit, partners, threads, call) {
  slices <- seq_along(partners$middle)
  step <- ceiling(min(length(partners$held) / start_clusters$budget, length(slices) / 5))
  run <- (slices - 1) %/% step + 1
  times <- partners$middle[ceiling(tapply(slices, run, mean))]
  request <- new_request(fit, restore_time(times, time_template(fit$events)), NULL, 1, call)
  positions <- over_times(
    fit, request, function(x, b, v) x, fit$d > 1, threads = threads, call = call
  )
  list(positions = positions, rows = request$rows, run = run)
}

# The `labels` [slice, node], whether they are only `by_position`, and which node `is_placed` by the
# fit at some time. `seen` is as from sliced_positions().
find_communities <- function(fit, partners, seen, ranks, k, threads, call) {
  labels_of <- function(choose) {
    each_time <- function(f) Map(f, seen$positions, seq_along(seen$positions))
    found <- label_positions(each_time, length(seen$rows), max(seen$run), choose, threads, call)
    labels <- matrix(0L, nrow(partners$held), ncol(partners$held))
    labels[, seen$rows] <- t(found$labels)[seen$run, ] %|% 0L
    labels
  }
  size <- length(seen$rows) %/% start_clusters$nodes
  size <- max(k, min(max(size, start_clusters$least), start_clusters$most))
  are_friends <- partners$replies > friendships$replies
  if (fit$events$type != "bipartite") {
    labels <- labels_of(function(sample) {
      is_enough <- function(centres) {
        nrow(centres) > max(k, 2) && are_friends &&
          max(tcrossprod(unit_rows(centres)) - diag(nrow(centres))) > friendships$cosine
      }
      path <- grow_centres(sample, NULL, size, threads, call, is_enough, start_clusters$settled)
      list(centres = path[[length(path)]])
    })
    model <- path_model(partners, labels, threads)
    is_placed <- colSums(labels) > 0
    if (sum(model$inside) >= model$chance / 2) {
      labels <- refine_labels(partners, labels, k, threads)
      if (max(labels) == 1) {
        # The positions may show only who was there when, so the events get a start of their own.
        labels[] <- rep(as.integer(ranks %% max(k, start_clusters$least)) + 1L, each = nrow(labels))
        labels <- refine_labels(partners, labels, k, threads, refinement$alone)
      }
      if (!are_friends) labels <- try_splits(partners, labels, k, threads)
      labels <- larger_goes_on(lasting_ids(labels, partners$alive), partners$alive)
      if (is.null(k)) labels <- fresh_ids(labels, partners$alive)
      return(list(labels = labels, by_position = FALSE, is_placed = is_placed))
    }
  }
  labels <- labels_of(
    function(sample) choose_centres(sample, k, start_clusters$most, threads, call)
  )
  # A hub is no community, and its spokes have no choice of company.
  is_small <- apply(label_sizes(labels), 1, max) < least_members
  if (sum(!is_small) < 2) labels[labels > 0] <- 1L
  list(labels = renumbered(fill_paths(labels)), by_position = TRUE, is_placed = colSums(labels) > 0)
}

# Where pairs meet again and again, by this factor of `replies`, the block model would make each
# circle of friends a community. The start then stops before two centres have this `cosine`.
friendships <- list(replies = 1.5, cosine = 0.5)

# Labels [slice, node] with each 0 replaced by the label before it, or else after it, or else by 1.
fill_paths <- function(labels) {
  for (slices in list(seq_len(nrow(labels)), rev(seq_len(nrow(labels))))) {
    for (b in seq_along(slices)[-1]) {
      blank <- labels[slices[b], ] == 0
      labels[slices[b], blank] <- labels[slices[b - 1], blank]
    }
  }
  pmax(labels, 1L)
}

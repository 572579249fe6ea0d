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
#' ends with one community. No random numbers are used.
#'
#' Where nodes keep away from their own kind, as in a bipartite network, that model does not hold.
#' The communities are then the clusters of the positions, and the printout says so.
#'
#' @section The history:
#' A community needs three members. It *splits* from another if that gives 70% of its first members,
#' and is otherwise *born*. In the same way it *merges* into another, or *dies*. The larger side of
#' a split or merge keeps the id. A community that appears from nowhere in the first tenth of the
#' contacts is not listed, nor one that fades in the last.
#' A time lies between two slices, so it is known to within about 1% of the contacts.
#'
#' @inheritParams change_points
#' @param fit A fit from [ipp_auto()] or [ipp()], whose events are in this process.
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
  events <- validate_events(fit$events, "fit", call)
  if (!is.null(k)) check_count(k, max = max_groups)
  threads <- resolve_threads(threads)
  request <- summary_request(fit, times, call, width = 1)
  ranks <- rank_nodes(fit, threads)
  count <- min(max(label_budget %/% length(ranks), slice_counts[1]), slice_counts[2])
  partners <- sliced_partners(events, ranks, count)
  found <- find_communities(fit, partners, ranks, k, threads, call)

  rows <- request$rows
  held <- partners$held[, rows, drop = FALSE]
  held[, !found$is_placed[rows]] <- 0
  labels <- found$labels[, rows, drop = FALSE]
  by_size <- order(-sum_by(held > 0, labels, max(labels)))
  labels[] <- order(by_size)[labels]
  labels[, colSums(held) == 0] <- NA
  main <- main_communities(labels, held)

  borders <- (partners$last[-length(partners$last)] + partners$first[-1]) / 2
  shown <- t(labels)[, findInterval(request$at, borders, left.open = TRUE) + 1, drop = FALSE]
  centres <- matrix(0, sum(tabulate(labels) > 0), fit$d)
  note_presence <- function(x, b, v) {
    is_there <- !is.na(x[, 1] + shown[, b])
    shown[!is_there, b] <<- NA
    sums <- rowsum(x[is_there, , drop = FALSE], shown[is_there, b])
    ids <- as.integer(rownames(sums))
    centres[ids, ] <<- centres[ids, ] + sums
  }
  over_times(fit, request, note_presence, normalise = TRUE, threads = threads, call = call)
  result <- new_clusters(shown[, request$slot], fit, request, unit_rows(centres), TRUE)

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

# The label under which each node has most of the events that it `held`, or NA if it has none.
main_communities <- function(labels, held) {
  count <- max(labels, na.rm = TRUE)
  totals <- sum_by(held, (labels %|% 1L) + count * (col(held) - 1), count * ncol(held))
  replace(max.col(t(matrix(totals, count)), "first"), colSums(held) == 0, NA)
}

# The fewest and most slices, and the budget for slices times nodes.
slice_counts <- c(20, 100)
label_budget <- 2e6

# The start has a cluster for every so many nodes, within these limits.
start_clusters <- list(nodes = 6, least = 4, most = 40)

# The `labels` [slice, node], whether they are only `by_position`, and which node `is_placed` by the
# fit at some time.
find_communities <- function(fit, partners, ranks, k, threads, call) {
  times <- restore_time(partners$middle, time_template(fit$events))
  request <- new_request(fit, times, NULL, 1, call)
  labels_of <- function(choose) {
    found <- label_positions(fit, request, fit$d > 1, choose, threads, call)$labels
    labels <- matrix(0L, nrow(partners$held), ncol(partners$held))
    labels[, request$rows] <- t(found) %|% 0L
    labels
  }
  size <- length(request$rows) %/% start_clusters$nodes
  size <- max(k, min(max(size, start_clusters$least), start_clusters$most))
  if (fit$events$type != "bipartite") {
    labels <- labels_of(function(sample) {
      is_enough <- function(centres) {
        nrow(centres) > max(k, 2) && partners$replies > friendships$replies &&
          max(tcrossprod(unit_rows(centres)) - diag(nrow(centres))) > friendships$cosine
      }
      list(centres = rev(grow_centres(sample, NULL, size, call, is_enough))[[1]])
    })
    model <- path_model(partners, labels)
    is_placed <- colSums(labels) > 0
    if (sum(model$inside) >= model$chance / 2) {
      labels <- refine_labels(partners, labels, k, threads)
      if (max(labels) == 1) {
        # The positions may show only who was there when, so the events get a start of their own.
        labels[] <- rep(as.integer(ranks %% max(k, start_clusters$least)) + 1L, each = nrow(labels))
        labels <- refine_labels(partners, labels, k, threads, refinement$alone)
      }
      labels <- larger_goes_on(labels, partners$alive)
      return(list(labels = labels, by_position = FALSE, is_placed = is_placed))
    }
  }
  labels <- labels_of(function(sample) choose_centres(sample, k, start_clusters$most, call))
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

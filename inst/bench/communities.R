# How well are communities followed, beside other methods, and at what cost?
#
#   Rscript inst/bench/communities.R [simulated] [real] [cost]
#
# IPP_TEST_DATA names the folder of public logs. The other methods need the package igraph.
# The package dynamicmultiplex is compared too, where it is installed.

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
for (file in c("measure.R", "logs.R", "recipe.R", "scenarios.R")) {
  sys.source(file.path(here, file), bench)
}
options(cli.progress_show_after = Inf)
quietly <- suppressMessages

# A method takes a list of snapshots, as graphs, to a matrix of labels [node, snapshot].
each_snapshot <- function(cluster) {
  function(graphs) sapply(graphs, function(graph) as.integer(igraph::membership(cluster(graph))))
}
others <- list(
  louvain = each_snapshot(igraph::cluster_louvain),
  infomap = each_snapshot(function(graph) igraph::cluster_infomap(graph, nb.trials = 1))
)
if (requireNamespace("dynamicmultiplex", quietly = TRUE)) {
  multiplex <- function(fit) {
    function(graphs) {
      if (length(graphs) == 1) graphs <- rep(graphs, 2) # it needs two layers
      sapply(dynamicmultiplex::extract_meta_membership(fit(unname(graphs))), as.integer)
    }
  }
  others$multiplex_jaccard <- multiplex(dynamicmultiplex::fit_multilayer_jaccard)
  others$multiplex_identity <- multiplex(dynamicmultiplex::fit_multilayer_identity_ties)
}

# So many graphs of equally many events each, with the `last` time in each.
snapshots <- function(events, count) {
  rows <- as.data.frame(events)
  last <- unique(stats::quantile(rows$time, seq_len(count) / count, type = 1, names = FALSE))
  parts <- split(rows[c("from", "to")], findInterval(rows$time, last, left.open = TRUE))
  graphs <- lapply(parts, function(edges) {
    graph <- igraph::graph_from_data_frame(cbind(edges, weight = 1), FALSE, events$nodes[1])
    igraph::simplify(graph)
  })
  list(graphs = graphs, last = last)
}

simulated <- function() {
  times <- (1:40 - 0.5) / 4
  cases <- list(c(40, 0.2), c(150, 0.2), c(150, 0.5), c(1000, 0.2))
  bench$show_table("Adjusted Rand index at each time, over five logs", lapply(cases, \(case) {
    set.seed(1)
    scores <- replicate(5, {
      lives <- bench$sim_lives(case[1], case[2])
      score <- function(labels) {
        labels[is.na(labels)] <- 0
        mean(vapply(1:40, function(b) bench$rand_index(labels[, b], lives$team(times[b])), 0))
      }
      # Each other method gets its best number of snapshots.
      best <- function(method) {
        max(vapply(c(3, 5, 10, 20), function(count) {
          cut <- snapshots(lives$events, count)
          score(method(cut$graphs)[, pmin(findInterval(times, cut$last) + 1, count)])
        }, 0))
      }
      ours <- track_communities(quietly(ipp_auto(lives$events)), times)
      c(ipp = score(as.matrix(ours)), vapply(others, best, 0))
    })
    data.frame(per_node = case[1], mixing = case[2], t(rowMeans(scores)))
  }))
}

real <- function() {
  bench$show_table("The index with known groups", lapply(names(bench$labelled_logs), \(log) {
    set.seed(1)
    events <- quietly(bench$labelled_logs[[log]]())
    known <- !is.na(events$nodes$label)
    score <- function(labels) bench$rand_index(labels[known], events$nodes$label[known])
    summed <- snapshots(events, 1)$graphs
    ours <- track_communities(quietly(ipp_auto(events)))$main
    data.frame(log, ipp = score(ours), t(vapply(others, function(f) score(f(summed)[, 1]), 0)))
  }))
}

cost <- function() {
  seconds <- function(code) system.time(quietly(code))[["elapsed"]]
  bench$show_table("100,000 nodes (target: 10 fits)", lapply(c(5e5, 5e6), function(events) {
    table <- bench$workload(1e5, events)
    one_fit <- seconds(fit <- ipp(table, 10, intensity_kernel(0.02), grid = 100))
    taken <- seconds(track_communities(fit))
    data.frame(events, one_fit, seconds = taken, fits = taken / one_fit)
  }))
}

bench$run_parts(list(simulated = simulated, real = real, cost = cost))

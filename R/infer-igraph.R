#' The network of a window, for igraph
#'
#' Sums the events of a window into a weighted graph of the igraph package. From there you can reach
#' ggraph and tidygraph, or write a file for Gephi with `igraph::write_graph(g, file, "graphml")`.
#'
#' @param x Events, or a fit.
#' @param window `NULL` for all the events, or the periods to keep, as in
#'   [subset()][subset.ipp_events].
#' @param ... Not used.
#' @return An igraph graph, which is directed if the events are. It has a vertex for every node,
#'   with the id as its `name`, and the node table's other columns as attributes. Two names mean
#'   something to igraph, so a column `name` becomes `label`, and `type` becomes `node_type`. In a
#'   bipartite network, `type` is `TRUE` for the `to` set. An edge's `weight` is the total weight of
#'   its pair's events, in which a spell counts by its weight times its length.
#'
#'   For a fit, the attributes `dim1`, `dim2` and so on hold each node's mean position in the
#'   window.
#' @family questions about attributes
#' @examplesIf requireNamespace("igraph", quietly = TRUE)
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 20), d = 2, intensity = intensity_kernel(0.1))
#' igraph::as.igraph(fit, window = c(0, 0.2))
#' @name as.igraph.ipp_events
#' @exportS3Method igraph::as.igraph
as.igraph.ipp_events <- function(x, window = NULL, ...) { # nolint: object_name_linter.
  rlang::check_dots_empty()
  events <- events_of(x, environment(), anywhere = TRUE)
  if (!is.null(window)) {
    window <- intersect_windows(events$window, as_window(window, events$window$start))
  }
  pairs <- data.table::rbindlist(list_shards(events, "pair_totals", window, once = TRUE))
  if (nrow(pairs) == 0) cli::cli_abort(c("No event is left.", i = "Give a wider {.arg window}."))
  pairs <- take_rows(pairs, order(pairs$from, pairs$to))
  graph <- igraph::make_graph(
    c(rbind(pairs$from, pairs$to)), nrow(events$nodes), events$type == "directed"
  )
  columns <- lapply(
    events$nodes, function(column) if (is.factor(column)) as.character(column) else column
  )
  others <- names(columns)[-1]
  names(columns) <- make.unique(c("name", c(name = "label", type = "node_type")[others] %|% others))
  if (events$type == "bipartite") columns$type <- events$nodes$set == "to"
  igraph::vertex_attr(graph) <- columns
  igraph::set_edge_attr(graph, "weight", value = pairs$weight)
}

# Each pair's `from` and `to` and its total `weight`, in a `window` or in all.
pair_totals <- function(events, own, window) {
  if (!is.null(window)) events <- crop_events(with_window(events, window, "given"))
  ends <- list(from = events[["from"]], to = events[["to"]])
  if (events$type == "undirected") {
    ends <- list(from = do.call(pmin, ends), to = do.call(pmax, ends))
  }
  pair <- data.table::frankv(ends, ties.method = "dense")
  count <- max(0, pair)
  weight <- sum_by(event_totals(events) %||% rep(1, length(pair)), pair, count)
  c(take_rows(ends, match(seq_len(count), pair)), list(weight = weight))
}

#' @rdname as.igraph.ipp_events
#' @exportS3Method igraph::as.igraph
as.igraph.ipp_fit <- function(x, window = NULL, ...) { # nolint: object_name_linter.
  call <- environment()
  fit <- validate_fit(x)
  graph <- as.igraph.ipp_events(fit$events, window, ...)
  periods <- observed_part(window %||% fit$events$window, fit$events$window, "window", call)
  at <- covering_times.default(fit$intensity, periods, default_times)
  rows <- ego_rows(fit$events, fit$role)
  total <- 0
  for (run in time_runs(length(at), rows, fit$d)) {
    request <- list(rows = rows, at = at[run], slot = seq_along(run))
    total <- total + rowSums(project(fit, request, resolve_threads(), call), dims = 2)
  }
  for (k in seq_len(fit$d)) {
    graph <- igraph::set_vertex_attr(graph, paste0("dim", k), rows, total[, k] / length(at))
  }
  graph
}

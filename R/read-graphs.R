# Events from the graph objects of other packages.
#
# Each is first made a plain `graph`: `ends` (two vertex numbers for each edge), the `edges`'
# attributes, `ids`, whether those are `named`, the `vertices`' attributes, whether it is `directed`
# and, if it has two sets, `side`, which is TRUE for the "to" set.

#' @export
as_events.igraph <- function(x, # nolint: object_name_linter.
                             from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                             window = NULL, type = NULL, ...) {
  check_no_endpoints(from, to)
  graph <- as_graph(x, environment())
  if (length(graph$edges) == 0) {
    cli::cli_abort(c(
      "{.arg x} has no edge attribute to take the times from.",
      i = "Add one named {.field time}, or give a list of such graphs as snapshots."
    ))
  }
  graph_events(graph, time, weight, nodes, window, type, ...)
}

#' @export
as_events.network <- as_events.igraph # nolint: object_name_linter.

check_no_endpoints <- function(from, to, call = caller_env()) {
  if (!is.null(from) || !is.null(to)) {
    cli::cli_abort(
      "{.arg from} and {.arg to} choose the columns of a table, and {.arg x} is not one.",
      call = call
    )
  }
}

as_graph <- function(x, call) {
  if (inherits(x, "network")) {
    return(network_graph(x, which(lengths(x$mel) > 0), call))
  }
  rlang::check_installed("igraph", "to read igraph objects.", call = call)
  x <- igraph::upgrade_graph(x)
  vertices <- igraph::vertex_attr(x)
  list(
    ends = igraph::as_edgelist(x, names = FALSE), edges = igraph::edge_attr(x),
    ids = vertices[["name"]] %||% seq_len(igraph::vcount(x)), named = "name" %in% names(vertices),
    vertices = vertices[names(vertices) != "name"], directed = igraph::is_directed(x),
    side = if (is.logical(vertices[["type"]])) vertices[["type"]]
  )
}

network_graph <- function(x, edges, call) {
  rlang::check_installed("network", "to read network objects.", call = call)
  if (network::is.hyper(x)) cli::cli_abort("A hypergraph's edges are not pairs.", call = call)
  ids <- network::network.vertex.names(x)
  first_set <- network::get.network.attribute(x, "bipartite")
  end <- function(name) vapply(x$mel[edges], function(edge) as.double(edge[[name]]), 0)
  list(
    ends = cbind(end("outl"), end("inl")), edges = network_edge_attributes(x, edges), ids = ids,
    named = TRUE, vertices = network_vertex_attributes(x), directed = network::is.directed(x),
    side = if (is.numeric(first_set)) seq_along(ids) > first_set, declared = is.numeric(first_set)
  )
}

# One graph from snapshots, whose edges get the attribute `time`.
join_graphs <- function(graphs, time, call) {
  field <- function(name) lapply(graphs, `[[`, name)
  shapes <- lapply(graphs, function(g) c(g$directed, is.null(g$side), if (!g$named) length(g$ids)))
  odd <- which(!vapply(shapes, identical, NA, shapes[[1]]))
  if (length(odd) > 0) {
    cli::cli_abort(c(
      "Snapshot {odd[1]} cannot be matched with snapshot 1.",
      i = "Give graphs of one type, with names for their vertices or else all of one size."
    ), call = call)
  }
  stack <- function(tables) as.list(data.table::rbindlist(tables, fill = TRUE))
  vertices <- stack(lapply(graphs, function(g) c(list(.id = id_labels(g$ids)), g$vertices)))
  side <- unlist(field("side"))
  keys <- paste(side, vertices$.id)
  first <- !duplicated(keys)
  before <- cumsum(c(0, lengths(field("ids"))))[seq_along(graphs)]
  ends <- do.call(rbind, Map(`+`, field("ends"), before))
  ends[] <- match(keys, keys[first])[ends]
  edges <- stack(lapply(graphs, function(g) c(list(.id = g$ends[, 1] + 0), g$edges)))
  time <- rep(time, vapply(field("ends"), nrow, 0))
  list(
    ends = ends, edges = c(list(time = time), edges[!names(edges) %in% c(".id", "time")]),
    ids = vertices$.id[first], vertices = lapply(vertices[-1], `[`, first),
    directed = graphs[[1]]$directed, side = side[first], declared = graphs[[1]]$declared
  )
}

# A graph is bipartite if it says so, or if its vertices have two types and all its edges lead from
# one to the other.
graph_type <- function(graph) {
  sides <- matrix(as.logical(graph$side)[graph$ends], ncol = 2)
  across <- isTRUE(all(sides[, 1] != sides[, 2]))
  if (isTRUE(graph$declared) || across && (!graph$directed || length(unique(sides[, 1])) == 1)) {
    return("bipartite")
  }
  if (graph$directed) "directed" else "undirected"
}

graph_events <- function(graph, time, weight, nodes, window, type, ...) {
  ends <- graph$ends
  type <- type %||% graph_type(graph)
  if (identical(type, "bipartite") && !is.null(graph$side)) {
    if (!isTRUE(all(graph$side[ends[, 1]] != graph$side[ends[, 2]]))) {
      cli::cli_abort("Some edges of {.arg x} lie within one of its two sets.", call = caller_env())
    }
    turned <- graph$side[ends[, 1]]
    ends[turned, ] <- ends[turned, 2:1]
    graph$vertices$set <- ifelse(graph$side, "to", "from")
  }
  # The ends come last, so that positions count the attributes alone.
  edges <- list2DF(c(graph$edges, list(tail = graph$ids[ends[, 1]], head = graph$ids[ends[, 2]])))
  nodes <- nodes %||% list2DF(c(list(node = graph$ids), graph$vertices))
  as_events(edges, ncol(edges) - 1, ncol(edges), time, weight, nodes, window, type, ...)
}

# Attributes that hold one plain value for each edge or vertex, as columns.
plain_attributes <- function(names, get) {
  values <- lapply(rlang::set_names(setdiff(names, c("na", "active", "vertex.names"))), get)
  simple <- function(value) all(lengths(value) <= 1) && is.atomic(unlist(value, recursive = FALSE))
  lapply(Filter(simple, values), function(value) unlist(replace(value, lengths(value) == 0, NA)))
}

network_edge_attributes <- function(x, edges) {
  plain_attributes(network::list.edge.attributes(x), function(name) {
    lapply(x$mel[edges], function(edge) edge$atl[[name]])
  })
}

network_vertex_attributes <- function(x) {
  plain_attributes(network::list.vertex.attributes(x), function(name) {
    network::get.vertex.attribute(x, name, unlist = FALSE)
  })
}

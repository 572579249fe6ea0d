# The node table, from the ids of a log and what the user gives as `nodes`.

# Orders the ids seen in `from` and in `to` (integers or labels) into a node table, or finds them
# in the user's `nodes` (ids, a table or a path). Returns the table, and the row in it of each
# element of `from` and `to`. Ids that were read by a `layout` are reviewed first.
settle_nodes <- function(from, to, nodes, type, layout = NULL, call = caller_env()) {
  if (!is.null(layout)) review_ids(from, to, layout, !is.null(nodes))
  if (is.null(nodes)) {
    return(default_nodes(from, to, type))
  }
  from <- as.character(from)
  to <- as.character(to)
  if (rlang::is_string(nodes)) nodes <- read_node_file(nodes, c(from, to), layout$encoding, call)
  if (is.data.frame(nodes) && isTRUE(names(nodes)[1] %in% index_names) && is.numeric(nodes[[1]])) {
    numbered <- names(nodes)[1]
    nodes <- ids_first(as.data.frame(nodes), unique(c(from, to)))
    if (!numbered %in% names(nodes)) {
      cli::cli_inform("{.arg nodes} starts with row numbers, so its ids are taken from
                       {quote_text(names(nodes)[1])}.", class = "ipp_columns")
    }
  }
  nodes <- as_node_table(nodes, call)
  if (type != "bipartite") {
    check_distinct_ids(nodes$node, call)
    rows <- find_nodes(c(from, to), nodes$node, call)
    return(list(nodes = nodes, from = rows[seq_along(from)], to = rows[-seq_along(from)]))
  }
  nodes <- split_node_table(nodes, from, to, call)
  first <- nodes$set == "from"
  check_distinct_ids(nodes$node[first], call)
  check_distinct_ids(nodes$node[!first], call)
  list(
    nodes = nodes,
    from = find_nodes(from, nodes$node[first], call),
    to = find_nodes(to, nodes$node[!first], call) + sum(first)
  )
}

# Columns that start with row numbers, without those and with the ids first. If no other column
# lists each of the `ids` once, the numbers may be the ids after all, and they stay.
ids_first <- function(columns, ids) {
  lists_ids <- function(x) is.atomic(x) && !anyDuplicated(x) && all(ids %in% id_labels(x))
  at <- Position(lists_ids, as.list(columns)[-1]) + 1
  if (is.na(at)) columns else columns[c(at, seq_along(columns)[-c(1, at)])]
}

default_nodes <- function(from, to, type) {
  if (type != "bipartite") {
    ids <- sort_ids(if (identical(from, to)) from else c(from, to))
    nodes <- list2DF(list(node = as.character(ids)))
    return(list(nodes = nodes, from = match_ids(from, ids), to = match_ids(to, ids)))
  }
  first <- sort_ids(from)
  second <- sort_ids(to)
  nodes <- list2DF(list(
    node = c(as.character(first), as.character(second)),
    set = rep(c("from", "to"), c(length(first), length(second)))
  ))
  list(nodes = nodes, from = match(from, first), to = match(to, second) + length(first))
}

# Integer ids come sorted from a lookup table, and a search in sorted `ids` then beats hashing.
match_ids <- function(x, ids) {
  if (is.integer(ids) && !is.unsorted(x)) findInterval(x, ids) else match(x, ids)
}

# The user's `nodes` as a plain data frame whose first column is the character `node`.
as_node_table <- function(nodes, call = caller_env()) {
  if (is.matrix(nodes)) nodes <- as.data.frame(nodes)
  if (is.atomic(nodes)) nodes <- list2DF(list(node = unname(nodes)))
  if (!is.data.frame(nodes) || ncol(nodes) == 0 || !is.atomic(nodes[[1]])) {
    abort_argument(nodes, "a vector of ids, or a table whose first column is the id", "nodes", call)
  }
  nodes <- as.data.frame(nodes)
  if (is.double(nodes[[1]]) && !is.object(nodes[[1]])) warn_rounded_ids(stats::na.omit(nodes[[1]]))
  nodes[[1]] <- id_labels(nodes[[1]])
  names(nodes) <- make.unique(c("node", names(nodes)[-1]))
  rownames(nodes) <- NULL
  if (anyNA(nodes$node)) {
    cli::cli_abort(c(
      "{.arg nodes} has a blank id in {name_rows(which(is.na(nodes$node)))}.",
      i = "Give every node an id."
    ), call = call)
  }
  nodes
}

# A bipartite node table: the column `set` second, and the "from" nodes first. Without a `set`
# column, a node belongs to each set in which it has events.
split_node_table <- function(nodes, from, to, call) {
  if (is.null(nodes[["set"]])) {
    check_distinct_ids(nodes$node, call)
    second <- nodes$node %in% to
    first <- nodes$node %in% from
    idle <- !first & !second
    if (any(idle)) {
      cli::cli_inform(c(
        "Put {sum(idle)} node{?s} without events in the {.val from} set.",
        i = "To choose, give {.arg nodes} a column {.field set} of {.val from} and {.val to}."
      ))
    }
    nodes <- nodes[c(which(first | idle), which(second)), , drop = FALSE]
    nodes$set <- rep(c("from", "to"), c(sum(first | idle), sum(second)))
  }
  nodes$set <- as.character(nodes$set)
  if (!all(nodes$set %in% c("from", "to"))) {
    cli::cli_abort(c(
      "The column {.field set} of {.arg nodes} must hold only {.val from} and {.val to}.",
      i = "In a bipartite network it says which side a node is on. Rename it if it is metadata."
    ), call = call)
  }
  nodes <- nodes[order(nodes$set == "to"), union(c("node", "set"), names(nodes))]
  rownames(nodes) <- NULL
  nodes
}

check_distinct_ids <- function(ids, call) {
  if (anyDuplicated(ids)) {
    cli::cli_abort(c(
      "{.arg nodes} lists {name_values(unique(ids[duplicated(ids)]))} more than once.",
      i = "Keep one row for each node."
    ), call = call)
  }
}

find_nodes <- function(ids, known, call) {
  rows <- match(ids, known)
  if (anyNA(rows)) {
    cli::cli_abort(c(
      "{.arg nodes} lacks {name_values(unique(ids[is.na(rows)]))}, which the events use.",
      i = "List every node there. To keep only some, call {.fn subset} on the events."
    ), call = call)
  }
  rows
}

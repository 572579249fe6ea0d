# The blocks of a profile, and the event index that holds them (see src/core/events/index.h).
#
# A profile is one or more blocks side by side, each with an entry for every *target*. A target is
# a partner or, if layers are kept apart, a partner in one layer. The index has a row for every row
# of the node table. A target's columns, one for each block, are next to each other there, so that
# adding nodes renumbers nothing.

resolve_role <- function(role, events, call = caller_env()) {
  if (events$type == "undirected") {
    if (!is.null(role)) {
      cli::cli_abort(c(
        "{.arg role} is for directed and bipartite events, and these are undirected.",
        i = "Leave it out, or make the events with {.code type = \"directed\"}."
      ), call = call)
    }
    return(NULL)
  }
  bipartite <- events$type == "bipartite"
  role <- role %||% if (bipartite) "out" else "both"
  check_string(role, call = call)
  role <- rlang::arg_match0(role, c("out", "in", "both"), error_call = call)
  if (bipartite && role == "both") {
    cli::cli_abort(c(
      "{.arg role} can't be {.val both} in a bipartite network, where no node sends and receives.",
      i = "Use {.val out} for the {.field from} nodes, or {.val in} for the {.field to} nodes."
    ), call = call)
  }
  role
}

# The rows of the nodes that have profiles, and of the partners that profiles range over.
ego_rows <- function(events, role) {
  end_rows(events, if (identical(role, "in")) "to" else "from")
}

partner_rows <- function(events, role) {
  end_rows(events, if (identical(role, "in")) "from" else "to")
}

ego_nodes <- function(events, role) {
  events$nodes[ego_rows(events, role), , drop = FALSE]
}

# A role's blocks, named by what the partner is. Each lists the ends of an event, "from" or "to", at
# which a node may stand for the event to count in that block. Without `targets`, each node is one.
blocks_of <- function(role, targets = NULL) {
  directed <- list(receiver = "from", sender = "to")
  blocks <- switch(role %||% "undirected",
    undirected = list(partner = c("from", "to")), out = directed[1], `in` = directed[2],
    both = directed
  )
  structure(blocks, targets = targets)
}

targets_of <- function(blocks) {
  attr(blocks, "targets")
}

# The targets of some events, or NULL unless they have several layers.
event_targets <- function(events) {
  layer <- events[["layer"]]
  targets <- events[["targets"]] %||%
    if (!is.null(layer)) new_targets(c(events[["from"]], events[["to"]]), rep(layer, 2))
  if (sum(tabulate(as.integer(targets$layer)) > 0) > 1) targets
}

count_columns <- function(blocks, nodes) {
  length(blocks) * if (is.null(targets_of(blocks))) nodes else length(targets_of(blocks)$node)
}

# The index columns of some targets: a matrix with a row for each, and a column for each block.
partner_columns <- function(rows, blocks) {
  matrix(length(blocks) * (rows - 1L) + rep(seq_along(blocks), each = length(rows)), length(rows))
}

target_of_column <- function(column, blocks) {
  (column - 1L) %/% length(blocks) + 1L
}

block_of_column <- function(column, blocks) {
  (column - 1L) %% length(blocks) + 1L
}

# Column 0 stands for none, and gives node 0.
node_of_column <- function(column, blocks) {
  target <- target_of_column(column, blocks)
  if (!is.null(targets_of(blocks))) target[] <- c(0L, targets_of(blocks)$node)[target + 1L]
  target
}

# A factor, or NULL if layers are not kept apart.
layer_of_column <- function(column, blocks) {
  targets_of(blocks)$layer[target_of_column(column, blocks)]
}

# The columns that these become if layers are pooled.
pooled_columns <- function(column, blocks) {
  (length(blocks) * (node_of_column(column, blocks) - 1L) + block_of_column(column, blocks)) *
    (column > 0)
}

# What the core must know of the columns. See src/core/events/columns.h.
core_columns <- function(blocks) {
  c(list(stride = length(blocks)), targets_of(blocks))
}

# The ways in which a table of `from`, `to` and perhaps `layer` is read into blocks.
readings_of <- function(table, blocks) {
  other <- c(from = "to", to = "from")
  Map(function(end, block) {
    list(
      ego = table[[end]], stride = length(blocks), shift = block - 1,
      partner = find_targets(table[[other[[end]]]], table[["layer"]], targets_of(blocks))
    )
  }, unlist(blocks), rep(seq_along(blocks), lengths(blocks)), USE.NAMES = FALSE)
}

reading_columns <- function(reading) {
  reading$stride * (reading$partner - 1L) + reading$shift + 1L
}

# `table` has the columns from, to, time and perhaps weight, end and layer. `nodes` is the number of
# nodes.
build_index <- function(table, nodes, blocks, threads) {
  cpp_build_index(
    readings_of(table, blocks), table, nodes, count_columns(blocks, nodes),
    new_task("Indexing events", threads)
  )
}

# The row of each entry of an index.
entry_rows <- function(index) {
  rep.int(seq_along(index$offset[-1]), diff(index$offset))
}

# These three have methods for events that are spread over a cluster.
index_events <- function(events, role, threads, targets = NULL) UseMethod("index_events")

column_totals <- function(index, threads) UseMethod("column_totals")

# Some rows' events in this process: an `index`, and the `rows` of it that hold them.
local_rows <- function(index, rows) UseMethod("local_rows")

#' @export
index_events.default <- function(events, role, threads, targets = NULL) {
  build_index(events, nrow(events$nodes), blocks_of(role, targets), threads)
}

#' @export
column_totals.default <- function(index, threads) {
  cpp_column_totals(index, list(threads = threads))
}

#' @export
local_rows.default <- function(index, rows) {
  list(index = index, rows = rows)
}

# The event index: each node's events, sorted by partner and time (see src/core/events/index.h).
#
# A role says which events make up a node's profile. The index has a row for every row of the node
# table, and a column for every partner. Under the role "both" a partner has two columns, side by
# side, so that adding nodes renumbers nothing.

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

# The rows of the node table that can stand at one end of an event, "from" or "to".
end_rows <- function(events, end) {
  if (events$type == "bipartite") which(events$nodes$set == end) else seq_len(nrow(events$nodes))
}

# The rows of the nodes that have profiles, and of the partners that profiles range over.
owner_rows <- function(events, role) {
  end_rows(events, if (identical(role, "in")) "to" else "from")
}

partner_rows <- function(events, role) {
  end_rows(events, if (identical(role, "in")) "from" else "to")
}

columns_per_node <- function(role) {
  if (identical(role, "both")) 2L else 1L
}

# The index columns of some partners, in the order of a profile: under "both", all those sent to
# and then all those received from.
partner_columns <- function(rows, role) {
  if (identical(role, "both")) c(2L * rows - 1L, 2L * rows) else rows
}

# The ways in which a table of `from` and `to` is read for a role.
readings_of <- function(table, role) {
  stride <- columns_per_node(role)
  from <- table[["from"]]
  to <- table[["to"]]
  sent <- list(owner = from, partner = to, stride = stride, shift = 0)
  received <- list(owner = to, partner = from, stride = stride, shift = stride - 1)
  switch(role %||% "both", out = list(sent), `in` = list(received), both = list(sent, received))
}

# `table` has the columns from, to, time and perhaps weight and end. `nodes` is the number of nodes.
build_index <- function(table, nodes, role, threads) {
  cpp_build_index(
    readings_of(table, role), table, nodes, nodes * columns_per_node(role),
    new_task("Indexing events", threads)
  )
}

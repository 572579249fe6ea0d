# The node table.

# Rows of the node table as a list of columns, which spares making millions of row names unique.
table_rows <- function(nodes, rows) {
  lapply(nodes, function(column) {
    if (is.null(dim(column))) column[rows] else column[rows, , drop = FALSE]
  })
}

bind_columns <- function(columns) {
  structure(columns,
    names = make.unique(names(columns)), class = "data.frame",
    row.names = .set_row_names(NROW(columns[[1]]))
  )
}

# Text that tells the nodes of a table apart, even where an id is in both sets.
node_keys <- function(table, type) {
  if (type == "bipartite") paste(table$set, table$node) else table$node
}

# One table of the `nodes` in several, and for each of those, the `rows` of its nodes in it.
merge_nodes <- function(tables, type) {
  key <- function(table) node_keys(table, type)
  nodes <- tables[[1]]
  for (table in tables[-1]) {
    if (identical(table, nodes)) next
    keys <- union(key(nodes), key(table))
    nodes <- fill_columns(
      table_rows(nodes, match(keys, key(nodes))), table_rows(table, match(keys, key(table)))
    )
  }
  if (type == "bipartite") nodes <- bind_columns(table_rows(nodes, order(nodes$set == "to")))
  list(nodes = nodes, rows = lapply(tables, function(table) match(key(table), key(nodes))))
}

# The columns of `old`, with their gaps filled from `new`, then the other columns of `new`.
fill_columns <- function(old, new) {
  for (name in intersect(names(old), names(new))) {
    gaps <- is.na(old[[name]])
    values <- new[[name]][gaps]
    if (is.factor(values)) values <- as.character(values)
    if (is.factor(old[[name]])) {
      levels(old[[name]]) <- union(levels(old[[name]]), values[!is.na(values)])
    }
    old[[name]][gaps] <- values
  }
  bind_columns(c(old, new[setdiff(names(new), names(old))]))
}

# Says so if some events give one node different metadata. `merged` is from merge_nodes().
report_conflicts <- function(parts, merged) {
  for (k in seq_along(parts)[-1]) {
    own <- parts[[k]]$nodes
    if (ncol(own) == 1 || identical(own, merged$nodes)) next
    kept <- table_rows(merged$nodes[names(own)], merged$rows[[k]])
    differing <- Filter(length, Map(function(a, b) {
      if (is.atomic(a) && is.null(dim(a))) which(as.character(a) != as.character(b))
    }, own[-1], kept[-1]))
    if (length(differing) > 0) {
      return(cli::cli_inform(c(
        "The sets of events give different {.field {names(differing)}} for
         {name_values(own$node[sort(unique(unlist(differing)))])}. Each id is taken as one node,
         and keeps its first value.",
        i = "If they are different nodes, give them different ids before you join the sets."
      ), class = "ipp_doubtful_ids"))
    }
  }
}

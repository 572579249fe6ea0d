# Groups of nodes, as plots and inference take them.

# The argument `group` as a factor with a value for each row of the node table.
as_groups <- function(group, nodes, call = caller_env()) {
  factor(node_values(group, nodes, "group", call))
}

# A value for each row of the node table, from the name of a column or from a vector.
node_values <- function(group, nodes, arg, call) {
  group <- main_labels(group, nodes$node)
  if (rlang::is_string(group) && (group %in% names(nodes) || nrow(nodes) != 1)) {
    if (!group %in% names(nodes)) {
      cli::cli_abort(c(
        "{.arg {arg}} must name a column of the node table, and {.val {group}} is not one.",
        i = "The columns are {.val {names(nodes)}}."
      ), call = call)
    }
    group <- unname(nodes[[group]])
  }
  if (!is.atomic(group) || is.null(group) || length(dim(group)) > 1) {
    abort_argument(group, "the name of a column of the node table, or a vector", arg, call)
  }
  if (!is.null(names(group))) {
    group <- groups_by_id(group, nodes$node, arg, call)
  } else if (length(group) != nrow(nodes)) {
    needs <- paste("one value for each of the", format_count(nrow(nodes)), "nodes")
    abort_argument(group, needs, arg, call)
  }
  unname(group)
}

# For clusters or communities, the one label of each of some `ids`: the community of most of its
# events, or else its commonest cluster. Anything else is left as it is.
main_labels <- function(x, ids) {
  if (!inherits(x, "ipp_clusters")) {
    return(x)
  }
  commonest <- function(k) if (all(is.na(k))) NA else which.max(tabulate(k))
  unname((attr(x, "main") %||% apply(unclass(x), 1, commonest))[ids])
}

groups_by_id <- function(group, ids, arg, call) {
  rows <- match(ids, names(group))
  if (anyNA(rows)) {
    cli::cli_abort(c(
      "{.arg {arg}} has names, and node {.val {ids[is.na(rows)][1]}} is not among them.",
      i = "Name it by node id, or use {.fn unname} to match it by position."
    ), call = call)
  }
  group[rows]
}

group_title <- function(group) {
  if (rlang::is_string(group)) group else "group"
}

# For each group of rows and each column: the count, mean and standard deviation of the values that
# are not missing. One value alone has no spread. Every level of `groups` must occur.
group_moments <- function(values, groups) {
  total <- function(x) rowsum(x, as.integer(groups), na.rm = TRUE)
  count <- total(1 * !is.na(values))
  mean <- total(values) / count
  squares <- total((values - mean[as.integer(groups), , drop = FALSE])^2)
  list(count = count, mean = mean, sd = sqrt(squares / pmax(count - 1, 1)))
}

# The argument `group` as a factor over the whole node table, or NULL. It may have been given for
# just the nodes that have trajectories under the `role`.
all_groups <- function(group, events, role, call) {
  if (is.null(group)) {
    return(NULL)
  }
  nodes <- events$nodes
  rows <- seq_len(nrow(nodes))
  is_column <- rlang::is_string(group, names(nodes))
  if (!is_column && length(group) != nrow(nodes)) rows <- ego_rows(events, role)
  as_groups(group, nodes[rows, , drop = FALSE], call)[match(seq_len(nrow(nodes)), rows)]
}

# What to call each node in a sentence or a label: its `name` if it has one, or else its id. Nodes
# that share a name keep their ids too.
display_names <- function(nodes) {
  column <- match("name", tolower(names(nodes)))
  if (is.na(column)) {
    return(nodes$node)
  }
  names <- as.character(nodes[[column]])
  names <- ifelse(names %in% c(NA, "", "NA"), nodes$node, names)
  twins <- names %in% names[duplicated(names)] & names != nodes$node
  replace(names, twins, paste0(names, " (", nodes$node, ")")[twins])
}

# A factor with a level for each group in each facet that has some of its nodes. NA is a group.
group_cells <- function(groups, facets = NULL) {
  factor(as.integer(addNA(groups)) + (nlevels(groups) + 1) * as.integer(facets %||% 0))
}

# At most `count` rows. Groups take turns, so that small ones stay in view, and each gives rows
# spread evenly over its own. No random numbers are used.
thin_nodes <- function(groups, count, facets = NULL) {
  if (length(groups) <= count) {
    return(seq_along(groups))
  }
  members <- split(seq_along(groups), group_cells(groups, facets))
  members <- members[spread_evenly(length(members), count)]
  turns <- order(sequence(lengths(members)))[seq_len(count)]
  quota <- tabulate(rep(seq_along(members), lengths(members))[turns], length(members))
  taken <- Map(function(rows, k) rows[spread_evenly(length(rows), k)], members, quota)
  sort(unlist(taken, use.names = FALSE))
}

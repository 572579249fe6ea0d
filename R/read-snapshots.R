# Events from a sequence of adjacency matrices.

#' @export
as_events.array <- function(x, ...) { # nolint: object_name_linter.
  if (length(dim(x)) != 3) {
    abort_argument(x, "an array with three dimensions: node, node and time", "x", environment())
  }
  slices <- lapply(seq_len(dim(x)[3]), function(k) array(x[, , k], dim(x)[1:2], dimnames(x)[1:2]))
  as_events(rlang::set_names(slices, dimnames(x)[[3]]), ...)
}

#' @export
as_events.list <- function(x, # nolint: object_name_linter.
                           from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                           window = NULL, type = NULL, na_action = c("fail", "omit"), ...,
                           na = NULL, layer = NULL) {
  one <- function(x, nodes, window, layer) {
    as_events(x, from, to, time, weight, nodes, window, type, na_action, ...,
      na = na, layer = layer
    )
  }
  if (is_list_of_columns(x)) {
    return(one(list2DF(x), nodes, window, layer))
  }
  layers <- layers_of_logs(layer, x)
  if (length(layers) > 0) {
    logs <- lapply(x, function(part) {
      if (inherits(part, "ipp_events")) {
        as_events(part, type = type)
      } else {
        one(part, NULL, window, FALSE)
      }
    })
    events <- do.call(c, c(stats::setNames(logs, layers), layer = TRUE))
    return(as_events(events, nodes = nodes, window = window))
  }
  check_no_endpoints(from, to)
  call <- environment()
  if (length(x) == 0) cli::cli_abort("{.arg x} is an empty list, so there are no events.")
  layout <- new_layout(..., na = na, na_action = na_action, call = call)
  if (!is.null(layout$split) || any(vapply(layout$given, is_chosen, NA))) {
    cli::cli_abort("Snapshots have no columns for {.arg end}, {.arg duration} or {.arg split}.")
  }
  na_action <- layout$na_action
  time <- snapshot_times(time, x, layout, call)
  if (all(vapply(x, inherits, NA, c("igraph", "network")))) {
    graph <- join_graphs(lapply(x, as_graph, call), time, call)
    periods <- window %||% settle_window(NULL, as.double(time), time)
    events <- graph_events(graph, "time", weight, nodes, periods, type, na_action,
      end = FALSE, layer = layer
    )
    return(with_window(events, events$window, argument_source(window)))
  }
  if (is_chosen(layer)) {
    abort_argument(layer, "NULL for matrices, which have no kinds", "layer", call)
  }
  matrix_events(x, time, weight, nodes, window, type, na_action, call)
}

matrix_events <- function(x, time, weight, nodes, window, type, na_action, call) {
  if (is_chosen(weight)) abort_argument(weight, "NULL or FALSE for snapshots", "weight", call)
  snapshots <- lapply(seq_along(x), function(k) as_snapshot(x[[k]], k, call))
  check_snapshot_sizes(snapshots, call)
  type <- snapshot_type(snapshots, type, call)
  table <- snapshot_table(snapshots, time, type)
  if (isFALSE(weight)) table$weight[which(table$weight != 0)] <- 1
  source <- argument_source(window)
  if (is.null(window) && length(table$time) > 0) {
    window <- settle_window(NULL, as.double(time), time, call = call)
  }
  nodes <- nodes %||% snapshot_nodes(snapshots, type)
  events <- build_events(table, nodes, window, type, na_action, call)
  with_window(events, events$window, source)
}

is_list_of_columns <- function(x) {
  plain <- vapply(x, function(column) is.atomic(column) && is.null(dim(column)), NA)
  length(x) > 0 && rlang::is_named(x) && all(plain) && length(unique(lengths(x))) == 1
}

# A matrix as its non-zero entries (`i`, `j`, `x`), the ids of its `rows` and `columns`, and whether
# those are `named`. Columns that name the same nodes as the rows are put in their order.
as_snapshot <- function(m, k, call) {
  if (!(is.matrix(m) && mode(m) %in% c("numeric", "logical")) && !inherits(m, "Matrix")) {
    hint <- "Snapshots are all matrices, or all igraph or network objects."
    abort_argument(m, "a numeric matrix", paste0("x[[", k, "]]"), call, hint)
  }
  named <- !is.null(unlist(dimnames(m)))
  rows <- margin_ids(m, 1, k, call)
  columns <- margin_ids(m, 2, k, call)
  one_set <- setequal(rows, columns)
  if (one_set && !identical(rows, columns)) {
    m <- m[, match(rows, columns), drop = FALSE]
    columns <- rows
  }
  at <- Matrix::which(is.na(m) | m != 0, arr.ind = TRUE, useNames = FALSE)
  at <- at[order(at[, 2], at[, 1]), , drop = FALSE]
  entries <- list(i = at[, 1], j = at[, 2], x = as.double(m[at]))
  mirror <- order(entries$i, entries$j)
  symmetric <- one_set && all(entries$i == entries$j[mirror] & entries$j == entries$i[mirror]) &&
    isTRUE(all.equal(entries$x, entries$x[mirror], tolerance = 1e-12))
  c(entries, list(
    rows = rows, columns = columns, named = named, one_set = one_set, symmetric = symmetric
  ))
}

# A square matrix with names on one margin has them on both.
margin_ids <- function(m, margin, k, call) {
  names <- dimnames(m)[[margin]] %||% if (nrow(m) == ncol(m)) dimnames(m)[[3 - margin]]
  ids <- id_labels(names %||% seq_len(dim(m)[margin]))
  if (anyDuplicated(ids) || anyNA(ids)) {
    cli::cli_abort("Snapshot {k} has a blank or repeated row or column name.", call = call)
  }
  ids
}

check_snapshot_sizes <- function(snapshots, call) {
  shape <- lapply(snapshots, function(s) if (!s$named) c(length(s$rows), length(s$columns)))
  odd <- which(!vapply(shape, identical, NA, shape[[1]]))
  if (length(odd) > 0) {
    cli::cli_abort(c(
      "The nodes of snapshot {odd[1]} cannot be matched with those of snapshot 1.",
      i = "Give every snapshot row and column names, or none of them names and all one size."
    ), call = call)
  }
}

snapshot_type <- function(snapshots, type, call) {
  symmetric <- vapply(snapshots, `[[`, NA, "symmetric")
  one_set <- all(vapply(snapshots, `[[`, NA, "one_set"))
  own <- if (all(symmetric)) "undirected" else if (one_set) "directed" else "bipartite"
  if (is.null(type) && own != "undirected") {
    cli::cli_inform("Snapshot {which(!symmetric)[1]} is not symmetric, so the events are {own}.")
  }
  type <- rlang::arg_match0(type %||% own, event_types, "type", call)
  if (match(type, event_types) < match(own, event_types)) {
    cli::cli_abort(c(
      "Snapshot {which(!symmetric)[1]} is not symmetric, so the events cannot be {type}.",
      i = "Use {.code type = \"{own}\"}, or make the matrices symmetric."
    ), call = call)
  }
  type
}

snapshot_times <- function(time, x, layout, call) {
  if (is.null(time)) {
    labels <- trim_text(as.character(names(x)))
    dated <- !is.null(layout$time_format) || all(is_number_text(labels) | is_date_text(labels))
    time <- if (length(labels) > 0 && dated) labels else seq_along(x)
  }
  time <- raw_time(list(plain_column(time, "time", call)), NULL, new_reading(layout, NULL, call))
  time <- finish_time(time, new_reading(settle_time_format(layout, list(time), call), NULL, call))
  if (length(time) != length(x) || !all(is.finite(time))) {
    abort_argument(time, count_of(length(x), "finite time"), "time", call)
  }
  time
}

snapshot_table <- function(snapshots, time, type) {
  parts <- lapply(snapshots, function(s) {
    keep <- type != "undirected" | s$i <= s$j
    list(from = s$rows[s$i[keep]], to = s$columns[s$j[keep]], weight = s$x[keep])
  })
  sizes <- vapply(parts, function(part) length(part$from), 0)
  c(as.list(data.table::rbindlist(parts)), list(time = rep(time, sizes)))
}

snapshot_nodes <- function(snapshots, type) {
  rows <- unique(unlist(lapply(snapshots, `[[`, "rows")))
  if (type != "bipartite") {
    return(data.frame(node = rows))
  }
  columns <- unique(unlist(lapply(snapshots, `[[`, "columns")))
  data.frame(node = c(rows, columns), set = rep(c("from", "to"), c(length(rows), length(columns))))
}

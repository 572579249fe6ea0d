# A *batch* is new events for a monitor: `from` and `to` as rows of its own `nodes`, `time` and
# `weight`. Unlike events, it may be empty, and needs no window.

read_batch <- function(newdata, monitor, call) {
  if (is.null(newdata) || is.data.frame(newdata) && nrow(newdata) == 0) {
    return(NULL)
  }
  template <- monitor$window$start
  if (is.data.frame(newdata)) {
    layout <- new_layout(type = monitor$type, end = FALSE, layer = FALSE)
    layout$tz <- time_zone(template)
    table <- frame_table(newdata, layout, call)
    kind <- time_kind(table$time)
    batch <- table_batch(table, monitor$type, call)
  } else {
    if (!inherits(newdata, "ipp_events")) newdata <- as_events(newdata, type = monitor$type)
    events <- validate_events(newdata, "newdata", call)
    check_like_history(events$type, monitor$type, "events", call)
    kind <- time_kind(time_template(events))
    batch <- c(stored_columns(events), list(nodes = events$nodes[names(monitor$nodes)]))
  }
  check_like_history(kind, time_kind(template), "times", call)
  batch$weight <- batch_weights(batch, monitor, call)
  batch[intersect(c("from", "to", "time", "weight", "nodes"), names(batch))]
}

# A batch has weights if and only if the history has.
batch_weights <- function(batch, monitor, call) {
  if (monitor$words$is_weighted) {
    return(batch$weight %||% rep(1, length(batch$time)))
  }
  if (any(batch$weight != 1)) check_like_history("weighted", "unweighted", "events", call)
}

check_like_history <- function(new, old, what, call) {
  if (new != old) {
    cli::cli_abort(c(
      "{.arg newdata} has {new} {what}, and the monitor's history has {old} {what}.",
      i = "Make them alike with {.fn as_events}, and the {.arg time_format}, {.arg weight} or
           {.arg type} that the history was read with."
    ), call = call)
  }
}

table_batch <- function(table, type, call) {
  rows <- drop_blank_rows(index_rows(table), "fail", table$origin, call)
  settled <- default_nodes(rows$from$ids, rows$to$ids, type)
  for (end in c("from", "to")) rows[[end]] <- recode_ids(rows[[end]], settled[[end]])
  loops <- which(rows$from == rows$to)
  report_self_loops(length(loops), Inf, call)
  c(if (length(loops) > 0) take_rows(rows, -loops) else rows, settled["nodes"])
}

join_batches <- function(first, second) {
  if (is.null(first) || is.null(second)) {
    return(first %||% second %||% list(from = integer(), to = integer(), time = double()))
  }
  type <- if (is.null(first$nodes[["set"]])) "undirected" else "bipartite"
  merged <- merge_nodes(list(first$nodes, second$nodes), type)
  parts <- Map(function(batch, rows) {
    batch[c("from", "to")] <- lapply(batch[c("from", "to")], renumber, rows)
    batch[names(batch) != "nodes"]
  }, list(first, second), merged$rows)
  c(Map(c, parts[[1]], parts[[2]]), merged["nodes"])
}

# Some `rows` of a batch, with only the nodes that they use.
open_batch <- function(batch, rows) {
  kept <- take_rows(batch[names(batch) != "nodes"], rows)
  used <- sort(unique(c(kept$from, kept$to)))
  kept[c("from", "to")] <- lapply(kept[c("from", "to")], match, used)
  c(kept, list(nodes = bind_columns(table_rows(batch$nodes, used))))
}

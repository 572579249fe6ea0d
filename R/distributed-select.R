# Finding periods and drawing held-out trials on a cluster. Each worker answers for its own nodes.

#' @export
event_runs.ipp_distributed <- function(events) { # nolint: object_name_linter.
  call <- entry_call()
  parts <- ask(reach(events$id, call), "shard_runs", call = call)
  periods_of(join_periods(chunk_column(parts, "start"), chunk_column(parts, "end"), double()))
}

shard_runs <- function(shard) {
  time <- shard$index$time
  if (length(time) > 0) runs_of(time) else list(start = double(), end = double())
}

#' @export
hide_pairs.ipp_shards <- function(index, role, threads) { # nolint: object_name_linter.
  index$view$hide <- TRUE
  index
}

#' @export
draw_hidden.ipp_shards <- function(index, role, count, threads) { # nolint: object_name_linter.
  call <- entry_call()
  shared <- list(view = index$view, count = count)
  as.list(data.table::rbindlist(ask(reach(index$id, call), "shard_draw", shared, call = call)))
}

shard_draw <- function(shard, view, count) {
  draw_hidden(view_index(shard, view), view$role, count, shard$threads)
}

# Each worker's shard of the events, as a table again. See events-shards.R.

#' @export
over_shards.ipp_distributed <- function(events, task, ..., # nolint: object_name_linter.
                                        once = FALSE) {
  call <- entry_call()
  shared <- list(
    header = unclass(events)[c("window", "type", "clock")], work = task, inputs = list(...),
    once = once
  )
  ask_in_turn(reach(events$id, call), "shard_share", shared, call = call)
}

shard_share <- function(shard, header, work, inputs, once) {
  on.exit(return_memory(shard))
  own <- diff(shard$index$offset) > 0
  events <- shard_events(shard, header, own, once)
  do.call(work, c(list(events, own), inputs), quote = TRUE)
}

# An event has an entry at each end. The one at its first node stands for it, unless that is on
# another worker. Of an undirected event, the first node is the one in the earlier row.
shard_events <- function(shard, header, own, once) {
  index <- shard$index
  row <- entry_rows(index)
  partner <- node_of_column(index$column + 1L, shard$blocks)
  is_first <- if (header$type == "directed") index$column %% 2L == 0L else row < partner
  kept <- which(if (once) is_first else is_first | !own[partner])
  from <- row[kept]
  to <- partner[kept]
  turned <- which(!is_first[kept])
  from[turned] <- partner[kept[turned]]
  to[turned] <- row[kept[turned]]
  new_events(
    from, to, index$time[kept], index$weight[kept], shard$nodes, header$window, header$type,
    end = index$end[kept], layer = layer_of_column(index$column[kept] + 1L, shard$blocks),
    gathering = shard$gathering[kept], clock = header$clock
  )
}

#' @export
judge_gaps.ipp_shards <- function(index, rows, ..., threads) { # nolint: object_name_linter.
  call <- entry_call()
  link <- reach(index$id, call)
  places <- positions_by_worker(link$owner[rows], length(link$cluster))
  each <- list(rows = lapply(places, function(at) rows[at]))
  parts <- ask(link, "shard_judge_gaps", list(view = index$view, ...), each, call = call)
  do.call(rbind, parts)[order(unlist(places)), , drop = FALSE]
}

shard_judge_gaps <- function(shard, view, rows, ...) {
  judge_gaps(view_index(shard, view), rows, ..., threads = shard$threads)
}

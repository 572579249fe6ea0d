# Fitting and projecting on a cluster. Sigma is a sum over the nodes that own profiles, and a
# position needs only its node's events, so a worker runs the one-process code on its shard.

# The index stays on the workers, and this stands for it. Its `view` has the role, says whether
# layers are kept `apart`, and may have a fold of pairs to `hide`, for the held-out score.
#' @export
index_events.ipp_distributed <- function(events, role, threads, # nolint: object_name_linter.
                                         targets = NULL) {
  view <- list(role = role, apart = !is.null(targets))
  structure(list(id = events$id, view = view), class = "ipp_shards")
}

# The shard's index for a view. One that needs only some entries gets a copy of them, which is kept
# until another view is needed.
view_index <- function(shard, view) {
  if (!identical(shard$view, view)) {
    shard$view <- shard$viewed <- NULL
    index <- shard$index
    blocks <- shard$blocks
    if (!view$apart && !is.null(targets_of(blocks))) {
      rows <- length(index$offset) - 1
      entries <- c(index, list(row = entry_rows(index)))
      entries$column <- pooled_columns(index$column + 1L, blocks)
      attr(blocks, "targets") <- NULL
      index <- index_entries(entries, rows, blocks, shard$threads)
    }
    if (!is.null(view$role) && view$role != "both") {
      index <- one_end_index(index, blocks, shard$senders, view$role)
    }
    shard$viewed <- if (is.null(view$hide)) index else hide_pairs(index, view$hide, shard$threads)
    shard$view <- view
  }
  shard$viewed
}

# `senders` is the number of "from" nodes in a bipartite network.
one_end_index <- function(index, blocks, senders, role) {
  stride <- length(blocks)
  is_sent <- if (stride == 2) {
    index$column %% 2L == 0L
  } else {
    node_of_column(index$column + 1L, blocks) > senders
  }
  kept <- which(is_sent == (role == "out"))
  list(
    offset = as.double(findInterval(index$offset, kept)), column = index$column[kept] %/% stride,
    time = index$time[kept], weight = index$weight[kept], end = index$end[kept],
    columns = index$columns / stride
  )
}

# What a worker needs of a projection: not the node table, nor the names of the basis's rows.
pack_projection <- function(x) {
  projector <- vary_projector(x$projector, basis = unname(x$projector$basis))
  new_projection(x, projector, index = x$index$view, events = list(window = x$events$window))
}

unpack_projection <- function(shard, x) {
  new_projection(x, index = view_index(shard, x$index))
}

#' @export
column_totals.ipp_shards <- function(index, threads) { # nolint: object_name_linter.
  call <- entry_call()
  link <- reach(index$id, call)
  add_in_turn(ask_in_turn(link, "shard_column_totals", list(view = index$view), call = call))
}

shard_column_totals <- function(shard, view) {
  column_totals(view_index(shard, view), shard$threads)
}

# Learning --------------------------------------------------------------------------------------

#' @export
start_moment.ipp_shards <- function(x, times, options, # nolint: object_name_linter.
                                    threads, call) {
  if (!uses_events(x$intensity)) {
    return(NextMethod())
  }
  link <- reach(x$index$id, call)
  options$min_single <- options$min_single / length(link$cluster) # each has part of the entries
  shared <- list(x = pack_projection(x), times = times, options = options)
  sums <- add_in_turn(ask_in_turn(link, "shard_start_moment", shared, call = call))
  list(
    diagonal = sums$diagonal, single = sums$single > 0,
    operator = function(block, single) {
      ask_in_turn(link, "shard_multiply", list(block = block, single = single), call = call)
    },
    close = function() if (!link$waiting) ask(link, "shard_close_moment", call = call)
  )
}

shard_start_moment <- function(shard, x, times, options) {
  shard_close_moment(shard)
  shard$moment <- start_moment(unpack_projection(shard, x), times, options, shard$threads, NULL)
  shard$moment[c("diagonal", "single")]
}

shard_multiply <- function(shard, block, single) {
  cpp_moment_apply(shard$moment$operator, block, list(threads = shard$threads), single)
}

shard_close_moment <- function(shard) {
  moment <- shard$moment
  shard$moment <- NULL
  if (!is.null(moment)) moment$close()
  NULL
}

# Projecting ------------------------------------------------------------------------------------

# Either the basis goes to the events or the events come to the basis, whichever moves less.
#' @export
project.ipp_shards <- function(x, request, threads, call) { # nolint: object_name_linter.
  if (!uses_events(x$intensity)) {
    return(NextMethod())
  }
  link <- reach(x$index$id, call)
  basis <- x$projector$basis
  if (rows_bytes(link, x$index$view, request$rows, call) < 8 * length(basis)) {
    local <- fetch_rows(link, x$index$view, request$rows, call)
    request$rows <- local$rows
    return(project(new_projection(x, index = local$index), request, threads, call))
  }
  places <- positions_by_worker(link$owner[request$rows], length(link$cluster))
  shared <- list(x = pack_projection(x), request = request[c("at", "slot")])
  each <- list(rows = lapply(places, function(at) request$rows[at]))
  fetchers <- ask_in_turn(link, "shard_project", shared, each, call)
  positions <- array(NA_real_, c(length(request$rows), ncol(basis), length(request$slot)))
  for (k in which(lengths(places) > 0)) positions[places[[k]], , ] <- fetchers[[k]]()
  positions
}

shard_project <- function(shard, x, request, rows) {
  if (length(rows) > 0) {
    project(unpack_projection(shard, x), c(request, list(rows = rows)), shard$threads, NULL)
  }
}

# Fetching some nodes' events -------------------------------------------------------------------

#' @export
local_rows.ipp_shards <- function(index, rows) { # nolint: object_name_linter.
  call <- entry_call()
  link <- reach(index$id, call)
  rows <- rows %||% seq_along(link$owner)
  limit <- byte_limit("ipp.max_fetch_bytes", 2^29, call)
  bytes <- rows_bytes(link, index$view, rows, call)
  if (bytes > limit) {
    cli::cli_abort(c(
      "This would fetch {format_bytes(bytes)} of events from the cluster, and the limit is
       {format_bytes(limit)}.",
      x = "Those are the events of {count_of(length(unique(rows)), 'node')}.",
      i = "Ask for fewer {.arg nodes}, or raise {.code options(ipp.max_fetch_bytes)}."
    ), class = "ipp_too_much_to_fetch", call = call)
  }
  fetch_rows(link, index$view, rows, call)
}

# The distinct `rows` that each worker holds.
rows_by_worker <- function(link, rows) {
  rows <- unique(rows)
  lapply(positions_by_worker(link$owner[rows], length(link$cluster)), function(at) rows[at])
}

rows_bytes <- function(link, view, rows, call) {
  each <- list(rows = rows_by_worker(link, rows))
  sum(unlist(ask(link, "shard_rows_bytes", list(view = view), each, call = call)))
}

shard_rows_bytes <- function(shard, view, rows) {
  index <- view_index(shard, view)
  doubles <- sum(lengths(index[c("time", "weight", "end")]) > 0)
  sum(index$offset[rows + 1] - index$offset[rows]) * (4 + 8 * doubles)
}

# An index of just these rows, as local_rows() returns it.
fetch_rows <- function(link, view, rows, call) {
  held <- rows_by_worker(link, rows)
  parts <- ask(link, "shard_rows", list(view = view), list(rows = held), call = call)
  index <- list(
    offset = cumsum(c(0, chunk_column(parts, "sizes"))), column = chunk_column(parts, "column"),
    time = chunk_column(parts, "time"), weight = chunk_column(parts, "weight"),
    end = chunk_column(parts, "end"), columns = parts[[1]]$columns
  )
  list(index = index, rows = match(rows, unlist(held)))
}

shard_rows <- function(shard, view, rows) {
  index <- view_index(shard, view)
  sizes <- index$offset[rows + 1] - index$offset[rows]
  at <- rep(index$offset[rows], sizes) + sequence(sizes)
  list(
    sizes = sizes, column = index$column[at], time = index$time[at], weight = index$weight[at],
    end = index$end[at], columns = index$columns
  )
}

# The summed network stays on the workers, since the partners' mean is a projection like any other.
#' @export
walk_basis.ipp_shards <- function(x, steps, threads, call) { # nolint: object_name_linter.
  node <- basis_entries(x$projector)$node
  request <- list(
    rows = seq_len(nrow(x$events$nodes)), at = midpoint_grid(x$events$window, 1), slot = 1L
  )
  vectors <- x$projector$basis
  for (step in seq_len(steps)) {
    walk <- new_projection(x, vary_projector(x$projector, basis = cbind(vectors, 1)))
    sums <- positions_at(project(walk, request, threads, call), 1)[node, , drop = FALSE]
    vectors <- (vectors + (sums[, -ncol(sums), drop = FALSE] / sums[, ncol(sums)]) %|% 0) / 2
  }
  vectors
}

# Moving data between workers. A cluster joins each worker to the driver alone, so the driver
# relays: in one round it collects a batch from every worker, and delivers it in the next.

# The events in one round, over all workers. Tests lower it to get many rounds from few events.
batch_events <- function(workers) {
  max(1, getOption("ipp.batch", 2^19) %/% workers)
}

# Sends every chunk through the function named `route`, which returns a parcel for each worker.
# There the function named `store` takes it.
exchange <- function(link, route, store, label, call) {
  workers <- seq_along(link$cluster)
  shared <- list(route = route, store = store)
  sent <- list()
  cli::cli_progress_bar(label)
  repeat {
    each <- list(parcels = lapply(workers, function(k) lapply(sent, `[[`, k)))
    sent <- ask(link, "shard_relay", shared, each, call = call)
    if (all(lengths(sent) == 0)) break
    cli::cli_progress_update()
  }
}

# Parcels cross as raw bytes, which the driver need not decode. A worker keeps its own.
shard_relay <- function(shard, parcels, route, store) {
  store <- get(store, mode = "function")
  for (parcel in Filter(Negate(is.null), parcels)) store(shard, unserialize(parcel))
  sizes <- chunk_sizes(shard$chunks[shard$unsent])
  taken <- shard$unsent[cumsum(sizes) <= shard$batch]
  if (length(taken) == 0) {
    return(NULL)
  }
  shard$unsent <- shard$unsent[-seq_along(taken)]
  parcels <- get(route, mode = "function")(shard, taken)
  store(shard, parcels[[shard$number]])
  lapply(seq_along(parcels), function(k) {
    if (k != shard$number) serialize(parcels[[k]], NULL, xdr = FALSE)
  })
}

chunk_column <- function(chunks, name) {
  bind_vectors(lapply(chunks, `[[`, name))
}

# For each of `workers`, the positions in `destination` that hold its number.
positions_by_worker <- function(destination, workers) {
  levels <- as.character(seq_len(workers))
  unname(split(seq_along(destination), structure(destination, levels = levels, class = "factor")))
}

# The times -------------------------------------------------------------------------------------

# What sample_times() gives in one process, for `count` times between two `ends`. Each rank is found
# by bisection, with bounds that move to times that occur.
sample_on_workers <- function(link, count, ends, call) {
  ranks <- sample_ranks(count)
  lower <- rep(ends[1], length(ranks))
  upper <- rep(ends[2], length(ranks))
  while (any(lower < upper)) {
    middle <- lower / 2 + upper / 2
    probes <- ifelse(middle < upper, middle, lower)
    found <- ask(link, "shard_probe_times", list(probes = probes), call = call)
    over_workers <- function(f, name) Reduce(f, lapply(found, `[[`, name))
    reached <- over_workers(`+`, "count") >= ranks
    upper[reached] <- over_workers(pmax, "below")[reached]
    lower[!reached] <- over_workers(pmin, "above")[!reached]
  }
  ask(link, "shard_probe_times", list(probes = NULL), call = call)
  upper
}

# The `count` of times up to each probe, and the nearest ones `below` or at it, and `above`. No
# probes free the memory.
shard_probe_times <- function(shard, probes) {
  shard$sorted <- if (!is.null(probes)) {
    shard$sorted %||% sort(c(-Inf, chunk_column(shard$chunks, "time"), Inf), method = "radix")
  }
  at <- findInterval(probes, shard$sorted)
  list(count = at - 1, below = shard$sorted[at], above = shard$sorted[at + 1])
}

# The smallest gap between two distinct times, which may be in different files. Each worker
# collects the times of one stretch, cut so that the stretches hold about as many events.
smallest_gap_on_workers <- function(link, sample, call) {
  workers <- length(link$cluster)
  cuts <- sample[ceiling(seq_len(workers - 1) / workers * length(sample))]
  ask(link, "shard_expect_times", list(cuts = cuts), call = call)
  exchange(link, "route_times", "store_times", "Finding the window", call)
  stretches <- Filter(Negate(is.null), ask(link, "shard_smallest_gap", call = call))
  field <- function(name) vapply(stretches, `[[`, 0, name)
  min(field("gap"), field("first")[-1] - field("last")[-length(stretches)])
}

shard_expect_times <- function(shard, cuts) {
  shard$cuts <- cuts
  shard$unsent <- seq_along(shard$chunks)
  NULL
}

route_times <- function(shard, taken) {
  time <- unique(chunk_column(shard$chunks[taken], "time"))
  destination <- findInterval(time, shard$cuts) + 1L
  lapply(positions_by_worker(destination, length(shard$cuts) + 1), function(at) time[at])
}

store_times <- function(shard, parcel) {
  shard$times <- c(shard$times, list(parcel))
}

shard_smallest_gap <- function(shard) {
  time <- unlist(shard$times)
  shard$times <- NULL
  if (length(time) > 0) {
    list(gap = cpp_smallest_gap(time, shard$threads), first = min(time), last = max(time))
  }
}

# The index -------------------------------------------------------------------------------------

# Gives every node to one worker, and brings it all the node's events. An event so becomes two
# entries, one for each end, and the index of a shard serves every role.
index_on_workers <- function(link, events, call) {
  nodes <- nrow(events$nodes)
  load <- add_in_turn(ask_in_turn(link, "shard_count_ends", list(nodes = nodes), call = call))
  link$owner <- assign_nodes(load, length(link$cluster))
  entries <- vapply(positions_by_worker(link$owner, length(link$cluster)), function(rows) {
    sum(load[rows])
  }, 0)
  shared <- list(
    owner = link$owner, workers = length(link$cluster),
    blocks = blocks_of(if (events$type == "directed") "both", events[["targets"]]),
    values = c(
      "time", if (events$has_weights) "weight", intersect(c("end", "gathering"), colnames(events))
    ),
    senders = length(end_rows(events, "from")),
    nodes = events$nodes[tolower(names(events$nodes)) %in% c("node", "set", "name")]
  )
  ask(link, "shard_expect_entries", shared, list(entries = entries), call = call)
  exchange(link, "route_entries", "store_entries", "Exchanging events", call)
  ask(link, "shard_build_index", call = call)
}

# Busiest first, and back and forth along the workers, so that their loads come out even.
assign_nodes <- function(load, workers) {
  owner <- integer(length(load))
  turns <- c(seq_len(workers), rev(seq_len(workers)))
  owner[order(load, decreasing = TRUE)] <- rep_len(turns, length(load))
  owner
}

shard_count_ends <- function(shard, nodes) {
  count <- numeric(nodes)
  # Counting costs a pass over the nodes, so chunks are joined until they are as long.
  groups <- split(shard$chunks, cumsum(chunk_sizes(shard$chunks)) %/% nodes)
  for (chunks in groups) {
    count <- count + tabulate(c(chunk_column(chunks, "from"), chunk_column(chunks, "to")), nodes)
  }
  count
}

shard_expect_entries <- function(shard, owner, workers, blocks, values, senders, nodes, entries) {
  list2env(list(owner = owner, workers = workers, blocks = blocks, senders = senders), shard)
  shard$nodes <- nodes
  shard$size <- shard$size + entries
  return_memory(shard)
  shard$values <- values
  shard$expected <- entries
  shard$inbox <- list(list(row = integer(), column = integer(), time = double()))
  shard$unsent <- seq_along(shard$chunks)
  NULL
}

# Directed events get the columns of the role "both" (see projector-blocks.R).
route_entries <- function(shard, taken) {
  chunks <- shard$chunks[taken]
  shard$chunks[taken] <- list(NULL)
  table <- list(
    from = chunk_column(chunks, "from"), to = chunk_column(chunks, "to"),
    layer = bind_layers(lapply(chunks, `[[`, "layer"))
  )
  columns <- lapply(readings_of(table, shard$blocks), reading_columns)
  entries <- list(row = c(table$from, table$to), column = as.integer(unlist(columns)))
  for (name in shard$values) entries[[name]] <- rep(chunk_column(chunks, name), 2)
  lapply(positions_by_worker(shard$owner[entries$row], shard$workers), function(at) {
    lapply(entries, `[`, at)
  })
}

store_entries <- function(shard, parcel) {
  shard$inbox <- c(shard$inbox, list(parcel))
}

shard_build_index <- function(shard) {
  if (sum(chunk_sizes(shard$inbox)) != shard$expected) {
    cli::cli_abort("It did not receive all the events of its nodes.")
  }
  nodes <- length(shard$owner)
  shard$chunks <- shard$owner <- NULL
  entries <- list()
  for (name in c("row", "column", shard$values)) {
    return_memory(shard)
    entries[[name]] <- chunk_column(shard$inbox, name)
    shard$inbox <- lapply(shard$inbox, function(parcel) parcel[names(parcel) != name])
  }
  return_memory(shard)
  # The index has no room for gatherings, so its weights show where it has put each entry.
  weight <- entries$weight
  if (!is.null(entries$gathering)) entries$weight <- as.double(seq_along(entries$row))
  shard$index <- index_entries(entries, nodes, shard$blocks, shard$threads)
  if (!is.null(entries$gathering)) {
    shard$gathering <- entries$gathering[shard$index$weight]
    shard$index["weight"] <- list(weight[shard$index$weight])
  }
  entries <- weight <- shard$inbox <- NULL
  return_memory(shard)
}

# The index of a table of `row`, `column` and the events' values.
index_entries <- function(entries, nodes, blocks, threads) {
  reading <- list(ego = entries$row, partner = entries$column, stride = 1, shift = 0)
  cpp_build_index(
    list(reading), entries, nodes, count_columns(blocks, nodes), list(threads = threads)
  )
}

# Reading on the workers. These are the steps of read_events(), with a pause wherever something
# must be settled for all files: the columns, the order of dates, the class of times, and the ids.
#
# A shard's `parts` hold one file each, and end as `chunks`: tables of from, to, time and weight,
# and perhaps of end, layer and gathering.

# Reads `files`, where file i falls to worker `reader[i]`, and returns the settled layout. Until a
# file has shown the columns they are read one by one, and then one on every worker at a time.
# `layers` is NULL, or names a layer for each file.
read_on_workers <- function(link, files, reader, layers, layout, call) {
  unread <- seq_along(files)
  telling <- list()
  cli::cli_progress_bar("Reading files", total = length(files))
  while (length(unread) > 0) {
    now <- if (is.null(layout$columns)) unread[1] else unread[!duplicated(reader[unread])]
    position <- now[match(seq_along(link$cluster), reader[now])]
    each <- list(file = files[position], position = position, layer = layers[position])
    each <- Filter(Negate(is.null), each)
    for (found in ask(link, "shard_read", list(layout = layout), each, reader[now], call)) {
      layout$columns <- layout$columns %||% found$columns
      telling <- c(telling, found$telling)
    }
    unread <- setdiff(unread, now)
    cli::cli_progress_update(length(now))
  }
  if (length(telling) > 0) layout <- settle_time_format(layout, telling, call)
  heads <- unlist(ask(link, "shard_parse_times", list(layout = layout), call = call), FALSE)
  if (length(heads) == 0) {
    cli::cli_abort(c(
      "There are no events in {name_some(files, quote_path)}: no rows were found.",
      i = "Check the paths, and {.arg skip} and {.arg comment} if the files are not empty."
    ), call = call)
  }
  settle_template(layout, lapply(heads[order(vapply(heads, `[[`, 0, "position"))], `[[`, "times"))
}

shard_read <- function(shard, file, position, layout, layer = NULL) {
  part <- part_in_layer(read_part(file, layout, NULL), layer)
  if (is.null(part)) {
    return(NULL)
  }
  shard$parts <- c(shard$parts, list(c(part, list(position = position))))
  shard$size <- shard$size + part$rows
  list(columns = part$columns, telling = lapply(part_times(part), telling_times))
}

# Replaces each part in turn, so that the shard never holds two copies of them all.
update_parts <- function(shard, update) {
  for (i in seq_along(shard$parts)) shard$parts[i] <- list(update(shard$parts[[i]]))
  shard$parts <- Filter(Negate(is.null), shard$parts)
}

shard_parse_times <- function(shard, layout) {
  update_parts(shard, function(part) finish_part(part, layout, NULL))
  lapply(shard$parts, function(part) {
    list(position = part$position, times = lapply(part_times(part), utils::head, 100))
  })
}

# Checks the rows, and returns the node table with the row in it of each id (see settle_nodes()).
settle_on_workers <- function(link, layout, nodes, call) {
  shared <- list(layout = layout)
  ids <- list()
  blank <- 0
  names <- NULL
  for (fetch in ask_in_turn(link, "shard_check_rows", shared, call = call)) {
    found <- fetch()
    ids <- join_ids(ids, found)
    blank <- blank + found$blank
    names <- rbind(names, found$node_names)
  }
  if (length(ids$from) == 0) {
    cli::cli_abort(
      c("Every row is incomplete.", i = "Check that the right columns were taken."),
      call = call
    )
  }
  if (blank > 0) {
    cli::cli_inform("Dropped {count_of(blank, 'row')} with a blank.", class = "ipp_dropped_rows")
  }
  type <- layout_type(layout)
  settled <- settle_nodes(ids$from, ids$to, nodes, type, layout, call)
  if (!is.null(names)) names <- names[order(names$position), ]
  settled$nodes <- with_node_names(settled$nodes, names, type)
  c(settled, list(ids = ids))
}

join_ids <- function(ids, more) {
  list(from = unique(c(ids$from, more$from)), to = unique(c(ids$to, more$to)))
}

shard_check_rows <- function(shard, layout) {
  ids <- list()
  blank <- 0
  names <- do.call(rbind, lapply(shard$parts, function(part) {
    if (NROW(part$node_names) > 0) cbind(part$node_names, position = part$position)
  }))
  update_parts(shard, function(part) {
    part <- c(conform_part(part, layout, NULL), list(layout = layout))
    rows <- index_rows(part)
    total <- length(rows$time)
    rows <- if (layout$na_action == "fail" || length(unique(unlist(blank_rows(rows)))) < total) {
      suppressMessages(drop_blank_rows(rows, layout$na_action, part$origin, NULL))
    }
    blank <<- blank + total - length(rows$time)
    ids <<- join_ids(ids, list(from = rows$from$ids, to = rows$to$ids))
    if (!is.null(rows)) list(rows = rows, origin = part$origin)
  })
  c(ids, list(blank = blank, node_names = names))
}

# Turns ids into rows of the node table, drops self-loops, and cuts the events into chunks of at
# most `batch`. Returns what the driver needs to know of them. `window` is the user's, or NULL.
shard_number_nodes <- function(shard, settled, window, batch) {
  loops <- tally <- 0
  update_parts(shard, function(part) {
    rows <- part$rows
    for (end in c("from", "to")) {
      positions <- settled[[end]][match(rows[[end]]$ids, settled$ids[[end]])]
      rows[[end]] <- recode_ids(rows[[end]], positions)
    }
    keep <- which(rows$from != rows$to)
    loops <<- loops + length(rows$from) - length(keep)
    if (!is.null(window) && length(keep) > 0) {
      name <- row_namer(rows, part$origin)
      where <- function(positions) name(keep[positions])
      if (is.null(rows$end)) {
        check_inside_window(rows$time[keep], window, where, NULL)
      } else {
        fitted <- fit_spells(lapply(rows, `[`, keep), window, where, NULL)
        tally <<- tally + fitted$tally
        rows <- fitted$rows
        keep <- seq_along(rows$time)
      }
    }
    rows$number <- NULL
    lapply(seq_len(ceiling(length(keep) / batch)), function(i) {
      lapply(rows, `[`, keep[seq((i - 1) * batch + 1, min(i * batch, length(keep)))])
    })
  })
  shard$chunks <- as.list(unlist(shard$parts, recursive = FALSE))
  shard$parts <- NULL
  shard$batch <- batch
  over_chunks <- function(f) unlist(lapply(shard$chunks, f))
  list(
    count = sum(chunk_sizes(shard$chunks)), loops = loops, tally = tally,
    ends = cpp_range(over_chunks(function(chunk) cpp_range(event_moments(chunk)))),
    has_weights = any(over_chunks(function(chunk) !is.null(unless_all_one(chunk$weight))))
  )
}

# Fits spells to the default window, which is known only now. Returns the tally of fit_spells().
shard_fit_spells <- function(shard, window) {
  tally <- 0
  for (i in seq_along(shard$chunks)) {
    fitted <- fit_spells(shard$chunks[[i]], window, name_rows, NULL)
    shard$chunks[[i]] <- fitted$rows
    tally <- tally + fitted$tally
  }
  tally
}

chunk_sizes <- function(chunks) {
  vapply(chunks, function(chunk) length(chunk$time), 0)
}

# The `targets` and `layer_counts` of the chunks on all workers, or NULL. `order` is NULL, or has
# the layers in the order wanted.
layers_on_workers <- function(link, order, call) {
  found <- NULL
  for (fetch in ask_in_turn(link, "shard_layers", call = call)) found <- join_layers(found, fetch())
  if (is.null(found)) {
    return(NULL)
  }
  counts <- found$layer_counts
  names <- if (is.null(order)) sort_ids(counts$layer) else intersect(order, counts$layer)
  review_layers(names, sum(counts$events), call)
  list(
    targets = new_targets(found$targets$node, factor(found$targets$layer, names)),
    layer_counts = list2DF(take_rows(counts, match(names, counts$layer)))
  )
}

shard_layers <- function(shard) {
  Reduce(init = NULL, x = shard$chunks, function(found, chunk) {
    if (!is.null(chunk$layer)) {
      counts <- layer_counts(chunk)
      join_layers(found, list(
        targets = new_targets(c(chunk$from, chunk$to), rep(chunk$layer, 2)),
        layer_counts = counts[counts$events > 0, ]
      ))
    }
  })
}

join_layers <- function(a, b) {
  if (is.null(a) || is.null(b)) {
    return(a %||% b)
  }
  counts <- rbind(a$layer_counts, b$layer_counts)
  sums <- rowsum(counts[-1], counts$layer)
  list(
    targets = new_targets(
      c(a$targets$node, b$targets$node), bind_layers(list(a$targets$layer, b$targets$layer))
    ),
    layer_counts = data.frame(layer = rownames(sums), sums, row.names = NULL)
  )
}

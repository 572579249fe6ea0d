# Reading on the workers. These are the steps of read_events(), with a pause wherever something
# must be settled for all files: the columns, the order of dates, the class of times, and the ids.
#
# A shard's `parts` hold one file each, and end as `chunks`: tables of from, to, time and weight.

# Reads `files`, where file i falls to worker `reader[i]`, and returns the settled layout. Until a
# file has shown the columns they are read one by one, and then one on every worker at a time.
read_on_workers <- function(link, files, reader, layout, call) {
  unread <- seq_along(files)
  dates <- character()
  cli::cli_progress_bar("Reading files", total = length(files))
  while (length(unread) > 0) {
    now <- if (is.null(layout$columns)) unread[1] else unread[!duplicated(reader[unread])]
    position <- now[match(seq_along(link$cluster), reader[now])]
    each <- list(file = files[position], position = position)
    for (found in ask(link, "shard_read", list(layout = layout), each, reader[now], call)) {
      layout$columns <- layout$columns %||% found$columns
      dates <- telling_dates(c(dates, found$dates))
    }
    unread <- setdiff(unread, now)
    cli::cli_progress_update(length(now))
  }
  layout$time_format <- layout$time_format %||% find_date_order(dates, call)
  heads <- unlist(ask(link, "shard_parse_times", list(layout = layout), call = call), FALSE)
  if (length(heads) == 0) {
    cli::cli_abort(c(
      "There are no events in {name_some(files, quote_path)}: no rows were found.",
      i = "Check the paths, and {.arg skip} and {.arg comment} if the files are not empty."
    ), call = call)
  }
  settle_template(layout, lapply(heads[order(vapply(heads, `[[`, 0, "position"))], `[[`, "time"))
}

shard_read <- function(shard, file, position, layout) {
  part <- read_file_columns(file, layout, NULL)
  if (is.null(part)) {
    return(NULL)
  }
  shard$parts <- c(shard$parts, list(c(part, list(position = position))))
  shard$size <- shard$size + part$rows
  undecided <- is.character(part$time) && is.null(layout$time_format)
  list(columns = part$columns, dates = if (undecided) telling_dates(part$time))
}

# A few of many dates, from which find_date_order() concludes the same: one for each combination
# of the orders that can read it and of whether it starts with two digits and a dash.
telling_dates <- function(text) {
  text <- unique(text)
  kind <- as.integer(grepl("^[0-9]{2}-[0-9]{2}-[0-9]{2}([^0-9]|$)", text))
  for (order in c("unknown", date_orders)) {
    kind <- 2L * kind + is.na(cpp_parse_times(text, order)$seconds)
  }
  text[!duplicated(kind)]
}

# Replaces each part in turn, so that the shard never holds two copies of them all.
update_parts <- function(shard, update) {
  for (i in seq_along(shard$parts)) shard$parts[i] <- list(update(shard$parts[[i]]))
  shard$parts <- Filter(Negate(is.null), shard$parts)
}

shard_parse_times <- function(shard, layout) {
  update_parts(shard, function(part) {
    part$time <- finish_time(part$time, layout, part$origin, NULL)
    part
  })
  lapply(shard$parts, function(part) {
    list(position = part$position, time = utils::head(part$time, 100))
  })
}

# Checks the rows, and returns the node table with the row in it of each id (see settle_nodes()).
settle_on_workers <- function(link, layout, settings, call) {
  shared <- list(layout = layout, na_action = settings$na_action)
  ids <- list()
  blank <- 0
  for (fetch in ask_in_turn(link, "shard_check_rows", shared, call = call)) {
    found <- fetch()
    ids <- join_ids(ids, found)
    blank <- blank + found$blank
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
  nodes <- settings$nodes
  if (rlang::is_string(nodes)) {
    nodes <- read_node_file(nodes, as.character(c(ids$from, ids$to)), layout$encoding, call)
  }
  c(settle_nodes(ids$from, ids$to, nodes, settings$type, call), list(ids = ids))
}

join_ids <- function(ids, more) {
  list(from = unique(c(ids$from, more$from)), to = unique(c(ids$to, more$to)))
}

shard_check_rows <- function(shard, layout, na_action) {
  ids <- list()
  blank <- 0
  update_parts(shard, function(part) {
    part$time <- conform_time(part$time, part$origin, layout, NULL)
    rows <- if (na_action == "fail" || has_complete_row(part)) {
      suppressMessages(complete_rows(part, na_action, NULL), "ipp_dropped_rows")
    }
    blank <<- blank + length(part$time) - length(rows$time)
    ids <<- join_ids(ids, list(from = rows$from$ids, to = rows$to$ids))
    if (!is.null(rows)) list(rows = rows, origin = part$origin)
  })
  c(ids, list(blank = blank))
}

has_complete_row <- function(part) {
  blank <- is.na(part$time) | is.na(part$weight %||% 1)
  !all(blank | is.na(index_ids(part$from)$code) | is.na(index_ids(part$to)$code))
}

# Turns ids into rows of the node table, drops self-loops, and cuts the events into chunks of at
# most `batch`. Returns what the driver needs to know of them. `window` is the user's, or NULL.
shard_number_nodes <- function(shard, settled, window, batch) {
  loops <- 0
  update_parts(shard, function(part) {
    rows <- part$rows
    for (end in c("from", "to")) {
      positions <- settled[[end]][match(rows[[end]]$ids, settled$ids[[end]])]
      rows[[end]] <- recode_ids(rows[[end]], positions)
    }
    keep <- which(rows$from != rows$to)
    loops <<- loops + length(rows$from) - length(keep)
    if (!is.null(window) && length(keep) > 0) {
      where <- function(positions) row_namer(rows, part$origin)(keep[positions])
      check_inside_window(rows$time[keep], window, where, NULL)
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
    count = sum(chunk_sizes(shard$chunks)), loops = loops,
    ends = cpp_range(over_chunks(function(chunk) cpp_range(chunk$time))),
    has_weights = any(over_chunks(function(chunk) !is.null(unless_all_one(chunk$weight))))
  )
}

chunk_sizes <- function(chunks) {
  vapply(chunks, function(chunk) length(chunk$time), 0)
}

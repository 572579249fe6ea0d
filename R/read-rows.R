# From the columns of a table, whose ids may be of any type, to sound rows and so to events.

# `table` is a list of `from` and `to` (ids of any type), `time` (numbers, Date or POSIXct) and
# `weight` (numbers, or NULL). It may have an `end`, a `layer` from as_layer(), a `gathering`,
# `node_names`, an `origin` for name_rows(), and the `layout` that it was read by. A column that
# needs no change is not copied.
build_events <- function(table, nodes = NULL, window = NULL, type = "undirected",
                         na_action = "fail", call = caller_env()) {
  template <- restore_time(double(), table$time)
  if (length(table$time) == 0) abort_no_events(call)
  if (!is.null(table$end)) table$time <- with_known_starts(table, window, template, call)
  rows <- drop_blank_rows(index_rows(table), na_action, table$origin, call)
  settled <- settle_nodes(rows$from$ids, rows$to$ids, nodes, type, table$layout, call)
  rows$from <- recode_ids(rows$from, settled$from)
  rows$to <- recode_ids(rows$to, settled$to)
  rows <- drop_self_loops(rows, call)
  if (!is.null(table$layout) && type == "undirected") report_mirrored(rows)
  nodes <- with_node_names(settled$nodes, table$node_names, type)
  settle_events(rows, nodes, window, template, type, row_namer(rows, table$origin), call)
}

build_table_events <- function(table, nodes, window, call = caller_env()) {
  build_events(table, nodes, window, layout_type(table$layout), table$layout$na_action, call)
}

# A function that names some of `rows`, given by position, as the user knows them.
row_namer <- function(rows, origin) {
  force(rows)
  function(positions) name_rows(unique(rows$number[positions] %||% positions), origin)
}

# The rows without a blank, checked. `ends` are what the user calls `from` and `to`.
drop_blank_rows <- function(rows, na_action, origin, call, ends = c("from", "to")) {
  blank <- blank_rows(rows)
  names(blank) <- ends[match(names(blank), c("from", "to"))] %|% as.character(names(blank))
  if (length(blank) > 0) {
    keep <- seq_along(rows$time)[-unlist(blank, use.names = FALSE)]
    rows$number <- rows$number %||% seq_along(rows$time)
    blank <- lapply(blank, function(positions) unique(rows$number[positions]))
    report_blanks(blank, length(rows$time), length(keep), na_action, origin, call)
    rows <- c(lapply(rows[1:2], subset_index, keep), lapply(rows[-(1:2)], `[`, keep))
  }
  check_event_values(rows, row_namer(rows, origin), call)
  rows
}

# The columns of a table, with `from` and `to` as made by index_ids(). Rows have a `number` in the
# table, which is NULL while those are 1, 2, 3 and so on.
index_rows <- function(table) {
  ids <- index_cells(table, table$layout)
  values <- lapply(Filter(Negate(is.null), table[c("time", "end", "weight")]), as.double)
  if (anyNA(values$end)) values$end[is.na(values$end)] <- Inf
  values$layer <- table[["layer"]]
  values$gathering <- table[["gathering"]]
  if (!is.null(ids$row)) values <- c(lapply(values, `[`, ids$row), list(number = ids$row))
  c(ids[c("from", "to")], values)
}

# For each column that has blanks, where they are.
blank_rows <- function(rows) {
  values <- list(
    from = rows$from$code, to = rows$to$code, time = rows$time, weight = rows$weight,
    layer = rows$layer
  )
  lapply(Filter(anyNA, values), function(x) which(is.na(x)))
}

abort_no_events <- function(call) {
  cli::cli_abort(c("There are no events.", i = "Give at least one row of data."), call = call)
}

subset_index <- function(index, keep) {
  code <- index$code[keep]
  present <- tabulate(code, max(index$used))[index$used] > 0
  list(code = code, used = index$used[present], ids = index$ids[present])
}

report_blanks <- function(blank, total, kept, na_action, origin, call) {
  if (na_action == "omit" && kept > 0) {
    cli::cli_inform(
      "Dropped {count_of(total - kept, 'row')} with a blank {.or {.field {names(blank)}}}.",
      class = "ipp_dropped_rows"
    )
    return(invisible())
  }
  places <- paste0("`", names(blank), "` is blank in ", vapply(blank, name_rows, "", origin), ".")
  cli::cli_abort(c(
    "{if (kept > 0) 'Some rows are' else 'Every row is'} incomplete.",
    as_bullets(places, "x"),
    i = if (kept > 0) "Fill them in, or drop them with {.code na_action = \"omit\"}.",
    i = if (kept == 0) "Check that the right columns were taken."
  ), call = call)
}

# Says so if nearly every row is there again with its ends the other way round. In a long log the
# top is enough, unless the ends' equal means show that the repeats may all come later.
report_mirrored <- function(rows) {
  rows <- rows[core_roles]
  if (length(rows$time) > 1e4 && mean(rows$from) != mean(rows$to)) {
    rows <- take_rows(rows, 1:1e4)
  }
  count <- length(rows$time)
  keys <- data.table::frankv(Map(c, rows, rows[c("to", "from", "time")]), ties.method = "dense")
  if (mean(keys[count + seq_len(count)] %in% keys[seq_len(count)]) > 0.9) {
    cli::cli_inform(c(
      "The rows come in twos, once each way at the same time, so each contact counts twice.",
      i = "To count it once, keep {.code x[x$from < x$to, ]}. If the two ways differ, use
           {.code type = \"directed\"}."
    ), class = "ipp_doubtful_rows")
  }
}

# From plain columns to events. Every way of making events from a user's data ends here.

# `table` is a list of `from` and `to` (ids of any type), `time` (numbers, Date or POSIXct) and
# `weight` (numbers, or NULL). It may have an `end`, a `layer` from as_layer(), `node_names`, an
# `origin` for name_rows(), and the `layout` that it was read by. A column that needs no change is
# not copied.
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
  nodes <- with_node_names(settled$nodes, table$node_names, type)
  settle_events(rows, nodes, window, template, type, row_namer(rows, table$origin), call)
}

# Events from sound rows and the user's window, or NULL. `where` puts positions into words.
settle_events <- function(rows, nodes, window, template, type, where, call) {
  force(where)
  source <- argument_source(window)
  if (is.null(rows$end)) {
    window <- settle_window(window, rows$time, template, where, call)
  } else {
    if (!is.null(window)) window <- as_window(window, template, call)
    window <- window %||% own_window(rows, template, call)
    fitted <- fit_spells(rows, window, where, call)
    report_spells(fitted$tally)
    rows <- fitted$rows
  }
  weight <- unless_all_one(rows$weight)
  new_events(rows$from, rows$to, rows$time, weight, nodes, window, type,
    end = rows$end, layer = settle_layers(rows$layer, call),
    clock = new_clock(rows$time, window, source)
  )
}

build_table_events <- function(table, nodes, window, call = caller_env()) {
  build_events(table, nodes, window, layout_type(table$layout), table$layout$na_action, call)
}

# A function that names some of `rows`, given by position, as the user knows them.
row_namer <- function(rows, origin) {
  force(rows)
  function(positions) name_rows(unique(rows$number[positions] %||% positions), origin)
}

# The rows without a blank, checked.
drop_blank_rows <- function(rows, na_action, origin, call) {
  blank <- blank_rows(rows)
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

check_event_values <- function(rows, where, call) {
  if (any(is.infinite(cpp_range(rows$time)))) {
    cli::cli_abort(c(
      "{.arg time} is infinite in {where(which(is.infinite(rows$time)))}.",
      i = "Correct or remove such rows."
    ), call = call)
  }
  early <- which(rows$end < rows$time)
  if (length(early) > 0) {
    cli::cli_abort(c(
      "A spell ends before it starts, in {where(early)}.",
      i = "Correct or remove such rows, or check {.arg time} and {.arg end} or {.arg duration}."
    ), call = call)
  }
  weights <- cpp_range(rows$weight)
  if (weights[1] < 0 || weights[2] == Inf) {
    cli::cli_abort(c(
      "{.arg weight} is negative or infinite in
       {where(which(rows$weight < 0 | rows$weight == Inf))}.",
      i = "Correct or remove such rows, or count every row once with {.code weight = FALSE}.",
      i = if (weights[1] < 0) {
        "To keep the signs, make a column of {.code sign(weight)} the {.arg layer}, and give
         {.code abs(weight)} as the weight."
      }
    ), call = call)
  }
}

drop_self_loops <- function(rows, call = caller_env()) {
  loops <- cpp_count_equal(rows$from, rows$to)
  if (loops == 0) {
    return(rows)
  }
  report_self_loops(loops, length(rows$from) - loops, call)
  keep <- which(rows$from != rows$to)
  rows <- lapply(rows, `[`, keep)
  rows$number <- rows$number %||% keep
  rows
}

report_self_loops <- function(loops, kept, call) {
  if (kept == 0) {
    cli::cli_abort(c(
      "Every event joins a node to itself, and self-loops are dropped.",
      i = "If {.arg from} and {.arg to} are separate sets, use {.code type = \"bipartite\"}."
    ), call = call)
  }
  if (loops > 0) {
    cli::cli_inform("Dropped {count_of(loops, 'self-loop')}.", class = "ipp_dropped_rows")
  }
}

unless_all_one <- function(weight) {
  if (any(cpp_range(weight) != 1)) weight
}

# The user's pairs and later events, in the model's terms.

# A table or events as `from` and `to` (ids as text) and `time` (doubles), with every row kept, and
# the `table` that the user would know them by.
forecast_rows <- function(x, model, arg, call) {
  if (inherits(x, "ipp_events")) {
    validate_events(x, arg, call)
    if (x$type != model$log$type) {
      cli::cli_abort(c(
        "{.arg {arg}} has {x$type} events, and the model has {model$log$type} events.",
        i = "Make them alike with {.fn as_events}."
      ), call = call)
    }
    x <- as.data.frame(x)
  }
  if (!is.data.frame(x)) {
    abort_argument(x, "events, or a data frame with the columns from, to and time", arg, call)
  }
  if (nrow(x) == 0) {
    return(list(from = character(), to = character(), time = double(), table = x))
  }
  columns <- forecast_columns(x, model, arg, call)
  rows <- list(from = distinct_labels(columns$from), to = distinct_labels(columns$to))
  blank <- lapply(c(rows, list(time = columns$time)), function(column) which(is.na(column)))
  blank <- blank[lengths(blank) > 0]
  if (length(blank) > 0) {
    places <- paste0("`", names(blank), "` is blank in ", vapply(blank, name_rows, ""), ".")
    cli::cli_abort(c(
      "Some rows of {.arg {arg}} are incomplete.", as_bullets(places, "x"),
      i = "Fill them in, or remove them."
    ), call = call)
  }
  time <- as_time_number(columns$time, model$window$start, paste0(arg, "$time"), call)
  c(rows, list(time = time, table = x))
}

# Columns that have other names are found as as_events() finds them.
forecast_columns <- function(x, model, arg, call) {
  roles <- c("from", "to", "time")
  if (all(roles %in% names(x))) {
    return(sapply(roles, function(role) plain_column(x[[role]], role, call), simplify = FALSE))
  }
  layout <- new_layout()
  layout$tz <- time_zone(model$window$start)
  rlang::try_fetch(frame_table(x, layout, call), error = function(cause) {
    cli::cli_abort(
      "{.arg {arg}} needs the columns {.field {roles}}, and has no
       {.field {setdiff(roles, names(x))}}.",
      parent = cause, call = call
    )
  })
}

distinct_labels <- function(ids) {
  distinct <- unique(ids)
  id_labels(distinct)[match(ids, distinct)]
}

# The numbers of ids at one end of an event, "from" or "to". An unknown id gets 0, the newcomer.
node_numbers <- function(history, ids, end) {
  nodes <- nodes_at(history, end)
  c(0L, nodes)[match(ids, history$id[nodes], nomatch = 0L) + 1L]
}

nodes_at <- function(history, end) {
  which(history$second_set == (history$type == "bipartite" && end == "to"))
}

is_loop <- function(rows, history) {
  history$type != "bipartite" & rows$from == rows$to
}

# The model with `rows` in its history. Its own nodes keep their numbers, and new ones follow by id.
extend_history <- function(model, rows) {
  history <- model$log
  loops <- is_loop(rows, history)
  if (any(loops)) {
    cli::cli_inform(
      "{.arg newdata} has {count_of(sum(loops), 'self-loop')}, which the model leaves out.",
      class = "ipp_dropped_rows"
    )
  }
  rows <- lapply(rows[c("from", "to", "time")], `[`, !loops)
  bipartite <- history$type == "bipartite"
  for (end in c("from", if (bipartite) "to")) {
    ids <- if (bipartite) rows[[end]] else c(rows$from, rows$to)
    new <- sort(setdiff(ids, history$id[nodes_at(history, end)]), method = "radix")
    history$id <- c(history$id, new)
    history$second_set <- c(history$second_set, rep(as.integer(end == "to"), length(new)))
  }
  added <- sort_log(c(number_rows(rows, history), list(type = history$type)))
  known <- repeats_log(added, history)
  if (any(known)) {
    cli::cli_inform(
      "The model has {count_of(sum(known), 'event')} of {.arg newdata} already, and counts
       each once.",
      class = "ipp_known_events"
    )
  }
  for (field in names(rows)) history[[field]] <- c(history[[field]], added[[field]][!known])
  model$log <- sort_log(history)
  model
}

number_rows <- function(rows, history) {
  list(
    from = node_numbers(history, rows$from, "from"), to = node_numbers(history, rows$to, "to"),
    time = rows$time
  )
}

# Which of the rows are in the log? An event that the log has twice matches two rows at most.
repeats_log <- function(rows, history) {
  shared <- history$time %in% rows$time
  if (!any(shared)) {
    return(logical(length(rows$time)))
  }
  joined <- lapply(
    c("from", "to", "time"), function(field) c(rows[[field]], history[[field]][shared])
  )
  event <- data.table::frankv(joined, ties.method = "dense")
  own <- seq_along(rows$time)
  data.table::rowidv(list(event[own])) <= tabulate(event[-own], max(event))[event[own]]
}

with_later_events <- function(model, newdata, call) {
  if (is.null(newdata)) {
    return(model)
  }
  extend_history(model, forecast_rows(newdata, model, "newdata", call))
}

report_newcomers <- function(ids, arg) {
  if (length(ids) > 0) {
    cli::cli_inform(
      "The model does not know {name_values(unique(ids))} in {.arg {arg}}, and takes
       {cli::qty(length(unique(ids)))}{?it/each} for a newcomer.",
      class = "ipp_unknown_nodes"
    )
  }
}

# See ?append_events.
append_to_forecast <- function(model, newdata, refit, threads, call) {
  model <- with_later_events(model, newdata, call)
  history <- model$log
  model$listed <- length(history$id)
  model$window <- stretch_window(model$window, history$time)
  if (!refit) {
    return(model)
  }
  time <- restore_time(history$time, model$window$start)
  table <- data.frame(from = history$id[history$from], to = history$id[history$to], time)
  nodes <- if (history$type != "bipartite") history$id
  events <- as_events(table, nodes = nodes, window = model$window, type = history$type)
  ipp_forecast(events, threads, length(model$bases) > 0)
}

# Which positions a user asks for.

# About as many as a plot can show.
default_times <- 500

# What a user asks of a fit: the `rows` of the node table, and the `times`. These are answered at
# the sorted observed times `at`, and `slot` says which serves each (NA for none). `width` is the
# count of numbers that the result holds for each node and time.
new_request <- function(fit, times, nodes, width, call = caller_env(), max_nodes = Inf,
                        grid = fit$grid) {
  window <- fit$events$window
  rows <- requested_rows(fit, nodes, call)
  if (length(rows) > max_nodes) rows <- rows[sort(fixed_shuffle(length(rows))[seq_len(max_nodes)])]
  times <- times %||% grid[spread_evenly(length(grid), default_times)]
  times <- as_time_number(times, window$start, "times", call)
  if (length(times) == 0) cli::cli_abort("{.arg times} is empty.", call = call)
  hint <- "For a picture, a sample will do: {.code autoplot(predict(fit, max_nodes = 1000))}."
  check_result_size(length(rows), width, length(times), call, hint)
  observed <- answering_times(times, window, smoothing_length(fit$intensity))
  at <- if (all(is.na(observed))) as.double(window$start[1]) else sort(unique(observed))
  list(rows = rows, times = times, at = at, slot = match(observed, at))
}

requested_rows <- function(fit, nodes, call) {
  owners <- ego_rows(fit$events, fit$role)
  if (is.null(nodes)) {
    return(owners)
  }
  ids <- fit$events$nodes$node
  if (length(owners) < length(ids)) ids <- ids[owners]
  owners[locate_nodes(nodes, ids, "The fit has no trajectory for", call)]
}

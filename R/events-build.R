# From clean columns to events. Every way of making events from a user's data ends here.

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
    end = rows$end, layer = settle_layers(rows$layer, call), gathering = rows[["gathering"]],
    clock = new_clock(rows$time, window, source)
  )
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

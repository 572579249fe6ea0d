# A monitor's steps. Step k ends k lengths after the history's window, so the history has those up
# to 0. The events of the step that is not complete yet are kept as `open`, with their own `nodes`.

# The ends of some steps, in the class of the log's times.
step_ends <- function(steps, monitor) {
  template <- monitor$window$start
  origin <- max(as.double(monitor$window$end))
  ends <- origin + steps * monitor$every
  if (time_kind(template) == "POSIXct" && monitor$every %% wall_day == 0) {
    wall <- wall_time(origin, template) + steps * monitor$every
    ends[steps != 0] <- wall_to_instants(wall[steps != 0], time_zone(template))$seconds
  }
  restore_time(ends, template)
}

# The step that holds each time. It is found by the steps' own ends, so that rounding can't put an
# event on the other side of one.
step_of <- function(times, monitor, call) {
  rough <- ceiling((times - max(as.double(monitor$window$end))) / monitor$every)
  ends <- cpp_range(rough)
  if (length(times) > 0 && max(abs(ends)) > .Machine$integer.max - 2) {
    cli::cli_abort(c(
      "The times span more than two billion steps.", i = "Check them, and {.arg every}."
    ), call = call)
  }
  near <- if (diff(ends) %in% 0:1e4) ends[1]:ends[2] else unique(rough)
  near <- as.integer(sort(unique(c(near - 1, near, near + 1))))
  near[findInterval(times, as.double(step_ends(near, monitor)), left.open = TRUE) + 1L]
}

# The monitor after the `rows` of some complete steps.
take_steps <- function(monitor, rows, threads) {
  if (any(rows$weight == 0)) rows <- take_rows(rows, rows$weight > 0)
  if (is.unsorted(rows$step)) rows <- take_rows(rows, order(rows$step, method = "radix"))
  watched <- cpp_watch(
    monitor$memory, rows, nrow(monitor$nodes), monitor$level, monitor$usual_weight,
    monitor$type == "directed", new_task("Watching", threads)
  )
  monitor[c("memory", "scores")] <- watched[c("memory", "scores")]
  monitor$active <- monitor$active + watched$active
  if (length(watched$alerts$node) > 0) monitor$alerts <- c(monitor$alerts, list(watched$alerts))
  monitor
}

# See ?append_events.
append_to_monitor <- function(monitor, newdata, until, threads, call) {
  batch <- join_batches(monitor$open, read_batch(newdata, monitor, call))
  rows <- batch[names(batch) != "nodes"]
  rows$step <- step_of(rows$time, monitor, call)
  vouched <- max(monitor$steps, steps_until(until, monitor, call))
  judged <- max(vouched, rows$step - 1L)
  report_leap(rows, monitor, vouched)
  late <- which(rows$step <= monitor$steps)
  open <- which(rows$step > judged)
  monitor$open <- if (length(open) > 0) open_batch(batch, open)
  if (length(late) + length(open) > 0) rows <- take_rows(rows, -c(late, open))
  if (length(rows$time) > 0) {
    numbered <- number_nodes(monitor, batch$nodes, rows)
    rows[c("from", "to")] <- lapply(rows[c("from", "to")], renumber, numbered$rows)
    monitor <- take_steps(numbered$monitor, rows, threads)
  }
  if (length(late) > 0) {
    cli::cli_warn(c(
      "{count_of(length(late), 'event')} came too late, and {cli::qty(length(late))}{?is/are} not
       used.",
      i = "The steps up to {format_time(as.double(monitor$until), monitor$until)} were judged
           already."
    ), class = "ipp_late_events")
  }
  monitor$late <- monitor$late + length(late)
  monitor$steps <- judged
  monitor$until <- step_ends(judged, monitor)
  monitor
}

# One mistyped year would close every step until then, and make all that follows late. So a warning
# names an event after a silence that is longer than all the time before it, unless the user has
# `vouched` for that step.
report_leap <- function(rows, monitor, vouched) {
  steps <- sort(unique(c(vouched, rows$step[rows$step > vouched])))
  leap <- which(diff(steps) > 1 + steps[-length(steps)] + diff(monitor$span) / monitor$every)[1]
  if (!is.na(leap)) {
    time <- format_time(min(rows$time[rows$step == steps[leap + 1]]), monitor$until)
    cli::cli_warn(c(
      paste0("An event at ", time, " is far later than the rest, and closes all steps before it."),
      i = "If that time is wrong, correct it, and give the batch to the monitor as it was before."
    ), class = "ipp_stray_times")
  }
}

# The number of steps that have ended by the argument `until`.
steps_until <- function(until, monitor, call, arg = "until") {
  if (is.null(until)) {
    return(0L)
  }
  if (length(until) != 1) abort_argument(until, "one time, or NULL", arg, call)
  until <- as_time_number(until, monitor$window$start, arg, call)
  step <- step_of(until, monitor, call)
  step - (as.double(step_ends(step, monitor)) > until + 4 * .Machine$double.eps * abs(until))
}

# The `monitor` with those of a batch's `nodes` that have events in some `rows`, and the `rows` in
# it of all the batch's nodes. New ones are numbered by their first step and their id, so that
# nothing depends on how the log was cut.
number_nodes <- function(monitor, nodes, rows) {
  keys <- node_keys(nodes, monitor$type)
  found <- data.table::chmatch(keys, node_keys(monitor$nodes, monitor$type))
  if (anyNA(found)) {
    ends <- c(rows$from, rows$to)
    is_new <- is.na(found)[ends]
    ends <- ends[is_new]
    new <- unique(ends[order(rep(rows$step, 2)[is_new], keys[ends], method = "radix")])
    found[new] <- nrow(monitor$nodes) + seq_along(new)
    monitor$nodes <- bind_columns(Map(c, monitor$nodes, table_rows(nodes, new)))
    monitor$names <- c(monitor$names, nodes$node[new])
  }
  list(monitor = monitor, rows = found)
}

# Work on all the events, wherever they are. A cluster holds them in *shards*, one on each worker.
# Events in this process are a single shard.

# A function for each shard that gives the value of task(events, own, ...). `task` is the name of a
# function. A shard has all the events of the nodes that are its `own`, so an event can be in two.
# With `once` it is only in that of its first node. It has a method for events on a cluster.
over_shards <- function(events, task, ..., once = FALSE) UseMethod("over_shards")

#' @export
over_shards.default <- function(events, task, ..., once = FALSE) {
  list(function() get(task, mode = "function")(events, rep(TRUE, nrow(events$nodes)), ...))
}

on_cluster <- function(events) {
  is.null(events[["time"]])
}

# A value that holds only in this process, such as its number of threads. Workers get NULL.
if_local <- function(events, value) {
  if (!on_cluster(events)) value
}

count_shards <- function(events) {
  events[["workers"]] %||% 1
}

# The values of over_shards() as a list, and as a sum. The sum holds only two of them at a time.
list_shards <- function(...) {
  lapply(over_shards(...), function(fetch) fetch())
}

sum_shards <- function(...) {
  add_in_turn(over_shards(...))
}

# Values that are lists are added field by field.
add_in_turn <- function(fetchers) {
  add <- function(a, b) if (is.list(a)) Map(add, a, b) else a + b
  Reduce(function(total, fetch) add(total, fetch()), fetchers[-1], fetchers[[1]]())
}

# The events, in this process, whose rows are given by the function named `choose`, or all.
gather_events <- function(events, choose = NULL, ...) {
  if (is.null(choose) && !on_cluster(events)) {
    return(events)
  }
  parts <- list_shards(events, "chosen_columns", choose, ..., once = TRUE)
  column <- function(name) bind_vectors(lapply(parts, `[[`, name))
  new_events(column("from"), column("to"), column("time"), column("weight"), events$nodes,
    events$window, events$type,
    end = column("end"), layer = bind_layers(lapply(parts, `[[`, "layer")),
    gathering = column("gathering"), clock = clock_of(events)
  )
}

chosen_columns <- function(events, own, choose, ...) {
  columns <- stored_columns(events)
  if (is.null(choose)) columns else take_rows(columns, get(choose, mode = "function")(events, ...))
}

# The number of each node's events.
event_counts <- function(events) {
  sum_shards(events, "own_counts")
}

own_counts <- function(events, own) {
  own * (tabulate(events[["from"]], length(own)) + tabulate(events[["to"]], length(own)))
}

# A sorted sample of the events' times. See sample_times().
time_sample <- function(events) {
  events[["sample"]] %||% sample_times(events[["time"]])
}

# The first and last time of the events.
event_span <- function(events) {
  events[["span"]] %||%
    range(cpp_range(events[["time"]]), cpp_range(events[["end"]]), finite = TRUE)
}

max_tested_events <- function() {
  most <- getOption("ipp.max_tested_events", 1e6)
  if (!identical(most, Inf)) check_positive(most, "options(ipp.max_tested_events)", NULL)
  most
}

# Is a log on a cluster, and too long to be brought to this process whole?
stays_on_cluster <- function(events) {
  on_cluster(events) && count_events(events) > max_tested_events()
}

# Evenly spaced times to show. Where the clock is coarser than they are, as in yearly data, nothing
# can happen between ticks, and they give way to the times of the events.
on_ticks <- function(times, events) {
  if (length(times) < 2 || clock_of(events)$tick < stats::median(diff(times))) {
    return(times)
  }
  ticks <- unique(time_sample(events))
  if (length(ticks) <= length(times) && !is_spells(events)) ticks else times
}

# The events class.
#
# from, to  integer rows of `nodes`, never equal, in the order of the user's rows. Read them as
#           x[["from"]], since x$from gives the ids.
# time      double, with no attributes
# end       only in spells (see events-spells.R): double, with no attributes
# weight    double, or NULL where every weight is 1
# layer     only in events with layers (see events-layers.R): a factor
# gathering only in events from gatherings (see events-gatherings.R): integer or character ids
# nodes     data frame: the character column `node`, then metadata. In a bipartite network the
#           second column is `set`, "from" or "to", and the "from" nodes come first.
# window    data frame of sorted, separate periods, `start` and `end`, in the user's time class
# type      "undirected", "directed" or "bipartite"
# clock     see clock-class.R. Read it with clock_of().
new_events <- function(from, to, time, weight, nodes, window, type, ..., end = NULL,
                       layer = NULL, gathering = NULL, clock = new_clock(time, window)) {
  structure(
    c(
      list(from = from, to = to, time = time), if (!is.null(end)) list(end = end),
      if (!is.null(layer)) list(layer = layer),
      if (!is.null(gathering)) list(gathering = gathering),
      list(
        weight = weight, nodes = nodes, window = window, type = type, clock = clock, ...,
        format_version = format_version
      )
    ),
    class = "ipp_events"
  )
}

event_types <- c("undirected", "directed", "bipartite")

# Checks the shape in constant time. The C++ core checks each value that it reads.
validate_events <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (inherits(x, "ipp_distributed")) abort_distributed(call)
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  n <- length(x[["time"]])
  sound <- c(
    from = is.integer(x[["from"]]) & length(x[["from"]]) == n,
    to = is.integer(x[["to"]]) & length(x[["to"]]) == n,
    time = is.double(x[["time"]]),
    end = is.null(x$end) | (is.double(x$end) & length(x$end) == n),
    weight = is.null(x[["weight"]]) | (is.double(x[["weight"]]) & length(x[["weight"]]) == n),
    layer = is.null(x[["layer"]]) | (is.factor(x[["layer"]]) & length(x[["layer"]]) == n),
    gathering = is.null(x[["gathering"]]) | length(x[["gathering"]]) == n,
    nodes = is.data.frame(x$nodes) && is.character(x$nodes$node),
    window = is_window(x$window),
    type = rlang::is_string(x$type, event_types),
    clock = is.null(x$clock) || is_clock(x$clock)
  )
  check_sound(sound, arg, call)
  x
}

abort_distributed <- function(call) {
  cli::cli_abort(c(
    "This needs every event in one process, so it can't run on events that are on a cluster.",
    i = "Fits, findings and the report can. For this, read some files with {.fn read_events}."
  ), class = "ipp_needs_rows", call = call)
}

count_events <- function(events) {
  events$count %||% length(events[["time"]])
}

# Events of format 1 and 2 have no clock, and nor do those whose times were edited. Their window
# counts as the default if it is the one that their times would get.
clock_of <- function(events) {
  if (!is.null(events[["clock"]])) {
    return(events[["clock"]])
  }
  window <- events$window
  ends <- cpp_range(event_moments(events))
  is_default <- nrow(window) == 1 && as.double(window$end) == ends[2] &&
    as.double(window$start) == ends[1] - leading_gap(events)
  new_clock(as.double(events[["time"]]), window, if (is_default) "default" else "given")
}

# "given", "default" or "found".
window_source <- function(events) {
  clock <- clock_of(events)
  if (identical(clock$periods, periods_of(events$window))) clock$source else "given"
}

with_window <- function(events, window, source) {
  events$clock <- with_source(clock_of(events), window, source)
  events$window <- if (source == "found") mark_found(window) else window
  events
}

# The rows of the node table that can stand at one end of an event, "from" or "to".
end_rows <- function(events, end) {
  if (events$type == "bipartite") which(events$nodes$set == end) else seq_len(nrow(events$nodes))
}

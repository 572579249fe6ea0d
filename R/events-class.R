# The events class.
#
# from, to  integer rows of `nodes`, never equal, in the order of the user's rows. Read them as
#           x[["from"]], since x$from gives the ids.
# time      double, with no attributes
# end       only in spells (see events-spells.R): double, with no attributes
# weight    double, or NULL where every weight is 1
# nodes     data frame: the character column `node`, then metadata. In a bipartite network the
#           second column is `set`, "from" or "to", and the "from" nodes come first.
# window    data frame of sorted, separate periods, `start` and `end`, in the user's time class
# type      "undirected", "directed" or "bipartite"
new_events <- function(from, to, time, weight, nodes, window, type, ..., end = NULL) {
  structure(
    c(
      list(from = from, to = to, time = time), if (!is.null(end)) list(end = end),
      list(
        weight = weight, nodes = nodes, window = window, type = type, ...,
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
  n <- length(x$time)
  sound <- c(
    from = is.integer(x[["from"]]) & length(x[["from"]]) == n,
    to = is.integer(x[["to"]]) & length(x[["to"]]) == n,
    time = is.double(x$time),
    end = is.null(x$end) | (is.double(x$end) & length(x$end) == n),
    weight = is.null(x$weight) | (is.double(x$weight) & length(x$weight) == n),
    nodes = is.data.frame(x$nodes) && is.character(x$nodes$node),
    window = is_window(x$window),
    type = rlang::is_string(x$type, event_types)
  )
  check_sound(sound, arg, call)
  x
}

abort_distributed <- function(call) {
  cli::cli_abort(c(
    "This needs every event in one process, so it can't run on events that are on a cluster.",
    i = "{.fn ipp} and {.fn predict} can. For the rest, read some files with {.fn read_events}."
  ), class = "ipp_needs_rows", call = call)
}

is_window <- function(window) {
  if (!is.data.frame(window) || nrow(window) == 0 || !all(c("start", "end") %in% names(window))) {
    return(FALSE)
  }
  edges <- c(rbind(unclass(window$start), unclass(window$end)))
  is.numeric(edges) && all(is.finite(edges)) && !is.unsorted(edges) && observed_time(window) > 0
}

count_events <- function(events) {
  events$count %||% length(events$time)
}

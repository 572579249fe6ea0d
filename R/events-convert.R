#' Make events from a table or a network
#'
#' An event is one interaction: who, with whom, when, and optionally with what weight. Every row
#' counts, repeated or not, and rows need not be in time order. Self-loops are dropped, with a
#' message that counts them. Every function that takes events also takes what `as_events()` does.
#'
#' # Objects
#'
#' * A data frame, tibble, data.table, matrix or named list of columns has a row for each event.
#' * An igraph graph has an event for each edge. `time` and `weight` name edge attributes, and the
#'   vertex attributes become node columns.
#' * A networkDynamic object has an event at the onset of each spell of each edge. `weight` names an
#'   edge attribute, and its observation period is the default window.
#' * Snapshots are a list of adjacency matrices (dense or sparse), or an array with time as its
#'   third dimension. Each non-zero entry is an event with that weight. Nodes are matched by their
#'   row and column names if there are any. `time` is the vector of the snapshots' times; it
#'   defaults to their names if those are numbers or dates, and otherwise to 1, 2, ...
#'   The default window covers empty snapshots too.
#' * Events are returned as they are, or with the `nodes`, `window` or `type` given.
#'
#' For all but tables, `type` defaults to that of the object.
#'
#' # Columns
#'
#' A column that you do not choose is found by its name, in any letter case: `from` and `to`,
#' `source` and `target`, `sender` and `receiver`, `caller` and `callee`, `i` and `j`, `id1` and
#' `id2` and the like; `time`, `timestamp`, `date` and the like. Failing that it is found by its
#' values: the ids are two columns that draw on one set, and the time is a date, or the number that
#' is sorted or far the largest. A column is the weight only if you say so or it is named `weight`.
#'
#' Ids are compared as text, whatever their type: factors by their labels, numbers by all their
#' digits, and without outer spaces.
#'
#' # Times
#'
#' Times are numbers, `Date` or `POSIXct`, and come back in the class and zone they came in. An
#' intensity is per unit of time: per day for `Date`, and per second for `POSIXct`.
#'
#' Numbers stay in their own unit unless `time_format` says otherwise. Text may be ISO 8601
#' (`2021-03-01T08:00:05.25+01:00`) or a common spelling such as `01/03/2021 08:00`,
#' `1 Mar 2021 8:00 AM` or `March 1, 2021`; dates alone become `Date`. Whether the day or the month
#' comes first must show in at least one date, or be given. A date and a time of day in two columns
#' are joined. The computer's own zone and locale play no part. A time that the clocks of `tz`
#' skipped is an error; one that they repeated is taken as the first, with a warning.
#'
#' @param x A table, graph or set of snapshots (see Objects), or events.
#' @param from,to The columns of the two ids, each by name or position. `NULL` finds them.
#' @param time The column of times, by name or position, or two columns that hold the date and the
#'   time of day. `NULL` finds it.
#' @param weight The column of weights, by name or position. Weights are finite and not negative.
#'   `NULL` takes a column named `weight` if there is one; `FALSE` gives every event weight 1.
#' @param nodes The nodes, in the order wanted: a vector of ids, a table whose first column is the
#'   id and whose others are metadata, or the path of such a table (whose columns are `V2`, `V3`,
#'   ... if it has no header). It must list every id once, and may add nodes without events. In a
#'   bipartite network, a column `set` of `"from"` and `"to"` says which side each is on. `NULL`
#'   sorts the ids: as numbers if all are numbers, and otherwise in the C locale.
#' @param window When the network was observed: two times, or a two-column matrix or data frame with
#'   a row for each separate period. Dates may be ISO 8601 text. Both ends belong to a period, and
#'   an event outside all periods is an error. `NULL` means from one tick before the first event to
#'   the last event, where a tick is the smallest gap between two distinct times, so that whole days
#'   or 20-second steps fill their bins evenly.
#' @param type `"undirected"`, `"directed"` or `"bipartite"`. In a bipartite network, `from` and
#'   `to` are separate sets of nodes even where their ids coincide.
#' @param na_action What to do with rows that have a blank id, time or weight: `"fail"` names them,
#'   and `"omit"` drops and counts them.
#' @param time_format A string: `"unix"` or `"unix_ms"` for seconds or milliseconds since 1970,
#'   `"excel"` for a spreadsheet's count of days, `"number"` for plain numbers; `"dmy"`, `"mdy"` or
#'   `"ymd"` for the order of day, month and year; or a format for [strptime()], which must match
#'   all of the text. `NULL` works it out.
#' @param tz The time zone, from [OlsonNames()], of text that gives no offset, and in which times
#'   made from text or numbers are shown.
#' @param decimal The decimal mark of numbers in text, `"."` or `","`. `NULL` works it out.
#' @param ... Passed on to the method for data frames.
#' @return Events: a list of class `ipp_events`. Use [as.data.frame()][events-methods] for its rows.
#'   `$nodes` is a data frame with the character column `node`, then `set` in a bipartite network,
#'   then any metadata. `$window` is a data frame with the columns `start` and `end`. `$type` is the
#'   type.
#' @seealso [read_events()] for files; [summary()][events-methods], [subset()][subset.ipp_events]
#'   and [c()][subset.ipp_events] for events.
#' @examples
#' calls <- data.frame(
#'   caller = c("ann", "bo", "ann"), callee = c("bo", "cy", "cy"),
#'   timestamp = c("2024-05-06 09:00", "2024-05-06 09:20", "2024-05-06 10:05")
#' )
#' as_events(calls, type = "directed", window = c("2024-05-06 08:00", "2024-05-06 18:00"))
#'
#' triangle <- matrix(1, 3, 3) - diag(3)
#' as.data.frame(as_events(list(triangle, 2 * triangle), time = c(2023, 2024)))
#' @export
as_events <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                      window = NULL, type = c("undirected", "directed", "bipartite"),
                      na_action = c("fail", "omit"), ...) {
  UseMethod("as_events")
}

#' @export
as_events.default <- function(x, ...) {
  if (is.table(x) && length(dim(x)) == 3) {
    return(as_events(unclass(x), ...))
  }
  abort_argument(x, "a table of events, a network or a list of snapshots", "x", environment(),
    hint = if (is.character(x)) "To read a file, use {.fn read_events}."
  )
}

#' @rdname as_events
#' @export
as_events.data.frame <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL,
                                 nodes = NULL, window = NULL,
                                 type = c("undirected", "directed", "bipartite"),
                                 na_action = c("fail", "omit"), time_format = NULL, tz = "UTC",
                                 decimal = NULL, ...) {
  rlang::check_dots_empty()
  type <- rlang::arg_match(type)
  na_action <- rlang::arg_match(na_action)
  layout <- new_layout(from, to, time, weight, time_format, tz, decimal)
  table <- frame_table(x, layout)
  build_events(table, nodes, window, type, na_action)
}

#' @export
as_events.matrix <- function(x, ...) {
  square <- nrow(x) == ncol(x) && identical(rownames(x), colnames(x))
  if (square && (ncol(x) > 5 || !is.null(rownames(x)))) {
    cli::cli_abort(c(
      "{.arg x} looks like one adjacency matrix, which has no times.",
      i = "Give a list of such snapshots, or a data frame with a row for each event."
    ))
  }
  as_events(as.data.frame(x), ...)
}

#' @export
as_events.ipp_events <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL,
                                 nodes = NULL, window = NULL, type = NULL,
                                 na_action = c("fail", "omit"), ...) {
  rlang::check_dots_empty()
  if (nrow(validate_events(x)) == 0) abort_no_events(environment())
  if (!is.null(c(from, to, time)) || !(is.null(weight) || isFALSE(weight))) {
    cli::cli_abort(c(
      "{.arg x} is events already, so it has no columns to choose from.",
      i = "Call {.fn as.data.frame} on it first."
    ))
  }
  type <- rlang::arg_match0(type %||% x$type, event_types, "type")
  if (!is.null(nodes) || type != x$type || isFALSE(weight)) {
    x <- rebuild_events(x, nodes, type, weighted = is.null(weight))
  }
  if (is.null(window)) {
    return(x)
  }
  window <- settle_window(window, x$time, time_template(x))
  new_events(x[["from"]], x[["to"]], x$time, x$weight, x$nodes, window, x$type)
}

rebuild_events <- function(x, nodes, type, weighted, call = caller_env()) {
  if (is.null(nodes)) {
    nodes <- x$nodes
    if (x$type == "bipartite" && type != "bipartite") {
      nodes <- nodes[!duplicated(nodes$node), names(nodes) != "set", drop = FALSE]
    }
  }
  ids <- function(code) structure(code, levels = x$nodes$node, class = "factor")
  table <- list(
    from = ids(x[["from"]]), to = ids(x[["to"]]), time = restore_time(x$time, time_template(x)),
    weight = if (weighted) x$weight
  )
  build_events(table, nodes, x$window, type, call = call)
}

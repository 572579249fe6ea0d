#' Make events from a table or a network
#'
#' An event is one interaction: who met whom, when, and optionally with what weight. `as_events()`
#' makes events from data that are already in R. Every row counts, even if it repeats another, and
#' the rows need not be in time order. Self-loops are dropped, and a message counts them. Every
#' function that takes events also takes what `as_events()` does.
#'
#' # Objects
#'
#' * A data frame, tibble, data.table, matrix or named list of columns has a row for each event.
#' * An igraph or network object has an event for each edge. `time`, `weight` and `layer` name edge
#'   attributes, and the vertex attributes become columns of the node table. An igraph graph is
#'   bipartite if all its edges lead from one logical vertex `type` to the other.
#' * A networkDynamic object has an event at the onset of each spell of each edge. With
#'   `end = TRUE` the spells last. `weight` names an edge attribute, which may change with time. The
#'   object's observation period is the default window, and an onset of `-Inf` is its start.
#' * Snapshots are a list of graphs, a list of adjacency matrices (dense or sparse), or an array
#'   whose third dimension is time. Each edge or non-zero entry is an event with that weight. Nodes
#'   are matched by name if they have names. `time` is the vector of the snapshots' times. It
#'   defaults to their names if those are numbers or dates, and otherwise to 1, 2 and so on. The
#'   default window covers empty snapshots too.
#' * Events are returned as they are, or with the `nodes`, `window` or `type` that you give.
#'
#' For all but tables, `type` defaults to that of the object. For data that record groups and not
#' pairs, use [as_gatherings()].
#'
#' # Columns
#'
#' A column that you do not choose is found by its name, in any letter case. The ids may be called
#' `from` and `to`, `source` and `target`, `sender` and `receiver`, `i` and `j`, `id1` and `id2` or
#' the like. The time may be called `time`, `timestamp`, `date` or the like.
#'
#' Where those names do not settle it, every choice of columns is scored on its evidence. The ids
#' are likely to be two neighbours that draw on one set of values, or that have names such as `sa`
#' and `da`. The time is likely to be a column of dates, or of numbers that are sorted or far the
#' largest. Unless one choice is clearly ahead, an error asks you to choose, and shows calls to
#' copy. The log of one phone, which has a direction but no sender, is an error too. A column is the
#' weight only if you say so, or if it is named `weight`. A column named `gathering` says which
#' events came from one gathering. A message names any other column that looks as if it bears on the
#' time, the weight or the ids.
#'
#' # Ids
#'
#' Ids are compared as text, whatever their type. Factors count by their labels and numbers by all
#' their digits, and outer spaces are trimmed. So `007` and `7` are two nodes, as are `Ann` and
#' `ann`. A message names such twins, and those that differ only by an invisible character or by
#' full-width letters.
#'
#' In a column of numbers, words such as `NA` and `NULL` are missing ids. Among names they could be
#' real, as `NA` is for North America. There they are nodes, and a message says so. Use `na` to
#' decide for yourself.
#'
#' A log may name its two ends in columns beside their ids, as `start_station_name` and
#' `end_station_name` do beside `start_station_id` and `end_station_id`. Those names become the
#' column `name` of the node table, unless your `nodes` has such a column. A node with several names
#' keeps the first, and a message says so. A node with none has `NA`.
#'
#' A mail to `"bo, cy"` has two recipients in one cell. With `split = ","` it becomes two events,
#' each with the row's time and its whole weight. A separator inside quotes or brackets, as in
#' `"Sales, North" <sales@example.org>`, separates nothing. A list column needs no `split`.
#'
#' # Times
#'
#' Times are numbers, `Date` or `POSIXct`, and they come back in the class and zone that they came
#' in. An intensity is per unit of time, which is a day for `Date` and a second for `POSIXct`. A
#' nanotime becomes `POSIXct`, and lubridate's lengths of time become a `difftime`.
#'
#' Numbers stay in their own unit unless `time_format` says otherwise. Text may be ISO 8601
#' (`2021-03-01T08:00:05.25+01:00`) or a common spelling, such as `01/03/2021 08:00`,
#' `March 1, 2021` or `Mon, 1 Mar 2021 08:00:05 +0100 (CET)`. Dates alone become `Date`. If no date
#' shows whether the day or the month comes first, you must say which. An abbreviation that several
#' zones use, such as `IST`, is read only if `tz` uses it. In the dates of mail, `CST` and `CDT` are
#' those of North America.
#'
#' A time may be spread over several columns, as in `time = c("year", "month", "day", "hour")` or
#' `time = c("date", "clock")`. Columns with such plain names are joined without being asked for,
#' and so is one that says AM or PM, or gives zones such as `+01:00` or `Europe/Paris`. If only one
#' of a start and an end gives its zone, the other is read in that zone too. Days that are only
#' numbered, with an hour or a time of day, give seconds since the start of day 0.
#'
#' The computer's own zone and locale play no part. A time that the clocks of `tz` skipped is an
#' error. One that they repeated is taken as the first, with a warning.
#'
#' # Events that last
#'
#' A call, a visit or a face-to-face contact has a start and an end. Give `end` or `duration`, and
#' each row becomes a *spell* that starts at `time`. Without either, every event is an instant and
#' an hour counts the same as a second. That is right for a trip, whose end is no lasting tie.
#'
#' A spell of weight \eqn{w} adds \eqn{w} for each unit of time that it lasts: the kernel or the bin
#' is integrated over it. So a spell of 60 seconds and weight 1/20 is close to three events that are
#' 20 seconds apart. With weight 1, a pair's intensity is the share of time that it spends together.
#'
#' * A spell whose end is blank or infinite lasts to the end of the window.
#' * A spell that starts at `-Inf` lasts from the start of the window.
#' * A spell of length 0 adds nothing, and one that ends before it starts is an error.
#' * A spell is cut to the time inside `window`. One that spans two periods becomes two rows.
#' * The default window runs from the first start to the last end.
#'
#' A message counts the spells that have no end, have length 0 or were cut.
#'
#' # Kinds of event
#'
#' Many logs say what kind each event is: a call or a text, praise or a threat. Give that column as
#' `layer`, and a fit tells the kinds apart. Each kind is then a *layer* of the network. Kinds are
#' compared as text, as ids are. A blank or `NA` is a missing kind, and follows `na_action`. A
#' column with more distinct values than half its rows is refused, since nothing could be learned
#' from it.
#'
#' The layers are the factor `x$layer`. To pool many kinds into a few, assign to it, as in
#' `x$layer <- ifelse(x$layer == "to", "direct", "copy")`. Weights can't be negative, so give the
#' sign of a rating as its layer.
#'
#' @param x A table, graph or set of snapshots (see Objects), or events.
#' @param from,to The columns of the two ids, each by name or position. `NULL` finds them.
#' @param time The column of times by name or position, or several columns that make up the time.
#'   `NULL` finds it.
#' @param weight The column of weights, by name or position. Weights are finite and not negative.
#'   `NULL` takes a column named `weight` if there is one. `FALSE` gives every event weight 1.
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
#' @param na_action What to do with rows that have a blank id, time, weight or kind: `"fail"`
#'   names them, and `"omit"` drops and counts them.
#' @param time_format A string that says how to read the times, or `NULL` to work it out.
#'   * `"unix"`, `"unix_ms"`, `"unix_us"` or `"unix_ns"`: seconds, milliseconds, microseconds or
#'     nanoseconds since 1970. If the times would lie thousands of years away, a finer unit is
#'     taken, with a message.
#'   * `"excel"`: a spreadsheet's count of days. A second column may hold the fraction of a day.
#'   * `"number"`: plain numbers.
#'   * `"dmy"`, `"mdy"` or `"ymd"`: the order of day, month and year.
#'   * A format for [strptime()], such as `"%Y%m"`. It must match all of the text. A year, month or
#'     week stands for its first day.
#' @param tz The time zone, from [OlsonNames()], of text that gives no offset, and in which times
#'   made from text or numbers are shown.
#' @param decimal The decimal mark of numbers in text, `"."` or `","`. `NULL` works it out.
#' @param end The column of the times at which the events end, by name or position, or several
#'   columns as for `time`. A time of day alone takes the date of the start, if that has a column of
#'   its own. For a networkDynamic object, give `TRUE`. `FALSE` says that the events are instants.
#' @param duration The column of the events' lengths, by name or position, in place of `end`. It
#'   holds a `difftime`, text such as `36:30:00`, a workbook's durations, or numbers. Beside dated
#'   times, numbers are in the unit that the column's name gives, as `duration_min` does. Otherwise
#'   they are in the unit of the times: seconds for date-times, and days for dates.
#' @param split The string that separates several ids in one cell of `to`, or `NULL` if every cell
#'   is one id.
#' @param na A vector of the spellings of a missing id, such as `c("NA", "-")`. With `character()`
#'   only an empty cell is missing. `NULL` follows the rule under Ids.
#' @param layer The column that gives each event's kind, by name or position. `NULL` and `FALSE`
#'   count all events as one kind, and `FALSE` also pools the layers of events. For a named list of
#'   logs, `TRUE` makes each a layer.
#' @param ... Passed on to the method for data frames.
#' @return Events: a list of class `ipp_events`. You can [use it as a table][events-table].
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
#' # The same calls, with their lengths in seconds
#' calls$seconds <- c(600, 30, 1200)
#' as_events(calls, duration = "seconds")
#'
#' triangle <- matrix(1, 3, 3) - diag(3)
#' as.data.frame(as_events(list(triangle, 2 * triangle), time = c(2023, 2024)))
#' @export
as_events <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                      window = NULL, type = c("undirected", "directed", "bipartite"),
                      na_action = c("fail", "omit"), ..., end = NULL, duration = NULL,
                      split = NULL, na = NULL, layer = NULL) {
  UseMethod("as_events")
}

#' @export
as_events.default <- function(x, ...) {
  if (is.table(x) && length(dim(x)) == 3) {
    return(as_events(unclass(x), ...))
  }
  if (inherits(x, c("network.list", "networkList"))) {
    return(as_events(unclass(x), ...))
  }
  hint <- if (is.character(x)) {
    "To read a file, use {.fn read_events}."
  } else if (inherits(x, c("tbl_lazy", "dtplyr_step", "arrow_dplyr_query", "ArrowObject"))) {
    "It is a lazy database or Arrow table. Bring its rows into R with {.fn dplyr::collect}."
  } else if (inherits(x, "Matrix")) {
    "For a matrix of gatherings by nodes, use {.fn as_gatherings}."
  } else if (inherits(x, "gexf")) {
    "It is a GEXF graph. Give the data frame of its edges."
  }
  abort_argument(x, "a table of events, a network or a list of snapshots", "x", environment(), hint)
}

#' @rdname as_events
#' @export
as_events.data.frame <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL,
                                 nodes = NULL, window = NULL,
                                 type = c("undirected", "directed", "bipartite"),
                                 na_action = c("fail", "omit"), time_format = NULL, tz = "UTC",
                                 decimal = NULL, ..., end = NULL, duration = NULL, split = NULL,
                                 na = NULL, layer = NULL) {
  rlang::check_dots_empty()
  layout <- new_layout(
    from, to, time, weight, time_format, tz, decimal,
    end = end, duration = duration, split = split, na = na, type = type, na_action = na_action,
    layer = layer
  )
  table <- frame_table(x, layout)
  build_table_events(table, nodes, window)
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
  if (is_incidence(x)) abort_incidence(environment())
  as_events(as.data.frame(x), ...)
}

#' @export
as_events.ipp_events <- function(x, from = NULL, to = NULL, time = NULL, weight = NULL,
                                 nodes = NULL, window = NULL, type = NULL,
                                 na_action = c("fail", "omit"), ..., end = NULL, layer = NULL) {
  rlang::check_dots_empty()
  if (nrow(validate_events(x)) == 0) abort_no_events(environment())
  if (any(!is.null(c(from, to, time)), is_chosen(weight), is_chosen(end), is_chosen(layer))) {
    cli::cli_abort(c(
      "{.arg x} is events already, so it has no columns to choose from.",
      i = "Call {.fn as.data.frame} on it first."
    ))
  }
  type <- rlang::arg_match0(type %||% x$type, event_types, "type")
  if (isFALSE(end)) x$end <- NULL
  if (isFALSE(layer)) x$layer <- NULL
  if (any(!is.null(nodes), type != x$type, isFALSE(weight))) {
    x <- rebuild_events(x, nodes, type, weighted = is.null(weight))
  }
  if (is.null(window)) {
    return(x)
  }
  settle_events(
    stored_columns(x), x$nodes, window, time_template(x), x$type, name_rows, environment()
  )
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
    from = ids(x[["from"]]), to = ids(x[["to"]]),
    time = restore_time(x[["time"]], time_template(x)),
    end = x$end, layer = x[["layer"]], gathering = x[["gathering"]],
    weight = if (weighted) x[["weight"]]
  )
  built <- suppressMessages(build_events(table, nodes, x$window, type, call = call), "ipp_spells")
  with_window(built, x$window, window_source(x))
}

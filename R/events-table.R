#' Use events as a table
#'
#' Events behave like a table with a row for each event and the columns `from`, `to`, `time` and
#' `weight`. Spells also have `end`, events with layers have `layer`, and those from
#' [gatherings][as_gatherings] have `gathering`. You can count the rows, look at the first or last
#' of them, choose some, and join several sets.
#'
#' Choosing rows gives events again, with the same nodes and the same window. To narrow those too,
#' use [subset()][subset.ipp_events]. Choosing columns gives what it would for a data frame.
#'
#' `x$from` and `x$to` are the ids of each event's nodes, as text, and `x$weight` is 1 for each
#' event if they have no weights. `x$time` holds the times as numbers, and `x[, "time"]` holds them
#' in the class that they came in. Where that is a date or a date-time, `x$time` compares with dates
#' and text as such a column does, so `x[x$time > "2024-03-12", ]` works. `with()`, `unique()`,
#' `duplicated()` and `split()` also go by rows, as for a data frame.
#'
#' @param x Events, from [as_events()].
#' @param i The rows to keep: their positions, negative positions to leave rows out, or `TRUE` or
#'   `FALSE` for each row.
#' @param j The columns to keep, by name or position.
#' @param drop If `TRUE`, a single column is returned as a vector.
#' @param n The number of rows to keep. A negative number keeps all but that many.
#' @param ... For `rbind()`, events, or anything that [as_events()] takes. It joins them as
#'   [c()][subset.ipp_events] does. The other functions do not use it.
#' @param deparse.level Not used.
#' @return `head()`, `tail()`, `rbind()` and `x[i, ]` return events. `dim()` returns the numbers of
#'   rows and columns.
#' @examples
#' messages <- read_events(system.file("extdata", "messages.csv", package = "ipp"))
#' nrow(messages)
#' head(messages)
#' messages[messages$from == messages$from[1], ]
#' rbind(head(messages, 2), tail(messages, 2))
#' @name events-table
NULL

event_columns <- function(x) {
  c(
    "from", "to", "time", if (is_spells(x)) "end", "weight", if (!is.null(layer_names(x))) "layer",
    if (has_gatherings(x)) "gathering"
  )
}

# The columns as they are held, without weights that are all 1.
stored_columns <- function(x) {
  .subset(x, setdiff(event_columns(x), if (is.null(x[["weight"]])) "weight"))
}

#' @rdname events-table
#' @export
dim.ipp_events <- function(x) {
  c(count_events(x), length(event_columns(x)))
}

#' @export
dimnames.ipp_events <- function(x) {
  list(NULL, event_columns(x))
}

#' @export
`$.ipp_events` <- function(x, name) {
  name <- names(x)[pmatch(name, names(x))]
  value <- .subset2(x, name)
  switch(name %|% "",
    from = ,
    to = .subset2(x, "nodes")$node[value],
    time = comparable_times(value, .subset2(x, "window")[["start"]]),
    weight = value %||% if (!is.null(x[["time"]])) rep(1, length(x[["time"]])),
    value
  )
}

#' @export
`$<-.ipp_events` <- function(x, name, value) { # nolint: object_name_linter.
  if (name %in% c("from", "to")) {
    rows <- end_rows(validate_events(x), name)
    value <- rows[locate_nodes(value, x$nodes$node[rows], "The events have no")]
  }
  if (name == "time") {
    if (inherits(value, c("ipp_times", "POSIXct", "Date"))) value <- as.double(value)
    x[["clock"]] <- NULL
  }
  if (name == "layer" && !is.null(value)) {
    value <- assigned_layer(value, nrow(validate_events(x)), environment())
  }
  x[[name]] <- value
  x
}

#' @rdname events-table
#' @export
`[.ipp_events` <- function(x, i, j, drop = TRUE) {
  indices <- nargs() - 1 - !missing(drop)
  if (indices < 2) {
    return(if (missing(i)) x else event_fields(x, i))
  }
  validate_events(x)
  if (!missing(i)) x <- slice_events(x, choose_rows(i, nrow(x)))
  if (missing(j)) x else as.data.frame(x)[, j, drop = drop]
}

# One index chooses columns of the table, or else fields of the list.
event_fields <- function(x, i) {
  if (is.character(i) && all(i %in% event_columns(x))) {
    return(as.data.frame(x)[i])
  }
  fields <- .subset(x, i)
  for (end in intersect(c("from", "to"), names(fields))) fields[[end]] <- x$nodes$node[x[[end]]]
  fields
}

choose_rows <- function(i, count, call = caller_env()) {
  usable <- !anyNA(i) && if (is.logical(i)) {
    length(i) <= count || length(i) == 1
  } else {
    is.numeric(i) && all(i <= count) && (all(i >= 0) || all(i <= 0))
  }
  if (!usable) {
    cli::cli_abort(c(
      "{.arg i} must be positions among the {count_of(count, 'row')}, or TRUE or FALSE for each.",
      i = if (anyNA(i)) "It has missing values. {.fn which} leaves them out."
    ), call = call)
  }
  if (count == 0) integer() else seq_len(count)[i]
}

slice_events <- function(x, rows) {
  new_events(
    x[["from"]][rows], x[["to"]][rows], x[["time"]][rows], x[["weight"]][rows], x$nodes, x$window,
    x$type,
    end = x$end[rows], layer = x[["layer"]][rows], gathering = x[["gathering"]][rows],
    clock = clock_of(x)
  )
}

#' @rdname events-table
#' @importFrom utils head
#' @export
head.ipp_events <- function(x, n = 6L, ...) {
  check_number(n)
  slice_events(validate_events(x), utils::head(seq_len(nrow(x)), n))
}

#' @rdname events-table
#' @importFrom utils tail
#' @export
tail.ipp_events <- function(x, n = 6L, ...) {
  check_number(n)
  slice_events(validate_events(x), utils::tail(seq_len(nrow(x)), n))
}

#' @export
with.ipp_events <- function(data, expr, ...) {
  fields <- lapply(rlang::set_names(names(data)), `$.ipp_events`, x = data)
  eval(substitute(expr), fields, parent.frame())
}

#' @export
duplicated.ipp_events <- function(x, incomparables = FALSE, ...) {
  duplicated(as.data.frame(x), incomparables, ...)
}

#' @export
unique.ipp_events <- function(x, incomparables = FALSE, ...) {
  x[!duplicated(x, incomparables, ...), ]
}

#' @export
split.ipp_events <- function(x, f, drop = FALSE, ...) {
  lapply(split(seq_len(nrow(validate_events(x))), f, drop, ...), slice_events, x = x)
}

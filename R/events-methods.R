#' Look at events
#'
#' `print()` gives the size and window of a set of events, and its rows if there are at most 30.
#' `as.data.frame()` gives all the rows. `summary()` tells how the events are spread over nodes and
#' pairs, and looks for long silences.
#'
#' A night or a weekend without any event often means that nothing was recorded, not that nothing
#' happened. Left inside the window, such time dilutes the intensities at its edges. `summary()`
#' reports each stretch without events that lasts over 1% of the observed time, and over
#' \eqn{10 \log m} times the median gap between the \eqn{m} distinct times (about seven times the
#' longest gap that a steady flow of events would leave). It shows the `window` that excludes them;
#' whether they were observed is for you to say.
#'
#' @param x,object Events, from [as_events()].
#' @param ... Not used.
#' @return `as.data.frame()` returns a data frame with a row for each event: the ids `from` and
#'   `to` (character), `time` (in the class it came in), for spells `end`, and `weight`. Events
#'   with layers also have the factor `layer`, and those from gatherings have `gathering`.
#'
#'   `summary()` returns a list with the counts `events`, `nodes`, `idle_nodes` and `pairs`, the
#'   total `weight`, the quartiles of `events_per_node`, the `type`, and three data frames of
#'   periods: the `window`, the `silences` and the `suggested_window` (`NULL` without silences).
#'   For spells, the total is of weight times length, and `lengths` holds their quartiles. For
#'   events with layers, the data frame `layers` has the `events` and `weight` of each.
#'
#'   `print()` returns `x`, invisibly.
#' @examples
#' shifts <- data.frame(from = 1:4, to = c(2:4, 1), time = c(1:100, 501:600))
#' events <- as_events(shifts)
#' head(events)
#' summary(events)
#' as_events(events, window = summary(events)$suggested_window)
#' @name events-methods
NULL

#' @rdname events-methods
#' @method print ipp_events
#' @export
print.ipp_events <- function(x, ...) {
  validate_events(x)
  metadata <- setdiff(names(x$nodes), c("node", if (x$type == "bipartite") "set"))
  writeLines(c(
    paste("<ipp_events>", describe_events(x)),
    describe_window(x$window), describe_layers(x), describe_gatherings(x),
    if (length(metadata) > 0) paste("Node columns:", name_some(metadata, identity, 8))
  ))
  if (nrow(x) %in% 1:30) print(x[setdiff(colnames(x), if (is.null(x[["weight"]])) "weight")])
  invisible(x)
}

describe_events <- function(x) {
  nodes <- if (x$type == "bipartite") {
    sizes <- format_count(c(sum(x$nodes$set == "from"), sum(x$nodes$set == "to")))
    paste("between", sizes[1], "and", sizes[2], "nodes")
  } else {
    paste("among", count_of(nrow(x$nodes), "node"))
  }
  weighted <- x$has_weights %||% !is.null(x[["weight"]])
  noun <- paste(c(if (weighted) "weighted", x$type, event_noun(x)), collapse = " ")
  paste(count_of(count_events(x), noun), nodes)
}

describe_layers <- function(x) {
  names <- layer_names(x)
  if (!is.null(names)) strwrap(paste("Layers:", name_values(names)), exdent = 2)
}

describe_window <- function(window) {
  if (nrow(window) == 1) {
    return(paste("Window:", format_periods(window)))
  }
  c(paste0("Window: ", count_of(nrow(window), "period")), paste0("  ", format_periods(window)))
}

format_periods <- function(window, shown = 5) {
  periods <- periods_of(utils::head(window, shown))
  template <- window$start
  lengths <- vapply(periods$end - periods$start, format_duration, "", template)
  lines <- paste(format_time(periods$start, template), "to", format_time(periods$end, template))
  if (time_kind(template) != "numeric") lines <- paste0(lines, " (", lengths, ")")
  c(lines, if (nrow(window) > shown) paste("and", format_count(nrow(window) - shown), "more"))
}

#' @rdname events-methods
#' @export
as.data.frame.ipp_events <- function(x, ...) {
  validate_events(x)
  times <- lapply(unclass(x)[c("time", if (is_spells(x)) "end")], restore_time, time_template(x))
  list2DF(c(
    list(from = x$from, to = x$to), times,
    list(weight = x$weight),
    .subset(x, intersect(c("layer", "gathering"), event_columns(x)))
  ))
}

#' @rdname events-methods
#' @method summary ipp_events
#' @export
summary.ipp_events <- function(object, ...) {
  x <- validate_events(object)
  degree <- event_counts(x)
  pairs <- if (x$type == "undirected") {
    list(pmin(x[["from"]], x[["to"]]), pmax(x[["from"]], x[["to"]]))
  } else {
    list(x[["from"]], x[["to"]])
  }
  silences <- silent_periods(x)
  structure(
    list(
      description = describe_events(x), type = x$type, events = length(x[["time"]]),
      nodes = nrow(x$nodes), idle_nodes = sum(degree == 0),
      pairs = data.table::uniqueN(data.table::as.data.table(pairs)),
      weight = sum(event_totals(x) %||% length(x[["time"]])),
      lengths = if (is_spells(x)) stats::quantile(x$end - x[["time"]]),
      events_per_node = stats::quantile(degree), window = x$window, silences = silences,
      suggested_window = if (nrow(silences) > 0) exclude_periods(x$window, silences),
      layers = layer_counts(x)
    ),
    class = "summary.ipp_events"
  )
}

#' @method print summary.ipp_events
#' @export
print.summary.ipp_events <- function(x, ...) {
  spread <- format_count(round(x$events_per_node))
  writeLines(c(
    x$description,
    describe_window(x$window),
    paste("Pairs with events:", format_count(x$pairs)),
    paste0("Events per node: median ", spread[3], ", from ", spread[1], " to ", spread[5]),
    if (x$idle_nodes > 0) paste("Nodes without events:", format_count(x$idle_nodes)),
    if (!is.null(x$lengths)) describe_lengths_of_spells(x$lengths, x$window$start),
    if (x[["weight"]] != x$events) paste("Total weight:", format_count(x[["weight"]])),
    if (!is.null(x$layers)) c("", format_layers(x$layers)),
    if (nrow(x$silences) > 0) describe_silences(x)
  ))
  invisible(x)
}

describe_lengths_of_spells <- function(quartiles, template) {
  shown <- vapply(quartiles, format_duration, "", template)
  paste0("Length of a spell: median ", shown[3], ", from ", shown[1], " to ", shown[5])
}

describe_silences <- function(x) {
  share <- round(100 * observed_time(x$silences) / observed_time(x$window))
  c(
    "",
    paste0(count_of(nrow(x$silences), "long silence"), ", ", share, "% of the window:"),
    paste0("  ", format_periods(x$silences)),
    "If nothing was observed then, say so with",
    if (nrow(x$suggested_window) <= 5) c(window_code(x$suggested_window), "which is"),
    "  window = summary(events)$suggested_window"
  )
}

# R code for a window. Edges are rounded outwards where text cannot hold them exactly.
window_code <- function(window) {
  template <- window$start
  edges <- function(x, round_to) {
    text <- switch(time_kind(template),
      numeric = number_labels(x),
      Date = quote_text(format(.Date(round_to(x)))),
      POSIXct = quote_text(format(restore_time(round_to(x), template), "%Y-%m-%d %H:%M:%S%z"))
    )
    paste0("c(", paste(text, collapse = ", "), ")")
  }
  periods <- periods_of(window)
  c(
    "  window = data.frame(",
    paste0("    start = ", edges(periods$start, floor), ","),
    paste0("    end = ", edges(periods$end, ceiling)),
    "  )"
  )
}

# Joining events to tables and to other events.

#' @rdname subset.ipp_events
#' @method c ipp_events
#' @export
c.ipp_events <- function(..., layer = FALSE) {
  call <- environment()
  parts <- Filter(Negate(is.null), list(...))
  if (!is.character(layer)) check_flag(layer)
  layers <- layers_of_logs(layer, parts)
  parts <- unname(parts)
  first <- validate_events(Find(function(part) inherits(part, "ipp_events"), parts), "...")
  parts <- lapply(parts, function(part) {
    if (is.data.frame(part)) part <- events_like(part, first, call)
    if (!inherits(part, "ipp_events")) part <- as_events(part, type = first$type)
    validate_events(part, "...", call)
  })
  for (k in seq_along(layers)) parts[[k]]$layer <- one_layer(layers[k], nrow(parts[[k]]))
  if (length(parts) == 1) parts[[1]] else join_events(parts, call)
}

#' @rdname events-table
#' @method rbind ipp_events
#' @export
rbind.ipp_events <- function(..., deparse.level = 1) { # nolint: object_name_linter.
  c.ipp_events(...)
}

# A data frame as events of the same type, zone and kind as others. A live feed may well deliver one
# moment, which has no default window: it gets one that reaches back by `reach`, or by a tick.
events_like <- function(x, events, call, reach = NULL) {
  template <- time_template(events)
  layout <- rlang::exec(new_layout, !!!spell_columns(x, events, call),
    type = events$type, layer = layer_column(x, events, call)
  )
  layout$tz <- time_zone(template)
  table <- frame_table(x, layout, call)
  if (length(table$time) == 0) abort_no_events(call)
  if (time_kind(table$time) == time_kind(template)) {
    table$time <- restore_time(as.double(table$time), template)
  }
  open <- which(!is.finite(table$end) & !table$end %in% -Inf)
  moments <- event_moments(lapply(table[c("time", if (is_spells(events)) "end")], as.double))
  moments <- moments[is.finite(moments)]
  if (length(open) > 0) {
    table$end <- replace(as.double(table$end), open, max(moments, periods_of(events$window)$end))
    moments <- c(moments, table$end[open])
  }
  window <- if (length(unique(moments)) == 1) {
    reach <- reach %||% min(
      finest_step(clock_of(events), events[["time"]]), observed_time(events$window)
    )
    new_window(moments[1] - reach, moments[1], table$time)
  }
  build_events(table, window = window, type = events$type, call = call)
}

# The `end` or `duration` argument for a table that is to be joined to some events.
spell_columns <- function(table, events, call) {
  if (!is_spells(events)) {
    return(list(end = FALSE))
  }
  found <- intersect(c("end", "duration"), tolower(names(table)))[1]
  if (is.na(found)) {
    cli::cli_abort(c(
      "The events are spells, so the new table needs a column {.field end} or {.field duration}.",
      i = "Rename its column, or make it events with {.fn as_events} first."
    ), call = call)
  }
  rlang::set_names(list(found), found)
}

# The column of a table that holds the layers of events like these, or NULL if they have none. It is
# named `layer`, or else holds their names, or else is named like a kind.
layer_column <- function(table, events, call) {
  known <- layer_names(events)
  if (is.null(known)) {
    return(NULL)
  }
  words <- known[!is_number_text(known)]
  holds <- vapply(table, function(x) is.atomic(x) && any(utils::head(x, 1000) %in% words), NA)
  simple <- simple_names(names(table))
  clues <- list(simple == "layer", holds, grepl(kind_pattern, simple))
  found <- Find(function(clue) sum(clue) == 1, clues)
  if (is.null(found)) {
    cli::cli_abort(c(
      "The events have layers, so the new table needs a column {.field layer}.",
      i = "Rename its column, or make it events with {.fn as_events} first."
    ), call = call)
  }
  unname(which(found))
}

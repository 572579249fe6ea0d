# Events that a fit has not seen.

# `newdata` as `events` like the fit's, and the `source` of their window: "given", "default", or
# "none" if they came as a bare table.
read_newdata <- function(fit, newdata, call) {
  if (!uses_events(fit$intensity)) {
    cli::cli_abort(c(
      "A fit with {.fn intensity_function} takes no {.arg newdata}: its profiles are not made from
       events.",
      i = "Fit with {.fn intensity_kernel} or {.fn intensity_histogram}."
    ), call = call)
  }
  bare <- is.data.frame(newdata)
  if (bare) newdata <- events_like(newdata, fit$events, call, smoothing_length(fit$intensity))
  events <- rlang::try_fetch(
    if (is.list(newdata) && !is.null(newdata[["format_version"]])) {
      as_events(newdata)
    } else {
      as_events(newdata, type = fit$events$type)
    },
    error = function(e) cli::cli_abort("{.arg newdata} must be events.", parent = e, call = call)
  )
  validate_events(events, "newdata", call)
  check_like_fit(events$type, fit$events$type, "events", call)
  check_like_fit(time_kind(events$window$start), time_kind(fit$events$window$start), "times", call)
  kind <- function(x) if (is_spells(x)) "lasting" else "instant"
  check_like_fit(kind(events), kind(fit$events), "events", call)
  if (keeps_layers(fit) && is.null(events[["layer"]])) {
    cli::cli_abort(c(
      "The fit has layers, and {.arg newdata} has none.",
      i = "Give {.arg layer} when you make those events."
    ), call = call)
  }
  report_new_layers(fit, events)
  if (is.null(layer_names(fit$events))) events$layer <- NULL
  events$window <- new_window(
    as.double(events$window$start), as.double(events$window$end), time_template(fit$events)
  )
  default <- window_source(events) == "default"
  list(events = events, source = if (bare) "none" else if (default) "default" else "given")
}

check_like_fit <- function(new, fitted, what, call) {
  if (new != fitted) {
    cli::cli_abort(c(
      "{.arg newdata} has {new} {what}, and the fit has {fitted} {what}.",
      i = "Make them alike with {.fn as_events}."
    ), call = call)
  }
}

# The projection of `newdata` by a fit, with its own `grid`, and in `wanted` the ids to project.
project_newdata <- function(fit, newdata, nodes, threads, call) {
  new <- read_newdata(fit, newdata, call)
  events <- new$events
  fitted <- fit$events
  if (new$source != "given" && any(inside_window(events[["time"]], fitted$window))) {
    events$window <- hold_events(fitted$window, events)
  }
  events$clock <- clock_of(fitted) # a few events can't show their tick
  grid <- fit$grid
  if (!identical(periods_of(events$window), periods_of(fitted$window))) {
    grid <- covering_times(fit$intensity, events$window, default_times)
    grid <- restore_time(grid, time_template(fitted))
  }
  wanted <- nodes %||% events$nodes$node[ego_rows(events, fit$role)]

  merged <- merge_nodes(list(events$nodes, fitted$nodes), events$type)
  events[["from"]] <- renumber(events[["from"]], merged$rows[[1]])
  events[["to"]] <- renumber(events[["to"]], merged$rows[[1]])
  events$nodes <- merged$nodes
  # The fit's layers can be asked for, whether or not they occur here.
  if (!is.null(events[["layer"]])) {
    events[["layer"]] <- bind_layers(list(one_layer(layer_names(fitted), 0), events[["layer"]]))
  }
  projector <- move_partners(fit$projector, merged$rows[[2]], events)
  index <- build_index(events, nrow(events$nodes), projector$blocks, threads)
  x <- new_projection(fit, projector, index = index, events = events)

  unknown <- count_unknown(x, requested_rows(x, wanted, call))
  if (unknown > 0) {
    cli::cli_inform(
      "In {count_of(unknown, 'event')} of {.arg newdata}, a partner is unknown to the basis
       {if (keeps_layers(fit)) 'in that layer ' else ''}and adds nothing.",
      class = "ipp_unknown_partners"
    )
  }
  c(x, list(grid = grid, wanted = wanted))
}

# The number of events that give one of `rows` a partner that is not in the basis.
count_unknown <- function(x, rows) {
  wanted <- replace(logical(nrow(x$events$nodes)), rows, TRUE)
  lost <- lapply(readings_of(x$events, x$projector$blocks), function(reading) {
    wanted[reading$ego] & x$projector$row_of_column[reading_columns(reading)] == 0
  })
  sum(Reduce(`|`, lost))
}

# Events that a fit has not seen.

# `newdata` as `events` like the fit's, and the `origin` of their window: "given", "default" (it is
# the one that as_events() derives from the times) or "none" (they came as a bare table).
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
  events$window <- new_window(
    as.double(events$window$start), as.double(events$window$end), time_template(fit$events)
  )
  default <- is_default_window(events$window, events)
  list(events = events, origin = if (bare) "none" else if (default) "default" else "given")
}

check_like_fit <- function(new, fitted, what, call) {
  if (new != fitted) {
    cli::cli_abort(c(
      "{.arg newdata} has {new} {what}, and the fit has {fitted} {what}.",
      i = "Make them alike with {.fn as_events}."
    ), call = call)
  }
}

# The fit with the same basis over another node table, in which its nodes have the `rows`. The
# index and the events are left for the caller to replace.
move_columns <- function(fit, rows, nodes) {
  old <- partner_columns(seq_along(rows), fit$role)
  new <- partner_columns(rows, fit$role)
  size <- nodes * columns_per_node(fit$role)
  move <- function(x) replace(vector(typeof(x), size), new, x[old])
  fit$row_of_column <- move(fit$row_of_column)
  fit$active <- move(fit$active)
  if (!is.null(fit$column_scale)) fit$column_scale <- move(fit$column_scale)
  fit
}

# The fit with `newdata` in place of its events, and in `wanted` the ids of the nodes to project.
with_newdata <- function(fit, newdata, nodes, threads, call) {
  new <- read_newdata(fit, newdata, call)
  events <- new$events
  fitted <- fit$events
  if (new$origin != "given" && any(inside_window(events$time, fitted$window))) {
    events$window <- hold_events(fitted$window, events)
  }
  if (!identical(periods_of(events$window), periods_of(fitted$window))) {
    times <- covering_times(fit$intensity, events$window, 500)
    fit$grid <- restore_time(times, time_template(fitted))
  }
  fit$wanted <- nodes %||% events$nodes$node[owner_rows(events, fit$role)]

  merged <- merge_nodes(list(events$nodes, fitted$nodes), events$type)
  events[["from"]] <- renumber(events[["from"]], merged$rows[[1]])
  events[["to"]] <- renumber(events[["to"]], merged$rows[[1]])
  events$nodes <- merged$nodes
  fit <- move_columns(fit, merged$rows[[2]], nrow(merged$nodes))
  fit$events <- events
  fit$index <- build_index(events, nrow(events$nodes), fit$role, threads)

  unknown <- count_unknown(fit, events, requested_rows(fit, fit$wanted, call))
  if (unknown > 0) {
    cli::cli_inform(
      "In {count_of(unknown, 'event')} of {.arg newdata}, a partner is unknown to the basis and adds
       nothing.",
      class = "ipp_unknown_partners"
    )
  }
  fit
}

# The number of events that give one of `rows` a partner that is not in the basis.
count_unknown <- function(fit, events, rows) {
  wanted <- replace(logical(nrow(events$nodes)), rows, TRUE)
  lost <- lapply(readings_of(events, fit$role), function(reading) {
    column <- reading$stride * (reading$partner - 1) + reading$shift + 1
    wanted[reading$owner] & fit$row_of_column[column] == 0
  })
  sum(Reduce(`|`, lost))
}

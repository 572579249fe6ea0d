#' Add events to a fit
#'
#' Suppose that you fitted last month's log, and today's events have arrived. `append_events()` adds
#' this batch to the fit, with any new nodes, and extends the window. The basis stays as it is, so
#' new positions can be compared with old ones. It costs only as much as copying the events once. A
#' new node gets a trajectory, but meeting it moves nobody else until you refit. Nor does an event
#' of a new layer, unless the fit pools its layers.
#'
#' @section When to refit:
#' A message says how much of the batch the basis explains, and how much of the fitted events. Each
#' figure is the share of the squared intensity that lies in the fitted subspace. Expect a little
#' less for the batch, because the basis was chosen to suit the fitted events. If the share falls
#' and stays low, the network is behaving in a way that the basis cannot show, and it is time to
#' refit.
#'
#' Both shares are corrected for noise, unlike the one in [summary.ipp_fit()], so a batch does not
#' score less for being quiet. To correct them, time is cut into stretches of half a bandwidth or
#' bin, and alternate stretches form two halves of the data. Each squared intensity is then replaced
#' by the product of the two halves' estimates. Only pairs that meet again within about a bandwidth
#' add to that product. With few such pairs the share is uncertain, and with none it is `NA`.
#'
#' The share is taken before any `transform`, over the batch's nodes, at up to 50 times in its span.
#' A batch that adds to the window is smoothed together with the events before it.
#'
#' `refit = TRUE` gives the same result as calling [ipp()] on all the events with the same
#' arguments. The solver starts from the old basis. A dimension, bandwidth or bin width that was
#' chosen automatically is kept. Positions from before a refit cannot be compared with those after
#' it.
#'
#' @section The window:
#' How the window grows depends on what you pass as `newdata`.
#'
#' * If you gave the new events a `window`, it is added to the fit's. Any time between the two
#'   counts as not observed.
#' * If you pass a data frame, observation is taken to have gone on without a break. The fit's
#'   nearest period is stretched to hold the new events.
#' * If you pass events that have the default window, they are treated like a data frame, with one
#'   exception. When all of them lie more than a bandwidth or bin away from the fit's window, they
#'   start a new period.
#'
#' If [ipp_auto()] found the fit's periods, long silences among the new events are left out too.
#'
#' @param fit A fit from [ipp()] or [ipp_auto()]. It must not have been made on a cluster, or with
#'   [intensity_function()].
#' @param newdata Events of the fit's type and class of time, or anything that [as_events()] takes.
#'   A data frame of spells needs a column `end` or `duration`, and one with layers a column
#'   `layer`. An event that the fit already has is added again. With `refit = TRUE` it may be
#'   `NULL`, to refit on the events so far.
#' @param refit `TRUE` to learn the basis again, from all the events.
#' @param threads A whole number, or `NULL`, as in [ipp()].
#' @return A new fit, whose `grid` covers the new window. Its field `batches` is a data frame with a
#'   row for each batch so far. It gives the `time` of the batch's last event, its numbers of
#'   `events` and `new_nodes`, and the share `explained` by the basis that the fit had when the
#'   batch arrived.
#' @references Modell, A., Gallagher, I., Ceccherini, E., Whiteley, N. and Rubin-Delanchy, P.
#'   (2023). Intensity Profile Projection: a framework for continuous-time representation learning
#'   for dynamic networks. *Advances in Neural Information Processing Systems* 36.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' fit <- ipp(subset(events, window = c(0, 0.5)), d = 2, intensity = intensity_kernel(0.1))
#' fit <- append_events(fit, subset(events, window = c(0.5, 1)))
#' fit$batches
#' autoplot(predict(fit), group = "community")
#' @export
append_events <- function(fit, newdata, refit = FALSE, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  rlang::check_required(newdata)
  check_flag(refit)
  threads <- resolve_threads(threads)
  if (on_cluster(fit$events)) {
    cli::cli_abort(c(
      "Events can't be appended to a fit made on a cluster, whose events stay on the workers.",
      i = "Project them with {.code predict(newdata = )}, or distribute all the files and refit."
    ))
  }
  if (refit) {
    if (!is.null(newdata)) fit <- add_batch(fit, read_newdata(fit, newdata, call), threads, call)
    return(refit_basis(fit, threads, call))
  }
  new <- read_newdata(fit, newdata, call)
  fit$fitted_share <- fit$fitted_share %||% fitted_explained(fit, threads, call)
  fit <- add_batch(fit, new, threads, call)
  batch <- fit$batches[nrow(fit$batches), ]
  cli::cli_inform(c(
    "Added {count_of(batch$events, 'event')} and {count_of(batch$new_nodes, 'new node')}.",
    i = if (!is.na(batch$explained)) {
      "The basis explains {round(100 * batch$explained)}% of this batch, and
       {round(100 * fit$fitted_share)}% of the fitted events."
    }
  ), class = "ipp_appended")
  fit
}

# `new` comes from read_newdata().
add_batch <- function(fit, new, threads, call) {
  old <- fit$events
  batch <- new$events
  reach <- smoothing_length(fit$intensity)
  continues <- new$source == "none" ||
    (new$source == "default" && !all(is.na(nearest_observed(batch[["time"]], old$window, reach))))
  events <- c(old, batch)
  if (continues) events$window <- hold_events(old$window, batch)
  source <- window_source(old)
  events <- if (source == "found" && new$source != "given") {
    with_window(events, find_new_periods(events, old$window), source)
  } else {
    with_window(events, events$window, if (continues) source else "given")
  }

  # Only in a bipartite network do old nodes move: the "to" set makes room for new "from" nodes.
  count <- nrow(events$nodes)
  rows <- seq_len(nrow(old$nodes))
  if (old$type == "bipartite") {
    senders <- sum(old$nodes$set == "from")
    rows <- rows + (rows > senders) * (sum(events$nodes$set == "from") - senders)
  }
  added <- tail(events, nrow(batch))
  blocks <- fit$projector$blocks
  fit$projector <- move_partners(fit$projector, rows, added)
  index <- build_index(added, count, fit$projector$blocks, threads)
  moved <- move_index(fit$index, rows, count, moved_columns(blocks, rows, fit$projector$blocks))
  fit$index <- cpp_merge_indexes(moved, index, new_task("Adding events", threads))
  fit$events <- events
  lengthened <- !identical(periods_of(events$window), periods_of(old$window))
  if (lengthened) fit <- with_longer_grid(fit, call)

  span <- range(event_moments(batch))
  explained <- batch_explained(fit, index, span, lengthened, threads, call)
  fit$batches <- rbind(fit$batches, data.frame(
    time = restore_time(span[2], time_template(old)), events = length(batch[["time"]]),
    new_nodes = count - length(rows), explained = explained
  ))
  fit
}

# The window of a fit that found its own periods, with the silences among later events left out too.
find_new_periods <- function(events, old) {
  ends <- range(unlist(periods_of(events$window)))
  found <- active_periods(event_runs(events), new_window(ends[1], ends[2], old$start))
  join_periods(
    c(as.double(old$start), as.double(found$start)), c(as.double(old$end), as.double(found$end)),
    old$start
  )
}

# The index over `count` nodes, with its own `rows` and `columns` at these increasing places.
move_index <- function(index, rows, count, columns) {
  if (rows[length(rows)] != length(rows)) {
    index$offset <- c(0, cumsum(replace(numeric(count), rows, diff(index$offset))))
  }
  if (columns[length(columns)] != length(columns)) {
    index$column <- columns[index$column + 1L] - 1L
    index$columns <- as.double(columns[length(columns)])
  }
  index
}

with_longer_grid <- function(fit, call) {
  window <- fit$events$window
  fit$intensity <- resolve_intensity(fit$intensity, window, call)
  size <- if (length(fit$asked$grid) == 1) length(fit$grid)
  grid <- suppressWarnings(learning_grid(fit$intensity, window, size, call), "ipp_unused_grid")
  fit$grid <- restore_time(grid$shown %||% grid$time, window$start)
  fit
}

refit_basis <- function(fit, threads, call) {
  events <- fit$events
  if (!is.null(fit$batches) && window_source(events) == "default") {
    events <- with_window(events, own_window(events, time_template(events), call), "default")
  }
  asked <- fit$asked
  targets <- targets_of(fit$projector$blocks) %||%
    if (!identical(fit[["weighting"]], "pooled")) event_targets(events)
  model <- new_model(
    events, fit$transform, fit$hollow, fit$robust, asked$laplacian, fit$role, threads, call,
    if (keeps_layers(fit) || is.null(targets)) fit$index, uses_directions(fit), fit[["weighting"]],
    targets, fit$borrow
  )
  model$asked <- asked
  intensity <- if (is.null(asked$bins)) fit$intensity else intensity_histogram(asked$bins)
  model <- with_intensity(model, intensity, asked$grid, call)
  columns <- basis_columns(model$projector)
  if (!keeps_layers(fit)) columns <- pooled_columns(columns, model$projector$blocks)
  start <- column_vectors(fit$projector, columns)
  result <- learn_subspace(model, fit$d, fit$tol, threads, call, start)
  report_weakness(result)
  result$batches <- fit$batches
  result
}

# Adding events to a fit. See ?append_events.

append_to_fit <- function(fit, newdata, refit, threads, call) {
  if (on_cluster(fit$events)) {
    cli::cli_abort(c(
      "Events can't be appended to a fit made on a cluster, whose events stay on the workers.",
      i = "Project them with {.code predict(newdata = )}, or distribute all the files and refit."
    ), call = call)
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

# Positions, a few times at once, for summaries that would not fit in memory as trajectories.

# The first argument of a summary, as a *source* of positions: a projection, or trajectories. An
# embedding gives its trajectories at `times`.
as_source <- function(fit, times, call) {
  if (inherits(fit, "ipp_fit")) {
    return(validate_fit(fit, call = call))
  }
  if (inherits(fit, "ipp_embedding")) {
    return(predict(fit, times))
  }
  if (!inherits(fit, "ipp_trajectories")) {
    abort_argument(fit, "a fit from `ipp()`, trajectories or an embedding", "fit", call)
  }
  validate_trajectories(fit, call = call)
  if (length(fit) == 0) cli::cli_abort("{.arg fit} holds no positions.", call = call)
  fit
}

# A source's table of `nodes`, the `rows` of it that have positions, its `window` and dimension `d`.
source_layout <- function(source) {
  if (is.list(source)) {
    events <- source$events
    rows <- ego_rows(events, source$role)
    d <- ncol(source$projector$basis)
    return(list(nodes = events$nodes, rows = rows, window = events$window, d = d))
  }
  list(
    nodes = attr(source, "nodes"), rows = seq_len(nrow(source)), window = attr(source, "window"),
    d = ncol(source)
  )
}

# The `positions` of a source's `rows` at the times `at`, as a plain array, and where they are
# `absent`.
source_positions <- function(source, part, threads, call) {
  if (is.list(source)) {
    return(list(
      positions = project(source, part, threads, call), absent = find_absent(source, part, threads)
    ))
  }
  slices <- match(part$at, as.double(attr(source, "times")))
  positions <- .subset(source, part$rows, seq_len(ncol(source)), slices, drop = FALSE)
  if (any(is.infinite(positions))) {
    cli::cli_abort("{.arg fit} must be finite, but it holds infinite positions.", call = call)
  }
  storage.mode(positions) <- "double"
  list(positions = positions, absent = attr(source, "absent")[part$rows, slices, drop = FALSE])
}

# A list of f(positions, b, velocities) for each time b of a request, or NULL where nothing was
# observed. The two are matrices [node, dimension], and `velocities` is NULL unless `moving`, which
# needs a fit. With `normalise`, they are those of the positions scaled to length 1, and NaN at the
# origin.
over_times <- function(source, request, f, normalise = FALSE, moving = FALSE, threads, call) {
  results <- vector("list", length(request$at))
  start_progress(call)
  for (run in time_runs(length(request$at), request$rows, source_layout(source)$d)) {
    show_progress("Placing the nodes", (run[1] - 1) / length(request$at))
    part <- list(rows = request$rows, at = request$at[run], slot = seq_along(run))
    found <- source_positions(source, part, threads, call)
    slopes <- if (moving) project_slopes(source, part, threads, call)
    for (b in seq_along(run)) {
      x <- cpp_known_positions(found$positions, b, found$absent, normalise)
      v <- if (moving) replace(positions_at(slopes, b), is.na(x), NA)
      if (normalise && moving) {
        v <- (v - x * rowSums(x * v)) / sqrt(rowSums(positions_at(found$positions, b)^2))
      }
      results[[run[b]]] <- f(x, run[b], v)
    }
  }
  results[request$slot]
}

# A request for every node of a source, for a result of `width` numbers for each node and time.
# Trajectories answer at the nearest of their own times.
summary_request <- function(source, times, call, width = 0) {
  if (inherits(source, "ipp_fit")) {
    return(new_request(source, times, NULL, width, call))
  }
  have <- as.double(attr(source, "times"))
  times <- if (is.null(times)) have else have[nearest_slices(source, times, call)]
  at <- sort(unique(times))
  list(rows = seq_len(nrow(source)), times = times, at = at, slot = match(times, at))
}

# The line of print() that says that a result rests on directions, or NULL.
describe_directions <- function(x) {
  if (isTRUE(attr(x, "directions"))) "directions (positions scaled to length 1)"
}

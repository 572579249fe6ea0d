# The fit class: a model (see fit-model.R), the documented results, and
#
# spectrum       what summary() needs to know of Sigma
# solver         what the fit cost
# asked          `bins`, `grid` and `laplacian` as the user gave them, for a refit on more events
new_fit <- function(model, pairs, moment, tol, basis) {
  grid <- model$quadrature
  model$quadrature <- model$node_rank <- model$stretch <- NULL
  d <- ncol(basis)
  columns <- basis_columns(model$projector)
  ids <- model$events$nodes$node
  rows <- node_of_column(columns, model$projector$blocks)
  if (!identical(rows, seq_along(ids))) ids <- ids[rows]
  dimnames(basis) <- list(ids, NULL)
  model$projector$basis <- basis
  diagonal <- numeric(length(columns))
  diagonal[moment$active] <- moment$diagonal * moment$scale
  squares <- pairs$vectors^2
  results <- list(
    basis = basis, sigma = sqrt(pmax(pairs$values[seq_len(d)], 0)), d = d,
    grid = restore_time(grid$shown %||% grid$time, time_template(model$events)), tol = tol,
    spectrum = list(
      values = pairs$values, resolution = pairs$resolution, trace = sum(diagonal),
      from_diagonal = drop(crossprod(squares, diagonal)), spread = 1 / colSums(squares^2),
      diagonal = if (keeps_layers(model)) diagonal
    ),
    solver = list(
      products = pairs$products, vector_products = pairs$vector_products,
      converged = all(pairs$errors[seq_len(d)] <= 1)
    ),
    format_version = format_version
  )
  structure(c(results, model), class = "ipp_fit")
}

# Checks the shape in constant time. The C++ core checks each value that it reads.
validate_fit <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_fit")) abort_argument(x, "a fit from `ipp()`", arg, call)
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  sound <- c(
    basis = is.matrix(x$basis) && is.double(x$basis) && isTRUE(ncol(x$basis) == x$d),
    sigma = is.double(x$sigma) && isTRUE(length(x$sigma) == x$d),
    grid = is.numeric(unclass(x$grid)) && length(x$grid) > 0,
    intensity = inherits(x$intensity, "ipp_intensity") && is_number(smoothing_length(x$intensity)),
    events = is.list(x$events) && is.data.frame(x$events$nodes) && is_window(x$events$window)
  )
  check_sound(sound, arg, call)
  if (x$format_version < 3) x <- upgrade_fit(x)
  x$borrow <- x[["borrow"]] %||% 0 # which fits of releases before 0.4.0 lack
  if (is.list(x$projector)) x$projector$basis <- x$basis # the documented field has the last word
  check_sound(c(projector = is_projector(x$projector)), arg, call)
  x
}

# Before format 3, the fields of the projector lay in the fit, and so did what it knew of its
# window.
upgrade_fit <- function(fit) {
  fit$projector <- new_projector(
    blocks_of(fit$role), fit$row_of_column, fit$transform, fit$column_scale,
    directions = isTRUE(fit[["by_direction"]])
  )
  first <- fit$first_batch
  source <- if (isTRUE(fit$asked$periods)) {
    "found"
  } else if (is.null(first)) {
    window_source(fit$events)
  } else {
    rows <- lapply(unclass(fit$events)[c("time", "end")], utils::head, first$count)
    window_source(c(rows, list(window = first$window)))
  }
  fit$events <- with_window(fit$events, fit$events$window, source)
  fit[c("row_of_column", "column_scale", "by_direction", "first_batch")] <- NULL
  fit$format_version <- format_version
  fit
}

#' @export
print.ipp_fit <- function(x, ...) {
  cat(fit_header(validate_fit(x)), sep = "\n")
  cat("Use predict() for the trajectories, and summary() to check the fit.\n")
  invisible(x)
}

option_names <- function(x) {
  names <- c(
    if (is.function(x$transform)) "transformed" else if (x$transform == "sqrt") "square root",
    if (isTRUE(x$laplacian)) "laplacian",
    if (is.numeric(x$laplacian)) sprintf("laplacian (tau = %.3g)", x$laplacian),
    if (x$robust) "robust",
    if (x$hollow) "hollow",
    if (isTRUE(x$borrow > 0)) paste("borrow", x$borrow)
  )
  if (length(names) > 0) toString(names)
}

fit_header <- function(fit) {
  score <- fit$selection$held_out$score
  sigma <- c(format(utils::head(fit$sigma, 6), digits = 3, trim = TRUE), if (fit$d > 6) "...")
  c(
    cli::pluralize(
      "<ipp_fit> {fit$d} dimension{?s} for ",
      "{format_count(length(ego_rows(fit$events, fit$role)))} nodes"
    ),
    format_fields(
      events = paste0(
        format_count(count_events(fit$events)), ", ", fit$events$type,
        if (!is.null(fit$role)) paste0(", role \"", fit$role, "\"")
      ),
      layers = describe_weighting(fit),
      intensity = format(fit$intensity, template = time_template(fit$events)),
      grid = paste(format_count(length(fit$grid)), if (length(fit$grid) > 1) "times" else "time"),
      options = option_names(fit),
      score = if (is_number(score)) sprintf("%.2f on hidden pairs, where 0.5 is chance", score),
      sigma = paste(sigma, collapse = " ")
    )
  )
}

# The events of the argument `x`, which is a fit, events, or anything that as_events() takes. They
# may be on a cluster only if `anywhere`.
events_of <- function(x, call, anywhere = FALSE) {
  events <- if (inherits(x, "ipp_fit")) validate_fit(x, call = call)$events else as_events(x)
  if (anywhere && inherits(events, "ipp_distributed")) {
    events
  } else {
    validate_events(events, "x", call)
  }
}

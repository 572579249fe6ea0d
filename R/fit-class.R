# The fit class: a model (see fit-model.R), the documented results, and
#
# row_of_column  the row of the basis that each column of the index stands for, or 0
# spectrum       what summary() needs to know of Sigma
# solver         what the fit cost
# asked          `bins`, `grid` and `laplacian` as the user gave them, for a refit on more events,
#                and `periods` if the window was found from the events
# by_direction   TRUE in a fit from ipp_auto(), whose plots and summaries use directions
new_fit <- function(model, pairs, moment, tol) {
  grid <- model$quadrature
  model$quadrature <- NULL
  basis <- pairs$vectors
  d <- ncol(basis)
  columns <- basis_columns(model)
  ids <- model$events$nodes$node
  if (length(columns) != length(ids) || identical(model$role, "both")) {
    ids <- rep_len(ids[partner_rows(model$events, model$role)], length(columns))
  }
  dimnames(basis) <- list(ids, NULL)
  diagonal <- numeric(length(columns))
  diagonal[moment$active] <- moment$diagonal * moment$scale
  squares <- basis^2
  results <- list(
    basis = basis, sigma = sqrt(pmax(pairs$values[seq_len(d)], 0)), d = d,
    grid = restore_time(grid$shown %||% grid$time, time_template(model$events)), tol = tol,
    row_of_column = basis_rows(model),
    spectrum = list(
      values = pairs$values, resolution = pairs$resolution, trace = sum(diagonal),
      from_diagonal = drop(crossprod(squares, diagonal)), spread = 1 / colSums(squares^2)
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
  x
}

#' @export
print.ipp_fit <- function(x, ...) {
  validate_fit(x)
  cat(fit_header(x), sep = "\n")
  cat("Use predict() for the trajectories, and summary() to check the fit.\n")
  invisible(x)
}

option_names <- function(x) {
  names <- c(
    if (is.function(x$transform)) "transformed" else if (x$transform == "sqrt") "square root",
    if (isTRUE(x$laplacian)) "laplacian",
    if (is.numeric(x$laplacian)) sprintf("laplacian (tau = %.3g)", x$laplacian),
    if (x$robust) "robust",
    if (x$hollow) "hollow"
  )
  if (length(names) > 0) toString(names)
}

fit_header <- function(fit) {
  score <- fit$selection$held_out$score
  sigma <- c(format(utils::head(fit$sigma, 6), digits = 3, trim = TRUE), if (fit$d > 6) "...")
  c(
    cli::pluralize(
      "<ipp_fit> {fit$d} dimension{?s} for ",
      "{format_count(length(owner_rows(fit$events, fit$role)))} nodes"
    ),
    format_fields(
      events = paste0(
        format_count(count_events(fit$events)), ", ", fit$events$type,
        if (!is.null(fit$role)) paste0(", role \"", fit$role, "\"")
      ),
      intensity = format(fit$intensity, template = time_template(fit$events)),
      grid = paste(format_count(length(fit$grid)), if (length(fit$grid) > 1) "times" else "time"),
      options = option_names(fit),
      score = if (is_number(score)) sprintf("%.2f on hidden pairs, where 0.5 is chance", score),
      sigma = paste(sigma, collapse = " ")
    )
  )
}

# Are the fit's events on a cluster?
is_distributed <- function(fit) {
  is.null(fit$events[["time"]])
}

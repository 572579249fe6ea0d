# A model is all that defines the profiles, and a fit is a model with a basis. Its fields:
#
# events, role   the network, and how it is read
# index          see events-index.R
# intensity      a resolved estimator
# quadrature     the times and weights over which Sigma is summed, until the model is fitted
# transform, laplacian, robust, hollow   the options of ipp(); `laplacian` is FALSE or tau
# column_scale   what the Laplacian option multiplies each column of the index by, or NULL
# active         the columns of the index in which some profile can be non-zero
new_model <- function(events, transform = "none", hollow = FALSE, robust = FALSE, laplacian = FALSE,
                      role = NULL, threads = 1, call = caller_env(), index = NULL) {
  check_transform(transform, call)
  check_flag(hollow, call = call)
  check_flag(robust, call = call)
  if (!rlang::is_bool(laplacian) && !(is_number(laplacian) && laplacian >= 0)) {
    abort_argument(laplacian, "TRUE, FALSE or a number that is not negative", "laplacian", call)
  }
  role <- resolve_role(role, events, call)
  index <- index %||% index_events(events, role, threads)
  degrees <- column_totals(index, threads) / observed_time(events$window)
  if (isTRUE(laplacian)) {
    laplacian <- mean(degrees[partner_columns(partner_rows(events, role), role)])
  }
  list(
    events = events, role = role, index = index, intensity = NULL, transform = transform,
    hollow = hollow, robust = robust, laplacian = laplacian,
    column_scale = if (!isFALSE(laplacian)) laplacian_scale(degrees, laplacian),
    active = degrees > 0
  )
}

# The model with an estimator, and with the `grid` argument of ipp() as its `quadrature`.
with_intensity <- function(model, intensity, grid, call) {
  window <- model$events$window
  model$intensity <- resolve_intensity(intensity, window, call)
  model$quadrature <- learning_grid(model$intensity, window, grid, call)
  model
}

# These three have methods for events that are spread over a cluster.
index_events <- function(events, role, threads) UseMethod("index_events")

column_totals <- function(index, threads) UseMethod("column_totals")

# Some rows' events in this process: an `index`, and the `rows` of it that hold them.
local_rows <- function(index, rows) UseMethod("local_rows")

#' @export
index_events.default <- function(events, role, threads) {
  build_index(events, nrow(events$nodes), role, threads)
}

#' @export
column_totals.default <- function(index, threads) {
  cpp_column_totals(index, list(threads = threads))
}

#' @export
local_rows.default <- function(index, rows) {
  list(index = index, rows = rows)
}

laplacian_scale <- function(degrees, tau) {
  ifelse(degrees + tau > 0, 1 / sqrt(degrees + tau), 0)
}

check_transform <- function(transform, call) {
  if (is.function(transform)) {
    if (!isTRUE(transform(0) == 0)) {
      cli::cli_abort(c(
        "{.arg transform} must map 0 to 0, so that pairs that never meet stay out of the fit.",
        i = "Use {.fn log1p} in place of {.fn log}, for example."
      ), call = call)
    }
  } else if (!rlang::is_string(transform, c("none", "sqrt"))) {
    abort_argument(transform, "\"none\", \"sqrt\" or a function", "transform", call)
  }
}

check_dimension <- function(d, model, call = caller_env()) {
  size <- length(basis_columns(model))
  if (isTRUE(d > size)) {
    cli::cli_abort(c(
      "{.arg d} is {format_count(d)}, but a profile has only {format_count(size)} entries.",
      i = "Ask for at most that many dimensions, or leave {.arg d} out."
    ), call = call)
  }
  if (!is.null(d)) check_count(d, max = max_dimension, call = call)
}

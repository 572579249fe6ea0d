# A model is all that defines the profiles, and a fit is a model with a basis. Its fields:
#
# events, role   the network, and how it is read
# index          see projector-blocks.R
# intensity      a resolved estimator
# quadrature     the times and weights over which Sigma is summed, until the model is fitted
# transform, laplacian, robust, hollow, borrow   the options of ipp(); `laplacian` is FALSE or tau
# weighting      the argument `layer_weights` of ipp(), as from resolve_layer_weights()
# layer_weights  the weight of each layer, or NULL unless layers are kept apart
# projector      see projector-class.R
# active         the columns of the index in which some profile can be non-zero
# stretch        NULL, or how a search hides its pairs (see hidden_stretch())
# node_rank      NULL, or the order in which the solver takes the nodes (see rank_nodes())
#
# An `index` that is given must be over the `targets`.
new_model <- function(events, transform = "none", hollow = FALSE, robust = FALSE, laplacian = FALSE,
                      role = NULL, threads = 1, call = caller_env(), index = NULL,
                      directions = FALSE, layer_weights = NULL, targets = event_targets(events),
                      borrow = 0) {
  check_transform(transform, call)
  check_flag(hollow, call = call)
  check_flag(robust, call = call)
  check_borrow(borrow, events, call)
  if (!rlang::is_bool(laplacian) && !(is_number(laplacian) && laplacian >= 0)) {
    abort_argument(laplacian, "TRUE, FALSE or a number that is not negative", "laplacian", call)
  }
  role <- resolve_role(role, events, call)
  weighting <- resolve_layer_weights(layer_weights, events, call)
  if (identical(weighting, "pooled")) targets <- NULL
  index <- index %||% index_events(events, role, threads, targets)
  degrees <- column_totals(index, threads) / observed_time(events$window)
  projector <- plain_projector(events, role, targets, degrees > 0)
  if (isTRUE(laplacian)) laplacian <- mean(degrees[basis_columns(projector)])
  projector <- vary_projector(projector,
    transform = transform, weights = if (!isFALSE(laplacian)) laplacian_scale(degrees, laplacian),
    directions = directions
  )
  weights <- if (!is.null(targets)) weigh_layers(weighting, projector, degrees)
  if (any(weights != 1)) {
    scale <- unname(weights)[layer_of_column(seq_along(degrees), projector$blocks)]
    projector <- vary_projector(projector, weights = (projector$weights %||% 1) * scale)
  }
  list(
    events = events, role = role, index = index, intensity = NULL, transform = transform,
    hollow = hollow, robust = robust, laplacian = laplacian, borrow = borrow, weighting = weighting,
    layer_weights = weights, projector = projector, active = degrees > 0
  )
}

# The model with an estimator, and with the `grid` argument of ipp() as its `quadrature`.
with_intensity <- function(model, intensity, grid, call) {
  window <- model$events$window
  model$intensity <- resolve_intensity(intensity, window, call)
  model$quadrature <- learning_grid(model$intensity, window, grid, call)
  model$quadrature$shown <- on_ticks(model$quadrature$shown, model$events)
  model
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
  size <- length(basis_columns(model$projector))
  if (isTRUE(d > size)) {
    cli::cli_abort(c(
      "{.arg d} is {format_count(d)}, but a profile has only {format_count(size)} entries.",
      i = "Ask for at most that many dimensions, or leave {.arg d} out."
    ), call = call)
  }
  if (!is.null(d)) check_count(d, max = max_dimension, call = call)
}

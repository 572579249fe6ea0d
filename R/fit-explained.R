# The share of the squared intensity that lies in the subspace, less noise. See ?append_events.

# Samples of these sizes keep the check about as quick as copying the events.
explained_limits <- list(nodes = 5000, times = 50, profiles = 5e6)

# For the rows of the batch's `index`, over the `span` of its times.
batch_explained <- function(fit, index, span, with_old, threads, call) {
  weights <- fit$projector$weights
  if (!is.null(weights)) {
    unknown <- fit$projector$row_of_column == 0
    degrees <- column_totals(fit$index, threads)[unknown] / observed_time(fit$events$window)
    layer <- layer_of_column(which(unknown), fit$projector$blocks)
    scale <- if (isFALSE(fit$laplacian)) 1 else laplacian_scale(degrees, fit$laplacian)
    if (!is.null(layer)) scale <- scale * unname(fit$layer_weights[as.character(layer)]) %|% 1
    weights[unknown] <- scale
  }
  rows <- which(diff(index$offset) > 0)
  explained_share(fit, rows, span, threads, call, weights, if (with_old) fit$index else index)
}

# For a sample of the fitted nodes, over the whole window.
fitted_explained <- function(fit, threads, call) {
  rows <- ego_rows(fit$events, fit$role)
  span <- range(unlist(periods_of(fit$events$window)))
  rows <- rows[spread_evenly(length(rows), explained_limits$nodes)]
  explained_share(fit, rows, span, threads, call)
}

explained_share <- function(fit, rows, span, threads, call, weights = fit$projector$weights,
                            index = fit$index) {
  projector <- vary_projector(fit$projector, transform = "none", weights = weights)
  x <- new_projection(fit, projector, learning_estimator(fit$intensity), index)
  count <- min(
    explained_limits$times, 1 + 2 * diff(span) / smoothing_length(x$intensity),
    1 + explained_limits$profiles / length(rows)
  )
  times <- seq(span[2], span[1], length.out = floor(count))
  request <- list(rows = rows, at = sort(unique(nearest_observed(times, fit$events$window, 0))))
  energy <- project_halves(x, request, span[1], fit$robust, threads, call)
  if (energy$projected$squares == 0) {
    return(if (energy$total$squares > 0) 0 else NA_real_)
  }
  if (2 * energy$total$products <= 1e-9 * energy$total$squares) {
    return(NA_real_)
  }
  min(1, max(0, energy$projected$products / energy$total$products))
}

# Fitting the curves of one kind of pair, by penalised logistic regression.
#
# Curves are a list, as src/core/forecast/curves.h describes. Each term has a penalty on its
# roughness, whose strength is learned by MacKay's update of the marginal likelihood. So a term that
# the events do not support fades to nothing, and a short log gets a simple model.

# As in the core.
curve_knots <- 9
surface_knots <- 4

# Flat curves at `constant`, for those of the wanted terms whose measures vary in the sample.
new_curves <- function(measures, terms, constant) {
  some <- measures[, spread_evenly(ncol(measures), 5000), drop = FALSE]
  ends <- apply(some, 1, function(x) {
    if (length(x) == 0) c(0, 0) else stats::quantile(x, c(0.001, 0.999), names = FALSE)
  })
  varies <- ends[2, ] - ends[1, ] > 1e-3
  curves <- terms$curves[varies[terms$curves]]
  surfaces <- terms$surfaces[, colSums(matrix(varies[terms$surfaces], 2)) == 2, drop = FALSE]
  size <- length(curves) * curve_knots + ncol(surfaces) * surface_knots^2
  list(
    lower = ends[1, ], upper = ends[2, ], curves = curves, surfaces = surfaces,
    centre = constant, coefficients = c(constant, numeric(size)),
    strength = rep(10, length(curves) + ncol(surfaces))
  )
}

# For each term, the positions of its coefficients.
term_columns <- function(curves) {
  sizes <- rep(c(curve_knots, surface_knots^2), c(length(curves$curves), ncol(curves$surfaces)))
  unname(split(seq_len(sum(sizes)) + 1, rep(seq_along(sizes), sizes)))
}

# For each term, the matrix of its roughness: squared slopes and bends, and a little of its size.
term_penalties <- function(curves) {
  line <- function(knots) {
    unit <- diag(knots)
    crossprod(diff(unit)) + 10 * crossprod(diff(unit, differences = 2)) + 0.01 * unit
  }
  unit <- diag(surface_knots)
  surface <- line(surface_knots) %x% unit + unit %x% line(surface_knots)
  rep(list(line(curve_knots), surface), c(length(curves$curves), ncol(curves$surfaces)))
}

# The constant is held loosely to its first value, so that it stays finite without any event.
penalty_matrix <- function(curves) {
  penalty <- diag(0.01, length(curves$coefficients))
  columns <- term_columns(curves)
  blocks <- term_penalties(curves)
  for (k in seq_along(columns)) {
    penalty[columns[[k]], columns[[k]]] <- curves$strength[k] * blocks[[k]]
  }
  penalty
}

# Each round takes the curvature from some of the rows, updates the penalties, and takes a few
# quasi-Newton steps on all the rows, in coordinates where that curvature is the identity.
learn_curves <- function(curves, sample, rounds, task) {
  likelihood <- remember_last(function(coefficients) {
    curves$coefficients <- coefficients
    cpp_forecast_likelihood(curves, sample, task)
  })
  centre <- c(curves$centre, numeric(length(curves$coefficients) - 1))
  for (round in seq_len(rounds)) {
    start <- curves$coefficients
    weight <- stats::dlogis(likelihood(start)$log_odds) * (sample$event >= 0)
    weight <- thin_weights(weight, 10000)
    information <- cpp_forecast_information(curves, sample$measures, weight, task)
    if (any(start[-1] != 0)) curves$strength <- update_strengths(curves, information)
    penalty <- penalty_matrix(curves)
    root <- chol(information + penalty)
    at <- function(z) start + backsolve(root, z)
    pull <- function(b) drop(penalty %*% (b - centre))
    best <- stats::optim(
      numeric(length(start)),
      function(z) likelihood(at(z))$loss + sum((at(z) - centre) * pull(at(z))) / 2,
      function(z) backsolve(root, likelihood(at(z))$gradient + pull(at(z)), transpose = TRUE),
      method = "L-BFGS-B", control = list(maxit = 4, factr = 1e4)
    )
    curves$coefficients <- at(best$par)
  }
  curves
}

remember_last <- function(f) {
  last <- value <- NULL
  function(x) {
    if (!identical(x, last)) value <<- f(last <<- x)
    value
  }
}

# About `count` of the weights, chosen in proportion to their size and raised to keep the sum.
thin_weights <- function(weight, count) {
  if (sum(weight > 0) <= count) {
    return(weight)
  }
  step <- sum(weight) / count
  step * diff(floor(c(0, cumsum(weight)) / step + 0.5))
}

# A term's strength becomes its degrees of freedom over its roughness.
update_strengths <- function(curves, information) {
  covariance <- chol2inv(chol(information + penalty_matrix(curves)))
  as.double(Map(function(columns, penalty, strength) {
    b <- curves$coefficients[columns]
    freedom <- length(b) - strength * sum(covariance[columns, columns] * penalty)
    (max(freedom, 0) + 0.01) / (sum(b * penalty %*% b) + 1e-5)
  }, term_columns(curves), term_penalties(curves), curves$strength))
}

# The log rate, per span, for each column of measures.
log_rates <- function(curves, measures) {
  blank <- integer(ncol(measures))
  sample <- list(measures = measures, offset = as.double(blank), event = blank)
  cpp_forecast_likelihood(curves, sample, list(threads = 1))$log_odds
}

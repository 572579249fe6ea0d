# Learning the subspace: the top eigenpairs of Sigma.

# Settings of the core that change the speed and never the answer. Tests vary them to reach every
# path on small networks. Products are taken in single precision from `min_single` entries of the
# index for each row of Sigma. With fewer, the solver's own arithmetic takes most of the time.
solver_settings <- function() {
  utils::modifyList(
    list(max_formed = 512, cache_bytes = 2^28, min_single = 32, max_iterations = 2000),
    getOption("ipp.solver", list())
  )
}

# Sigma as an operator, over the rows of the basis that are `active`; idle nodes cost nothing. The
# result has the `operator`, which is Sigma over `scale`, its `diagonal`, and `close()`, which frees
# its memory.
open_moment <- function(model, threads, call) {
  grid <- model$quadrature
  columns <- basis_columns(model$projector)
  active <- which(model$active[columns] | !uses_events(model$intensity))
  if (length(active) == 0) abort_no_intensity(call)
  if (!is.null(model$node_rank)) {
    nodes <- node_of_column(columns[active], model$projector$blocks)
    active <- active[order(model$node_rank[nodes])]
  }
  coordinate <- rep(1L, length(model$active)) # an idle column holds zeros, so it may go anywhere
  coordinate[columns[active]] <- seq_along(active)
  settings <- solver_settings()
  options <- list(
    slot_weight = if (length(grid$weight) > 1) grid$weight, unit_length = model$robust,
    coordinate = if (!identical(columns[active], seq_along(coordinate))) coordinate,
    size = length(active), cache_bytes = settings$cache_bytes,
    min_single = if (length(active) > settings$max_formed) settings$min_single else Inf
  )
  learner <- new_projection(model, intensity = learning_estimator(model$intensity))
  moment <- start_moment(learner, grid$time, options, threads, call)
  c(moment, list(
    active = active, size = length(columns),
    scale = if (length(grid$weight) > 1) 1 else grid$weight
  ))
}

start_moment <- function(x, times, options, threads, call) UseMethod("start_moment", x$index)

#' @export
start_moment.default <- function(x, times, options, threads, call) {
  source <- profile_source(x, times, NULL, threads, call)
  task <- new_task("Estimating intensities", threads)
  moment <- explain_memory(cpp_moment(source, options, task), call)
  c(moment, list(close = function() cpp_moment_release(moment$operator)))
}

abort_no_intensity <- function(call) {
  cli::cli_abort(c(
    "The estimated intensity is zero at every grid time, so there is nothing to learn from.",
    i = "Check that some events have weight, and lie within a bandwidth of a {.arg grid} time.",
    i = "An intensity below about 1e-160 squares to zero, so scale very small weights up."
  ), class = "ipp_no_intensity", call = call)
}

# The top eigenvalues of Sigma, one for each `tolerance`, and the first `vectors` eigenvectors.
# `start` is a matrix of guesses at them, with a row for each row of the basis. `limit` caps the
# iterations.
top_eigenpairs <- function(moment, tolerance, vectors, hollow, start = NULL, threads, call,
                           limit = Inf) {
  if (!all(is.finite(moment$diagonal))) {
    cli::cli_abort("The intensities are too large to square. Scale the weights down.", call = call)
  }
  if (max(moment$diagonal) == 0) abort_no_intensity(call)
  request <- c(solver_settings(), list(
    diagonal = moment$diagonal, hollow = hollow, vectors = vectors, single = moment$single,
    tolerance = utils::head(tolerance, length(moment$active)),
    start = start[moment$active, , drop = FALSE]
  ))
  request$max_iterations <- min(request$max_iterations, limit)
  check_solver_size(length(moment$active), length(request$tolerance), call)
  task <- new_task("Learning the subspace", threads)
  pairs <- explain_memory(cpp_spectrum(moment$operator, request, task), call)
  pairs$values[abs(pairs$values) <= pairs$resolution] <- 0
  pairs$values <- pairs$values * moment$scale
  pairs$resolution <- pairs$resolution * moment$scale
  if (length(moment$active) < moment$size || is.unsorted(moment$active)) {
    pairs <- restore_idle(pairs, moment, length(tolerance), vectors)
  }
  pairs
}

# Puts the rows in the order of the basis. An idle row of Sigma has the eigenvalue 0 and a unit
# vector, which rank after the other zeros and before any negative eigenvalue.
restore_idle <- function(pairs, moment, wanted, vectors) {
  idle <- utils::head(seq_len(moment$size)[-moment$active], wanted)
  found <- length(pairs$values)
  values <- c(pairs$values, numeric(length(idle)))
  rank <- utils::head(order(-values), wanted)
  kept <- utils::head(rank, vectors)
  is_idle <- kept > found
  full <- matrix(0, moment$size, length(kept))
  full[moment$active, !is_idle] <- pairs$vectors[, kept[!is_idle]]
  full[cbind(idle[kept[is_idle] - found], which(is_idle))] <- 1
  pairs$values <- values[rank]
  pairs$errors <- c(pairs$errors, numeric(length(idle)))[rank]
  pairs$vectors <- full
  pairs
}

# The top of the spectrum, well enough to choose settings by. Eigenvalues in the noise would take
# hundreds of iterations to converge. Short of that they are spaced more widely, which errs on the
# safe side. From the `start` of a like model, a few iterations show whether this one is better.
approximate_spectrum <- function(model, count, vectors, hollow, threads, call, start = NULL) {
  moment <- open_moment(model, threads, call)
  on.exit(moment$close())
  size <- length(moment$active)
  tolerance <- rep(approximate$tolerance, min(count, size))
  steps <- approximate$steps
  if (!is.null(start)) {
    # The solver adds noise to a start, so that no eigenvalue is missed. Here that must be small.
    start <- start[, seq_len(min(count, ncol(start))), drop = FALSE] * approximate$trust *
      sqrt(size)
    steps <- approximate$warm_steps
  }
  c(
    top_eigenpairs(moment, tolerance, vectors, hollow, start, threads, call, steps),
    list(size = size)
  )
}

approximate <- list(tolerance = 0.03, steps = 7, warm_steps = 3, trust = 1e4)

# The eigenvalue after the last one kept gives only the eigengap, and usually lies among a crowd of
# others, where it would be slow to converge. Its error is about the square of this.
next_value_tolerance <- 1e-2

# Turns a model into a fit.
learn_subspace <- function(model, d, tol, threads, call, start = NULL) {
  moment <- open_moment(model, threads, call)
  on.exit(moment$close())
  tolerance <- c(rep(tol, d), max(tol, next_value_tolerance))
  pairs <- top_eigenpairs(moment, tolerance, d, model$hollow, start, threads, call)
  converged <- sum(pairs$errors[seq_len(d)] <= 1)
  if (converged < d) {
    cli::cli_warn(c(
      "Only {converged} of {d} dimension{?s} converged, in {pairs$products} iteration{?s}.",
      i = "The eigenvalues are crowded. Try a smaller {.arg d}, a larger {.arg tol}, or
           {.code hollow = TRUE}."
    ))
  }
  if (uses_directions(model)) pairs$vectors <- without_traces(pairs$vectors)
  new_fit(model, pairs, moment, tol, borrowed_basis(model, pairs$vectors, threads, call))
}

# The solver leaves a trace of its start in rows that should be zero, as for a part of the network
# that is cut off from the rest. Scaled to length 1, that trace would pass for a direction.
without_traces <- function(vectors) {
  vectors[rowSums(vectors^2) < 1e-14, ] <- 0
  vectors
}

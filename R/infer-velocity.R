#' Velocities of nodes
#'
#' Gives the speed and direction in which each node is moving. This is the derivative
#' \eqn{dX_i(t) / dt} of the trajectories that [predict()][predict.ipp_fit] gives. It is exact,
#' because the kernel, its edge correction and any square root are differentiated by formula.
#'
#' Only a two-sided kernel other than `"uniform"` gives continuous trajectories, and so a velocity.
#' The velocity itself is continuous only for `"biweight"`; the others make it jump whenever an
#' event enters or leaves the kernel. A derivative is noisier than a position, so it usually needs a
#' wider bandwidth.
#'
#' @param fit A fit from [ipp()].
#' @inheritParams predict.ipp_fit
#' @param nodes A vector of node ids, and not of row numbers. `NULL` takes all.
#' @return [Trajectories][trajectories] of velocities, per unit of the time column: per second for
#'   `POSIXct`, and per day for `Date`.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1, "biweight"))
#' autoplot(velocity(fit), group = "community", type = "bands")
#' @export
velocity <- function(fit, times = NULL, nodes = NULL, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  obstacle <- velocity_obstacle(fit)
  if (!is.null(obstacle)) {
    cli::cli_abort(c(
      "This fit has no velocity: {obstacle}.",
      i = "Fit with a two-sided {.fn intensity_kernel} that is not uniform, and a {.arg transform}
           of {.val none} or {.val sqrt}."
    ))
  }
  threads <- resolve_threads(threads)
  request <- new_request(fit, times, nodes, fit$d)
  slopes <- as_result(project_slopes(fit, request, threads, call), fit, request)
  with_view(slopes, paste("Velocity", seq_len(fit$d)))
}

# Why a fit has no velocity, or NULL if it has one.
velocity_obstacle <- function(fit) {
  why_not_smooth(fit$intensity, fit$events$window) %||%
    if (is.function(fit$transform)) "the derivative of a function given as `transform` is not known"
}

#' Parts of a fit, as for other models
#'
#' The usual functions for R's models also work on a fit. `tidy()`, `glance()` and `augment()` are
#' those of the generics and broom packages, and return data frames.
#'
#' @param object,x A fit from [ipp()] or [ipp_auto()].
#' @param matrix For `tidy()`, `"dimensions"` or `"basis"`: what the rows describe.
#' @inheritParams predict.ipp_fit
#' @param ... For `fitted()`, the arguments of [predict()][predict.ipp_fit]. Otherwise not used.
#' @return
#' * `coef()` gives the basis, a matrix with a row for each entry of a profile and a column for each
#'   dimension. For directed and bipartite events, its attribute `"side"` says whether each row is a
#'   node as a `"receiver"` or as a `"sender"`. If layers are kept apart, its attribute `"layer"`
#'   gives each row's layer.
#' * `fitted()` gives the [trajectories], as `predict()` does.
#' * `nobs()` gives the number of events, whatever their weights.
#' * `tidy()`, like `as.data.frame()`, gives a row for each `dimension`, with its singular value
#'   `sigma` and the share of the squared intensity that it has `explained`. With `matrix = "basis"`
#'   it gives a row for each entry of the basis: the `node`, the `dimension` and the `loading`.
#'   Under `role = "both"`, the column `partner` says whether the node counts there as a
#'   `"receiver"` or a `"sender"`. If layers are kept apart, there is a column `layer`.
#' * `glance()` gives one row: the numbers of `nodes` and events (`nobs`), the `type` of the events,
#'   `d`, the bandwidth or bin width as `smoothing`, and the figures of [summary.ipp_fit()].
#' * `augment()` gives a row for each node and time. It holds the columns of
#'   `as.data.frame(predict(x))`, and the [residual][residuals.ipp_fit] as `.resid`.
#' @seealso [update.ipp_fit()] and [simulate.ipp_fit()].
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' head(coef(fit))
#' tidy(fit)
#' glance(fit)
#' head(augment(fit, times = 0.5))
#' @name fit-methods
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname fit-methods
#' @importFrom stats coef
#' @export
coef.ipp_fit <- function(object, ...) {
  rlang::check_dots_empty()
  fit <- validate_fit(object)
  with_sides(fit$basis, fit)
}

#' @rdname fit-methods
#' @importFrom stats nobs
#' @export
nobs.ipp_fit <- function(object, ...) {
  count_events(validate_fit(object)$events)
}

#' @rdname fit-methods
#' @export
tidy.ipp_fit <- function(x, matrix = c("dimensions", "basis"), ...) {
  fit <- validate_fit(x)
  dimension <- seq_len(fit$d)
  if (rlang::arg_match(matrix) == "dimensions") {
    captured <- fit$spectrum$values[dimension] + if (fit$hollow) fit$spectrum$from_diagonal else 0
    return(data.frame(dimension, sigma = fit$sigma, explained = captured / fit$spectrum$trace))
  }
  entries <- basis_entries(fit$projector)
  do.call(data.frame, Filter(Negate(is.null), list(
    node = rownames(fit$basis), partner = if (identical(fit$role, "both")) entries$block,
    dimension = c(col(fit$basis)), loading = as.vector(fit$basis), layer = entries$layer
  )))
}

#' @rdname fit-methods
#' @export
glance.ipp_fit <- function(x, ...) {
  fit <- validate_fit(x)
  data.frame(
    nodes = length(ego_rows(fit$events, fit$role)), nobs = nobs(fit), type = fit$events$type,
    d = fit$d, smoothing = smoothing_length(fit$intensity),
    Filter(is_figure, unclass(summary(fit)))
  )
}

is_figure <- function(x) {
  is.numeric(x) && length(x) == 1
}

# A matrix with the rows of a fit's basis, marked with the side and layer of each, if it has any.
with_sides <- function(x, fit) {
  entries <- basis_entries(fit$projector)
  structure(x, side = if (!is.null(fit$role)) entries$block, layer = entries$layer)
}

#' @rdname fit-methods
#' @export
as.data.frame.ipp_fit <- function(x, ...) {
  tidy.ipp_fit(x)
}

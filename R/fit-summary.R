#' Check a fit
#'
#' Reports six figures that show how far a fit can be trusted. In a sound fit, the last dimension
#' stands clear of the next, no single node dominates, and little comes from noise.
#' `vignette("settings")` says what to do otherwise.
#'
#' @param object A fit from [ipp()] or [ipp_auto()].
#' @param ... Not used.
#' @return A list of class `summary.ipp_fit`, which prints as a table. Its numbers are:
#'
#' * `eigengap`: \eqn{\sigma_d - \sigma_{d+1}}, the gap between the last singular value that was
#'   kept and the next. The smaller it is compared with \eqn{\sigma_d}, the less certain the last
#'   dimension is. In a large network, \eqn{\sigma_{d+1}} is found only to about half a percent. If
#'   `d` is the full length of a profile, \eqn{\sigma_{d+1}} counts as 0.
#' * `condition`: \eqn{\sigma_1 / \sigma_d}, which says how much stronger the first dimension is
#'   than the last.
#' * `coherence`: how much the basis leans on a single node. It is 1 when all nodes count alike, and
#'   \eqn{\sqrt{n / d}} when some dimension belongs to one node, where \eqn{n} is the number of rows
#'   of the basis. It is computed as \eqn{\sqrt{n / d}} times the length of the longest row. The
#'   name comes from matrix theory, and the figure is unrelated to the function [coherence()].
#' * `explained`: the share of the integrated squared intensity that lies in the subspace, after any
#'   `transform`, `laplacian` or `robust`. Noise counts in the total, so a good fit to a sparse
#'   network can explain little.
#' * `events_per_node`: the mean number of events that a node has in one bin, or under one kernel
#'   from end to end. Positions are noisy when it is only a few.
#' * `diagonal_share`: the share of the kept eigenvalues that comes from the diagonal of
#'   \eqn{\Sigma}, where noise collects. It is 0 for a fit with `hollow = TRUE`.
#'
#' For events with layers, the data frame `layers` gives each layer's `events` and their total
#' `weight`. Unless the fit pools the layers, it has three more columns. `factor` is what the
#' layer's entries were multiplied by. `share` is the layer's share of the kept eigenvalues, which
#' says how much the positions rest on it. `explained` is as above, for that layer alone.
#' @seealso [residuals.ipp_fit()] and [autoplot.ipp_fit()].
#' @examples
#' set.seed(1)
#' summary(ipp(sim_bifurcating(), d = 2, intensity = intensity_kernel(0.1)))
#' @export
summary.ipp_fit <- function(object, ...) {
  fit <- validate_fit(object)
  spectrum <- fit$spectrum
  captured <- sum(spectrum$values[seq_len(fit$d)], if (fit$hollow) spectrum$from_diagonal)
  structure(
    list(
      eigengap = fit$sigma[fit$d] - next_sigma(fit),
      condition = fit$sigma[1] / fit$sigma[fit$d],
      coherence = sqrt(nrow(fit$basis) / fit$d * max(rowSums(fit$basis^2))),
      explained = captured / spectrum$trace,
      events_per_node = events_per_node(fit),
      diagonal_share = diagonal_share(fit),
      header = fit_header(fit), advice = c(rank_weakness(fit), fit_weakness(fit)),
      layers = summarise_layers(fit), call = repeating_call(fit)
    ),
    class = "summary.ipp_fit"
  )
}

#' @export
print.summary.ipp_fit <- function(x, ...) {
  figures <- lapply(x[seq_len(6)], format, digits = 3)
  meanings <- c(
    "sigma[d] - sigma[d + 1]", "sigma[1] / sigma[d]", "1 when all nodes count alike",
    "of the integrated squared intensity", "in one bin or kernel width", "of the kept eigenvalues"
  )
  figures[] <- paste(format(unlist(figures)), meanings, sep = "  ")
  cat(x$header, "", do.call(format_fields, figures), sep = "\n")
  if (!is.null(x$layers)) cat("", format_layers(x$layers), sep = "\n")
  if (!is.null(x$call)) {
    lines <- deparse(x$call, 70, control = c("niceNames", "digits17"))
    cat("", "This call repeats the fit:", paste0("  ", lines), sep = "\n")
  }
  if (length(x$advice) > 0) cat("", strwrap(x$advice), sep = "\n")
  invisible(x)
}

# The arguments of ipp() that made a fit, but for its events.
fit_settings <- function(fit) {
  list(
    d = fit$d,
    intensity = if (is.null(fit$asked$bins)) fit$intensity else intensity_histogram(fit$asked$bins),
    grid = fit$asked$grid, transform = fit$transform, hollow = fit$hollow, robust = fit$robust,
    laplacian = fit$asked$laplacian, role = fit$role, tol = fit$tol,
    layer_weights = fit[["weighting"]], borrow = fit$borrow
  )
}

# For a fit from ipp_auto(), the call to ipp() that repeats it. Settings that are off are left out.
repeating_call <- function(fit) {
  if (is.null(fit$selection$held_out)) {
    return(NULL)
  }
  settings <- fit_settings(fit)
  settings$intensity <- estimator_call(settings$intensity)
  is_off <- function(x) is.null(x) || isFALSE(x) || identical(x, 0) || identical(x, "none")
  rlang::call2("ipp", quote(fit$events), !!!Filter(Negate(is_off), settings))
}

next_sigma <- function(fit) {
  sqrt(max(fit$spectrum$values[fit$d + 1], 0, na.rm = TRUE))
}

diagonal_share <- function(fit) {
  if (fit$hollow) 0 else sum(fit$spectrum$from_diagonal) / sum(fit$sigma^2)
}

events_per_node <- function(fit, intensity = fit$intensity) {
  support <- support_length(intensity, fit$events$window)
  sum(lengths(fit$projector$blocks)) * count_events(fit$events) /
    length(ego_rows(fit$events, fit$role)) * min(1, support / observed_time(fit$events$window))
}

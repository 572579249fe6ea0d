#' Check a fit
#'
#' Reports the quantities that govern how well the subspace is determined.
#'
#' @param object A fit from [ipp()].
#' @param ... Not used.
#' @return A list of class `summary.ipp_fit`, which prints as a table. Its numbers are:
#'
#' * `eigengap`: \eqn{\sigma_d - \sigma_{d+1}}. The smaller it is beside \eqn{\sigma_d}, the less
#'   certain the last dimension. In a large network \eqn{\sigma_{d+1}} is found only roughly, to
#'   about half a percent. It counts as 0 when `d` is the length of a profile.
#' * `condition`: \eqn{\sigma_1 / \sigma_d}.
#' * `coherence`: \eqn{\sqrt{n / d}} times the largest length of a row of the basis, which has
#'   \eqn{n} rows. It is 1 when all nodes count alike, and \eqn{\sqrt{n / d}} when some dimension
#'   belongs to one node.
#' * `explained`: the share of the integrated squared intensity that lies in the subspace, after any
#'   `transform`, `laplacian` or `robust`. Noise counts in the total, so a good fit to a sparse
#'   network can explain little.
#' * `events_per_node`: the mean number of events that a node has in one bin, or under one kernel
#'   from end to end. Positions are noisy when it is only a few.
#' * `diagonal_share`: the share of the kept eigenvalues that comes from the diagonal of
#'   \eqn{\Sigma}, where noise collects. It is 0 for a hollow fit.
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
      header = fit_header(fit), advice = c(rank_weakness(fit), fit_weakness(fit))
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
  if (length(x$advice) > 0) cat("", strwrap(x$advice), sep = "\n")
  invisible(x)
}

next_sigma <- function(fit) {
  sqrt(max(fit$spectrum$values[fit$d + 1], 0, na.rm = TRUE))
}

diagonal_share <- function(fit) {
  if (fit$hollow) 0 else sum(fit$spectrum$from_diagonal) / sum(fit$sigma^2)
}

events_per_node <- function(fit) {
  support <- support_length(fit$intensity, fit$events$window)
  ends <- if (is.null(fit$role) || fit$role == "both") 2 else 1
  ends * count_events(fit$events) / length(owner_rows(fit$events, fit$role)) *
    min(1, support / observed_time(fit$events$window))
}

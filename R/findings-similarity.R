#' Which times are alike?
#'
#' Compares the whole network at every two times. Drawn as a map, a stretch in which nothing changes
#' is a square on the diagonal. A state that comes back, such as lunch on two days, is a patch away
#' from it.
#'
#' The map is a recurrence plot (Eckmann et al., 1987), which Masuda and Holme (2019) use to find
#' the states of a network. The positions of all nodes at one time are laid end to end in one long
#' vector. The similarity of two times is the cosine of the angle between their vectors. It is 1 if
#' every node is in the same place, or if the network has only become busier or quieter.
#'
#' Times that are closer together than the fit's smoothing share events, and so always look alike.
#' A fit from [ipp_auto()] may smooth a great deal, and a quiet node keeps its usual direction in
#' it. To see finer detail, at the price of more noise, give a `bandwidth`.
#'
#' A time with few events is noisy, and looks unlike all others. The map describes the fit and tests
#' nothing. [change_points()] says what stands above chance.
#'
#' @inheritParams predict.ipp_fit
#' @inheritParams change_points
#' @param times At most 2,000 times, in the class of the events' times. `NULL` takes the fit's grid,
#'   thinned evenly to at most 200 times.
#' @param bandwidth `NULL` to use the fit's own positions. Or a length of time, as
#'   [intensity_kernel()] takes it: the events are then smoothed by that kernel, and projected on
#'   the fit's basis. The default `times` are then half a bandwidth apart, or further.
#' @param normalise `TRUE` to compare the nodes' [directions][unit_norm], so that every node counts
#'   alike, or `FALSE` to compare their positions, so that busy nodes count for more. `NULL` means
#'   `TRUE` for a fit from [ipp_auto()], unless you give a `bandwidth`.
#' @param max_nodes A whole number, or `Inf`. If there are more nodes, an even sample of this many
#'   stands for them. Either way, only a few nodes' trajectories are held at once.
#' @param object,x The result of `time_similarity()`.
#' @param changes `NULL`, or the result of [change_points()], to mark on the map.
#' @return A symmetric matrix of class `ipp_similarity`, with a row and a column for each time. The
#'   times are in the attribute `"times"`. A time at which no node has a position gives `NA`.
#'   `as.matrix()` gives the plain matrix. `autoplot()` returns the map as a ggplot, and `plot()`
#'   draws it.
#' @references Eckmann, J.-P., Kamphorst, S. O. and Ruelle, D. (1987). Recurrence plots of dynamical
#'   systems. *Europhysics Letters* 4(9), 973--977.
#'
#'   Masuda, N. and Holme, P. (2019). Detecting sequences of system states in temporal networks.
#'   *Scientific Reports* 9, 795.
#' @family findings
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.05))
#' time_similarity(fit, times = c(0.1, 0.5, 0.9))
#' autoplot(time_similarity(fit))
#' @export
time_similarity <- function(fit, times = NULL, bandwidth = NULL, normalise = NULL,
                            max_nodes = 5000, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  x <- if (is.null(bandwidth)) fit else smoothed_projection(fit, bandwidth, call)
  normalise <- resolve_normalise(normalise, x)
  check_max_nodes(max_nodes)
  threads <- resolve_threads(threads)
  if (is.null(times) && length(x$grid) < 2) {
    remedy <- "Give {.arg times}, or fit it with less smoothing."
    abort_too_little("times that are alike", "Its grid has only one time.", remedy, call)
  }
  times <- times %||% x$grid[spread_evenly(length(x$grid), similarity_times)]
  if (length(times) > 2000) abort_argument(times, "at most 2,000 times", "times", call)
  request <- new_request(x, times, NULL, 0, call, max_nodes)

  count <- length(request$at)
  size <- max(1, getOption("ipp.run_values", 2^21) %/% (count * fit$d))
  products <- matrix(0, count, count)
  for (rows in split(request$rows, (seq_along(request$rows) - 1) %/% size)) {
    part <- list(rows = rows, at = request$at, slot = seq_len(count))
    positions <- project(x, part, threads, call)
    if (normalise) positions <- cpp_unit_norm(positions, NULL, list(threads = threads))$positions
    dim(positions) <- c(length(rows) * fit$d, count)
    products <- products + crossprod(replace(positions, is.na(positions), 0))
  }
  lengths <- sqrt(diag(products))
  lengths[lengths == 0] <- NA
  cosines <- pmin(pmax(products / outer(lengths, lengths), -1), 1)
  diag(cosines) <- lengths / lengths
  times <- restore_time(request$times, time_template(fit$events))
  structure(cosines[request$slot, request$slot, drop = FALSE],
    dimnames = rep(list(format_time(request$times, times)), 2), times = times,
    window = fit$events$window, directions = normalise,
    nodes = c(used = length(request$rows), all = length(ego_rows(fit$events, fit$role))),
    class = c("ipp_similarity", "matrix", "array")
  )
}

# The side of the default map.
similarity_times <- 200

# The events under a plain kernel and the fit's basis, with a `grid` that suits the kernel.
smoothed_projection <- function(fit, bandwidth, call) {
  if (!uses_events(fit$intensity)) {
    cli::cli_abort("{.arg bandwidth} smooths the events, and this fit is not made from them.",
      call = call
    )
  }
  window <- fit$events$window
  kernel <- intensity_kernel(as_duration(bandwidth, window, call = call))
  x <- new_projection(fit, vary_projector(fit$projector, directions = FALSE), kernel)
  c(x, list(grid = restore_time(covering_times(kernel, window, similarity_times), window$start)))
}

#' @export
as.matrix.ipp_similarity <- function(x, ...) {
  x[, , drop = FALSE]
}

#' @export
print.ipp_similarity <- function(x, ...) {
  cat("<ipp_similarity> ", count_of(nrow(x), "time"), "\n", sep = "")
  if (nrow(x) <= 10) {
    print(round(as.matrix(x), 3), ...)
  } else {
    cat("Use autoplot() for the map, and as.matrix() for the numbers.\n")
  }
  invisible(x)
}

#' Dynamic t-SNE
#'
#' Lays the nodes out in two dimensions at each time, by t-SNE. Every layout starts from the same
#' two-dimensional [dynamic_pca()], so the frames line up. Each time is a separate run, which takes
#' about half a second for 200 nodes, so ask `predict()` for only the times you need. If the whole
#' job is likely to take over half a minute, a message says how long before it starts.
#'
#' t-SNE keeps neighbours together, but not distances, and the result is not coherent over time. Use
#' it to see who is with whom, and [dynamic_pca()] to see who has moved.
#'
#' * Early exaggeration is off. Its purpose is to find a global layout from a random start; here the
#'   start is that layout, and exaggeration would let frames drift from it. Rtsne draws a few
#'   random numbers in its search for neighbours, but they matter only where distances tie.
#' * Nodes at the same position are laid out as one point, and missing positions stay missing.
#' * With \eqn{m} distinct positions, the perplexity is at most \eqn{(m - 1) / 3}. It is lowered at
#'   the times that need it, with a message. Fewer than four distinct positions keep their starting
#'   layout.
#'
#' @inheritParams spherical_coordinates
#' @inheritParams dynamic_pca
#' @param perplexity A number, at least 1: roughly how many neighbours each node attends to.
#' @param max_iter A whole number: the iterations of t-SNE at each time.
#' @return Trajectories of two dimensions. Standard errors are dropped. It needs the Rtsne package.
#' @references van der Maaten, L. and Hinton, G. (2008). Visualizing data using t-SNE. *Journal of
#'   Machine Learning Research* 9, 2579--2605.
#' @family views of trajectories
#' @export
#' @examplesIf requireNamespace("Rtsne", quietly = TRUE)
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 3, intensity = intensity_kernel(0.1))
#' layout <- dynamic_tsne(predict(fit, times = c(0.1, 0.5, 0.9)), perplexity = 10)
#' autoplot(layout, group = "community", type = "snapshots")
dynamic_tsne <- function(x, perplexity = 30, max_iter = 1000, normalise = NULL) {
  validate_trajectories(x)
  check_two_dimensions(x)
  check_number(perplexity, min = 1)
  check_count(max_iter)
  rlang::check_installed("Rtsne", "to run t-SNE.")
  x <- apply_normalise(x, normalise)
  announce_tsne(x, max_iter)
  start <- if (has_two_positions(x)) principal_components(x, 2) else 0 * x[, 1:2, , drop = FALSE]
  layout <- array(NA_real_, dim(start))
  distinct <- integer(dim(x)[3])
  for (b in cli::cli_progress_along(distinct, "Running t-SNE")) {
    positions <- positions_at(x, b)
    rows <- which(stats::complete.cases(positions))
    first <- rows[first_copy(positions[rows, , drop = FALSE])]
    points <- unique(first)
    distinct[b] <- length(points)
    frame <- tsne_frame(
      positions[points, , drop = FALSE], positions_at(start, b)[points, , drop = FALSE],
      perplexity, max_iter
    )
    layout[rows, , b] <- frame[match(first, points), ]
  }
  lowered <- distinct > 0 & (distinct - 1) / 3 < perplexity
  if (any(lowered)) {
    cli::cli_inform(
      "Lowered {.arg perplexity} at {sum(lowered)} of {count_of(length(lowered), 'time')}, where
       there are as few as {count_of(min(distinct[lowered]), 'distinct position')}."
    )
  }
  with_view(with_positions(x, layout), c("t-SNE 1", "t-SNE 2"), shows_directions(x))
}

# Barnes-Hut t-SNE takes time in proportion to m log m for m points.
announce_tsne <- function(x, max_iter) {
  rows <- seq_len(nrow(x))
  points <- vapply(seq_len(dim(x)[3]), function(b) length(unique(.subset(x, rows, 1, b))), 1)
  seconds <- 3.3e-7 * max_iter * sum(points * log2(pmax(points, 1)))
  if (seconds > 30) {
    cli::cli_inform(c(
      "t-SNE of up to {count_of(max(points), 'node')} at {count_of(length(points), 'time')} will
       take roughly {format_duration(signif(seconds, 1), .POSIXct(0))}.",
      i = "For less, ask {.fn predict} for fewer {.arg times} or a smaller {.arg max_nodes}, or use
           {.fn dynamic_pca}."
    ), class = "ipp_long_job")
  }
}

has_two_positions <- function(x) {
  any(colSums(!is.na(coordinate(x, 1))) >= 2)
}

# For each row, the first row that equals it but for rounding error.
first_copy <- function(positions) {
  rounded <- round(1e12 * (positions / max(abs(positions), .Machine$double.xmin)))
  first <- rep(1, nrow(positions))
  for (k in seq_len(ncol(positions))) {
    key <- complex(real = first, imaginary = rounded[, k])
    first <- match(key, key)
  }
  first
}

tsne_frame <- function(positions, start, perplexity, max_iter) {
  m <- nrow(positions)
  start <- centre_rows(start)
  start <- start / max(sqrt(mean(start^2)), .Machine$double.xmin)
  if (m < 4) {
    return(start)
  }
  # Points that differ only in other dimensions must not start in one place.
  start <- start + 1e-3 * scatter(2 * m)
  Rtsne::Rtsne(positions,
    perplexity = min(perplexity, (m - 1) / 3 - 1e-9), Y_init = start, max_iter = max_iter,
    pca = FALSE, check_duplicates = FALSE, stop_lying_iter = 0, exaggeration_factor = 1,
    mom_switch_iter = 250, eta = max(m / 12, 2), verbose = FALSE
  )$Y
}

#' Supply the intensities yourself
#'
#' Use this when you have an estimator of your own, or know the true model. [ipp()] then takes its
#' intensities from your function. It uses the events only for their nodes and their window, and for
#' the degrees that `laplacian` needs.
#'
#' @param f A function of one time, in the class of the events' times. It returns the dense or
#'   sparse matrix of intensities at that time, with a row for each sender and a column for each
#'   receiver. The matrix is square unless the network is bipartite, and is symmetric if the network
#'   is undirected. Its rows and columns must be named by node, or be in the order of the events'
#'   node table. The diagonal is used as you give it.
#' @return An intensity estimator: a list of class `ipp_intensity`. Its default grid has 100 times.
#' @family intensity estimators
#' @examples
#' set.seed(1)
#' events <- sim_cosine(n = 20)
#' truth <- intensity_function(function(t) 0.7 * (2 + cos(t)) * (1 - diag(20)))
#' predict(ipp(events, d = 1, intensity = truth), times = c(pi, 2 * pi), nodes = "1")
#' @export
intensity_function <- function(f) {
  if (!is.function(f)) abort_argument(f, "a function of time", "f", environment())
  new_intensity("function", f = f)
}

#' @export
resolve_intensity.ipp_intensity_function <- function(intensity, window, call) {
  intensity
}

#' @export
smoothing_length.ipp_intensity_function <- function(intensity) {
  0
}

#' @export
learning_grid.ipp_intensity_function <- function(intensity, window, grid, call) {
  even_grid(window, grid %||% 100, call)
}

#' @export
format.ipp_intensity_function <- function(x, ...) {
  "a function of time"
}

#' @export
uses_events.ipp_intensity_function <- function(intensity) {
  FALSE
}

#' @export
support_length.ipp_intensity_function <- function(intensity, window) {
  NA_real_
}

#' @export
why_not_smooth.ipp_intensity_function <- function(intensity, window) {
  "the derivative of an intensity function is not known"
}

#' @export
intensity_entries.ipp_intensity_function <- function(intensity, events, times, call) {
  ends <- list(from = end_rows(events, "from"), to = end_rows(events, "to"))
  times <- restore_time(times, time_template(events))
  entries <- lapply(cli::cli_progress_along(times, "Evaluating the intensity"), function(b) {
    entries <- matrix_entries(intensity$f(times[b]), events, ends, times[b], call)
    c(entries, list(time = rep(as.double(b), length(entries$weight))))
  })
  data.table::rbindlist(entries)
}

check_block <- function(value, size, refuse) {
  is_matrix <- inherits(value, "Matrix") || (is.matrix(value) && is.numeric(value))
  if (!is_matrix || any(dim(value) != size)) {
    got <- if (is_matrix) paste(dim(value), collapse = " x ") else describe(value)
    refuse(paste0("must return a numeric ", size[1], " x ", size[2], " matrix, not ", got))
  }
}

matrix_entries <- function(value, events, ends, time, call) {
  refuse <- function(problem) {
    cli::cli_abort("At time {format(time)}, the intensity function {problem}.", call = call)
  }
  check_block(value, lengths(ends), refuse)
  for (side in which(lengths(dimnames(value)) > 0)) {
    position <- match(dimnames(value)[[side]], events$nodes$node[ends[[side]]])
    if (anyNA(position) || anyDuplicated(position)) {
      refuse("must name its rows and columns by the events' nodes, or not at all")
    }
    ends[[side]] <- ends[[side]][position]
  }
  entries <- nonzero_entries(value)
  if (!all(is.finite(entries$x))) refuse("must return finite values")
  entries <- list(from = ends$from[entries$i], to = ends$to[entries$j], weight = entries$x)
  if (events$type == "undirected" && !is_symmetric(entries)) {
    refuse("must return a symmetric matrix, since the events are undirected")
  }
  entries
}

nonzero_entries <- function(value) {
  if (is.matrix(value)) {
    at <- which(value != 0 | is.na(value), arr.ind = TRUE, useNames = FALSE)
    return(list(i = at[, 1], j = at[, 2], x = as.double(value[at])))
  }
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) value <- methods::as(value, class)
  Matrix::mat2triplet(Matrix::drop0(value))
}

is_symmetric <- function(entries) {
  by_row <- order(entries$from, entries$to)
  by_column <- order(entries$to, entries$from)
  weight <- entries$weight
  identical(entries$from[by_row], entries$to[by_column]) &&
    identical(entries$to[by_row], entries$from[by_column]) &&
    all(abs(weight[by_row] - weight[by_column]) <= 1e-8 * max(abs(weight), 0))
}

#' @export
estimator_sentences.ipp_intensity_function <- function(intensity, template) {
  "Intensities were given by a function of our own."
}

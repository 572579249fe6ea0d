# Borrowing: smoothing a basis over the network summed in time. See ?ipp.

check_borrow <- function(borrow, events, call) {
  check_count(borrow, 0, max_borrow, call = call)
  if (borrow > 0 && events$type == "bipartite") {
    cli::cli_abort(c(
      "{.arg borrow} needs nodes that are partners too, and in a bipartite network none is.",
      i = "Leave it at 0."
    ), call = call)
  }
}

max_borrow <- 1000

# The `vectors` of a basis after the model's steps of a lazy random walk. In a step, a row becomes
# the mean of itself and of its node's partners' rows. That is a low-pass filter on the graph (Wu et
# al., 2019), and the partners' mean is a projection like any other. Rows start and end with the
# same length, or a quiet node would be drowned by a busy neighbour.
borrowed_basis <- function(model, vectors, threads, call) {
  if (model$borrow == 0 || ncol(vectors) == 0) {
    return(vectors)
  }
  window <- model$events$window
  node <- basis_entries(model$projector)$node
  rows <- seq_len(nrow(model$events$nodes))
  request <- list(rows = rows, at = midpoint_grid(window, 1), slot = 1L)
  level <- function(x) unit_rows(x) %|% 0
  vectors <- level(without_traces(vectors))
  for (step in seq_len(model$borrow)) {
    walk <- vary_projector(model$projector,
      basis = cbind(vectors, 1), transform = "sqrt", weights = NULL
    )
    sums <- project(new_projection(model, walk, overall_average(window)), request, threads, call)
    sums <- positions_at(sums, 1)[node, , drop = FALSE]
    vectors <- (vectors + (sums[, -ncol(sums), drop = FALSE] / sums[, ncol(sums)]) %|% 0) / 2
  }
  level(vectors) * sqrt(ncol(vectors) / nrow(vectors))
}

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
# al., 2019). Rows start and end with the
# same length, or a quiet node would be drowned by a busy neighbour.
borrowed_basis <- function(model, vectors, threads, call) {
  if (model$borrow == 0 || ncol(vectors) == 0) {
    return(vectors)
  }
  level <- function(x) unit_rows(x) %|% 0
  walk <- vary_projector(model$projector,
    basis = level(without_traces(vectors)), transform = "sqrt", weights = NULL
  )
  summed <- new_projection(model, walk, overall_average(model$events$window))
  level(walk_basis(summed, model$borrow, threads, call)) * sqrt(ncol(vectors) / nrow(vectors))
}

# The basis of a projection after so many `steps`. It has a method for events on a cluster.
walk_basis <- function(x, steps, threads, call) UseMethod("walk_basis", x$index)

#' @export
walk_basis.default <- function(x, steps, threads, call) {
  task <- new_task("Borrowing", threads)
  source <- profile_source(x, midpoint_grid(x$events$window, 1), NULL, threads, call)
  node <- as.integer(basis_entries(x$projector)$node)
  cpp_walk_basis(cpp_tabulate(source, task), core_basis(x$projector), node, steps, task)
}

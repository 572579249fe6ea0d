# What the comparison methods share: their checks, their limits and the snapshots.

max_snapshots <- 10000

# A method's name in print, and its limits: on nodes, and on the size that drives its cost.
method_facts <- function(method) {
  positions <- list(
    size = function(n, d, k) n * d * k, formula = "nodes x d x snapshots", max_size = 1e8
  )
  pairs <- list(size = function(n, d, k) choose(n, 2) * k, formula = "pairs of nodes x snapshots")
  switch(method,
    aligned = c(positions, label = "Aligned", max_nodes = 2e6),
    averaged = c(positions, label = "Averaged", max_nodes = 2e6),
    omnibus = list(
      label = "Omnibus", max_nodes = 1e5, max_size = 1e8,
      size = function(n, d, k) n * max(2 * d, 20) * k, formula = "nodes x max(2d, 20) x snapshots"
    ),
    pisces = c(positions, label = "PisCES", max_nodes = 1e5),
    multiness = c(pairs, label = "MultiNeSS", max_nodes = 1000, max_size = 1e7),
    clpm = c(pairs, label = "CLPM", max_nodes = 2000, max_size = 1e7)
  )
}

# Why this method cannot take a problem of this size, or NULL if it can.
limit_passed <- function(method, n, d, snapshots) {
  limits <- method_facts(method)
  size <- limits$size(as.double(n), d, snapshots)
  if (n > limits$max_nodes) {
    paste(
      limits$label, "takes at most", format_count(limits$max_nodes), "nodes, and these events have",
      format_count(n)
    )
  } else if (size > limits$max_size) {
    paste0(
      limits$label, " needs ", limits$formula, " to be at most ", format_count(limits$max_size),
      ", and here it is ", format_count(size)
    )
  }
}

check_method_limit <- function(method, n, d, snapshots, call = caller_env()) {
  cause <- limit_passed(method, n, d, snapshots)
  if (!is.null(cause)) {
    cli::cli_abort(
      c("{cause}.", i = "Use fewer nodes or snapshots, or {.fn ipp}, which has no such limit."),
      call = call
    )
  }
}

# Checks the arguments that every method takes. Returns the events and their windows.
snapshot_problem <- function(x, d, snapshots, method = NULL, call = caller_env()) {
  rlang::check_required(d, call = call)
  check_count(d, call = call)
  check_count(snapshots, max = max_snapshots, call = call)
  events <- if (inherits(x, "ipp_events")) validate_events(x, call = call) else as_events(x)
  n <- nrow(events$nodes)
  if (events$type != "undirected") {
    cli::cli_abort(c(
      "The comparison methods need undirected events, and {.arg x} is {events$type}.",
      i = "To ignore direction, use {.code as_events(x, type = \"undirected\")}."
    ), call = call)
  }
  if (d > n) abort_argument(d, paste("at most the number of nodes,", format_count(n)), "d", call)
  windows <- cut_steps(events$window, snapshots)
  if (!is.null(method)) check_method_limit(method, n, d, length(windows$middle), call)
  if (is_spells(events)) events <- spells_as_instants(events, windows)
  if (sum(events[["weight"]] %||% length(events[["time"]])) == 0) {
    cli::cli_abort("{.arg x} has no events of positive weight to embed.", call = call)
  }
  list(events = events, windows = windows, n = n, count = length(windows$middle))
}

# Windows are open on the left, but the first of each period also holds its left edge.
window_of_events <- function(problem) {
  ends <- problem$windows$end[-problem$count] + time_fuzz(problem$events$window)
  findInterval(problem$events[["time"]], ends, left.open = TRUE) + 1L
}

# A list of sparse symmetric matrices: each pair's total weight in each window.
snapshot_matrices <- function(problem) {
  window <- factor(window_of_events(problem), seq_len(problem$count))
  lapply(unname(split(seq_along(window), window)), total_weights, problem = problem)
}

total_weights <- function(problem, rows = seq_along(problem$events[["time"]])) {
  events <- problem$events
  half <- Matrix::sparseMatrix(events[["from"]][rows], events[["to"]][rows],
    x = events[["weight"]][rows] %||% rep(1, length(rows)), dims = c(problem$n, problem$n)
  )
  half + Matrix::t(half)
}

#' Trajectories
#'
#' `predict()` returns trajectories: a position for each node at each time. They are a numeric array
#' of class `ipp_trajectories`, indexed as `x[node, dimension, time]`.
#'
#' * `x[i, j, k]` selects nodes, dimensions and times. The times, the node table and any standard
#'   errors are kept in step, and the dimensions are numbered from 1 again. As for other arrays,
#'   selecting just one of any gives a plain matrix, unless `drop = FALSE`.
#' * [subset()][subset.ipp_trajectories] selects nodes by their metadata, and times by period.
#' * `as.data.frame()` gives a long table. `ggplot(x)` uses that table, for plots of your own.
#' * `summary()` describes each dimension. It splits the variance into the part between nodes at one
#'   time, and the drift that all nodes share.
#' * Arithmetic, and functions such as `abs()`, give plain trajectories without standard errors. Two
#'   trajectories can be combined if their nodes, dimensions and times agree. Comparisons give
#'   logical arrays.
#'
#' The attribute `"times"` holds the times, `"nodes"` the node table, and `"window"` the observed
#' periods. `"se"` holds standard errors, if they were asked for.
#'
#' @section Absent nodes:
#' Under [intensity_adaptive()], which [ipp_auto()] uses, a silent node keeps its usual position. So
#' that it is not taken to be there, the attribute `"absent"` marks it, in a logical matrix of nodes
#' by times. Plots, maps, clusters and summaries of groups leave those positions out. The attribute
#' is missing if nobody is absent.
#'
#' A node is absent well before its first event, or after its last: by more than a bandwidth, and
#' than three of its own mean gaps, which count for a tenth of the log at most. It is also absent
#' during a gap in its events if the rest of the network is so busy then that chance would leave
#' such a gap less than 1% of the time. A night on which everyone is silent is no such gap.
#' [episodes()] lists the clearest absences.
#'
#' @param x,object,e1,e2 Trajectories. One of `e1` and `e2` may be numbers.
#' @param i Nodes: ids as text, positions, or a logical vector.
#' @param j Dimensions: positions, names or a logical vector.
#' @param k Times: positions, or a logical vector such as `attr(x, "times") < 0.5`.
#' @param drop `TRUE` or `FALSE`: return a plain matrix or vector if an extent is 1?
#' @param ... Further arguments of a mathematical function; otherwise not used.
#' @return `as.data.frame()` gives a row for each node at each time, with the columns `node`,
#'   `time`, `dim1` and so on, `se1` and so on if there are standard errors, and the nodes'
#'   metadata. A metadata column with one of those names gets a suffix. `as.array()` gives the plain
#'   array, and `summary()` a data frame with a row for each dimension.
#' @seealso [unit_norm()], [dynamic_pca()] and [autoplot.ipp_trajectories()] to view trajectories.
#' @name trajectories
#' @aliases ipp_trajectories
#' @examples
#' set.seed(1)
#' x <- predict(ipp(sim_bifurcating(n = 20), d = 2, intensity = intensity_kernel(0.1)))
#' x
#' summary(x)
#' x[c("1", "20"), , attr(x, "times") < 0.5]
#' head(as.data.frame(x))
#'
#' library(ggplot2)
#' ggplot(x, aes(dim1, dim2, group = node, colour = community)) + geom_path()
NULL

#' @rdname trajectories
#' @export
`[.ipp_trajectories` <- function(x, i, j, k, ..., drop = TRUE) {
  indices <- nargs() - 1 - !missing(drop)
  if (indices <= 1 && missing(i)) {
    return(x)
  }
  if (indices != 3 || length(dim(x)) != 3) {
    return(NextMethod())
  }
  validate_trajectories(x)
  check_flag(drop)
  i <- if (missing(i)) seq_len(nrow(x)) else locate(i, nrow(x), rownames(x), "node")
  j <- if (missing(j)) seq_len(ncol(x)) else locate(j, ncol(x), colnames(x), "dimension")
  k <- if (missing(k)) seq_len(dim(x)[3]) else locate(k, dim(x)[3], NULL, "time")
  positions <- .subset(x, i, j, k, drop = drop)
  if (length(dim(positions)) != 3) {
    return(positions)
  }
  out <- new_trajectories(
    positions, attr(x, "times")[k], attr(x, "nodes")[i, , drop = FALSE], attr(x, "window"),
    se = attr(x, "se")[i, j, k, drop = FALSE]
  )
  if (!is.null(attr(x, "view"))) out <- with_view(out, axis_labels(x)[j], shows_directions(x))
  attr(out, "by_direction") <- attr(x, "by_direction")
  attr(out, "absent") <- attr(x, "absent")[i, k, drop = FALSE]
  attr(out, "loadings") <- attr(x, "loadings")[, j, drop = FALSE]
  attr(out, "explained") <- attr(x, "explained")[j]
  out
}

# The positions that an index selects along one extent.
locate <- function(index, extent, names, what, call = caller_env()) {
  if (is.factor(index)) index <- as.character(index)
  if (inherits(index, c("POSIXt", "Date")) || (what == "time" && is.character(index))) {
    cli::cli_abort(c(
      "Times are selected by position, or by a logical vector.",
      i = "Compare with {.code attr(x, \"times\")}, or give {.arg times} to {.fn predict}."
    ), call = call)
  }
  if (is.numeric(index) && any(index != round(index), na.rm = TRUE)) {
    abort_argument(index, "whole positions", paste(what, "index"), call)
  }
  if (is.logical(index) && !length(index) %in% c(1, extent)) {
    abort_argument(index, paste("of length", extent, "if logical"), paste(what, "index"), call)
  }
  found <- if (is.character(index)) match(index, names) else seq_len(extent)[index]
  if (anyNA(found)) {
    cli::cli_abort(
      "There is no {what} {.val {index[is.na(index) | !is.logical(index) & is.na(found)][1]}}
       among the {format_count(extent)} of these trajectories.",
      call = call
    )
  }
  found
}

#' @rdname trajectories
#' @method as.array ipp_trajectories
#' @export
as.array.ipp_trajectories <- function(x, ...) {
  attributes(x) <- list(dim = dim(x), dimnames = dimnames(x))
  x
}

#' @rdname trajectories
#' @export
as.data.frame.ipp_trajectories <- function(x, ...) {
  validate_trajectories(x)
  columns_of <- function(values, prefix) {
    columns <- lapply(seq_len(ncol(x)), function(k) as.vector(coordinate(values, k)))
    stats::setNames(columns, sprintf("%s%d", prefix, seq_len(ncol(x))))
  }
  nodes <- table_rows(attr(x, "nodes"), rep(seq_len(nrow(x)), dim(x)[3]))
  bind_columns(c(
    nodes[1], list(time = rep(attr(x, "times"), each = nrow(x))), columns_of(x, "dim"),
    if (!is.null(attr(x, "se"))) columns_of(attr(x, "se"), "se"), nodes[-1]
  ))
}

#' @rdname trajectories
#' @export
Ops.ipp_trajectories <- function(e1, e2) {
  operands <- if (missing(e2)) list(e1) else list(e1, e2)
  ours <- vapply(operands, inherits, TRUE, "ipp_trajectories")
  like <- operands[ours][[1]]
  if (sum(ours) == 2) check_same_layout(e1, e2)
  operands[ours] <- lapply(operands[ours], as.array)
  keep_layout(do.call(get(".Generic"), operands), like)
}

#' @rdname trajectories
#' @export
Math.ipp_trajectories <- function(x, ...) {
  keep_layout(match.fun(get(".Generic"))(as.array(x), ...), x)
}

keep_layout <- function(value, like) {
  if (is.double(value) && length(dim(value)) == 3) with_positions(like, value) else value
}

check_same_layout <- function(x, y, call = caller_env()) {
  same <- c(
    nodes = identical(rownames(x), rownames(y)),
    dimensions = ncol(x) == ncol(y),
    times = isTRUE(all.equal(as.double(attr(x, "times")), as.double(attr(y, "times")), 1e-14))
  )
  if (!all(same)) {
    cli::cli_abort(c(
      "These trajectories cannot be combined: their {names(same)[!same]} differ.",
      i = "To combine them position by position all the same, call {.fn as.array} on one."
    ), call = call)
  }
}

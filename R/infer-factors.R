#' Axes that have a meaning
#'
#' A fit's dimensions are blends of everything in the network, and mean little one by one.
#' `varimax_factors()` turns them so that each axis, or *factor*, rests on one set of nodes, such as
#' a class. A node's coordinate then says how much it is with that set, at that time.
#'
#' The plot is a *timeline*. It has a row for each node, time across, and the colour of the factor
#' on which the node is highest. It is blank where the node is [absent][trajectories] or silent. For
#' a school, it shows the whole timetable at a glance.
#'
#' @section The rotation:
#' The basis is rotated by the varimax criterion (Kaiser, 1958), with each node's row first scaled
#' to length 1 so that busy nodes do not decide it. Rohe and Zeng (2023) prove that varimax
#' finds the groups of one static block model, without that scaling. No theorem covers its use on a
#' basis that is learned over time. The rotation is orthogonal, so distances stay as they were.
#' Each factor's sign makes its skew positive, and the strongest factor comes first. Of
#' more than 5,000 nodes, an even sample chooses the rotation.
#'
#' @inheritParams change_points
#' @inheritParams predict.ipp_fit
#' @param group `NULL`, or groups of nodes to name the factors by, and to sort the timeline by: the
#'   name of a column of the node table, or a vector with a value for each node.
#' @param object,x The result of `varimax_factors()`.
#' @param max_rows A whole number. With more nodes than this, a row of the timeline stands for
#'   several like nodes, and shows their commonest factor.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise not used.
#' @return A list of class `ipp_factors`.
#'
#' * `loadings` is the rotated basis, with a column for each factor and rows as in
#'   [coef()][fit-methods]. For directed and bipartite events, its attribute `"side"` says whether
#'   each row is a node as a `"receiver"` or as a `"sender"`.
#' * `hubs` is a list of the ids of each factor's three leading nodes.
#' * `labels` names each factor by the group that holds over half of its squared loadings, or else
#'   by its hubs. If the node table has a column `name`, the hubs go by that. The factor's layer
#'   follows, as in `"sales: calls"`, unless over three quarters of the factors have that layer.
#' * `layers` gives the layer that holds over half of each factor's squared loadings. It is `NA` if
#'   none does, and `NULL` unless the fit keeps layers apart.
#' * `rotation` is the orthogonal matrix by which the fit's basis was multiplied.
#'
#' `predict()` gives [trajectories] on the factors. `as.data.frame()` gives a row for each loading.
#' `autoplot()` returns the timeline as a ggplot, and `plot()` draws it.
#' @references Kaiser, H. F. (1958). The varimax criterion for analytic rotation in factor analysis.
#'   *Psychometrika* 23(3), 187--200.
#'
#'   Rohe, K. and Zeng, M. (2023). Vintage factor analysis with varimax performs statistical
#'   inference. *Journal of the Royal Statistical Society B* 85(4), 1037--1060.
#' @family inference on trajectories
#' @examples
#' # The green team spends the middle of the time with the red one.
#' rates <- function(t) {
#'   side <- c(1, if (abs(t - 0.5) < 0.15) 1 else 2, 3)
#'   2 + 30 * outer(side, side, "==")
#' }
#' set.seed(1)
#' events <- sim_blocks(c(red = 24, green = 10, blue = 16), rates)
#' factors <- varimax_factors(ipp(events, 3, intensity_kernel(0.05)), group = "community")
#' factors
#' autoplot(factors)
#' @export
varimax_factors <- function(fit, group = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  groups <- all_groups(group, fit$events, fit$role, call)
  rotation <- varimax_rotation(fit$basis)
  rotation <- rotation[, order(-colSums((fit$sigma * rotation)^2)), drop = FALSE]
  loadings <- fit$basis %*% rotation
  squares <- loadings * loadings
  flip <- colSums(squares * loadings) < 0
  rotation[, flip] <- -rotation[, flip]
  loadings[, flip] <- -loadings[, flip]

  entries <- basis_entries(fit$projector)
  rows <- entries$node
  hubs <- lapply(seq_len(fit$d), function(k) leading_rows(loadings[, k], rows))
  names <- display_names(fit$events$nodes)
  labels <- vapply(hubs, function(hub) toString(names[hub]), "")
  known <- !is.na(groups[rows])
  if (any(known)) {
    shares <- rowsum(squares[known, , drop = FALSE], groups[rows][known])
    held <- apply(shares, 2, max) > 1 / 2
    labels[held] <- rownames(shares)[apply(shares, 2, which.max)][held]
  }
  layers <- if (!is.null(entries$layer)) leading_layers(squares, entries$layer)
  # A layer that leads nearly every factor tells none from another.
  named <- which(table(layers)[layers] <= 3 / 4 * fit$d)
  labels[named] <- paste0(labels, ": ", layers)[named]
  colnames(loadings) <- colnames(rotation) <- paste0("factor", seq_len(fit$d))
  structure(
    list(
      loadings = with_sides(loadings, fit), labels = labels,
      hubs = lapply(hubs, function(hub) fit$events$nodes$node[hub]), rotation = rotation, fit = fit,
      groups = groups, title = group_title(group), layers = layers
    ),
    class = "ipp_factors"
  )
}

# For each factor, the layer that holds over half of its `squares`, or NA.
leading_layers <- function(squares, layer) {
  shares <- rowsum(squares, layer)
  replace(rownames(shares)[max.col(t(shares), "first")], apply(shares, 2, max) <= 1 / 2, NA)
}

# A rotation of a few dimensions is well determined by this many rows.
varimax_sample <- 5000

varimax_rotation <- function(basis) {
  rows <- which(rowSums(basis^2) > 0)
  if (ncol(basis) < 2 || length(rows) < 2) {
    return(diag(ncol(basis)))
  }
  x <- unit_rows(unname(basis)[rows[utils::head(fixed_shuffle(length(rows)), varimax_sample)], ])
  # The basis of like groups is a stationary point of the criterion, so the search starts elsewhere:
  # from rows that are far apart, as pivoted QR finds them (Damle, Minden and Ying, 2019).
  pivots <- utils::head(qr(t(basis[rows, ]), LAPACK = TRUE)$pivot, ncol(basis))
  start <- procrustes(unit_rows(basis[rows[pivots], ]), diag(1, length(pivots), ncol(basis)))
  start %*% stats::varimax(x %*% start, normalize = FALSE)$rotmat
}

hub_count <- 3

# The distinct `rows` of the node table that have the highest loadings.
leading_rows <- function(loadings, rows) {
  count <- min(length(loadings), 2 * hub_count)
  top <- which(loadings >= -sort(-loadings, partial = count)[count])
  utils::head(unique(rows[top[order(-loadings[top])]]), hub_count)
}

# Labels that all differ: factors of one group are told apart by their leading node.
distinct_factor_labels <- function(factors) {
  labels <- factors$labels
  nodes <- factors$fit$events$nodes
  leader <- display_names(nodes)[match(vapply(factors$hubs, `[`, "", 1), nodes$node)]
  twins <- labels %in% labels[duplicated(labels)]
  make.unique(replace(labels, twins, paste0(labels, " (", leader, ")")[twins]), " #")
}

#' @rdname varimax_factors
#' @export
predict.ipp_factors <- function(object, times = NULL, nodes = NULL, threads = NULL, ...,
                                max_nodes = Inf, layer = NULL) {
  rlang::check_dots_empty()
  call <- environment()
  fit <- validate_fit(object$fit, "object")
  request <- new_request(fit, times, nodes, fit$d, call, check_max_nodes(max_nodes))
  rotated <- new_projection(fit, vary_projector(fit$projector, basis = object$loadings))
  x <- trajectories_of(rotated, request, FALSE, resolve_threads(threads), call, layer)
  with_view(x, distinct_factor_labels(object))
}

#' @export
print.ipp_factors <- function(x, ...) {
  nodes <- x$fit$events$nodes
  hubs <- vapply(x$hubs, function(ids) toString(display_names(nodes)[match(ids, nodes$node)]), "")
  lines <- ifelse(startsWith(x$labels, hubs), x$labels, paste0(x$labels, ", led by ", hubs))
  writeLines(c(
    paste0("<ipp_factors> ", count_of(length(lines), "factor"), ", each a set of nodes to be with"),
    paste0("  ", format(seq_along(lines)), "  ", lines),
    "Use autoplot() for the timeline, and predict() for trajectories on these axes."
  ))
  invisible(x)
}

#' @rdname varimax_factors
#' @export
as.data.frame.ipp_factors <- function(x, ...) {
  loadings <- x$loadings
  do.call(data.frame, Filter(Negate(is.null), list(
    node = rownames(loadings), side = attr(loadings, "side"), factor = c(col(loadings)),
    label = x$labels[col(loadings)], loading = c(loadings), layer = attr(loadings, "layer")
  )))
}

# A projector says how profiles become positions.
#
# blocks         the blocks of a profile (see projector-blocks.R)
# row_of_column  the row of the basis that each column of the index stands for, or 0
# transform      what is done to each entry: "none", "sqrt" or a function
# weights        what each column of the index is then multiplied by, or NULL
# basis          a matrix with a column for each dimension, or NULL until one is learned
# directions     TRUE if plots and summaries should scale the positions to length 1
new_projector <- function(blocks, row_of_column, transform = "none", weights = NULL, basis = NULL,
                          directions = FALSE) {
  structure(
    list(
      blocks = blocks, row_of_column = row_of_column, transform = transform, weights = weights,
      basis = basis, directions = directions
    ),
    class = "ipp_projector"
  )
}

# Checks the shape in constant time. The C++ core checks each value that it reads.
is_projector <- function(x) {
  inherits(x, "ipp_projector") && is.list(x) && all(
    is.list(x$blocks), length(x$blocks) > 0, is.integer(x$row_of_column),
    is.function(x$transform) || rlang::is_string(x$transform, c("none", "sqrt")),
    is.null(x$weights) || (is.double(x$weights) && length(x$weights) == length(x$row_of_column)),
    is.null(x$basis) || (is.matrix(x$basis) && is.double(x$basis)), rlang::is_bool(x$directions)
  )
}

# A projector that leaves the profiles of some events as they are, and has no basis yet.
plain_projector <- function(events, role) {
  blocks <- blocks_of(role)
  columns <- c(partner_columns(partner_rows(events, role), blocks))
  size <- nrow(events$nodes) * length(blocks)
  new_projector(blocks, replace(integer(size), columns, seq_along(columns)))
}

# A projector like another, but for the fields that are named.
vary_projector <- function(projector, ...) {
  changes <- list(...)
  varied <- do.call(new_projector, replace(unclass(projector), names(changes), changes))
  stopifnot(is_projector(varied))
  varied
}

# The same projector over a table of `count` nodes, in which its own have the `rows`.
move_partners <- function(projector, rows, count) {
  blocks <- projector$blocks
  old <- c(partner_columns(seq_along(rows), blocks))
  new <- c(partner_columns(rows, blocks))
  move <- function(x) {
    if (!is.null(x)) replace(vector(typeof(x), count * length(blocks)), new, x[old])
  }
  vary_projector(projector,
    row_of_column = move(projector$row_of_column), weights = move(projector$weights)
  )
}

# The index column of each row of the basis.
basis_columns <- function(projector) {
  known <- which(projector$row_of_column > 0)
  replace(known, projector$row_of_column[known], known)
}

# The rows of the basis for some columns of the index. A partner that it does not know gets zeros.
column_vectors <- function(projector, columns) {
  rbind(0, unname(projector$basis))[projector$row_of_column[columns] + 1, , drop = FALSE]
}

core_basis <- function(projector) {
  list(values = projector$basis, row_of_column = projector$row_of_column)
}

# Is a model, a fit or its trajectories meant to be read by direction?
uses_directions <- function(x) {
  isTRUE(if (is.list(x)) x$projector$directions else attr(x, "by_direction"))
}

# A projection is all that positions are computed from: the `events`, their `role` and `index`, an
# `intensity` and a `projector`. Every fit is one. A diagnostic builds its own from a fit's parts.
new_projection <- function(x, projector = x$projector, intensity = x$intensity, index = x$index,
                           events = x$events) {
  list(events = events, role = x$role, index = index, intensity = intensity, projector = projector)
}

# The projection with the events of some rows in this process, and the `rows` that they have there.
localise <- function(projection, rows) {
  local <- local_rows(projection$index, rows)
  c(new_projection(projection, index = local$index), list(rows = local$rows))
}

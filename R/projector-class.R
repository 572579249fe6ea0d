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

# A projector that leaves the profiles of some events as they are, and has no basis yet. With
# `targets`, a profile has an entry only for the columns that are `used`.
plain_projector <- function(events, role, targets = NULL, used = NULL) {
  blocks <- blocks_of(role, targets)
  rows <- if (is.null(targets)) partner_rows(events, role) else seq_along(targets$node)
  columns <- c(partner_columns(rows, blocks))
  if (!is.null(targets)) columns <- columns[used[columns]]
  size <- count_columns(blocks, nrow(events$nodes))
  new_projector(blocks, replace(integer(size), columns, seq_along(columns)))
}

# A projector like another, but for the fields that are named.
vary_projector <- function(projector, ...) {
  changes <- list(...)
  varied <- do.call(new_projector, replace(unclass(projector), names(changes), changes))
  stopifnot(is_projector(varied))
  varied
}

# The same projector for more `events`, among whose nodes its own have the `rows`.
move_partners <- function(projector, rows, events) {
  blocks <- projector$blocks
  old <- targets_of(blocks)
  if (!is.null(old)) {
    attr(blocks, "targets") <- new_targets(
      c(rows[old$node], events[["from"]], events[["to"]]),
      bind_layers(list(old$layer, events[["layer"]], events[["layer"]]))
    )
  }
  columns <- moved_columns(projector$blocks, rows, blocks)
  size <- count_columns(blocks, nrow(events$nodes))
  move <- function(x) if (!is.null(x)) replace(vector(typeof(x), size), columns, x)
  vary_projector(projector,
    blocks = blocks, row_of_column = move(projector$row_of_column),
    weights = move(projector$weights)
  )
}

# What each column of the `old` blocks becomes in the `new`, where the old nodes have the `rows`.
moved_columns <- function(old, rows, new) {
  targets <- targets_of(old)
  if (!is.null(targets)) rows <- find_targets(rows[targets$node], targets$layer, targets_of(new))
  c(t(partner_columns(rows, new)))
}

# For each row of the basis: its `node`, as a row of the node table, the name of its `block`, and
# its `layer` if those are kept apart.
basis_entries <- function(projector) {
  columns <- basis_columns(projector)
  blocks <- projector$blocks
  list(
    node = node_of_column(columns, blocks), block = names(blocks)[block_of_column(columns, blocks)],
    layer = layer_of_column(columns, blocks)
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

# The same with orthonormal columns, which a basis that borrows does not have.
core_span <- function(projector) {
  basis <- projector$basis
  if (max(abs(crossprod(basis) - diag(ncol(basis)))) > 1e-6) projector$basis <- qr.Q(qr(basis))
  core_basis(projector)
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

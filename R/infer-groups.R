# Groups of nodes, summarised at each time.

# `group` for the nodes that have trajectories: their `rows`, less those in no group, the `values`
# of those as a factor, and the `title`.
fit_groups <- function(source, group, call) {
  layout <- source_layout(source)
  owners <- layout$rows
  values <- as_groups(group, layout$nodes[owners, , drop = FALSE], call)
  if (nlevels(values) == 0 || nlevels(values) > max_groups) {
    cli::cli_abort(c(
      "{.arg group} must have from 1 to {max_groups} groups, not {format_count(nlevels(values))}.",
      i = "Every pair of groups is compared. Set {.arg group} to NA for nodes to leave out."
    ), call = call)
  }
  known <- !is.na(values)
  list(rows = owners[known], values = values[known], title = group_title(group))
}

max_groups <- 200

# Each pair of k groups, as the columns of a matrix.
group_pairs <- function(k) {
  if (k > 1) utils::combn(k, 2) else matrix(0L, 2, 0)
}

# Arrays [group, ., time] of what summarise(positions, velocities, group codes) gives at each time:
# a list of matrices with a row for each group, and `widths` columns.
group_series <- function(fit, groups, request, summarise, widths, ..., call) {
  code <- as.integer(groups$values)
  k <- nlevels(groups$values)
  check_result_size(k, sum(widths), length(request$slot), call)
  request$rows <- groups$rows
  slices <- over_times(fit, request, function(x, b, v) summarise(x, v, code), ..., call = call)
  Map(function(name, width) {
    blank <- rep(NA_real_, k * width)
    values <- vapply(slices, function(slice) as.vector(slice[[name]] %||% blank), blank)
    array(values, c(k, width, length(slices)))
  }, names(widths), widths)
}

# Each group's `count` of positions, its `centre`, and its `scatter`: the mean squared distance from
# the centre. With velocities `v`, also the rates of change of the last two.
group_shape <- function(x, v, code) {
  count <- drop(rowsum(1 * !is.na(x[, 1]), code))
  mean_of <- function(values) unname(rowsum(values, code, na.rm = TRUE) / count)
  centre <- mean_of(x)
  offsets <- x - centre[code, , drop = FALSE]
  list(
    count = count, centre = centre, offsets = offsets, scatter = mean_of(rowSums(offsets^2)),
    centre_rate = if (!is.null(v)) mean_of(v),
    scatter_rate = if (!is.null(v)) mean_of(2 * rowSums(offsets * v))
  )
}

# The first group of a pair less the second, as a matrix [., time].
pair_difference <- function(values, pair) {
  matrix(values[pair[1], , ] - values[pair[2], , ], dim(values)[2])
}

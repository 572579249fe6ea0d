# What a plot draws of trajectories, and the caption that says so.

# Is `x` to be shown by its principal components? No few coordinates of a direction show much, so
# components stand for them unless `dims` asks for some, or the axes have names of their own.
takes_components <- function(x, dims, normalise) {
  is.null(dims) && ncol(x) > 1 &&
    (isTRUE(normalise) || (resolve_normalise(NULL, x) && is.null(attr(x, "view"))))
}

# `x` as it is drawn, with at most `k` components if it takes them. With `panels`, a factor, each
# set of nodes gets components of its own, turned so that the first of its `groups` is on top.
plot_view <- function(x, dims, normalise, k, panels = NULL, groups = NULL, call = caller_env()) {
  reduce <- takes_components(x, dims, normalise)
  x <- apply_normalise(blank_absent(x, attr(x, "absent")), normalise, call)
  if (!reduce || !has_two_positions(x)) {
    return(x)
  }
  k <- min(k, ncol(x))
  members <- if (!is.null(panels)) split(seq_len(nrow(x)), panels)
  parts <- lapply(members, function(rows) x[rows, , , drop = FALSE])
  if (length(parts) < 2 || !all(vapply(parts, has_two_positions, NA))) {
    return(principal_components(x, k, call))
  }
  values <- array(NA_real_, replace(dim(x), 2, k))
  se <- if (!is.null(attr(x, "se"))) values
  for (p in seq_along(parts)) {
    part <- principal_components(parts[[p]], k, call)
    values[members[[p]], , ] <- as.array(part) * upright(group_heights(part, groups[members[[p]]]))
    if (!is.null(se)) se[members[[p]], , ] <- attr(part, "se")
  }
  out <- with_positions(x, values, se)
  structure(with_view(out, paste("Component", seq_len(k)), shows_directions(x)), by_panel = TRUE)
}

# Each group's mean on the first dimension, less the mean of those. A group with no position has 0.
group_heights <- function(x, groups) {
  heights <- tapply(rowMeans(coordinate(x, 1), na.rm = TRUE), groups, mean, na.rm = TRUE)
  replace(heights - mean(heights, na.rm = TRUE), is.na(heights), 0)
}

# A component's sign is arbitrary. This is the sign that makes `heights` agree with those of a
# `reference`, or that puts the first group on top.
upright <- function(heights, reference = NULL) {
  lean <- if (is.null(reference)) heights[heights != 0][1] else sum(heights * reference)
  if (isTRUE(lean < 0)) -1 else 1
}

view_note <- function(x) {
  c(axes_note(x), if (any(attr(x, "absent"))) "Nodes are left out while they are absent")
}

axes_note <- function(x) {
  own <- isTRUE(attr(x, "by_panel"))
  components <- if (own) {
    "Each panel's own dynamic principal components"
  } else if (!is.null(attr(x, "explained"))) {
    "Dynamic principal components"
  }
  if (!shows_directions(x)) {
    return(components)
  }
  if (is.null(components)) {
    return("From directions: positions scaled to length 1")
  }
  paste(components, "of directions")
}

# What a plot of shape `shown` leaves out of trajectories of shape `all`, or NULL if nothing.
describe_omissions <- function(all, shown) {
  units <- c("nodes", "dimensions", "times")[seq_along(all)]
  parts <- paste(format_count(shown), "of", format_count(all), units)[shown < all]
  if (length(parts) > 0) paste("Showing", name_some(parts, identity))
}

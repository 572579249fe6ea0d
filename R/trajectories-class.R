# The trajectories class: a double array [node, dimension, time] with the attributes
#
# times   one for each slice, in the user's time class
# nodes   the node table, one row for each row of the array
# window  the observed periods, so that plots can leave gaps between them
# se      NULL, or a plain array of standard errors of the same shape
#
# and, where they apply,
#
# by_direction         TRUE if the fit asks that plots and summaries use directions
# absent               a logical matrix [node, time]: see find_absent()
# view                 what a view made of the positions: see with_view()
# loadings, explained  from dynamic_pca()
new_trajectories <- function(positions, times, nodes, window, se = NULL) {
  rownames(nodes) <- NULL
  attributes(positions) <- list(
    dim = dim(positions),
    dimnames = list(nodes$node, paste0("dim", seq_len(dim(positions)[2])), NULL),
    times = times, nodes = nodes, window = window, se = se,
    format_version = format_version, class = "ipp_trajectories"
  )
  positions
}

validate_trajectories <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_trajectories")) {
    hint <- if (inherits(x, c("ipp_fit", "ipp_embedding"))) {
      "Call {.fn predict} on it first."
    } else if (is.matrix(x)) {
      "To select one node, dimension or time and keep trajectories, use {.code drop = FALSE}."
    }
    abort_argument(x, "trajectories, as from `predict()`", arg, call, hint)
  }
  check_format_version(attr(x, "format_version"), arg, call)
  if (!is.double(x) || length(dim(x)) != 3) {
    abort_damaged(arg, "It is not a numeric array of nodes, dimensions and times.", call)
  }
  check_sound(sound_attributes(x), arg, call, part = "attribute")
  invisible(x)
}

sound_attributes <- function(x) {
  nodes <- attr(x, "nodes")
  times <- attr(x, "times")
  c(
    nodes = is.data.frame(nodes) && is.character(nodes$node) && nrow(nodes) == nrow(x),
    times = is.numeric(unclass(times)) && length(times) == dim(x)[3] && !anyNA(times),
    window = is_window(attr(x, "window")),
    se = is.null(attr(x, "se")) || identical(dim(attr(x, "se")), dim(x)),
    absent = is.null(attr(x, "absent")) || identical(dim(attr(x, "absent")), dim(x)[-2]),
    view = is.null(attr(x, "view")) || length(attr(x, "view")$axes) == ncol(x)
  )
}

# New positions for the nodes and times of `x`. Only who is absent carries over.
with_positions <- function(x, positions, se = NULL) {
  out <- new_trajectories(positions, attr(x, "times"), attr(x, "nodes"), attr(x, "window"), se)
  attr(out, "absent") <- attr(x, "absent")
  out
}

# Records what the dimensions of `x` are: a label for each in `axes`, and whether they were made
# from `directions`.
with_view <- function(x, axes, directions = FALSE) {
  attr(x, "view") <- list(axes = axes, directions = directions)
  x
}

axis_labels <- function(x) {
  attr(x, "view")$axes %||% paste("Dimension", seq_len(ncol(x)))
}

shows_directions <- function(x) {
  isTRUE(attr(x, "view")$directions)
}

# The argument `normalise` as a flag. NULL follows `x`, which is a fit or trajectories, unless
# it has one dimension: a direction would then be only a sign.
resolve_normalise <- function(normalise, x, call = caller_env()) {
  if (is.null(normalise)) {
    return(uses_directions(x) && ncol(if (is.list(x)) x$projector$basis else x) > 1)
  }
  if (!rlang::is_bool(normalise)) {
    abort_argument(normalise, "TRUE, FALSE or NULL", "normalise", call)
  }
  normalise
}

# The slice whose time is nearest to each of `times`, which must lie in the observed window.
nearest_slices <- function(x, times, call = caller_env()) {
  have <- as.double(attr(x, "times"))
  wanted <- as_time_number(times, attr(x, "times"), call = call)
  if (length(wanted) == 0) cli::cli_abort("{.arg times} is empty.", call = call)
  covered <- range(have, unlist(periods_of(attr(x, "window"))))
  outside <- wanted < covered[1] | wanted > covered[2]
  if (any(outside)) {
    cli::cli_abort(
      "{.arg times} must lie in the observed window, and {format(times[outside][1])} does not.",
      call = call
    )
  }
  vapply(wanted, function(time) which.min(abs(have - time)), 1L)
}

# Trajectories of `d` dimensions, from f(positions at one time, index of that time).
map_times <- function(x, d, f) {
  out <- array(NA_real_, c(nrow(x), d, dim(x)[3]))
  for (b in seq_len(dim(x)[3])) out[, , b] <- f(positions_at(x, b), b)
  with_positions(x, out)
}

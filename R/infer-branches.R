#' When groups merge and split
#'
#' Finds, for every pair of groups, the times at which they become one and at which they part. Two
#' classes of a school merge when they go to lunch together, and split when lessons start again.
#' Each row of the result is one merge or split, with an interval for its time. Groups that only
#' draw closer give no row.
#'
#' @section Together or apart:
#' The groups are compared four times in each bandwidth, or once in each bin. Their *separation* is
#' the distance between their centroids, divided by the spread of their nodes. The distance is first
#' reduced by what sampling noise alone would give. The threshold \eqn{c} is the smaller of 0.75 and
#' 0.4 times the pair's usual separation, which is its 90th percentile.
#'
#' * The groups are *apart* if their separation stays above \eqn{1.5 c} for a whole bandwidth. An F
#'   test must also tell the centroids apart (Satterthwaite, 1946).
#' * They are *together* if it stays below \eqn{c} for half a bandwidth, and noise is not the cause.
#'
#' Noise can be the cause at night, when positions rest on few events and any two groups overlap. So
#' the function works out how far the fall in activity alone would lower the separation. The groups
#' count as together only if the separation is under half of that, and a second test confirms it.
#'
#' If events come in [gatherings][ipp_units], the second test allows for their design effect.
#' Both tests have a level of 1%, shared among the bandwidths in the window. A branch point is a
#' change from one state to the other within an observed period. A merge can be missed if it is
#' shorter than a bandwidth or two, or if it falls in a quiet time. A group needs about ten active
#' nodes for the tests to have much power. A warning says when nodes have too few events for a merge
#' to show.
#'
#' A centroid averages many nodes, so it needs less smoothing than they do. The bandwidth or bin
#' used here is the fit's, but at most a twentieth of the observed time. For
#' [intensity_adaptive()], it is the narrowest kernel alone, widened to hold ten events of the
#' average node.
#'
#' A node's profile has no entry for itself, and that would keep even groups that behave alike
#' apart. So the missing entry is first filled in from the subspace.
#'
#' @section The time:
#' Smoothing makes groups seem to part before they do, so the time is not read off the curve. Near
#' each change, the gap between the centroids is modelled as constant while the groups are together.
#' From a time \eqn{s}, it opens like \eqn{1 - \exp(-(|t - s| / \tau)^p)}. With \eqn{p = 1}, this
#' curve can be anything from a jump to a steady drift. With \eqn{p = 2}, it starts gently, in the
#' shape of an S. The model is smoothed as the events were, and fitted by least squares.
#'
#' The interval holds each \eqn{s} that fits nearly as well as the best. It is an approximate 95%
#' interval, given the model, the basis and the groups. A gentle start is hard to see, so the `time`
#' of such a split is late, and that of such a merge is early. In that case, trust the interval. If
#' a change takes ten bandwidths or more, the interval can miss too. `vignette("inference")` gives
#' the figures.
#'
#' @inheritParams group_dynamics
#' @param normalise `TRUE` to scale each position to length 1 first, as [unit_norm()] does. With
#'   `FALSE`, groups that differ only in how active they are count as apart. One dimension has no
#'   directions to compare, so there it must be `FALSE`. `NULL` scales whenever it can.
#' @return A data frame of class `ipp_branch_points`, in time order, with the columns `time`,
#'   `kind` (`"merge"` or `"split"`, also named `event`), `group1`, `group2`, the interval's `lower`
#'   and `upper` ends, and the observed `period` that holds it. To draw it over any plot against
#'   time, add [autolayer()][autolayer.ipp_branch_points].
#' @references Satterthwaite, F. E. (1946). An approximate distribution of estimates of variance
#'   components. *Biometrics Bulletin* 2(6), 110--114.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.05))
#' points <- branch_points(fit, "community")
#' points
#' autoplot(dynamic_pca(predict(fit)), group = "community") + autolayer(points)
#' @export
branch_points <- function(fit, group, normalise = NULL, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  rlang::check_required(group)
  groups <- fit_groups(fit, group, call)
  normalise <- normalise %||% (fit$d > 1)
  check_flag(normalise)
  if (normalise && fit$d == 1) {
    cli::cli_abort(c(
      "In one dimension, scaling a position to length 1 leaves only its sign.",
      i = "Use {.code normalise = FALSE}, or fit more dimensions."
    ))
  }
  check_comparable(groups, call)
  threads <- resolve_threads(threads)
  x <- new_projection(fit, intensity = group_estimator(fit, call))
  scan <- branch_scan(x, length(fit$grid), call)
  scan$design <- if (uses_events(fit$intensity)) find_exchange(fit$events)$design else 1
  warn_if_sparse(x)
  request <- list(at = scan$time, slot = seq_along(scan$time))
  widths <- c(count = 1, centre = fit$d, scatter = 1, freedom = 1)
  own <- own_entries(fit, groups$rows, scan)
  summarise <- function(positions, v, code) {
    positions <- fill_own_entries(positions, own)
    group_cloud(if (normalise) positions / sqrt(rowSums(positions^2)) else positions, code)
  }
  series <- group_series(x, groups, request, summarise, widths, threads = threads, call = call)
  activity <- group_activity(x, groups, request, threads, call)

  pairs <- group_pairs(nlevels(groups$values))
  found <- lapply(seq_len(ncol(pairs)), function(p) {
    gap <- pair_gap(series, pairs[, p])
    changes <- state_changes(pair_states(gap, activity[pairs[, p], , drop = FALSE], scan), scan)
    times <- vapply(changes, time_change, numeric(3), gap, scan, x)
    found <- rbind(keep_in_turn(times), vapply(changes, `[[`, 1, "sign"), rep(p, length(changes)))
    # A merge and a split at one time undo each other. Of an odd number, the last stands.
    runs <- rle(found[1, ])$lengths
    found[, cumsum(runs)[runs %% 2 == 1], drop = FALSE]
  })
  found <- do.call(cbind, found)
  found <- found[, order(found[1, ]), drop = FALSE]
  time <- function(row) restore_time(found[row, ], time_template(fit$events))
  label <- function(side) levels(groups$values)[pairs[side, found[5, ]]]
  result <- data.frame(
    time = time(1), event = c("merge", "split")[1 + (found[4, ] > 0)], group1 = label(1),
    group2 = label(2), lower = time(2), upper = time(3),
    period = nearest_period(found[1, ], fit$events$window)
  )
  result$kind <- result$event
  structure(result,
    evidence = list(window = fit$events$window), class = c("ipp_branch_points", "data.frame")
  )
}

#' @export
print.ipp_branch_points <- function(x, ...) {
  if (nrow(x) == 0) {
    cat("No groups merge or split.\n")
  } else {
    print(as.data.frame(x)[setdiff(names(x), if (!is.null(x[["kind"]])) "event")], ...)
  }
  invisible(x)
}

# Changes are timed one by one, so the two ends of a brief spell can cross. They then meet halfway.
keep_in_turn <- function(times) {
  if (!is.unsorted(times[1, ])) {
    return(times)
  }
  time <- times[1, 1] + stats::isoreg(times[1, ] - times[1, 1])$yf
  rbind(time, pmin(times[2, ], time), pmax(times[3, ], time), deparse.level = 0)
}

check_comparable <- function(groups, call) {
  sizes <- table(groups$values)
  if (sum(sizes >= 2) < 2) {
    cli::cli_abort(c(
      "{.arg group} must have two groups of at least two nodes each.",
      i = "Groups are told apart by comparing their distance with the spread of their nodes."
    ), call = call)
  }
  if (any(sizes < 2)) {
    cli::cli_inform(
      "A group of one node has no branch points: {name_values(names(sizes)[sizes < 2])}."
    )
  }
}

# The estimator that groups are followed with. A centroid averages many nodes, so it needs neither
# the wide components of a mixture nor a smoothing so wide that a merge could not show. A mixture's
# narrowest component is widened, if need be, until most nodes have a position.
group_estimator <- function(fit, call) {
  window <- fit$events$window
  components <- mixture_of(fit$intensity, window)$components
  narrowest <- components[[1]]
  own <- wanted <- smoothing_length(narrowest)
  if (length(components) > 1) wanted <- own * max(1, group_events / events_per_node(fit, narrowest))
  wanted <- min(wanted, observed_time(window) / group_bandwidths)
  if (wanted == own) narrowest else with_length(narrowest, wanted, window, call)
}

# The events of an average node in that component, and the fewest bandwidths in the window.
group_events <- 10
group_bandwidths <- 20

warn_if_sparse <- function(fit) {
  if (uses_events(fit$intensity) && events_per_node(fit) < 2) {
    cli::cli_warn(c(
      "The average node has only {format(events_per_node(fit), digits = 2)} events in one kernel or
       bin, so most merges and splits will be missed.",
      i = "Smooth over more time, or fit a {.fn subset} of the busier nodes."
    ), class = "ipp_few_events")
  }
}

# The `time`s to look at, with the `period` of each, their `step`, the `scale` of time below which
# the fit sees no detail, and the test's `level`.
branch_scan <- function(fit, grid_size, call) {
  window <- fit$events$window
  total <- observed_time(window)
  scale <- smoothing_length(fit$intensity)
  if (scale == 0) scale <- total / grid_size
  if (total / scale > max_scan) {
    cli::cli_abort(c(
      "The window is {format_count(round(total / scale))} bandwidths or bins long, and the limit is
       {format_count(max_scan)}.",
      i = "Smooth over more time, or fit a {.fn subset} of the events."
    ), call = call)
  }
  scan <- scan_times(fit$intensity, window, scale)
  c(scan, list(
    period = nearest_period(scan$time, window), scale = scale, level = 0.01 / max(1, total / scale)
  ))
}

max_scan <- 1e5

#' When groups merge and split
#'
#' Finds, for every pair of groups, the times at which they become one and at which they part.
#'
#' @section Together or apart:
#' At four times in each bandwidth, or in each bin, the *separation* of two groups is the distance
#' between their centroids, less what sampling would give, over the spread of their nodes. Let
#' \eqn{c} be 0.75, or 0.4 of the pair's usual separation (its 90th percentile) if that is less.
#' The groups are *together* when their separation stays below \eqn{c} for half a bandwidth. They
#' are *apart* when, for a whole bandwidth, it stays above \eqn{1.5 c} and an F test tells the
#' centroids apart, at a level of 1% shared among the bandwidths in the window.
#'
#' A node's profile has no entry for itself, which would hold apart even groups that behave alike.
#' That entry is first filled in from the subspace.
#'
#' A branch point is a change from one state to the other within an observed period. Groups that
#' only draw closer have none, and a merge shorter than a bandwidth or two can be missed. A group
#' needs a few active nodes to be in either state, and about ten for the test to have much power.
#'
#' @section The time:
#' Smoothing makes groups seem to part before they do. So the time is not read off the curve. Near
#' each change, the gap between the centroids is modelled as constant while the groups are together,
#' and as opening from a time \eqn{s} like \eqn{1 - \exp(-|t - s| / \tau)}, which ranges from a jump
#' to a steady drift. That model is smoothed by the fit's own estimator, and fitted by least
#' squares. The interval holds each \eqn{s} that fits nearly as well as the best. It is an
#' approximate 95% interval, given the model, the basis and the groups.
#'
#' @inheritParams group_dynamics
#' @param normalise A flag: first scale each position to length 1, as [unit_norm()] does?
#'   With `FALSE`, groups that differ only in how active they are count as apart. One dimension
#'   has no directions to compare, so there it must be `FALSE`.
#' @return A data frame of class `ipp_branch_points`, in time order, with the columns `time`,
#'   `event` (`"merge"` or `"split"`), `group1`, `group2`, the interval's `lower` and `upper`
#'   ends, and the observed `period` that holds it. To draw it over any plot against time, add
#'   [autolayer()][autolayer.ipp_branch_points].
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.05))
#' points <- branch_points(fit, "community")
#' points
#' autoplot(dynamic_pca(predict(fit)), group = "community") + autolayer(points)
#' @export
branch_points <- function(fit, group, normalise = fit$d > 1, threads = NULL) {
  call <- environment()
  validate_fit(fit)
  rlang::check_required(group)
  groups <- fit_groups(fit, group, call)
  check_flag(normalise)
  if (normalise && fit$d == 1) {
    cli::cli_abort(c(
      "In one dimension, scaling a position to length 1 leaves only its sign.",
      i = "Use {.code normalise = FALSE}, or fit more dimensions."
    ))
  }
  check_comparable(groups, call)
  threads <- resolve_threads(threads)
  scan <- branch_scan(fit, call)
  request <- list(at = scan$time, slot = seq_along(scan$time))
  widths <- c(count = 1, centre = fit$d, scatter = 1, freedom = 1)
  own <- own_entries(fit, groups$rows, scan)
  summarise <- function(x, v, code) {
    x <- fill_own_entries(x, own)
    group_cloud(if (normalise) x / sqrt(rowSums(x^2)) else x, code)
  }
  series <- group_series(fit, groups, request, summarise, widths, threads = threads, call = call)

  pairs <- group_pairs(nlevels(groups$values))
  found <- lapply(seq_len(ncol(pairs)), function(p) {
    gap <- pair_gap(series, pairs[, p])
    changes <- state_changes(pair_states(gap, scan), scan)
    times <- vapply(changes, time_change, numeric(3), gap, scan, fit)
    rbind(keep_in_turn(times), vapply(changes, `[[`, 1, "sign"), rep(p, length(changes)))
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
  class(result) <- c("ipp_branch_points", class(result))
  result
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

# The `time`s to look at, with the `period` of each, their `step`, the `scale` of time below which
# the fit sees no detail, and the test's `level`.
branch_scan <- function(fit, call) {
  window <- fit$events$window
  total <- observed_time(window)
  scale <- smoothing_length(fit$intensity)
  if (scale == 0) scale <- total / length(fit$grid)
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

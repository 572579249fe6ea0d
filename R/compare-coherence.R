#' Score trajectories against the truth
#'
#' @description
#' A good method puts nodes that behave alike in the same place, whether they are two nodes at one
#' time or one node at two times. These properties are called structural and temporal coherence.
#' This function measures the error in each, on simulated events. Both errors are 0 at best, and
#' neither changes if the trajectories are shifted, rotated or rescaled.
#'
#' * **Structural:** communities that behave alike should be in one place. Take the mean distance
#'   between the centroids of two communities, over the times when their true rates are equal. The
#'   error is that distance divided by the largest distance between two centroids at any time.
#' * **Temporal:** a node that behaves alike at two times should be in one place. Take the root mean
#'   square distance between a node's positions at two different times when its true rates are
#'   equal. The error is that distance divided by the root mean square distance between two
#'   positions drawn at random from all nodes and times.
#'
#' @details
#' A community's true rates are its row of the block intensities, and two rows are equal if they
#' agree to one part in a million. The `activity` of [sim_blocks()] plays no part, so use
#' [unit_norm()] first if the communities differ in it.
#'
#' Only the times of `trajectories` are looked at, and missing positions are skipped. Rates may
#' return to an earlier value between two of those times, and the position there is then
#' interpolated. Each position counts once, however many others it matches. So the temporal error
#' hardly depends on the grid. Noise adds to both errors. On [sim_bifurcating()], we count a method
#' as coherent if its error is below 0.25.
#'
#' @param trajectories [Trajectories][trajectories] of some or all of the nodes of `events`.
#' @param events Events from [sim_blocks()], [sim_bifurcating()] or [sim_cosine()].
#' @return A named vector of two numbers, `structural` and `temporal`. An error is `NA` if the true
#'   rates are never equal, or if its divisor is zero.
#' @references Gallagher, I., Jones, A. and Rubin-Delanchy, P. (2021). Spectral embedding for
#'   dynamic networks with stability guarantees. *Advances in Neural Information Processing Systems*
#'   34, 10158--10170.
#'
#'   Modell et al. (2023), which is given in [ipp()].
#' @family comparison methods
#' @export
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' fit <- ipp(events, d = 2, intensity = intensity_kernel(0.1))
#' coherence(predict(fit), events)
coherence <- function(trajectories, events) {
  validate_trajectories(trajectories)
  if (!inherits(events, "ipp_events")) {
    abort_argument(events, "simulated events", "events", environment())
  }
  validate_events(events)
  truth <- truth_of(events, "events")
  rows <- match(rownames(trajectories), events$nodes$node)
  if (anyNA(rows)) {
    cli::cli_abort(
      "Node {.val {rownames(trajectories)[is.na(rows)][1]}} of {.arg trajectories} is not in
       {.arg events}."
    )
  }
  times <- as_time_number(attr(trajectories, "times"), time_template(events), "trajectories")
  kept <- which(!duplicated(times) & inside_window(times, events$window))
  kept <- kept[order(times[kept])]
  if (length(kept) == 0 || length(trajectories) == 0) {
    return(c(structural = NA_real_, temporal = NA_real_))
  }
  x <- trajectories[, , kept, drop = FALSE]
  upper <- true_rates(truth, times[kept])
  cells <- rate_cells(length(truth$sizes))
  community <- true_communities(truth)[rows]
  errors <- c(
    structural = structural_error(x, community, rates_by_time(truth, times[kept])),
    temporal = temporal_error(x, community, function(g) upper[cells[g, ], , drop = FALSE])
  )
  replace(errors, !is.finite(errors), NA_real_)
}

# A label for each column, shared by the columns that are equal.
equal_columns <- function(rates) {
  label <- integer(ncol(rates))
  while (any(label == 0)) {
    open <- which(label == 0)
    first <- rates[, open[1]]
    differs <- abs(rates[, open, drop = FALSE] - first) > 1e-6 * max(first)
    label[open[colSums(differs) == 0]] <- open[1]
  }
  label
}

# `rates_at(b)` is the matrix of block rates at the b-th time.
structural_error <- function(x, community, rates_at) {
  alike <- vector("list", dim(x)[3])
  largest <- 0
  for (b in seq_along(alike)) {
    positions <- positions_at(x, b)
    seen <- stats::complete.cases(positions)
    present <- sort(unique(community[seen]))
    if (length(present) < 2) next
    sums <- rowsum(positions[seen, , drop = FALSE], community[seen])
    distances <- stats::dist(sums / tabulate(community[seen])[present])
    alike[[b]] <- distances[stats::dist(equal_columns(rates_at(b)[, present])) == 0]
    largest <- max(largest, distances)
  }
  mean(as.double(unlist(alike))) / largest
}

# `rates_of(g)` holds community g's rates, with a column for each time, in order. Each position that
# has matches counts once, by its mean squared distance from them. Among m points that all match,
# the mean of those is twice their variance.
temporal_error <- function(x, community, rates_of) {
  members <- split(seq_along(community), community)
  rates <- lapply(as.integer(names(members)), rates_of)
  labels <- lapply(rates, equal_columns)
  passes <- Map(find_passes, rates, labels)
  squares <- count <- spread <- 0
  for (k in seq_len(ncol(x))) {
    values <- coordinate(x, k)
    spread <- spread + 2 * mean((values - mean(values, na.rm = TRUE))^2, na.rm = TRUE)
    for (g in seq_along(members)) {
      own <- t(values[members[[g]], , drop = FALSE])
      moments <- group_moments(own, factor(labels[[g]]))
      matched <- moments$count * (moments$count > 1)
      pass <- passes[[g]]
      at <- function(times) own[times, , drop = FALSE]
      moves <- at(pass$time) - (1 - pass$share) * at(pass$left) - pass$share * at(pass$left + 1)
      squares <- squares + sum(2 * matched * moments$sd^2, pass$weight * moves^2, na.rm = TRUE)
      count <- count + sum(matched, pass$weight * !is.na(moves)) / ncol(x)
    }
  }
  sqrt(squares / count / spread)
}

# Where the rates pass again through those of a `time` that no other time equals: a `share` of the
# way from the time `left` to the next. The `weight`s of one time add up to 1. The rates' path may
# curve, so it need only come within a twentieth of that step.
find_passes <- function(rates, labels) {
  starts <- rates[, -ncol(rates), drop = FALSE]
  steps <- rates[, -1, drop = FALSE] - starts
  squares <- colSums(steps^2)
  moving <- diff(labels) != 0
  found <- lapply(which(tabulate(labels)[labels] == 1), function(b) {
    offsets <- rates[, b] - starts
    share <- colSums(offsets * steps) / squares
    near <- colSums(offsets^2) - share^2 * squares < squares / 400
    left <- setdiff(which(moving & near & share >= 0 & share <= 1), b - 0:1)
    list(
      time = rep(b, length(left)), left = left, share = share[left],
      weight = rep(1 / length(left), length(left))
    )
  })
  fields <- c(time = "time", left = "left", share = "share", weight = "weight")
  lapply(fields, function(name) as.double(unlist(lapply(found, `[[`, name))))
}

# Whether two groups are together or apart. See ?branch_points.

# No node meets itself, so even two nodes that behave alike have profiles that differ in two
# entries. In a busy network, that alone would hold groups apart. This gives the rows of the basis
# for the entries that some nodes lack, as `vectors`, and the `place` of each one's node in `rows`.
own_entries <- function(fit, rows, scan) {
  if (fit$events$type == "bipartite") {
    return(NULL)
  }
  if (!uses_events(fit$intensity)) {
    middle <- restore_time(scan$time[ceiling(length(scan$time) / 2)], time_template(fit$events))
    if (any(Matrix::diag(intensity_matrix(fit, middle)) != 0)) {
      return(NULL)
    }
  }
  blocks <- fit$projector$blocks
  columns <- basis_columns(fit$projector)
  place <- match(node_of_column(columns, blocks), rows)
  list(
    place = place[!is.na(place)], vectors = column_vectors(fit$projector, columns[!is.na(place)])
  )
}

# Positions with each missing entry a set to what the subspace predicts, a = (x + a u)'u. The cap
# keeps a node that has a dimension to itself from being thrown far out.
fill_own_entries <- function(x, own) {
  if (length(own$place) == 0) {
    return(x)
  }
  u <- own$vectors
  shifts <- u * (rowSums(x[own$place, , drop = FALSE] * u) / pmax(1 - rowSums(u^2), 0.5))
  filled <- sort(unique(own$place))
  x[filled, ] <- x[filled, , drop = FALSE] + rowsum(shifts, own$place)
  x
}

# As group_shape(), with the `freedom` of each group: over how many directions, in effect, its nodes
# scatter. This is Satterthwaite's tr(S)^2 / tr(S^2), for their covariance S.
group_cloud <- function(x, code) {
  shape <- group_shape(x, NULL, code)
  offsets <- replace(shape$offsets, is.na(shape$offsets), 0)
  shape$freedom <- vapply(split(seq_along(code), code), function(rows) {
    moment <- crossprod(offsets[rows, , drop = FALSE])
    max(1, 1 / sum((moment / sum(diag(moment)))^2), na.rm = TRUE)
  }, 1)
  shape
}

# A matrix [group, time] of the mean logarithm of the total rate of each group's active nodes.
group_activity <- function(fit, groups, request, threads, call) {
  ones <- matrix(1, nrow(fit$projector$basis))
  totals <- new_projection(fit, vary_projector(fit$projector, basis = ones, transform = "none"))
  summarise <- function(x, v, code) group_shape(log(replace(x, x <= 0, NA)), NULL, code)
  series <- group_series(totals, groups, request, summarise, c(centre = 1),
    threads = threads, call = call
  )
  matrix(series$centre, nlevels(groups$values))
}

# Over time: the `difference` of two centroids, the `noise` that sampling adds to its square, the
# groups' mean `variance`, and the degrees of freedom.
pair_gap <- function(series, pair) {
  both <- function(name) matrix(series[[name]][pair, , ], 2)
  count <- replace(both("count"), both("count") < 2, NA)
  # Noiseless intensities still have rounding errors.
  rounding <- 1e-20 * colSums(matrix(series$centre[pair[1], , ]^2, dim(series$centre)[2]))
  variance <- both("scatter") * count / (count - 1) + rep(rounding, each = 2)
  noise <- colSums(variance / count)
  directions <- pmin(both("freedom")[1, ], both("freedom")[2, ])
  list(
    difference = pair_difference(series$centre, pair), variance = colMeans(variance),
    # An event moves both its nodes, which doubles the noise along the line between the groups.
    noise = noise * (1 + 1 / directions), directions = directions,
    nodes = 1 / colSums((variance / count / rep(noise, each = 2))^2 / (count - 1)) # Welch's
  )
}

# Groups are close below the `share` of their `usual` quantile of separation, and below `most`. They
# are far only by a `margin` above that, so that noise does not flip them back and forth.
closeness <- list(most = 0.75, share = 0.4, usual = 0.9, margin = 1.5)

# 1 where a pair is apart, -1 where it is together, and 0 where neither is clear. `activity`
# has the two groups' rows of group_activity().
pair_states <- function(gap, activity, scan) {
  square <- colSums(gap$difference^2)
  separation <- sqrt(pmax(square - gap$noise, 0) / gap$variance)
  chance <- stats::pf(square / gap$noise, gap$directions, gap$directions * gap$nodes,
    lower.tail = FALSE
  )
  distinct <- (chance < scan$level) %in% TRUE
  if (!any(distinct)) {
    return(numeric(length(square)))
  }
  usual <- stats::quantile(separation[distinct], closeness$usual, names = FALSE)
  close <- min(closeness$most, closeness$share * usual)
  lasting <- function(holds, duration) {
    runs <- rle(holds %in% TRUE * scan$period)
    rep(runs$values > 0 & runs$lengths > duration / scan$step - 0.5, runs$lengths)
  }
  far <- closeness$margin * close
  # With very few active nodes, a small separation shows nothing.
  together <- separation < close & gap$noise < far^2 * gap$variance
  apart <- lasting(distinct & separation > far, scan$scale)
  apart - has_closed(lasting(together, scan$scale / 2), apart, gap, colMeans(activity), scan)
}

# Groups also overlap when their nodes are merely noisy, as at night. But if the rate falls to a
# quarter, noise can at most halve a separation. This keeps the runs of `overlap` that noise cannot
# explain: where the separation is under half of what would be left of it from the nearest times
# `apart`, and is lower by more than chance.
has_closed <- function(overlap, apart, gap, activity, scan) {
  noise <- gap$noise / gap$variance
  # Of the noise, only what lies across the gap is taken out, so that the rest is about normal.
  across <- noise * (1 - 1 / gap$directions)
  separation <- sqrt(pmax(colSums(gap$difference^2) / gap$variance - across, 0))
  # No one direction can have more of the noise than the first term. The spread is uncertain too.
  # A gathering moves its members together, which raises both by its design effect.
  variance <- scan$design * (noise / sqrt(gap$directions) + separation^2 / (2 * gap$nodes))
  pool <- function(at, kept = 1) {
    independent <- 1 + (length(at) - 1) * scan$step / (2 * scan$scale)
    weight <- proportions(gap$nodes[at])
    list(
      separation = sum(weight * kept * separation[at]), activity = sum(weight * activity[at]),
      variance = sum(weight * kept^2 * variance[at]) / independent,
      freedom = mean(gap$nodes[at]) * independent
    )
  }
  apart <- which(apart)
  for (at in split(which(overlap), data.table::rleid(overlap * scan$period)[overlap])) {
    now <- pool(at)
    near <- utils::head(apart[order(abs(apart - mean(at)))], 20 * scan$scale / scan$step)
    left <- pool(near, pmin(1, exp((now$activity - activity[near]) / 2), na.rm = TRUE))
    chance <- -stats::qt(scan$level, now$freedom) * sqrt(left$variance + now$variance)
    overlap[at] <- isTRUE(left$separation - now$separation > max(left$separation / 2, chance))
  }
  overlap
}

# Each change of state within a period: its `sign`, 1 for a split and -1 for a merge, and the times
# that bound the spell `together` and the spell `apart`, the one nearer the change first.
state_changes <- function(states, scan) {
  clear <- which(states != 0)
  runs <- rle(states[clear] * scan$period[clear])
  last <- cumsum(runs$lengths)
  start <- scan$time[clear[last - runs$lengths + 1]]
  end <- scan$time[clear[last]]
  lapply(which(runs$values[-1] == -runs$values[-length(last)]), function(k) {
    before <- c(end[k], start[k])
    after <- c(start[k + 1], end[k + 1])
    if (runs$values[k] < 0) {
      list(sign = 1, together = before, apart = after)
    } else {
      list(sign = -1, together = after, apart = before)
    }
  })
}

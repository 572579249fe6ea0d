# The time of one branch point. See ?branch_points for the model.

# The time constants to try, in bandwidths: from a jump to a steady drift. A bin cannot tell a
# quick rise from a later jump, and takes it for the jump.
onset_shapes <- function(scan) {
  c(0.01, if (scan$step < scan$scale) c(0.25, 0.5), 1, 2, 4, 16)
}

# The same for a change that starts gently, as an S.
gentle_shapes <- 2^c(-1, -0.5, 0, 0.5, 1, 1.5, 2, 4)

# The time of a change (see state_changes()), and the ends of its interval. Among noisy nodes a slow
# change can look quick from close by, so the interval also allows for a longer view.
time_change <- function(change, gap, scan, fit) {
  close <- fit_onset(change, gap, scan, fit, 0)
  c(close[1], range(close, fit_onset(change, gap, scan, fit, 2 * scan$scale)))
}

# The same from the times near the change, and `further` to each side.
fit_onset <- function(change, gap, scan, fit, further) {
  sign <- change$sign
  # Along `x`, the groups are first together and then apart, whichever way time runs.
  x <- sign * scan$time
  together <- sign * change$together
  apart <- sign * change$apart
  unclear <- apart[1] - together[1] - scan$step + scan$scale / 4
  # A steady drift that crosses from c to 1.5 c in that time began twice as long before. Looking
  # much further back would date the change by movements of groups that stayed together.
  from <- max(together[2], together[1] - 2 * unclear - 1.5 * scan$scale - further)
  to <- min(apart[2], apart[1] + max(2 * scan$scale, 4 * scan$step) + further)
  margin <- scan$step / 100 # both ends fall on times of the scan, up to rounding
  near <- which(x >= from - margin & x <= to + margin & !is.na(gap$difference[1, ]))
  direction <- rowMeans(gap$difference[, near[x[near] >= apart[1]], drop = FALSE])
  size <- sqrt(sum(direction^2))
  y <- drop(crossprod(gap$difference[, near, drop = FALSE], direction / max(size, 1e-300)))

  smoother <- local_smoother(fit, scan, scan$time[near])
  u <- sign * smoother$time
  onsets <- u[u >= from - scan$scale & u <= apart[1] + scan$scale] - smoother$step / 2
  # With the constant level projected out, each candidate is a regression on one column.
  level <- rowSums(smoother$weight)
  level <- level / sqrt(sum(level^2))
  weight <- smoother$weight - level %*% crossprod(level, smoother$weight)
  y <- y - level * sum(level * y)
  elapsed <- pmax(outer(u, onsets, "-"), 0) / max(scan$scale, unclear / 2)
  gain_of <- function(taus, power) {
    Reduce(pmax, lapply(taus, function(tau) {
      curves <- weight %*% -expm1(-(elapsed / tau)^power)
      pmax(drop(crossprod(curves, y)), 0)^2 / (colSums(curves^2) + 1e-12)
    }))
  }
  sharp <- gain_of(onset_shapes(scan), 1)
  gain <- pmax(sharp, gain_of(gentle_shapes, 2))

  # Where the model fits worse than the noise between nodes allows, the misfit counts as noise.
  noise <- mean((gap$noise / gap$directions)[near], na.rm = TRUE)
  misfit <- (sum(y^2) - max(gain)) / max(1, length(y) - 4)
  variance <- max(noise, misfit, 1e-12 * sum(y^2), .Machine$double.xmin, na.rm = TRUE)
  unit <- variance * smoother$overlap
  least <- max(gain) - stats::qchisq(0.95, 1) * unit
  plausible <- gain >= least
  # A gentle start is hard to date, so it gives the time only if no sharp one is plausible.
  if (max(sharp) >= least) gain <- sharp
  best <- mean(onsets[gain >= max(gain) - 0.05 * unit]) # near ties are averaged
  # Scaling positions is not linear, which can move a jump by a tenth of a bandwidth.
  slack <- smoother$step / 2 + scan$scale / 10
  times <- c(sign * best, range(sign * onsets[plausible]) + c(-slack, slack))
  period <- periods_of(fit$events$window[scan$period[near[1]], ])
  pmin(pmax(times, period$start), period$end)
}

# The fit's estimator at some `times` of the scan, as a matrix of `weight`s on a finer grid with the
# given `time`s and `step`. `overlap` is how many times of the scan share the same noise.
local_smoother <- function(fit, scan, times) {
  # Over a stretch this long, the smoothing no longer matters.
  if (!uses_events(fit$intensity) || length(times) > 200) {
    kept <- spread_evenly(length(times), 400)
    nearest <- round(seq(1, length(kept), length.out = length(times)))
    return(list(
      time = times[kept], step = times[kept[2]] - times[1],
      weight = 1 * outer(nearest, seq_along(kept), "=="), overlap = 2 * scan$scale / scan$step
    ))
  }
  window <- fit$events$window
  sampling <- sampling_at(fit$intensity, times, window)
  step <- max(scan$scale / 10, diff(range(times)) / 500)
  grid <- seq(min(sampling$lower) + step / 2, max(sampling$upper), by = step)
  grid <- grid[inside_window(grid, window)]
  slot <- rep(sampling$slot, length(grid))
  at <- rep(grid, each = length(times))
  weight <- step * slot_heights(sampling, slot, at) *
    (at >= sampling$lower[slot] & at <= sampling$upper[slot])
  dim(weight) <- c(length(times), length(grid))
  width <- step * max(rowSums(weight)^2 / rowSums(weight^2), na.rm = TRUE)
  list(time = grid, step = step, weight = weight, overlap = max(1, width / scan$step))
}

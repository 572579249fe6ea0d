# The clock of a log, which is worked out once, when its events are made.
#
# tick     the step in which times were recorded, or 0 if they are continuous
# origin   the first tick, or NULL if ticks are uneven, as months are
# source   where the window came from: it was "given", it is the "default", or its periods were
#          "found" by cutting silences out
# periods  the window of which that is said. Any other was put there by the user, and so is given.
#
# The window's own times carry the unit and the zone (see clock-time.R and clock-zones.R).
new_clock <- function(times, window, source = "given") {
  with_source(measure_ticks(times), window, source)
}

with_source <- function(clock, window, source) {
  list(tick = clock$tick, origin = clock$origin, source = source, periods = periods_of(window))
}

is_clock <- function(x) {
  is.list(x) && is_number(x$tick) && x$tick >= 0 && (is.null(x$origin) || is_number(x$origin)) &&
    rlang::is_string(x$source, c("given", "default", "found"))
}

# A window with its gaps marked as found, so that events which are given it can tell.
mark_found <- function(window) {
  if (nrow(window) > 1) structure(window, found = periods_of(window)) else window
}

# The source of the argument `window`.
argument_source <- function(window) {
  if (is.null(window)) {
    return("default")
  }
  marked <- attr(window, "found")
  if (!is.null(marked) && identical(marked, periods_of(window))) "found" else "given"
}

# Ticks are judged from this many times, and this share of them must agree. The rest may be
# outliers.
tick_sample <- 4000
tick_quorum <- 0.9

# A time is on a tick if it is within this share of one. Uneven ticks, such as months or the days
# of a zone with summer time, may be this much longer or shorter than the usual one.
tick_precision <- 1e-3
tick_unevenness <- 0.11

# With more ticks than this, times count as continuous.
max_ticks <- 1e9

# The ranks of the sample of so many times: the first, and then one from each of some equal runs.
# They are unevenly spaced, or a regular log would seem to have a longer tick than it has.
sample_ranks <- function(count) {
  if (count <= tick_sample) {
    return(as.double(seq_len(count)))
  }
  ends <- floor(1 + (count - 1) * seq(0, 1, length.out = tick_sample))
  c(1, ends[-1] - floor(abs(fixed_noise(seq_len(tick_sample - 1))) * diff(ends)))
}

# A sorted sample of some times, which does not depend on their order.
sample_times <- function(times) {
  cpp_order_statistics(as.double(times), sample_ranks(length(times)), resolve_threads())
}

# The tick is the longest step of which nearly all gaps between times are whole multiples.
measure_ticks <- function(times) {
  sample <- sample_times(times)
  runs <- rle(sample)
  # Where many events share each time, a time that has hardly any is an outlier.
  shared <- runs$values[runs$lengths >= (1 - tick_quorum) * mean(runs$lengths)]
  gaps <- diff(shared)
  if (length(gaps) == 0 || !all(is.finite(gaps))) {
    return(list(tick = 0))
  }
  sorted <- sort(gaps)
  short <- sorted[seq_len(ceiling(length(gaps) / 2))]
  usual <- fit_tick(gaps, short[length(short)])
  fuzz <- time_fuzz(list(start = shared[1], end = shared[length(shared)]))
  divisor <- common_divisor(sorted[spread_evenly(length(gaps), 128)], fuzz / tick_precision)
  tick <- fit_tick(gaps, usual %||% fit_tick(short, divisor), tick_precision)
  if (is.null(tick) || sum(gaps) / tick > max_ticks) {
    return(list(tick = usual %||% 0))
  }
  origin <- runs$values[which.max(runs$lengths)]
  origin <- origin + tick * ceiling((sample[1] - origin) / tick - tick_precision)
  if (abs(origin - sample[1]) < tick_precision * tick) origin <- sample[1]
  is_even <- mean(is_on_tick(sample, list(tick = tick, origin = origin))) >= tick_quorum
  list(tick = tick, origin = if (is_even) origin)
}

# A step made precise by the gaps that are multiples of it, or NULL if too few are.
fit_tick <- function(gaps, step, tolerance = tick_unevenness) {
  count <- round(gaps / step)
  fits <- count > 0 & abs(gaps / step - count) < tolerance
  if (isTRUE(mean(fits) >= tick_quorum)) sum(gaps[fits]) / sum(count[fits])
}

# The median of the greatest common divisors of sorted neighbours, by Euclid's algorithm. Two
# multiples of a tick have no larger divisor 61% of the time. Less than `least` is rounding.
common_divisor <- function(x, least) {
  x <- x[c(TRUE, diff(x) > least)]
  a <- x[-1]
  b <- x[-length(x)]
  while (length(open <- which(b > least)) > 0) {
    rest <- abs(a[open] - b[open] * round(a[open] / b[open]))
    a[open] <- b[open]
    b[open] <- rest
  }
  if (length(a) > 0) stats::quantile(a, 0.5, type = 1, names = FALSE)
}

is_on_tick <- function(times, clock) {
  count <- (times - clock$origin) / clock$tick
  abs(count - round(count)) < tick_precision
}

# Sorted times, with each outlier moved back to the tick before it.
snap_to_ticks <- function(times, clock) {
  if (is.null(clock$origin)) {
    return(times)
  }
  on_tick <- is_on_tick(times, clock)
  count <- floor((times - clock$origin) / clock$tick + tick_precision)
  # A tick that other events lie on is written as they write it, whatever the rounding.
  known <- times[on_tick][match(count[!on_tick], count[on_tick])]
  replace(times, !on_tick, known %|% (clock$origin + clock$tick * count[!on_tick]))
}

# The tick, or where times are continuous, the smallest gap between two of them.
finest_step <- function(clock, times) {
  if (isTRUE(clock$tick > 0)) clock$tick else cpp_smallest_gap(times, 1L)
}

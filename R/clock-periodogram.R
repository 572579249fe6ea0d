# The periodogram of a log, on the wall clock of its zone. A frequency is a number of `cycles` in
# the whole span of the bins.

# How many frequencies are looked at for each whole cycle, and the fewest cycles that count.
oversampling <- 4
least_cycles <- 2.75

# The fewest and the most bins. Between these there is about one for each time.
periodogram_bins <- c(2^8, 2^16)

# The level of the test of a peak, and the neighbours to each side that it is compared with.
peak_level <- 0.05
peak_neighbours <- 24

# Periods within this factor of each other are one rhythm.
same_rhythm <- 1.2

# Bins of one `width` over some times: the `wall` time and `bin` of each, and the `exposure`, which
# is the share of each bin that was observed. A bin holds a whole number of ticks, or the two would
# beat. `finest` is the shortest period to look at, in bins.
even_bins <- function(time, clock, window, source) {
  wall <- wall_time(time, window$start)
  ends <- range(wall)
  if (ends[1] == ends[2]) {
    return(list(exposure = 1))
  }
  width <- diff(ends) / min(max(length(time), periodogram_bins[1]), periodogram_bins[2])
  tick <- clock$tick
  if (tick > 0) width <- tick * ceiling(width / tick)
  margin <- (if (tick > 0) tick else tick_precision * width) / 2
  bin <- as.integer(floor((wall - ends[1] + margin) / width)) + 1L
  edges <- ends[1] - margin + width * (0:max(bin))
  seen <- if (source == "given") {
    periods <- lapply(observed_ticks(time, clock, window), wall_time, window$start)
    time_so_far(edges, periods_of(join_periods(periods$start, periods$end, double())))
  } else {
    pmin(edges, ends[2] + margin) # the gaps of any other window were silent
  }
  list(
    wall = wall, bin = bin, width = width, span = width * max(bin), exposure = diff(seen) / width,
    finest = if (width > tick) 4 else 2
  )
}

# The periods of a window, moved to hold the whole of each tick that was observed. A tick on the
# very edge of a period may have been, or not. It counts by its share of an average tick's events.
observed_ticks <- function(time, clock, window) {
  periods <- periods_of(window)
  if (is.null(clock$origin)) {
    return(periods)
  }
  tick_of <- function(x) (x - clock$origin) / clock$tick
  usual <- length(time) * clock$tick / observed_time(window)
  Map(function(edges, outwards) {
    on_tick <- is_on_tick(edges, clock)
    held <- sum(round(tick_of(time)) %in% round(tick_of(edges[on_tick])))
    share <- if (held > 0) min(1, held / sum(on_tick) / usual) else 0
    inner <- outwards * (ceiling(outwards * tick_of(edges) - tick_precision) - 1)
    clock$origin + clock$tick * (inner + outwards * (0.5 + on_tick * share))
  }, periods, c(-1, 1))
}

# The `strength` of a series at every frequency from 0, once it has lost its straight-line trend.
# `step` is the cycles from one frequency to the next, and `most` the most cycles to look at.
spectrum_of <- function(series, bins) {
  count <- length(series)
  rest <- stats::.lm.fit(bins$exposure * cbind(1, seq_len(count) / count), series)$residuals
  # What is left of a constant series is rounding, which can repeat.
  if (max(abs(rest)) < 1e-9 * max(abs(series))) rest[] <- 0
  size <- 2 * stats::nextn(oversampling * count / 2)
  strength <- 2 * Mod(stats::fft(c(rest, numeric(size - count))))[seq_len(size / 2 + 1)]
  list(strength = strength, step = count / size, most = count / bins$finest)
}

strength_at <- function(spectrum, cycles) {
  stats::approx(spectrum$strength, xout = cycles / spectrum$step + 1, rule = 2)$y
}

# The peaks of a spectrum that stand above chance, given this `share` of the level.
#
# Frequencies a whole cycle apart are nearly independent, and a pure wave at one adds nothing to the
# others. Noise gives each an exponential power, so a ratio r to the mean of n neighbours has the
# chance (1 + r / n)^-n. Peaks that high come sqrt(pi r / 3) times as often when all frequencies
# between are searched too (Davies, 1987). The share is spread over frequencies as cycles^-1.5,
# since slow rhythms have few neighbours and need the most of it.
spectral_peaks <- function(spectrum, share) {
  power <- spectrum$strength^2
  size <- length(power)
  at <- which(diff(sign(diff(c(power, power[size - 1])))) < 0) + 1
  at <- at[data.table::between((at - 1) * spectrum$step, least_cycles, spectrum$most + 1e-9)]
  cycles <- (at - 1) * spectrum$step
  reach <- floor(cycles - 0.5)
  total <- count <- numeric(length(at))
  for (k in c(-peak_neighbours:-1, 1:peak_neighbours)) {
    beside <- at + round(k / spectrum$step)
    used <- which(abs(k) <= reach & beside <= size)
    total[used] <- total[used] + power[beside[used]]
    count[used] <- count[used] + 1
  }
  ratio <- power[at] / (total / count)
  chance <- (1 + ratio / count)^-count * pmax(1, sqrt(pi * pmin(ratio, count) / 3))
  weight <- share * 0.5 * sqrt(least_cycles - 0.5) * cycles^-1.5
  clear <- which(chance / weight <= peak_level)
  highest <- vapply(at[clear], function(i) {
    same <- 1 + (i - 1) * same_rhythm^c(-1, 1)
    power[i] >= max(power[ceiling(same[1]):min(floor(same[2]), size)])
  }, NA)
  data.frame(cycles = cycles[clear[highest]], p_value = (chance / weight)[clear[highest]])
}

# The frequency near `cycles` that has the most power in itself and its first harmonics, which fix
# it more finely than one peak does.
sharpen <- function(cycles, spectrum) {
  tried <- cycles + seq(-0.3, 0.3, by = 0.005)
  tried <- tried[tried <= spectrum$most + 1e-9]
  powers <- lapply(seq_len(max(1, min(4, spectrum$most %/% max(tried)))), function(k) {
    at <- k * tried / spectrum$step + 1
    near <- max(1, floor(min(at)) - 2):min(length(spectrum$strength), ceiling(max(at)) + 2)
    stats::splinefun(near, spectrum$strength[near]^2)(at)
  })
  tried[which.max(Reduce(`+`, powers))]
}

# The period of each frequency. One that the log can't tell from a day or a week is taken to be
# that: over the whole span, the two must part by less than this share of a cycle.
calendar_drift <- 0.1

period_of <- function(cycles, bins, template) {
  periods <- bins$span / cycles
  for (whole in stats::na.omit(c(1, 7) * wall_day / unit_seconds(template))) {
    periods[abs(cycles - bins$span / whole) < calendar_drift] <- whole
  }
  periods
}

# The period of the strongest rhythm in some times that passes the test at `level`, or Inf.
strongest_period <- function(time, clock, window, source, level) {
  bins <- even_bins(time[!is_outlier(time)], clock, window, source)
  if (length(bins$exposure) < least_bins) {
    return(Inf)
  }
  spectrum <- spectrum_of(tabulate(bins$bin), bins)
  cycles <- spectral_peaks(spectrum, level / peak_level)$cycles
  if (length(cycles) == 0) {
    return(Inf)
  }
  strongest <- cycles[which.max(strength_at(spectrum, cycles))]
  period_of(sharpen(strongest, spectrum), bins, window$start)
}

# In fewer bins, nothing can come round three times.
least_bins <- 10

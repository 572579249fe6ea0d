# The periodograms behind rhythms(). A frequency is a number of `cycles` in the whole span of bins.

# How many frequencies are looked at for each whole cycle, and the fewest cycles that count.
oversampling <- 4
least_cycles <- 2.75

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

# The logarithm of a series of activity, smoothed over 1/256 of its length. A quiet weekend scales a
# daily rhythm, which smears its peak over the few neighbours that it has. In logarithms it only
# shifts it.
log_activity <- function(series, bins) {
  count <- length(series)
  reach <- count %/% 512
  nearby <- function(x) {
    sums <- c(0, cumsum(x))
    sums[pmin(seq_len(count) + reach, count) + 1] - sums[pmax(seq_len(count) - reach, 1)]
  }
  rate <- pmax(nearby(series), 0) / pmax(nearby(bins$exposure), 1e-6)
  bins$exposure * log(rate + 0.1 * sum(series) / sum(bins$exposure))
}

# The peaks that stand above chance in some `spectra`, of which the first is that of the `activity`.
# That has half of the 5%, and the others share the rest.
clear_peaks <- function(spectra, activity, bins) {
  slow <- spectral_peaks(spectrum_of(log_activity(activity, bins), bins), 0.5)
  do.call(rbind, lapply(seq_along(spectra), function(s) {
    peaks <- spectral_peaks(spectra[[s]], if (s == 1) 0.5 else 0.5 / (length(spectra) - 1))
    if (s == 1) peaks <- rbind(slow[slow$cycles < 25, ], peaks[peaks$cycles > 24, ])
    peaks$cycles <- vapply(peaks$cycles, sharpen, 1, spectra[[s]])
    cbind(peaks, strength = strength_at(spectra[[s]], peaks$cycles), series = rep(s, nrow(peaks)))
  }))
}

# The peaks of a spectrum that stand above chance, given this `share` of the 5%.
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
  for (k in c(-24:-1, 1:24)) {
    beside <- at + round(k / spectrum$step)
    used <- which(abs(k) <= reach & beside <= size)
    total[used] <- total[used] + power[beside[used]]
    count[used] <- count[used] + 1
  }
  ratio <- power[at] / (total / count)
  chance <- (1 + ratio / count)^-count * pmax(1, sqrt(pi * pmin(ratio, count) / 3))
  weight <- share * 0.5 * sqrt(least_cycles - 0.5) * cycles^-1.5
  clear <- which(chance / weight <= 0.05)
  highest <- vapply(at[clear], function(i) {
    power[i] >= max(power[ceiling(1 + (i - 1) / 1.2):min(floor(1 + (i - 1) * 1.2), size)])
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

# The peaks that are strong enough to list. Bins can fold a fast wave onto a slower one, so each
# peak must also be there at the contacts' own times.
confirm_peaks <- function(peaks, scores, time, bins) {
  peaks <- peaks[peaks$strength >= 0.1 * max(peaks$strength, 0), ]
  angle <- 2 * pi * (time - time[1]) / (bins$width * length(bins$exposure))
  exact <- vapply(seq_len(nrow(peaks)), function(p) {
    2 * Mod(sum(scores[, peaks$series[p]] * complex(argument = peaks$cycles[p] * angle)))
  }, 1)
  peaks[exact > peaks$strength / 2, ]
}

# One peak for each rhythm. Of peaks at one frequency, that of activity stays, or else the
# strongest.
without_harmonics <- function(peaks, spectra) {
  peaks <- peaks[order(peaks$series > 1, -peaks$strength), ]
  same <- abs(log(outer(peaks$cycles, peaks$cycles, "/"))) < log(1.2)
  peaks <- peaks[rowSums(same & lower.tri(same)) == 0, ]
  peaks <- peaks[order(peaks$cycles), ]
  is_harmonic <- function(slow, peak) {
    k <- round(peak$cycles / slow$cycles)
    if (k < 2 || abs(peak$cycles - k * slow$cycles) > 0.5 + 0.15 * k) {
      return(FALSE)
    }
    others <- strength_at(spectra[[peak$series]], peak$cycles / k * c(k + 1, (k - 1):1))
    rivals <- c(1.5 * others[1:2], others[-k], slow$strength / 2)
    stands_out <- k >= 6 && peak$strength > max(rivals)
    !stands_out && peak$strength < 3 * slow$strength
  }
  kept <- integer()
  for (p in seq_len(nrow(peaks))) {
    if (!any(vapply(kept, function(q) is_harmonic(peaks[q, ], peaks[p, ]), NA))) kept <- c(kept, p)
  }
  peaks[kept, ]
}

# For a plot: the greatest strength of some spectra, in at most 600 classes of period.
strength_curve <- function(spectra, span) {
  step <- spectra[[1]]$step
  at <- seq(ceiling(2 / step) + 1, floor(spectra[[1]]$most / step) + 1)
  strength <- do.call(pmax, lapply(spectra, function(spectrum) spectrum$strength[at]))
  class <- floor(600 * log(at / at[1]) / log(max(at) / at[1]))
  sorted <- order(class, -strength)
  tops <- sorted[!duplicated(class[sorted])]
  data.frame(period = span / ((at[tops] - 1) * step), strength = strength[tops])
}

# Which peaks of the periodograms are rhythms. See clock-periodogram.R.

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

# A rhythm of activity with fewer cycles than this is tested on the logarithm.
few_cycles <- peak_neighbours + 1

# A peak with under this share of the strongest one's strength is not listed.
listed_strength <- 0.1

# The peaks that stand above chance in some `spectra`, of which the first is that of the `activity`.
# That has half of the 5%, and the others share the rest.
clear_peaks <- function(spectra, activity, bins) {
  slow <- spectral_peaks(spectrum_of(log_activity(activity, bins), bins), 0.5)
  do.call(rbind, lapply(seq_along(spectra), function(s) {
    peaks <- spectral_peaks(spectra[[s]], if (s == 1) 0.5 else 0.5 / (length(spectra) - 1))
    if (s == 1) {
      peaks <- rbind(slow[slow$cycles < few_cycles, ], peaks[peaks$cycles > few_cycles - 1, ])
    }
    peaks$cycles <- vapply(peaks$cycles, sharpen, 1, spectra[[s]])
    cbind(peaks, strength = strength_at(spectra[[s]], peaks$cycles), series = rep(s, nrow(peaks)))
  }))
}

# The peaks that are strong enough to list. Bins can fold a fast wave onto a slower one, so each
# peak must also be there at the contacts' own times.
confirm_peaks <- function(peaks, scores, bins) {
  peaks <- peaks[peaks$strength >= listed_strength * max(peaks$strength, 0), ]
  run <- data.table::rleid(bins$wall)
  angle <- 2 * pi * (bins$wall[cumsum(tabulate(run))] - bins$wall[1]) / bins$span
  exact <- vapply(seq_len(nrow(peaks)), function(p) {
    sums <- sum_by(scores[, peaks$series[p]], run, length(angle))
    2 * Mod(sum(sums * complex(argument = peaks$cycles[p] * angle)))
  }, 1)
  peaks[exact > peaks$strength / 2, ]
}

# One peak for each rhythm. Of peaks at one frequency, that of activity stays, or else the
# strongest.
without_harmonics <- function(peaks, spectra) {
  peaks <- peaks[order(peaks$series > 1, -peaks$strength), ]
  same <- abs(log(outer(peaks$cycles, peaks$cycles, "/"))) < log(same_rhythm)
  peaks <- peaks[rowSums(same & lower.tri(same)) == 0, ]
  peaks <- peaks[order(peaks$cycles), ]
  is_harmonic <- function(slow, peak) {
    k <- round(peak$cycles / slow$cycles)
    if (k < 2 || abs(peak$cycles - k * slow$cycles) > 0.5 + 0.15 * k) {
      return(FALSE)
    }
    others <- strength_at(spectra[[peak$series]], peak$cycles / k * c(k + 1, (k - 1):1))
    competing <- c(1.5 * others[1:2], others[-k], slow$strength / 2)
    stands_out <- k >= 6 && peak$strength > max(competing)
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

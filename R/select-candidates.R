# The bandwidths or bin widths that cross-validation compares.

max_candidate_steps <- 2^15

given_lengths <- function(candidates, intensity, window, call) {
  if (!is.atomic(candidates) || length(candidates) == 0) {
    abort_argument(candidates, "a vector, or NULL", "candidates", call)
  }
  total <- observed_time(window)
  lengths <- vapply(seq_along(candidates), function(k) {
    length_of(intensity, candidates[k], window, paste0("candidates[", k, "]"), call)
  }, 0)
  if (total / min(lengths) > 32 * max_candidate_steps) {
    cli::cli_abort(c(
      "The finest of {.arg candidates} is under a millionth of the observed time.",
      i = "Check its unit, or leave it out."
    ), call = call)
  }
  sort(unique(lengths), decreasing = TRUE)
}

# Lengths that fall by `ratio`. Those below the clock's tick would be rewarded for finding ticks.
default_lengths <- function(intensity, window, gaps, ratio = sqrt(2), most = max_candidate_steps) {
  steps <- ratio^seq(0, floor(log(most, ratio) + 1e-9))
  tick <- max(stats::median(gaps), 64 * time_fuzz(window), na.rm = TRUE)
  on_ticks <- isTRUE(mean(abs(gaps / tick - round(gaps / tick)) < 1e-6) > 0.9)
  lengths <- candidate_lengths(intensity, window, steps, tick, on_ticks)
  lengths[c(TRUE, lengths[-1] >= tick)]
}

gaps_between_times <- function(sample) {
  offset <- sample$index$offset
  rows <- sample$rows %||% seq_len(length(offset) - 1)
  sizes <- pmin(offset[rows + 1] - offset[rows], max(1000, 2e5 %/% length(rows)))
  diff(sort(unique(sample$index$time[rep(offset[rows], sizes) + sequence(sizes)])))
}

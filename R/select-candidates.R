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

# Lengths that fall by `ratio`. Those below the clock's tick would be rewarded for finding ticks,
# and those below the mean gap between events would hold none.
default_lengths <- function(intensity, events, ratio = sqrt(2), most = max_candidate_steps) {
  window <- events$window
  steps <- ratio^seq(0, floor(log(most, ratio) + 1e-9))
  tick <- clock_of(events)$tick
  finest <- max(tick, observed_time(window) / count_events(events), 64 * time_fuzz(window))
  lengths <- candidate_lengths(intensity, window, steps, finest, on_ticks = finest == tick)
  lengths[c(TRUE, lengths[-1] >= finest)]
}

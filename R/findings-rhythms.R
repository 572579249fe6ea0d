#' What repeats?
#'
#' Finds the periods with which a network repeats itself, such as the day and the week. What repeats
#' may be its *activity*, which is how many contacts start, or its *behaviour*, which is who meets
#' whom. Only rhythms that stand above chance are returned, so the result may have no rows.
#'
#' @section The test:
#' The [contacts][ipp_units] give four series over time: the activity, and the three leading
#' principal components of the whole network's position in the fit's basis. Each series has its
#' straight-line trend removed, and its periodogram taken (Fisher, 1929). A peak is compared with
#' the mean of up to 48 neighbouring frequencies, so bursts and slow drifts, which raise a whole
#' band, are not taken for rhythms. Rhythms of activity that come round fewer than 25 times are
#' tested on its logarithm. The p-value allows for the search over all periods (Davies, 1987) and
#' series. So a network with no rhythm gives a row at most about 5% of the time. R's random numbers
#' are not used.
#'
#' Silences that [ipp_auto()] or [find_periods()] cut from the window count as times without
#' activity, so empty nights are part of a daily rhythm. Other gaps in the window count as
#' unobserved. A few outlying times far from the rest are left out.
#'
#' Date-times are read on the wall clock of their zone, so a day stays a day when the clocks change.
#' A period that drifts from the day or the week by under a tenth of a cycle in the whole log is
#' given as exactly that.
#'
#' @section Harmonics:
#' A day with two rush hours also has peaks at 12 and 8 hours. These are *harmonics*, and are not
#' listed. But a day is also a seventh of a week, and should be listed beside it. So a peak at a
#' fraction of a longer rhythm is listed in two cases.
#'
#' * It is three times as strong as the longer rhythm.
#' * It comes round at least six times in the longer rhythm, and is stronger than the harmonics that
#'   are slower than it or next to it.
#'
#' Two more kinds of peak are left out: those with under a tenth of the greatest strength, and those
#' whose period is within a fifth of that of a stronger peak.
#'
#' @section Limits:
#' A rhythm must come round at least three times, and needs a regular clock. Two days of a school
#' show no daily rhythm, though [time_similarity()] shows that they are alike. Of more than
#' `max_events` events, a sample is used, as in [change_points()]. The result then says how strong a
#' rhythm it could have missed if contacts are independent. Bursts can hide a stronger one.
#'
#' @param fit A fit from [ipp_auto()] or [ipp()].
#' @inheritParams change_points
#' @param object The result of `rhythms()`.
#' @return A data frame with a row for each rhythm, the strongest first.
#'
#' * `period` is a number in the unit of the times: seconds for date-times, and days for dates.
#' * `strength` is the size of the swing beside the mean. A rate of `1 + 0.5 * sin(t)` has a
#'   strength of 0.5, and sharp pulses have up to 2.
#' * `p_value` is as described above.
#'
#' `autoplot()` returns a ggplot of the strength at every period, which shows whether a rhythm is of
#' activity or of behaviour. `plot()` draws it.
#' @references Davies, R. B. (1987). Hypothesis testing when a nuisance parameter is present only
#'   under the alternative. *Biometrika* 74(1), 33--43.
#'
#'   Fisher, R. A. (1929). Tests of significance in harmonic analysis. *Proceedings of the Royal
#'   Society of London A* 125(796), 54--59.
#' @family findings
#' @examples
#' # Ten days, with times in hours.
#' rates <- function(t) (1 + sin(2 * pi * t / 24)) * rbind(c(6, 1), c(1, 6)) / 240
#' set.seed(1)
#' events <- sim_blocks(c(15, 15), rates, window = c(0, 240))
#' found <- rhythms(ipp(events, d = 2, intensity = intensity_kernel(6)))
#' found
#' autoplot(found)
#' @export
rhythms <- function(fit, max_events = Inf, threads = NULL) {
  call <- environment()
  fit <- validate_tested_fit(fit, call)
  threads <- resolve_threads(threads)
  if (missing(max_events)) max_events <- getOption("ipp.max_tested_events", Inf)
  tested <- tested_log(fit, max_events, "pairs", threads, call, ranked = FALSE)
  find_rhythms(fit, tested, pair_events(tested$events, threads = threads), threads, call)
}

# The rhythms of a `tested` from tested_log(), which has this `table` of pair_events().
find_rhythms <- function(fit, tested, table, threads, call) {
  events <- fit$events
  contacts <- valued_contacts(table, tested$exchange$gap, nrow(events$nodes))
  check_enough_contacts(contacts, 30, "rhythms", call)
  outliers <- which(is_outlier(contacts$time))
  if (length(outliers) > 0) contacts <- take_rows(contacts, -outliers)
  bins <- even_bins(contacts$time, clock_of(events), events$window, window_source(events))
  if (length(bins$exposure) < least_bins) {
    cause <- "Its times take fewer than ten steps, so nothing can come round three times."
    abort_too_little("rhythms", cause, "Fit a longer part of the log, or finer times.", call)
  }
  show_progress("Searching for rhythms")
  scores <- cbind(contacts$size / sum(contacts$size), behaviour_scores(contacts, fit, threads))
  kinds <- c("activity", rep("behaviour", ncol(scores) - 1))
  series <- lapply(
    seq_along(kinds), function(k) sum_by(scores[, k], bins$bin, length(bins$exposure))
  )
  spectra <- lapply(series, spectrum_of, bins)
  peaks <- clear_peaks(spectra, series[[1]], bins)
  found <- without_harmonics(confirm_peaks(peaks, scores, bins), spectra)
  found <- found[order(-found$strength), ]
  period <- period_of(found$cycles, bins, time_template(events))
  table <- data.frame(period, found[c("strength", "p_value")])
  evidence <- list(
    curves = do.call(rbind, lapply(unique(kinds), function(kind) {
      cbind(strength_curve(spectra[kinds == kind], bins$span), kind)
    })),
    kinds = data.frame(period = table$period, kind = kinds[found$series]),
    window = fit$events$window
  )
  # Among m independent contacts, a peak's square is about 4 / m times a standard exponential.
  bar <- log(length(bins$exposure) / test_level)
  missed <- 2 * (sqrt(bar) + 1) * sqrt(sum(scores[, 1]^2))
  with_grounds(new_findings(table, "ipp_rhythms", evidence), tested["sample"], strength = missed)
}

# Contacts with a `size`: the square root of their length, times their weight for each unit of that.
# Nor should a busy node speak for the network, so their `value` is that over the square roots of
# both nodes' totals. Those at one time are in no set order.
valued_contacts <- function(table, gap, count) {
  contacts <- as_contacts(table, list(gap = gap, width = -1))
  contacts <- contacts[setdiff(names(contacts), c("pair", "unit", "end", "gathering"))]
  contacts <- take_rows(contacts, permutations(length(contacts$time), contacts$time)(1))
  contacts$size <- contacts$weight / sqrt(contacts$length)
  totals <- sum_by(contacts$size, contacts$from, count) + sum_by(contacts$size, contacts$to, count)
  scale <- laplacian_scale(totals, mean(totals[totals > 0]))
  contacts$value <- contacts$size * scale[contacts$from] * scale[contacts$to]
  contacts
}

# What each contact adds to the leading principal components of the network's position, or NULL if
# that never varies. See src/core/findings/behaviour.h.
behaviour_scores <- function(contacts, fit, threads) {
  readings <- readings_of(contacts, fit$projector$blocks)
  ego <- bind_vectors(lapply(readings, `[[`, "ego"))
  column <- fit$projector$row_of_column[bind_vectors(lapply(readings, reading_columns))]
  rank <- cumsum(tabulate(ego * (column > 0), nrow(fit$events$nodes)) > 0)
  entries <- list(
    ego = ego, column = column, value = contacts$value, fold = (rank - 1L) %% 64L + 1L,
    sign = sign(fixed_noise(rank, 6))
  )
  basis <- t(fit$basis[, seq_len(min(fit$d, 6)), drop = FALSE])
  cpp_behaviour_scores(entries, basis, list(threads = threads))
}

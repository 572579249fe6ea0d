# The one permutation test. It takes a statistic, and what is exchangeable under the null.
#
# A statistic may have many values, one for each place that was searched. Each p-value is then the
# share of draws in which the largest of them is as large. This is the max-T method of Westfall and
# Young (1993), and it holds the chance of any false finding to the level.

# The level at which a finding stands above chance.
test_level <- 0.05

# With the observed data as one more, p-values are multiples of 0.002.
usual_draws <- 499

# Independent sums, each of which is about normal with the mean 0. A draw is a column with a factor
# for each, as in the multiplier bootstrap (Chernozhukov, Chetverikov and Kato, 2013).
normal_multipliers <- function(count, draws = usual_draws) {
  if (!identical(dim(the$multipliers), as.integer(c(count, draws)))) {
    noise <- vapply(seq_len(draws), fixed_noise, numeric(count), keys = seq_len(count))
    the$multipliers <- stats::qnorm(abs(noise))
  }
  the$multipliers
}

# Anything else that is exchangeable is a function that gives the kth draw. Draw 0 is the data as
# they are.

# Units that may trade places within their `strata`. A draw says which unit takes each place.
permutations <- function(count, strata = integer(count)) {
  places <- order(strata)
  function(k) {
    if (k == 0) {
      return(seq_len(count))
    }
    replace(places, places, order(strata, fixed_noise(seq_len(count), k), method = "radix"))
  }
}

# `statistic` takes a draw, and returns values that are large where the null is false.
permutation_test <- function(statistic, exchangeable, draws = usual_draws) {
  observed <- statistic(exchangeable(0))
  values <- matrix(observed, length(observed), draws + 1)
  for (k in cli::cli_progress_along(seq_len(draws), "Permuting")) {
    values[, k + 1] <- statistic(exchangeable(k))
  }
  max_t_test(values)
}

# `values` has a column for the data, and then one for each draw. If its rows are on different
# scales, `standardise` puts them on one, by their mean and spread over all the draws.
#
# The result has for each row the `observed`, `mean`, `spread`, `score` and `p_value`, and for each
# draw the `largest` score.
max_t_test <- function(values, standardise = TRUE) {
  test <- cpp_summarise_draws(values, standardise, rounding)
  with_observed(test, unname(values[, 1]))
}

# A test with other `observed` values, against the same draws.
with_observed <- function(test, observed) {
  score <- (observed - test$centre) * test$scale
  p_value <- max_t_p_values(score, list(test$largest))
  utils::modifyList(test, list(observed = observed, score = score, p_value = p_value))
}

# The p-values of some scores from several searches, which together are one. `largest` has for each
# search the largest score of each draw.
max_t_p_values <- function(score, largest) {
  count <- min(lengths(largest))
  largest <- sort(do.call(pmax, lapply(largest, utils::head, count)))
  (count - findInterval(score - rounding * pmax(1, abs(score)), largest)) / count
}

# Values that are this close differ by rounding alone.
rounding <- 1e-9

# As many draws as `budget` allows, at `cost` each, but enough for a p-value of half the level.
affordable_draws <- function(cost, budget, most = usual_draws) {
  max(2 / test_level - 1, min(most, floor(budget / cost)))
}

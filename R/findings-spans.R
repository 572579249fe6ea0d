# Cross-fitting: do independent parts of a span agree on a change? See findings-company.R for the
# null, and src/core/findings/span_test.h for the statistic.

# The variance of chance is raised by this factor. Activity varies within cells too, and where nodes
# come and go, tests at the 5% level otherwise raise up to 8% of false alarms. Buckets that are runs
# of time show that variation themselves.
variance_margin <- 1.15

# What the core needs to test the nodes in `focus`, with the `vectors` of blind_vectors().
span_settings <- function(network, vectors, focus) {
  list(
    vectors = vectors, focus = as.integer(focus),
    few_pairs = length(network$pairs$bucket) < few_pairs,
    variance_factor = ifelse(
      network$has_timed_buckets, 1, variance_margin * network$exchange$effect
    )
  )
}

# Tests each of some `kinds` of change in each row of `spans`. A test has its best `score`, which
# for each way of predicting is at most standard normal under the null, and a `p_value` that allows
# for the search over all the tests.
test_spans <- function(network, spans, kinds, settings) {
  task <- new_task("Searching for changes", network$threads)
  found <- cpp_test_spans(network, as.integer(t(spans)), kinds, settings, task)
  tails <- stats::pt(-abs(found$t), found$degrees, log.p = TRUE)
  # The two sets of buckets predict each other, so the mean of their scores may be as wide as
  # either.
  score <- colMeans(matrix(-sign(found$t) * stats::qnorm(tails, log.p = TRUE), 2))
  buckets <- matrix(found$buckets, bucket_count)
  buckets <- t(buckets) / pmax(sqrt(colSums(buckets^2)), .Machine$double.xmin)
  test <- max_t_test(
    cbind(score, buckets %*% normal_multipliers(bucket_count)), standardise = FALSE
  )
  best <- order(rep(seq_along(found$ways), found$ways), score)[cumsum(found$ways)]
  list(score = score[best], p_value = test$p_value[best])
}

company_kinds <- function(network) {
  c("company", if (!is.null(network$ties)) "mix")
}

# For a network of two sides: the `p_value` and `strength` of a change of company or mix, and the
# `parts` of those two that stand above chance, with the one that is `known` to.
compare_company <- function(network, focus, known = NULL) {
  kinds <- company_kinds(network)
  settings <- span_settings(network, blind_vectors(network), focus)
  is_known <- identical(kinds, known)
  p_values <- if (is_known) 0 else test_spans(network, network$span, kinds, settings)$p_value
  task <- new_task("Measuring a change", network$threads)
  ratios <- cpp_change_ratios(network, as.integer(network$span), kinds, settings, task)
  list(
    # A ratio is |x - y|^2 / |x + y|^2, which gives the cosine between x and y.
    p_value = min(p_values), strength = 1 - prod((1 - ratios) / (1 + ratios)),
    parts = union(known %||% kinds[which.min(p_values)], kinds[p_values <= test_level])
  )
}

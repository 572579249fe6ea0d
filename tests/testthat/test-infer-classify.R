test_that("held-out scores are those of kernel ridge regression without the node", {
  withr::local_seed(1)
  x <- matrix(stats::rnorm(40), 20)
  labels <- factor(x[, 1] > 0)
  kernel <- exp(-as.matrix(stats::dist(x)))
  model <- ridge_classifier(kernel, kernel, labels)
  y <- diag(2)[labels, ]
  errors <- vapply(ridge_penalties, function(penalty) {
    max(
      abs(
        model$held_out[1, ] - kernel[1, -1] %*% solve(kernel[-1, -1] + penalty * diag(19), y[-1, ])
      )
    )
  }, 0)
  expect_lt(min(errors), 1e-8)
})

test_that("labels are predicted, and sets hold the truth as often as asked", {
  withr::local_seed(1)
  events <- sim_blocks(c(a = 60, b = 60, c = 60), 0.3 + 0.17 * diag(3), steps = 1)
  fit <- quiet_ipp(events, 3, intensity_histogram(1), hollow = TRUE)
  truth <- stats::setNames(as.character(events$nodes$community), events$nodes$node)
  scores <- replicate(30, {
    found <- classify_nodes(fit, truth[sample(180, 60)], level = 0.8)
    c(mean(found$label == truth[found$node]), mean(mapply(`%in%`, truth[found$node], found$set)))
  })
  expect_gt(mean(scores[1, ]), 0.45) # chance is a third
  expect_lt(abs(mean(scores[2, ]) - 0.8), 0.05)
  expect_warning(few <- classify_nodes(fit, truth[c(1:3, 61:63)]), "too few")
  expect_identical(unique(lengths(few$set)), 2L)
  expect_identical(nrow(ggplot2::ggplot_build(autoplot(few))$plot$data), 174L)
  expect_identical(nrow(classify_nodes(fit, "community")), 0L)
  expect_error(classify_nodes(fit, truth[1:9]), "from 2 to")
  expect_error(classify_nodes(fit, truth, level = 1), "`level` must be")
})

test_that("p-values are those of fitting again with each node and label", {
  withr::local_seed(1)
  kernel <- exp(tcrossprod(unit_rows(matrix(stats::rnorm(120), 20))) - 1)
  labels <- factor(c(rep(1:2, 7), 3, rep(NA, 5)))
  known <- 1:15
  p_value <- function(node, label) {
    rows <- c(known, node)
    y <- c(as.integer(labels[known]), label)
    lags <- vapply(seq_along(rows), function(i) {
      weights <- solve(kernel[rows[-i], rows[-i]] + diag(15), kernel[rows[-i], rows[i]])
      scores <- sum_by(weights, y[-i], 3)
      if (y[i] %in% y[-i]) max(scores) - scores[y[i]] else Inf
    }, 0)
    mean(lags >= lags[16] - 1e-9)
  }
  model <- ridge_classifier(kernel[known, known], kernel[known, known], labels[known])
  found <- conformal_p_values(
    model, structure(kernel[, known], own = diag(kernel)), labels, known, 2
  )
  expect_equal(found, outer(16:20, 1:3, Vectorize(p_value)))
})

test_that("sets cover at their level with 19 labels", {
  withr::local_seed(1)
  events <- sim_blocks(c(20, 20, 20), 0.5 + 0.3 * diag(3))
  fit <- quiet_ipp(events, 3, intensity_kernel(0.5), hollow = TRUE)
  truth <- as.character(events$nodes$community)
  covered <- replicate(200, {
    hidden <- sort(sample(60, 41))
    sets <- suppressWarnings(classify_nodes(fit, replace(truth, hidden, NA)))$set
    mean(mapply(`%in%`, truth[hidden], sets))
  })
  expect_gt(mean(covered), 0.9 - 2 * stats::sd(covered) / sqrt(200))
})

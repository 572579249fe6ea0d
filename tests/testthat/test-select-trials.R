test_that("folds hide each pair once, and trials use hidden pairs alone", {
  events <- moving_groups(type = "directed")
  model <- new_model(events)
  pairs_of <- function(index) {
    row <- rep(seq_len(45), diff(index$offset))
    partner <- index$column %/% 2 + 1
    unique(paste(pmin(row, partner), pmax(row, partner)))
  }
  folds <- make_folds(model, 2)
  hidden <- lapply(folds, function(fold) setdiff(pairs_of(model$index), pairs_of(fold$train)))
  expect_identical(sort(unlist(hidden)), sort(pairs_of(model$index)))
  for (fold in folds) {
    used <- fold$members[-1, ] > 0
    node <- rep(fold$row, each = 5)[used]
    other <- fold$members[-1, ][used]
    expect_false(any(paste(pmin(node, other), pmax(node, other)) %in% pairs_of(fold$train)))
    expect_true(all((fold$columns %% 2 == rep(fold$columns[1, ] %% 2, each = 5))[used]))
  }
})

test_that("the score is the share of trials that predict() wins", {
  events <- random_events(30, 3000, two_periods, weighted = TRUE)
  fold <- make_folds(new_model(events), 1)[[1]]
  estimators <- list(
    intensity_adaptive(0.02, 3, 0.1), intensity_kernel(0.1, "triangular"),
    intensity_kernel(0.1, "biweight", side = "past"), intensity_histogram(7)
  )
  for (intensity in estimators) {
    fit <- quiet_ipp(events, 4, intensity, transform = "sqrt", laplacian = TRUE)
    fit$index <- fold$train
    x <- as.array(predict(fit, fold$time))
    for (by_position in c(TRUE, FALSE)) {
      won <- vapply(seq_along(fold$time), function(b) {
        members <- fold$members[, b]
        others <- unit_rows(if (by_position) x[members[-1], , b] else fit$basis[members[-1], ])
        near <- drop(others %*% t(unit_rows(t(x[members[1], , b]))))
        near[is.na(near)] <- 0
        mean(sign(round(near[1] - near[-1], 9)) + 1) / 2
      }, 0)
      sums <- trial_wins(fold, fit, fit$basis, list(fit$intensity), c(2, 4), by_position, 2)
      expect_equal(sums$wins[, 2], as.vector(rowsum(won, fold$group)))
    }
  }
})

ranked_model <- function(events) {
  model <- new_model(events)
  c(model, list(node_rank = rank_nodes(model, 2)))
}

test_that("neither ids nor the order of rows change what is hidden, or what is chosen", {
  withr::local_options(ipp.solver = list(max_formed = 0))
  log <- as.data.frame(withr::with_seed(1, sim_blocks(rep(60, 3), 0.05 + 0.3 * diag(3))))
  choose <- function(log) suppressMessages(ipp_auto(log))$selection$held_out
  first <- choose(log)
  withr::local_seed(2)
  name <- paste0("n", sample(180))
  renamed <- transform(log, from = name[as.integer(to)], to = name[as.integer(from)])
  expect_equal(choose(renamed[sample(nrow(log)), ])$evidence, first$evidence, tolerance = 1e-3)
})

test_that("folds hide each pair once, and trials use hidden pairs alone", {
  events <- moving_groups(type = "directed")
  model <- ranked_model(events)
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
  fold <- make_folds(ranked_model(events), 1)[[1]]
  estimators <- list(
    intensity_adaptive(0.02, 3, 0.1), intensity_kernel(0.1, "triangular"),
    intensity_kernel(0.1, "biweight", side = "past"), intensity_histogram(7)
  )
  for (intensity in estimators) {
    fit <- quiet_ipp(events, 4, intensity, transform = "sqrt", laplacian = TRUE)
    fit$index <- fold$train
    intensity <- fit$intensity
    x <- as.array(predict(fit, fold$time))
    for (by_position in c(TRUE, FALSE)) {
      won <- vapply(seq_along(fold$time), function(b) {
        members <- fold$members[, b]
        others <- unit_rows(if (by_position) x[members[-1], , b] else fit$basis[members[-1], ])
        near <- drop(others %*% t(unit_rows(t(x[members[1], , b]))))
        near[is.na(near)] <- 0
        mean(sign(round(near[1] - near[-1], 9)) + 1) / 2
      }, 0)
      sums <- trial_concordance(fold, fit, fit$basis, list(intensity), c(2, 4), by_position, 2)
      expect_equal(sums$concordance[, 2], as.vector(rowsum(won, fold$group)))
    }
  }
})

# Each of 60 nodes has about eight friends.
friends_log <- function() {
  from <- rep(1:60, 4)
  pairs <- data.frame(from, to = (from + sample(58, 240, TRUE)) %% 60 + 1)
  data.frame(pairs[sample(240, 8000, TRUE), ], time = stats::runif(8000))
}

test_that("handovers are found, though ids overlap and partners are renamed too", {
  withr::local_seed(1)
  log <- original <- friends_log()
  old <- c(1, utils::head(unique(log$to[log$from == 1]), 3), 30)
  for (end in 1:2) {
    blur <- ifelse(log[[end]] == 30, stats::runif(nrow(log), -0.05, 0.05), 0)
    log[[end]] <- log[[end]] + 100 * (log[[end]] %in% old & log$time > 0.5 + blur)
  }
  found <- handovers(log, 5)
  expect_named(found, c("old", "new", "time", "similarity", "p_value", "probability"))
  expect_setequal(paste(found$old, found$new), paste(old, old + 100))
  expect_lt(max(abs(found$time - 0.5)), 0.02)
  expect_lt(max(found$p_value), 0.05)
  expect_gt(min(found$probability), 0.8)
  expect_identical(nlevels(ggplot2::ggplot_build(autoplot(found))$plot$data$panel), 4L)

  joined <- apply_handovers(log, found)
  expect_identical(nrow(joined$nodes), 60L)
  expect_equal(as.numeric(joined$from) %% 100, original$from)
  expect_error(apply_handovers(log, data.frame(old = 1:2, new = 2:1)), "leads back to itself")
  expect_error(apply_handovers(log, data.frame(old = 1, new = 2:3)), "more than one successor")
  expect_error(apply_handovers(log, "1"), "`handovers` must be a data frame")
})

test_that("takeovers are found and dated, with no periods", {
  withr::local_seed(1)
  log <- scenarios$sim_company(scenarios$coming_and_going(0.2))
  log[1:2] <- lapply(log[1:2], function(id) ifelse(id %in% c(1, 80) & log$time > 100, 81 - id, id))
  found <- movers(company_fit(log), n = 3)
  expect_setequal(found$node[found$p_value <= 0.05], c("1", "80"))
  expect_lt(max(abs(found$time[1:2] - 100)), 5)
  expect_identical(nlevels(ggplot2::ggplot_build(autoplot(found))$plot$data$panel), 3L)
  expect_error(movers(company_fit(log), c(0, 1)), "both `before` and `after`, or neither")
})

test_that("nodes that only join and leave are neither", {
  withr::local_seed(1)
  fit <- company_fit(scenarios$sim_company(scenarios$coming_and_going(0.7)))
  expect_gt(min(handovers(fit)$p_value, suppressMessages(movers(fit))$p_value), 0.05)
  expect_identical(nrow(handovers(scenarios$sim_company(count = 4000))), 0L)
})

test_that("a probability is the share of such rows that are true, and few events give none", {
  withr::local_seed(1)
  rows <- do.call(rbind, replicate(12, simplify = FALSE, {
    log <- friends_log()
    leaves <- stats::runif(60, 0.3, 0.7)
    # Ten nodes are renamed, ten leave for good, and ten others join.
    is_there <- function(id) {
      !(id %in% 11:20 & log$time > leaves[id]) & !(id %in% 21:30 & log$time < leaves[id])
    }
    log <- log[is_there(log$from) & is_there(log$to), ]
    log[1:2] <- lapply(log[1:2], function(id) id + 100 * (id <= 10 & log$time > leaves[id]))
    as.data.frame(handovers(log, Inf))
  }))
  is_true <- as.integer(rows$new) == as.integer(rows$old) + 100
  expect_gt(mean(is_true[rows$probability > 0.8]), 0.8)
  expect_gt(sum(is_true & rows$probability > 0.5), 60)
  expect_lt(mean(is_true[rows$probability < 0.3]), 0.3)

  brief <- data.frame(from = rep(c(98, 99), each = 3), to = 1:3, time = 0.5 + 1:6 / 1000)
  expect_lt(max(handovers(rbind(friends_log(), brief))$probability), 0.2)
})

test_that("the nearest columns are those of the dense products, past a common row too", {
  x <- withr::with_seed(1, abs(Matrix::rsparsematrix(20, 30, 0.3)))
  x[1, ] <- 1:30 / 30
  products <- as.matrix(Matrix::crossprod(x))
  x <- list(rows = nrow(x), start = x@p, row = x@i, value = x@x)
  found <- cpp_nearest_columns(x, x, 3, 100, list(threads = 2))
  expect_equal(found$product, c(apply(products, 2, sort, decreasing = TRUE)[1:3, ]))
  found <- cpp_nearest_columns(x, x, 3, 20, list(threads = 2))
  expect_equal(found$product, products[cbind(found$query, found$target)])
})

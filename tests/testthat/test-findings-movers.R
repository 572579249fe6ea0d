traded_log <- function() {
  log <- as.data.frame(three_groups(rate = function(t) 3 + 6 * (t > 0.5)))[1:3]
  trade <- function(id) ifelse(log$time > 0.5 & id %in% c(1, 30), 31 - as.integer(id), id)
  data.frame(from = trade(log$from), to = trade(log$to), time = log$time)
}

test_that("nodes that trade places come first, and the rest follow by their evidence", {
  set.seed(1)
  log <- traded_log()
  fit <- plain_fit(log, laplacian = TRUE)
  found <- movers(fit, c(0, 0.5), c(0.5, 1), n = 4)
  expect_named(found, c("node", "distance", "p_value"))
  expect_setequal(found$node[1:2], c("1", "30"))
  expect_identical(found$p_value <= 0.05, c(TRUE, TRUE, FALSE, FALSE))
  expect_false(is.unsorted(movers(fit, c(0, 0.5), c(0.5, 1), n = Inf)$p_value))
})

test_that("nobody moves when only the rate does", {
  set.seed(1)
  log <- in_bursts(three_groups(rate = function(t) 1 + 3 * (t > 0.5)))
  expect_gt(min(movers(plain_fit(log), c(0, 0.5), c(0.5, 1))$p_value), 0.05)
})

test_that("bad periods are refused, and quiet nodes are counted", {
  set.seed(1)
  log <- rbind(traded_log(), list("late", "2", 0.9))
  fit <- plain_fit(log)
  expect_message(found <- movers(fit, c(0, 0.5), c(0.5, 1)), "Passed over 1 node.*late")
  expect_identical(attr(found, "passed_over"), "late")
  expect_error(movers(fit, c(0, 0.6), c(0.5, 1)), "overlap")
  expect_error(movers(fit, 0.5, c(0.5, 1)), "`before` must be a period")
  expect_error(movers(fit, c(0, 0.5), c(2, 3)), "`after` holds no events")
  expect_error(movers(fit, c(0, 0.5), c(0.5, 1), n = 0), "`n` must be")
})

traded_log <- function() {
  log <- as.data.frame(three_groups(rate = function(t) 3 + 6 * (t > 0.5)))[1:3]
  trade <- function(id) ifelse(log$time > 0.5 & id %in% c(1, 30), 31 - as.integer(id), id)
  data.frame(from = trade(log$from), to = trade(log$to), time = log$time)
}

test_that("nodes that trade places come first, and turn as the definition says", {
  set.seed(1)
  log <- traded_log()
  fit <- plain_fit(log, laplacian = TRUE)
  found <- movers(fit, c(0, 0.5), c(0.5, 1), n = 4)
  expect_named(found, c("node", "distance", "p_value"))
  expect_setequal(found$node[1:2], c("1", "30"))
  expect_identical(found$p_value <= 0.05, c(TRUE, TRUE, FALSE, FALSE))
  own <- log[log$from == found$node[1] | log$to == found$node[1], ]
  partner <- factor(ifelse(own$from == found$node[1], own$to, own$from), rownames(fit$basis))
  x <- crossprod(fit$basis * fit$projector$weights, sqrt(table(partner, own$time > 0.5)))
  turn <- sqrt(sum((x[, 1] / sqrt(sum(x[, 1]^2)) - x[, 2] / sqrt(sum(x[, 2]^2)))^2))
  expect_equal(attr(found, "evidence")$turns$turn[1], turn)
})

test_that("nobody moves when only the rate does", {
  set.seed(1)
  smallest <- replicate(12, {
    log <- in_bursts(three_groups(rate = function(t) 1 + 3 * (t > 0.5)))
    min(suppressMessages(movers(plain_fit(log, d = 8), c(0, 0.5), c(0.5, 1), n = Inf))$p_value)
  })
  expect_lte(sum(smallest <= 0.05), 2)
})

test_that("an event on a shared edge is in the earlier period, and spells are cut to fit", {
  ticks <- list(time = 0:4)
  expect_identical(events_during(ticks, list(start = 0, end = 2), 4)$time, 0:2)
  expect_identical(events_during(ticks, list(start = 2, end = 4), 2)$time, 3:4)
  spells <- list(time = c(0, 1.5, 2.1), end = c(9, 3.5, 2.9))
  cut <- events_during(spells, list(start = c(1, 3), end = c(2, 5)), 9)
  expect_equal(cut$end - cut$time, c(3, 1))
})

test_that("bad periods are refused, and quiet nodes are counted", {
  set.seed(1)
  log <- rbind(traded_log(), list("late", "2", 0.9))
  fit <- plain_fit(log)
  expect_message(movers(fit, c(0, 0.5), c(0.5, 1)), "Passed over 1 node")
  expect_error(movers(fit, c(0, 0.6), c(0.5, 1)), "overlap")
  expect_error(movers(fit, 0.5, c(0.5, 1)), "`before` must be a period")
  expect_error(movers(fit, c(0, 0.5), c(2, 3)), "`after` holds no events")
  expect_error(movers(fit, c(0, 0.5), c(0.5, 1), n = 0), "`n` must be")
  expect_error(movers(plain_fit(log, d = 1), c(0, 0.5), c(0.5, 1)), "one dimension")
})

test_that("a comparison finds who moved, and its counts are those of the rows", {
  withr::local_seed(1)
  log <- scenarios$sim_company(function(node, time) {
    !(node == 79 & time > 120) & !(node == 80 & time <= 120)
  }, swap = 120)
  compared <- compare_periods(company_fit(log, type = "directed"), c(0, 120), c(120, 240), "team")
  expect_lt(compared$p_value, 0.01)
  expect_setequal(compared$nodes$node[which(compared$nodes$p_value <= 0.05)], c(1:4, 21:24))
  expect_identical(compared[c("joined", "left")], list(joined = "80", left = "79"))
  later <- log[log$time > 120, ]
  expect_equal(
    compared$nodes$after, tabulate(unlist(later[1:2]), 80)[as.integer(compared$nodes$node)]
  )
  count <- function(a, b) sum(later$from == a & later$to == b | later$from == b & later$to == a)
  expect_equal(
    compared$pairs$observed, unname(mapply(count, compared$pairs$from, compared$pairs$to))
  )
  expect_identical(
    compared$pairs$observed > compared$pairs$expected, rep(c(TRUE, FALSE), each = 10)
  )
  expect_identical(unlist(compared$groups[1, 1:2], use.names = FALSE), c("A", "B"))
  expect_identical(as.data.frame(compared), compared$nodes)
  expect_output(print(compared), "Company differs.*1 node left: 79")
  expect_identical(
    ggplot2::ggplot_build(autoplot(compared))$plot$data$observed, compared$groups$observed
  )
})

test_that("an event on a shared edge is in the earlier period, and spells are cut to fit", {
  ticks <- list(time = 0:4)
  expect_identical(events_during(ticks, list(start = 0, end = 2), 4)$time, 0:2)
  expect_identical(events_during(ticks, list(start = 2, end = 4), 2)$time, 3:4)
  spells <- list(id = 1:3, time = c(0, 1.5, 2.1), end = c(9, 3.5, 2.9))
  cut <- events_during(spells, list(start = c(1, 3), end = c(2, 5)), 9)
  expect_equal(sum_by(cut$end - cut$time, cut$id, 3), c(3, 1, 0))
})

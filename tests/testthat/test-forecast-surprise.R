test_that("a p-value is the share of the sender's rate that goes to no likelier partners", {
  for (type in event_types) {
    case <- forecast_case(type)
    later <- rbind(case$later[1:20, ], data.frame(from = "1", to = "new", time = 5000))
    found <- surprise(case$model, later)
    expect_equal(found[1:3], later)
    expect_identical(found$rate, predict(case$model, later, later))
    expected <- vapply(seq_len(nrow(later)), function(row) {
      past <- rbind(case$early, later[later$time < later$time[row], ])
      to <- if (type == "bipartite") past$to else setdiff(c(past$from, past$to), later$from[row])
      pairs <- data.frame(from = later$from[row], to = c(unique(to), "new"), time = later$time[row])
      rate <- predict(case$model, pairs, later)
      sum(rate[rate <= found$rate[row]]) / sum(rate)
    }, 0)
    expect_equal(found$p_value, expected)
  }
})

test_that("p-values are uniform where the model holds", {
  case <- forecast_blocks()
  p <- surprise(case$model, case$later)$p_value
  levels <- c(0.05, 0.25, 0.5, 0.75)
  expect_lt(max(abs(stats::ecdf(p)(levels) - levels)), 0.06)
})

test_that("sampling the strangers changes p-values little", {
  withr::local_seed(1)
  events <- sim_blocks(c(200, 200), rbind(c(0.06, 0.01), c(0.01, 0.06)))
  model <- ipp_forecast(events)
  rows <- list(from = 1:100, to = 400:301, time = rep(1, 100))
  tails <- function(most) cpp_forecast_tails(model, rows, most, list(threads = 1))
  expect_lt(mean(abs(tails(200) - tails(400))), 0.02)
  expect_false(identical(tails(200), tails(400)))
})

test_that("every row is kept, with its other columns", {
  case <- forecast_case()
  rows <- data.frame(from = 1, to = c(2, 1), time = 5000, note = c("x", "y"))
  expect_message(found <- surprise(case$model, rows), "self-loop")
  expect_named(found, c(names(rows), "rate", "p_value"))
  expect_identical(is.na(found$p_value), c(FALSE, TRUE))
  expect_identical(nrow(surprise(case$model, rows[0, ])), 0L)
})

test_that("real e-mails have calibrated p-values, and forged ones stand out", {
  rows <- utils::read.table(public_data("../benchmarks/email-Eu-core-temporal.txt.gz"))
  rows <- stats::setNames(rows[order(rows[[3]]), ], c("from", "to", "time"))
  early <- rows$time <= rows$time[20000]
  model <- ipp_forecast(as_events(rows[early, ], type = "directed"))
  later <- utils::head(rows[!early, ], 1500)
  withr::local_seed(1)
  forged <- sample(1500, 150)
  later$to[forged] <- sample(setdiff(rows$to, later$from[forged]), 150)
  p <- surprise(model, later)$p_value
  expect_gt(mean(outer(p[forged], p[-forged], `<`)), 0.9)
  levels <- c(0.05, 0.25, 0.5)
  expect_lt(max(abs(stats::ecdf(p[-forged])(levels) - levels)), 0.08)
})

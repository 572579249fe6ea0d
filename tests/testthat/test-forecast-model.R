test_that("rates on a block model are the true rates", {
  case <- forecast_blocks()
  pairs <- t(utils::combn(30, 2))
  truth <- case$truth[(pairs - 1) %/% 15 + 1]
  asked <- data.frame(from = pairs[, 1], to = pairs[, 2], time = 1.05)
  ratio <- predict(case$model, asked, case$later) / truth
  expect_gt(mean(abs(ratio - 1) < 0.25), 0.9)
  expect_lt(max(abs(tapply(ratio, truth, mean) - 1)), 0.15)
})

test_that("rates are true on a coarse clock too", {
  withr::local_seed(2)
  rows <- as.data.frame(sim_blocks(12, matrix(0.5), window = c(0, 60)))
  rows$time <- .Date(ceiling(rows$time))
  pairs <- t(utils::combn(12, 2))
  asked <- data.frame(from = pairs[, 1], to = pairs[, 2], time = .Date(61))
  expect_equal(predict(ipp_forecast(rows), asked), rep(0.5, 66), tolerance = 0.2)
})

test_that("the unit and origin of time, the order of rows, ids and threads change nothing", {
  for (type in event_types) {
    case <- forecast_case(type)
    expected <- surprise(case$model, case$later)
    withr::local_seed(10 + nchar(type))
    unit <- exp(stats::runif(1, -5, 5))
    origin <- stats::runif(1, -1e4, 1e4) * unit
    ids <- sample(letters)
    disguise <- function(rows) {
      data.frame(
        from = ids[as.integer(rows$from)], to = ids[as.integer(rows$to)],
        time = origin + unit * rows$time
      )
    }
    early <- disguise(case$early[sample(nrow(case$early)), ])
    if (type == "undirected") early[1:100, 1:2] <- early[1:100, 2:1]
    model <- ipp_forecast(as_events(early, type = type), threads = 2)
    shuffle <- sample(nrow(case$later))
    found <- surprise(model, disguise(case$later[shuffle, ]), threads = 2)
    expect_equal(found$rate * unit, expected$rate[shuffle], tolerance = 1e-5)
    expect_equal(found$p_value, expected$p_value[shuffle], tolerance = 1e-5)
  }
})

test_that("a model is the same on any threads, and leaves R's random numbers alone", {
  case <- forecast_case()
  withr::local_seed(1)
  seed <- .Random.seed
  events <- as_events(case$early, type = "directed")
  expect_identical(ipp_forecast(events, threads = 1), ipp_forecast(events, threads = 2))
  expect_identical(.Random.seed, seed)
})

test_that("a saved model gives the same rates, and a damaged or newer one is refused", {
  case <- forecast_case()
  file <- withr::local_tempfile()
  saveRDS(case$model, file)
  expect_identical(predict(readRDS(file), case$later), predict(case$model, case$later))
  edited <- function(...) predict(utils::modifyList(case$model, list(...)), case$later)
  expect_error(edited(format_version = 99L), "newer ipp")
  expect_error(edited(curves = NULL), "damaged")
  expect_error(edited(listed = 1e6), "damaged")
  expect_error(edited(log = list(from = case$model$log$from + 100L)), "damaged")
  expect_error(edited(log = list(time = rev(case$model$log$time))), "damaged")
  expect_error(edited(curves = list(met = list(coefficients = 1))), "damaged")
  expect_error(edited(clock = list(scales = 1)), "damaged")
  expect_error(surprise(list(), case$later), "a model from")
})

test_that("the smallest logs give a model, and weights are reported as unused", {
  rows <- data.frame(from = c("a", "a"), to = "b", time = 1:2, weight = 2)
  expect_message(model <- ipp_forecast(rows), class = "ipp_unused_weights")
  rate <- predict(model, data.frame(from = "a", to = "b", time = c(0, 3)))
  expect_true(all(is.finite(rate) & rate > 0))
  expect_output(print(summary(model)), "too few")
  expect_error(autoplot(model), "too few events")
  expect_error(ipp_forecast(as_events(rows[1, ], window = c(0, 2))), "same time")
  expect_error(ipp_forecast(rows, trajectories = NA), "TRUE or FALSE")
})

test_that("trajectories help to foresee first contacts between two sets of nodes", {
  withr::local_seed(3)
  from <- sample(200, 3000, TRUE)
  to <- 4 * sample(50, 3000, TRUE) - from %% 4
  events <- as_events(data.frame(from, to, time = 1:3000), type = "bipartite")
  pairs <- expand.grid(from = 1:40, to = 1:40, time = 3001)
  pairs <- pairs[!paste(pairs$from, pairs$to) %in% paste(from, to), ]
  contrast <- function(...) {
    rate <- predict(ipp_forecast(events, ...), pairs)
    possible <- (pairs$from + pairs$to) %% 4 == 0
    mean(rate[possible]) / mean(rate[!possible])
  }
  expect_gt(contrast(), 10)
  expect_lt(contrast(trajectories = FALSE), 1.5)
})

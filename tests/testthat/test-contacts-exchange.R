test_that("the unit is chosen from the log, printed and kept, and may be given", {
  withr::local_seed(1)
  chosen <- lapply(scenarios$steady_logs, function(draw) attr(episodes(draw()), "exchange"))
  expect_equal(chosen$`a dozen nodes`, 10 / 64, tolerance = 0.01)
  expect_identical(
    unlist(chosen[-2], use.names = FALSE), rep(c("pairs", "gatherings", "pairs"), c(1, 4, 2))
  )
  log <- scenarios$steady_logs$meetings()
  expect_output(print(change_points(log)), "one meeting or message")
  expect_identical(attr(movers(log, exchange = 0.25), "exchange"), 0.25)
  expect_error(episodes(log, exchange = "meetings"), "`exchange` must be \"pairs\"")
  expect_error(handovers(log, exchange = "1 day"), "numbers with no unit")
})

test_that("a few nodes with a daily rhythm get whole days, from midnight in their zone", {
  withr::local_seed(1)
  log <- scenarios$sim_gatherings(4000, 10, 2, guests = 1)
  start <- as.POSIXct("2024-03-15", tz = "Europe/Paris")
  log$time <- start + 86400 * (floor(3 * log$time) + stats::rbeta(4000, 3, 3))
  events <- as_events(log)
  exchange <- find_exchange(events)
  expect_identical(exchange$value, 86400)
  contacts <- as_contacts(pair_events(events), exchange)
  days <- format(.POSIXct(contacts$time, "Europe/Paris"), "%F")
  expect_identical(exchanged_units(contacts, exchange), match(days, unique(days)))
})

test_that("the dispersion of counts is the size of the clumps that they come in", {
  withr::local_seed(1)
  node <- sample(100, 2e4, TRUE)
  moment <- sample(200, 2e4, TRUE, 1:200)
  for (size in c(1, 3)) {
    found <- dispersion(rep(node, size), rep(moment, size), size * tabulate(moment, 200))
    expect_equal(found$effect, size, tolerance = 0.05)
    expect_identical(found$is_clear, size > 1)
  }
})

# If a test raised alarms in a quarter of all runs, one of these would fail 97 times in 100.
test_that("steady logs of each kind raise few alarms, though their pairs alone would", {
  withr::local_seed(1)
  for (kind in c("a dozen nodes", "meetings", "nodes with one partner")) {
    alarms <- replicate(30, scenarios$alarms(scenarios$steady_logs[[kind]]()))
    expect_lte(max(rowSums(alarms)), 3, label = kind)
  }
  as_pairs <- scenarios$alarms(scenarios$steady_logs$meetings(), exchange = "pairs")
  expect_true(all(as_pairs[c("changes", "episodes")]))
})

test_that("nodes that trade places are found in each kind of log, and their partners are not", {
  withr::local_seed(1)
  for (kind in c("a dozen nodes", "mailings", "heavy weights")) {
    steady <- scenarios$steady_logs[[kind]]()
    traded_events <- function(couples) {
      log <- scenarios$with_trades(steady, if (kind == "a dozen nodes") 1 else couples)
      as_events(log, weight = if (!is.null(log$weight)) "weight")
    }
    # Two couples move the whole network so little that its test finds them half of the time.
    expect_lt(abs(change_points(traded_events(4))$time[1] - 6), 0.3, label = kind)
    events <- traded_events(2)
    moved <- movers(events, c(0, 6), c(6, 10), n = Inf)
    traded <- if (kind == "a dozen nodes") 1:2 else c(1:2, 5:6)
    expect_setequal(moved$node[moved$p_value <= 0.05], as.character(traded))
  }
})

test_that("what can't be tested has no p-value, and says why", {
  withr::local_seed(1)
  star <- data.frame(from = 0, to = sample(20, 600, TRUE), time = stats::runif(600))
  expect_true(all(is.na(movers(star)$p_value)))
  expect_s3_class(autoplot(movers(star)), "ggplot")
  expect_output(print(change_points(star)), "no choice of partners")
  compared <- compare_periods(star, c(0, 0.5), c(0.5, 1))
  expect_identical(compared$p_value, NA_real_)
  expect_output(print(compared), "could not be compared")
  page <- suppressMessages(ipp_report(star, withr::local_tempfile()))
  expect_match(paste(readLines(page), collapse = ""), "no choice of partners")

  log <- scenarios$with_trades(scenarios$steady_logs$pairs(), 4)
  for (find in list(change_points, episodes)) {
    expect_output(print(find(log, exchange = 2.5)), "No test could be made.*4 independent units")
  }
  expect_true(all(is.na(movers(log, c(0, 6), c(6, 10), exchange = 2.5)$p_value)))
})

test_that("bands and branch points allow for gatherings", {
  withr::local_seed(1)
  for (kind in c("meetings", "mailings")) {
    draw <- function() as_events(scenarios$steady_logs[[kind]](), nodes = 1:48, window = c(0, 10))
    judged <- scenarios$judge_errors(quiet_ipp(draw(), 4, intensity_kernel(1)), draw, c(2, 5, 8), 6)
    expect_gt(judged[["cover"]], 0.9)
    expect_equal(judged[["size"]], 1, tolerance = 0.2)
  }
  points <- replicate(20, {
    fit <- quiet_ipp(scenarios$steady_logs$meetings(), 4, intensity_kernel(0.4))
    nrow(branch_points(fit, as.integer(fit$events$nodes$node) %% 4))
  })
  expect_lte(sum(points > 0), 1)
})

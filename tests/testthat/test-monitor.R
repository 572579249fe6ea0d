# Four teams of 15, with about five events for a node in a day.
team_log <- function(days, count = 150 * days) {
  from <- sample(60, count, TRUE)
  shift <- ifelse(runif(count) < 0.9, 4 * sample(14, count, TRUE), sample(59, count, TRUE))
  to <- (from + shift) %% 60
  data.frame(from, to = to + 60 * (to == 0), time = sort(runif(count, 0, days)))
}

start_monitor <- function(log, end, ..., type = "undirected") {
  history <- as_events(log[log$time <= end, ], window = c(0, end), type = type)
  ipp_monitor(history, 1, ...)
}

watched <- function(log, end, ..., until = ceiling(max(log$time))) {
  append_events(start_monitor(log, end, ...), log[log$time > end, ], until = until)
}

trading <- function(log, start, end) {
  during <- log$time > start & log$time <= end
  for (column in c("from", "to")) {
    log[during, column] <- c(2, 1, 3:60)[log[during, column]]
  }
  log
}

steady <- withr::with_seed(1, team_log(70))
flood <- data.frame(from = 7, to = 11, time = 44 + 1:40 / 100)

test_that("steady logs raise alerts at about the level, whatever their rhythm and their turnover", {
  withr::local_seed(1)
  logs <- list(
    plain = identity,
    weekly = function(log) log[runif(nrow(log)) < ifelse(log$time %% 7 > 5, 0.1, 1), ],
    turnover = function(log) {
      arrival <- runif(60, -100, 150)
      is_there <- function(node) (log$time - arrival[node]) %/% 150 == 0
      log[is_there(log$from) & is_there(log$to), ]
    },
    weighted = function(log) cbind(log, weight = stats::rlnorm(nrow(log), 0, 2))
  )
  for (change in logs) {
    log <- change(team_log(400))
    for (level in c(0.01, 0.002)) {
      monitor <- suppressWarnings(watched(log, 100, level), classes = "ipp_short_history")
      rate <- nrow(unique(alerts(monitor)[c("node", "end")])) / monitor$active
      expect_lt(rate, 1.5 * level)
      expect_gt(rate, 0.2 * level)
    }
  }
  expect_warning(start_monitor(steady, 10, 1e-4), "too short for a level of 0.0001")
})

test_that("a holiday and the rush after it raise no more alerts than another day", {
  log <- steady[steady$time < 40 | steady$time > 45, ]
  rush <- withr::with_seed(2, transform(team_log(1, 450), time = time + 45))
  expect_warning(monitor <- watched(rbind(log, rush), 40, 0.002), "too short")
  expect_false(any(alerts(monitor)$end <= 46))
})

test_that("a takeover is told each day until it is usual, and a flood does not hide the next", {
  floods <- rbind(flood, transform(flood, time = time + 1))
  found <- alerts(watched(rbind(trading(steady, 45, 70), floods), 40))
  for (node in 1:2) {
    days <- found$end[found$node == node & found$kind == "company"]
    expect_gte(sum(days %in% 46:52), 5)
    expect_lte(sum(days > 56), 1)
  }
  bursts <- found[found$node == "7" & found$kind == "burst", ]
  expect_identical(bursts$end, c(45, 46))
  expect_identical(bursts$partners[[1]][1], "11")
})

test_that("each alert can be counted again from the rows, in every type of network", {
  log <- rbind(trading(steady, 45, 50), flood)
  log$weight <- rep_len(1:3, nrow(log))
  for (type in event_types) {
    found <- alerts(watched(log, 40, type = type))
    expect_setequal(found$kind, c("company", "burst"))
    counts <- vapply(seq_len(nrow(found)), function(k) {
      sent <- log$from == found$node[k] & log$to %in% found$partners[[k]]
      received <- log$to == found$node[k] & log$from %in% found$partners[[k]]
      counted <- switch(found$role[k], out = sent, `in` = received, both = sent | received)
      sum(log$weight[counted & log$time > found$start[k] & log$time <= found$end[k]])
    }, 0)
    expect_identical(found$observed, counts)
    expect_true(all(mapply(grepl, paste0(" ", counts, " in weight"), found$text)))
    expect_true(all(found$p_value <= 0.01 & found$expected < found$observed))
  }
})

test_that("batches, threads and saving change nothing", {
  withr::local_seed(1)
  newcomers <- data.frame(from = sample(61:70, 300, TRUE), to = sample(9, 300, TRUE))
  log <- rbind(trading(steady, 45, 50), flood, cbind(newcomers, time = runif(300, 42, 70)))
  whole <- watched(log[sample(nrow(log)), ], 40, threads = 1)
  monitor <- start_monitor(log, 40)
  file <- withr::local_tempfile()
  for (batch in split(log, cut(log$time, c(40, sort(runif(40, 40, 70)), 70)))) {
    monitor <- append_events(append_events(monitor, batch), batch[0, ])
    saveRDS(monitor, file)
    monitor <- readRDS(file)
  }
  expect_identical(monitor$until, 69)
  expect_identical(alerts(append_events(monitor, NULL, 70)), alerts(whole))
  expect_identical(alerts(whole, since = 50)$text, with(alerts(whole), text[end > 50]))
})

test_that("a step is judged when it is complete, and late events are counted", {
  monitor <- start_monitor(steady, 40)
  open <- append_events(monitor, transform(flood, time = c(time[-1] - 4, 41)))
  expect_identical(nrow(alerts(open)), 0L)
  expect_output(print(open), "40 events so far")
  judged <- append_events(open, NULL, until = 41.5)
  expect_setequal(alerts(judged)$node, c("7", "11"))
  expect_warning(
    late <- append_events(judged, data.frame(from = 1, to = 2, time = c(3, 41, 41.2))),
    "2 events came too late"
  )
  expect_identical(list(late$late, alerts(late)), list(2, alerts(judged)))
  expect_message(append_events(judged, data.frame(from = 1, to = 1, time = 50)), "1 self-loop")
  typo <- data.frame(from = 1, to = 2, time = c(42, 420))
  expect_warning(append_events(judged, typo), "at 420 is far later")
  expect_silent(append_events(judged, typo, until = 420))
})

test_that("a step of several dates is told by those that it holds", {
  log <- transform(rbind(steady, flood), time = as.Date("2025-01-01") + ceiling(time))
  monitor <- ipp_monitor(log[log$time <= "2025-02-13", ], 2, 0.05)
  found <- alerts(append_events(monitor, log[log$time > "2025-02-13", ]))
  expect_match(found$text, "^From 14 February to 15 February, node 7 had a burst", all = FALSE)
})

test_that("bad input is refused, and leaves the monitor as it was", {
  monitor <- start_monitor(steady, 40)
  copy <- unserialize(serialize(monitor, NULL))
  expect_error(append_events(monitor, transform(flood, from = NA)), "incomplete")
  expect_error(append_events(monitor, transform(flood, time = .Date(time))), "has Date times")
  expect_error(append_events(monitor, as_events(flood, type = "directed")), "has directed events")
  expect_error(append_events(monitor, cbind(flood, weight = 2)), "has weighted events")
  expect_error(append_events(monitor, flood, until = 1:2), "`until` must be")
  expect_error(append_events(monitor, transform(flood, time = 1e12)), "two billion steps")
  append_events(monitor, flood, until = 50)
  expect_identical(monitor, copy)
  expect_error(ipp_monitor(steady, 1, level = 1), "`level` must be")
  expect_error(ipp_monitor(steady, "1 day"), "numbers with no unit")
  expect_error(alerts(steady), "must be a monitor")
  monitor$memory$ties[1] <- 99L
  expect_error(append_events(monitor, steady[steady$time > 40, ]), "damaged")
})

test_that("days follow the wall clock, and the nightly job keeps a monitor going", {
  day <- function(k) as.POSIXct("2025-02-14", tz = "Europe/Paris") + 86400 * k
  log <- transform(rbind(steady, flood), time = day(time))
  history <- as_events(log[log$time <= day(44), ], window = day(c(0, 44)))
  files <- replicate(3, withr::local_tempfile(.local_envir = parent.frame(4)))
  saveRDS(ipp_monitor(history, "1 day"), files[1])
  today <- log[log$time > day(44) & log$time <= day(45) - 3600, ]
  utils::write.csv(transform(today, time = format(time, "%FT%T%z")), files[2], row.names = FALSE)
  job <- new.env()
  job$commandArgs <- function(...) c(files[1:2], "2025-03-31 00:00", files[3]) # nolint
  sys.source(system.file("examples", "nightly.R", package = "ipp"), job)
  expect_identical(readRDS(files[1])$until, as.POSIXct("2025-03-31", tz = "Europe/Paris"))
  expect_match(utils::read.csv(files[3])$text, "^On 30 March, node 7 had a burst", all = FALSE)
})

test_that("a monitor's size does not grow, and it is drawn with or without alerts", {
  first <- start_monitor(steady, 40)
  last <- watched(rbind(steady, flood), 40)
  expect_identical(object.size(last$memory), object.size(first$memory))
  for (plot in list(autoplot(first), autoplot(last), autoplot(alerts(last)))) {
    expect_no_error(ggplot2::ggplot_build(plot))
  }
  evidence <- autoplot(last, node = 7)$data
  burst <- subset(alerts(last), node == "7" & kind == "burst" & end == 45)
  drawn <- subset(evidence, kind == "burst" & end == 45)
  expect_equal(log10(drawn$p_value), log10(burst$p_value), tolerance = 0.01)
})

test_that("a forecast takes in new events as it would through `newdata`", {
  early <- steady[steady$time < 5, ]
  later <- rbind(steady[steady$time >= 5 & steady$time < 6, ], list(1, 99, 5.5))
  model <- ipp_forecast(early, trajectories = FALSE)
  pairs <- data.frame(from = 1, to = c(5, 6, 99), time = 6.1)
  expect_identical(predict(append_events(model, later), pairs), predict(model, pairs, later))
  expect_equal(
    predict(append_events(model, later, refit = TRUE), pairs),
    predict(ipp_forecast(rbind(early, later), trajectories = FALSE), pairs),
    tolerance = 0.05
  )
  expect_error(append_events(model, later, until = 7), "only for a monitor")
})

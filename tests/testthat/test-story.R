renamed <- function(log, old, new) {
  for (end in c("from", "to")) {
    rows <- log$time > 0.6 & log[[end]] %in% old
    log[[end]][rows] <- new[match(log[[end]][rows], old)]
  }
  log
}

test_that("what is planted is told first, once, and with its own nodes", {
  withr::local_seed(1)
  log <- as.data.frame(three_groups(rate = function(t) 4))[1:3]
  flurry <- data.frame(from = "7", to = paste(11:30), time = runif(120, 0.4, 0.43))
  cases <- list(
    list(renamed(log, c(1, 2, 11, 12), c(11, 12, 1, 2)), "change", c(1, 2, 11, 12), 0.6),
    list(renamed(log, 7, 99), "handover", c(7, 99), 0.6),
    list(rbind(log, flurry), "burst", 7, 0.4),
    list(log[log$time > 0.6 | log$from != 7 & log$to != 7, ], "arrival", 7, 0.6),
    list(log[log$time < 0.6 | log$from != 7 & log$to != 7, ], "departure", 7, 0.6),
    list(three_groups(mixing(0.6), function(t) 4), "merge", 1:20, 0.6)
  )
  for (case in cases) {
    events <- as_events(case[[1]])
    told <- story(events)
    expect_countable(told, events)
    expect_identical(told$kind, c("log", "groups", case[[2]]))
    expect_setequal(c(told$nodes[[3]], told$partners[[3]]), paste(case[[3]]))
    expect_lt(abs(told$start[3] - case[[4]]), 0.04)
  }
  expect_s3_class(ggplot2::ggplot_build(autoplot(told)), "ggplot_built")
  expect_output(print(story(events, n = 0)), "1 slighter finding is left out")
})

test_that("steady logs of each kind have no findings", {
  withr::local_seed(1)
  stories <- lapply(scenarios$steady_logs, function(draw) {
    log <- draw()
    story(as_events(log, weight = if (!is.null(log$weight)) "weight"))
  })
  expect_lte(sum(vapply(stories, nrow, 0) > 2), 1)
  expect_output(print(stories$pairs), "numbers with no unit.*Nothing stands above chance")
  expect_s3_class(autoplot(stories$pairs), "ggplot")
})

test_that("weights, directions, layers and two sets of nodes are counted as the rows have them", {
  withr::local_seed(1)
  log <- as.data.frame(three_groups(mixing(0.6), function(t) 4))[1:3]
  log <- rbind(log, data.frame(from = "27", to = paste(1:20), time = runif(120, 0.2, 0.23)))
  log$weight <- 1 + stats::rpois(nrow(log), 2)
  for (events in list(
    as_events(log, type = "directed", weight = "weight"), as_events(log, type = "bipartite"),
    mixed_events(trade = 0.4)
  )) {
    told <- story(plain_fit(events))
    expect_gt(nrow(told), 2)
    expect_countable(told, events)
  }
})

test_that("times read as a person would say them", {
  said <- function(times, unit = NULL) {
    events <- as_events(data.frame(from = 1, to = 2, time = times))
    say_stretch(as.double(times[2]), as.double(times[3]), spoken_clock(events, check_unit(unit)))
  }
  seconds <- c(0, 120600, 127800, 200001)
  expect_identical(said(.POSIXct(seconds, "UTC")), "from Friday 09:30 to 11:30")
  expect_identical(said(seconds, "seconds"), "from day 2, 09:30 to 11:30")
  expect_identical(said(seconds), "from time 120,600 to 127,800")
  expect_identical(said(2001:2004, "years"), "from 2002 to 2003")
  expect_identical(
    said(seq(as.Date("2020-02-01"), by = "month", length.out = 30)), "from March 2020 to April 2020"
  )
})

test_that("nouns are the user's, and bad ones are refused", {
  fit <- plain_fit(random_events())
  told <- story(fit, nouns = c(node = "person/people", event = "reply"))
  expect_match(told$text[1], "400 replies among 15 people")
  expect_error(story(fit, nouns = c(actor = "a")), "`nouns` must be")
  expect_error(story(fit, unit = "furlongs"), "`unit` must be")
  expect_error(story(fit, n = -1), "`n` must be")
})

test_that("the school's story has its lunches and the classes that leave", {
  events <- lyon_school(public_data())
  told <- story(plain_fit(events, 10), "class")
  expect_countable(told, events)
  expect_length(grep("^From (Thursday|Friday) (11:5|12:0).* to 1[34]:.* turned to", told$text), 2)
  gone <- unlist(told$nodes[told$kind == "departure"])
  expect_gt(mean(events$nodes$node[events$nodes$class %in% c("4A", "4B")] %in% gone), 0.9)
})

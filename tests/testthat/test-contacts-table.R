test_that("records on consecutive ticks are one contact, and lone events stay apart", {
  set.seed(1)
  lone <- three_groups(rate = function(t) 1e-5, window = c(0, 1e5))
  expect_identical(find_exchange(lone)$gap, -1)
  log <- as.data.frame(lone)[rep(seq_len(nrow(lone)), each = 4), 1:3]
  log$time <- round(log$time) + 0:3
  events <- as_events(log)
  contacts <- valued_contacts(
    pair_events(events), find_exchange(events, "pairs")$gap, nrow(events$nodes)
  )
  expect_identical(sum(contacts$length), as.double(nrow(log)))
  expect_gt(mean(contacts$length == 4), 0.99)
  expect_equal(contacts$size, sqrt(contacts$length))
})

test_that("a sample of a long log keeps whole pairs", {
  set.seed(1)
  events <- three_groups()
  by_pair <- function(x) with(pair_events(x), table(paste(from, to)))
  all <- by_pair(events)
  sample <- tested_log(list(events = events), nrow(events) / 2, NULL, 1, NULL)$events
  some <- by_pair(sample)
  expect_equal(length(some) / length(all), 0.5, tolerance = 0.15)
  expect_identical(c(some), c(all[names(some)]))
})

test_that("findings repeat, and leave the seed alone", {
  set.seed(1)
  fit <- plain_fit(three_groups(mixing(0.5)))
  seed <- .Random.seed
  ask <- function(threads) {
    list(change_points(fit), rhythms(fit), movers(fit, c(0, 0.5), c(0.5, 1), threads = threads))
  }
  expect_identical(ask(1), ask(2))
  expect_identical(.Random.seed, seed)
})

test_that("a fit that is too small is refused", {
  fit <- plain_fit(data.frame(from = 1:4, to = c(2:4, 1), time = 1:8), d = 2)
  expect_error(change_points(fit), "8 contacts, and the test needs 60", class = "ipp_unanswerable")
  expect_error(rhythms(fit), "needs 30", class = "ipp_unanswerable")
  expect_error(movers(fit, c(0, 4), c(4, 8)), "five contacts", class = "ipp_unanswerable")
  expect_error(change_points(predict(fit)), "`fit` must be a fit")
})

test_that("contacts that share a node and a time are one gathering, and layers keep their rows", {
  log <- data.frame(
    from = c(1, 3, 5, 2, 1, 2), to = c(2, 4, 6, 3, 2, 1), time = c(1, 1, 1, 1, 2, 2.1),
    layer = c("a", "a", "a", "a", "a", "b")
  )
  table <- pair_events(as_events(log, layer = "layer"))
  contacts <- as_contacts(table, list(gap = 0.5, width = 0))
  expect_identical(contacts$unit, c(1L, 1L, 1L, 2L, 3L, 3L))
  expect_identical(contacts$time, c(1, 1, 1, 1, 2, 2))
  expect_identical(as.character(contacts$layer), log$layer)
  present <- attendance(contacts)
  expect_identical(split(present$node, present$unit), list(`1` = 1:4, `2` = 5:6, `3` = 1:2))
})

test_that("weights are tempered only as far as they are uneven within pairs", {
  withr::local_seed(1)
  pair <- rep(1:50, 20)
  expect_equal(tempered(pair, pair), pair / 50)
  weight <- stats::rlnorm(1000, 0, 2)
  expect_equal(tempered(weight, pair), (weight / max(weight))^(1 / 8))
})

test_that("no finding depends on the order of the rows, or of the ends of an undirected event", {
  withr::local_seed(1)
  log <- scenarios$with_trades(scenarios$sim_gatherings(1500, clique = FALSE), 4)
  log <- transform(log, time = round(time, 2), weight = sample(3, nrow(log), TRUE))
  log$to[log$to == 9 & log$time > 4] <- log$from[log$from == 9 & log$time > 4] <- 99
  other <- transform(log, from = to, to = from)[sample(nrow(log)), ]
  found <- lapply(list(log, other), function(rows) {
    fit <- plain_fit(as_events(rows, "from", "to", "time", "weight"))
    team <- as.integer(fit$events$nodes$node) %% 4
    suppressMessages(list(
      change_points(fit), episodes(fit), movers(fit), handovers(fit), anova(fit, ~ factor(team))
    ))
  })
  expect_equal(found[[1]], found[[2]], tolerance = 1e-6)
})

test_that("pairs are numbered in the order of their nodes' ranks, on any number of threads", {
  withr::local_seed(1)
  for (count in c(5, 3000)) {
    table <- list(from = sample.int(count, 2e5, TRUE), to = sample.int(count, 2e5, TRUE))
    ranks <- sample.int(count)
    keys <- pair_keys(table$from, table$to, ranks)
    pairs <- number_pairs(table, ranks, 2)
    expect_identical(pairs$pair, match(keys, sort(unique(keys))))
    expect_identical(pair_keys(pairs$first, pairs$second, ranks), sort(unique(keys)))
    expect_true(all(ranks[pairs$first] <= ranks[pairs$second]))
  }
})

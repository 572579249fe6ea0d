fit_of <- function(events) quiet_ipp(events, 2, intensity_kernel(0.2))
side <- rep(c("left", "right"), each = 30)

test_that("a trade of mixes is a change of company, and its sentence is true", {
  events <- mixed_events(trade = 0.4)
  changes <- change_points(fit_of(events), side)
  expect_identical(changes$kind, "company")
  expect_lt(abs(changes$time - 0.4), 0.01)
  side_of <- sub(".*?, (left|right) turned.*", "\\1", changes$description)
  layer <- sub(".*? turned to \"([a-z]+)\".*", "\\1", changes$description)
  within <- as.data.frame(subset(events, nodes = which(side == side_of)))
  later <- within$layer[within$time > changes$time]
  expect_match(changes$description, sprintf(
    "with each other: %s of those %s",
    format_count(sum(later == layer)), format_count(length(later))
  ))
  expect_identical(nrow(change_points(fit_of(as_events(events, layer = FALSE)))), 0L)
})

test_that("pairs and nodes that turn from praise to threats are named", {
  withr::local_seed(2)
  log <- as.data.frame(sim_blocks(30, 12))
  turned <- log$time > 0.5 & (log$from == "7" | log$to == "7")
  log$kind <- ifelse(runif(nrow(log)) < ifelse(turned, 0.9, 0.1), "threat", "praise")
  fit <- fit_of(as_events(log, layer = "kind", window = 0:1))
  compared <- compare_periods(fit, c(0, 0.5), c(0.5, 1), group = ifelse(1:30 == 7, "7", "rest"))
  expect_lt(compared$p_value, 0.05)
  expect_match(compared$description, "node 7 turned to \"threat\"")
  expect_identical(as.character(compared$groups$layer[1]), "threat")
  top <- compared$pairs[1, ]
  own <- log$kind == top$layer & log$time > 0.5 & paste(log$from, log$to) == paste(top$from, top$to)
  expect_equal(top$observed, sum(own))
  expect_s3_class(autoplot(compared), "ggplot")
  moved <- movers(fit, n = 2)
  expect_identical(moved$node[moved$p_value < 0.05], "7")
})

test_that("steady mixes raise no alarm, though they differ by pair and come in conversations", {
  alarms <- vapply(1:30, function(seed) {
    withr::local_seed(seed)
    activity <- stats::rlnorm(30, 0, 0.7)
    log <- as.data.frame(sim_blocks(30, function(t) 4 + 3.5 * sin(40 * t), activity = activity))
    log <- log[as.integer(log$from) > 5 | log$time > 0.4, ]
    pair <- as.integer(factor(paste(log$from, log$to)))
    log$kind <- stats::runif(nrow(log)) < stats::runif(max(pair))[pair]
    log <- log[rep(seq_len(nrow(log)), 1 + stats::rgeom(nrow(log), 0.5)), ]
    log$time <- log$time + stats::rexp(nrow(log), 200)
    changes <- change_points(fit_of(as_events(log, layer = "kind")))
    any(changes$kind == "company")
  }, NA)
  expect_lte(sum(alarms), 3)
})

test_that("a burst names its layer only if its mix is unusual", {
  set.seed(1)
  log <- as.data.frame(with_random_layers(sim_blocks(20, 10), 2))[c("from", "to", "time", "layer")]
  burst <- function(node, start, layer) {
    data.frame(from = node, to = 3:20, time = runif(180, start, start + 0.05), layer)
  }
  log <- rbind(log, burst(1, 0.3, "b"), burst(2, 0.6, sample(c("a", "b"), 180, TRUE)))
  found <- episodes(as_events(log, layer = "layer"))
  expect_identical(found$layer[match(1:2, found$node)], c("b", NA))
})

test_that("the plot of two periods names each pair's layer as it is", {
  compared <- compare_periods(plain_fit(mixed_events(trade = 0.5)), c(0, 0.5), c(0.5, 1))
  expect_match(levels(autoplot(compared)$data$label), "^[0-9]+ with [0-9]+: (call|text)$")
})

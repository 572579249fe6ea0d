# Three groups of ten, whose rates are `rate(t)` times `pattern(t)`.
three_groups <- function(pattern = function(t) 1 + 5 * diag(3), rate = function(t) 3, ...) {
  sim_blocks(c(10, 10, 10), function(t) rate(t) * pattern(t), steps = 400, ...)
}

# The first two groups are one from `start` to `end`.
mixing <- function(start, end = Inf) {
  function(t) {
    side <- c(1, 2 - (t > start && t <= end), 3)
    1 + 5 * outer(side, side, "==")
  }
}

plain_fit <- function(events, d = 3, ...) {
  events <- as_events(events)
  bandwidth <- observed_time(events$window) / 20
  suppressMessages(ipp(events, d, intensity_kernel(bandwidth), ...))
}

# Each event becomes a burst of about five, at gaps that have a long tail.
in_bursts <- function(events) {
  log <- as.data.frame(events)[c("from", "to", "time")]
  burst <- rep(seq_len(nrow(log)), 1 + stats::rgeom(nrow(log), 0.2))
  passed <- cumsum(stats::rlnorm(length(burst), -9.5, 2))
  log <- log[burst, ]
  log$time <- log$time + passed - passed[!duplicated(burst)][burst]
  log[log$time <= 1, ]
}

# A fit to a log from scenarios$sim_company(), with the groups A to D.
company_fit <- function(log, ...) {
  nodes <- data.frame(node = 1:80, team = rep(LETTERS[1:4], each = 20))
  plain_fit(as_events(log, nodes = nodes, window = c(0, 240), ...), 4)
}

# The rows of a `log` that the kth statement of a story is about.
told_rows_of <- function(told, k, log) {
  among <- function(ids, set) length(set) == 0 | ids %in% set
  runs <- function(a, b) among(a, told$nodes[[k]]) & among(b, told$partners[[k]])
  sent <- runs(log$from, log$to) & told$role[k] != "in"
  received <- runs(log$to, log$from) & told$role[k] != "out"
  in_layer <- if (is.na(told$layer[k])) TRUE else log$layer == told$layer[k]
  log[(sent | received) & in_layer & log$time >= told$start[k] & log$time <= told$end[k], ]
}

# Every statement is short, starts and ends on events, and counts what the rows hold.
expect_countable <- function(told, events) {
  log <- as.data.frame(events)
  counted <- which(told$kind != "groups")
  weights <- vapply(counted, function(k) sum(told_rows_of(told, k, log)$weight), 0)
  expect_equal(told$observed[counted], weights)
  group <- function(ids) names(told$nodes[[2]])[match(ids, told$nodes[[2]])]
  expect_equal(told$observed[2], sum(log$weight[(group(log$from) == group(log$to)) %in% TRUE]))
  expect_true(all(c(told$start, told$end) %in% log$time))
  expect_lte(max(lengths(strsplit(told$text, " "))), 40)
  expect_true(all(pmax(told$observed, told$expected, na.rm = TRUE)[-(1:2)] >= 10))
}

# Logs with a known truth that look like real ones, for inference.R and for the tests.

# Block rates: `within` on the diagonal, and `between` off it.
block_rates <- function(k, within, between) between + diag(within - between, k)

# Three "days" in (0, 1], whose nights are forty times quieter than their noons.
rhythm <- function(t) 0.05 + (1 + sin(6 * pi * t))^2 / 2

# Groups that keep their distance while the overall rate follows rhythm().
sim_rhythm <- function(sizes = c(40, 40), between = 6) {
  sim_blocks(sizes, function(t) block_rates(length(sizes), 10, between) * rhythm(t), steps = 200)
}

# The first two groups are one from 0.35 to 0.65. The change takes the time `ramp`, outside those
# times, and follows an S.
sim_merge <- function(sizes = c(30, 30, 30), ramp = 0) {
  rates <- function(t) {
    apart <- min(1, max(0, abs(t - 0.5) - 0.15) / max(ramp, 1e-9))
    rates <- block_rates(length(sizes), 10, 1.5)
    rates[1, 2] <- rates[2, 1] <- 10 - 8.5 * apart^2 * (3 - 2 * apart)
    rates
  }
  sim_blocks(sizes, rates, steps = 200)
}

# Days and nights, with time in hours.
sim_days <- function(days = 60, sizes = c(15, 15)) {
  rates <- function(t) block_rates(length(sizes), 0.1, 0.02) * (0.02 + max(0, sin(2 * pi * t / 24)))
  sim_blocks(sizes, rates, window = c(0, 24 * days), steps = 24 * days)
}

# 150 pairs among 200 nodes of very uneven activity, with no structure at all.
sim_scatter <- function() {
  ends <- replicate(150, sample(200, 2, prob = 1 / sqrt(1:200)))
  as_events(data.frame(from = ends[1, ], to = ends[2, ], time = stats::runif(150)))
}

# The rows of a log of 20-second ticks, with the `contact` (a run of ticks) that each belongs to,
# and the time `elapsed` since that began.
contacts_of <- function(events) {
  rows <- as.data.frame(events)[c("from", "to", "time")]
  rows <- rows[order(rows$from, rows$to, rows$time), ]
  time <- as.double(rows$time)
  opens <- !duplicated(rows[1:2]) | c(TRUE, diff(time) > 20)
  rows$contact <- cumsum(opens)
  rows$elapsed <- time - time[opens][rows$contact]
  rows
}

# The contacts at uniform times on a circle of `total` seconds, so that the truth is constant.
replay_contacts <- function(rows, total = 60000) {
  start <- 20 * sample.int(total / 20, max(rows$contact), replace = TRUE)
  rows$time <- (start[rows$contact] + rows$elapsed) %% total + 20
  as_events(rows[1:3], window = c(0, total))
}

# The contacts with their starts permuted, which keeps the rhythm and who meets whom.
permute_contacts <- function(rows, events) {
  rows$time <- sample(rows$time[rows$elapsed == 0])[rows$contact] + rows$elapsed
  period <- findInterval(as.double(rows$time), as.double(events$window$start))
  rows <- rows[rows$time <= events$window$end[period], 1:3]
  as_events(rows, nodes = events$nodes, window = events$window)
}

# How the errors at some `times` compare with the scatter of positions over fresh logs from draw():
# the share of 95% bands that `cover` the mean position, the `size` of the errors over their true
# size, and the share that are `zero`. The mean is itself estimated, which the bands allow for.
judge_errors <- function(fit, draw, times, logs = 12) {
  positions <- function(...) suppressMessages(predict(fit, times, newdata = draw(), ...))
  x <- positions(nodes = fit$events$nodes$node, se = TRUE)
  se <- c(attr(x, "se"))
  others <- replicate(logs, c(positions(nodes = rownames(x))))
  centre <- rowMeans(others)
  c(
    cover = mean(abs(c(x) - centre) <= stats::qnorm(0.975) * sqrt(1 + 1 / logs) * se, na.rm = TRUE),
    size = sqrt(mean(se^2, na.rm = TRUE) / mean((others - centre)^2) * (logs - 1) / logs),
    zero = mean(se %in% 0)
  )
}

# The adjusted Rand index of two labellings.
rand_index <- function(a, b) {
  counts <- table(c(a), c(b))
  pairs <- function(x) sum(choose(x, 2))
  margins <- c(pairs(rowSums(counts)), pairs(colSums(counts)))
  chance <- prod(margins) / pairs(sum(counts))
  (pairs(counts) - chance) / (mean(margins) - chance)
}

# Ten days, in hours, of 80 nodes in four groups who prefer their own 8 to 1. `activity(node, time)`
# is at most 1. At the hour `swap`, nodes 1 to 4 and 21 to 24 trade groups.
sim_company <- function(activity = function(node, time) 1, count = 12000, swap = Inf) {
  draw <- function(size) {
    log <- data.frame(
      from = sample(80, size, TRUE), to = sample(80, size, TRUE), time = stats::runif(size, 0, 240)
    )
    group <- function(node) {
      ceiling(node / 20) + (log$time > swap) * ((node %in% 1:4) - (node %in% 21:24))
    }
    chance <- ifelse(group(log$from) == group(log$to), 1, 1 / 8) *
      activity(log$from, log$time) * activity(log$to, log$time)
    log[log$from != log$to & stats::runif(size) < chance, ]
  }
  log <- draw(4 * count)
  draw(4 * count^2 / nrow(log))
}

# An activity under which each node joins in the first `share` of the time, and leaves in the last.
coming_and_going <- function(share = 0.4) {
  joins <- stats::runif(80, 0, 240 * share)
  leaves <- stats::runif(80, 240 * (1 - share), 240)
  function(node, time) time > joins[node] & time < leaves[node]
}

# Each event draws a reply with this `chance`, and so does each reply. The median delay is 15
# minutes.
with_replies <- function(log, chance = 0.6) {
  last <- log
  while (nrow(last) > 0) {
    last <- last[stats::runif(nrow(last)) < chance, ]
    last <- data.frame(
      from = last$to, to = last$from, time = last$time + stats::rlnorm(nrow(last), log(0.25), 2)
    )
    log <- rbind(log, last)
  }
  log[log$time <= 240, ]
}

# Ordinary logs in which nobody's company changes. Each takes the `count` of sim_company().
steady_company <- list(
  `nodes join and leave` = function(...) sim_company(coming_and_going(), ...),
  `slow replies` = function(count = 12000) with_replies(sim_company(count = count / 2)),
  `half the nodes in another zone` = function(...) {
    sim_company(function(node, time) 0.51 + 0.49 * sin(pi * (time / 12 + node %% 2 * 2 / 3)), ...)
  },
  `half the groups in another zone` = function(...) {
    sim_company(function(node, time) 0.05 + 0.95 * ((time + 8 * (node > 40)) %% 24 < 12), ...)
  },
  `one node ten times as busy` = function(...) {
    sim_company(function(node, time) 0.1 + 0.9 * (node == 7 & time > 120), ...)
  },
  `one group twice as busy` = function(...) {
    sim_company(function(node, time) 0.5 + 0.5 * (node <= 20 & time > 120), ...)
  }
)

# Four groups, whose members have about ten partners each. At time 0.5 a `share` of the nodes trade
# places.
sim_turning <- function(nodes, events, share, seed) {
  set.seed(seed)
  from <- sample(nodes, 5 * nodes, TRUE)
  to <- (from + 4 * sample(nodes / 4 - 1, 5 * nodes, TRUE) - 1) %% nodes + 1
  pair <- sample(5 * nodes, events, TRUE)
  time <- stats::runif(events)
  turned <- sample(nodes, share * nodes)
  later <- replace(seq_len(nodes), turned, turned[sample.int(length(turned))])
  id <- function(node) ifelse(time > 0.5, later[node], node)
  data.frame(from = id(from[pair]), to = id(to[pair]), time)
}

# Gatherings among some nodes in equal teams, over the times 0 to 10. Each is called by a host, who
# asks two to six guests, and favours those of its team 8 to 1. With `clique`, the guests meet too.
sim_gatherings <- function(count, nodes = 48, teams = 4, clique = TRUE, guests = 2:6) {
  team <- seq_len(nodes) %% teams
  ends <- lapply(sample(nodes, count, TRUE), function(host) {
    liking <- replace(1 + 7 * (team == team[host]), host, 0)
    members <- c(host, sample(nodes, guests[sample.int(length(guests), 1)], prob = liking))
    pairs <- utils::combn(members, 2)
    pairs[, clique | pairs[1, ] == host, drop = FALSE]
  })
  time <- rep(stats::runif(count, 0, 10), vapply(ends, ncol, 1L))
  ends <- do.call(cbind, ends)
  data.frame(from = ends[1, ], to = ends[2, ], time)
}

# Logs of several kinds in which nothing ever changes.
steady_logs <- list(
  pairs = function() sim_gatherings(3000, guests = 1),
  `a dozen nodes` = function() sim_gatherings(3000, 12, 2, guests = 1),
  meetings = function() sim_gatherings(700),
  mailings = function() sim_gatherings(1200, clique = FALSE),
  `meetings, logged a little apart` = function() {
    transform(sim_gatherings(700), time = time + stats::runif(length(time), 0, 1e-3))
  },
  `meetings, logged by the day` = function() transform(sim_gatherings(700), time = ceiling(time)),
  `heavy weights` = function() {
    transform(sim_gatherings(3000, guests = 1), weight = exp(2 * stats::rnorm(3000)))
  },
  `nodes with one partner` = function() {
    own <- sample(16, 500, TRUE)
    leaves <- data.frame(from = 100 + own, to = own, time = stats::runif(500, 0, 10))
    rbind(sim_gatherings(3000, guests = 1), leaves)
  }
)

# After time 6, the nodes 1, 5, 9 and so on trade places with the next ones, in so many `couples`.
with_trades <- function(log, couples) {
  for (end in c("from", "to")) {
    id <- log[[end]]
    trades <- log$time > 6 & id <= 4 * couples
    log[[end]] <- id + trades * ((id %% 4 == 1) - (id %% 4 == 2))
  }
  log
}

# Which findings report something in such a log, at the 5% level. The dots go to each of them.
alarms <- function(log, ...) {
  events <- as_events(log, weight = if (!is.null(log$weight)) "weight")
  any_below <- function(found) any(found$p_value <= 0.05, na.rm = TRUE)
  suppressMessages(c(
    changes = any_below(change_points(events, ...)), episodes = any_below(episodes(events, ...)),
    periods = any_below(compare_periods(events, c(0, 6), c(6, 11), ...)),
    movers = any_below(movers(events, c(0, 6), c(6, 11), ...)),
    takeovers = any_below(movers(events, ...))
  ))
}

# Ten days of five teams with uneven activity, of which a share `mixing` of the events ignores the
# teams. Teams 1 and 2 merge on day 3, half of team 5 leaves it on day 6, and from day 4 to day 8
# every ninth node is in a new team. Nodes 40 and 50 join team 4 on day 5. The result has the
# `events`, and a function that gives each node's `team` at a time.
sim_lives <- function(per_node = 150, mixing = 0.2) {
  first <- rep(1:5, c(20, 14, 20, 16, 30))
  node <- seq_along(first)
  team <- function(time) {
    now <- replace(first, first == 2 & time > 3, 1)
    now[first == 5 & node %% 5 < 2 & time > 6] <- 6
    now[node %in% c(40, 50) & time > 5] <- 4
    replace(now, node %% 9 == 0 & time > 4 & time <= 8, 7)
  }
  activity <- exp(stats::rnorm(100) / 2)
  rows <- do.call(rbind, lapply(1:10, function(day) {
    now <- team(day)
    from <- sample(100, 5 * per_node, TRUE, activity)
    to <- vapply(from, function(i) {
      sample(100, 1, prob = activity * (node != i) * (now == now[i] | stats::runif(1) < mixing))
    }, 1L)
    data.frame(from, to, time = day - stats::runif(length(from)))
  }))
  list(events = as_events(rows, nodes = node, window = c(0, 10)), team = team)
}

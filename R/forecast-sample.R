# The events and non-events that a forecast learns from.
#
# Controls are drawn as a point process of known rate. Among events and controls together, the log
# odds that a row is an event are then its log rate less the log of the controls' rate. So logistic
# regression with that offset estimates true rates (Baddeley et al., Biometrika 101, 2014).

# A longer log is thinned to this many events, all of which still count as history.
max_learning_events <- 50000

# The rate of controls follows that of the events, in blocks of about this many.
block_events <- 100

# The controls for each event. A short log can afford more, until it has `enough`.
controls <- list(least = 3, most = 20, enough = 30000)

# Rows in time order: `from`, `to`, `time`, `event` (1 or 0), and `offset` for a rate per span.
forecast_sample <- function(history, events, span, task) {
  clock <- clock_of(events)
  time <- snap_to_ticks(history$time, clock)
  if (time[1] == time[length(time)]) time <- history$time
  later <- which(time > time[1])
  steps <- time_steps(time, events$window, finest_step(clock, time))
  blocks <- sample_blocks(steps)
  block <- rep(steps$block, steps$events)
  kept <- diff(floor(c(0, cumsum(blocks$keep[block])) + 0.5)) > 0
  cases <- later[kept]
  blank <- integer(sum(blocks$controls))
  rows <- list(
    from = c(history$from[cases], blank), to = c(history$to[cases], blank),
    time = c(time[cases], control_times(steps, blocks)),
    event = c(rep(1L, length(cases)), blank),
    block = c(block[kept], rep(seq_along(blocks$controls), blocks$controls))
  )
  rows <- lapply(rows, `[`, order(rows$time))
  drawn <- cpp_forecast_controls(history, rows, task)
  rate <- blocks$controls / (blocks$length / span) / blocks$keep
  rows <- list(
    from = drawn$from, to = drawn$to, time = rows$time, event = rows$event,
    offset = log(rate[rows$block] * drawn$chance)
  )
  lapply(rows, `[`, drawn$chance > 0)
}

# The observed time after the first event, cut at each event. A step has an `end`, a `length`, the
# number of `events` at its end, and a number of `ticks`. Steps are grouped in blocks.
time_steps <- function(time, window, tick) {
  runs <- rle(time)
  periods <- periods_of(window)
  cuts <- sort(unique(c(runs$values, periods$end[periods$end > time[1]])))
  end <- cuts[-1]
  period <- pmax(1, findInterval(end, periods$start))
  length <- end - pmax(cuts[-length(cuts)], periods$start[period])
  length[length <= 0] <- tick # an event at the very start of a period
  events <- runs$lengths[match(end, runs$values)]
  events[is.na(events)] <- 0L
  block <- pmin(cumsum(events) - events, sum(events) - 1) %/% block_events
  list(
    end = end, length = length, events = events, ticks = pmax(1, round(length / tick)),
    block = match(block, unique(block))
  )
}

# For each block, its `length`, the chance to `keep` an event, and its number of `controls`. Later
# events say more about the future, so thinning spares them.
sample_blocks <- function(steps) {
  events <- as.vector(rowsum(steps$events, steps$block))
  lateness <- (cumsum(events) / sum(events))^2
  keep <- pmin(1, lateness * max_learning_events / sum(lateness * events))
  if (sum(events) <= max_learning_events) keep[] <- 1
  ratio <- max(controls$least, min(controls$most, controls$enough / sum(events)))
  list(
    length = as.vector(rowsum(steps$length, steps$block)), keep = keep,
    controls = ceiling(ratio * keep * pmax(events, 1))
  )
}

# Times spread evenly over each block. They fall on ticks, as the events do: otherwise a wait of
# exactly one tick would tell an event from a control.
control_times <- function(steps, blocks) {
  block <- rep(seq_along(blocks$controls), blocks$controls)
  # The shift is irrational so that no time falls on an edge, where rounding would decide.
  share <- (sequence(blocks$controls) - sqrt(0.3)) / blocks$controls[block]
  at <- c(0, cumsum(blocks$length))[block] + share * blocks$length[block]
  ends <- cumsum(steps$length)
  step <- findInterval(at, c(0, ends), all.inside = TRUE)
  tick <- (steps$length / steps$ticks)[step]
  back <- pmin(floor(pmax(ends[step] - at, 0) / tick), steps$ticks[step] - 1)
  steps$end[step] - back * tick
}

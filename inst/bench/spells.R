# What a fit to spells costs, against the same events as instants and as 20-second ticks.
#
#   Rscript inst/bench/spells.R [spells, default 1e6]
#
# The spells lie in one week, and the bandwidth is an hour. Their cost should follow the number of
# grid times that they reach, and not their length in ticks. Times are CPU seconds on one thread.

count <- as.numeric(c(commandArgs(trailingOnly = TRUE), 1e6)[1])
options(ipp.threads = 1)
week <- 7 * 86400

draw_spells <- function(mean_length) {
  set.seed(1)
  from <- sample.int(10000L, count, replace = TRUE)
  to <- (from + sample.int(50L, count, replace = TRUE) * 10L - 1L) %% 10000L + 1L
  time <- stats::runif(count, 0, week)
  data.frame(from, to, time, end = pmin(time + stats::rexp(count, 1 / mean_length), week))
}

as_ticks <- function(table) {
  ticks <- ceiling((table$end - table$time) / 20)
  rows <- lapply(table[1:3], rep, ticks)
  rows$time <- rows$time + 20 * (sequence(ticks) - 1)
  list2DF(rows)
}

seconds <- function(table, end) {
  force(table)
  sum(system.time(suppressMessages({
    events <- ipp::as_events(table, window = c(0, week), end = end)
    ipp::ipp(events, 10, ipp::intensity_kernel(3600), transform = "sqrt", tol = 1e-4)
  }))[1:2])
}

invisible(seconds(draw_spells(20), "end")) # loads the packages
results <- lapply(c(20, 200, 2000, 20000), function(mean_length) {
  table <- draw_spells(mean_length)
  data.frame(
    mean_length, instants = seconds(table, FALSE), spells = seconds(table, "end"),
    ticks = if (count * mean_length / 20 <= 2e7) seconds(as_ticks(table), FALSE) else NA
  )
})
print(do.call(rbind, results), digits = 3, row.names = FALSE)

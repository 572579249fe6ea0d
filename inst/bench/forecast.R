# The accuracy, calibration and cost of forecasts. About 2 minutes:
#
#   IPP_TEST_DATA=folder Rscript inst/bench/forecast.R [accuracy] [rates] [surprise] [cost]
#
# Public logs are read from the folder `benchmarks` beside the one that IPP_TEST_DATA names. Each
# file in its folder `forecast` has the columns from, to, time and test. A test row also has a
# random negative (from, random_to) and a historical one (past_from, past_to).

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
sys.source(file.path(here, "measure.R"), bench)

benchmark_file <- function(...) {
  path <- file.path(Sys.getenv("IPP_TEST_DATA"), "..", "benchmarks", ...)
  if (!file.exists(path)) stop("Set IPP_TEST_DATA so that this file is found: ", path)
  path
}

network_types <- c(uci = "directed", wikipedia = "bipartite")

read_benchmark <- function(name) {
  utils::read.csv(benchmark_file("forecast", paste0(name, ".csv.gz")))
}

# The mean, over positives, of the precision among the scores that are at least as high. As in
# DyGLib, it is taken in batches of 200 positives and their negatives, and averaged over batches.
mean_precision <- function(positive, negative) {
  batches <- split(seq_along(positive), ceiling(seq_along(positive) / 200))
  100 * mean(vapply(batches, function(rows) {
    as_high <- function(scores) rank(-scores, ties.method = "max")[seq_along(rows)]
    mean(as_high(positive[rows]) / as_high(c(positive[rows], negative[rows])))
  }, 0))
}

# Learns from the rows before the test. The rates of the test rows and their negatives, in columns.
# With `listed`, the model is told every node's id beforehand.
test_rates <- function(rows, type, trajectories = TRUE, listed = FALSE) {
  test <- rows[rows$test == 1, ]
  nodes <- if (listed) as_events(rows[1:3], type = type)$nodes
  events <- as_events(rows[rows$test == 0, 1:3], type = type, nodes = nodes)
  pairs <- data.frame(
    from = c(test$from, test$from, test$past_from), to = c(test$to, test$random_to, test$past_to),
    time = test$time
  )
  model <- ipp_forecast(events, trajectories = trajectories)
  matrix(predict(model, pairs, newdata = test[1:3]), ncol = 3)
}

part_accuracy <- function() {
  settings <- list(
    default = list(), "no trajectories" = list(trajectories = FALSE),
    "all nodes listed" = list(listed = TRUE)
  )
  for (name in names(network_types)) {
    rows <- read_benchmark(name)
    first <- !duplicated(paste(pmin(rows$from, rows$to), pmax(rows$from, rows$to)))[rows$test == 1]
    bench$show_table(paste("Average precision:", name), lapply(names(settings), function(setting) {
      rates <- do.call(test_rates, c(list(rows, network_types[[name]]), settings[[setting]]))
      both <- c(mean_precision(rates[, 1], rates[, 2]), mean_precision(rates[, 1], rates[, 3]))
      scores <- c(both, mean(both), mean_precision(rates[first, 1], rates[first, 2]))
      names(scores) <- c("random", "historical", "mean", "first contacts, random")
      data.frame(setting, as.list(format(round(scores, 2), nsmall = 2)), check.names = FALSE)
    }))
  }
}

# Three blocks of 20 nodes. The model learns up to time 1, and forecasts every pair at time 1.1.
part_rates <- function() {
  pairs <- t(utils::combn(60, 2))
  blocks <- (pairs - 1) %/% 20 + 1
  bench$show_table("Forecast over true rate, on 3 seeds", lapply(c(5, 20, 60), function(level) {
    truth <- level * rbind(c(1, 0.1, 0.3), c(0.1, 0.6, 0.1), c(0.3, 0.1, 2))
    ratios <- sapply(1001:1003, function(seed) {
      set.seed(seed)
      events <- sim_blocks(rep(20, 3), truth, window = c(0, 1.1))
      model <- ipp_forecast(subset(events, window = c(0, 1)))
      asked <- data.frame(from = pairs[, 1], to = pairs[, 2], time = 1.1)
      predict(model, asked, newdata = subset(events, window = c(1, 1.1))) / truth[blocks]
    })
    by_block <- tapply(rowMeans(ratios), paste(blocks[, 1], blocks[, 2]), mean)
    data.frame(
      events_per_pair = mean(truth[blocks]), median_error = stats::median(abs(ratios - 1)),
      within_25_percent = mean(abs(ratios - 1) < 0.25), lowest_block = min(by_block),
      highest_block = max(by_block)
    )
  }))
}

# The model learns from the first 85% of the e-mail log and scores the next 10,000 events, of which
# one in ten has been given a random partner.
part_surprise <- function() {
  rows <- utils::read.table(benchmark_file("email-Eu-core-temporal.txt.gz"))
  rows <- stats::setNames(rows[order(rows[[3]]), ], c("from", "to", "time"))
  early <- rows$time <= stats::quantile(rows$time, 0.85)
  model <- ipp_forecast(as_events(rows[early, ], type = "directed"))
  later <- utils::head(rows[!early, ], 10000)
  scored <- bench$measure(surprise(model, later)$p_value)
  levels <- c(0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75)
  bench$show_table(
    sprintf("Real events with a p-value at or below each level (%.1f s)", scored$seconds),
    list(data.frame(level = levels, share = stats::ecdf(scored$value)(levels)))
  )
  set.seed(1)
  nodes <- unique(c(rows$from, rows$to))
  forged <- seq_len(nrow(later)) %in% sample(nrow(later), nrow(later) / 10)
  later$to[forged] <- vapply(later$from[forged], function(i) sample(setdiff(nodes, i), 1), 0)
  p <- surprise(model, later)$p_value
  wins <- stats::wilcox.test(p[!forged], p[forged])$statistic
  cat("\nAUC of real events against forged ones:", wins / sum(forged) / sum(!forged), "\n")
}

# Processor time on one thread.
part_cost <- function() {
  options(ipp.threads = 1)
  seconds <- function(code) sum(system.time(suppressMessages(code))[1:2])
  rows <- read_benchmark("wikipedia")
  events <- as_events(rows[1:3], type = "bipartite")
  bench$show_table("Wikipedia, in seconds", list(data.frame(
    learn_and_score = seconds(test_rates(rows, "bipartite")), default_fit = seconds(ipp(events)),
    fixed_fit = seconds(ipp(events, d = 10, intensity = intensity_kernel(86400)))
  )))
  bench$show_table("Learning, and scoring the last 15%", lapply(10^(4:6), function(size) {
    set.seed(1)
    nodes <- size / 50
    rates <- size / nodes^2 * (diag(15, 10) + 0.5)
    events <- sim_blocks(rep(nodes / 10, 10), rates)
    early <- subset(events, window = c(0, 0.85))
    later <- subset(events, window = c(0.85, 1))
    run <- bench$measure(seconds(predict(ipp_forecast(early), later, newdata = later)))
    data.frame(events = length(events$time), nodes, seconds = run$value, MiB = run$bytes / 2^20)
  }))
}

bench$run_parts(list(
  accuracy = part_accuracy, rates = part_rates, surprise = part_surprise, cost = part_cost
))

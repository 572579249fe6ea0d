# How well the dimension, bandwidth and bins are chosen, over 20 seeds. About 5 minutes:
#
#   Rscript inst/bench/selection.R [rank] [smoothing]

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
sys.source(file.path(here, "measure.R"), bench)

over_seeds <- function(f) {
  sapply(1001:1020, function(seed) {
    set.seed(seed)
    f()
  })
}

# 600 nodes of uneven activity with 600 events each, 70% of them within their own block. Each block
# is busiest at its own time.
sim_uneven <- function(blocks) {
  activity <- pmin(stats::runif(600)^(-1 / 3), 20)
  rates <- function(t) {
    within <- 0.7 * blocks * (1 + 0.5 * sin(2 * pi * (t + seq_len(blocks) / blocks)))
    diag(within, blocks) + 0.3 * blocks / (blocks - 1) * (1 - diag(blocks))
  }
  sim_blocks(rep(600 / blocks, blocks), rates, activity = activity / mean(activity))
}

part_rank <- function() {
  models <- list(
    bifurcating = list(2, sim_bifurcating), cosine = list(1, sim_cosine),
    `4 blocks` = list(4, function() sim_uneven(4)),
    `10 blocks` = list(10, function() sim_uneven(10))
  )
  bench$show_table("The dimension, with no settings given", lapply(names(models), function(m) {
    chosen <- over_seeds(function() unlist(select_dimension(models[[m]][[2]]())[c("d", "soft")]))
    data.frame(
      model = m, rank = models[[m]][[1]], found = mean(chosen["d", ] == models[[m]][[1]]),
      soft = mean(chosen["soft", ]), largest = max(chosen["d", ])
    )
  }))
}

# Each event five times within 0.001.
in_bursts <- function(events) {
  table <- as.data.frame(events)[rep(seq_along(events$time), 5), ]
  window <- unlist(events$window)
  table$time <- pmin(table$time + stats::runif(nrow(table), 0, 0.001), window[2])
  as_events(table, window = window)
}

# The root mean square error of the choice over that of the best candidate, and the factor by which
# bursts move the choice. The best is sought within a factor of 4 of the choice.
judge <- function(events, d, select, estimator) {
  choice <- select(events)
  candidates <- choice$curve[[1]]
  candidates <- candidates[abs(log(candidates / choice[[1]])) <= log(4.1)]
  times <- events$window$end * (1:200 - stats::runif(200)) / 200
  errors <- sapply(candidates, function(candidate) {
    fit <- suppressMessages(ipp(events, d, estimator(candidate)))
    sqrt(mean((unclass(predict(fit, times)) - unclass(true_trajectories(fit, times)))^2))
  })
  c(
    choice = choice[[1]], error = errors[candidates == choice[[1]]] / min(errors),
    moved = exp(abs(log(select(in_bursts(events))[[1]] / choice[[1]])))
  )
}

part_smoothing <- function() {
  cases <- expand.grid(model = c("bifurcating", "cosine"), choice = c("bandwidth", "bins"))
  bench$show_table("Bandwidth and bins", lapply(seq_len(nrow(cases)), function(k) {
    cosine <- cases$model[k] == "cosine"
    bins <- cases$choice[k] == "bins"
    runs <- over_seeds(function() {
      judge(
        if (cosine) sim_cosine() else sim_bifurcating(), if (cosine) 1 else 2,
        if (bins) select_bins else select_bandwidth,
        if (bins) intensity_histogram else intensity_kernel
      )
    })
    data.frame(cases[k, ],
      median = stats::median(runs["choice", ]), worst_error_ratio = max(runs["error", ]),
      worst_move_by_bursts = max(runs["moved", ])
    )
  }))
}

bench$run_parts(list(rank = part_rank, smoothing = part_smoothing))

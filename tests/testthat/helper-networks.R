# Small made-up networks.

# Uneven nodes, pairs that meet more than once, and rows in no order.
random_events <- function(n = 15, count = 400, window = cbind(0, 1), weighted = FALSE,
                          type = "undirected", seed = 1, lasting = FALSE) {
  withr::local_seed(seed)
  activity <- stats::rexp(n) + 0.3
  from <- sample.int(n, count, TRUE, activity)
  to <- sample.int(n, count, TRUE, activity)
  to[to == from] <- from[to == from] %% n + 1L
  period <- sample.int(nrow(window), count, TRUE)
  table <- data.frame(from, to, time = stats::runif(count, window[period, 1], window[period, 2]))
  if (weighted) table$weight <- stats::rexp(count)
  # Spells from far shorter than a bandwidth to far longer, of which some overlap.
  if (lasting) table$end <- pmin(table$time + 0.03 * stats::rexp(count)^2, window[period, 2])
  nodes <- if (type != "bipartite") seq_len(n)
  as_events(table, nodes = nodes, window = window, type = type, end = if (lasting) "end")
}

two_periods <- rbind(c(0, 0.43), c(0.5, 1.2))

# Each pair of a two-column matrix meets once, at time 0.5.
events_of_pairs <- function(pairs, weight = 1, ...) {
  table <- data.frame(from = pairs[, 1], to = pairs[, 2], time = 0.5, weight = weight)
  as_events(table, window = c(0, 1), ...)
}

one_bin <- intensity_histogram(bins = 1)

quiet_ipp <- function(...) {
  suppressMessages(ipp(...))
}

# Runs `code` once with each solver.
for_each_solver <- function(code) {
  for (max_formed in c(0, 1000)) {
    withr::local_options(ipp.solver = list(max_formed = max_formed))
    eval.parent(substitute(code))
  }
}

# Runs R code, given as lines of text, in a new process with this package attached.
run_in_new_process <- function(...) {
  path <- getNamespaceInfo("ipp", "path")
  testthat::skip_if_not(dir.exists(file.path(path, "Meta")), "ipp is not installed")
  attach <- sprintf("library(ipp, lib.loc = %s)", deparse(dirname(path)))
  script <- withr::local_tempfile(lines = c(attach, ...))
  system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE, timeout = 120)
}

# Runs f(events, role) for each type of network and each of its roles.
for_each_reading <- function(f, ...) {
  roles <- list(
    undirected = list(NULL), directed = list("out", "in", "both"), bipartite = list("out", "in")
  )
  for (type in names(roles)) {
    for (role in roles[[type]]) f(random_events(type = type, weighted = TRUE, ...), role)
  }
}

bifurcating_fit <- function(seed, ..., intensity = intensity_kernel(0.05)) {
  quiet_ipp(withr::with_seed(seed, sim_bifurcating(...)), 2, intensity)
}

quiet_auto <- function(...) {
  suppressMessages(ipp_auto(...))
}

# Three groups of 15 with uneven nodes and bursts. From time 0.5 on, nodes 1 to 10 are with the
# second group, if they `move`.
moving_groups <- function(seed = 1, count = 3000, move = TRUE, type = "undirected") {
  withr::local_seed(seed)
  activity <- stats::rexp(45) + 0.5
  time <- stats::runif(count)
  group <- function(node) ifelse(move & node <= 10 & time > 0.5, 2, ceiling(node / 15))
  from <- sample.int(45, count, TRUE, activity)
  to <- sample.int(45, count, TRUE, activity)
  for (attempt in 1:6) {
    again <- group(from) != group(to)
    to[again] <- sample.int(45, sum(again), TRUE, activity)
  }
  rows <- rep(which(from != to), stats::rgeom(sum(from != to), 0.5) + 1)
  table <- data.frame(from = from[rows], to = to[rows], time = time[rows])
  table$time <- table$time + stats::runif(nrow(table), 0, 0.001)
  as_events(table, type = type)
}

# Factors, ids and attributes: how well are planted answers found in real logs, and at what cost?
#
#   Rscript inst/bench/nodes.R [answers] [chance] [cost]
#
# IPP_TEST_DATA names the folder of public logs. IPP_RUNS sets the number of runs of each null (40).

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
for (file in c("measure.R", "logs.R", "recipe.R", "scenarios.R")) {
  sys.source(file.path(here, file), bench)
}
options(cli.progress_show_after = Inf)
quietly <- suppressMessages

# From a time of its own in the middle of the log, each of `old` goes by its `new` id.
renamed <- function(log, old, new, times) {
  for (end in c("from", "to")) {
    k <- match(log[[end]], old)
    hit <- which(log$time > times[k])
    log[[end]][hit] <- new[k[hit]]
  }
  log
}

# The shares of 20 planted handovers, and of 10 planted takeovers, that come first.
planted <- function(events) {
  log <- as.data.frame(events)
  middle <- function(count) stats::quantile(log$time, stats::runif(count, 0.3, 0.7))
  social <- function(rows) {
    pairs <- unique(data.frame(node = c(rows$from, rows$to), partner = c(rows$to, rows$from)))
    names(which(table(pairs$node) >= 5))
  }
  ends <- stats::quantile(log$time, c(0.3, 0.7))
  steady <- intersect(social(log[log$time < ends[1], ]), social(log[log$time > ends[2], ]))
  old <- sample(steady, 20)
  found <- handovers(renamed(log, old, paste0(old, "+"), middle(20)))
  label <- function(ids) events$nodes$label[match(ids, events$nodes$node)]
  repeat {
    traded <- sample(steady, 10)
    if (isTRUE(all(label(traded) != rev(label(traded))))) break
  }
  times <- middle(5)
  fit <- ipp(renamed(log, traded, rev(traded), c(times, rev(times))), 2, intensity_histogram(1))
  c(
    handovers = sum(found$new == paste0(found$old, "+")) / 20,
    likely = sum(found$new == paste0(found$old, "+") & found$probability > 0.5) / 20,
    takeovers = mean(movers(fit)$node %in% traded)
  )
}

# The accuracy, coverage and size of sets when 30% of the labels are known.
classified <- function(fit) {
  truth <- stats::na.omit(stats::setNames(paste(fit$events$nodes$label), fit$events$nodes$node))
  found <- suppressWarnings(classify_nodes(fit, sample(truth, 0.3 * length(truth))))
  c(
    accuracy = mean(found$label == truth[found$node]),
    coverage = mean(mapply(`%in%`, truth[found$node], found$set)), size = mean(lengths(found$set))
  )
}

answers <- function() {
  logs <- bench$labelled_logs[c("school", "ward", "office", "lycee", "email")]
  bench$show_table("Means over ten draws", lapply(names(logs), function(log) {
    set.seed(1)
    fit <- quietly(ipp_auto(logs[[log]]()))
    squares <- rowsum(varimax_factors(fit)$loadings^2, paste(fit$events$nodes$label))
    scores <- replicate(10, quietly(c(planted(fit$events), classified(fit))))
    data.frame(log, axes = mean(apply(squares, 2, max)), t(rowMeans(scores)))
  }))
  data <- new.env()
  utils::data("enron", package = "igraphdata", envir = data)
  enron <- igraph::upgrade_graph(data$enron)
  log <- data.frame(
    igraph::as_edgelist(enron), time = as.POSIXct(igraph::E(enron)$Time, tz = "UTC")
  )
  found <- quietly(handovers(stats::setNames(log, c("from", "to", "time")), 30))
  person <- function(ids) igraph::V(enron)$Name[as.integer(ids)]
  cat(
    "Of Enron's first 30 handovers,",
    sum(person(found$old) == person(found$new) & person(found$old) != "NA"), "are true.\n"
  )
}

chance <- function() {
  runs <- as.integer(Sys.getenv("IPP_RUNS", "40"))
  bench$show_table("Joining and leaving (target: 0.1)", lapply(c(0.4, 0.7), function(share) {
    set.seed(1)
    alarms <- replicate(runs, quietly({
      fit <- ipp(bench$sim_company(bench$coming_and_going(share)), 4, intensity_kernel(12))
      c(handover = min(1, handovers(fit)$p_value), takeover = min(movers(fit)$p_value)) <= 0.05
    }))
    data.frame(share, runs, t(rowMeans(alarms)))
  }))
}

cost <- function() {
  seconds <- function(code) system.time(quietly(code))[["elapsed"]]
  table <- bench$workload(1e5, 5e6)
  one_fit <- seconds(fit <- ipp(table, 10, intensity_kernel(0.02), grid = 100))
  set.seed(1)
  fit$events$nodes$team <- sample(letters[1:10], nrow(fit$events$nodes), TRUE)
  fit$events$nodes$age <- stats::rnorm(nrow(fit$events$nodes))
  known <- replace(fit$events$nodes$team, fit$events$nodes$age > -0.5, NA)
  costs <- c(
    factors = seconds(varimax_factors(fit)), episodes = seconds(episodes(fit)),
    handovers = seconds(handovers(fit)),
    takeovers = seconds(movers(fit)), anova = seconds(anova(fit, ~ team + age)),
    classify = seconds(classify_nodes(fit, known))
  )
  bench$show_table("100,000 nodes, in fits", list(data.frame(one_fit, t(costs / one_fit))))
}

bench$run_parts(list(answers = answers, chance = chance, cost = cost))

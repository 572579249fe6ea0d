# How far inference can be believed, over 20 seeds.
# Run with: Rscript inst/bench/inference.R [part ...]
# The parts are listed at the end. The school data are read from the folder that IPP_TEST_DATA
# names, or else downloaded by lyon_school(). The high school is sought in ../benchmarks from there.
library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
logs <- new.env()
sys.source(file.path(here, "scenarios.R"), logs)

seeds <- 101:120
# ipp_auto() costs most, so IPP_AUTO_SEEDS can keep it to the first few seeds.
auto_seeds <- utils::head(seeds, as.integer(Sys.getenv("IPP_AUTO_SEEDS", "20")))
h <- 0.05
over_seeds <- function(f, auto = FALSE) {
  do.call(rbind, lapply(if (auto) auto_seeds else seeds, function(seed) {
    set.seed(seed)
    f()
  }))
}
fit_two <- function(events, ...) suppressMessages(ipp(events, 2, intensity_kernel(h), ...))
report <- function(label, ...) cat(sprintf("  %-46s", label), sprintf(...), "\n", sep = "")
quietly <- function(x) suppressWarnings(suppressMessages(x))
folder <- Sys.getenv("IPP_TEST_DATA")
read_school <- function() if (nzchar(folder)) lyon_school(folder) else lyon_school()
uneven <- list(c(40, 12, 25), c(50, 25, 15, 10), c(30, 15, 40, 20, 10))
draw_sizes <- function() uneven[[sample(3, 1)]]

# Reports the mean over seeds of each of the figures that f() gives.
report_means <- function(label, f, auto = FALSE) {
  means <- colMeans(over_seeds(function() quietly(f()), auto), na.rm = TRUE)
  report(label, "%s", paste(names(means), formatC(means, 2, format = "f"), collapse = ", "))
}

# Reports judge(events, fitter) for the events that draw() gives, with `fitter` and with ipp_auto().
report_both <- function(label, draw, judge, fitter = ipp) {
  report_means(label, function() judge(draw(), fitter))
  report_means("  with ipp_auto()", function() judge(draw(), ipp_auto), auto = TRUE)
}
fit_groups <- function(x) ipp(x, length(unique(x$nodes$community)), intensity_kernel(h))

bands <- function() {
  cat("Coverage of 95% bands, more than a bandwidth from the kinks: mean (range over seeds)\n")
  times <- seq(0.06, 0.94, by = 0.02)
  times <- times[pmin(abs(times - 0.3), abs(times - 0.7)) > h]
  covered <- function(fit, truth) {
    x <- predict(fit, times, se = TRUE)
    mean(abs(as.array(x) - truth) <= qnorm(0.975) * attr(x, "se"))
  }
  shares <- over_seeds(function() {
    events <- sim_bifurcating()
    fit <- fit_two(events)
    truth <- as.array(true_trajectories(fit, times))
    table <- list2DF(lapply(as.data.frame(events)[1:3], rep, each = 5))
    table$time <- pmin(table$time + runif(nrow(table), 0, 0.001), 1)
    bursty <- fit_two(as_events(table, nodes = events$nodes, window = c(0, 1)))
    turn <- svd(crossprod(fit$basis, bursty$basis))
    turned <- array(apply(truth, 3, `%*%`, 5 * tcrossprod(turn$u, turn$v)), dim(truth))
    c(plain = covered(fit, truth), "each event five times" = covered(bursty, turned))
  })
  for (case in colnames(shares)) {
    share <- 100 * shares[, case]
    report(case, "%.1f%% (%.1f to %.1f)", mean(share), min(share), max(share))
  }
}

sparse <- function() {
  cat("Bands that cover the mean of the estimate; errors over their true size; errors of 0\n")
  fitters <- list(
    plain = function(x, d) ipp(x, d, intensity_kernel(h)),
    sqrt = function(x, d) ipp(x, d, intensity_kernel(h), transform = "sqrt"),
    `ipp_auto()` = function(x, d) ipp_auto(x)
  )
  for (per_pair in c(5, 1, 0.1, 0.02)) {
    for (name in names(fitters)) {
      report_means(sprintf("%g a pair in a bandwidth, %s", per_pair, name), function() {
        sizes <- ceiling(draw_sizes() / if (per_pair >= 1) 3 else 1)
        rates <- logs$block_rates(length(sizes), 1, 0.1) * per_pair / h
        draw <- function() sim_blocks(sizes, rates, steps = 1)
        logs$judge_errors(fitters[[name]](draw(), length(sizes)), draw, 1:9 / 10, logs = 6)
      }, auto = name == "ipp_auto()")
    }
  }
}

contacts <- function() {
  events <- read_school()
  rows <- logs$contacts_of(events)
  kernel <- intensity_kernel(300)
  # The search of ipp_auto() is run once, and its settings serve for every seed.
  chosen <- quietly(ipp_auto(events))
  as_auto <- function(x) {
    ipp(x, chosen$d, chosen$intensity, NULL, chosen$transform, chosen$hollow, chosen$robust,
      laplacian = !isFALSE(chosen$laplacian), tol = 1e-4
    )
  }
  fitters <- list(`d = 30, 5 minutes` = function(x) ipp(x, 30, kernel, tol = 1e-4), auto = as_auto)
  cat("The school's contacts: bands when replayed, and branch points when permuted\n")
  for (name in names(fitters)) {
    report_means(name, function() {
      draw <- function() logs$replay_contacts(rows)
      permuted <- fitters[[name]](logs$permute_contacts(rows, events))
      c(
        logs$judge_errors(fitters[[name]](draw()), draw, 1:5 * 1e4, logs = 4),
        points = nrow(branch_points(permuted, "class"))
      )
    }, auto = name == "auto")
  }
}

merges <- function() {
  cat("Runs with a branch point under a daily rhythm, where nothing merges\n")
  any_point <- function(events, fitter) {
    c(runs = nrow(branch_points(fitter(events), "community")) > 0)
  }
  report_both("two of 40, 6 between, ipp()", logs$sim_rhythm, any_point)
  report_means("two of 40, 3 between, bandwidth 0.05", function() {
    events <- logs$sim_rhythm(between = 3)
    at <- function(d) unname(any_point(events, function(x) ipp(x, d, intensity_kernel(h))))
    vapply(c(`d=2` = 2, `d=4` = 4, `d=10` = 10), at, NA)
  })
  report_both("uneven, 3 between, ipp()", function() logs$sim_rhythm(draw_sizes(), 3), any_point)

  cat("A merge and a split: the share found, and held by an interval; other points\n")
  judge <- function(events, fitter) {
    points <- branch_points(fitter(events), "community")
    truth <- c(merge = 0.35, split = 0.65)[points$event]
    found <- points$group1 == "1" & points$group2 == "2" & abs(points$time - truth) < 0.15
    held <- found & points$lower <= truth & truth <= points$upper
    share <- function(x) length(unique(truth[x])) / 2
    c(found = share(found), held = share(held), other = nrow(points) - 2 * share(found))
  }
  for (ramp in c(0, 0.2)) {
    report_both(paste("three of 30, S of", ramp), function() logs$sim_merge(ramp = ramp), judge)
    report_both(paste("uneven, S of", ramp), function() logs$sim_merge(draw_sizes(), ramp), judge)
  }
}

clusters <- function() {
  cat("Groups that never move, with their number given: nodes that switch, and Rand index\n")
  still <- function(sizes) sim_blocks(sizes, logs$block_rates(length(sizes), 10, 1.5), steps = 1)
  judge <- function(events, fitter) {
    groups <- events$nodes$community
    labels <- as.matrix(cluster_trajectories(fitter(events), length(unique(groups))))
    rand <- logs$rand_index(labels, rep(groups, ncol(labels)))
    c(switch = mean(rowSums(labels != labels[, 1]) > 0), rand = rand)
  }
  report_both("100, 40, 15 and 15", function() still(c(100, 40, 15, 15)), judge, fit_groups)
  report_both("other uneven groups", function() still(draw_sizes()), judge, fit_groups)
  file <- file.path(folder, "../benchmarks/highschool_2011.csv.gz")
  if (file.exists(file)) {
    rows <- utils::read.table(file)
    events <- data.frame(from = rows$V2, to = rows$V3, time = rows$V1)
    labels <- quietly(cluster_trajectories(ipp_auto(events)))
    class <- c(rows$V4, rows$V5)[match(rownames(labels), c(rows$V2, rows$V3))]
    rand <- logs$rand_index(labels, rep(class, ncol(labels)))
    report("high school, ipp_auto(), no k", "k = %d, rand %.2f", max(labels, na.rm = TRUE), rand)
  }
}

choices <- function() {
  cat("Choices and scores\n")
  for (shrink in c(1, 3)) {
    report_means(paste("60 days and nights, group sizes over", shrink), function() {
      events <- logs$sim_days(60, ceiling(draw_sizes() / shrink))
      c(hours = select_bandwidth(events)$bandwidth, daily_bins = select_bins(events)$width < 24)
    })
  }
  report_means("150 random pairs", function() {
    unlist(select_dimension(logs$sim_scatter())[c("d", "soft")])
  })
  fading <- function(sizes = draw_sizes()) {
    rates <- function(t) logs$block_rates(length(sizes), 10, 2) * if (t < 0.7) 1 else 0.1
    sim_blocks(sizes, rates, steps = 10)
  }
  report_both("explained, at the usual rate and a tenth", fading, function(events, fitter) {
    parts <- lapply(list(c(0, 0.5), c(0.5, 0.7), c(0.7, 1)), function(x) subset(events, window = x))
    shares <- Reduce(append_events, parts[-1], fitter(parts[[1]]))$batches$explained
    c(usual = shares[1], tenth = shares[2])
  }, fit_groups)
  report_means("temporal error, honest and with places traded", function() {
    events <- sim_bifurcating(40)
    fit <- ipp(events, 2, intensity_kernel(0.1))
    grids <- list(mirrored = (1:50 - 0.5) / 50, not = seq(0, 0.99, length.out = 50))
    unlist(lapply(grids, function(times) {
      x <- traded <- predict(fit, times)
      traded[, , times > 0.5] <- x[40:1, , times > 0.5]
      c(honest = coherence(x, events)[[2]], traded = coherence(traded, events)[[2]])
    }))
  })
  if (requireNamespace("multiness", quietly = TRUE)) {
    report_means("MultiNeSS on 8 groups of 4", function() {
      events <- sim_blocks(rep(4, 8), logs$block_rates(8, 200, 2), steps = 1)
      c(rank = ncol(embed_multiness(events, 2, 4)$common))
    })
  }
}

between <- function(rate) {
  sim_blocks(c(50, 50), function(t) 100 * matrix(c(1, rate(t), rate(t), 1), 2), steps = 200)
}

branches <- function() {
  cat("Runs with just a merge and a split, each within 0.02; mean error; intervals that cover\n")
  score <- function(label, truth, draw) {
    runs <- over_seeds(function() {
      points <- branch_points(fit_two(draw()), "community")
      if (!identical(points$event, c("merge", "split"))) {
        return(c(0, NA, NA))
      }
      error <- abs(points$time - truth)
      c(all(error <= 0.02), mean(error), mean(points$lower <= truth & truth <= points$upper))
    })
    means <- colMeans(runs, na.rm = TRUE)
    report(label, "%3.0f%%  %.4f  %3.0f%%", 100 * means[1], means[2], 100 * means[3])
  }
  for (s in list(c(0.3, 0.7), c(0.2, 0.5), c(0.42, 0.58), c(0.15, 0.85), c(0.55, 0.8))) {
    label <- sprintf("s1 = %g, s2 = %g", s[1], s[2])
    score(label, s, function() sim_bifurcating(s1 = s[1], s2 = s[2]))
  }
  usual <- c(0.3, 0.7)
  score("slow, eta1 = 2", usual, function() sim_bifurcating(eta1 = 2))
  score("sparse, eta0 = 10", usual, function() sim_bifurcating(eta0 = 10))
  score("small and busy, n = 20, eta0 = 2000", usual, function() sim_bifurcating(20, 2000))
  score("abrupt", usual, function() between(function(t) if (abs(t - 0.5) < 0.2) 1 else 0.2))

  cat("Runs that report a point where there is none\n")
  nulls <- list(
    "never differ" = function(t) 1,
    "never merge, far apart" = function(t) 0.2,
    "never merge, barely apart" = function(t) 0.97,
    "approach to 80% and part" = function(t) 0.8 * exp(-10 * max(0.3 - t, t - 0.7, 0))
  )
  for (case in names(nulls)) {
    found <- over_seeds(function() {
      nrow(branch_points(fit_two(between(nulls[[case]])), "community"))
    })
    report(case, "%3.0f%%", 100 * mean(found > 0))
  }
}

school <- function() {
  events <- read_school()
  kernel <- intensity_kernel("5 min")
  points <- branch_points(ipp(events, 30, kernel), "class")
  cat("The school: branch points of each year's two classes\n")
  for (year in 1:5) {
    own <- points[points$group1 == paste0(year, "A") & points$group2 == paste0(year, "B"), ]
    for (day in 1:2) {
      shown <- own[as.POSIXlt(own$time)$mday == day, ]
      text <- paste(shown$event, format(shown$time, "%H:%M"), collapse = ", ")
      report(sprintf("year %d, day %d", year, day), "%s", text)
    }
  }

  cat("The school: each person renamed on day 2, and sought on day 1\n")
  days <- lapply(1:2, function(day) subset(events, window = events$window[day, ]))
  tables <- lapply(days, as.data.frame)
  people <- Reduce(intersect, lapply(tables, function(x) c(x$from, x$to)))
  fit <- ipp(days[[1]], 30, kernel)
  rank <- vapply(people, function(person) {
    own <- tables[[2]][tables[[2]]$from == person | tables[[2]]$to == person, ]
    own[1:2] <- lapply(own[1:2], function(id) replace(as.character(id), id == person, "stranger"))
    renamed <- as_events(own, window = days[[2]]$window)
    found <- match_nodes(fit, "stranger", days[[2]]$window, days[[1]]$window, renamed)
    match(person, found$node)
  }, 1L)
  report(
    "renamed", "top ten %.1f%%, first %.1f%%, of %d",
    100 * mean(rank <= 10), 100 * mean(rank == 1), length(rank)
  )
}

exact <- function() {
  cat("Largest error, relative to the largest value\n")
  errors <- over_seeds(function() {
    events <- sim_bifurcating(n = 40)
    fit <- fit_two(events)
    table <- as.data.frame(events)
    own <- table[table$from == "7" | table$to == "7", ]
    partner <- ifelse(own$from == "7", own$to, own$from)
    copy <- data.frame(from = "copy", to = partner, time = own$time)
    relative <- function(a, b) max(abs(as.vector(a) - as.vector(b))) / max(abs(b))
    times <- c(0.01, runif(5), 0.99)
    step <- 1e-10
    slope <- (c(predict(fit, times + step)) - c(predict(fit, times - step))) / (2 * step)
    c(
      relative(predict(fit, nodes = "copy", newdata = copy), predict(fit, nodes = "7")),
      relative(velocity(fit, times), slope)
    )
  })
  report("a copy of a node", "%.1e", max(errors[, 1]))
  report("velocity against differences", "%.1e", max(errors[, 2]))
}

append <- function() {
  cat("Seconds for 2 million events among 20,000 nodes, d = 10, and a batch of the last 0.1%\n")
  set.seed(1)
  events <- sim_blocks(rep(2000, 10), diag(0.08, 10) + 0.002)
  old <- subset(events, window = c(0, 0.999))
  batch <- subset(events, window = c(0.999, 1))
  seconds <- function(f) median(replicate(3, system.time(suppressMessages(f()))[["elapsed"]]))
  fit <- suppressMessages(ipp(old, 10, intensity_kernel(h)))
  report("append", "%.2f", seconds(function() append_events(fit, batch)))
  report("append and refit", "%.2f", seconds(function() append_events(fit, batch, refit = TRUE)))
  report("fit afresh", "%.2f", seconds(function() ipp(events, 10, intensity_kernel(h))))
}

parts <- list(
  bands = bands, sparse = sparse, contacts = contacts, branches = branches, merges = merges,
  clusters = clusters, choices = choices, school = school, exact = exact, append = append
)
chosen <- commandArgs(TRUE)
for (part in if (length(chosen) > 0) match.arg(chosen, names(parts), TRUE) else names(parts)) {
  parts[[part]]()
}

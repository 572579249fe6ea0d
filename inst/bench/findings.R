# Do the findings tell the truth about real logs, and stay quiet where there is nothing to find?
#
#   Rscript inst/bench/findings.R [stories] [chance] [kinds] [company] [movers] [cost] [reports]
#
# IPP_TEST_DATA names the folder of public logs, which has the folder `benchmarks` beside it.
# IPP_RUNS sets the number of runs of each null (40). IPP_FITS may name a folder in which to keep
# the fits between runs, and the reports.

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
sys.source(file.path(here, "measure.R"), bench)
scenarios <- new.env()
sys.source(file.path(here, "scenarios.R"), scenarios)
show_table <- bench$show_table
options(cli.progress_show_after = Inf)

runs <- as.integer(Sys.getenv("IPP_RUNS", "40"))
kept <- Sys.getenv("IPP_FITS", tempdir())
quietly <- suppressMessages
cpu <- function(code) sum(system.time(code)[1:2])

path <- function(name) {
  folder <- Sys.getenv("IPP_TEST_DATA")
  found <- Sys.glob(file.path(folder, c(".", "../benchmarks"), name))
  if (folder == "" || length(found) == 0) stop("Set IPP_TEST_DATA to find ", name, call. = FALSE)
  found[1]
}

labels <- function(name, ...) stats::setNames(utils::read.table(path(name)), c("node", ...))

logs <- list(
  school = function() {
    people <- labels("primaryschool_metadata.txt", "class", "gender")
    read_events(path("primaryschool.csv.gz"), nodes = people)
  },
  ward = function() read_events(path("hospital_lyon_contacts.dat.gz")),
  office = function() {
    people <- labels("workplace_InVS_metadata.txt", "dept")
    read_events(path("workplace_InVS_tij.dat.zip"), nodes = people)
  },
  bikes = function() read_events(path("oslo_bikes_19_12.csv")),
  email = function() {
    people <- utils::read.csv(path("email-Eu-core-temporal-labels.csv"))
    read_events(path("email-Eu-core-temporal.txt.gz"), nodes = people)
  },
  news = function() read_events(path("icews14.csv.gz"), 1, 2, 3, type = "directed"),
  canada = function() {
    rows <- utils::read.csv(path("canVote_edgelist.txt.gz"), header = FALSE)
    as_events(rows, from = 2, to = 3, time = 1, weight = 4)
  },
  flights = function() {
    classes <- c("integer", "integer", "double", "double")
    rows <- utils::read.csv(path("flights_monthly.csv.xz"), colClasses = classes)
    airports <- utils::read.csv(path("flights_nodes.csv"), na.strings = "")
    as_events(rows, from = 1, to = 2, time = 3, weight = 4, nodes = airports)
  }
)
groups <- list(school = "class", office = "dept", email = "department", flights = "continent")

fit_of <- function(name) {
  file <- file.path(kept, paste0(name, ".rds"))
  if (!file.exists(file)) saveRDS(quietly(ipp_auto(logs[[name]]())), file, compress = FALSE)
  readRDS(file)
}

halves <- function(fit) {
  time <- stats::quantile(fit$events$time, 0:2 / 2, type = 1, names = FALSE)
  attributes(time) <- attributes(fit$grid)
  list(before = time[1:2], after = time[2:3])
}

# What is known to have happened ------------------------------------------------------------------

stories <- function() {
  school <- change_points(fit_of("school"))
  show_table("The school's lunches (target: within 20 minutes)", lapply(c(12, 14, 36, 38), \(hour) {
    near <- which(abs(school$time - 3600 * hour) <= 1200)[1]
    data.frame(
      day = hour %/% 24 + 1, hour = hour %% 24, minutes_off = school$time[near] / 60 - 60 * hour,
      rank = near, of = nrow(school)
    )
  }))
  first <- function(name) {
    list(transform(utils::head(change_points(fit_of(name))[1:4], 3), time = format(time)))
  }
  show_table("Flights (target: month 14.5 first)", first("flights"))
  show_table("Canada (target: 2015 among the first three)", first("canada"))
  news <- utils::head(as.data.frame(episodes(fit_of("news"))), 25)
  show_table("The first episodes of 2014", list(transform(news[1:3], start = format(start))))
  found <- lapply(c("ward", "bikes", "email"), function(log) {
    found <- rhythms(fit_of(log))
    data.frame(log = rep(log, nrow(found)), hours = found$period / 3600, found[-1])
  })
  show_table("Rhythms (target: 24 hours first, and 168 in the e-mail)", found)
}

# Where there is nothing to find ------------------------------------------------------------------

# A log of 20-second records, with the starts of its unbroken contacts permuted.
permuted_contacts <- function(log) {
  pair <- paste(pmin(log$from, log$to), pmax(log$from, log$to))
  sorted <- order(pair, log$time)
  log <- log[sorted, c("from", "to", "time")]
  starts <- !duplicated(pair[sorted]) | c(TRUE, diff(log$time) > 20)
  start <- log$time[starts]
  log$time <- log$time + (sample(start) - start)[cumsum(starts)]
  log
}

# Half of the nodes join late or leave early.
cut_short <- function(log) {
  ids <- unique(c(log$from, log$to))
  edge <- function(low, high, never) {
    times <- stats::quantile(log$time, stats::runif(length(ids), low, high), names = FALSE)
    stats::setNames(ifelse(stats::runif(length(ids)) < 0.3, times, never), ids)
  }
  joins <- edge(0, 0.5, -Inf)
  leaves <- edge(0.5, 1, Inf)
  is_there <- function(node) log$time >= joins[node] & log$time <= leaves[node]
  log[is_there(log$from) & is_there(log$to), ]
}

# What is reported of a fit.
reported <- function(fit, changes = change_points(fit)) {
  compared <- do.call(compare_periods, c(list(fit), halves(fit)))
  c(
    change = nrow(changes) > 0, company = any(changes$kind == "company"),
    mover = any(compared$nodes$p_value <= 0.05, na.rm = TRUE), periods = compared$p_value <= 0.05,
    episode = nrow(episodes(fit)) > 0
  )
}

# Ten days of three uneven groups. The overall `rate` is a function of the
# hour. Each contact leaves `burst` records on average, at gaps drawn by `gaps`.
simulated <- function(rate, contacts = 6000, burst = 1, gaps = function(n) rep(1 / 180, n)) {
  activity <- exp(stats::rnorm(60))
  rates <- function(t) rate(t) * (1 + 5 * diag(3)) * contacts / (240 * 1770 * 2.6)
  log <- as.data.frame(sim_blocks(c(20, 20, 20), rates, c(0, 240), activity / mean(activity), 960))
  size <- 1 + stats::rgeom(nrow(log), 1 / burst)
  contact <- rep(seq_along(size), size)
  log <- log[contact, c("from", "to", "time")]
  passed <- cumsum(gaps(nrow(log)))
  log$time <- log$time + passed - passed[!duplicated(contact)][contact]
  log[log$time <= 240, ]
}

chance <- function() {
  real <- lapply(stats::setNames(nm = c("school", "ward", "bikes", "news")), function(name) {
    as.data.frame(fit_of(name)$events)
  })
  steady <- function(t) 1
  daily <- function(t) 1 + 0.95 * sin(2 * pi * t / 24)
  jump <- function(t) if (t < 100) 0.3 else 1.5
  nulls <- list(
    `school, starts permuted` = function() permuted_contacts(real$school),
    `ward, starts permuted` = function() permuted_contacts(real$ward),
    `school, permuted and cut short` = function() cut_short(permuted_contacts(real$school)),
    `ward, permuted and cut short` = function() cut_short(permuted_contacts(real$ward)),
    `news, times permuted` = function() transform(real$news, time = sample(time)),
    `bikes, times permuted` = function() transform(real$bikes, time = sample(time)),
    `steady` = function() simulated(steady),
    `steady, sparse` = function() simulated(steady, 400),
    `steady, long contacts` = function() simulated(steady, burst = 10),
    `steady, ragged bursts` = function() simulated(steady, burst = 5, gaps = \(n) rlnorm(n, -4, 2)),
    `daily rate, long contacts` = function() simulated(daily, burst = 10),
    `rate jumps, dense` = function() simulated(jump, 60000),
    `rate jumps, long contacts` = function() simulated(jump, 20000, burst = 4),
    `rate jumps, 20 snapshots` = function() transform(simulated(jump), time = ceiling(time / 12))
  )
  rows <- lapply(names(nulls), function(name) {
    set.seed(1)
    reports <- replicate(runs, {
      events <- as_events(nulls[[name]]())
      smooth <- intensity_kernel(diff(range(events$time)) / 20)
      fit <- quietly(ipp(events, 8, smooth, transform = "sqrt", laplacian = TRUE))
      rhythm <- if (grepl("steady|jumps", name)) nrow(rhythms(fit)) > 0 else NA
      c(reported(fit), rhythm = rhythm)
    })
    data.frame(null = name, runs, t(rowMeans(reports)))
  })
  show_table("Share of runs that report something (target: at most 0.1 where nothing is)", rows)
}

kinds <- function() {
  rates <- function(change) {
    lapply(names(scenarios$steady_logs), function(log) {
      set.seed(1)
      couples <- if (grepl("dozen", log)) 1 else 4
      alarms <- replicate(runs, scenarios$alarms(change(scenarios$steady_logs[[log]](), couples)))
      data.frame(log, runs, t(rowMeans(alarms)))
    })
  }
  show_table("Steady logs of each kind (target: at most 0.1)", rates(function(log, ...) log))
  show_table("The same after a trade of places (target: 0.8)", rates(scenarios$with_trades))
}

company <- function() {
  draws <- c(scenarios$steady_company, list(
    `eight swap groups` = function() scenarios$sim_company(swap = 120),
    `eight swap, nodes join and leave` = function() {
      scenarios$sim_company(scenarios$coming_and_going(), swap = 120)
    }
  ))
  show_table("Company (target: at most 0.1, or 0.8 for swaps)", lapply(names(draws), \(name) {
    set.seed(1)
    reports <- replicate(runs, {
      fit <- quietly(ipp(as_events(draws[[name]](), window = c(0, 240)), 4, intensity_kernel(12)))
      changes <- change_points(fit)
      near <- changes$kind == "company" & abs(changes$time - 120) <= 0.02 * 240
      named <- grepl("nodes? 2?[1-4]\\b.* (traded|turned)", changes$description)
      c(reported(fit, changes), placed_and_named = any(near & named))
    })
    data.frame(log = name, runs, t(rowMeans(reports)))
  }))
}

# Planted movers ----------------------------------------------------------------------------------

# Five pairs of nodes from the busiest quarter, each pair from two groups, trade ids halfway.
traded <- function(fit, group) {
  log <- as.data.frame(fit$events)
  nodes <- fit$events$nodes
  busy <- names(sort(-table(c(log$from, log$to))))[seq_len(nrow(nodes) / 4)]
  repeat {
    chosen <- sample(busy, 10)
    label <- nodes[[group]][match(chosen, nodes$node)]
    if (all(label != rev(label))) break
  }
  late <- log$time > stats::median(log$time)
  for (end in c("from", "to")) {
    hit <- late & log[[end]] %in% chosen
    log[[end]][hit] <- rev(chosen)[match(log[[end]][hit], chosen)]
  }
  list(log = log, chosen = chosen)
}

planted_movers <- function() {
  show_table("Traded nodes among the first ten (target: 8)", lapply(names(groups)[1:3], \(name) {
    set.seed(1)
    found <- replicate(max(2, runs %/% 8), {
      trade <- traded(fit_of(name), groups[[name]])
      fit <- quietly(ipp_auto(trade$log))
      sum(quietly(do.call(movers, c(list(fit), halves(fit))))$node %in% trade$chosen)
    })
    data.frame(log = name, found = toString(found))
  }))
}

# Cost and reports --------------------------------------------------------------------------------

cost <- function() {
  rows <- lapply(names(logs), function(name) {
    fit <- fit_of(name)
    one_fit <- cpu(quietly(ipp_auto(fit$events)))
    seconds <- c(
      similarity = cpu(time_similarity(fit)), changes = cpu(change_points(fit)),
      episodes = cpu(episodes(fit)), rhythms = cpu(rhythms(fit)),
      movers = cpu(quietly(do.call(movers, c(list(fit), halves(fit)))))
    )
    data.frame(log = name, fit_seconds = one_fit, t(seconds / one_fit))
  })
  show_table("CPU time, in fits by ipp_auto() (target: at most 5)", rows)
}

reports <- function() {
  shown <- c("school", "bikes", "email", "flights")
  show_table("Reports (target: under 10 MB)", lapply(shown, function(log) {
    file <- file.path(kept, paste0(log, ".html"))
    fit <- fit_of(log)
    seconds <- cpu(quietly(ipp_report(fit, file, group = groups[[log]])))
    data.frame(log, seconds, megabytes = file.size(file) / 1e6, file)
  }))
}

bench$run_parts(list(
  stories = stories, chance = chance, kinds = kinds, company = company,
  movers = planted_movers, cost = cost, reports = reports
))

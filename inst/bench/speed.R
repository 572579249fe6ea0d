# The speed and memory of ipp() and predict(), against a hand-written recipe. About 25 minutes,
# of which irlba takes half:
#
#   Rscript inst/bench/speed.R [small] [large] [stages] [predict] [scale] [growth] [refit]
#
# With no argument, every part runs. IPP_IRLBA=false leaves irlba out.
# The school data is used if IPP_TEST_DATA names its folder.

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
for (file in c("recipe.R", "measure.R")) sys.source(file.path(here, file), bench)

kernel <- intensity_kernel(0.02, edge_correction = FALSE)
grid <- (1:100 - 0.5) / 100
small <- bench$workload(1e4, 1e6)
large <- bench$workload(1e5, 5e6)

fit_quietly <- function(...) suppressMessages(ipp(...))

# A case is one job, from a data frame to the basis, as the package and as the recipe do it.
kernel_case <- function(table, n, d, bandwidth, grid, rounds) {
  intensity <- intensity_kernel(bandwidth, edge_correction = FALSE)
  list(
    rounds = rounds,
    package = function(threads) fit_quietly(table, d, intensity, grid, threads = threads),
    recipe = function(solver) bench$recipe(table, n, d, bandwidth, grid, solver = solver)
  )
}

events_case <- function(events, d, bandwidth) {
  table <- data.frame(from = events[["from"]], to = events[["to"]], time = events$time)
  grid <- as.double(fit_quietly(events, d, intensity_kernel(bandwidth))$grid)
  kernel_case(table, nrow(events$nodes), d, bandwidth, grid, rounds = 9)
}

histogram_case <- function(table, n, d, bins, rounds) {
  list(
    rounds = rounds,
    package = function(threads) {
      fit_quietly(as_events(table, window = 0:1), d, intensity_histogram(bins), threads = threads)
    },
    recipe = function(solver) bench$histogram_recipe(table, n, d, bins, solver = solver)
  )
}

race <- function(name, case) {
  on_threads <- function(threads) {
    function() {
      options(ipp.threads = threads)
      case$package(threads)[c("sigma", "solver")]
    }
  }
  runs <- bench$alternate(rounds = case$rounds, list(
    recipe = function() case$recipe(bench$by_rspectra), two = on_threads(2), one = on_threads(1)
  ))
  # irlba keeps vectors of length n x B, which makes it the slowest by far, so it runs only once.
  if (Sys.getenv("IPP_IRLBA") != "false") runs$irlba <- bench$measure(case$recipe(bench$by_irlba))
  error <- max(sapply(runs, function(run) abs(run$value$sigma / runs$recipe$value$sigma - 1)))
  stopifnot("sigma must agree to 1e-6" = error < 1e-6)
  data.frame(
    case = name, recipe_s = runs$recipe$seconds, irlba_s = c(runs$irlba$seconds, NA)[1],
    one_thread_s = runs$one$seconds, two_threads_s = runs$two$seconds,
    speedup = runs$recipe$seconds / runs$two$seconds, products = runs$two$value$solver$products,
    recipe_mb = runs$recipe$bytes / 1e6, ipp_mb = runs$two$bytes / 1e6, sigma_error = error
  )
}

race_all <- function(cases) {
  bench$show_table("From a data frame to the basis (medians)", Map(race, names(cases), cases))
}

part_small <- function() {
  set.seed(1)
  folder <- Sys.getenv("IPP_TEST_DATA")
  race_all(c(
    list(bifurcating = events_case(sim_bifurcating(), 2, 0.1)),
    if (nzchar(folder)) list(school = events_case(lyon_school(folder), 30, 300)),
    list(`1e6 events` = kernel_case(small, 1e4, 10, 0.02, grid, rounds = 7)),
    list(`2e6, d = 24` = kernel_case(bench$workload(3e4, 2e6), 3e4, 24, 0.02, grid, rounds = 3))
  ))
}

part_large <- function() {
  race_all(list(
    `5e6 events` = kernel_case(large, 1e5, 10, 0.02, grid, rounds = 3),
    `5e6, histogram` = histogram_case(large, 1e5, 10, 100, rounds = 3),
    `5e6, d = 30` = kernel_case(large, 1e5, 30, 0.02, grid, rounds = 3)
  ))
}

# The steps of ipp(), through its internal functions. A product reads the stored profiles, or the
# events for those not stored, and reads and writes 16 vectors in single precision.
stages <- function(table, streaming) {
  core <- asNamespace("ipp")
  time <- function(f) bench$alternate(list(f = f), 5)$f
  events <- time(function() as_events(table))
  model <- time(function() core$new_model(events$value, threads = 2))
  model$value$intensity <- kernel
  model$value$quadrature <- list(time = grid, weight = 0.01)
  open <- function() core$open_moment(model$value, 2)
  profiles <- time(function() open()$close())
  moment <- open()
  on.exit(moment$close())
  solver <- time(function() core$top_eigenpairs(moment, rep(1e-8, 10), 10, FALSE, threads = 2))
  block <- writeBin(stats::runif(16 * moment$size), raw())
  multiply <- function(single) {
    time(function() core$cpp_moment_apply(moment$operator, block, list(threads = 2), single))
  }
  product <- multiply(single = TRUE)
  rate <- (moment$bytes_read + length(block)) / product$seconds
  data.frame(
    events = nrow(table), as_events_s = events$seconds, index_s = model$seconds,
    profiles_s = profiles$seconds, solver_s = solver$seconds, products = solver$value$products,
    product_s = product$seconds, in_double_s = multiply(single = FALSE)$seconds,
    product_gb_s = rate / 1e9, streaming_gb_s = streaming / 1e9
  )
}

part_stages <- function() {
  rows <- lapply(list(small, large), stages, streaming = bench$streaming_rate())
  bench$show_table("Stages on two threads", rows)
}

part_predict <- function() {
  fits <- lapply(list(small, large), fit_quietly, 10, kernel, grid)
  basis <- fits[[1]]$basis
  multiply <- function(blocks) {
    vapply(blocks, function(block) as.matrix(block %*% basis), unname(basis))
  }
  blocks <- bench$kernel_blocks(small, 1e4, 0.02, grid)
  runs <- bench$alternate(rounds = 7, list(
    package = function() predict(fits[[1]], grid),
    recipe = function() multiply(bench$kernel_blocks(small, 1e4, 0.02, grid)),
    prebuilt = function() multiply(blocks)
  ))
  stopifnot(all.equal(c(unclass(runs$package$value)), c(runs$recipe$value)))
  bench$show_table("Every node at 100 times, against sparse blocks x basis", list(data.frame(
    ipp_s = runs$package$seconds, blocks_s = runs$recipe$seconds,
    speedup = runs$recipe$seconds / runs$package$seconds, prebuilt_blocks_s = runs$prebuilt$seconds
  )))
  bench$show_table("One node at 100 times", lapply(fits, function(fit) {
    ids <- sample(fit$events$nodes$node, 500)
    time <- bench$measure(for (id in ids) predict(fit, grid, id))$seconds
    data.frame(nodes = nrow(fit$basis), events = length(fit$events$time), ms = 1000 * time / 500)
  }))
}

part_scale <- function() {
  tables <- list(tenth = large, whole = bench$workload(1e6, 5e7))
  runs <- bench$alternate(rounds = 5, lapply(tables, function(table) {
    function() fit_quietly(table, 10, kernel, grid, hollow = TRUE)$solver
  }))
  rows <- Map(tables, runs, f = function(table, run) {
    stopifnot("the solver must converge" = run$value$converged)
    data.frame(
      events = nrow(table), seconds = run$seconds, times_a_tenth = run$seconds / runs$tenth$seconds,
      products = run$value$products, peak_bytes_an_event = run$bytes / nrow(table)
    )
  })
  bench$show_table("Ten times the size, with hollow = TRUE", rows)
}

# Fifty events for each node, at every size.
part_growth <- function() {
  bench$show_table("Growth with the log", lapply(c(1e5, 3e5, 1e6, 3e6, 1e7), function(events) {
    table <- bench$workload(events / 50, events)
    run <- bench$alternate(list(f = function() fit_quietly(table, 10, kernel, grid)$d), 3)$f
    data.frame(events = nrow(table), seconds = run$seconds, peak_mb = run$bytes / 1e6)
  }))
}

# The new events are either spread over the window, or the latest of the log.
part_refit <- function() {
  events <- as_events(small, window = 0:1)
  spread <- seq_len(nrow(small)) %% 100 == 0
  latest <- small$time > stats::quantile(small$time, 0.99)
  splits <- list(
    spread = list(old = events[!spread, ], batch = events[spread, ]),
    latest = list(old = small[!latest, ], batch = small[latest, ])
  )
  rows <- Map(names(splits), splits, f = function(name, split) {
    old <- fit_quietly(split$old, 10, kernel, 100)
    runs <- bench$alternate(rounds = 15, list(
      fresh = function() fit_quietly(small, 10, kernel, 100)$d,
      refit = function() suppressMessages(append_events(old, split$batch, refit = TRUE))$d
    ))
    data.frame(
      batch = name, fresh_s = runs$fresh$seconds, refit_s = runs$refit$seconds,
      share = runs$refit$seconds / runs$fresh$seconds
    )
  })
  bench$show_table("A refit with 1% more events", rows)
}

bench$run_parts(list(
  small = part_small, large = part_large, stages = part_stages, predict = part_predict,
  scale = part_scale, growth = part_growth, refit = part_refit
))

# Clusters on this machine, and logs cut into files.

worker_counts <- function() {
  if (under_cran_check()) 1:2 else 1:3
}

# A socket cluster that lasts until the caller ends.
local_cluster <- function(workers = 2, load = TRUE, env = parent.frame()) {
  withr::local_options(socketOptions = "no-delay")
  cluster <- parallel::makePSOCKcluster(
    workers,
    master = "localhost", methods = FALSE,
    rscript_args = c("-e", shQuote("options(socketOptions = 'no-delay')"))
  )
  withr::defer(stop_workers(cluster), env)
  if (load) on_workers(cluster, load_this_build, getNamespaceInfo("ipp", "path"), .libPaths())
  cluster
}

# stopCluster() gives up at the first worker that is dead.
stop_workers <- function(cluster) {
  for (k in which(vapply(cluster, is_open_node, NA))) {
    tryCatch(parallel::stopCluster(cluster[k]), error = function(e) close(cluster[[k]]$con))
  }
}

load_this_build <- function(path, libraries) {
  .libPaths(libraries)
  if (dir.exists(file.path(path, "Meta"))) {
    loadNamespace("ipp", lib.loc = dirname(path))
  } else if (!isNamespaceLoaded("ipp")) {
    pkgload::load_all(path, compile = FALSE, helpers = FALSE, quiet = TRUE)
  }
  NULL
}

# A function that can travel without the test's variables.
detached <- function(f, ...) {
  environment(f) <- list2env(list(...), parent = baseenv())
  f
}

on_workers <- function(cluster, f, ...) {
  unlist(parallel::clusterCall(cluster, detached(f), ...))
}

shards_held <- function(cluster) {
  on_workers(cluster, function() length(asNamespace("ipp")$the$shards))
}

# Makes a worker run `action` when it is asked for its second product.
in_second_product <- function(node, action) {
  on_workers(node, function(action) {
    multiply <- asNamespace("ipp")$shard_multiply
    products <- 0
    unlockBinding("shard_multiply", asNamespace("ipp"))
    assign("shard_multiply", envir = asNamespace("ipp"), function(...) {
      products <<- products + 1
      if (products == 2) action()
      multiply(...)
    })
    NULL
  }, action)
}

wait_for_file <- function(path) {
  detached(function() for (i in 1:1200) if (!file.exists(path)) Sys.sleep(0.05), path = path)
}

# Short and long values go to each worker and come back, from all workers or from the last.
expect_echo <- function(link) {
  workers <- seq_along(link$cluster)
  echo <- detached(function(shard, x) x + shard$number)
  for (size in c(1, 1e5)) {
    for (to in list(workers, length(workers))) {
      each <- list(x = lapply(workers, rep, size))
      found <- ask(link, echo, list(), each, to, call = NULL)
      testthat::expect_identical(found, lapply(2L * to, rep, size))
    }
  }
}

# The first worker interrupts this process, and works on until the file `go_on` exists.
expect_interrupted <- function(link, go_on) {
  driver <- Sys.getpid()
  wait <- wait_for_file(go_on)
  task <- detached(function(shard) {
    Sys.sleep(0.2)
    tools::pskill(driver, tools::SIGINT)
    wait()
    numeric(1e5)
  }, driver = driver, wait = wait)
  outcome <- tryCatch(ask(link, task, to = 1L, call = NULL), interrupt = function(e) "interrupted")
  testthat::expect_identical(outcome, "interrupted")
}

# The rows of some events in four files, cut by "time" or at "random", and an empty file among them.
local_log <- function(events, cut = "random", env = parent.frame()) {
  table <- as.data.frame(events)
  order <- if (cut == "time") rank(table$time) else withr::with_seed(1, sample(nrow(table)))
  lines <- lapply(unname(split(table, ceiling(4 * order / nrow(table)))), function(rows) {
    utils::capture.output(utils::write.csv(rows, row.names = FALSE))
  })
  do.call(local_files_of, c(append(lines, list(character()), 1), env = env))
}

# A temporary file for each vector of lines.
local_files_of <- function(..., env = parent.frame()) {
  vapply(list(...), function(lines) withr::local_tempfile(lines = lines, .local_envir = env), "")
}

local_distributed <- function(..., env = parent.frame()) {
  events <- suppressMessages(distribute_events(...))
  withr::defer(release_events(events), env)
  events
}

expect_same_fit <- function(remote, local, d = 3, intensity = intensity_kernel(0.2), ...) {
  fits <- suppressMessages(lapply(list(remote, local), ipp, d = d, intensity = intensity, ...))
  testthat::expect_lt(max(abs(fits[[1]]$sigma / fits[[2]]$sigma - 1)), 1e-6)
  paths <- lapply(fits, predict)
  testthat::expect_identical(attributes(paths[[1]]), attributes(paths[[2]]))
  paths <- lapply(paths, as.vector)
  testthat::expect_lt(max(abs(paths[[1]] - paths[[2]])), 1e-6 * max(abs(paths[[2]])))
}

# The workers hold what read_events() makes of the same files, entry for entry.
expect_same_events <- function(files, cluster, ...) {
  remote <- local_distributed(files, cluster, ...)
  local <- suppressMessages(read_events(unlist(files), ...))
  fields <- c("nodes", "window", "type")
  testthat::expect_identical(unclass(remote)[fields], unclass(local)[fields])
  testthat::expect_equal(remote$count, length(local$time))
  entries <- function(events) {
    held <- local_rows(index_events(events, NULL, 1), seq_len(nrow(events$nodes)))
    row <- rep(order(held$rows), diff(held$index$offset))
    sort(paste(row, held$index$column, held$index$time, held$index$weight, held$index$end))
  }
  if (local$type == "undirected") testthat::expect_identical(entries(remote), entries(local))
}

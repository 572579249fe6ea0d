skip_if_not_installed("mirai", "2.5.0")

withr::local_options(ipp.worker_timeout = 60)
files <- local_log(random_events(40, 3000))

local_mirai_cluster <- function(workers = 2, env = parent.frame()) {
  cluster <- mirai::make_cluster(workers)
  withr::defer(parallel::stopCluster(cluster), env)
  # Tasks that are sent one by one go round the daemons.
  for (k in seq_len(workers)) {
    parallel::clusterApply(
      cluster, getNamespaceInfo("ipp", "path"), detached(load_this_build), .libPaths()
    )
  }
  cluster
}

test_that("a mirai cluster gives the one-process fit, wherever its rotation stands", {
  cluster <- local_mirai_cluster(max(worker_counts()))
  withr::local_options(ipp.solver = list(max_formed = 0), ipp.batch = 2000)
  expect_same_events(files, cluster)
  remote <- local_distributed(files, cluster)
  expect_output(print(remote), "Held by")
  link <- find_link(remote$id)
  for (turn in seq_along(cluster)) {
    parallel::clusterApply(cluster, 1, identity)
    expect_echo(link)
    expect_same_fit(remote, read_quietly(files))
  }

  # Two laps in one give every daemon its request twice.
  count <- detached(function(shard) shard$runs <- c(shard$runs, shard$number))
  requests <- list(list(ticket = "a", id = link$id, task = count, limit = Inf, arguments = list()))
  names(requests) <- link$addresses[2]
  run_lap(link, rep(list(requests), 2 * length(cluster)), TRUE, NULL)
  expect_identical(ask(link, count, to = 1:2, call = NULL), list(1L, c(2L, 2L)))

  parallel::stopCluster(cluster)
  expect_error(expect_same_fit(remote, NULL), "stopped", class = "ipp_no_cluster")
  expect_error(distribute_events(files, cluster), "has been stopped")
})

test_that("a silent or dead daemon is named, and the events outlast an interrupt", {
  cluster <- local_mirai_cluster()
  remote <- local_distributed(files, cluster)
  link <- find_link(remote$id)
  go_on <- withr::local_tempfile()
  stall <- detached(function(shard) if (shard$number == 2) wait(), wait = wait_for_file(go_on))
  withr::with_options(
    list(ipp.worker_timeout = 2),
    expect_error(ask(link, stall, call = NULL), "Worker 2.*has not answered")
  )
  file.create(go_on)
  expect_same_fit(remote, read_quietly(files))

  skip_on_os("windows")
  go_on <- withr::local_tempfile()
  expect_interrupted(link, go_on)
  file.create(go_on)
  expect_echo(reach(link$id, NULL))

  die <- detached(function(shard) tools::pskill(Sys.getpid(), tools::SIGKILL))
  expect_error(ask(link, die, to = 2L, call = NULL), "Worker 2.*died", class = "ipp_worker_lost")
  expect_error(expect_same_fit(remote, NULL), "Worker 2.*died", class = "ipp_worker_lost")
  expect_error(distribute_events(files, cluster), "2 nodes, but 1 of its workers")
  expect_error(ask(link, die, to = 1L, call = NULL), "Worker 1.*died", class = "ipp_worker_lost")
  expect_length(run_lap(link, list(list()), TRUE, NULL), 0)
})

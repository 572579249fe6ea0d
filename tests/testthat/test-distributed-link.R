files <- local_log(random_events(40, 3000))

test_that("a worker killed in mid-fit is named while another is busy, and a new cluster finishes", {
  withr::local_options(ipp.solver = list(max_formed = 0), ipp.worker_timeout = 20)
  cluster <- local_cluster()
  remote <- local_distributed(files, cluster)
  process <- on_workers(cluster, function() Sys.getpid())[2]
  go_on <- withr::local_tempfile()
  in_second_product(cluster[1], wait_for_file(go_on))
  kill <- if (.Platform$OS.type == "unix") tools::SIGKILL else tools::SIGTERM
  in_second_product(cluster[2], detached(function() tools::pskill(Sys.getpid(), kill), kill = kill))

  named <- paste0("Worker 2 \\(process ", process, ".*died")
  withr::with_options(
    list(ipp.worker_timeout = 2),
    expect_error(expect_same_fit(remote, NULL), named, class = "ipp_worker_lost")
  )
  file.create(go_on)
  expect_error(expect_same_fit(remote, NULL), named, class = "ipp_worker_lost")
  release_events(remote)
  expect_equal(shards_held(cluster[1]), 0)
  stop_workers(cluster)

  expect_same_fit(local_distributed(files, local_cluster()), read_quietly(files))
})

test_that("a silent worker is named, and its late reply is not taken for another", {
  withr::local_options(ipp.solver = list(max_formed = 0))
  cluster <- local_cluster()
  remote <- local_distributed(files, cluster)
  go_on <- withr::local_tempfile()
  in_second_product(cluster[2], wait_for_file(go_on))
  withr::with_options(
    list(ipp.worker_timeout = 2),
    expect_error(expect_same_fit(remote, NULL), "Worker 2.*has not answered")
  )
  file.create(go_on)
  expect_same_fit(remote, read_quietly(files))

  failing <- detached(function(x) if (length(x) > 1) stop("no {luck}") else x)
  expect_error(expect_same_fit(remote, NULL, transform = failing), "Worker 1.*no \\{luck\\}")
  expect_same_fit(remote, read_quietly(files))

  # A jump out of a message, as an interrupt makes
  callCC(function(leave) over_line(find_link(remote$id), 2, NULL, leave(NULL)))
  expect_error(expect_same_fit(remote, NULL), "Worker 2.*cut off", class = "ipp_worker_lost")
})

test_that("a worker that died while idle is named, whatever the size of the request", {
  for (size in c(1, 1e5)) {
    cluster <- local_cluster()
    remote <- local_distributed(files, cluster)
    link <- find_link(remote$id)
    tools::pskill(on_workers(cluster[1], function() Sys.getpid()))
    expect_error(ask(link, "list", list(numeric(size)), call = NULL), "Worker 1.*died")
    release_events(remote)
    expect_equal(shards_held(cluster[2]), 0)
  }
})

test_that("long messages reach the right worker, also after an interrupt", {
  cluster <- local_cluster()
  link <- find_link(local_distributed(files, cluster)$id)
  expect_echo(link)

  skip_on_os("windows")
  go_on <- withr::local_tempfile()
  expect_interrupted(link, go_on)
  file.create(go_on)
  expect_echo(reach(link$id, NULL))
  expect_equal(on_workers(cluster, function() "in step"), rep("in step", 2))
})

test_that("each shard must answer for itself, and a stopped cluster is never written to", {
  cluster <- local_cluster()
  expect_error(distribute_events(files, cluster[c(1, 1)]), "Worker 2.*holds shard 1")
  remote <- local_distributed(files, cluster)
  fit <- quiet_ipp(remote, d = 2, intensity = one_bin)
  link <- find_link(remote$id)
  link$cluster <- cluster[2:1]
  expect_error(predict(fit), "Worker 1.*holds shard 2")
  link$cluster <- cluster
  on_workers(cluster[2], function(id) asNamespace("ipp")$shard_drop(NULL, id), remote$id)
  expect_error(predict(fit), "Worker 2.*holds none")

  stop_workers(cluster)
  paths <- c(withr::local_tempfile(), withr::local_tempfile())
  for (path in paths) withr::local_connection(file(path, "wb"))
  expect_error(predict(fit), "stopped", class = "ipp_no_cluster")
  expect_error(distribute_events(files, cluster), "has been stopped")
  release_events(remote)
  expect_equal(file.size(paths), c(0, 0))
})

test_that("a worker with another version, or without the package, is named", {
  cluster <- local_cluster(load = FALSE)
  on_workers(cluster[1], load_this_build, getNamespaceInfo("ipp", "path"), .libPaths())
  greeting <- list(number = 1L, signature = "ipp 0.0")
  expect_error(
    ask(new_link(cluster), "shard_open", greeting, to = 1L, call = NULL),
    "Worker 1.*Install the same version"
  )
  found <- on_workers(cluster[2], function() {
    .libPaths(character(), include.site = FALSE)
    nzchar(system.file(package = "ipp"))
  })
  skip_if(found, "ipp is in R's own library")
  expect_error(distribute_events(files, cluster), "Worker 2.*no package called .ipp.")
})

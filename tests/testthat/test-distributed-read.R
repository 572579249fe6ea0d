cluster <- local_cluster()

test_that("the workers hold every event, however small the batches", {
  files <- local_log(random_events(count = 60, weighted = TRUE))
  for (batch in c(1, 14, 1000)) {
    withr::with_options(list(ipp.batch = batch), expect_same_events(files, cluster))
  }
  expect_same_events(list(files[1:4], files[5]), cluster)
  expect_same_events(list(NULL, files), cluster, weight = FALSE, window = c(0, 1))
})

test_that("ids and columns are settled for all files", {
  files <- local_files_of(
    character(), c("time,source,target", "1,10,9", "2,100000,9"),
    c("target;source;time", "007;x;3"), c("5,7,10", "6,9,7")
  )
  expect_same_events(files, cluster)
  expect_same_events(files[-3], cluster)
  expect_same_events(files, cluster, type = "bipartite")
  nodes <- local_file_of(c("id,team", paste0(c("x", 7, "007", 9, 10, "100000", "idle"), ",a")))
  expect_same_events(files, cluster, nodes = nodes)
  expect_error(local_distributed(files, cluster, nodes = c(9, 10)), "`nodes` lacks")
})

test_that("one file's dates settle the order for the others", {
  header <- "from,to,time"
  files <- local_files_of(
    c(header, "a,b,01/02/2021"), c(header, "a,c,03/02/2021"), c(header, "b,c,13/02/2021 08:00")
  )
  expect_same_events(files, cluster, tz = "Europe/Paris")
  expect_error(local_distributed(files[1:2], cluster), "could be day first or month first")
  expect_same_events(files[1:2], cluster, time_format = "mdy")
  files <- local_files_of(c(header, "a,b,2021-02-01"), c(header, "a,c,5"))
  expect_error(local_distributed(files, cluster), "Worker 2.*Its times are numeric")
})

test_that("the default window sees a gap between two files, and none at a self-loop", {
  log_at <- function(...) c("from,to,time", paste0("a,b,", c(...)))
  for (close in c(10.5, 20.5, 29.5, 40.5)) {
    files <- local_files_of(log_at(10, 20, 30, 40), c(log_at(close, 20, 50), "a,a,50.1"))
    expect_equal(local_distributed(files, cluster)$window, data.frame(start = 9.5, end = 50))
  }
  expect_error(local_distributed(local_files_of(log_at(1), log_at(1)), cluster), "same time")
})

test_that("dropped rows are counted once, for all files", {
  header <- "from,to,time"
  files <- local_files_of(
    c(header, "a,b,1", "a,,2", "c,c,3", "b,c,4"), c(header, ",z,5"), c(header, "d,d,6")
  )
  messages <- capture_messages(remote <- distribute_events(files, cluster, na_action = "omit"))
  release_events(remote)
  expect_match(messages, "Dropped 2 rows with a blank", all = FALSE)
  expect_match(messages, "Dropped 2 self-loops", all = FALSE)
  expect_same_events(files, cluster, na_action = "omit")
  expect_error(local_distributed(files, cluster), "Worker 1.*line 3 of")
  expect_error(local_distributed(files[2], cluster, na_action = "omit"), "Every row is incomplete")
  expect_error(local_distributed(files[3], cluster), "Every event joins a node to itself")
})

test_that("the workers' messages and warnings reach the user", {
  files <- local_files_of(c("i,j,t", "1,2,1"), c("i,j,t", "1.23457E+11,2,2"))
  expect_warning(
    expect_message(release_events(distribute_events(files, cluster)), class = "ipp_columns"),
    class = "ipp_rounded_ids"
  )
})

test_that("a bad file is an error that names it and its worker, and leaves nothing behind", {
  good <- local_file_of(c("from,to,time", "a,b,1", "a,b,2"))
  bad <- local_file_of(c("from,to,time", "a,a,1", "a,b,9"))
  expect_error(local_distributed(c(good, "absent.csv"), cluster), "Worker 2.*absent.csv")
  expect_error(local_distributed(c(good, bad), cluster, window = c(0, 5)), "Worker 2.*line 3 of")
  expect_error(local_distributed(local_file_of(raw()), cluster), "There are no events")
  expect_equal(shards_held(cluster), c(0, 0))
})

test_that("a relative path is the driver's", {
  file <- local_file_of(c("from,to,time", "a,b,1", "a,b,2"))
  withr::local_dir(dirname(file))
  expect_same_events(basename(file), cluster)
})

test_that("arguments are checked before any work", {
  expect_error(distribute_events("a.csv", 2), "`cluster` must be a cluster")
  expect_error(distribute_events(1, cluster), "`files` must be one or more paths")
  expect_error(distribute_events(list("a.csv"), cluster), "for each of the 2 workers")
  expect_error(distribute_events("a.csv", cluster, tiem = 1), "`tiem` is not an argument")
  expect_error(distribute_events("a.csv", cluster, type = "both"), "`type` must be one of")
  expect_error(distribute_events("a.csv", cluster, threads = 0), "`threads` must be")
})

test_that("lists, blanks, units and a declared type are read as in one process", {
  files <- local_files_of(
    c("% bip", "from,to,time", "1,1;2,1600000000000", "2,NA,1600000001000"),
    c("from,to,time", "3,2;4;5,1600000002000")
  )
  expect_same_events(files, cluster, split = ";", na_action = "omit", time_format = "unix")
  expect_same_events(files, cluster, na = "2", na_action = "omit")
})

test_that("the workers gather the names of the nodes", {
  header <- "time,from_id,from_name,to_id,to_name"
  files <- local_files_of(c(header, "1,1,Al,2,"), "2,2,Bo,3,Cy", "3,3,Di,1,Al")
  events <- suppressMessages(local_distributed(files, cluster))
  expect_equal(events$nodes$name, c("Al", "Bo", "Cy"))
})

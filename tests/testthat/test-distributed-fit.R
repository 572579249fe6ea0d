cluster <- local_cluster(max(worker_counts()))
pair <- cluster[1:2]

test_that("any number of workers and any cut of the files give the one-process fit", {
  withr::local_options(ipp.batch = 1000, ipp.reply_bytes = 0)
  for (cut in c("time", "random")) {
    files <- local_log(random_events(40, 3000), cut)
    local <- read_quietly(files)
    for (workers in worker_counts()) {
      remote <- local_distributed(files, cluster[seq_len(workers)])
      for_each_solver(expect_same_fit(remote, local))
    }
  }
})

test_that("every estimator and option gives the one-process fit", {
  files <- local_log(random_events(20, 1500, two_periods, weighted = TRUE))
  remote <- local_distributed(files, pair, window = two_periods, nodes = 22:1)
  local <- read_quietly(files, window = two_periods, nodes = 22:1)
  supplied <- function(t) outer(1:22, 1:22, function(i, j) 1 + cos(i * j * t))
  settings <- list(
    list(intensity = intensity_histogram(bins = 7)),
    list(intensity = intensity_kernel(0.1, "biweight", side = "past"), grid = c(0.2, 0.3, 0.9)),
    list(intensity = intensity_function(supplied), grid = 5, laplacian = TRUE),
    list(transform = "sqrt"), list(transform = log1p), list(hollow = TRUE, d = 1),
    list(robust = TRUE), list(laplacian = TRUE),
    list(transform = "sqrt", laplacian = 2, robust = TRUE, hollow = TRUE, d = 1)
  )
  for (setting in settings) do.call(expect_same_fit, c(list(remote, local), setting))
})

test_that("every type and role gives the one-process fit", {
  files <- local_log(random_events(20, 1500, weighted = TRUE, type = "directed"))
  roles <- list(directed = c("out", "both", "in"), bipartite = c("out", "in"))
  for (type in names(roles)) {
    remote <- local_distributed(files, pair, type = type)
    for (role in roles[[type]]) {
      expect_same_fit(remote, read_quietly(files, type = type), role = role, laplacian = TRUE)
    }
  }
})

test_that("a worker may have no file, or no events", {
  file <- local_file_of(c("from,to,time", "a,b,1", "b,a,2"))
  remote <- local_distributed(file, cluster, nodes = c("a", "b", "c"), type = "directed")
  local <- read_quietly(file, nodes = c("a", "b", "c"), type = "directed")
  expect_same_fit(remote, local, d = 1, intensity = intensity_kernel(1), role = "out")
  expect_same_fit(
    local_distributed(file, cluster, type = "bipartite"), read_quietly(file, type = "bipartite"),
    d = 1, intensity = intensity_kernel(1)
  )
})

test_that("nodes and times come in the order asked, whichever way they are projected", {
  files <- local_log(random_events(60, 1500))
  fits <- lapply(list(local_distributed(files, pair), read_quietly(files)), function(events) {
    quiet_ipp(events, d = 10, intensity = intensity_kernel(0.2))
  })
  for (nodes in list("7", c("9", "2", "9"), c(60:20, 60))) {
    paths <- lapply(fits, function(fit) {
      expect_warning(result <- predict(fit, c(0.9, 5, 0.1), nodes), "Nothing was observed")
      result
    })
    expect_equal(paths[[1]], paths[[2]], tolerance = 1e-6)
  }
})

test_that("the dimension, bandwidth and bins are chosen as in one process", {
  files <- local_log(withr::with_seed(1, sim_bifurcating(n = 12, eta0 = 30)))
  chosen <- lapply(list(local_distributed(files, pair), read_quietly(files)), function(events) {
    fit <- quiet_ipp(events)
    list(fit$d, fit$intensity$bandwidth, fit$sigma, suppressMessages(select_bins(events))$bins)
  })
  expect_equal(chosen[[1]], chosen[[2]], tolerance = 1e-6)
})

test_that("errors, velocities and residuals are those of one process", {
  files <- local_log(random_events(20, 1500, type = "directed"))
  remote <- local_distributed(files, pair, type = "directed")
  results <- lapply(list(remote, read_quietly(files, type = "directed")), function(events) {
    fit <- quiet_ipp(events, d = 2, intensity = intensity_kernel(0.2))
    asked <- list(fit, times = c(0.7, 0.3), nodes = c("9", "2", "5"))
    list(do.call(predict, c(asked, se = TRUE)), do.call(velocity, asked), do.call(residuals, asked))
  })
  expect_equal(results[[1]], results[[2]], tolerance = 1e-6)
})

test_that("a saved fit projects new events in a process that has no cluster", {
  files <- local_log(random_events())
  fit_to <- function(events) quiet_ipp(events, 2, intensity_kernel(0.2), laplacian = TRUE)
  newdata <- random_events(seed = 2)
  saved <- withr::local_tempfile()
  saveRDS(list(fit = fit_to(local_distributed(files, pair)), newdata = newdata), saved)
  output <- run_in_new_process(
    sprintf("path <- %s", deparse(saved)), "x <- readRDS(path)", "x$fit", "summary(x$fit)",
    "tryCatch(predict(x$fit), ipp_no_cluster = function(e) writeLines('refused'))",
    "saveRDS(predict(x$fit, 0.5, newdata = x$newdata), path)"
  )
  expect_match(output, "400, undirected", all = FALSE)
  expect_match(output, "refused", all = FALSE)
  expected <- predict(fit_to(read_quietly(files)), 0.5, newdata = newdata)
  expect_equal(readRDS(saved), expected, tolerance = 1e-6)
})

test_that("fetching events is refused above a limit", {
  remote <- local_distributed(local_log(random_events()), pair)
  index <- index_events(remote, NULL, 1)
  withr::local_options(ipp.max_fetch_bytes = 5000)
  expect_length(local_rows(index, c(3L, 3L))$index$offset, 2)
  expect_error(local_rows(index, 1:15), "would fetch 9.4 KiB")
})

test_that("a cluster holds two data sets, and releases each on its own", {
  logs <- list(local_log(random_events(seed = 1)), local_log(random_events(25, seed = 2)))
  first <- local_distributed(logs[[1]], pair)
  second <- local_distributed(logs[[2]], pair)
  expect_same_fit(first, read_quietly(logs[[1]]))
  expect_equal(shards_held(pair), c(2, 2))

  fit <- quiet_ipp(first, d = 2, intensity = one_bin)
  release_events(fit)
  expect_equal(shards_held(pair), c(1, 1))
  expect_error(predict(fit), "released", class = "ipp_no_cluster")
  expect_output(print(first), "No longer on a cluster")
  expect_same_fit(second, read_quietly(logs[[2]]))
  expect_error(release_events(random_events()), "must be the result of")
})

test_that("distributing and fitting leave the random numbers alone", {
  files <- local_log(random_events())
  withr::local_seed(1)
  before <- .Random.seed
  quiet_ipp(local_distributed(files, pair), d = 2, intensity = one_bin)
  expect_identical(.Random.seed, before)
})

test_that("what needs the rows says that it cannot run", {
  remote <- local_distributed(local_log(random_events(weighted = TRUE)), pair)
  expect_output(print(remote), "400 weighted undirected events among 15 nodes.*Held by 2 workers")
  expect_output(print(summary(remote)), "Held by 2 workers")
  fit <- quiet_ipp(remote, d = 2, intensity = one_bin)
  refused <- alist(
    subset(remote, 1:3), as.data.frame(remote), autoplot(remote), head(remote), remote[1, ],
    c(remote, remote), c(random_events(), remote), embed_aligned(remote, 2),
    intensity_matrix(fit, 0.5), predict(fit, newdata = remote)
  )
  for (code in refused) expect_error(eval(code), class = "ipp_needs_rows")
  expect_error(append_events(fit, random_events()), "made on a cluster")
  expect_error(as_events(remote, type = "directed"), "can't be changed")
  remote$count <- NULL
  expect_error(ipp(remote), "`count` is not valid")
})

test_that("spells give the one-process events and fit", {
  withr::local_options(ipp.batch = 300)
  files <- local_log(random_events(20, 1000, weighted = TRUE, lasting = TRUE))
  files <- c(files, local_files_of(c("from,to,time,end,weight", "1,2,0.3,,1", "2,3,0.5,0.5,1")))
  expect_same_events(files, pair, end = "end")
  expect_same_events(files, pair, end = "end", window = rbind(c(0, 0.6), c(0.6, 2)))
  said <- capture_messages(remote <- distribute_events(files, pair, end = 4, type = "directed"))
  withr::defer(release_events(remote))
  expect_match(paste(said, collapse = ""), "1 spell has no end.*1 spell has length 0")
  local <- read_quietly(files, end = 4, type = "directed")
  expect_output(print(remote), "directed spells")
  expect_equal(find_periods(remote), find_periods(local))
  expect_same_fit(remote, local, role = "in", laplacian = TRUE)
  expect_same_fit(remote, local, intensity = intensity_histogram())
  expect_equal(suppressMessages(ipp_auto(remote, d = 2))$sigma,
               suppressMessages(ipp_auto(local, d = 2))$sigma, tolerance = 1e-6)
})

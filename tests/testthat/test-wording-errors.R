table <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "a"), time = 1:3)
events <- random_events()
fit <- quiet_ipp(events, 2, intensity_kernel(0.2))

test_that("a table or file that cannot be read gives the cause and a remedy", {
  expect_wording(
    as_events(1),
    as_events(table[0, ]),
    as_events(table, time = "when"),
    as_events(transform(table, time = c(1, NA, 3))),
    as_events(transform(table, weight = c(1, -1, 1))),
    as_events(transform(table, end = 2), end = "end"),
    as_events(table, window = c(0, 2)),
    as_events(table, nodes = c("a", "b")),
    as_events(table, type = "mixed"),
    read_events("absent.csv"),
    read_text(c("from,to,time", "a,b,2024-03-01", "b,c,soon")),
    read_text(c("from,to,time", "a,b,01/02/2024", "b,c,03/04/2024")),
    digits = TRUE
  )
})

test_that("a setting that cannot be used is named", {
  expect_wording(
    intensity_kernel(-1),
    intensity_histogram(bins = 0),
    ipp(events, d = 0),
    ipp(events, d = 100, intensity = one_bin),
    ipp(events, 2, intensity = "kernel"),
    ipp(events, 2, one_bin, role = "out"),
    ipp_auto(events, bandwidth = 1),
    predict(fit, times = 5),
    predict(fit, nodes = "nobody"),
    digits = TRUE
  )
})

test_that("a question that cannot be answered says why", {
  expect_wording(
    cluster_trajectories(events, 2),
    group_dynamics(fit, c("a", "b")),
    movers(fit, c(0, 0.5), c(2, 3)),
    change_points(table),
    likely_partners(fit, "1"),
    distribute_events("a.csv", 2),
    release_events(events),
    digits = TRUE
  )
})

test_that("a failure on a cluster names the worker", {
  link <- list(workers = c("Worker 1 (here)", "Worker 2 (there)"))
  expect_wording(
    abort_lost(link, 2, "error reading from connection", NULL),
    abort_silent(link, 2, NULL),
    check_reply(list(shard = 1L), link, 2L, NULL),
    reach("released", NULL),
    digits = TRUE
  )
})

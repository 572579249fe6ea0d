# Four teams of 30. Two of them mix from time 0.5, nodes 1 and 120 trade places at 0.6, node 40 has
# a burst at 0.2, and node 70 becomes 999 at 0.4.
planted_log <- function() {
  withr::local_seed(1)
  rates <- function(t) {
    side <- c(1, 2, 3 - (t > 0.5), 4)
    0.2 + 7 * outer(side, side, "==")
  }
  log <- as.data.frame(sim_blocks(rep(30, 4), rates))[c("from", "to", "time")]
  log <- rbind(log, data.frame(from = 40, to = 41:50, time = stats::runif(200, 0.2, 0.22)))
  for (end in c("from", "to")) {
    id <- as.integer(log[[end]])
    id <- ifelse(log$time > 0.6 & id %in% c(1, 120), 121 - id, id)
    log[[end]] <- ifelse(log$time > 0.4 & id == 70, 999, id)
  }
  log
}

# Each worker has its files in a folder of its own, under the same names.
local_private_files <- function(cluster, log, env = parent.frame()) {
  folders <- c(withr::local_tempdir(.local_envir = env), withr::local_tempdir(.local_envir = env))
  for (k in 1:2) {
    rows <- log[seq(k, nrow(log), by = 2), ]
    utils::write.csv(rows, file.path(folders[k], "log.csv"), row.names = FALSE)
    on_workers(cluster[k], setwd, folders[k])
  }
  list("log.csv", "log.csv")
}

cluster <- local_cluster()
files <- local_private_files(cluster, planted_log())
nodes <- data.frame(node = c(1:120, 999), team = LETTERS[c(rep(1:4, each = 30), 3)])
remote <- local_distributed(files, cluster, nodes = nodes, window = 0:1)
local <- as_events(planted_log(), nodes = nodes, window = 0:1)
on_workers(cluster, setwd, tempdir())
fits <- lapply(list(remote, local), quiet_ipp, 4, intensity_adaptive(0.05, 2))
both <- function(f) suppressMessages(lapply(fits, f))
expect_alike <- function(f) do.call(expect_equal, c(both(f), tolerance = 1e-6))

test_that("a short log on a cluster gives the findings of one process", {
  expect_alike(function(fit) as.data.frame(change_points(fit, "team")))
  expect_alike(episodes)
  expect_alike(function(fit) as.data.frame(handovers(fit)))
  expect_alike(movers)
  expect_alike(function(fit) compare_periods(fit, c(0, 0.5), c(0.5, 1), "team"))
  expect_alike(function(fit) mixing_matrix(fit, "team", by = 0.25))
  expect_alike(function(fit) varimax_factors(fit, "team")$labels)
  expect_alike(function(fit) attr(predict(fit, c(0.1, 0.9)), "absent"))
  expect_alike(function(fit) anova(fit, ~team, times = 0.3, permutations = 19))
  expect_alike(function(fit) anova(fit, ~team, permutations = 19))
  expect_equal(time_sample(remote), time_sample(local))
  expect_alike(function(fit) classify_nodes(fit, replace(nodes$team, 5:9, NA))$label)
  skip_if_not_installed("igraph")
  expect_alike(function(fit) igraph::as_data_frame(igraph::as.igraph(fit, c(0, 0.1))))
})

test_that("a long log stays on its workers, and what was planted is found", {
  withr::local_options(ipp.max_tested_events = 8000)
  changes <- both(change_points)
  expect_equal(changes[[1]], changes[[2]], ignore_attr = "evidence")
  expect_lt(min(abs(changes[[1]]$time[changes[[1]]$kind == "company"] - 0.5)), 0.03)
  expect_lt(attr(changes[[1]], "sample")$events, 9000)
  expect_output(print(changes[[1]]), "rests on a sample")

  moved <- suppressMessages(movers(fits[[1]], n = 2))
  expect_setequal(moved$node, c("1", "120"))
  expect_true(all(moved$p_value < 0.05 & abs(moved$time - 0.6) < 0.05))
  expect_identical(unlist(handovers(fits[[1]])[1, c("old", "new")]), c(old = "70", new = "999"))
  found <- both(function(fit) episodes(fit)[c("node", "kind", "observed")])
  expect_setequal(paste(found[[1]]$node, found[[1]]$kind), paste(found[[2]]$node, found[[2]]$kind))

  told <- story(fits[[1]], "team")
  expect_countable(told, gather_events(fits[[1]]$events))
  expect_match(attr(told, "notes"), "rests on a sample", all = FALSE)
  pages <- both(function(fit) readLines(ipp_report(fit, withr::local_tempfile(), "team")))
  partners <- lapply(pages, function(page) sub(".*\"layers\":(.*),\"map\".*", "\\1", rev(page)[1]))
  expect_true(startsWith(partners[[1]], "[{\"cell") && partners[[1]] == partners[[2]])
})

test_that("directed spells with layers come back from the workers as they went", {
  events <- layered_events("directed", spells = TRUE)
  remote <- local_distributed(local_log(events), cluster,
    type = "directed", end = "end", layer = "layer", window = 0:1
  )
  sorted <- function(x) as.data.frame(x[order(x$time), ])
  expect_equal(sorted(gather_events(remote)), sorted(events))
  expect_equal(event_counts(remote), event_counts(events))
})

test_that("a worker that dies during a finding is named", {
  withr::local_options(ipp.max_tested_events = 8000)
  on_workers(cluster[2], function() {
    unlockBinding("node_displacements", asNamespace("ipp"))
    assign("node_displacements", function(...) tools::pskill(Sys.getpid(), 9), asNamespace("ipp"))
    NULL
  })
  expect_error(movers(fits[[1]]), "Worker 2", class = "ipp_worker_lost")
})

test_that("a burst and two absences are found, with the counts and partners of the rows", {
  withr::local_seed(1)
  log <- scenarios$sim_company(function(node, time) {
    (time %% 24 < 12) & !(node == 1 & time < 78) & !(node == 2 & time > 100 & time < 175)
  })
  log <- rbind(log, data.frame(from = 3, to = c(50, 50, 60), time = stats::runif(90, 122, 128)))
  found <- episodes(log)
  expect_named(
    found, c("node", "kind", "start", "end", "observed", "expected", "p_value", "partners")
  )
  expect_false(is.unsorted(found$p_value))
  expect_identical(episodes(plain_fit(log), nodes = 2)$node, "2")
  found <- found[match(1:3, found$node), ]
  expect_identical(found$kind, c("absence", "absence", "burst"))
  expect_lt(max(abs(found$start - c(0, 100, 122)), abs(found$end - c(78, 175, 128))), 2)
  expect_identical(found$partners, c("", "", "50"))
  own <- log$from == 3 | log$to == 3
  inside <- log$time >= found$start[3] & log$time <= found$end[3]
  expect_equal(found$observed, c(0, 0, sum(own & inside)))
  expect_equal(found$expected[3], mean(own[!inside]) * sum(inside), tolerance = 0.02)
  expect_identical(ggplot2::ggplot_build(autoplot(found))$plot$data$end, found$end)
})

test_that("nights, slow replies, long contacts and uneven nodes give no episode", {
  withr::local_seed(1)
  size <- stats::runif(80)^2
  nightly <- scenarios$sim_company(function(node, time) size[node] * (time %% 24 < 12), 6000)
  spells <- as_events(transform(nightly, end = time + stats::rexp(length(time))), end = "end")
  logs <- list(
    nightly, scenarios$with_replies(nightly, 0.8), in_bursts(transform(nightly, time = time / 240)),
    spells, transform(nightly, time = .Date(time %/% 24))
  )
  for (log in logs) expect_identical(nrow(episodes(log)), 0L)
  expect_silent(ggplot2::ggplot_build(autoplot(episodes(nightly))))
})

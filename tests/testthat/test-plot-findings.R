test_that("findings are drawn, whether or not there are any", {
  set.seed(1)
  days <- data.frame(start = .POSIXct(1.6e9 + 86400 * 0:4, "UTC"))
  days$end <- days$start + 40000
  pattern <- function(t) mixing(1.6e9 + 2e5)(as.double(t))
  rate <- function(t) (1.1 + sin(as.double(t) / 2000)) / 6e4
  busy <- plain_fit(three_groups(pattern, rate, window = days))
  pairs <- as.data.frame(three_groups(rate = function(t) 0.2))[1:2]
  still <- plain_fit(merge(pairs, data.frame(time = 1:20 / 20))) # twenty copies of one snapshot
  drawn <- function(x, ...) expect_silent(ggplot2::ggplot_build(autoplot(x, ...)))
  for (fit in list(busy, still)) {
    changes <- change_points(fit)
    expect_identical(nrow(changes) > 0, identical(fit, busy))
    expect_identical(drawn(changes)$plot$data$time, changes$time)
    expect_identical(nrow(drawn(rhythms(fit))$data[[2]]), nrow(rhythms(fit)))
    similarity <- time_similarity(fit)
    expect_identical(drawn(similarity, changes)$plot$data$similarity, as.vector(similarity))
  }
  moved <- movers(still, c(0, 0.5), c(0.5, 1))[2:3, ]
  data <- drawn(moved)$plot$data
  expect_equal(pmax(data$turn - data$chance, 0), moved$distance)
  expect_output(print(change_points(still)), "Nothing stands above chance")
  expect_error(autoplot(time_similarity(still), changes = 0.5), "`changes` must be")
})

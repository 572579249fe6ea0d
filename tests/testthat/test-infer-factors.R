test_that("factors are the groups, and the rotation keeps every distance", {
  events <- withr::with_seed(1, sim_blocks(c(a = 20, b = 20, c = 20), 1 + 20 * diag(3)))
  fit <- quiet_ipp(events, 3, intensity_kernel(0.2))
  factors <- varimax_factors(fit, "community")
  expect_setequal(factors$labels, c("a", "b", "c"))
  own <- outer(as.character(events$nodes$community), factors$labels, "==")
  expect_gt(min(colSums(factors$loadings^2 * own)), 0.98)
  expect_true(all(colSums(factors$loadings^3) > 0))
  distances <- function(x) c(stats::dist(rbind(x[, , 1], x[, , 2])))
  expect_close(distances(predict(factors, 1:2 / 3)), distances(predict(fit, 1:2 / 3)), 1e-10)
  unnamed <- varimax_factors(fit)
  expect_identical(unnamed$labels, vapply(unnamed$hubs, toString, ""))
  expect_output(print(factors), "a, led by")
  expect_identical(as.data.frame(factors)$loading, c(factors$loadings))

  timeline <- ggplot2::ggplot_build(autoplot(factors))$plot$data
  expect_identical(as.character(timeline$factor), as.character(timeline$group))
  binned <- autoplot(factors, max_rows = 6)
  expect_identical(nrow(binned$data), 6L)
  expect_match(binned$labels$caption, "10 like nodes")
})

test_that("loadings say which side each row is on, under every role", {
  for_each_reading(function(events, role) {
    fit <- quiet_ipp(events, 3, intensity_kernel(0.2), role = role)
    factors <- varimax_factors(fit)
    sides <- switch(
      role %||% "none", out = "receiver", `in` = "sender", both = c("receiver", "sender")
    )
    expect_identical(unique(attr(factors$loadings, "side")), sides)
    expect_identical(attr(coef(fit), "side"), attr(factors$loadings, "side"))
    expect_close(predict(factors, 0.5)[, , 1], predict(fit, 0.5)[, , 1] %*% factors$rotation)
    expect_s3_class(autoplot(factors), "ggplot")
  })
})

test_that("a timeline of many factors says what it merged", {
  events <- withr::with_seed(1, sim_blocks(rep(6, 15), 40 * diag(15), steps = 1))
  fit <- quiet_ipp(events, 15, intensity_kernel(0.5))
  expect_match(autoplot(varimax_factors(fit))$labels$caption, "The 3 factors that lead least often")
  halves <- autoplot(varimax_factors(fit, rep(c("x", "y", "z"), each = 30)))
  expect_identical(levels(halves$data$factor), c("x", "y", "z"))
  expect_match(halves$labels$caption, "share a colour")
})

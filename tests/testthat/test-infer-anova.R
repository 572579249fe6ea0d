attribute_fit <- function() {
  withr::local_seed(1)
  events <- sim_blocks(c(a = 20, b = 20, c = 20), 2 + 6 * diag(3), steps = 1)
  events$nodes$age <- stats::rnorm(60)
  events$nodes$sex <- sample(c("f", "m"), 60, TRUE)
  quiet_ipp(events, 4, intensity_kernel(0.3))
}
fit <- attribute_fit()

test_that("shares are the drops in the residual sum of squares, as lm() has them", {
  y <- unit_norm(predict(fit, 0.5))[, , 1]
  left <- function(...) {
    sum(stats::lm(stats::reformulate(c(...), "y"), c(fit$events$nodes, list(y = y)))$residuals^2)
  }
  found <- anova(fit, ~ community * sex + age, times = 0.5)
  expect_named(found, c("term", "df", "r_squared", "p_value", "time"))
  expect_identical(found$df, c(2L, 1L, 1L, 2L))
  drops <- c(
    left("sex + age") - left("community + sex + age"),
    left("community + age") - left("community + sex + age"),
    left("community * sex") - left("community * sex + age"),
    left("community + sex + age") - left("community * sex + age")
  )
  expect_close(found$r_squared, drops / left("1"), 1e-10)
  expect_identical(found$p_value <= 0.05, c(TRUE, FALSE, FALSE, FALSE))
  untested <- anova(fit, ~community, 1:4 / 5, permutations = 0)
  for (x in list(anova(fit, ~ community + age), untested)) {
    expect_identical(ggplot2::ggplot_build(autoplot(x))$plot$data$r_squared, x$r_squared)
  }
})

test_that("an attribute that only follows another is credited 5% of the time", {
  withr::local_seed(2)
  nodes <- fit$events$nodes
  y <- unit_norm(predict(fit, 0.5))[, , 1]
  alarms <- replicate(400, {
    nodes$follower <- stats::rnorm(60, as.integer(nodes$community))
    tests <- term_tests(attribute_design(~ community + follower, nodes, NULL, NULL), y)
    term_p_values(tests[2], 60, 19, FALSE) <= 0.05
  })
  expect_lt(abs(mean(alarms) - 0.05), 0.033) # three standard errors
})

test_that("missing values are counted, and terms that can't be judged are named", {
  gaps <- replace(fit$events$nodes$age, 1:3, NA)
  expect_message(anova(fit, ~gaps), "Left out 3 nodes")
  expect_error(anova(fit, ~ I(age > 99)), "same for every node")
  expect_error(anova(fit, ~ community + I(community == "a")), "confounded")
  expect_error(anova(fit, ~node), "fit every node exactly")
  expect_error(anova(fit, ~height), "node table's columns")
  expect_error(anova(fit, age ~ sex), "one-sided formula")
})

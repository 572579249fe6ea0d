events <- moving_groups(count = 1000)
fit <- quiet_ipp(events, 3, intensity_kernel(0.1))
group <- rep(c("movers", "first", "second", "third"), c(10, 5, 15, 15))

test_that("events describe themselves", {
  expect_wording(
    messages <- read_events(sample_file("messages.csv"), type = "directed"),
    summary(messages),
    events,
    summary(random_events(weighted = TRUE, lasting = TRUE, window = two_periods)),
    random_events(type = "bipartite")
  )
})

test_that("estimators, fits and trajectories describe themselves", {
  expect_wording(
    intensity_kernel(0.1),
    intensity_histogram(bins = 4),
    intensity_adaptive(),
    fit,
    summary(fit),
    predict(fit),
    summary(predict(fit)),
    dynamic_pca(predict(fit)),
    embed_aligned(events, 2)
  )
})

test_that("choices give their evidence", {
  expect_wording(
    select_bandwidth(events),
    select_bins(events),
    chosen <- ipp(events),
    chosen$selection$dimension,
    automatic <- ipp_auto(events, transform = sqrt, hollow = TRUE, laplacian = TRUE, robust = TRUE),
    automatic
  )
})

test_that("inferences, findings and forecasts describe themselves", {
  expect_wording(
    cluster_trajectories(fit, 3),
    group_dynamics(fit, group),
    time_similarity(fit),
    change_points(fit),
    compare_periods(fit, c(0, 0.5), c(0.5, 1), group),
    varimax_factors(fit, group),
    anova(fit, ~group),
    mixing_matrix(fit, group),
    rhythms(fit),
    movers(fit, c(0, 0.4), c(0.6, 1), n = 3),
    ipp_forecast(events)
  )
})

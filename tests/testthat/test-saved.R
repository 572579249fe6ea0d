test_that("objects saved in every format version open whole", {
  for (version in seq_len(format_version)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", version)))
    for (k in seq_along(saved$fits)) {
      fit <- saved$fits[[k]]
      expect_equal(as.data.frame(as_events(saved$events[[k]])), saved$event_tables[[k]])
      # The standard errors of the first release were too small in sparse logs, and so differ.
      now <- as.data.frame(predict(fit, se = TRUE))
      expect_named(now, names(saved$predictions[[k]]))
      kept <- !grepl("^se[0-9]", names(now))
      expect_equal(now[kept], saved$predictions[[k]][kept])
      expect_equal(as.data.frame(saved$trajectories[[k]]), saved$predictions[[k]])
      expect_output(print(summary(fit)), "eigengap")
      expect_s3_class(autoplot(saved$trajectories[[k]]), "ggplot")
    }
    expect_equal(quiet_ipp(saved$events[[1]])$sigma, saved$fits[[1]]$sigma)
    expect_s3_class(true_trajectories(saved$fits[[1]]), "ipp_trajectories")
  }
})

test_that("saved fits go on growing as they would have, and saved forecasts still predict", {
  for (version in 2:format_version) {
    saved <- readRDS(test_path("fixtures", sprintf("growing-%d.rds", version)))
    expect_equal(predict(saved$forecast, saved$batch), saved$rates)
    for (k in seq_along(saved$fits)) {
      for (refit in c(FALSE, TRUE)) {
        now <- predict(quiet_append(saved$fits[[k]], saved$batch, refit = refit))
        then <- saved[[if (refit) "refitted" else "appended"]][[k]]
        expect_equal(as.data.frame(now), as.data.frame(then), tolerance = 1e-6)
        expect_identical(uses_directions(now), uses_directions(then))
      }
    }
  }
})

test_that("a saved monitor goes on as it would have", {
  saved <- readRDS(test_path("fixtures", "monitor-4.rds"))
  expect_gt(nrow(saved$alerts), 0)
  expect_equal(alerts(append_events(saved$monitor, saved$batch, until = 80)), saved$alerts)
})

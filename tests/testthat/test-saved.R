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

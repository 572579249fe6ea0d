# The events before 0.7 among the first twelve ids, and the rest.
halves <- function(events) {
  table <- as.data.frame(events)
  early <- table$time < 0.7 & as.numeric(table$from) <= 12 & as.numeric(table$to) <= 12
  list(as_events(table[early, ], window = c(0, 0.7), type = events$type), table[!early, ])
}

test_that("appending keeps the basis, and projects all the events on it", {
  for_each_reading(function(events, role) {
    parts <- halves(events)
    fit <- quiet_ipp(parts[[1]], 3, intensity_kernel(0.1), role = role, laplacian = TRUE)
    longer <- quiet_append(fit, parts[[2]])
    expect_identical(longer$basis, fit$basis)
    expect_identical(longer$index, index_events(longer$events, fit$role, 1))
    expect_equal(longer$events$window, data.frame(start = 0, end = max(events$time)))
    expect_equal(predict(longer), suppressMessages(predict(fit, newdata = longer$events)))
    expect_output(print(summary(longer)), "400")
  })
})

test_that("a refit equals one fit on everything", {
  settings <- list(
    list(intensity_kernel(0.1), laplacian = TRUE),
    list(intensity_histogram(bins = 6), robust = TRUE),
    list(intensity_histogram(width = 0.3), laplacian = 2), list(intensity_kernel(0.2), grid = 9)
  )
  withr::local_options(ipp.solver = list(max_formed = 0))
  for_each_reading(function(events, role) {
    parts <- halves(events)
    for (setting in settings) {
      fit_to <- function(x) do.call(quiet_ipp, c(list(x, 2, role = role), setting))
      refit <- quiet_append(fit_to(parts[[1]]), parts[[2]], refit = TRUE)
      afresh <- fit_to(refit$events)
      expect_close(refit$basis, afresh$basis)
      expect_close(predict(refit), predict(afresh))
    }
  })
})

test_that("batches of a table refit to what the whole table gives", {
  table <- as.data.frame(random_events())
  batches <- split(table, findInterval(table$time, c(0.1, 0.8)))
  fit <- Reduce(quiet_append, batches[-1], quiet_ipp(batches[[1]], 2, intensity_kernel(0.1)))
  expect_identical(fit$batches$events, unname(vapply(batches[-1], nrow, 1L)))
  refit <- quiet_append(fit, NULL, refit = TRUE)
  whole <- quiet_ipp(table, 2, intensity_kernel(0.1))
  expect_identical(refit$events$window, whole$events$window)
  expect_close(predict(refit, nodes = 1:15), predict(whole))
})

test_that("a refit starts from the old basis, and still finds what is new", {
  withr::local_options(ipp.solver = list(max_formed = 0))
  withr::local_seed(1)
  events <- sim_blocks(rep(100, 4), diag(3, 4) + 0.3)
  fit <- quiet_ipp(subset(events, window = c(0, 0.999)), 4, intensity_kernel(0.2))
  refit <- quiet_append(fit, subset(events, window = c(0.999, 1)), refit = TRUE)
  expect_lte(refit$solver$products, fit$solver$products)

  strangers <- as.data.frame(sim_blocks(30, matrix(40), window = c(0, 0.999)))
  strangers[1:2] <- lapply(strangers[1:2], function(id) paste0("s", id))
  refit <- quiet_append(fit, strangers, refit = TRUE)
  expect_close(refit$sigma, quiet_ipp(refit$events, 4, intensity_kernel(0.2))$sigma)
})

test_that("the share explained falls when behaviour changes", {
  rates <- function(t) if (t < 2) matrix(100, 2, 2) else diag(200, 2)
  events <- withr::with_seed(1, sim_blocks(c(15, 15), rates, window = c(0, 3), steps = 3))
  fit <- quiet_ipp(subset(events, window = c(0, 1)), 1, intensity_kernel(0.1))
  expect_message(
    fit <- append_events(fit, subset(events, window = c(1, 2))), "explains (9.|100)% of this"
  )
  fit <- quiet_append(fit, subset(events, window = c(2, 3)))
  expect_equal(fit$batches$explained[1], 29 / 30, tolerance = 0.02)
  expect_lt(fit$batches$explained[2], 0.55)
  fit <- quiet_append(fit, data.frame(from = "a", to = "b", time = 3.01))
  expect_equal(unlist(fit$batches[3, ]), c(time = 3.01, events = 1, new_nodes = 2, explained = 0))
})

test_that("the share explained does not fall with the rate", {
  rates <- function(t) (diag(8, 2) + 2) * if (t < 0.7) 1 else 0.1
  events <- withr::with_seed(1, sim_blocks(c(60, 60), rates, steps = 10))
  for (transform in c("none", "sqrt")) {
    early <- subset(events, window = c(0, 0.5))
    fit <- quiet_ipp(early, 2, intensity_kernel(0.05), transform = transform)
    fit <- quiet_append(fit, subset(events, window = c(0.5, 0.7)))
    fit <- quiet_append(fit, subset(events, window = c(0.7, 1)))
    expect_gt(min(fit$batches$explained), 0.8)
  }
})

test_that("a batch's window is joined, stretched to or left apart", {
  fit <- quiet_ipp(random_events(), 2, intensity_kernel(0.1))
  batch <- function(start) data.frame(from = 1:3, to = 4, time = start + 1:3 / 64)
  window_after <- function(x) unlist(quiet_append(fit, x)$events$window, use.names = FALSE)
  expect_equal(window_after(batch(5)), c(0, 5 + 3 / 64))
  expect_equal(window_after(as_events(batch(1.02))), c(0, 1.02 + 3 / 64))
  expect_equal(window_after(as_events(batch(5))), c(0, 5, 1, 5 + 3 / 64))
  expect_equal(window_after(as_events(batch(1.02), window = c(1.01, 2))), c(0, 1.01, 1, 2))
  expect_error(append_events(fit, NULL), "`newdata` must be events")
})

test_that("a refit keeps the width of an estimator taken from another fit", {
  events <- two_groups(function(t) t)
  first <- subset(events, window = c(0, 0.5))
  borrowed <- ipp(first, 2, intensity_histogram(5))$intensity
  fit <- quiet_append(ipp(first, 2, borrowed), subset(events, window = c(0.5, 1)), refit = TRUE)
  expect_equal(fit$sigma, ipp(events, 2, borrowed)$sigma)
})

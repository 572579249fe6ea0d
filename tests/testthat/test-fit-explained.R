# The fitted share as ?append_events defines it, for directed events read by their senders. `first`
# says which events are in the first half.
oracle_share <- function(fit, first) {
  smoothing <- smoothing_length(fit$intensity)
  times <- seq(0, 1, length.out = floor(1 + 2 / smoothing))
  half <- function(t, kept) {
    events <- fit$events
    events$weight <- events$weight * kept
    oracle_profiles(oracle_lambda(events, fit$intensity, t), events, "out")
  }
  sums <- rowSums(vapply(times, function(t) {
    a <- half(t, first)
    b <- half(t, !first)
    length <- if (fit$robust) pmax(rowSums((a + b)^2), 1e-300) else 1
    c(sum((a %*% fit$basis) * (b %*% fit$basis) / length), sum(a * b / length))
  }, c(0, 0)))
  sums[1] / sums[2]
}

test_that("the share explained is that of the two halves' products", {
  for (lasting in c(FALSE, TRUE)) {
    events <- random_events(40, 6000, weighted = TRUE, type = "directed", lasting = lasting)
    for (d in c(3, 19)) {
      fit <- quiet_ipp(events, d, intensity_kernel(0.125), role = "out", robust = d > 3)
      fit$basis <- fit$basis[40:1, ] # its own basis would explain all, and the share be cut to 1
      fit <- validate_fit(fit)
      first <- (events$time / 0.125) %% 1 < 0.5
      expect_close(fitted_explained(fit, 2), oracle_share(fit, first))
    }
  }
})

test_that("the events of a coarse clock are split into halves one by one", {
  # Counts on either side of a Fibonacci number, where the steps of the split change.
  for (count in c(609, 610, 611, 900)) {
    events <- random_events(8, count, weighted = TRUE, type = "directed")
    events$time <- ceiling(events$time * 5) / 5
    events <- events[order(events[["from"]], events[["to"]], events$time), ]
    fit <- quiet_ipp(events, 2, intensity_kernel(0.25), role = "out")
    expect_close(fitted_explained(fit, 1), oracle_share(fit, fixed_shuffle(count) %% 2 == 0))
  }
})

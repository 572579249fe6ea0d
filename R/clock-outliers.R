# Outlying times, such as a mistyped date in 2038 in a log of 2016.

# Outliers are at most this `share` of the times, or this `few` if that is under a tenth of them.
# They lie further from the rest than `gap` times its whole span, which is too long for a pause.
outliers <- list(share = 0.01, few = 3, gap = 3)

# The first and the last of some times that are not outliers.
usual_span <- function(time) {
  n <- length(time)
  if (is.unsorted(time)) time <- sort(time, method = "radix")
  most <- floor(max(outliers$share * n, min(outliers$few, n / 10)))
  reach <- outliers$gap * (time[n - most] - time[most + 1])
  outer <- union(seq_len(most), n - seq_len(most))
  gaps <- if (reach > 0) outer[time[outer + 1] - time[outer] > reach]
  ends <- c(max(0, gaps[gaps <= most]) + 1, min(n, gaps[gaps >= n - most]))
  apart <- ifelse(ends == c(1, n), Inf, abs(time[ends] - time[pmax(ends + c(-1, 1), 1)]))
  time[ifelse(apart > outliers$gap * diff(time[ends]), ends, c(1, n))]
}

is_outlier <- function(time) {
  span <- usual_span(time)
  time < span[1] | time > span[2]
}

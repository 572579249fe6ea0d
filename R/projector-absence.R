# Where nodes are absent. See ?ipp_trajectories, and src/core/events/gaps.h.

# A node is absent in a gap that chance leaves less often than this. A break in a line claims
# little, so this does not allow for the search over all nodes, as episodes() must.
absence_level <- 0.01

# A pair's events count as one conversation for this share of the observed time.
conversation_share <- 1 / 64

# A logical matrix [node, time] for a request, or NULL if nobody is absent. Only a mixture needs it,
# since any other estimator puts a silent node at the origin.
find_absent <- function(x, request, threads) {
  window <- x$events$window
  if (length(mixture_of(x$intensity, window)$components) == 1 || is.null(x$events[["time"]])) {
    return(NULL)
  }
  evidence <- cpp_judge_gaps(
    x$index, request$rows, request$at, sort(sample_times(x$events[["time"]])[-1]),
    conversation_share * observed_time(window), list(threads = threads)
  )
  absent <- evidence[, request$slot, drop = FALSE] > -log(absence_level)
  if (any(absent, na.rm = TRUE)) replace(absent, is.na(absent), FALSE)
}

# An array of positions, with NA where a node is `absent`.
blank_absent <- function(positions, absent) {
  if (any(absent)) {
    positions[c(absent[, rep(seq_len(ncol(absent)), each = ncol(positions))])] <- NA
  }
  positions
}

# Where nodes are absent. See ?ipp_trajectories, and src/core/events/gaps.h.

# A node is absent in a gap that chance leaves less often than this. A break in a line claims
# little, so this does not allow for the search over all nodes, as episodes() must.
absence_level <- 0.01

# A pair's events count as one conversation for this share of the observed time.
conversation_share <- 1 / 64

# A logical matrix [node, time] for a request, or NULL if nobody is absent. Only a mixture needs it,
# since any other estimator puts a silent node at the origin, but it can be asked for `always`.
find_absent <- function(x, request, threads, always = FALSE) {
  window <- x$events$window
  if (!always && length(mixture_of(x$intensity, window)$components) == 1) {
    return(NULL)
  }
  evidence <- judge_gaps(x$index, request$rows,
    at = request$at, sample = time_sample(x$events),
    pause = conversation_share * observed_time(window),
    reach = smoothing_length(x$intensity), threads = threads
  )
  absent <- evidence[, request$slot, drop = FALSE] > -log(absence_level)
  if (any(absent, na.rm = TRUE)) replace(absent, is.na(absent), FALSE)
}

# It has a method for events that are spread over a cluster.
judge_gaps <- function(index, rows, ..., threads) UseMethod("judge_gaps")

#' @export
judge_gaps.default <- function(index, rows, ..., at, sample, pause, reach, threads) {
  cpp_judge_gaps(index, rows, at, sample, pause, reach, list(threads = threads))
}

# An array of positions, with NA where a node is `absent`.
blank_absent <- function(positions, absent) {
  if (any(absent)) {
    positions[c(absent[, rep(seq_len(ncol(absent)), each = ncol(positions))])] <- NA
  }
  positions
}

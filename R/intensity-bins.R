# Bins of one width, cut from the start of each observed period.

bins_per_period <- function(width, window) {
  periods <- periods_of(window)
  count_steps(periods$end - periods$start, width, window)
}

# The edges of bins, given by their numbers over all periods.
bin_edges <- function(bins, width, window) {
  periods <- periods_of(window)
  counts <- bins_per_period(width, window)
  before <- cumsum(counts) - counts
  period <- findInterval(bins, before, left.open = TRUE)
  within <- bins - before[period]
  start <- periods$start[period]
  first <- which(within == 1)
  last <- which(within == counts[period])
  list(
    left = start + (within - 1) * width,
    right = replace(start + within * width, last, periods$end[period[last]]),
    # The bins that hold their left edge. Where two periods touch, it belongs to the earlier one.
    closed = first[start[first] > c(-Inf, periods$end)[period[first]]]
  )
}

bin_of <- function(times, width, window) {
  periods <- periods_of(window)
  counts <- bins_per_period(width, window)
  period <- findInterval(times, periods$end, left.open = TRUE) + 1
  within <- ceiling((times - periods$start[period] - time_fuzz(window)) / width)
  (cumsum(counts) - counts)[period] + pmin(pmax(within, 1), counts[period])
}

all_bins <- function(width, window) {
  bin_edges(seq_len(sum(bins_per_period(width, window))), width, window)
}

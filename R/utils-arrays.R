# Slices of arrays and tables.

# The node by dimension matrix at the b-th time, whatever its shape.
positions_at <- function(x, b) {
  matrix(.subset(x, seq_len(nrow(x)), seq_len(ncol(x)), b), nrow(x), ncol(x))
}

# The node by time matrix of the k-th coordinate, whatever its shape.
coordinate <- function(x, k) {
  matrix(.subset(x, seq_len(nrow(x)), k, seq_len(dim(x)[3])), nrow(x), dim(x)[3])
}

unit_rows <- function(positions) {
  size <- rowSums(abs(positions))
  size[which(size == 0)] <- NA
  positions <- positions / size # So that the squares neither underflow nor overflow.
  positions / sqrt(rowSums(positions^2))
}

take_rows <- function(table, rows) {
  lapply(table, `[`, rows)
}

# The sum of `x` for each whole number from 1 to `count` in `by`.
sum_by <- function(x, by, count) {
  cpp_sum_by(as.double(x), as.integer(by), count)
}

# The indices of `count` times, in runs whose positions take about 64 MiB.
time_runs <- function(count, rows, d) {
  size <- max(1, getOption("ipp.run_values", 2^23) %/% (as.double(length(rows)) * d))
  split(seq_len(count), (seq_len(count) - 1) %/% size)
}

# Fixed numbers in [-1, 1), so that results repeat and leave R's random numbers alone. The keys are
# whole numbers, and each stream gives other numbers.
fixed_noise <- function(keys, stream = 1) {
  cpp_noise(as.double(keys), stream)
}

bind_vectors <- function(parts) {
  if (length(parts) == 1) parts[[1]] else unlist(parts, use.names = FALSE)
}

# How many of some `sorted` numbers are at most each of `x`, and how many are below it.
count_up_to <- function(x, sorted) cpp_count_up_to(as.double(x), sorted, FALSE)

count_below <- function(x, sorted) cpp_count_up_to(as.double(x), sorted, TRUE)

# Standard errors of positions, given the basis. See ?predict.ipp_fit, and in src/core/ the comments
# of intensity/variances.h and fit/noise.h.

blocks_per_length <- 8

check_has_errors <- function(fit, call) {
  if (!uses_events(fit$intensity)) {
    cli::cli_abort(c(
      "There are no standard errors for {.fn intensity_function}, whose noise is not known.",
      i = "Fit with {.fn intensity_kernel} or {.fn intensity_histogram}."
    ), call = call)
  }
  if (is.function(fit$projector$transform)) {
    cli::cli_abort(c(
      "Standard errors need the derivative of {.arg transform}, which is not known for a function.",
      i = "Fit with {.code transform = \"sqrt\"} or {.code \"none\"}."
    ), call = call)
  }
}

# `fit` is a projection.
standard_errors <- function(fit, request, positions, threads, call) {
  exchange <- find_exchange(fit$events)
  fit <- localise(fit, request$rows)
  basis <- core_basis(fit$projector)
  source <- blocked_source(fit, request$at, fit$rows, threads, call)
  task <- new_task("Estimating standard errors", threads)
  slot <- source$sampling$slot[request$slot]
  variances <- cpp_project_variances(source, source$blocks, basis, slot, task)

  history <- noise_history(fit, request$at[request$slot])
  for (count in setdiff(history$count, c(0, NA))) {
    past <- blocked_source(fit, history$time[seq_len(count)], fit$rows, threads, call)
    share <- proportions(1 / past$sampling$scale)
    blend <- noise_blend(cpp_measure_noise(past, past$blocks, share, basis, task))
    until <- if (history$is_ahead) Inf else history$time[count]
    effects <- if (exchange$design > 1) position_effects(fit, until, exchange) else 1
    for (b in which(history$count == count)) {
      variances[, , b] <- effects * (blend$slope * variances[, , b] + blend$floor)
    }
  }
  for (b in which(!is.na(slot))) {
    unseen <- rowSums(positions_at(variances, b) + abs(positions_at(positions, b))) == 0
    variances[unseen, , b] <- NA
  }
  sqrt(variances)
}

# The factors [node, dimension] by which gatherings raise the variances, from events `until` a time.
position_effects <- function(fit, until, exchange) {
  index <- fit$index
  projector <- fit$projector
  rows <- unique(fit$rows)
  sizes <- diff(index$offset)[rows]
  entry <- rep(index$offset[rows], sizes) + sequence(sizes)
  column <- index$column[entry] + 1L
  known <- index$time[entry] <= until & projector$row_of_column[column] > 0
  entry <- entry[known]
  column <- column[known]
  weight <- (index$weight[entry] %||% 1) * (projector$weights[column] %||% 1)
  effects <- gathering_effects(
    list(node = rep(seq_along(rows), sizes)[known], partner = column, time = index$time[entry]),
    function(k) weight * projector$basis[projector$row_of_column[column], k],
    ncol(projector$basis), length(rows), exchange
  )
  effects[match(fit$rows, rows), , drop = FALSE]
}

# As profile_source(), with the `blocks` of each component.
blocked_source <- function(fit, times, rows, threads, call) {
  source <- profile_source(fit, times, rows, threads, call)
  window <- fit$events$window
  clock <- if (!is_spells(fit$events)) clock_of(fit$events)
  source$blocks <- Map(function(component, estimator) {
    time_blocks(component$sampling, window, smoothing_length(estimator), clock)
  }, source$components %||% list(source), mixture_of(fit$intensity, window)$components)
  source
}

# The `time`s over which a node's noise is measured, and the `count` of them that each of `times`
# may use. An estimator whose supports end at their times sees only the past, and so must its
# errors. Their counts are then powers of two, so that all of them together cost two passes.
noise_history <- function(fit, times) {
  window <- fit$events$window
  # A mixture has an entry for every pair at every time, so it misses no event and costs far more.
  is_mixture <- length(mixture_of(fit$intensity, window)$components) > 1
  time <- covering_times(fit$intensity, window, if (is_mixture) 256 else 2^15)
  ahead <- sampling_at(fit$intensity, time[1], window)$upper - time[1] > 4 * time_fuzz(window)
  count <- if (ahead) length(time) else floor(2^floor(log2(findInterval(times, time))))
  list(time = time, count = count + 0 * times, is_ahead = ahead)
}

# A variance is `slope` times that of the blocks at its time, plus `floor`, by node and dimension.
#
# The blocks miss contacts that outlast them, so they are raised to the noise that was measured.
# And they are erratic when few partners count: `partners` is Satterthwaite's number at an average
# time. So they are drawn towards their mean over time, as by a gamma prior on a Poisson rate. They
# keep at least half of the weight, since a rare burst of activity may be a real change.
noise_blend <- function(noise) {
  seen <- noise$squares > 0
  partners <- ifelse(seen, noise$blocks^2 / noise$squares, 0)
  borrowed <- prior_partners / (partners + 2 * prior_partners)
  level <- pmax(noise$measured, noise$blocks)
  raise <- ifelse(seen, level / noise$blocks, 1)
  list(slope = (1 - borrowed) * raise, floor = borrowed * level)
}

prior_partners <- 2

# The parts of each slot's support that lie in an observed period, and whether each `opens` it.
observed_supports <- function(sampling, window) {
  periods <- periods_of(window)
  first <- findInterval(sampling$lower, periods$end, left.open = TRUE) + 1L
  count <- pmax(findInterval(sampling$upper, periods$start) - first + 1L, 0L)
  slot <- rep(seq_along(count), count)
  period <- sequence(count, first)
  list(
    slot = slot, start = pmax(sampling$lower[slot], periods$start[period]),
    end = pmin(sampling$upper[slot], periods$end[period]),
    opens = sampling$lower[slot] <= periods$start[period]
  )
}

# Cuts supports into blocks of about `size`: the `part` that each is from, its `start` and `end`.
# Blocks that held unequal numbers of ticks unawares would differ by more than noise.
cut_supports <- function(parts, size, clock) {
  if (is.null(clock$origin) || clock$tick < size / 1000) {
    span <- parts$end - parts$start
    count <- pmax(2, round(span / size)) * (span > 1e-6 * size)
    edge <- function(part, k) parts$start[part] + span[part] * k / count[part]
  } else {
    time_of <- function(tick) clock$origin + tick * clock$tick
    first <- round((parts$start - clock$origin) / clock$tick)
    first <- first + (time_of(first) < parts$start)
    first[first == -1 & parts$opens] <- 0 # the default window is open at its start
    last <- round((parts$end - clock$origin) / clock$tick)
    held <- last - (time_of(last) > parts$end) - first + 1
    count <- pmax(0, pmin(held, pmax(2, round(held * clock$tick / size))))
    edge <- function(part, k) time_of(first[part] + round(held[part] * k / count[part]) - 0.5)
  }
  part <- rep(seq_along(count), count)
  k <- sequence(count)
  list(part = part, start = edge(part, k - 1), end = edge(part, k))
}

# Let v be the variance of a pair's weight per unit of time, and let an event in a block of length e
# add g to the intensity. The block's share of the variance is g^2 e v. Its level, y / (g e), has
# the variance v / e, so the squared difference of two levels, over 1 / e + 1 / e', estimates v.
# Each block takes the mean of the estimates that it shares with its neighbours.
time_blocks <- function(sampling, window, smoothing, clock) {
  parts <- observed_supports(sampling, window)
  blocks <- cut_supports(parts, smoothing / blocks_per_length, clock)
  slot <- parts$slot[blocks$part]
  span <- blocks$end - blocks$start
  height <- slot_heights(sampling, slot, (blocks$start + blocks$end) / 2)
  # At the very edge of a kernel, a level would be the ratio of two rounding errors.
  height <- pmax(height, 1e-6 * sampling$scale[slot])
  following <- function(x) c(x[-1], 0)[seq_along(x)]
  has_next <- following(blocks$part) == blocks$part
  neighbours <- has_next + duplicated(blocks$part)
  share <- height^2 * span / neighbours
  link <- (share + following(share)) / (1 / span + 1 / following(span))
  link[!has_next] <- -(neighbours[!has_next] == 0)
  list(
    offset = c(0L, cumsum(tabulate(slot, length(sampling$centre)))), end = blocks$end,
    mass = height * span, link = link
  )
}

# What an event of weight 1 at each time adds to a slot whose support holds it.
slot_heights <- function(sampling, slot, times) {
  density <- kernels[[sampling$shape]]$density
  sampling$scale[slot] * density((sampling$centre[slot] - times) / sampling$bandwidth) / density(0)
}

# What a log's independent units are. See ?ipp_units.

# The choice rests on all the events of a sample of the nodes: about so many, of at least so many.
unit_sample <- list(events = 6e4, nodes = 50)

# A test can't rest on pairs alone if there are fewer than this. It then takes about so many blocks
# of time, provided that the log has the `least` number of them.
few_pairs <- 300
auto_blocks <- list(count = 64, least = 20)

# The units of some events, given the argument `exchange`:
#
# kind     "pairs", "gatherings" or "blocks"
# value    the same, as the argument would give it
# gap      the longest gap between two events of one contact, or -1 if events come singly
# width    of the moment in which a gathering's contacts start (see moments_of()), or -1 for none
# design   the design effect (Kish, 1965) of gatherings on a node's count, or 1 if there are none
# effect   what is left of that to allow for, since the units do not hold the gatherings
# replies  the factor by which late replies raise the variance of a count of contacts
# block    the length of a block, with the `window` that blocks are laid over
#
# Gatherings `are_recorded` if the events name them, and are then taken as they are named.
find_exchange <- function(events, exchange = NULL, call = NULL) {
  kind <- exchange_kind(exchange, call)
  if (has_gatherings(events)) kind <- kind %||% "gatherings"
  are_recorded <- has_gatherings(events) & !identical(kind, "pairs")
  block <- if (identical(kind, "blocks")) as_duration(exchange, events$window, "exchange", call)
  counts <- event_counts(events)
  chosen <- sampled_nodes(counts)
  table <- pair_events(gather_events(events, if (!all(chosen)) "rows_of_nodes", chosen))
  window <- events$window
  gap <- if (is.null(table$end)) burst_gap(key_gaps(table$pair, table$time), window) else -1
  contacts <- as_contacts(table, list(gap = gap, width = -1))
  together <- if (identical(kind, "pairs")) {
    list(effect = 1, are_apart = FALSE)
  } else {
    find_gatherings(contacts, chosen, window, any(table$weight != 1))
  }
  gathers <- switch(kind %||% "blocks", blocks = together$effect > 1, kind == "gatherings")
  joins <- gathers & (together$are_apart | together$effect == 1)
  if (is.null(kind)) {
    is_small <- all(chosen) && data.table::uniqueN(table$pair) < few_pairs
    block <- choose_block(unit_times(contacts), events, is_small, together)
  }
  kind <- if (!is.null(block)) "blocks" else c("pairs", "gatherings")[1 + gathers]
  design <- ifelse(gathers, together$effect, 1)
  list(
    kind = kind, value = exchange %||% block %||% kind, gap = gap,
    width = ifelse(joins, together$width, -1), design = design,
    effect = ifelse(kind == "gatherings" & !joins & !are_recorded, design, 1),
    are_recorded = are_recorded,
    replies = reply_dispersion(contacts, window), block = block, window = window
  )
}

exchange_kind <- function(exchange, call) {
  if (is.null(exchange) || rlang::is_string(exchange, c("pairs", "gatherings"))) {
    return(exchange)
  }
  length <- if (has_unit(exchange)) duration_seconds(exchange) else exchange
  if (!is_number(length) || length <= 0) {
    needs <- "\"pairs\", \"gatherings\", a length of time such as \"1 day\", or NULL"
    abort_argument(exchange, needs, "exchange", call)
  }
  "blocks"
}

# TRUE for a sample of the nodes, which is spread evenly from the quietest to the busiest.
sampled_nodes <- function(counts) {
  active <- order(counts)[sort(counts) > 0]
  size <- max(unit_sample$nodes, length(active) * unit_sample$events / sum(counts))
  if (2 * size >= length(active)) {
    return(rep(TRUE, length(counts)))
  }
  seq_along(counts) %in% active[ceiling(stats::ppoints(ceiling(size)) * length(active))]
}

rows_of_nodes <- function(events, chosen) {
  which(chosen[events[["from"]]] | chosen[events[["to"]]])
}

# The gaps between the sorted times of each `key`, as `observed` and with the times `permuted`.
key_gaps <- function(key, time) {
  gaps <- function(key) {
    sorted <- order(key, method = "radix") # which keeps the order of time
    diff(time[sorted])[diff(key[sorted]) == 0]
  }
  list(observed = gaps(key), permuted = gaps(key[order(fixed_noise(seq_along(key)))]))
}

# A gap within a contact is this many times as common as chance makes it, with some gaps to spare
# against noise, and is at most this share of the observed time.
contact_gap <- list(ratio = 4, spare = 10, share = 1 / 256)

# The longest such gap, or -1 if there is none. Gaps are counted in classes that double in length.
burst_gap <- function(gaps, window) {
  longest <- contact_gap$share * observed_time(window)
  gaps <- lapply(gaps, function(x) x[x <= longest])
  classes <- lapply(gaps, function(x) pmin(floor(log2(longest / x)), .Machine$double.digits) + 1)
  counts <- lapply(classes, tabulate, .Machine$double.digits + 1)
  common <- counts$observed > contact_gap$ratio * counts$permuted + contact_gap$spare
  max(-1, gaps$observed[common[classes$observed]]) + any(common) * time_fuzz(window)
}

# The design `effect` of gatherings, which is 1 unless the contacts of the `chosen` nodes start in
# one moment far more often than in adjacent ones. A moment is one time, unless rows that are a
# little apart add much to the effect. It is then a stretch of some `width`. The result also has the
# number of `moments`, and says whether gatherings `are_apart`.
find_gatherings <- function(contacts, chosen, window, is_summed) {
  judge <- function(width) {
    moment <- data.table::rleid(moments_of(contacts$time, width))
    # A pair that meets twice in a stretch is a slow burst, and no gathering.
    key <- if (width > 0) data.table::frankv(list(moment, contacts$pair), ties.method = "dense")
    key <- key %||% contacts$unit
    rows <- which(!duplicated(key))
    node <- c(rbind(contacts$from[rows], contacts$to[rows]))
    moment <- rep(moment[rows], each = 2)
    spread <- dispersion(node[chosen[node]], moment[chosen[node]], tabulate(moment) / 2)
    least <- max(min(spread$chance, gathering$excess), is_summed * gathering$summed * spread$chance)
    found <- spread$is_clear && spread$effect - 1 > least
    effect <- if (found) spread$effect else 1
    list(
      effect = effect, width = width, moments = max(0, moment),
      are_apart = effect - 1 > gathering$apart * spread$chance
    )
  }
  node <- c(rbind(contacts$from, contacts$to))
  gaps <- key_gaps(node[chosen[node]], rep(contacts$time, each = 2)[chosen[node]])$permuted
  width <- min(gathering$width * stats::median(gaps), contact_gap$share * observed_time(window))
  exact <- judge(0)
  wide <- if (isTRUE(width > 0)) judge(width) else exact
  adds_much <- wide$effect - 1 > 2 * (exact$effect - 1)
  if (adds_much && (wide$are_apart || exact$effect == 1)) wide else exact
}

# A stretch has this `width`, as a share of the usual gap between a node's contacts. Where many
# contacts coincide by chance, gatherings must add this `excess` of them to each. They can be told
# `apart` if they add this many times what chance does. Weighted rows may be `summed` over a month,
# say, and a busy node's count of them then varies by this share of chance for other reasons.
gathering <- list(width = 1 / 4, excess = 0.25, apart = 2, summed = 0.05)

moments_of <- function(time, width) {
  if (width > 0) floor(time / width) else time
}

# How many times the binomial variance the counts of nodes have, between each two adjacent moments
# (von Neumann et al., 1941). Slow changes of activity add nothing to this `effect`. The result says
# whether it `is_clear` of 1, and how many others of its node each count meets by `chance`. The
# `totals` are the numbers of units in the moments, which give the rate of the rest of the log.
# `without_one` is the effect without the node that adds most to it.
dispersion <- function(node, moment, totals) {
  stride <- length(totals) + 1
  cells <- rle(sort(node * stride + moment, method = "radix"))
  # Each cell is the later of two, and the earlier too unless the next cell is in the list.
  follows <- c(FALSE, diff(cells$values) == 1)[seq_along(cells$values)]
  is_last <- !c(follows[-1], FALSE)[seq_along(follows)]
  counts <- as.double(cells$lengths)
  first <- c(cells$values - 1, cells$values[is_last])
  kept <- data.table::between(first %% stride, 1, length(totals) - 1)
  before <- c(follows * c(0, counts)[seq_along(counts)], counts[is_last])[kept]
  after <- c(counts, numeric(sum(is_last)))[kept]
  first <- first[kept]
  moment <- as.integer(first %% stride)
  rest <- cbind(totals[moment] - before, totals[moment + 1L] - after) + rate_prior
  share <- rest[, 1] / rowSums(rest)
  variance <- (before + after) * share * (1 - share)
  # The squared residual less its variance, in a form to which a lone count adds nothing. The last
  # term is for the error in the share.
  excess <- before * (before - 1) * (1 - share)^2 + after * (after - 1) * share^2 -
    2 * before * after * share * (1 - share) - (before + after - 1) * variance / rowSums(rest)
  relative <- excess / (before + after) # so that no one crowd outweighs many small gatherings
  ego <- first %/% stride
  others <- ego != c(which.max(sum_by(excess, ego, max(0, ego))), 0)[1]
  list(
    effect = 1 + sum(excess) / max(sum(variance), 1), chance = sum(before * after) / length(node),
    is_clear = sum(relative) > 4 * sqrt(sum(relative^2)),
    without_one = 1 + sum(excess[others]) / max(sum(variance[others]), 1)
  )
}

# Two moments' rates are drawn together by this many units in each.
rate_prior <- 10

# A contact that comes within this share of the observed time of its pair's last may be a reply.
reply_reach <- 1 / 32

# If each contact draws a reply with the chance s, conversations have a geometric length, and the
# variance of a count is (1 + s) / (1 - s) times its mean.
reply_dispersion <- function(contacts, window) {
  first <- which(!duplicated(contacts$unit))
  soon <- lapply(key_gaps(contacts$pair[first], contacts$time[first]), function(x) {
    sum(x <= reply_reach * observed_time(window)) / (length(first) + 1)
  })
  s <- max(0, (soon$observed - soon$permuted) / (1 - soon$permuted))
  (1 + s) / (1 - s)
}

# A length for blocks of some sorted times, or NULL if the log needs none or would have too few.
# Gatherings that run into each other are held by their moments. For a log that `is_small`, it is a
# whole number of the strongest rhythm, so that all blocks are alike, or else of the tick.
choose_block <- function(time, events, is_small, together) {
  if (!is_small || data.table::uniqueN(time) < auto_blocks$least) {
    overlap <- together$effect > 1 & !together$are_apart & together$moments >= auto_blocks$count
    return(if (overlap) max(together$width, finest_step(clock_of(events), time)))
  }
  clock <- clock_of(events)
  span <- min(diff(usual_span(time)), observed_time(events$window))
  period <- strongest_period(time, clock, events$window, window_source(events), peak_level)
  step <- if (diff(usual_span(time)) >= auto_blocks$least * period) period else clock$tick
  if (step > 0) step * max(1, round(span / auto_blocks$count / step)) else span / auto_blocks$count
}

# For some contacts, the numbers of what a test exchanges: their units, or the blocks that hold
# those. A block of whole days starts at midnight, and any other where the window does.
exchanged_units <- function(contacts, exchange) {
  if (is.null(exchange$block)) {
    return(contacts$unit)
  }
  start <- exchange$window$start
  time <- unit_times(contacts)
  block <- if (isTRUE((exchange$block * unit_seconds(start)) %% wall_day == 0)) {
    floor(wall_time(time, start) / exchange$block)
  } else {
    pmax(1, ceiling((time - as.double(start[1]) - time_fuzz(exchange$window)) / exchange$block))
  }
  match(block, unique(block))[contacts$unit]
}

# Contacts laid out for a test.
#
# A *network* holds `contacts` and the table of their `pairs`. Each contact gains the `cell` of time
# in which activity is taken as steady, its `value` as evidence, the number that it is `exchanged`
# under, its `bucket` and its `tie`, which is its pair in its layer. A *span* is three positions
# among the contacts: those after the first, up to the second, are *before*, and those up to the
# third are *after*. The second is its *cut*, and a few functions take several.

# More cells follow activity more closely, and cost more: the budget is for cells times pairs.
max_cells <- 256
cell_budget <- 8e6

# Independent units are added up in this many buckets, which is as good as one by one, and quicker.
bucket_count <- 256L

# `tested` has `events` and the `ranks` of their nodes. It gains their `table`, unless it has that.
contact_log <- function(tested, threads) {
  tested$table <- tested$table %||% pair_events(tested$events, tested$ranks, threads)
  replace(tested, "threads", threads)
}

# `sides` is a list of tables of a log's contacts, which are laid end to end. No cell holds contacts
# of two sides, or parts those of one time.
new_network <- function(sides, tested, cells = max_cells) {
  sizes <- vapply(sides, function(x) length(x[["time"]]), 1, USE.NAMES = FALSE)
  contacts <- sides[[1]]
  for (side in sides[-1]) {
    side$unit <- side$unit + max(contacts$unit)
    contacts <- Map(c, contacts, side)
  }
  show_progress("Laying out the contacts")
  pairs <- number_pairs(contacts, tested$ranks, tested$threads)
  contacts$pair <- pairs$pair
  keys <- pair_keys(pairs$first, pairs$second, tested$ranks)
  bucket <- as.integer(abs(fixed_noise(keys, 3)) * bucket_count) %% bucket_count
  pairs <- c(pairs[c("first", "second")], list(nodes = length(tested$ranks), bucket = bucket))
  if (tested$events$type != "undirected") {
    contacts$reversed <- as.integer(contacts$from != pairs$first[contacts$pair])
  }
  # The pairs of a crowd say much the same, so each counts for less.
  contacts$value <- tempered(contacts$weight, contacts$pair)
  if (max(contacts$unit) < sum(sizes)) {
    contacts$value <- contacts$value / (tabulate(contacts$unit)^(1 / 3))[contacts$unit]
  }
  contacts$exchanged <- exchanged_units(contacts, tested$exchange)
  contacts$bucket <- 1L + contact_buckets(contacts, bucket[contacts$pair], tested$exchange)
  ties <- new_ties(contacts, pairs)
  contacts$tie <- ties$of_contact %||% contacts$pair
  count <- sum(sizes)
  active <- sum(tabulate(c(pairs$first, pairs$second)) > 0)
  # With fewer units in a cell than there are nodes, the activities would explain who met whom.
  units <- max(contacts$unit) / tested$exchange$effect
  cells <- min(
    cells, cell_budget / length(keys), units / active / (1 + !is.null(contacts$reversed))
  )
  borders <- utils::head(cumsum(sizes), -1)
  ends <- time_ends(contacts$time, borders)
  edges <- sort(unique(c(0, even_cuts(ends, count, ceiling(cells)), borders, count)))
  contacts$cell <- rep.int(seq_along(edges[-1]), diff(edges))
  c(tested[c("events", "ranks", "threads", "exchange")], list(
    sample = tested$sample, contacts = contacts, pairs = pairs, ties = ties, ends = ends,
    by_pairs = tested$exchange$kind == "pairs",
    has_timed_buckets = has_timed_buckets(tested$exchange),
    active = active, span = if (length(sides) > 1) cumsum(c(0, sizes))
  ))
}

# The network of all of a log's contacts, or NULL if it has none. A log may hold it already.
whole_network <- function(tested) {
  tested$network %||% if (length(tested$table$time) > 0) {
    new_network(list(as_contacts(tested$table, tested$exchange)), tested)
  }
}

# Uneven weights may cost at most this share of the effective number of contacts.
weight_cost <- 0.2

# Weights raised to the highest of the powers 1, 1/2, 1/4 and so on that keeps enough of each pair's
# effective sample size (Kish, 1965). A power of a product is a product, so the null of unchanged
# company still holds, and a few heavy contacts no longer drown the rest.
tempered <- function(weight, pair) {
  if (diff(cpp_range(weight)) == 0) {
    return(rep(1, length(weight)))
  }
  value <- pmax(weight / max(weight), sqrt(.Machine$double.xmin)) # so that squares stay in range
  count <- max(pair)
  by_pair <- function(x) sum_by(x, pair, count)
  while (sum(by_pair(value)^2 / by_pair(value^2)) < (1 - weight_cost) * length(value)) {
    value <- sqrt(value)
  }
  value
}

# Buckets count from 0. Where pairs are independent, a bucket is some pairs. Otherwise it is a run
# of whole units in time. Where gatherings can't be told apart, it is some pairs at every other
# time.
contact_buckets <- function(contacts, pair_bucket, exchange) {
  if (exchange$kind == "pairs") {
    return(pair_bucket)
  }
  if (!has_timed_buckets(exchange)) {
    return(pair_bucket - pair_bucket %% 2L + data.table::rleid(contacts$time) %% 2L)
  }
  sizes <- tabulate(contacts$exchanged)
  run <- floor(bucket_count * (cumsum(sizes) - sizes / 2) / sum(sizes))
  data.table::rleid(run)[contacts$exchanged] - 1L
}

has_timed_buckets <- function(exchange) {
  !is.null(exchange$block) || exchange$width >= 0 || isTRUE(exchange$are_recorded)
}

# NULL unless there are several layers. A tie has its `pair` and `layer`, and joins the `first` and
# `second` of some `targets` (see events-targets.R).
new_ties <- function(contacts, pairs) {
  layer <- contacts[["layer"]]
  if (sum(tabulate(as.integer(layer)) > 0) < 2) {
    return(NULL)
  }
  ties <- new_targets(contacts$pair, layer)
  ends <- lapply(pairs[c("first", "second")], `[`, ties$node)
  targets <- new_targets(c(ends$first, ends$second), rep(ties$layer, 2))
  c(lapply(ends, find_targets, ties$layer, targets), list(
    pair = ties$node, layer = ties$layer, targets = targets,
    of_contact = find_targets(contacts$pair, layer, ties)
  ))
}

# The positions after which some times change, with some other `borders`.
time_ends <- function(time, borders = NULL) {
  run <- data.table::rleid(time)
  for (border in borders) run <- run + (seq_along(run) > border)
  sizes <- tabulate(run)
  utils::head(cumsum(sizes[sizes > 0]), -1)
}

# Of the allowed `ends`, those that best cut `count` things into so many equal `parts`.
even_cuts <- function(ends, count, parts) {
  ideal <- 0:parts * count / parts
  passed <- count_up_to(ideal, ends)
  lower <- as.double(ends[replace(passed, passed == 0, NA)]) %|% 0
  upper <- as.double(ends[passed + 1]) %|% as.double(count)
  setdiff(ifelse(ideal < (lower + upper) / 2, lower, upper), c(0, count))
}

# The network of a log's contacts in two `periods`, with the `span` that compares them, and the
# `lengths` of time that were observed in them. No contact runs from one into the other.
two_sided_network <- function(tested, periods, call, cells = max_cells) {
  window <- tested$events$window
  sides <- Map(function(own, other, arg) {
    during <- events_during(tested$table, own, other$end)
    if (length(during$time) == 0) {
      cli::cli_abort(c(
        "{.arg {arg}} holds no events.",
        i = "The window is {paste(format_periods(window), collapse = '; ')}."
      ), class = "ipp_unanswerable", call = call)
    }
    as_contacts(during, tested$exchange)
  }, periods, rev(periods), c("before", "after"))
  lengths <- vapply(periods, function(side) sum(observed_within(side, window)), 0)
  c(new_network(sides, tested, cells), list(lengths = lengths))
}

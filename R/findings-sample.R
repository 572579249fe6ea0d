# The sample of a long log that findings are sought in. See the section on large logs in
# ?change_points.

# A sample keeps at least so many nodes. If those have too many events, it keeps some of their
# pairs.
least_sampled_nodes <- 1000

# No test can be made on fewer events than this.
least_sampled_events <- 30

check_max_events <- function(max_events, call) {
  max_events <- max_events %||% max_tested_events()
  if (identical(max_events, Inf)) max_events else check_positive(max_events, "max_events", call)
}

# What a finding is sought in: the `events`, of which there are at most about `most`, and the
# `sample`'s description or NULL. It has the units to `exchange`, and if asked to be `ranked`, the
# `ranks` of the nodes, which decide whatever is sampled. `x` is a fit, or a list that has `events`.
# The nodes in `focus` are sampled first. The events are in this process, unless there are many and
# the finding can be sought `by_shard`.
tested_log <- function(x, most, exchange, threads, call, focus = TRUE, by_shard = FALSE,
                       ranked = TRUE) {
  events <- x$events
  most <- check_max_events(most, call)
  start_progress(call)
  exchange <- find_exchange(events, exchange, call)
  stays <- stays_on_cluster(events) && most == Inf
  if (stays && !by_shard) most <- max_tested_events()
  is_sampled <- count_events(events) > most
  if (is.null(x$index) && (ranked || is_sampled)) {
    x <- new_model(events, threads = threads, layer_weights = "pooled")
  }
  ranks <- if (ranked || is_sampled) rank_nodes(x, threads)
  tested <- if (is_sampled) {
    sample_log(events, most, ranks, focus)
  } else {
    list(events = if (stays) events else gather_events(events))
  }
  c(tested, list(ranks = ranks, exchange = exchange))
}

# Among a sample of the nodes, each keeps far more of its partners than in a sample of as many
# pairs. Busy nodes are the likeliest to be taken, by priority sampling (Duffield, Lund and Thorup,
# 2007).
sample_log <- function(events, most, ranks, focus) {
  degrees <- event_counts(events)
  place <- order(order(!focus & degrees > 0, abs(fixed_noise(ranks, 4)) / degrees))
  held <- cumsum(sum_shards(events, "count_by_place", place, once = TRUE))
  active <- sum(degrees > 0)
  kept <- min(max(sum(held <= most), least_sampled_nodes), active)
  sample <- gather_events(events, "sampled_rows", place <= kept, ranks, most / held[kept])
  if (count_events(sample) < least_sampled_events) {
    cli::cli_abort(
      c("{.arg max_events} leaves only {count_events(sample)} event{?s}.", i = "Raise it."),
      call = NULL
    )
  }
  list(events = sample, sample = list(
    events = count_events(sample), all_events = count_events(events), nodes = kept,
    all_nodes = active
  ))
}

# The number of events that each node adds, when nodes are taken in the order of their `place`.
count_by_place <- function(events, own, place) {
  as.double(tabulate(pmax(place[events[["from"]]], place[events[["to"]]]), length(place)))
}

# The events among the `chosen` nodes, of a `share` of their pairs.
sampled_rows <- function(events, chosen, ranks, share) {
  rows <- which(chosen[events[["from"]]])
  rows <- rows[chosen[events[["to"]][rows]]]
  if (share >= 1) {
    return(rows)
  }
  rows[abs(fixed_noise(pair_keys(events[["from"]][rows], events[["to"]][rows], ranks))) < share]
}

# The shares of the nodes that are made to trade places, and the score at which that counts as
# found. A search asks for about 3.3, and a mean of 0.84 more passes that four times in five.
planted_shares <- 4^(-4:0)
sure_score <- 3.3 + 0.84

# The smallest of the planted shares that a log from contact_log() shows, or Inf. Its own changes
# are first taken out, by putting its units in another order.
least_found <- function(tested) {
  contacts <- as_contacts(tested$table, tested$exchange)
  place <- permutations(max(contacts$unit))(1)[contacts$unit]
  contacts <- take_rows(contacts[c("from", "to", "weight")], order(place))
  contacts$unit <- sort(place)
  contacts$time <- as.double(contacts$unit)
  is_later <- contacts$unit > max(place) / 2
  tested$exchange$block <- NULL
  nodes <- unique(c(contacts$from, contacts$to))
  nodes <- nodes[order(fixed_noise(tested$ranks[nodes], 5))]
  is_found <- function(share) {
    turned <- utils::head(nodes, share * length(nodes))
    later <- seq_along(tested$ranks)
    for (set in split(turned, tested$events$nodes[["set"]][turned] %||% 1)) {
      later[set] <- c(set[-1], set[1])
    }
    sides <- lapply(split(seq_along(place), is_later), take_rows, table = contacts)
    sides[[2]][c("from", "to")] <- lapply(sides[[2]][c("from", "to")], function(node) later[node])
    sides[[2]]$unit <- sides[[2]]$unit - max(sides[[1]]$unit)
    network <- new_network(sides, tested, 1)
    settings <- span_settings(network, blind_vectors(network), rep(TRUE, length(later)))
    test_spans(network, network$span, "company", settings)$score >= sure_score
  }
  # By bisection, since a larger change is the more easily found.
  ends <- c(0, length(planted_shares) + 1)
  while (diff(ends) > 1) {
    middle <- sum(ends) %/% 2
    ends[1 + is_found(planted_shares[middle])] <- middle
  }
  c(planted_shares, Inf)[ends[2]]
}

# Sentences on the sample that a result rests on, or NULL.
describe_sample <- function(sample) {
  if (is.null(sample)) {
    return(NULL)
  }
  among <- if (sample$nodes < sample$all_nodes) {
    paste0(", among ", format_count(sample$nodes), " of the ", count_of(sample$all_nodes, "node"))
  }
  missed <- if (!is.null(sample$strength)) {
    paste("a rhythm with a strength below about", signif(sample$strength, 1))
  } else if (is.null(sample$moving)) {
    "anything in the rest of the log, however large"
  } else if (sample$moving > 1) {
    "even a change in which all nodes trade places"
  } else {
    paste("a change in which under", format_share(sample$moving), "of the nodes trade places")
  }
  paste0(
    "This rests on a sample of ", format_count(sample$events), " of the ",
    count_of(sample$all_events, "event"), among, ". It could have missed ", missed, "."
  )
}

# The argument `x` if it is a fit, whose index can be used, and else a list of its `events`.
fit_or_events <- function(x, call) {
  events <- events_of(x, call, anywhere = TRUE)
  if (inherits(x, "ipp_fit")) validate_fit(x) else list(events = events)
}

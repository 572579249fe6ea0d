# The changes in a log, with who accounts for each. See ?change_points.

# A list of the `tested` that was tested, any reason why it is `untested`, and the `changes` in time
# order. Each has its `time`, `kind`, `p_value` and `strength`, whether it `is_listed`, and blocks
# as in findings-blocks.R. Those of `company` and of the `mix` compare the `wide` span of three
# times, and those of `activity` the `near` one. `propose(time)` may give blocks of company to try.
# With a `level`, only the changes that are listed and pass it get their blocks.
search_changes <- function(tested, groups, focus, call, propose = function(time) NULL,
                           level = NULL) {
  network <- whole_network(tested)
  contacts <- network$contacts
  check_enough_contacts(contacts, 60, "changes", call)
  if (diff(range(contacts$time)) == 0) {
    cause <- "All its contacts start at the same time."
    abort_too_little("changes", cause, "Fit a longer part of the log.", call)
  }
  untested <- too_few_units(network)
  found <- if (is.null(untested)) find_changes(network, focus)

  # The times that lie halfway across each cut, and at the ends of the log.
  ends <- range(unlist(periods_of(tested$events$window)))
  count <- length(contacts$time)
  time_of <- function(cuts) {
    halfway <- (contacts$time[pmax(cuts, 1)] + contacts$time[pmin(cuts + 1, count)]) / 2
    ifelse(cuts == 0, ends[1], ifelse(cuts == count, ends[2], halfway))
  }
  changes <- lapply(seq_along(found$cut), function(s) {
    cuts <- lapply(c(near = "activity", wide = "company"), function(kind) {
      change_span(found, s, count, kind)
    })
    change <- c(
      lapply(cuts, time_of), list(time = time_of(found$cut[s]), p_value = found$p_value[s])
    )
    if (found$kind[s] != "activity") {
      sides <- lapply(1:2, function(k) list(start = change$wide[k], end = change$wide[k + 1]))
      change$network <- two_sided_network(tested, sides, NULL)
      change$test <- compare_company(change$network, focus, found$kind[s])
    }
    change$activity <- side_activity(network, cuts$near)
    unchanged <- activity_cosine(change$activity, focus) * (1 - (change$test$strength %||% 0))
    c(change, kind = if (is.null(change$test)) "activity" else "company", strength = 1 - unchanged)
  })
  strength <- vapply(changes, `[[`, 0, "strength")
  is_listed <- !isTRUE(attr(found, "is_restless")) |
    strength >= restless$strength * max(0, strength) & order(order(-strength)) <= restless$most
  is_told <- if (is.null(level)) rep(TRUE, length(changes)) else is_listed & found$p_value <= level
  changes <- lapply(seq_along(changes), function(s) {
    x <- changes[[s]]
    blocks <- if (is_told[s]) {
      is_activity <- x$kind == "activity"
      c(
        if (!is_activity) change_blocks(x$network, x$test$parts, groups, focus, propose(x$time)),
        list(activity = activity_blocks(x$activity$counts, network, groups, focus, is_activity))
      )
    }
    c(x[c("near", "wide", "time", "kind", "p_value", "strength")], blocks, is_listed = is_listed[s])
  })
  list(changes = changes, untested = untested %||% if (!any(has_choice(network)[focus])) no_choice)
}

# Where a log changes nearly everywhere, chance is no guide. The changes that are listed then have
# this share of the greatest strength, and there are at most so many.
restless <- list(spans = 0.9, strength = 0.5, most = 10)

# The blocks of `company` and `mix` in a network of two sides, for the `parts` that changed.
change_blocks <- function(network, parts, groups, focus, proposed = NULL) {
  mix <- if ("mix" %in% parts) mix_blocks(network, groups, focus)
  list(mix = mix, company = if ("company" %in% parts || is.null(mix)) {
    company_blocks(network, groups, focus, proposed)
  })
}

# The cosine between the square roots of the nodes' shares on the two sides, which is 1 minus the
# squared Hellinger distance. Noise would add to a square, so that is taken as the product of the
# two halves of the pairs.
activity_cosine <- function(activity, focus) {
  sums <- activity$halves
  totals <- colSums(sums[[1]] + sums[[2]])
  gaps <- lapply(sums, function(x) sqrt(x[focus, 2] / totals[2]) - sqrt(x[focus, 1] / totals[1]))
  share <- mean(colSums((sums[[1]] + sums[[2]])[focus, , drop = FALSE]) / totals)
  1 - min(1, max(0, sum(gaps[[1]] * gaps[[2]]) / share, na.rm = TRUE))
}

# The changes in a log, with who accounts for each. See ?change_points.

# A list of the `log` that was tested, any reason why it is `untested`, and the `changes` in time
# order. Each has its `time`, `kind`, `p_value` and `strength`, whether it `is_listed`, and blocks
# as in findings-blocks.R. Those of `company` and of the `mix` compare the `wide` span of three
# times, and those of `activity` the `near` one. `propose(time)` may give blocks of company to try.
search_changes <- function(log, groups, focus, call, propose = function(time) NULL) {
  network <- whole_network(log)
  contacts <- network$contacts
  check_enough_contacts(contacts, 60, "changes", call)
  if (diff(range(contacts$time)) == 0) {
    cause <- "All its contacts start at the same time."
    abort_too_little("changes", cause, "Fit a longer part of the log.", call)
  }
  untested <- too_few_units(network)
  found <- if (is.null(untested)) find_changes(network, focus)

  # The times that lie halfway across each cut, and at the ends of the log.
  ends <- range(unlist(periods_of(log$events$window)))
  count <- length(contacts$time)
  time_of <- function(cuts) {
    halfway <- (contacts$time[pmax(cuts, 1)] + contacts$time[pmin(cuts + 1, count)]) / 2
    ifelse(cuts == 0, ends[1], ifelse(cuts == count, ends[2], halfway))
  }
  changes <- lapply(cli::cli_progress_along(found$cut, "Describing changes"), function(s) {
    cuts <- lapply(c(near = "activity", wide = "company"), function(kind) {
      change_span(found, s, count, kind)
    })
    spans <- lapply(cuts, time_of)
    near <- within_span(network, cuts$near)
    time <- spans$near[2]
    company <- if (found$kind[s] != "activity") {
      sides <- lapply(1:2, function(k) list(start = spans$wide[k], end = spans$wide[k + 1]))
      examine_company(two_sided_network(log, sides, NULL), groups, focus, found$kind[s], propose(time))
    }
    c(spans, company[c("company", "mix")], list(
      time = time, kind = if (is.null(company)) "activity" else "company",
      p_value = found$p_value[s],
      strength = 1 - activity_cosine(near, focus) * (1 - (company$strength %||% 0)),
      activity = activity_blocks(near, groups, focus, is.null(company))
    ))
  })
  strength <- vapply(changes, `[[`, 0, "strength")
  is_listed <- !isTRUE(attr(found, "is_restless")) |
    strength >= restless$strength * max(0, strength) & order(order(-strength)) <= restless$most
  list(
    changes = Map(c, changes, is_listed = is_listed),
    untested = untested %||% if (!any(has_choice(network)[focus])) no_choice
  )
}

# Where a log changes nearly everywhere, chance is no guide. The changes that are listed then have
# this share of the greatest strength, and there are at most so many.
restless <- list(spans = 0.9, strength = 0.5, most = 10)

# What compare_company() gives for a network of two sides, with the blocks of `company` and `mix`.
examine_company <- function(network, groups, focus, known = NULL, proposed = NULL) {
  test <- compare_company(network, focus, known)
  mix <- if ("mix" %in% test$parts) mix_blocks(network, groups, focus)
  c(test, list(mix = mix, company = if ("company" %in% test$parts || is.null(mix)) {
    company_blocks(network, groups, focus, proposed)
  }))
}

# The cosine between the square roots of the nodes' shares on the two sides, which is 1 minus the
# squared Hellinger distance. Noise would add to a square, so that is taken as the product of the
# two halves of the pairs.
activity_cosine <- function(network, focus) {
  half <- network$pairs$lot[network$contacts$pair] %% 2L
  sums <- lapply(0:1, function(h) side_sums(network, network$contacts$weight * (half == h)))
  totals <- colSums(sums[[1]] + sums[[2]])
  gaps <- lapply(sums, function(x) sqrt(x[focus, 2] / totals[2]) - sqrt(x[focus, 1] / totals[1]))
  share <- mean(colSums((sums[[1]] + sums[[2]])[focus, , drop = FALSE]) / totals)
  1 - min(1, max(0, sum(gaps[[1]] * gaps[[2]]) / share, na.rm = TRUE))
}

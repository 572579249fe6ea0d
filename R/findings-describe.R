# The sentence that describes a change. Every clause can be checked against the rows of the log.

# The most nodes, or pairs of groups, that a clause names.
named_nodes <- 5
named_groups <- 3

# A change is named only if its residual is at least this share of the largest of its kind.
named_share <- 0.5

# A node has gone if it has under this share of what its old share would give it.
gone_share <- 0.1

# The overall rate is mentioned if it changes by this factor.
notable_factor <- 1.5

# The sentence for a network of two sides. `company` holds the clauses of tell_company(), if any.
tell_change <- function(network, groups, focus, company) {
  ids <- display_names(network$events$nodes)
  groups <- spoken_groups(groups)
  activity <- activity_changes(network)[focus, ]
  clauses <- c(
    company %||% tell_shares(activity, ids, groups), tell_presence(activity, ids, groups)
  )
  paste0(paste(c(clauses %||% "no node stands out", tell_rate(network)), collapse = "; "), ".")
}

# `turns` are as from node_turns(), and `parts` as from compare_company(). The attribute "layers"
# has those that the clauses name.
tell_company <- function(network, groups, focus, turns, parts) {
  mix <- if ("mix" %in% parts) tell_mix(network, spoken_groups(groups), focus)
  partners <- if ("company" %in% parts || is.null(mix)) tell_partners(network, groups, focus, turns)
  if (is.null(mix)) partners else structure(c(mix, partners), layers = attr(mix, "layers"))
}

tell_partners <- function(network, groups, focus, turns) {
  changes <- pair_changes(network)
  whole <- colSums(changes[c("before", "observed")])
  changes <- changes[focus[changes$first] | focus[changes$second], ]
  c(
    if (!is.null(groups)) {
      tell_mixing(group_changes(changes, groups), levels(spoken_groups(groups)))
    },
    tell_turns(
      turns, changes, whole, display_names(network$events$nodes), event_unit(network$events)
    )
  )
}

spoken_groups <- function(groups) {
  if (nlevels(groups) > 0 && all(is_number_text(levels(groups)))) {
    levels(groups) <- paste("group", levels(groups))
  }
  groups
}

tell_rate <- function(network) {
  rates <- sum_by(network$contacts$weight, 1 + is_after(network), 2) / network$lengths
  factor <- rates[2] / rates[1]
  if (is.finite(log(factor)) && abs(log(factor)) >= log(notable_factor)) {
    if (factor > 1) {
      paste("the overall rate is", signif(factor, 2), "times what it was")
    } else {
      paste("the overall rate falls to", format_share(factor), "of what it was")
    }
  }
}

event_unit <- function(events) {
  if (is.null(events[["weight"]]) && !is_spells(events)) "events" else "in weight"
}

format_share <- function(share) {
  paste0(vapply(signif(100 * share, 2), format, "", scientific = FALSE), "%")
}

format_amount <- function(x) {
  vapply(ifelse(x >= 100, round(x), signif(x, 2)), format_count, "")
}

name_all <- function(x, shown = Inf) {
  name_some(x, identity, shown)
}

# "A and B meet", "A meets", or for ids that are numbers, "node 1 meets".
with_verb <- function(names, verb, rest, shown = Inf) {
  if (length(names) == 0) {
    return(NULL)
  }
  noun <- if (all(is_number_text(names))) if (length(names) == 1) "node " else "nodes "
  paste0(noun, name_all(names, shown), " ", verb, if (length(names) == 1) "s", rest)
}

# The two ends of the silence between a network's sides, or NULL if it is no longer than a cell
# lasts.
silence_between <- function(network) {
  after <- is_after(network)
  ends <- c(max(network$contacts$end[!after]), min(network$contacts$time[after]))
  if (diff(ends) > observed_time(network$events$window) / max_cells) ends
}

# The leading rows of some changes in one direction, 1 or -1. `whole` holds the total weight on each
# side. A gain must also be one in the plain share of that, or a reader would take it to be false.
leading_changes <- function(changes, whole, direction, count) {
  plain <- changes$observed / whole[2] - changes$before / whole[1]
  changes <- largest_changes(changes[direction * plain > 0, ], count)
  size <- direction * changes$size
  changes[order(-size), ][sort(size, decreasing = TRUE) > max(0, named_share * size), ]
}

tell_mixing <- function(changes, labels) {
  whole <- colSums(changes[c("before", "observed")])
  if (nrow(changes) == 0 || any(whole == 0)) {
    return(NULL)
  }
  between <- changes[changes$first != changes$second, ]
  shares <- format_share(colSums(between[c("before", "observed")]) / whole)
  largest <- max(0, abs(largest_changes(between, 1)$size))
  couples <- function(direction, how) {
    top <- leading_changes(between, whole, direction, named_groups)
    top <- top[abs(top$size) >= named_share * largest, ]
    if (nrow(top) > 0) {
      paste(
        "there is", how, "mixing of", name_all(paste(labels[top$first], "with", labels[top$second]))
      )
    }
  }
  c(
    if (shares[1] != shares[2]) {
      paste("meetings between groups go from", shares[1], "to", shares[2], "of all")
    },
    couples(1, "more"), couples(-1, "less")
  )
}

tell_turns <- function(turns, changes, whole, ids, unit) {
  clear <- sum(turns$p_value <= test_level, na.rm = TRUE)
  rows <- turns$row[which(turns$turn > turns$chance)]
  rows <- utils::head(rows, min(named_nodes, max(clear, 2)))
  own <- changes[length(rows) == 0 | changes$first %in% rows | changes$second %in% rows, ]
  example <- function(direction, verb) {
    top <- leading_changes(own, whole, direction, 1)
    top <- top[direction * (top$observed - top$before) > 0, ]
    if (nrow(top) > 0) {
      paste(
        ids[top$first], "with", ids[top$second], verb, "from", format_amount(top$before), "to",
        format_amount(top$observed), unit
      )
    }
  }
  examples <- c(example(1, "rises"), example(-1, "falls"))
  who <- with_verb(ids[rows], "change", " company most clearly")
  if (is.null(examples)) who else paste(c(who, name_all(examples)), collapse = ", as ")
}

# A row for each node: its `old` and `new` share of all the weight, the contacts that those shares
# stand for `before` and after (`observed`), and whether it `leaves` or `arrives`.
activity_changes <- function(network) {
  weights <- side_sums(network, network$contacts$weight)
  counts <- side_sums(network)
  ratio <- sum(counts[, 2]) / sum(counts[, 1])
  share <- proportions(weights, 2)
  # Without enough contacts to be missed, a node may only have been quiet.
  missed <- cbind(counts[, 1] * min(ratio, 1), counts[, 2] * min(1 / ratio, 1)) >= least_contacts
  data.frame(
    row = seq_len(nrow(weights)), old = share[, 1], new = share[, 2],
    before = share[, 1] * sum(counts[, 1]), observed = share[, 2] * sum(counts[, 2]),
    leaves = missed[, 1] & share[, 2] < gone_share * share[, 1],
    arrives = missed[, 2] & share[, 1] < gone_share * share[, 2]
  )
}

tell_presence <- function(activity, ids, groups) {
  tell <- function(rows, what) {
    if (length(rows) <= named_nodes || all(is.na(groups[rows]))) {
      return(with_verb(ids[rows], what[1], what[2], named_nodes))
    }
    counts <- table(groups[rows])
    sizes <- table(groups)
    top <- utils::head(order(-counts^2 / sizes), min(named_groups, sum(counts > 0)))
    paste0(
      count_of(length(rows), "node"), " ", what[1], what[2], ", among them ",
      name_all(
        paste(
          format_count(counts[top]), "of the", format_count(sizes[top]), "in", levels(groups)[top]
        )
      )
    )
  }
  ranked <- function(chosen, by) activity$row[chosen][order(-by[chosen])]
  c(
    tell(ranked(activity$leaves, activity$before), c("fall", " all but silent")),
    tell(ranked(activity$arrives, activity$observed), c("become", " active"))
  )
}

# The groups and nodes whose shares of all the weight change most. Shares must sum to 1, so each is
# judged against the median node. A group is named if its nodes move together, and a node if it
# stands out from any such group.
tell_shares <- function(activity, ids, groups) {
  activity <- activity[activity$before + activity$observed > 0, ]
  total <- activity$before + activity$observed
  stands_out <- function(z) abs(z) > stats::qnorm(test_level / 2 / length(z), lower.tail = FALSE)
  residuals <- function(classes) {
    share <- (activity$observed + 0.5) / (total + 1)
    usual <- stats::ave(share, classes, FUN = stats::median)
    deviance_residuals(activity$observed, usual * total, total)
  }
  tell <- function(table, size, names, count) {
    size[sign(size) != sign(table$new - table$old)] <- 0
    named <- size != 0 & abs(size) >= named_share * max(abs(size))
    unlist(Map(function(direction, how) {
      top <- utils::head(intersect(order(-abs(size)), which(named & direction * size > 0)), count)
      shares <- format_share(colSums(table[top, c("old", "new")]))
      with_verb(names[top][shares[1] != shares[2]], "get", paste0(
        " ", how, ", from ", shares[1], " to ", shares[2], " of all activity",
        if (length(top) > 1) " between them"
      ))
    }, c(1, -1), c("busier", "quieter")))
  }
  size <- residuals(integer(nrow(activity)))
  class <- if (!is.null(groups)) droplevels(groups[activity$row])
  clauses <- NULL
  if (nlevels(class) > 1) {
    parts <- cbind(activity[c("old", "new")], size, squares = size^2)
    by_group <- rowsum(parts[!is.na(class), ], class[!is.na(class)])
    moves <- stands_out(by_group$size / sqrt(pmax(by_group$squares, 1)))
    lead <- abs(sqrt(by_group$new) - sqrt(by_group$old)) * sign(by_group$size)
    clauses <- tell(by_group, moves * lead, levels(class), named_groups)
    size <- residuals(ifelse(class %in% levels(class)[moves], as.integer(class), 0))
  }
  clear <- stands_out(size) | (is.null(clauses) & abs(size) == max(abs(size)))
  c(
    clauses,
    tell(
      activity, size * (clear & !activity$leaves & !activity$arrives), ids[activity$row],
      named_nodes
    )
  )
}

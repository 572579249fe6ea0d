# Nodes, groups and counts in words.

# The argument `nouns`, as a list of the singular and plural for a `node` and for an `event`.
check_nouns <- function(nouns, events, call) {
  known <- c(node = "node", event = event_noun(events))
  is_sound <- is.character(nouns) && all(rlang::names2(nouns) %in% names(known)) &&
    all(grepl("^[^/]*[^/ ][^/]*(/[^/]+)?$", nouns)) && !anyDuplicated(names(nouns))
  if (!is.null(nouns) && !is_sound) {
    needs <- "like c(node = \"person/people\", event = \"contact\"), or NULL"
    abort_argument(nouns, needs, "nouns", call)
  }
  known[names(nouns)] <- nouns
  lapply(strsplit(known, "/", fixed = TRUE), function(forms) {
    regular <- sub("(s|x|z|ch|sh)s$", "\\1es", paste0(forms[1], "s"))
    regular <- sub("([^aeiou])ys$", "\\1ies", regular)
    trimws(c(forms, regular)[1:2])
  })
}

# All that is needed to count a claim and to say it. `tested` is as from tested_log(), and may be a
# sample of the `events`. `groups` is a factor, or NULL. If they `are_found`, each has the name of a
# member.
new_narrator <- function(events, tested, groups, nouns = NULL, unit = NULL, are_found = FALSE,
                       call = NULL) {
  list(
    events = events, tally = if (!is.null(tested)) new_tally(tested$events),
    is_sampled = !is.null(tested$sample), names = display_names(events$nodes), groups = groups,
    are_found = are_found, nouns = check_nouns(nouns, events, call),
    clock = spoken_clock(events, check_unit(unit, call)),
    is_weighted = events$has_weights %||% !is.null(events[["weight"]])
  )
}

say_count <- function(count, forms) {
  paste(if (count == 0) "no" else format_count(count), forms[1 + (count != 1)])
}

# A number of events, or their weight.
say_amount <- function(x, narrator) {
  if (narrator$is_weighted && x > 0) {
    paste(format_amount(x), "in weight")
  } else {
    say_count(x, narrator$nouns$event)
  }
}

# "120 of their 130 events".
say_part <- function(part, whole, whose, narrator) {
  paste(format_amount(part), "of", whose, say_amount(whole, narrator))
}

# A set of nodes is called by some groups if it has this share of them, and they have as much of it.
named_share <- 0.75

# Some rows of the node table, with about so many names `shown` at most.
say_nodes <- function(rows, narrator, shown = 3) {
  forms <- narrator$nouns$node
  groups <- if (length(rows) > shown + 1) leading_groups(rows, narrator$groups)
  if (length(groups$names) == 0) {
    return(say_singly(rows, narrator, shown))
  }
  names <- if (narrator$are_found) {
    paste(
      if (length(groups$names) > 1) "the communities of" else "the community of",
      say_names(groups$names, forms, shown)
    )
  } else {
    say_names(groups$names, c("group", "groups"), shown)
  }
  if (groups$is_whole) {
    return(names)
  }
  paste(say_count(length(rows), forms), if (groups$is_all) "in" else "mostly in", names)
}

# Names that are numbers follow one of the `forms` of their noun.
say_names <- function(names, forms, shown) {
  if (shown == 1) names <- sub("^((\\S+\\s+){3}\\S+)\\s+\\S.*", "\\1...", names)
  noun <- if (all(is_number_text(names))) forms[1 + (length(names) > 1)]
  paste(c(noun, name_all(names, shown + (length(names) == shown + 1))), collapse = " ")
}

# Some rows by their own names, and by the user's group if they are all in one.
say_singly <- function(rows, narrator, shown) {
  forms <- narrator$nouns$node
  names <- narrator$names[rows]
  # A few numbers out of many would tell a reader nothing.
  is_crowd <- length(rows) > 3 * shown && all(is_number_text(names))
  group <- if (!narrator$are_found && shown == 3) unique(narrator$groups[rows])
  paste0(
    if (is_crowd) say_count(length(rows), forms) else say_names(names, forms, shown),
    if (length(group) == 1 && !group %in% c(NA, names)) paste0(" (", group, ")")
  )
}

# The `names` of the groups that some rows are taken from, if they are few or are taken nearly
# whole. The result says whether that `is_all` the rows, and whether it `is_whole` groups.
leading_groups <- function(rows, groups) {
  if (is.null(groups)) {
    return(NULL)
  }
  held <- tabulate(groups[rows], nlevels(groups))
  sizes <- tabulate(groups, nlevels(groups))
  chosen <- which(held > 0 & held >= named_share * sizes)
  if (sum(held[chosen]) < named_share * length(rows)) {
    chosen <- utils::head(order(-held), 2)
    chosen <- chosen[seq_len(match(TRUE, cumsum(held[chosen]) >= named_share * length(rows), 0))]
    # A few nodes are better named one by one.
    if (length(rows) <= 6) chosen <- NULL
  }
  is_all <- sum(held[chosen]) == length(rows)
  list(
    names = levels(groups)[chosen], is_all = is_all,
    is_whole = is_all && all(held[chosen] == sizes[chosen])
  )
}

# A statement has at most so many words.
max_words <- 40

# The sentence that `say(shown)` gives with as many names as fit.
fit_words <- function(say) {
  for (shown in 3:1) {
    text <- say(shown)
    if (lengths(strsplit(text, "\\s+")) <= max_words) break
  }
  text
}

capitalised <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substring(text, 2))
}

# The ends and the time from one score of evidence, where the usual names do not settle them.
#
# Every choice of three columns gets points for its ends and for its time. The best is taken if it
# leads all others clearly, and nothing speaks against its ends. Otherwise the user is asked.

# The points were set on made-up logs of many layouts, like those of test-read-guess.R.
evidence <- c(
  alike = 6, # the ends draw on one set of ids
  mirrored = 4, # their names are like src_host and dst_host
  loopless = 1, # for each self-loop that chance would have made, if there is none
  loops = -6, # the share of rows that are self-loops, beyond chance or a third
  stranger = -2, # one end is known by its name, and the other shares no id with it
  outnumbered = -2.5, # other columns look more like ids
  apart = -2, # the ends do not stand side by side
  passed = -1.4, # for one or two possible ids further left
  mixed = -2.5, # one end is text and the other a number
  dated = 30, # no number competes with a date, and no time of day does either
  clock = 15,
  named = 7, # the name suggests a time
  unix = 5,
  sorted = 2, # the time or the first column is in order; twice this in many rows
  dwarfs = 2, # the time is over ten times the other numbers, and is last or in order
  still = -8 # the time is the same in every row
)

add_up <- function(...) {
  found <- c(...)
  sum(evidence[names(found)] * found)
}

# The lead that the best choice needs, the likeness that two unrelated columns seldom reach, and the
# most self-loops whose absence counts.
clear_lead <- 1.25
telling_likeness <- 0.4
most_loops <- 2.5

# Ten rows or fewer may be in order by chance. Ends are sought among the first twelve possible ids.
few_rows <- 10
most_ids <- 12

# If the table `may_gather`, it is first asked whether it holds gatherings and not pairs.
guess_roles <- function(profiles, roles, names, file, call, may_gather) {
  simple <- simple_names(names %||% character(length(profiles)))
  directions <- which(vapply(profiles, is_direction, NA) | simple == "direction")
  free <- setdiff(which(pluck_profiles(profiles, "kind", "") != "empty"), c(roles, directions))
  free <- setdiff(free, grep(paste0(measure_pattern, "|", label_pattern), simple))
  if (is_index_column(names[1], profiles[[1]])) free <- setdiff(free, 1)
  choices <- score_choices(profiles, roles, free, simple)
  close <- choices[choices$score > max(choices$score, -Inf) - clear_lead, ]
  best <- unlist(close[1, core_roles])
  if (may_gather) check_not_gatherings(profiles, c(roles, best)[core_roles], names, file, call)
  signs <- c(directions, if (length(profiles) > 3) grep(correspondent_pattern, simple))
  if (length(signs) > 0 && !any(c("from", "to") %in% names(roles))) {
    check_two_sided(profiles[best[1:2]], signs[1], names, call)
  }
  supported <- isTRUE(close$ends[1] > evidence[["stranger"]])
  open <- c(
    if (!supported || nrow(unique(close[c("from", "to")])) > 1) c("from", "to"),
    if (length(unique(close$time)) != 1 || anyNA(close$time)) "time"
  )
  if (length(open) > 0) {
    open <- setdiff(open, names(roles))
    calls <- lapply(seq_len(min(2, nrow(choices))), function(k) {
      suggest_call(unlist(choices[k, core_roles]), names, file)
    })
    cli::cli_abort(c(
      "Cannot tell which {cli::qty(length(open))}column{?s} {?is/are} {.arg {open}}.",
      i = "Give {.arg {open}}, by name or position.", i = describe_choices(names, length(profiles)),
      unlist(calls)
    ), call = call)
  }
  c(roles, best[setdiff(core_roles, names(roles))])
}

pluck_profiles <- function(profiles, field, otherwise) {
  vapply(profiles, function(profile) profile[[field]] %||% otherwise, otherwise, USE.NAMES = FALSE)
}

# A data frame of `from`, `to`, `time` (NA if there is none), the points for the `ends` themselves
# and the whole `score`, best first. `roles` are settled, and the rest come from the `free` columns.
score_choices <- function(profiles, roles, free, names) {
  whole <- pluck_profiles(profiles, "whole", FALSE) | pluck_profiles(profiles, "kind", "") == "text"
  ids <- utils::head(free[whole[free] & is.na(named_units(names[free]))], most_ids)
  options <- function(role) if (role %in% names(roles)) roles[[role]] else ids
  pairs <- expand.grid(from = options("from"), to = options("to"))
  known <- sum(c("from", "to") %in% names(roles))
  mirrored <- are_mirrored(names[pairs$from], names[pairs$to])
  turned <- are_mirrored(names[pairs$to], names[pairs$from])
  choices <- lapply(which(known > 0 | mirrored | pairs$from < pairs$to & !turned), function(k) {
    pair <- c(pairs$from[k], pairs$to[k])
    times <- score_times(profiles, setdiff(free, pair), names, roles, known)
    ends <- add_up(mirrored = mirrored[k]) + score_ends(profiles[pair], known - mirrored[k])
    # A column is no less a possible id for being one of several times without evidence.
    taken <- ifelse(times$score > 0 | length(times$time) == 1, times$time, NA)
    places <- vapply(unique(taken), function(time) {
      if (known > 0) {
        return(c(0, 0))
      }
      score_places(profiles, pair, setdiff(ids, time), time, any(nzchar(names)))
    }, c(0, 0))[, match(taken, unique(taken)), drop = FALSE]
    ends <- ends + places[1, ]
    cbind(pair[1], pair[2], times$time, ends, ends + places[2, ] + times$score)
  })
  choices <- do.call(rbind, c(list(matrix(0, 0, 5)), choices))
  choices <- rlang::set_names(as.data.frame(choices), c(core_roles, "ends", "score"))
  choices[core_roles] <- lapply(choices[core_roles], as.integer)
  choices[order(-choices$score), ]
}

# The points for the values of two `ends`, of which some are `known` by their names.
score_ends <- function(ends, known) {
  if (known == 2) {
    return(0)
  }
  a <- ends[[1]]
  b <- ends[[2]]
  rows <- max(1, length(a$values))
  loops <- sum(a$values == b$values, na.rm = TRUE)
  chance <- sum(b$counts[match(a$values, b$distinct)], na.rm = TRUE) / rows
  if (known == 1 && shared_ids(a, b) == 0) {
    return(add_up(stranger = 1))
  }
  # A handful of values could be any two labels.
  variety <- min(1, count_distinct(ends) / min(2 * few_rows, rows))^0.75
  add_up(
    alike = id_likeness(a, b) * variety, loopless = (loops == 0) * min(chance, most_loops),
    loops = max(0, loops - min(chance + sqrt(chance), rows / 3)) / rows
  )
}

# Two sums of points for the place of a `pair` among the possible `ids`: those that speak against
# it, and those that only rank it.
score_places <- function(profiles, pair, ids, time, headed) {
  distinct <- count_distinct(profiles)
  counter <- pluck_profiles(profiles, "counter", FALSE)
  spare <- length(ids) > 2
  others <- setdiff(ids[!counter[ids]], pair)
  variety <- distinct[others[others < min(pair)]] / min(distinct[pair])
  a <- profiles[[pair[1]]]
  b <- profiles[[pair[2]]]
  # In a few rows, a first column that is all above the second is more likely the time.
  leading <- pair[1] == 1 && !isTRUE(length(a$values) <= few_rows & a$range[1] > b$range[2])
  c(
    add_up(
      outnumbered = is_outnumbered(profiles, pair, others, headed),
      passed = max(any(variety > 1 / 4), min(2, sum(variety >= 1, variety > 8)))
    ),
    add_up(
      apart = any(c(others, time) > min(pair) & c(others, time) < max(pair), na.rm = TRUE),
      mixed = a$kind != b$kind,
      sorted = leading * orderliness(a, spare) - spare * sum(counter[pair])
    )
  )
}

# Whether the `others` hold likelier ids, with more distinct values than one of the `pair`: a column
# that it passes over, or two neighbours that are more alike. Under a header the order of columns
# says less, so any text counts against two texts that share nothing.
is_outnumbered <- function(profiles, pair, others, headed) {
  distinct <- count_distinct(profiles)
  kinds <- pluck_profiles(profiles, "kind", "")
  likeness <- function(j, k) id_likeness(profiles[[j]], profiles[[k]])
  larger <- others[distinct[others] > 1.25 * min(distinct[pair])]
  varied <- others[distinct[others] >= max(2, min(distinct[pair]))]
  twins <- varied[(varied + 1) %in% varied]
  few <- max(distinct[pair]) <= min(few_rows, 0.7 * length(profiles[[pair[1]]]$values))
  strangers <- shared_ids(profiles[[pair[1]]], profiles[[pair[2]]]) == 0
  enough <- telling_likeness * if (min(distinct[pair]) > 3) 1 else 1 / 4
  any(
    larger < max(pair) & (few | larger > min(pair)),
    headed & strangers & all(kinds[pair] == "text") & kinds[larger] == "text",
    unlist(Map(likeness, twins, twins + 1)) > max(enough, likeness(pair[1], pair[2]))
  )
}

count_distinct <- function(profiles) {
  lengths(lapply(profiles, `[[`, "distinct"), use.names = FALSE)
}

# The columns that could be the `time`, or NA, and the `score` of each.
score_times <- function(profiles, free, names, roles, known) {
  if ("time" %in% names(roles)) {
    return(list(time = roles[["time"]], score = 0))
  }
  kinds <- pluck_profiles(profiles, "kind", "")
  numbers <- free[kinds[free] == "number"]
  size <- vapply(profiles[numbers], function(p) max(abs(p$range)), 0)
  score <- evidence[c(date = "dated", datetime = "dated", clock = "clock")[kinds[free]]]
  score[match(numbers, free)] <- vapply(seq_along(numbers), function(k) {
    p <- profiles[[numbers[k]]]
    name <- names[numbers[k]]
    spare <- length(size) > 1 || known == 2 && length(profiles) > length(roles) + 1
    # The top of a log of snapshots may all be at its first time.
    still <- length(p$distinct) == 1 & length(p$values) > 1
    opening <- still & numbers[k] == 1
    sorted <- orderliness(p, spare) + opening
    shape <- add_up(named = grepl(timelike_pattern, name), unix = is_unix(p), sorted = sorted)
    # A header that names the ends in known words would name a time in them too.
    unlikely <- grepl(id_pattern, name) | all(known == 2, shape == 0, spare, !is_made_up(name))
    replace(shape, unlikely, NA) + add_up(
      dwarfs = all(length(size) > 1, size[k] > 10 * size[-k], sorted > 0 | k == length(size)),
      still = still & !opening
    )
  }, 0)
  if (all(is.na(score))) {
    return(list(time = NA, score = add_up(still = 2)))
  }
  list(time = free[!is.na(score)], score = unname(score[!is.na(score)]))
}

# 1 for a few numbers in order, and 2 for many. Where there is a column to `spare`, 1, 2, 3 and so
# on only number the rows.
orderliness <- function(profile, spare) {
  sorted <- isTRUE(profile$sorted) && length(profile$distinct) > 1 && !(profile$counter && spare)
  sorted * (1 + (length(profile$values) > few_rows))
}

is_made_up <- function(name) {
  grepl("^(v|x|col|column)?_?[0-9]*$", name)
}

# Row numbers have no name, or one that R, readr or pandas made up on reading them back.
index_names <- c("", "X", "...1", "Unnamed: 0")

is_index_column <- function(name, profile) {
  identical(name, "") ||
    isTRUE(name %in% c(index_names, "id", "ID", "row")) && isTRUE(profile$counter)
}

# Beside a column that is the `sign` of one person's log, the two `ends` must be alike.
check_two_sided <- function(ends, sign, names, call) {
  if (is.null(ends[[1]]) || id_likeness(ends[[1]], ends[[2]]) < telling_likeness) {
    cli::cli_abort(c(
      "This looks like one person's log, with no column for the sender.",
      x = "It has {name_columns(sign, names)}, which says with whom or which way, but no two columns
           that hold one set of ids.",
      i = "Read it as a data frame, and make columns {.field from} and {.field to} of its owner and
           the other party, in the order of each event. Then call {.fn as_events}.",
      i = "If two columns are the ends after all, give {.arg from} and {.arg to}."
    ), call = call)
  }
}

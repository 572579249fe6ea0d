# Roles from the values in the columns, where their names do not tell.
#
# The two id columns draw on one set of values, and nearly always stand side by side near the left.
# The time is a date, or the number that is sorted or far larger than the others. Where the values
# leave a real doubt, the user is asked.

guess_roles <- function(profiles, roles, names, call) {
  kinds <- vapply(profiles, `[[`, "", "kind")
  free <- setdiff(which(kinds != "empty"), roles)
  simple <- simple_names(names)
  free <- setdiff(free, grep(paste0(measure_pattern, "|", label_pattern), simple))
  if (is_index_column(names[1], profiles[[1]])) free <- setdiff(free, 1)
  give_up <- function(missing) {
    cli::cli_abort(c(
      "Cannot tell which {cli::qty(length(missing))}column{?s} {?is/are} {.arg {missing}}.",
      i = "Give {.arg {missing}}, by name or position.",
      i = describe_choices(names, length(profiles))
    ), call = call)
  }
  if (is.na(roles["time"])) roles <- c(roles, time = obvious_time(profiles, free, simple))
  free <- setdiff(free, roles)
  missing <- setdiff(c("from", "to"), names(roles))
  if (length(missing) > 0) {
    roles[missing] <- guess_ids(profiles, roles, free, named = !is.null(names)) %||%
      give_up(setdiff(core_roles, names(roles)))
  }
  if (is.na(roles["time"])) {
    time <- guess_time(profiles, setdiff(free, roles))
    # A header that names the ids in known words would name a time in them too.
    others <- if (length(missing) == 0) length(profiles) - length(roles) - 1 else 0
    if (is.null(time) || !could_be_time(profiles[[time]], simple[time], others)) give_up("time")
    roles["time"] <- time
  }
  roles
}

# The columns of the ids that `roles` lacks, or NULL.
guess_ids <- function(profiles, roles, free, named) {
  ids <- Filter(function(j) profiles[[j]]$kind == "text" || isTRUE(profiles[[j]]$whole), free)
  known <- roles[names(roles) %in% c("from", "to")]
  if (length(known) == 1) {
    return(guess_partner(profiles, known, ids))
  }
  if (has_relation(profiles, free, ids)) {
    return(if (is_clear_relation(profiles[free[1:3]])) free[c(1, 3)])
  }
  pair <- guess_pair(profiles, ids, free, time_known = !is.na(roles["time"]))
  if (!named || is.null(pair) || !has_likelier_ids(profiles, pair, ids)) pair
}

count_distinct <- function(profiles) {
  vapply(profiles, function(p) length(unique(p$values)), 0)
}

# Two columns of text that share no id are no evidence where another has more distinct values.
has_likelier_ids <- function(profiles, pair, ids) {
  others <- columns_of_kind(profiles, setdiff(ids, pair), "text")
  profiles[[pair[1]]]$kind == "text" && share_of(profiles[[pair[1]]], profiles[[pair[2]]]) == 0 &&
    any(count_distinct(profiles[others]) > min(count_distinct(profiles[pair])))
}

# Whether the first three columns could be a subject, a relation and an object: the outer two are
# clearly more alike than the first two, and the middle one has the fewest values.
has_relation <- function(profiles, free, ids) {
  if (!all(free[1:3] %in% ids) || length(free) == 3 && profiles[[free[1]]]$kind != "text") {
    return(FALSE)
  }
  three <- profiles[free[1:3]]
  likeness <- vapply(three[2:3], id_likeness, 0, three[[1]])
  distinct <- count_distinct(three)
  all(
    likeness[2] > c(0.5, likeness[1] + 0.1, id_likeness(three[[2]], three[[3]])),
    distinct[2] <= distinct[-2], !is_rising(three[3])
  )
}

is_clear_relation <- function(three) {
  if (three[[1]]$kind == "text") {
    return(share_of(three[[1]], three[[2]]) == 0)
  }
  likeness <- vapply(three[2:3], id_likeness, 0, three[[1]])
  length(three[[1]]$values) > 50 && likeness[1] < 0.6 * likeness[2]
}

# A column of numbers with a name of its own needs evidence that it is the time: its order or its
# size, or that there are no `others`.
could_be_time <- function(profile, name, others) {
  if (profile$kind != "number" || is.na(name) || grepl("^(v|x|col|column)?_?[0-9]*$", name)) {
    return(TRUE)
  }
  shaped <- profile$sorted && !profile$counter || profile$range[1] >= 1e8
  !grepl(id_pattern, name) && (shaped || others == 0)
}

# Row numbers without a name, or with one that R, readr or pandas made up on reading them back.
is_index_column <- function(name, profile) {
  made_up <- c("X", "...1", "Unnamed: 0", "id", "ID", "row")
  identical(name, "") || isTRUE(name %in% made_up) && isTRUE(profile$counter)
}

columns_of_kind <- function(profiles, among, kinds) {
  Filter(function(j) profiles[[j]]$kind %in% kinds, among)
}

# The only column of dates, or the only one that holds numbers the size of Unix times, or else the
# only one whose name suggests a time.
obvious_time <- function(profiles, free, names) {
  dates <- columns_of_kind(profiles, free, c("date", "datetime"))
  if (length(dates) > 0) {
    return(if (length(dates) == 1) dates)
  }
  numbers <- columns_of_kind(profiles, free, "number")
  named <- intersect(numbers, grep(timelike_pattern, names))
  large <- Filter(function(j) profiles[[j]]$range[2] >= 1e8, numbers)
  in_order <- Filter(function(j) profiles[[j]]$sorted, setdiff(numbers, large))
  has_text <- length(columns_of_kind(profiles, free, "text")) == 1 && length(in_order) > 0
  unix <- length(large) == 1 && profiles[[large]]$range[1] >= 1e8 && !has_text
  if (unix && !isTRUE(grepl(id_pattern, names[large]))) large else if (length(named) == 1) named
}

share_of <- function(a, b) {
  length(intersect(a$values, b$values)) / length(union(a$values, b$values))
}

# From 0 to 1: how much two columns look like two draws from one set of ids.
id_likeness <- function(a, b) {
  shared <- share_of(a, b)
  if (a$kind == "text" && b$kind == "text") {
    return(0.5 + shared / 2)
  }
  if (a$kind != "number" || b$kind != "number") {
    return(shared)
  }
  ends <- rbind(a$range, b$range)
  overlap <- (min(ends[, 2]) - max(ends[, 1]) + 1) / (max(ends) - min(ends) + 1)
  max(shared, overlap, na.rm = TRUE)
}

guess_partner <- function(profiles, known, ids) {
  likeness <- vapply(profiles[ids], id_likeness, 0, profiles[[known]])
  best <- ids[likeness >= 0.75 * max(likeness, 0) & likeness > 0]
  if (length(best) == 1 && any(profiles[[best]]$values %in% profiles[[known]]$values)) best
}

guess_pair <- function(profiles, ids, free, time_known) {
  times <- columns_of_kind(profiles, free, c("number", "clock", "date", "datetime"))
  starts <- utils::head(seq_along(free[-1]), if (time_known) 2 else 3)
  pairs <- c(lapply(starts, function(k) free[k + 0:1]), if (length(free) == 3) list(free[-2]))
  pairs <- Filter(function(p) all(p %in% ids) && (time_known || !all(times %in% p)), pairs)
  if (length(pairs) <= 1) {
    return(unlist(pairs))
  }
  likeness <- vapply(pairs, function(p) id_likeness(profiles[[p[1]]], profiles[[p[2]]]), 0)
  enough <- telling_likeness(likeness, profiles[[pairs[[1]][1]]])
  pairs <- pairs[likeness >= 0.6 * max(likeness) | max(likeness) < enough]
  pair <- if (length(pairs) == 1) pairs[[1]] else break_tie(pairs, profiles, times, time_known)
  # Two possible ids ahead of the pair may be the two sets of a bipartite network.
  passed_over <- isTRUE(pair[1] == free[3]) && all(free[1:2] %in% ids)
  if (!passed_over || isTRUE(profiles[[free[1]]]$counter)) pair
}

is_rising <- function(profiles) {
  any(vapply(profiles, function(p) isTRUE(p$sorted) && length(p$values) > 10, NA))
}

# Slight likeness is no evidence, least of all in a few rows, or against the usual order where the
# `leftmost` column does not look like the time.
telling_likeness <- function(likeness, leftmost) {
  best <- which.max(likeness)
  if (best == 1) {
    return(if (length(leftmost$values) > 50) 0.1 else 0.3)
  }
  if (best == 2 && likeness[1] == 0 && isTRUE(leftmost$sorted)) 0.3 else 0.5
}

# Among pairs of columns that look alike: the usual order if the time is not at stake, else the one
# that leaves a sorted column for the time, else the only one without self-loops.
break_tie <- function(pairs, profiles, times, time_known) {
  spare_column <- length(unique(c(unlist(pairs), times))) + time_known > 3
  leftmost <- profiles[[pairs[[1]][1]]]
  if (all(spare_column, isTRUE(leftmost$counter), length(leftmost$values) > 5)) {
    return(NULL)
  }
  time <- lapply(pairs, function(p) guess_time(profiles, setdiff(times, p)))
  sorted <- vapply(time, function(j) !is.null(j) && isTRUE(profiles[[j]]$sorted), NA)
  if (any(time_known, length(unique(time)) == 1, sorted[1])) {
    return(pairs[[1]])
  }
  # Edge lists are often sorted by their first id, so a sorted first column proves nothing alone.
  loopless <- which(!vapply(pairs, function(p) {
    any(profiles[[p[1]]]$values == profiles[[p[2]]]$values, na.rm = TRUE)
  }, NA))
  if (length(loopless) == 1 && any(!any(sorted), sorted[loopless], loopless == 1)) pairs[[loopless]]
}

guess_time <- function(profiles, free) {
  dates <- columns_of_kind(profiles, free, c("date", "datetime", "clock"))
  found <- if (length(dates) > 0) dates else columns_of_kind(profiles, free, "number")
  if (length(found) == 1) {
    return(found)
  }
  if (length(dates) > 0) {
    return(NULL)
  }
  found <- Filter(function(j) profiles[[j]]$range[1] < profiles[[j]]$range[2], found)
  if (length(found) == 1) {
    return(found)
  }
  if (length(found) > 1) pick_time(profiles, found)
}

# Of several columns of numbers: the sorted one, or a last one that dwarfs the rest, as in
# "from to weight time". A row counter is sorted too, and so are a few rows by chance.
pick_time <- function(profiles, found) {
  size <- vapply(profiles[found], function(p) max(abs(p$range)), 0)
  largest <- found[vapply(seq_along(size), function(k) all(size[k] > 10 * size[-k]), NA)]
  sorted <- Filter(function(j) profiles[[j]]$sorted, found)
  if (length(sorted) == 0) {
    return(if (identical(largest, max(found))) largest)
  }
  if (any(largest %in% sorted)) {
    return(largest)
  }
  sure <- length(largest) == 0 || length(profiles[[sorted[1]]]$values) > 10
  if (length(sorted) == 1 && sure && !profiles[[sorted]]$counter) sorted
}

# Tables that list the members of gatherings: which column is which, and how to tell such a table
# from one of pairs.

# For each argument of as_gatherings(), patterns of names from the surest down.
member_patterns <- lapply(list(
  node = c("node", paste0(
    "individual|ind|animal|bird|tag|rfid|member|person|author|participant|attendee|patient|user|",
    "actor|student|employee|device"
  ), "id|name|who"),
  gathering = c(
    "gathering", "flock|meeting|herd|pod|shoal|party|paper|article|session|survey|encounter",
    "group|event|scan"
  ),
  place = c("place", paste0(
    "location|loc|site|feeder|station|room|ward|venue|antenna|logger|reader|receiver|sensor|where"
  ))
), function(words) sprintf("^(id_)?(%s)(_?(id|no|number|name|code))?$", words))

# The positions of the columns, other than those `taken`, that are most surely named for `arg`.
member_named <- function(arg, names, taken = NULL) {
  found <- lapply(member_patterns[[arg]], function(x) setdiff(grep(x, simple_names(names)), taken))
  Find(length, found)
}

# As table_columns(), for a layout whose `members` are the arguments `node` and `gathering` or
# `place`. These get the roles `from` and `to`.
member_columns <- function(table, profiles, layout, call) {
  names <- table$names
  given <- c(layout$members, layout$given["time"])
  roles <- given_roles(names, table$width, given, call)
  for (arg in setdiff(names(layout$members), names(roles))) {
    found <- member_named(arg, names, roles)
    if (length(found) == 1) roles[[arg]] <- found
  }
  finds_time <- is.null(given$time)
  if (finds_time) roles <- c(roles, named_role("time", names, roles, NULL, call))
  open <- setdiff(names(given), names(roles))
  if (length(open) > 0) {
    cli::cli_abort(c(
      "Cannot tell which {cli::qty(length(open))}column{?s} {?is/are} {.arg {open}}.",
      i = "Give {.arg {open}}, by name or position.", i = describe_choices(names, table$width),
      i = if ("gathering" %in% open) "For sightings, give {.arg place} and {.arg within}."
    ), call = call)
  }
  if (finds_time) {
    time <- time_columns(roles, profiles(), names, layout, call)
    roles <- c(roles[names(roles) != "time"], as_roles(time, "time"))
  }
  roles <- roles[order(match(role_args(roles), names(given)))]
  notes <- c(
    if (!all_given(roles, given)) paste0("Taking the columns ", role_arguments(roles, names), "."),
    table$notes,
    if (finds_time) note_unjoined(roles, profiles(), names)
  )
  if (length(notes) > 0) cli::cli_inform(as_bullets(notes, ""), class = "ipp_columns")
  names(roles)[1:2] <- c("from", "to")
  list(roles = roles, read = roles, names = names, width = table$width)
}

# Whether a matrix, or some columns, are all 0 or 1 and too many to be a table of events.
is_incidence <- function(x) {
  NCOL(x) > 3 && (is.numeric(x) || is.logical(x)) && all(utils::head(x, 1000) %in% c(0, 1, NA))
}

# Whether most of a column is 0 or 1, so that a few bad cells are reported later as such.
is_indicator <- function(profile) {
  is_binary <- grepl("^([01]([.,]0+)?|true|false)$", profile$distinct, ignore.case = TRUE)
  sum(profile$counts[is_binary]) > 0.75 * sum(profile$counts)
}

# Beside its indicators, a table of gatherings by nodes may have so many `others`.
has_indicators <- function(profiles, others = length(profiles) / 2) {
  count <- sum(vapply(profiles, is_indicator, NA))
  count > 3 && count >= length(profiles) - others
}

abort_incidence <- function(call) {
  cli::cli_abort(c(
    "This looks like a matrix of gatherings by nodes, and not a table of pairs.",
    i = "Give it to {.fn as_gatherings}, with the {.arg time} of each row."
  ), class = "ipp_gatherings", call = call)
}

# Stops if a table lists gatherings, and says so if it might. `best` are the likeliest columns of
# from, to and time, were it a table of pairs.
check_not_gatherings <- function(profiles, best, names, file, call) {
  if (has_indicators(profiles, 2)) abort_incidence(call)
  time <- profiles[best[3]][[1]]
  time <- time$values %||% time$instants
  has_one_time <- function(j) {
    ids <- profiles[[j]]$values
    anyDuplicated(ids) > 0 && identical(time, time[match(ids, ids)])
  }
  ends <- if (are_unlike(profiles[best[1:2]])) best[1:2]
  gathering <- Find(has_one_time, member_named("gathering", names, best[3]))
  node <- member_named("node", names, c(best[3], gathering))
  if (length(node) != 1) node <- setdiff(ends, gathering)
  if (length(gathering) == 1 && length(node) == 1) {
    abort_long_table(c(node = node, gathering = gathering, time = best[[3]]), names, file, call)
  }
  is_sightings <- length(member_named("place", names)) == 1 && length(node) == 1
  if (is_sightings || length(time) > few_rows && any(vapply(ends, has_one_time, NA))) {
    cli::cli_inform(
      "If the rows are not pairs, but say who was in a group or place, use {.fn as_gatherings}.",
      class = "ipp_columns"
    )
  }
}

# Whether two columns, if there are such, hold separate sets of ids.
are_unlike <- function(ends) {
  all(lengths(ends) > 0) && shared_ids(ends[[1]], ends[[2]]) == 0 &&
    id_likeness(ends[[1]], ends[[2]]) < telling_likeness
}

abort_long_table <- function(roles, names, file, call) {
  code <- paste0(
    "as_gatherings(", if (is.null(file)) "x" else encodeString(file, quote = "\""), ", ",
    role_arguments(roles, names), ")"
  )
  cli::cli_abort(c(
    "This looks like a table of the members of gatherings, and not of pairs.",
    x = "All the rows of one {name_columns(roles[['gathering']], names)} have one time.",
    as_bullets(paste0("To pair the members of each, use `", code, "`."), "i"),
    i = "To tie each member to the gathering itself, use {.code type = \"bipartite\"}. If these are
         pairs after all, give {.arg from} and {.arg to}."
  ), class = "ipp_gatherings", call = call)
}

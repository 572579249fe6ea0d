# Which column plays which role: as the user says, else by its name, else by its values.

# The columns of a table as a list of their `roles`, all that are to be `read`, and the `names`,
# `width` and declared `type`: those of the layout if it has them, else settled here and reported.
# `table` has the last three (`names` is NULL without a header) and may have `notes`. `sample` is a
# function that returns some rows from all over the table, as a list of columns. `file` is NULL for
# a data frame.
table_columns <- function(table, sample, layout, file, call) {
  known <- layout$columns
  names <- table$names
  if (has_known_columns(table, known, file, call)) {
    return(known)
  }
  given <- layout$given
  profiles <- once(function() lapply(sample(), profile_column))
  if (!is.null(layout$members)) {
    return(member_columns(table, profiles, layout, call))
  }
  roles <- settle_roles(names, table$width, profiles, layout, file, call)
  if (!is.null(known) && is.na(roles["weight"]) != is.na(known$roles["weight"])) {
    cause <- "Only some of the files have weights."
    abort_unreadable(file, cause, "Use `weight = FALSE`, or read them apart and use `c()`.", call)
  }
  plain <- is.null(file) & (names(roles) == names[roles])[seq_along(roles)] %in% TRUE
  plain <- plain | names(roles) == "gathering"
  notes <- c(
    if (!all_given(roles[!plain], given)) {
      paste0("Taking the columns ", role_arguments(roles[names(roles) != "gathering"], names), ".")
    },
    rep("Taking the column \"gathering\" too.", !is.null(file) & "gathering" %in% names(roles)),
    table$notes,
    if (table$width > length(roles)) note_spare_columns(roles, profiles, names, given, known)
  )
  if (length(notes) > 0) cli::cli_inform(as_bullets(notes, ""), class = "ipp_columns")
  read <- c(roles, name_columns_of_ends(names, roles))
  list(roles = roles, read = read, names = names, width = table$width, type = table$type)
}

has_known_columns <- function(table, known, file, call) {
  same <- !is.null(known) && identical(table$names %||% known$names, known$names)
  if (same && table$width != known$width) {
    cause <- sprintf("It has no header, and %d columns, not %d.", table$width, known$width)
    abort_unreadable(file, cause, "Read the files apart, and join them with `c()`.", call)
  }
  same
}

# The positions of `from`, `to` and `time`, and of `end`, `duration`, `weight` and `layer` if there
# are any. Further columns of a time are `time2`, `time3` and so on.
settle_roles <- function(names, width, profiles, layout, file, call) {
  given <- layout$given
  if (width < 3) {
    cli::cli_abort(c(
      "Events need three columns (from, to and time), but there {?is/are} only {width}.",
      i = if (!is.null(names)) "Found {name_values(names)}."
    ), call = call)
  }
  roles <- given_roles(names, width, given, call)
  for (role in names(role_patterns)[vapply(given[names(role_patterns)], is.null, NA)]) {
    roles <- c(roles, named_role(role, names, roles, file, call))
  }
  if (!all(core_roles %in% names(roles))) {
    may_gather <- is.null(c(given$from, given$to)) && !identical(layout$type, "bipartite")
    roles <- guess_roles(profiles(), roles, names, file, call, may_gather)
  }
  if (is.null(given$time) && width > length(roles)) {
    time <- time_columns(roles, profiles(), names, layout, call)
    roles <- c(roles[names(roles) != "time"], as_roles(time, "time"))
  }
  if (is.null(layout$columns) || "gathering" %in% names(layout$columns$roles)) {
    roles <- c(roles, gathering = setdiff(which(names == "gathering"), roles)[1])
  }
  roles <- roles[!is.na(roles)]
  roles[order(match(role_args(roles), names(given)))]
}

as_roles <- function(positions, arg) {
  rlang::set_names(positions, paste0(arg, c("", 2:9))[seq_along(positions)])
}

# The argument that each role belongs to.
role_args <- function(roles) {
  sub("[0-9]$", "", names(roles))
}

core_roles <- c("from", "to", "time")
id_roles <- c("from", "to", "layer", "gathering", "from_name", "to_name")

once <- function(f) {
  value <- NULL
  function() value <<- value %||% f()
}

given_roles <- function(names, width, given, call) {
  roles <- integer()
  for (arg in names(Filter(is_chosen, given))) {
    found <- vapply(given[[arg]], find_column, 0L, arg, names, width, call)
    roles <- c(roles, as_roles(found, arg))
  }
  # A start and an end may share their date.
  own <- roles[role_args(roles) != "end" | sum(role_args(roles) == "end") == 1]
  if (anyDuplicated(own)) {
    shared <- role_args(own)[own == own[anyDuplicated(own)]]
    shared <- name_some(sprintf("`%s`", shared), identity)
    cli::cli_abort(paste(shared, "must be different columns."), call = call)
  }
  roles
}

find_column <- function(column, arg, names, width, call) {
  found <- if (is.numeric(column)) intersect(column, seq_len(width)) else which(names == column)
  if (length(found) == 0 && is.character(column)) {
    found <- which(tolower(trim_text(as.character(names))) == tolower(trim_text(column)))
  }
  if (length(found) != 1) {
    cli::cli_abort(c(
      "{.arg {arg}} must pick one column, but {describe(column)} matches {length(found)}.",
      i = describe_choices(names, width)
    ), call = call)
  }
  as.integer(found)
}

describe_choices <- function(names, width) {
  unname(as_bullets(bullet = "i", if (is.null(names)) {
    paste0("There is no header, so give positions from 1 to ", width, ".")
  } else {
    paste0("The columns are ", name_values(names, 15), ".")
  }))
}

name_columns <- function(positions, names) {
  if (is.null(names)) name_numbered("column", positions) else name_values(names[positions])
}

# The roles as the arguments that would give them.
role_arguments <- function(roles, names) {
  shown <- if (is.null(names)) as.character(roles) else quote_text(names[roles])
  shown <- lapply(split(shown, factor(role_args(roles), unique(role_args(roles)))), function(x) {
    if (length(x) > 1) paste0("c(", toString(x), ")") else x
  })
  paste(names(shown), "=", shown, collapse = ", ")
}

# A bullet with the call that would take these roles, or NULL if some are NA.
suggest_call <- function(roles, names, file) {
  if (anyNA(roles)) {
    return(NULL)
  }
  start <- if (!is.null(file)) paste0("read_events(", encodeString(file, quote = "\""))
  code <- paste0(start %||% "as_events(x", ", ", role_arguments(roles, names), ")")
  as_bullets(paste0("For example: `", code, "`"), "i")
}

# Whether the user's arguments alone gave these roles.
all_given <- function(roles, given) {
  !any(vapply(given[role_args(roles)], is.null, NA))
}

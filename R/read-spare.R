# A column that looks as if it bears on time, weight or identity, and is not used, is named in the
# reader's message.

# Each kind of spare column has the arguments that would have settled it, a `pattern` of its names,
# the `kinds` of value that it holds, and a `note` in which its name stands for each %s.
spare_columns <- list(
  end = list(
    args = c("end", "duration"), kinds = c("number", "date", "datetime", "clock"),
    pattern = paste0(
      "^(end|ended|stop|stopped|finish|finished|terminus|until)(_?(at|t|ts|time|date|date_?time|",
      "time_?stamp))?$|^(t|ts|time|date|date_?time)_?(end|stop)$"
    ),
    note = "Each event is an instant, and %s is not used. For events that last, give `end = %s`."
  ),
  duration = list(
    args = c("end", "duration"), kinds = c("number", "date", "datetime", "clock"),
    pattern = "(^|_)dur(ation)?(_|$)",
    note = "Each event is an instant, and %s is not used. For events that last, give
            `duration = %s`."
  ),
  count = list(
    args = "weight", kinds = "number",
    pattern = paste0(
      "^(n|nn|w|wt|num|cnt|times|total|strength|multiplicity)$|^(n|num|number|no)_(of_)?[a-z]+s$|",
      "(^|_)(counts?|freq|frequency|weights?)(_|$)"
    ),
    note = "Each row counts once, and %s is not used. To count a row that often, give
            `weight = %s`."
  ),
  clock = list(
    kinds = c("number", "text", "clock"), pattern = paste0(zone_pattern, "|^(am_?pm|meridiem)$"),
    note = "The time leaves out %s. If that says AM or PM, or gives a zone such as +01:00, add %s
            to `time`."
  ),
  copies = list(
    kinds = c("number", "text"), pattern = "^b?cc$",
    note = "The receivers in %s are not used. To add them, read the log again with `to = %s`, and
            join the two with `c()`."
  )
)

# Sentences on what the columns without a role might have been meant for.
note_spare_columns <- function(roles, profiles, names, given, known) {
  settled <- c(names(Filter(Negate(is.null), given)), setdiff(names(roles), core_roles))
  simple <- replace(simple_names(names), roles[!is.null(names)], "")
  notes <- character()
  for (spare in if (is.null(known)) spare_columns) {
    found <- if (!any(spare$args %in% settled)) grep(spare$pattern, simple)
    found <- Find(function(j) profiles()[[j]]$kind %in% spare$kinds, found)
    if (is.null(found)) next
    name <- quote_text(names[found])
    note <- sprintf(gsub("\n +", " ", spare$note), name, name)
    notes <- c(notes, note, if ("end" %in% spare$args) {
      "That would tie the two nodes for all of that time, which suits a call but not a trip."
    })
    settled <- c(settled, spare$args)
  }
  c(
    if (!is.null(names) && is.null(given$time)) note_unjoined(roles, profiles(), names), notes,
    if (is.null(c(given$layer, known))) note_unused_layer(roles, profiles(), names)
  )
}

# A note on the columns that look like parts of the time and were not joined to it, or NULL.
note_unjoined <- function(roles, profiles, names) {
  at <- roles[role_args(roles) == "time"]
  kinds <- vapply(profiles[at], `[[`, "", "kind")
  dated <- any(kinds == "date") || all(c("year", "day") %in% named_units(names[at]))
  if (any(kinds == "datetime", dated && any(kinds == "clock"), profiles[[at[1]]]$range[2] >= 1e8)) {
    return(NULL)
  }
  parts <- if (dated) calendar_units[4:6] else c(calendar_units, "date|week|weekday|quarter")
  left <- grep(sprintf("^(%s)$", paste(parts, collapse = "|")), simple_names(names))
  left <- Filter(function(j) length(unique(profiles[[j]]$values)) > 1, setdiff(left, roles))
  if (length(left) > 0) {
    paste0(
      "The time leaves out ", name_values(names[left]), ". If that is part of it, name all its ",
      "columns in `time`, or make one column of them."
    )
  }
}

# Names of columns that give an event's kind.
kind_pattern <- paste0(
  "(type|kind|layer)s?$|(^|_)(category|relation|predicate|interaction|medium|channel|action|",
  "behaviou?r|protocol|proto|service|rating|sign|sentiment)$|^(d|dst_?|dest_?)?port$"
)

# A note on a column that looks like the events' kinds and is not used, or NULL. Such a column has a
# few values, and a name that says so or else words for values. One that goes with an id, as a
# pupil's class does, describes the node.
note_unused_layer <- function(roles, profiles, names) {
  named <- grepl(kind_pattern, simple_names(names))
  spare <- setdiff(seq_along(profiles), roles)
  is_kind <- vapply(spare, function(j) {
    values <- profiles[[j]]$values
    count <- length(profiles[[j]]$distinct)
    follows <- function(id) {
      ids <- profiles[[id]]$values
      anyDuplicated(ids) > 0 && identical(values, values[match(ids, ids)])
    }
    count > 1 && if (isTRUE(named[j])) {
      count <= max(few_layers, length(values) / 2)
    } else {
      profiles[[j]]$kind == "text" && count <= min(few_layers, length(values) / 4) &&
        !any(vapply(roles[c("from", "to")], follows, NA))
    }
  }, NA)
  found <- c(intersect(which(named), spare[is_kind]), spare[is_kind])[1]
  if (!is.na(found)) {
    sprintf(
      "All events count as one kind, and %s is not used. To keep the kinds apart, give `%s`.",
      name_columns(found, names), role_arguments(c(layer = found), names)
    )
  }
}

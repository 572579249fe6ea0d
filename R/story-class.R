# The result of story().

# The statements of the log, of its groups, and of some counted `claims`.
new_story <- function(claims, narrator, group, notes, left_out) {
  events <- narrator$events
  ids <- events$nodes$node
  groups <- countable_groups(narrator$groups, events)
  totals <- sum_shards(events, "count_within_groups", groups, once = TRUE)
  span <- if (narrator$is_sampled) started_span(events) else unlist(whole_log(narrator$tally))
  whole <- list(now = list(start = span[1], end = span[2]), query = new_query())
  chance <- within_by_chance(totals)
  rows <- c(list(
    c(whole, kind = "log", observed = totals$all, text = say_log(totals, span, narrator)),
    c(whole, list(
      kind = "groups", observed = totals$within, text = say_groups(totals, chance, group, narrator),
      expected = if (events$type != "bipartite") chance
    ))
  ), lapply(claims, function(claim) c(claim, text = say_claim(claim, narrator))))
  field <- function(path, blank) {
    vapply(rows, function(row) unname(Reduce(`[[`, path, row) %||% blank), blank)
  }
  time <- function(...) restore_time(field(c(...), NA_real_), time_template(events))
  sets <- function(name) lapply(rows, function(row) ids[row$query[[name]]])
  nodes <- sets("nodes")
  nodes[[2]] <- stats::setNames(ids, groups)[!is.na(groups)]
  table <- list2DF(list(
    kind = field("kind", ""), text = field("text", ""), start = time("now", "start"),
    end = time("now", "end"), nodes = nodes, partners = sets("partners"),
    role = field(c("query", "role"), ""), layer = field(c("query", "layer"), ""),
    observed = field("observed", 0), expected = field("expected", NA_real_),
    p_value = field("p_value", NA_real_), since = time("then", "start"), until = time("then", "end")
  ))
  structure(table,
    headlines = stats::setNames(vapply(claims, say_headline, "", narrator), table$text[-(1:2)]),
    notes = notes, left_out = left_out, window = events$window, class = c("ipp_story", "data.frame")
  )
}

# The first and last times at which events start.
started_span <- function(events) {
  range(unlist(list_shards(events, "range_of_starts")))
}

range_of_starts <- function(events, own) {
  if (length(events[["time"]]) > 0) range(events[["time"]])
}

# An id that is in both sets of a bipartite network can't name its group, and so has none.
countable_groups <- function(groups, events) {
  ids <- events$nodes$node
  replace(groups %||% factor(rep(NA, length(ids))), ids %in% ids[duplicated(ids)], NA)
}

say_log <- function(totals, span, narrator) {
  events <- narrator$events
  nodes <- if (events$type == "bipartite") {
    sizes <- table(events$nodes$set)
    targets <- say_count(sizes[["to"]], narrator$nouns$node)
    paste("between", format_count(sizes[["from"]]), "and", targets)
  } else {
    paste("among", say_count(nrow(events$nodes), narrator$nouns$node))
  }
  is_unix <- time_kind(time_template(events)) == "numeric" &&
    narrator$clock$style %in% c("date", "weekday")
  paste0(
    "The log has ", say_count(count_events(events), narrator$nouns$event), " ", nodes,
    if (narrator$is_weighted) paste0(", ", format_amount(totals$all), " in weight"), ", ",
    if (events$type == "directed") "each from a sender to a receiver, ",
    say_stretch(span[1], span[2], narrator$clock, full = TRUE), ".",
    if (narrator$clock$style == "bare") " Its times are numbers with no unit.",
    if (narrator$clock$style == "elapsed") " Its time 0 is taken as midnight.",
    if (is_unix) " Its times are read as Unix time, in UTC."
  )
}

say_groups <- function(totals, chance, group, narrator) {
  sizes <- sort(table(narrator$groups[, drop = TRUE] %||% factor(NULL)), decreasing = TRUE)
  nodes <- narrator$nouns$node[2]
  if (length(sizes) < 2) {
    opening <- if (narrator$are_found) {
      "No groups were found among the "
    } else {
      "There is one group of "
    }
    return(paste0(opening, nodes, "."))
  }
  by <- if (narrator$are_found) "their company" else if (rlang::is_string(group)) group
  kind <- if (narrator$are_found) c("community", "communities") else c("group", "groups")
  left <- sum(is.na(narrator$groups))
  fit_words(function(shown) {
    counts <- format_count(c(sizes))
    if (!narrator$are_found && shown == 3) counts <- paste0(counts, " (", names(sizes), ")")
    if (length(sizes) > 5) counts <- paste(format_count(unique(range(sizes))), collapse = " to ")
    paste0(
      if (is.null(by)) "There are " else paste0("By ", by, ", there are "),
      say_count(length(sizes), kind), " of ", name_all(counts), " ", nodes,
      if (left > 0) paste0(", with ", format_count(left), " in none"), ".",
      if (narrator$events$type != "bipartite") {
        paste0(
          " Within them lie ", say_part(totals$within, totals$all, "all", narrator),
          ", where chance would give ", format_amount(chance), "."
        )
      }
    )
  })
}

#' @rdname story
#' @export
print.ipp_story <- function(x, ...) {
  if (!all(c("kind", "text") %in% names(x))) {
    return(NextMethod())
  }
  is_finding <- !x$kind %in% c("log", "groups")
  lines <- c(
    strwrap(paste(x$text[!is_finding], collapse = " ")), "",
    unlist(lapply(sprintf("%2d. %s", cumsum(is_finding), x$text)[is_finding], function(text) {
      strwrap(substring(text, 5), initial = substr(text, 1, 4), prefix = "    ")
    })),
    strwrap(closing_notes(x)),
    if (endsWith(c(x$text, "")[1], "no unit.")) "Give `unit` to have them told as hours and days."
  )
  writeLines(lines)
  invisible(x)
}

# What is said after the findings of a story.
closing_notes <- function(x) {
  left_out <- attr(x, "left_out") %||% 0
  notes <- attr(x, "notes")
  c(
    if (left_out > 0) {
      paste(count_of(left_out, "slighter finding"), if (left_out == 1) "is" else "are", "left out.")
    } else if (identical(x$kind, c("log", "groups"))) {
      tested <- if (length(notes) > 0) "that could be tested"
      paste(c("Nothing", tested, "stands above chance."), collapse = " ")
    },
    notes
  )
}

#' @rdname story
#' @export
as.data.frame.ipp_story <- function(x, ...) {
  list2DF(c(x))
}

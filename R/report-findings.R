# The sections of a report that give findings. See report-sections.R.

# The longest list of episodes or handovers, and the most ids that are named in a sentence or drawn.
listed_episodes <- 25
listed_cases <- 4

# A table whose rows can be shown on the map, at a `time` and for some `rows` of the node table.
shown_table <- function(work, columns, time, rows, layers = NULL) {
  work$named <- union(work$named, unlist(rows))
  structure(list2DF(columns), time = time, rows = as.list(rows), layers = layers)
}

node_rows <- function(work, ids) {
  match(ids, work$fit$events$nodes$node)
}

rhythms_section <- function(work) {
  code <- run_code(work, paste0("repeats <- rhythms(fit", work$limit, ")"),
    plot = "autoplot(repeats)")
  found <- work$repeats
  unit <- if (time_kind(work$display$read(0)) == "numeric") rhythm_unit(found$period)
  if (!is.null(unit)) {
    work$display <- report_display(work$display$window, unname(unit))
    work$notes <- c(work$notes, paste0(
      "The times are bare numbers. They are shown as ", names(unit),
      "s since the start of day 1, since the log",
      " then repeats daily. The hours may be shifted from those on the wall."
    ))
  }
  finding <- tell_rhythms(found, work$display)
  list(
    finding = finding, code = code,
    text = c(finding, "A rhythm must come round three times to be found. Its strength is the size of
      the swing beside the mean.", tell_sample(found)),
    tables = list(
      rhythms = list2DF(
        c(list(Period = length_labels(found$period, work$display)), measure_columns(found))
      )
    )
  )
}

changes_section <- function(work) {
  grouped <- if (!is.null(work$group)) paste(", group =", group_code(work))
  code <- run_code(
    work, paste0("changes <- change_points(fit", grouped, work$limit, ")"),
    plot = "autoplot(changes)"
  )
  changes <- work$changes
  told <- attr(changes, "evidence")$told
  when <- moment_labels(changes$time, work$display)
  for (k in which(lengths(lapply(told, `[[`, "silence")) > 0)) {
    when[k] <- paste(
      "between", paste(moment_labels(told[[k]]$silence, work$display), collapse = " and ")
    )
  }
  what <- vapply(told, `[[`, "", "sentence")
  # An id at the start of a sentence keeps its case.
  is_word <- grepl("^(meetings|there|nodes?|no|in|for|within|between) ", what)
  what[is_word] <- sub("^(.)", "\\U\\1", what[is_word], perl = TRUE)
  finding <- tell_changes(changes, what, work$display)
  for (k in which(lengths(lapply(told, `[[`, "stretch")) > 0)) {
    ends <- moment_labels(told[[k]]$stretch, work$display)
    what[k] <- paste0(what[k], " Company is compared from ", ends[1], " to ", ends[2], ".")
  }
  columns <- c(
    list(When = when, Kind = changes$kind, `What happened` = what), measure_columns(changes)
  )
  list(
    finding = finding, code = code,
    text = c(if (nrow(changes) == 0) {
      finding
    } else {
      "A change of company is in whom nodes choose to be with. A change of activity is only in who
       is there, and how busy they are. Each is compared with the stretch before it, and the
       strongest come first. A strength near 0 is slight, and one near 1 is complete."
    }, tell_limits(changes)),
    tables = list(changes = shown_table(
      work, columns, changes$time, lapply(told, `[[`, "rows"), lapply(told, `[[`, "layers")
    ))
  )
}

episodes_section <- function(work) {
  code <- run_code(work, paste0("stretches <- episodes(fit", work$limit, ")"),
    plot = "autoplot(stretches)")
  found <- utils::head(work$stretches, listed_episodes)
  rows <- node_rows(work, found$node)
  ends <- lapply(found[c("start", "end")], moment_labels, work$display)
  finding <- if (nrow(found) == 0) {
    attr(found, "untested") %||%
      "No node is far busier than usual at any time, or away for longer than chance allows."
  } else {
    counts <- table(factor(work$stretches$kind, c("burst", "absence")))
    paste0(
      "Single nodes have ", name_all(mapply(count_of, counts, names(counts))[counts > 0]),
      ". The clearest is the ", found$kind[1], " of ", work$names[rows[1]], ", from ",
      ends$start[1], " to ",
      ends$end[1], "."
    )
  }
  columns <- list(
    Node = work$names[rows], Kind = found$kind, From = ends$start, To = ends$end,
    Events = format_count(found$observed), Usual = format_amount(found$expected),
    `Mostly with` = if (any(found$kind == "burst")) found$partners,
    `More than usual` = if (!all(is.na(found[["layer"]]))) found$layer %|% ""
  )
  middle <- (as.double(found$start) + as.double(found$end)) / 2
  list(
    finding = if (nrow(found) > 0) finding, code = code,
    text = c(
      finding,
      if (nrow(found) < nrow(work$stretches)) paste("These are the", nrow(found), "clearest."),
      tell_limits(work$stretches)
    ),
    tables = list(
      episodes = shown_table(
        work, Filter(Negate(is.null), columns), middle, rows, as.list(found[["layer"]])
      )
    )
  )
}

# Compares the stretches beside the strongest change of company, or else the two halves of the
# events.
movers_section <- function(work) {
  events <- validate_tested_fit(work$fit, NULL)$events
  cuts <- as.double(work$changes$time[work$changes$kind == "company"])
  middle <- if (length(cuts) > 0) cuts[1] else stats::median(time_sample(events))
  ends <- event_span(events)
  if (middle >= ends[2] || middle <= ends[1]) middle <- mean(ends)
  edges <- c(max(ends[1], cuts[cuts < middle]), middle, min(ends[2], cuts[cuts > middle]))
  code <- run_code(
    work, paste("edges <-", time_code(edges, time_template(events))),
    paste0("moved <- movers(fit, before = edges[1:2], after = edges[2:3]", work$limit, ")"),
    plot = "autoplot(moved)"
  )
  moved <- work$moved[which(work$moved$p_value <= test_level), ]
  rows <- node_rows(work, moved$node)
  when <- if (length(cuts) > 0) {
    "At the strongest change of company"
  } else {
    "Between the halves of the log"
  }
  finding <- tell_movers(work$names[rows], when)
  if (all(is.na(work$moved$p_value))) finding <- attr(work$moved, "untested")
  at <- moment_labels(edges, work$display)
  groups <- all_groups(work$group, events, work$fit$role, NULL)
  columns <- c(
    list(Node = work$names[rows]), if (!is.null(groups)) list(Group = paste(groups[rows])),
    measure_columns(moved)
  )
  list(
    finding = finding, code = code,
    text = c(finding, paste0(
      "This compares whom each node is with from ", at[1], " to ", at[2], ", and from then to ",
      at[3], ". It covers the ",
      count_of(attr(work$moved, "evidence")$compared, "node"),
      " with at least five contacts in each."
    ), tell_limits(work$moved)),
    tables = list(movers = shown_table(work, columns, rep(middle, length(rows)), rows))
  )
}

identity_section <- function(work) {
  validate_tested_fit(work$fit, NULL)
  code <- run_code(work, paste0("renamed <- handovers(fit, n = ", listed_episodes, work$limit, ")"))
  code <- c(code, tryCatch(
    run_code(work, paste0("taken <- movers(fit, n = ", listed_cases, work$limit, ")")),
    ipp_unanswerable = function(refusal) NULL
  ))
  renamed <- work$renamed[work$renamed$probability > likely, ]
  taken <- work$taken[which(work$taken$p_value <= test_level), ]
  name <- function(ids) work$names[node_rows(work, ids)]
  what <- c(
    sprintf("%s takes over the company of %s", name(renamed$new), name(renamed$old)),
    sprintf("%s changes to other company", name(taken$node))
  )
  if (length(what) == 0) {
    return(
      list(
        code = code,
        text = c(
          "No id takes over from another, or changes its company at once, beyond chance.",
          tell_sample(work$renamed)
        )
      )
    )
  }
  time <- c(as.double(renamed$time), as.double(taken$time))
  finding <- c(
    if (nrow(renamed) > 0) {
      paste0(
        "An id may have been replaced: ",
        name_all(paste(name(renamed$old), "by", name(renamed$new)), listed_cases), "."
      )
    },
    if (NROW(taken) > 0) {
      paste0(
        "Over the whole log, the most complete changes of company are those of ",
        name_all(name(taken$node)), "."
      )
    }
  )
  company <- function(found, keys) {
    if (length(keys) > 0) {
      attr(found, "evidence")$company[attr(found, "evidence")$company$key %in% keys, ]
    }
  }
  columns <- list(
    When = moment_labels(time, work$display), What = what,
    Evidence = c(
      sprintf("%.0f%% likely", 100 * renamed$probability),
      sprintf("p = %s", p_labels(taken$p_value))
    )
  )
  list(
    finding = finding, code = code,
    text = c("A new badge or address shows as one id that takes over the company of another. An id
      that passes to someone else shows as a change to other company. These are leads only: a
      newcomer who takes a leaver's job looks the same, and so does someone who really moves. The
      bars show each one's leading partners.", tell_sample(work$renamed)),
    tables = list(
      ids = shown_table(work, columns, time, node_rows(work, c(renamed$new, taken$node)))
    ),
    html = company_html(
      rbind(
        company(renamed, utils::head(paste(renamed$old, renamed$new), listed_cases)),
        company(taken, taken$node)
      )
    )
  )
}

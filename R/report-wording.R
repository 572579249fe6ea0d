# The sentences of a report. Each is computed from a result.

two_digits <- function(x) {
  ifelse(x > 0 & x < 0.01, sprintf("%.3f", x), sprintf("%.2f", x))
}

# Times as a sentence gives them: as finely as the length of the window calls for.
moment_labels <- function(times, window) {
  display <- time_display(window$start, window)
  at <- display$read(as.double(times))
  span <- observed_time(window) / display$per
  if (time_kind(at) == "numeric") {
    return(vapply(round(at, 3 - floor(log10(span))), axis_numbers, ""))
  }
  by_day <- time_kind(at) == "Date" || span > 200 * wall_day
  format(at, paste0("%a %d %b %Y", if (!by_day) if (span > 7200) " %H:%M %Z" else " %H:%M:%S %Z"))
}

# "at time 14.5", or "on Fri 06 Dec 2019".
moments_phrase <- function(times, window) {
  bare <- time_kind(time_display(window$start, window)$read(0)) == "numeric"
  lead <- if (!bare) "on" else if (length(times) == 1) "at time" else "at times"
  paste(lead, name_some(moment_labels(times, window), identity))
}

tell_changes <- function(changes, window) {
  count <- nrow(changes)
  if (count == 0) {
    return("Nothing changes beyond chance in who meets whom.")
  }
  paste0(
    "Who meets whom changes ",
    if (count == 1) "once, " else paste(count, "times beyond chance. The strongest change is "),
    moments_phrase(changes$time[1], window), ", with a strength of ",
    two_digits(changes$strength[1]), if (changes$strength[1] < 0.05) ", which is slight", ".",
    if (count > 1) {
      paste0(
        if (count == 2) " The other is " else " The next are ",
        moments_phrase(changes$time[2:min(count, 4)], window), "."
      )
    }
  )
}

tell_rhythms <- function(found, window) {
  if (nrow(found) == 0) {
    return("No rhythm that comes round three times or more stands above chance.")
  }
  display <- time_display(window$start, window)
  unit <- unit_seconds(display$read(0)) / display$per
  usual <- c("an hour" = 3600, "a day" = wall_day, "a week" = 7 * wall_day, "a year" = 31557600)
  found <- utils::head(found, 4)
  names <- vapply(found$period * (unit %|% 1), function(seconds) {
    names(usual)[abs(seconds / usual - 1) < 0.03][1]
  }, "")
  gloss <- paste0(" (", names, if (is.na(unit)) ", if times are seconds", ")")
  periods <- paste0(
    "every ", period_labels(found$period, window), if (is.na(unit)) " time units",
    ifelse(is.na(names), "", gloss)
  )
  kinds <- attr(found, "evidence")$kinds
  by_kind <- split(periods, kinds$kind[match(found$period, kinds$period)])
  subjects <- c(activity = "Activity rises and falls", behaviour = "Who meets whom repeats")
  lists <- vapply(by_kind, name_some, "", identity)
  paste0(subjects[names(by_kind)], " ", lists, ".", collapse = " ")
}

tell_movers <- function(moved, when) {
  clear <- moved$node[moved$p_value <= test_level]
  if (length(clear) == 0) {
    return(paste0(when, ", none of the nodes that turn furthest does so beyond chance."))
  }
  who <- if (length(clear) == 1) "the node that moves" else "the nodes that move"
  paste0(
    when, ", ", who, " furthest ", if (length(clear) == 1) "is " else "are ",
    name_some(short_labels(utils::head(clear, 5), 60), identity), ", beyond chance."
  )
}

tell_groups <- function(x, group, clusters) {
  groups <- as_groups(group, attr(x, "nodes"))
  if (nlevels(groups) < 2) {
    return("The nodes form one group.")
  }
  if (!is.null(clusters)) {
    sizes <- name_some(sort(tabulate(groups), decreasing = TRUE), format_count, 12)
    clear <- max(attr(clusters, "silhouette")$width) >= 0.5
    return(paste0(
      "By their usual company, the nodes fall into ", nlevels(groups), " groups, of ", sizes,
      " nodes. These ", if (clear) "are well separated." else "overlap, so they are a rough guide."
    ))
  }
  positions <- rowMeans(as.array(apply_normalise(x, NULL)), na.rm = TRUE, dims = 2)
  known <- !is.na(groups) & !is.na(positions[, 1])
  groups <- factor(groups[known])
  lead <- paste0(
    "There are ", format_count(nlevels(groups)), " groups",
    if (is.null(names(group))) paste(" by", group), "."
  )
  if (nlevels(groups) < 2 || all(tabulate(groups) < 2)) {
    return(lead)
  }
  paste0(
    lead, " Judged by its average position, a node is nearest to the rest of its own group ",
    percent(share_at_home(positions[known, , drop = FALSE], groups)), " of the time. Guessing the ",
    "largest group would be right ", percent(max(tabulate(groups)) / length(groups)),
    " of the time."
  )
}

# The share of rows that are nearer to the mean of the rest of their group than to any other's.
share_at_home <- function(positions, groups) {
  sizes <- tabulate(groups)
  centres <- rowsum(positions, groups) / sizes
  squares <- outer(rowSums(positions^2), rowSums(centres^2), "+") -
    2 * tcrossprod(positions, centres)
  own <- cbind(seq_along(groups), groups)
  size <- sizes[groups]
  squares[own] <- ifelse(size > 1, squares[own] * (size / (size - 1))^2, Inf)
  mean(max.col(-squares, "first") == own[, 2])
}

tell_similarity <- function(similarity, changes) {
  values <- as.matrix(similarity)
  least <- sort(arrayInd(which.min(values), dim(values)))
  lowest <- min(values, na.rm = TRUE)
  if (lowest >= 0.995) {
    return("The fit is nearly the same at all times: every similarity is above 0.99.")
  }
  paste0(
    "The network is least alike ",
    moments_phrase(attr(similarity, "times")[least], attr(similarity, "window")),
    ", with a similarity of ", sprintf("%.2f", lowest), ".",
    if (identical(nrow(changes), 0L)) " As no change stands above chance, that may be noise."
  )
}

# The first and last time of the events, or of their window if they are on a cluster.
event_span <- function(events) {
  range(events[["time"]] %||% unlist(periods_of(events$window)), events[["end"]])
}

tell_span <- function(events) {
  ends <- moment_labels(event_span(events), events$window)
  paste0(describe_events(events), ", from ", ends[1], " to ", ends[2])
}

tell_events <- function(fit) {
  events <- fit$events
  periods <- periods_of(events$window)
  gaps <- sum(periods$start[-1] > periods$end[-length(periods$end)])
  share <- percent(1 - observed_time(events$window) / diff(range(unlist(periods))))
  idle <- if (!is_distributed(fit)) {
    sum(tabulate(c(events[["from"]], events[["to"]]), nrow(events$nodes)) == 0)
  }
  most <- max_tested_events()
  c(
    paste0("The log has ", tell_span(events), "."),
    if (gaps > 0) {
      paste0(
        "The window leaves out ", count_of(gaps, "gap"), " with no events, or ", share,
        " of that time."
      )
    },
    if (isTRUE(idle > 0)) paste0("There are no events for ", count_of(idle, "node"), "."),
    if (!is_distributed(fit) && count_events(events) > most) {
      paste0(
        "Changes and rhythms were sought in a fixed sample of ",
        format(100 * most / count_events(events), digits = 2), "% of the pairs."
      )
    }
  )
}

tell_settings <- function(fit) {
  choice <- fit$selection$held_out
  options <- option_names(fit)
  settings <- paste0(
    "Each node has a position in ", count_of(fit$d, "dimension"), ". The smoothing over time is: ",
    format(fit$intensity, template = time_template(fit$events)), ".",
    if (!is.null(options)) paste0(" The options are: ", options, ".")
  )
  why <- if (length(fit$selection) == 0) {
    "These settings were given, not chosen from the data."
  } else if (is.null(choice)) {
    chosen <- paste(vapply(fit$selection, format, ""), collapse = "; and ")
    paste0("The package chose ", chosen, ". The rest was given, or left at its default.")
  } else if (choice$verdict == "too little") {
    "These settings are a fallback."
  } else {
    sprintf(paste(
      "To choose them, a fifth of all pairs were hidden, and each setting was asked to tell a",
      "node's hidden partner from another node. This one was right %s of the time, where chance",
      "gives 50%%."
    ), percent(choice$score))
  }
  c(settings, why)
}

# The sentences of a report. Each is computed from a result.

two_digits <- function(x) {
  sprintf(c("%.2f", "%.3f")[1 + (x > 0 & x < 0.01)], x)
}

p_labels <- function(p) {
  replace(sprintf("%.3f", p), p < 0.001, "< 0.001")
}

# `what` holds the sentence of each change.
tell_changes <- function(changes, what, display) {
  count <- nrow(changes)
  if (count == 0) {
    return(attr(changes, "untested") %||% "Nothing changes beyond chance in who meets whom.")
  }
  company <- sum(changes$kind == "company")
  times <- function(n) if (n == 1) "once" else paste(n, "times")
  kinds <- c(
    if (company > 0) paste("Who meets whom changes", times(company)),
    if (company < count) {
      paste(
        if (company > 0) "who is active changes" else "Who is active changes",
        times(count - company)
      )
    }
  )
  clauses <- strsplit(sub("[.]$", "", what[1]), "; ", fixed = TRUE)[[1]]
  leading <- seq_along(clauses) <= 2 | startsWith(clauses, "the overall rate")
  paste0(
    paste(kinds, collapse = ", and "), if (count == 1) ", " else ". The strongest change is ",
    moments_phrase(changes$time[1], display), ". ",
    paste(clauses[leading], collapse = "; "), "."
  )
}

tell_rhythms <- function(found, display) {
  if (nrow(found) == 0) {
    return("No rhythm that comes round three times or more stands above chance.")
  }
  unit <- unit_seconds(display$read(0)) / display$per
  usual <- c("an hour" = 3600, "a day" = wall_day, "a week" = 7 * wall_day, "a year" = 31557600)
  found <- utils::head(found, 4)
  names <- vapply(found$period * (unit %|% 1), function(seconds) {
    names(usual)[abs(seconds / usual - 1) < calendar_slack][1]
  }, "")
  gloss <- paste0(" (", names, if (is.na(unit)) ", if times are seconds", ")")
  periods <- paste0(
    "every ", length_labels(found$period, display), if (is.na(unit)) " time units",
    ifelse(is.na(names), "", gloss)
  )
  kinds <- attr(found, "evidence")$kinds
  by_kind <- split(periods, kinds$kind[match(found$period, kinds$period)])
  subjects <- c(activity = "Activity rises and falls", behaviour = "Who meets whom repeats")
  lists <- vapply(by_kind, name_some, "", identity)
  paste0(subjects[names(by_kind)], " ", lists, ".", collapse = " ")
}

tell_movers <- function(names, when) {
  if (length(names) == 0) {
    return(paste0(when, ", no single node changes its company beyond chance."))
  }
  who <- if (length(names) == 1) "the clearest mover is" else "the clearest movers are"
  paste0(when, ", ", who, " ", name_all(short_labels(names, 60), named_nodes), ".")
}

# Clusters are well separated from this silhouette width on.
clear_silhouette <- 0.5

tell_groups <- function(scene, group, clusters) {
  groups <- droplevels(scene$groups)
  if (nlevels(groups) < 2) {
    return("The nodes form one group.")
  }
  if (!is.null(clusters)) {
    sizes <- name_some(
      sort(tabulate(groups), decreasing = TRUE), format_count, max_timeline_colours
    )
    clear <- max(attr(clusters, "silhouette")$width) >= clear_silhouette
    return(paste0(
      "By their usual company, the ", if (scene$drawn < length(groups)) "drawn ",
      "nodes fall into ", nlevels(groups),
      " groups, of ", sizes, " nodes. These ",
      if (clear) "are well separated." else "overlap, so they are a rough guide."
    ))
  }
  paste0(
    "There are ", format_count(nlevels(groups)), " groups",
    if (is.null(names(group))) paste(" by", group), "."
  )
}

tell_similarity <- function(similarity, changes, display) {
  values <- as.matrix(similarity)
  least <- sort(arrayInd(which.min(values), dim(values)))
  lowest <- min(values, na.rm = TRUE)
  if (lowest >= 0.995) {
    return("The network is nearly the same at all times, so this picture shows no change.")
  }
  paste0(
    "The network is least alike ",
    moments_phrase(attr(similarity, "times")[least], display),
    ", with a similarity of ", sprintf("%.2f", lowest), ".",
    if (identical(nrow(changes), 0L)) " As no change stands above chance, that may be noise."
  )
}

tell_span <- function(events, display) {
  ends <- moment_labels(event_span(events), display)
  paste0(describe_events(events), ", from ", ends[1], " to ", ends[2])
}

tell_events <- function(fit, counts, display) {
  events <- fit$events
  periods <- periods_of(events$window)
  gaps <- sum(periods$start[-1] > periods$end[-length(periods$end)])
  share <- percent(1 - observed_time(events$window) / diff(range(unlist(periods))))
  idle <- sum(counts == 0)
  c(
    paste0("The log has ", tell_span(events, display), "."),
    if (gaps > 0) {
      paste0(
        "The window leaves out ", count_of(gaps, "gap"), " with no events, or ", share,
        " of that time."
      )
    },
    if (idle > 0) paste0("There are no events for ", count_of(idle, "node"), ".")
  )
}

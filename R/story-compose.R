# The story of a fit: its findings, each told once, in order of importance. See ?story.

# Several tests are heard, so each must pass this level.
story_level <- 0.02

# The most events that the findings are sought in.
max_story_events <- function(events) {
  is_set <- on_cluster(events) || !is.null(getOption("ipp.max_tested_events"))
  if (is_set) max_tested_events() else 1e7
}

# The one log that all of a story's findings are sought in.
told_log <- function(fit, threads, call) {
  contact_log(tested_log(fit, max_story_events(fit$events), NULL, threads, call), threads)
}

# The `story`, with its `narrator`, its `communities` if it has any, and the `claims` of its
# findings.
compose_story <- function(fit, tested, group, n, nouns, unit, threads, call) {
  events <- fit$events
  groups <- all_groups(group, events, fit$role, call)
  narrator <- new_narrator(events, tested, groups, nouns, unit, is.null(group), call)
  notes <- character()
  # Where the log is too small for a question, the story says so and goes on.
  attempt <- function(code) {
    on.exit(collect_garbage(length(tested$table$time), full = TRUE))
    tryCatch(code, ipp_unanswerable = function(refusal) {
      notes <<- c(notes, paste(c(refusal$message, refusal$body[1]), collapse = " "))
      NULL
    })
  }
  times <- narrator$tally$time[ceiling(stats::ppoints(100) * length(narrator$tally$time))]
  times <- restore_time(unique(times), time_template(events))
  communities <- attempt(
    follow_communities(validate_tested_fit(fit, call), tested, times, NULL, threads, call)
  )
  if (is.null(group)) narrator$groups <- named_communities(communities, narrator, fit$role)
  propose <- if (is.null(communities)) {
    function(time) NULL
  } else {
    history_blocks(communities, events, fit$role, narrator$tally)
  }

  everybody <- rep(TRUE, nrow(events$nodes))
  tested$network <- whole_network(tested)
  changes <- attempt(search_changes(tested, narrator$groups, everybody, call, propose, story_level))
  egos <- seq_along(everybody) %in% ego_rows(events, fit$role)
  moves <- attempt(
    search_movers(tested$events, everybody, egos, tested, NULL, max_claims, threads, call)
  )
  tested$network <- NULL
  found <- attempt(locate_episodes(tested, everybody, threads, in_detail = FALSE))
  episodes <- told_episodes(found, narrator$tally)
  couples <- attempt(locate_handovers(node_histories(tested), max_claims, threads))
  news <- function(claims) {
    is_news <- function(x) x$holds && (x$form != "share" || moves_rate(x, narrator))
    Filter(is_news, with_counts(claims, narrator))
  }
  handovers <- news(story_of_handovers(couples, episodes, narrator))
  replaced <- unlist(lapply(handovers, function(claim) claim$query$nodes))
  claims <- c(handovers, news(c(
    story_of_changes(changes$changes, narrator), story_of_episodes(episodes, replaced, narrator),
    if (!is.null(moves)) story_of_takeovers(moves$top, narrator)
  )))
  claims <- with_trades(told_once(claims, narrator$tally), narrator)
  left_out <- max(0, length(claims) - n)
  claims <- claims[utils::head(by_importance(claims, narrator), length(claims) - left_out)]
  notes <- unique(
    c(notes, changes$untested, attr(found, "untested"), describe_sample(tested$sample))
  )
  list(
    story = new_story(claims, narrator, group, notes, left_out), narrator = narrator,
    claims = claims,
    communities = communities
  )
}

# Each node's main community, under the name of its busiest member.
named_communities <- function(communities, narrator, role) {
  main <- communities$main[match(seq_along(narrator$names), ego_rows(narrator$events, role))]
  if (is.null(main)) {
    return(NULL)
  }
  ids <- sort(unique(main))
  busiest <- order(-diff(narrator$tally$offset))
  factor(main, ids, make.unique(narrator$names[busiest[match(ids, main[busiest])]]))
}

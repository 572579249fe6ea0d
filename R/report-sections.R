# The sections of a report. A section is a list of any of
#
# id, title   its anchor and heading
# finding     sentences for the summary at the top of the page
# text        paragraphs
# plot        a ggplot, with its `alt` text and its `height` in inches
# scene       what the player shows, from player_scene()
# table       a data frame of text
# code        the lines that gave the rest
#
# The code is what is run, in an environment that the sections share, so the page cannot misquote
# it.

report_nodes <- 1000
report_times <- 150

report_sections <- function(input) {
  work <- list2env(input[c("fit", "group")], parent = topenv())
  changes <- new_section("changes", "When did it change?", changes_section, work)
  moved <- new_section("movers", "Who moved?", movers_section, work)
  list(
    new_section("groups", "The groups through time", groups_section, work),
    new_section("map", "The nodes in motion", map_section, work),
    new_section("times", "Which times are alike?", times_section, work),
    changes,
    new_section("rhythms", "What repeats?", rhythms_section, work),
    moved,
    new_section("data", "What was read", function(work) data_section(work, input$notes), work),
    new_section("settings", "What was chosen, and why", settings_section, work)
  )
}

# Where the package refuses a question, the section gives its reason.
new_section <- function(id, title, make, work) {
  content <- tryCatch(make(work), rlang_error = function(refusal) {
    reason <- plain_message(refusal)
    list(text = reason, finding = if (inherits(refusal, "ipp_unanswerable")) refusal$message)
  })
  c(list(id = id, title = title), content)
}

# Runs lines of code that end in a plot.
run_code <- function(work, ...) {
  code <- c(...)
  plot <- withCallingHandlers(eval(str2expression(code), work),
    ipp_passed_over = function(message) invokeRestart("muffleMessage")
  )
  list(plot = plot, code = code)
}

group_code <- function(work) {
  if (is.null(names(work$group)) && !is.null(work$group)) deparse1(work$group) else "group"
}

changes_section <- function(work) {
  section <- run_code(work, "changes <- change_points(fit)", "autoplot(changes)")
  changes <- work$changes
  window <- work$fit$events$window
  finding <- tell_changes(changes, window)
  top <- utils::head(changes, 10)
  c(section[c(nrow(changes) > 0, TRUE)], list(
    finding = finding, height = 2.8,
    text = c(finding, "A change is in who meets whom. Getting busier or quieter is not one. Its
      strength is near 0 if the stretches on either side are alike, and near 1 if they have nothing
      in common. The p-values allow for the search over all times."),
    alt = paste("The strength of each change, along time.", finding),
    table = list2DF(c(list(Time = moment_labels(top$time, window)), measure_columns(top)))
  ))
}

rhythms_section <- function(work) {
  section <- run_code(work, "repeats <- rhythms(fit)", "autoplot(repeats)")
  found <- work$repeats
  window <- work$fit$events$window
  finding <- tell_rhythms(found, window)
  c(section, list(
    finding = finding, height = 3.8,
    text = c(finding, "A rhythm must come round at least three times to be found. Its strength is
      the size of the swing beside the mean."),
    alt = paste("The strength of repetition at each period.", finding),
    table = list2DF(c(list(Period = period_labels(found$period, window)), measure_columns(found)))
  ))
}

# Compares the stretches beside the strongest change, or else the two halves of the events.
movers_section <- function(work) {
  events <- validate_tested_fit(work$fit, NULL)$events
  cuts <- as.double(work$changes$time)
  middle <- if (length(cuts) > 0) cuts[1] else stats::median(events[["time"]])
  ends <- event_span(events)
  if (middle >= ends[2] || middle <= ends[1]) middle <- mean(ends)
  edges <- c(max(ends[1], cuts[cuts < middle]), middle, min(ends[2], cuts[cuts > middle]))
  section <- run_code(
    work, paste("edges <-", time_code(edges, time_template(events))),
    "moved <- movers(fit, before = edges[1:2], after = edges[2:3])", "autoplot(moved)"
  )
  moved <- work$moved
  when <- if (length(cuts) > 0) "At the strongest change" else "Between the halves of the log"
  finding <- tell_movers(moved, when)
  at <- moment_labels(edges, events$window)
  labels <- if (!is.null(work$group)) {
    rows <- match(moved$node, events$nodes$node)
    given <- if (is.null(names(work$group))) events$nodes[[work$group]][rows]
    list(Group = paste(given %||% work$group[match(moved$node, names(work$group))]))
  }
  c(section, list(
    finding = finding, height = 3.4,
    text = c(finding, paste0(
      "This compares whom each node is with from ", at[1], " to ", at[2], ", and from then to ",
      at[3], ". A turn of 1.41 is a right angle. The comparison covers the ",
      count_of(attr(moved, "evidence")$compared, "node"), " with at least five contacts in each."
    )),
    alt = paste("How far the leading movers turned, beside chance.", finding),
    table = list2DF(c(list(Node = moved$node), labels, measure_columns(moved)))
  ))
}

time_code <- function(times, template) {
  numbers <- paste0("c(", toString(number_labels(times)), ")")
  switch(time_kind(template),
    numeric = numbers,
    Date = paste0(".Date(", numbers, ")"),
    POSIXct = paste0(".POSIXct(", numbers, ", ", deparse1(attr(template, "tzone")[1]), ")")
  )
}

groups_section <- function(work) {
  fit <- work$fit
  count <- length(owner_rows(fit$events, fit$role))
  sampled <- count > report_nodes
  found <- is.null(work$group)
  section <- run_code(
    work,
    if (length(fit$grid) > report_times) {
      sprintf("times <- fit$grid[round(seq(1, length(fit$grid), length.out = %d))]", report_times)
    } else {
      "times <- fit$grid"
    },
    if (sampled) sprintf("nodes <- rownames(predict(fit, times[1], max_nodes = %d))", report_nodes),
    if (sampled && !is.null(work$moved)) "nodes <- union(nodes, moved$node)",
    paste0("x <- predict(fit, times", if (sampled) ", nodes", ")"),
    if (found) "clusters <- cluster_trajectories(x, max_k = 12)",
    if (found) "usual <- function(labels) which.max(tabulate(labels))",
    if (found) "group <- factor(apply(as.matrix(clusters), 1, usual))",
    paste0("autoplot(x, group = ", group_code(work), ")")
  )
  finding <- tell_groups(work$x, work$group, work$clusters)
  sample <- paste(
    "This section and the map show", format_count(nrow(work$x)), "of the", format_count(count),
    paste0("nodes: an even sample", if (!is.null(work$moved)) ", and the movers", ".")
  )
  c(section, list(
    finding = finding, height = 5,
    text = c(finding, paste(
      "Nodes that keep the same company lie close together. Lines that draw together are groups",
      "that mix, and lines that part are groups that keep to themselves.", if (sampled) sample
    )),
    alt = paste("The trajectories of the groups, along time.", finding)
  ))
}

map_section <- function(work) {
  if (is.null(work$x)) cli::cli_abort("There are no trajectories to draw.")
  grouped <- !is.null(work$group)
  list(
    scene = player_scene(work$x, work$group),
    text = "Each dot is a node. Press Play or drag the slider to move through time. To follow a
      node, type its id or tap its dot.",
    code = paste0("animate_trajectories(x", if (grouped) paste(", group =", group_code(work)), ")")
  )
}

times_section <- function(work) {
  finer <- if (uses_directions(work$fit) && !is_distributed(work$fit)) {
    sprintf(", bandwidth = %.3g", detail_bandwidth(work$fit$events))
  }
  section <- run_code(
    work, paste0("similarity <- time_similarity(fit", finer, ")"),
    paste0("autoplot(similarity", if (NROW(work$changes) > 0) ", changes", ")")
  )
  finding <- tell_similarity(work$similarity, work$changes)
  c(section, list(
    height = 5.6,
    text = c(finding, "Each point compares the whole network at two times, and is darker the more
      alike they are. A dark square on the diagonal is a steady stretch. A dark patch away from it
      is a state that came back. A time with few events is noisy, and looks unlike all others."),
    alt = paste("A map of the similarity between every two times.", finding)
  ))
}

# An automatic fit is smoothed for its single nodes, and the whole network can bear less. This is
# 1/100 of the window, if that spans a tick of the clock and the kernel holds four events of a node.
detail_bandwidth <- function(events) {
  share <- min(max(1 / 100, nrow(events$nodes) / count_events(events)), 1 / 8)
  max(share * observed_time(events$window), clock_of(events)$tick)
}

data_section <- function(work, notes) {
  text <- c(paste(tell_events(work$fit), collapse = " "), notes)
  if (is_distributed(work$fit)) {
    return(list(text = text))
  }
  c(run_code(work, "autoplot(fit$events)"), list(
    text = text, height = 2.8, alt = "A bar chart of how much happened, along time."
  ))
}

settings_section <- function(work) {
  warning <- c(rank_weakness(work$fit), fit_weakness(work$fit))
  choice <- work$fit$selection$held_out
  c(if (is_number(choice$score)) run_code(work, "autoplot(fit$selection$held_out)"), list(
    # Whether the network is still is for the section on changes to sum up.
    finding = if (!identical(choice$verdict, "still")) warning,
    text = c(tell_settings(work$fit), warning), height = 5,
    alt = "The score of each setting that was tried, with the chosen one marked."
  ))
}

measure_columns <- function(table) {
  size <- intersect(c("strength", "distance"), names(table))
  columns <- list(
    two_digits(table[[size]]),
    ifelse(table$p_value < 0.001, "< 0.001", sprintf("%.3f", table$p_value))
  )
  stats::setNames(columns, c(tools::toTitleCase(size), "p-value"))
}

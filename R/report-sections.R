# The sections of a report, as HTML. They describe the pictures and give counts. Every claim about
# what happened is the story's.

section_html <- function(id, title, ...) {
  html_tag("section", id = id, text_tags("h2", title), ...)
}

# The words "nodes" and "events" in some fixed sentences are those of the `nouns`.
in_nouns <- function(scene, ...) {
  words <- unlist(scene$narrator$nouns)
  names(words) <- c("{node}", "{nodes}", "{event}", "{events}")
  text <- gsub("\n +", " ", paste(c(...), collapse = " "))
  for (word in names(words)) text <- gsub(word, words[[word]], text, fixed = TRUE)
  text
}

figure_html <- function(id, scene, ...) {
  html_tag(
    "figure", html_tag("div", id = paste0(id, "-view")),
    html_tag("figcaption", id = paste0(id, "-caption"), escape_html(in_nouns(scene, ...)))
  )
}

story_section <- function(scene) {
  story <- scene$story
  terms <- in_nouns(
    scene, "Each row of the log is one {event}: a time, and the two {nodes} that took part.",
    if (scene$narrator$nouns$node[1] == "node") {
      "A node may be a person, an animal, a place or a thing."
    },
    "Company means the partners that one {node} has, and a community is a set of {nodes} that keep
     the same company.",
    if (scene$narrator$are_found) "Each community is named after its busiest member.",
    if (scene$narrator$is_weighted) "Each row also has a weight, and the story adds those up.",
    if (length(scene$claims) > 0) "Open a statement to see the rows behind it."
  )
  statements <- Map(statement_html, scene$claims, story$text[-(1:2)], scene$evidence, list(scene))
  section_html(
    "story", "The story", text_tags("p", story$text[1:2]),
    html_tag("p", class = "aside", escape_html(terms)), html_tag("ol", statements),
    text_tags("p", closing_notes(story))
  )
}

statement_html <- function(claim, text, evidence, scene) {
  narrator <- scene$narrator
  sides <- compared_weights(claim)
  bars <- sprintf(
    "<div><span>%s</span><i style=\"width:%.1f%%\"></i><b>%s</b></div>", c("Counted", "Usual"),
    70 * sides / max(sides), format_amount(sides)
  )
  rows <- evidence$rows
  rows[c("from", "to")] <- lapply(rows[c("from", "to")], function(k) narrator$events$nodes$node[k])
  template <- time_template(narrator$events)
  ends <- intersect(c("time", "end"), names(rows))
  rows[ends] <- lapply(rows[ends], function(times) {
    if (is.numeric(template)) paste(times) else format_time(times, template)
  })
  count <- claim$counts["now", "rows"]
  label <- if (nrow(rows) < count) {
    paste(nrow(rows), "of its", format_count(count), "rows, evenly spread over the stretch")
  } else {
    paste("Its", count_of(count, "row"))
  }
  html_tag("li", html_tag(
    "details", class = "statement", text_tags("summary", text),
    html_tag("div", class = "bars", bars),
    html_tag("p", class = "aside", escape_html(say_comparison(claim, narrator))),
    html_tag("div", class = "series"), html_tag("div", class = "who"),
    if (count > 0) html_tag("details", text_tags("summary", label), table_html(rows, "rows"))
  ))
}

picture_sections <- function(scene) {
  narrator <- scene$narrator
  count <- length(scene$counts)
  sizes <- tabulate(scene$key)
  communities <- NROW(attr(scene$communities, "centres"))
  legend <- sprintf(
    paste0(
      "<button type=\"button\" data-group=\"%d\">",
      "<i style=\"background:%s\"></i>%s <small>(%s)</small></button>"
    ),
    c(scene$keyed, 0L)[seq_along(sizes)], scene$colours, escape_html(short_labels(scene$keys, 60)),
    escape_html(vapply(sizes, say_count, "", narrator$nouns$node))
  )
  c(
    section_html(
      "timeline", "Who is with whom, and when?", html_tag("div", class = "legend", legend),
      html_tag("p", id = "members"),
      figure_html(
        "timeline", scene, "Each row is one {node}, and is blank at times with no {events}.",
        if (narrator$events$type == "bipartite") {
          "Its colour is that of its group."
        } else {
          "Its colour is that of the group with which it has most {events} then."
        },
        if (scene$drawn < count) {
          paste("This and the map show", format_count(scene$drawn), "of the", format_count(count),
            "{nodes}: those in the story, and the busiest."
          )
        },
        if (length(scene$rows) < count) {
          paste0("A search finds the busiest ", format_count(length(scene$rows)), ".")
        },
        if (any(scene$steps$follows_gap)) "Long silences are closed up.",
        "Click to choose a time and a row, or use the controls above."
      )
    ),
    if (communities > 1) {
      section_html("flow", "What becomes of the communities?", figure_html(
        "flow", scene, "Each band is a community, and is as wide as its members who are there. It
        has the colour of the group that makes up most of it, or is pale if none does. A ribbon
        shows {nodes} that move when a community begins or ends.",
        if (communities > max_lanes) paste("The largest", max_lanes, "are shown.")
      ))
    },
    section_html("map", "Whose company does each keep?", figure_html(
      "map", scene, "Each dot is one {node} with {events} in the chosen step, in the colour of its
      group. It lies on a group's patch if it keeps that group's usual company around that time, and
      between patches if it keeps that of several. Choose a dot, or type a name above."
    )),
    section_html("activity", "How much happens?", figure_html(
      "activity", scene, "The number of {events} that start in each step of the slider."
    )),
    section_html("times", "Which times are alike?", figure_html(
      "times", scene, "Each point compares the whole log at two times, and is darker the more alike
      they are. A dark square on the diagonal is a steady stretch, and a dark patch away from it is
      a state that came back. A time with few {events} looks unlike all others."
    ))
  )
}

groups_section <- function(scene) {
  events <- scene$fit$events
  between <- sum_shards(events, "count_between_keys", scene$key, once = TRUE)
  is_directed <- events$type != "undirected"
  if (!is_directed) between <- between + t(between) - diag(diag(between), nrow(between))
  labels <- short_labels(sub("^Community of ", "", scene$keys), 24)
  corner <- if (is_directed) "From" else "Group"
  mixing <- stats::setNames(data.frame(labels, between), c(corner, labels))
  most <- max(2, min(max_legend_keys, nrow(events$nodes) / 3))
  is_kind <- vapply(events$nodes, function(x) {
    is.atomic(x) && data.table::uniqueN(x, na.rm = TRUE) %in% 2:most
  }, NA)
  columns <- utils::head(events$nodes[is_kind & events$type != "bipartite"], c(Inf, 5))
  shares <- vapply(columns, function(x) {
    totals <- sum_shards(events, "count_within_groups", factor(x), once = TRUE)
    round(100 * c(totals$within, within_by_chance(totals)) / totals$all, 1)
  }, c(`Within one value (%)` = 0, `By chance (%)` = 0))
  content <- c(
    if (length(labels) > 1) {
      text <- in_nouns(scene, "The number of {events} between each two groups, over the whole log.")
      c(text_tags("p", text), table_html(mixing, "mixing", sqrt(between / max(between))))
    },
    if (length(columns) > 0) {
      c(
        text_tags("p", in_nouns(scene, "For each attribute, the share of all {events} whose two
          {nodes} have the same value. Chance is the share if each picked partners at random, in
          proportion to how busy those are. One attribute may only echo another.")),
        table_html(
          data.frame(Attribute = names(columns), t(shares), check.names = FALSE), "attributes"
        )
      )
    }
  )
  if (length(content) > 0) section_html("groups", "How do the groups mix?", content)
}

data_section <- function(scene, notes, repeats) {
  events <- scene$fit$events
  clock <- scene$narrator$clock
  idle <- sum(scene$counts == 0)
  periods <- vapply(repeats$period, function(x) {
    if (is.na(clock$days)) axis_numbers(signif(x, 3)) else format_duration(x * clock$days, .Date(0))
  }, "")
  section_html(
    "data", "What was read",
    text_tags("p", c(notes, if (idle > 0) {
      paste0("There are no rows for ", say_count(idle, scene$narrator$nouns$node), ".")
    })),
    if (length(scene$layers) > 0) {
      counts <- layer_counts(events)
      table_html(stats::setNames(counts[order(-counts$events), 1:2], c("Kind", "Rows")), "kinds")
    },
    if (length(periods) > 0) {
      rhythms <- list2DF(list(`Repeats every` = periods, Strength = signif(repeats$strength, 2)))
      c(
        text_tags("p", in_nouns(scene, "These rhythms stand above chance. The greater the strength,
          the wider the swing between busy and quiet times.")),
        table_html(rhythms, "rhythms")
      )
    }
  )
}

method_section <- function(fit, code) {
  is_still <- identical(fit$selection$held_out$verdict, "still")
  weakness <- if (!is_still) c(rank_weakness(fit), fit_weakness(fit))
  section_html(
    "method", "How this was made",
    if (length(weakness) > 0) {
      text_tags("p", "The map and the communities may mislead. The method says why.")
    },
    html_tag("details", text_tags("summary", "The method"), text_tags("p", c(
      methods_paragraph(fit), weakness,
      "In R, ?story says how the statements are chosen, and vignette(\"method\") gives each test."
    ))),
    html_tag(
      "details", text_tags("summary", "The R code that tells this story again"),
      html_tag("pre", text_tags("code", paste(code, collapse = "\n")))
    )
  )
}

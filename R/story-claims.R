# From a claim to its statement. See ?story.
#
# A claim is as count_claims() takes it. It also has the `kind` of its statement, its `direction` (1
# for a rise and -1 for a fall), its `p_value`, and the `form` of its sentence.
new_claim <- function(kind, form, query, periods, direction, base = NULL, p_value = NA_real_) {
  c(periods, list(
    kind = kind, form = form, query = query, base = base, direction = direction, p_value = p_value
  ))
}

# In a bipartite network an id may be in both sets, and the role then says which is meant.
nodes_query <- function(nodes, teller, partners = integer(), layer = NA) {
  set <- teller$events$nodes[["set"]][nodes[1]]
  role <- if (teller$events$type != "bipartite") "both" else if (set == "from") "out" else "in"
  new_query(nodes, partners, role, layer)
}

# A statement needs so many events, observed or expected, and a count this many times another.
least_events <- 10
least_factor <- 1.2

# The claims with their `counts`, `observed` and `expected`, with a `score` of importance, and
# whether each `holds` in the rows. They are counted in the whole log.
with_counts <- function(claims, teller) {
  counts <- if (teller$is_sampled) {
    sum_shares(teller$events, "count_shared_claims", claims, once = TRUE)
  } else {
    count_claims(teller$tally, claims)
  }
  Map(function(claim, counts) {
    claim$counts <- counts
    claim$observed <- counts["now", "weight"]
    claim$expected <- expected_weight(claim, counts, teller)
    each <- sum(counts[, "weight"]) / sum(counts[, "rows"])
    sides <- compared_weights(claim)
    # Weights that are far below 1 are not counts of anything.
    claim$holds <- isTRUE(
      max(sides) >= least_events * max(each, each >= 0.1) &&
        (sides[1] / sides[2])^claim$direction >= least_factor &&
        (claim$form != "handover" || sides[2] < sides[1] / 4)
    )
    # What is new in an arrival is the time before it.
    if (claim$form == "arrival") sides <- c(0, sides[1] * min(1, 1 / ratio(counts[, "all"])))
    sides <- pmax(sides / each, 0.5)
    claim$score <- sides[1] * log(sides[1] / sides[2]) + diff(sides)
    claim
  }, claims, counts)
}

ratio <- function(x) {
  x[[1]] / x[[2]]
}

# What a claim has, and what would be usual. Where ids or company change hands, these are of the
# `base`, which is the part of the nodes' events that has gone over.
compared_weights <- function(claim) {
  counts <- claim$counts
  if (claim$form %in% c("handover", "trade")) {
    counts[, "base"] * c(1, ratio(counts[, "weight"]))
  } else {
    c(claim$observed, claim$expected)
  }
}

# A share is carried over from `then` to `now`. A count that is called usual must be so by the
# clock as well as by share, so the one of the two that is nearer to the observed is taken.
expected_weight <- function(claim, counts, teller) {
  then <- counts["then", "weight"]
  by_share <- then * counts["now", "base"] / counts["then", "base"]
  if (claim$form %in% c("company", "mix", "share")) {
    return(by_share)
  }
  by_time <- then * length_ratio(claim, teller)
  switch(claim$form,
    burst = max(by_share, by_time), rate = by_time, arrival = then, handover = NA_real_, trade = NA_real_,
    min(by_share, by_time, then)
  )
}

# How many times as long `now` is as the rest of `then`.
length_ratio <- function(claim, teller) {
  lasts <- function(periods) {
    kept <- periods$start <= periods$end
    sum((observed_within(periods, teller$events$window) + teller$clock$tick)[kept])
  }
  shared <- if (length(c(claim$now$start, claim$then$start)) == 2) {
    list(start = max(claim$now$start, claim$then$start), end = min(claim$now$end, claim$then$end))
  }
  lasts(claim$now) / (lasts(claim$then) - if (is.null(shared)) 0 else lasts(shared))
}

# The sentence of a counted claim.
say_claim <- function(claim, teller) {
  fit_words(function(shown) {
    query <- claim$query
    is_one <- length(query$nodes) == 1
    x <- c(claim, list(
      who = if (length(query$nodes) > 0) say_nodes(query$nodes, teller, shown),
      whom = if (length(query$partners) > 0) say_nodes(query$partners, teller, shown),
      whose = if (is_one) "its" else "their", shown = shown
    ))
    x$when <- claim[["when"]] %||% say_stretch(claim$now$start, claim$now$end, teller$clock)
    capitalised(paste0(sentence_forms[[claim$form]](x, teller), "."))
  })
}

# "120 of their 130 events, up from 4% before".
say_shift <- function(x, teller, whose = x$whose) {
  share <- x$counts["then", "weight"] / x$counts["then", "base"]
  paste0(
    say_part(x$observed, x$counts["now", "base"], whose, teller),
    if (x$direction > 0) ", up from " else ", down from ",
    if (share == 0) "none" else format_share(share), " ", x[["before"]] %||% "before"
  )
}

say_company <- function(x, teller) {
  is_own <- setequal(x$query$nodes, x$query$partners)
  verbs <- switch(x$kind,
    merge = "merged with", split = "split from",
    if (x$direction > 0) "turned to" else "turned away from"
  )
  what <- if (is_own) {
    switch(x$kind,
      birth = "formed a community", death = "ceased to be a community",
      if (x$direction > 0) "kept more to each other" else "kept less to each other"
    )
  }
  paste0(x$when, ", ", x$who, " ", what %||% paste(verbs, x$whom), ": ", say_shift(x, teller))
}

# Nodes are busier only if their rate rose, as well as their share.
moves_rate <- function(claim, teller) {
  by_time <- claim$counts["then", "weight"] * length_ratio(claim, teller)
  isTRUE((claim$observed / by_time)^claim$direction >= least_factor)
}

say_share <- function(x, teller) {
  verbs <- c("took a smaller share", "took a larger share", "got quieter", "got busier")
  verb <- verbs[1 + (x$direction > 0) + 2 * moves_rate(x, teller)]
  paste0(x$when, ", ", x$who, " ", verb, ": ", say_shift(x, teller, "all"))
}

say_usual <- function(x, teller) {
  if (x$expected == x$counts["then", "weight"]) {
    paste(", against", if (x$expected == 0) "none" else format_amount(x$expected), "at all other times")
  } else {
    paste(", against a usual", format_amount(x$expected))
  }
}

# Each takes a claim with some of its words, and gives the sentence without its full stop.
sentence_forms <- list(
  company = say_company, share = say_share,
  mix = function(x, teller) {
    is_own <- setequal(x$query$nodes, x$query$partners)
    paste0(
      x$when, ", ", x$who, " turned to ", quote_text(x$query$layer), " with ",
      if (is_own) "each other" else x$whom, ": ", say_shift(x, teller, "those")
    )
  },
  trade = function(x, teller) {
    sides <- vapply(x$base$any, function(query) say_nodes(query$nodes, teller, x$shown), "")
    paste0(
      x$when, ", ", sides[1], " traded company with ", sides[2], ": ",
      say_part(x$counts["now", "base"], x$observed, "their", teller),
      " were with the other's old partners, up from ",
      format_share(ratio(x$counts["then", c("base", "weight")])), " before"
    )
  },
  rate = function(x, teller) {
    paste0(
      x$when, ", the whole log got ", if (x$direction > 0) "busier" else "quieter", ": ",
      say_amount(x$observed, teller), ", against ", format_amount(x$expected), " at the rate ",
      x[["before"]] %||% "before"
    )
  },
  burst = function(x, teller) {
    verb <- switch(x$query$role, out = "sent", `in` = "received", "had")
    paste0(
      x$when, ", ", x$who, " ", if (teller$events$type == "directed") verb else "had", " a burst of ",
      say_amount(x$observed, teller), say_usual(x, teller),
      if (length(x$mostly) > 0) paste(", mostly with", say_nodes(x$mostly, teller, x$shown))
    )
  },
  absence = function(x, teller) {
    paste0(x$when, ", ", x$who, " had ", say_amount(x$observed, teller), say_usual(x, teller))
  },
  departure = function(x, teller) {
    paste0(
      "from ", say_times(x$now$start, teller$clock), " on, ", x$who, " had ",
      say_amount(x$observed, teller), ", after ", format_amount(x$counts["then", "weight"]),
      " until then"
    )
  },
  arrival = function(x, teller) {
    paste0(
      "from ", say_times(x$now$start, teller$clock), " on, ", x$who, " had ",
      say_amount(x$observed, teller), ", after ",
      if (x$expected == 0) "none" else format_amount(x$expected), " until then"
    )
  },
  handover = function(x, teller) {
    ids <- vapply(x$query$nodes, say_nodes, "", teller)
    paste0(
      "from ", say_times(x$now$start, teller$clock), " on, ", ids[2], " seems to replace ", ids[1],
      ", with like partners. The new id is in ",
      say_part(x$counts["now", "base"], x$observed, "their", teller), ", after ",
      format_amount(x$counts["then", "base"]), " of ", format_amount(x$counts["then", "weight"])
    )
  }
)

# For each list of claims, the sentences of the first that holds, and of the next if it is short
# enough to share the first one's stretch.
describe_claims <- function(lists, teller) {
  claims <- with_counts(unlist(lists, recursive = FALSE), teller)
  owner <- factor(rep(seq_along(lists), lengths(lists)), seq_along(lists))
  vapply(split(claims, owner), function(claims) {
    claims <- utils::head(Filter(function(claim) claim$holds, claims), 2)
    if (length(claims) == 0) {
      return("No set of nodes stands out by ten events or more.")
    }
    if (length(claims) == 2 && identical(claims[[1]]$now, claims[[2]]$now)) {
      claims[[2]]$when <- "meanwhile"
    }
    texts <- vapply(claims, say_claim, "", teller)
    paste(texts[cumsum(lengths(strsplit(texts, " "))) <= 1.5 * max_words], collapse = " ")
  }, "", USE.NAMES = FALSE)
}

# What a claim's count is set beside, for a reader who wants to check it.
say_comparison <- function(claim, teller) {
  then <- say_stretch(claim$then$start, claim$then$end, teller$clock)
  is_around <- claim$then$end >= claim$now$start
  usual <- switch(claim$form,
    arrival = "Usual is the count until then",
    handover = , trade = , company = , mix = , share = paste("Usual is at the share that held", then),
    paste0("Usual goes by the rows ", then, if (is_around) ", outside this stretch")
  )
  paste0(
    "Counted are the rows that start ", say_stretch(claim$now$start, claim$now$end, teller$clock),
    switch(claim$form, handover = " with the new id", trade = " with the other's old partners"),
    ". ", usual, ".",
    if (claim$form == "handover") " A newcomer who takes over a leaver's work would look the same."
  )
}

# Who and what, in a few words.
say_headline <- function(claim, teller) {
  who <- if (length(claim$query$nodes) > 0) say_nodes(claim$query$nodes, teller, 2) else "everybody"
  way <- 1 + (claim$direction > 0)
  paste0(capitalised(who), ": ", switch(claim$form,
    share = , rate = c("quieter", "busier")[way], mix = paste("more", quote_text(claim$query$layer)),
    company = paste(c("less with", "more with")[way], say_nodes(claim$query$partners, teller, 2)),
    claim$form
  ))
}

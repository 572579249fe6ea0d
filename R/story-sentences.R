# The words of a counted claim. See story-claims.R.

# The sentence of a counted claim.
say_claim <- function(claim, narrator) {
  fit_words(function(shown) {
    query <- claim$query
    is_one <- length(query$nodes) == 1
    x <- c(claim, list(
      who = if (length(query$nodes) > 0) say_nodes(query$nodes, narrator, shown),
      whom = if (length(query$partners) > 0) say_nodes(query$partners, narrator, shown),
      whose = if (is_one) "its" else "their", shown = shown
    ))
    x$when <- claim[["when"]] %||% say_stretch(claim$now$start, claim$now$end, narrator$clock)
    capitalised(paste0(sentence_forms[[claim$form]](x, narrator), "."))
  })
}

# "120 of their 130 events, up from 4% before".
say_shift <- function(x, narrator, whose = x$whose) {
  share <- x$counts["then", "weight"] / x$counts["then", "base"]
  paste0(
    say_part(x$observed, x$counts["now", "base"], whose, narrator),
    if (x$direction > 0) ", up from " else ", down from ",
    if (share == 0) "none" else format_share(share), " ", x[["before"]] %||% "before"
  )
}

say_company <- function(x, narrator) {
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
  paste0(x$when, ", ", x$who, " ", what %||% paste(verbs, x$whom), ": ", say_shift(x, narrator))
}

# Nodes are busier only if their rate rose, as well as their share.
moves_rate <- function(claim, narrator) {
  by_time <- claim$counts["then", "weight"] * length_ratio(claim, narrator)
  isTRUE((claim$observed / by_time)^claim$direction >= least_factor)
}

say_share <- function(x, narrator) {
  verbs <- c("took a smaller share", "took a larger share", "got quieter", "got busier")
  verb <- verbs[1 + (x$direction > 0) + 2 * moves_rate(x, narrator)]
  paste0(x$when, ", ", x$who, " ", verb, ": ", say_shift(x, narrator, "all"))
}

say_some <- function(amount) {
  if (amount == 0) "none" else format_amount(amount)
}

say_usual <- function(x, narrator) {
  if (x$expected == x$counts["then", "weight"]) {
    paste(", against", say_some(x$expected), "at all other times")
  } else {
    paste(", against a usual", format_amount(x$expected))
  }
}

# Each takes a claim with some of its words, and gives the sentence without its full stop.
sentence_forms <- list(
  company = say_company, share = say_share,
  mix = function(x, narrator) {
    is_own <- setequal(x$query$nodes, x$query$partners)
    paste0(
      x$when, ", ", x$who, " turned to ", quote_text(x$query$layer), " with ",
      if (is_own) "each other" else x$whom, ": ", say_shift(x, narrator, "those")
    )
  },
  trade = function(x, narrator) {
    sides <- vapply(x$base$any, function(query) say_nodes(query$nodes, narrator, x$shown), "")
    paste0(
      x$when, ", ", sides[1], " traded company with ", sides[2], ": ",
      say_part(x$counts["now", "base"], x$observed, "their", narrator),
      " were with the other's old partners, up from ",
      format_share(ratio(x$counts["then", c("base", "weight")])), " ", x[["before"]] %||% "before"
    )
  },
  rate = function(x, narrator) {
    paste0(
      x$when, ", the whole log got ", if (x$direction > 0) "busier" else "quieter", ": ",
      say_amount(x$observed, narrator), ", against ", format_amount(x$expected), " at the rate ",
      x[["before"]] %||% "just before"
    )
  },
  burst = function(x, narrator) {
    role <- if (narrator$events$type == "directed") x$query$role else "both"
    verb <- switch(role, out = "sent", `in` = "received", "had")
    paste0(
      x$when, ", ", x$who, " ", verb, " a burst of ",
      say_amount(x$observed, narrator), say_usual(x, narrator),
      if (length(x$mostly) > 0) paste(", mostly with", say_nodes(x$mostly, narrator, x$shown))
    )
  },
  absence = function(x, narrator) {
    paste0(x$when, ", ", x$who, " had ", say_total(x, narrator), say_usual(x, narrator))
  },
  departure = function(x, narrator) {
    paste0(
      "from ", say_times(x$now$start, narrator$clock), " on, ", x$who, " had ",
      say_total(x, narrator), ", after ", format_amount(x$counts["then", "weight"]),
      " until then"
    )
  },
  arrival = function(x, narrator) {
    paste0(
      "from ", say_times(x$now$start, narrator$clock), " on, ", x$who, " had ",
      say_total(x, narrator), ", after ",
      say_some(x$expected), " until then"
    )
  },
  handover = function(x, narrator) {
    ids <- vapply(x$query$nodes, say_nodes, "", narrator, max(2, x$shown))
    old <- x$counts[, "weight"] - x$counts[, "base"]
    paste0(
      "from ", say_times(x$now$start, narrator$clock), " on, ", ids[2], " seems to replace ",
      ids[1],
      ", with like partners. The new id goes from ", say_some(x$counts["then", "base"]), " to ",
      say_amount(x$counts["now", "base"], narrator), ", and the old from ", say_some(old[["then"]]),
      " to ", say_some(old[["now"]])
    )
  }
)

# What a claim's count is set beside, for a reader who wants to check it.
say_comparison <- function(claim, narrator) {
  then <- say_stretch(claim$then$start, claim$then$end, narrator$clock)
  is_around <- claim$then$end >= claim$now$start
  usual <- switch(claim$form,
    arrival = "Usual is the count until then",
    handover = , trade = , company = , mix = , share = paste("Usual is the share that held", then),
    paste0(
      "Usual is the rate ", then, if (is_around) " (outside this stretch)", ", carried over to ",
      "this stretch", if (nrow(narrator$events$window) > 1) " with the long silences left out",
      if (claim$form %in% c("absence", "departure")) ", and is at most the count of that time"
    )
  )
  paste0(
    "Counted are the rows that start ", say_stretch(claim$now$start, claim$now$end, narrator$clock),
    switch(claim$form, handover = " with the new id", trade = " with the other's old partners"),
    ". ", usual, ".",
    if (claim$form == "handover") " A newcomer who takes over a leaver's work would look the same."
  )
}

# Who and what, in a few words.
say_headline <- function(claim, narrator) {
  nodes <- claim$query$nodes
  who <- if (length(nodes) > 0) say_nodes(nodes, narrator, 2) else "everybody"
  way <- 1 + (claim$direction > 0)
  paste0(who, ": ", switch(claim$form,
    share = , rate = c("quieter", "busier")[way],
    mix = paste("more", quote_text(claim$query$layer)),
    company = paste(c("less with", "more with")[way], say_nodes(claim$query$partners, narrator, 2)),
    claim$form
  ))
}

# The events of several nodes are not those between them.
say_total <- function(x, narrator) {
  is_sum <- length(x$query$nodes) > 1 && x$observed > 0
  paste0(say_amount(x$observed, narrator), if (is_sum) " in all")
}

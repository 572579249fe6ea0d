# The measures of a pair's past, and the terms that each kind of pair has in them.

forecast_kinds <- c(
  met = "Pairs that have met", strangers = "Pairs that have not", newcomer = "Pairs with a newcomer"
)

# One row for each measure, in the order of src/core/forecast/history.cpp. A `wait` is the log of a
# time in spans, a `log` is the log of a count or ratio, and a `cosine` lies between -1 and 1. In a
# label, <2> stands for the second time scale, and <end> for the sender or the receiver.
forecast_measures <- function() {
  end <- function(name) {
    rows <- c(
      "wait", "wait", "activity", "<end> time since last event",
      "wait2", "wait", "activity", "<end> time since last but one",
      rbind(paste0("level", 1:4), "log", "activity", paste0("<end> events within <", 1:4, ">")),
      "rhythm", "cosine", "rhythm", "<end> usual point in the cycle",
      "back_wait", "wait", "activity", "<end> time since last in the other role",
      "back1", "log", "activity", "<end> events in the other role within <1>",
      "back2", "log", "activity", "<end> events in the other role within <2>",
      "balance", "log", "activity", "<end> events in this role over the other",
      "new_wait", "wait", "contacts", "<end> time since last new partner",
      "new1", "log", "contacts", "<end> new partners within <1>",
      "new3", "log", "contacts", "<end> new partners within <3>",
      "new4", "log", "contacts", "<end> new partners within <4>",
      "degree", "log", "contacts", "<end> number of partners",
      "novelty", "log", "contacts", "<end> partners for each event",
      "age", "wait", "contacts", "<end> time since first event",
      "any_wait", "wait", "activity", "<end> time since last event in either role",
      "since", "log", "pair", "<end> events since the pair last met",
      "share", "log", "pair", "<end> share of events with this partner",
      "aim", "cosine", "trajectories", "<end> position towards the partner",
      "aim2", "cosine", "trajectories", "<end> recent position towards the partner",
      "company", "cosine", "trajectories", "<end> company's likeness to the partner",
      "fitted", "log", "trajectories", "<end> count for the pair fitted from position"
    )
    rows <- matrix(rows, 4)
    rows[1, ] <- paste0(name, "_", rows[1, ])
    rows
  }
  rows <- c(
    rbind(paste0("all", 3:4), "log", "network", paste0("Network: events within <", 3:4, ">")),
    "all_rhythm", "cosine", "rhythm", "Network: usual point in the cycle",
    "arrivals3", "log", "network", "Network: new nodes within <3>",
    "arrivals4", "log", "network", "Network: new nodes within <4>",
    "wait", "wait", "pair", "Pair: time since last event",
    "wait2", "wait", "pair", "Pair: time since last but one",
    rbind(paste0("level", 1:4), "log", "pair", paste0("Pair: events within <", 1:4, ">")),
    "count", "log", "pair", "Pair: events in all",
    "rhythm", "cosine", "rhythm", "Pair: usual point in the cycle",
    "back_wait", "wait", "replies", "Pair: time since last event the other way",
    "back1", "log", "replies", "Pair: events the other way within <1>",
    "back3", "log", "replies", "Pair: events the other way within <3>",
    "back_count", "log", "replies", "Pair: events the other way in all",
    "any_wait", "wait", "pair", "Pair: time since last event either way",
    "shared", "log", "shared", "Pair: shared partners",
    "shared2", "log", "shared", "Pair: recent shared partners",
    "cosine", "cosine", "trajectories", "Pair: cosine of positions",
    "cosine2", "cosine", "trajectories", "Pair: cosine of recent positions",
    end("from"), end("to")
  )
  fields <- list(NULL, c("name", "form", "driver", "label"))
  as.data.frame(matrix(rows, ncol = 4, byrow = TRUE, dimnames = fields))
}

forecast_drivers <- c(
  pair = "The pair's own events", replies = "Events the other way",
  activity = "The nodes' activity", contacts = "The nodes' new contacts",
  shared = "Shared partners", trajectories = "Trajectories", rhythm = "Rhythm",
  network = "The whole network"
)

# The measures that have a curve, and the pairs of them that have a surface, as row numbers.
forecast_terms <- function(kind) {
  measures <- forecast_measures()
  unused <- switch(kind,
    met = grepl("^(shared|cosine|arrivals.)$|_(aim|company|new1)$", measures$name),
    strangers = measures$driver == "pair",
    newcomer = measures$driver %in% c("pair", "trajectories")
  )
  both <- c(
    "from_wait", "to_wait", "from_wait", "to_back_wait", "from_wait", "from_rhythm",
    "from_wait", "from_level4"
  )
  surfaces <- switch(kind,
    met = c(
      both, "wait", "back_wait", "count", "back_wait", "back_wait", "from_wait",
      "wait", "from_wait", "wait", "to_wait", "to_wait", "to_rhythm", "wait", "rhythm",
      "all_rhythm", "from_wait", "wait", "count", "wait", "wait2", "from_since", "from_wait",
      "to_since", "to_wait", "shared2", "wait", "from_since", "to_since"
    ),
    strangers = c(
      both, "from_degree", "to_degree", "to_wait", "to_level4", "from_company", "from_degree",
      "to_company", "to_degree", "from_new3", "to_new3", "all3", "to_new3", "cosine2", "from_wait"
    ),
    newcomer = c("from_age", "to_age")
  )
  list(curves = which(!unused), surfaces = matrix(match(surfaces, measures$name), 2))
}

# The measures' labels, with a model's time scales and words for the two ends.
measure_labels <- function(model) {
  measures <- forecast_measures()
  ends <- switch(model$log$type,
    undirected = c("Lower of two:", "Higher of two:"),
    directed = c("Sender:", "Receiver:"),
    bipartite = c("From:", "To:")
  )
  labels <- measures$label
  for (k in 1:2) {
    rows <- startsWith(measures$name, c("from_", "to_")[k])
    labels[rows] <- sub("<end>", ends[k], labels[rows], fixed = TRUE)
  }
  for (k in 1:4) {
    scale <- format_duration(signif(model$clock$scales[k], 3), model$window$start)
    labels <- sub(paste0("<", k, ">"), scale, labels, fixed = TRUE)
  }
  labels
}

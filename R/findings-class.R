# What all findings share.

# The argument `fit`: a fit whose events can be asked what stands above chance, or else the events.
tested_input <- function(fit, call) {
  if (inherits(fit, c("ipp_trajectories", "ipp_embedding"))) {
    abort_argument(fit, "a fit, or events", "fit", call)
  }
  if (inherits(fit, "ipp_fit")) {
    return(validate_tested_fit(fit, call))
  }
  events <- events_of(fit, call, anywhere = TRUE)
  # As in ipp_auto(), or a night would count in a rate.
  if (window_source(events) == "default") events <- without_silences(events)
  list(events = events, role = resolve_role(NULL, events))
}

validate_tested_fit <- function(fit, call) {
  fit <- validate_fit(fit, "fit", call)
  if (!uses_events(fit$intensity)) {
    cli::cli_abort(c(
      "Chance is judged from the events, and this fit's {.arg intensity} is not made from them.",
      i = "Fit the events with {.fn ipp_auto}."
    ), class = "ipp_unanswerable", call = call)
  }
  fit
}

check_enough_contacts <- function(contacts, least, question, call) {
  count <- length(contacts$time)
  if (count < least) {
    cause <- paste0("It has ", count_of(count, "contact"), ", and the test needs ", least, ".")
    abort_too_little(question, cause, "Fit a longer part of the log.", call)
  }
}

abort_too_little <- function(question, cause, remedy, call) {
  cli::cli_abort(c("This log is too small to look for {question}.", x = "{cause}", i = remedy),
    class = "ipp_unanswerable", call = call
  )
}

# A result of findings: a data frame with a class, and with what its plot needs in "evidence".
new_findings <- function(table, class, evidence) {
  rownames(table) <- NULL
  structure(table, evidence = evidence, class = c(class, "ipp_findings", "data.frame"))
}

#' @export
print.ipp_findings <- function(x, ...) {
  notes <- describe_grounds(x)
  on.exit(if (length(notes) > 0) writeLines(c("", strwrap(notes))))
  if (nrow(x) == 0) {
    cat(if (is_untested(x)) "No test could be made.\n" else "Nothing stands above chance.\n")
    return(invisible(x))
  }
  shown <- as.data.frame(x)
  measures <- grep("^(strength|distance|expected|p_value|probability)$", names(shown))
  shown[measures] <- lapply(shown[measures], signif, 2)
  if (inherits(x, "ipp_movers") && !is.null(x[["time"]])) {
    shown$time <- ifelse(x$p_value <= test_level & !is.na(x$time), format(x$time), "")
  }
  print(shown[names(shown) != "description"], ...)
  # A sentence is too long for a cell, so the first few follow the table.
  told <- utils::head(seq_along(x[["description"]]), told_rows)
  for (k in told) {
    cat("", strwrap(paste0(rownames(x)[k], ": ", x$description[k]), exdent = 3), sep = "\n")
  }
  if (length(x[["description"]]) > told_rows) cat("\nThe rest are in $description.\n")
  invisible(x)
}

told_rows <- 5

# The argument `nodes` as TRUE for each row of the node table that it names, or for all.
wanted_nodes <- function(nodes, events, call) {
  if (is.null(nodes)) {
    return(rep(TRUE, nrow(events$nodes)))
  }
  ids <- events$nodes$node
  ids %in% ids[locate_nodes(nodes, ids, "The events have no", call)]
}

# The arguments `before` and `after`, each as the doubles `start` and `end`.
compared_periods <- function(given, window, call) {
  periods <- Map(function(value, arg) {
    argument_periods(value, window, arg, "a period, written as a `window` of events is", call)
  }, given, names(given))
  start <- c(periods$before$start, periods$after$start)
  end <- c(periods$before$end, periods$after$end)[order(start)]
  if (any(sort(start)[-1] < end[-length(end)])) {
    cli::cli_abort(c(
      "{.arg before} and {.arg after} overlap.",
      i = "End one of them where the other starts, or earlier."
    ), call = call)
  }
  periods
}

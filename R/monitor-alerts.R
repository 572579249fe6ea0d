#' List a monitor's alerts
#'
#' Gives every alert that a monitor has raised, each with a count that you can make again from the
#' rows. [ipp_monitor()] says what raises one.
#'
#' @param monitor A monitor from [ipp_monitor()].
#' @param since `NULL`, or one time, to list only the alerts of steps that end after it. The
#'   monitor's `until` from before a batch gives the alerts of that batch.
#' @return A data frame of class `ipp_alerts`, by step and then by p-value. A node has at most one
#'   alert of each kind in a step.
#'
#' * `node` is the id of the node.
#' * `start` and `end` are those of the step, which holds its end but not its start.
#' * `kind` is `"company"` or `"burst"`.
#' * `observed` is the number of the step's rows between the node and its `partners`, or their
#'   weight. `expected` is what would be usual in such a step. For a burst, that is the node's mean,
#'   scaled by how busy the typical active node is.
#' * `p_value` is at most the monitor's level. For company it may rest on earlier steps too, and the
#'   text then says that the node was in doubt already.
#' * `partners` is a list column of ids, the busiest first. For company it has the unusual partners,
#'   and for a burst it has all.
#' * `text` says the same in a sentence.
#' * `role` is `"out"`, `"in"` or `"both"`: which way the counted events run, as seen from the node.
#' @inherit ipp_monitor examples
#' @export
alerts <- function(monitor, since = NULL) {
  call <- environment()
  validate_monitor(monitor)
  found <- raised_alerts(monitor)
  found <- take_rows(found, found$step > steps_until(since, monitor, call, "since"))
  found <- take_rows(found, order(found$step, found$p_value, found$node, method = "radix"))
  ids <- monitor$nodes$node
  is_first <- monitor$nodes[["set"]][found$node] %in% "from"
  role <- switch(monitor$type,
    undirected = rep("both", length(found$node)), directed = c("out", "out", "in")[found$test],
    bipartite = c("in", "out")[1 + is_first]
  )
  table <- list2DF(list(
    node = ids[found$node], start = step_ends(found$step - 1L, monitor),
    end = step_ends(found$step, monitor), kind = c("company", "burst", "burst")[found$test],
    observed = found$observed, expected = found$expected, p_value = found$p_value,
    partners = lapply(found$partners, function(rows) ids[rows])
  ))
  table$text <- say_alerts(found, table, monitor_narrator(monitor))
  table$role <- role
  structure(table, class = c("ipp_alerts", "data.frame"))
}

# The alerts of all batches as the core gave them, but with a list of `partners`.
raised_alerts <- function(monitor) {
  field <- function(name, blank) c(blank, unlist(lapply(monitor$alerts, `[[`, name)))
  whole <- rlang::set_names(c("node", "step", "test", "carried", "partners"))
  whole <- lapply(whole, field, integer())
  alert <- rep(seq_along(whole$node), whole$partners)
  whole$partners <- unname(split(field("partner", integer()), alert))
  c(whole, lapply(rlang::set_names(c("observed", "expected", "total", "p_value")), field, double()))
}

# The p-values of the node in some `row`, in its latest active steps. The core's
# habits.h says how they are kept.
node_evidence <- function(monitor, row) {
  size <- length(monitor$memory$trails) / nrow(monitor$nodes)
  marks <- matrix(monitor$memory$trails[size * (row - 1) + seq_len(size)], 2)
  marks <- marks[, marks[2, ] > 0, drop = FALSE]
  codes <- c(marks[2, ] %/% 2^16, marks[2, ] %% 2^16) - 1
  data.frame(
    start = step_ends(rep(marks[1, ] - 1L, 2), monitor),
    end = step_ends(rep(marks[1, ], 2), monitor), p_value = 10^(-codes / 100),
    kind = rep(c("company", "burst"), each = ncol(marks))
  )
}

monitor_narrator <- function(monitor) {
  clock <- spoken_clock(monitor[c("window", "span", "clock")], monitor$unit)
  if (clock$style == "weekday") clock$style <- "date" # the log will outgrow its week
  c(monitor$words, list(
    names = monitor$names, are_found = FALSE, is_directed = monitor$type == "directed",
    clock = clock
  ))
}

#' @export
print.ipp_alerts <- function(x, ...) {
  if (!all(c("text", "p_value") %in% names(x))) {
    return(NextMethod())
  }
  shown <- utils::tail(seq_len(nrow(x)), shown_alerts)
  writeLines(c(
    if (nrow(x) == 0) "There are no alerts.",
    if (nrow(x) > shown_alerts) paste("The last", shown_alerts, "of", count_of(nrow(x), "alert")),
    strwrap(sprintf("* %s (p = %.1g)", x$text[shown], x$p_value[shown]), exdent = 2)
  ))
  invisible(x)
}

shown_alerts <- 20

#' @export
as.data.frame.ipp_alerts <- function(x, ...) {
  list2DF(c(x))
}

#' Watch a live log
#'
#' A monitor learns each node's habits from a log's history. You then give it new events with
#' [append_events()], and [alerts()] lists the nodes that kept other company than usual, or were far
#' busier. False alerts come at a rate that you choose. `vignette("monitor")` has a nightly job.
#'
#' # Steps
#'
#' Time after the history's window is cut into *steps* of length `every`. A step holds its end, and
#' not its start. Steps of whole days follow the wall clock. A step is judged once, when it is
#' complete: when a later event arrives, or when `until` reaches its end. An alert is never taken
#' back, and it makes no difference how the events are cut into batches.
#'
#' An event that comes after its step was judged is *late*. It is not used, and a warning counts it.
#' If your feed delivers events out of order, hold each batch back until they have all come.
#'
#' # The two kinds of alert
#'
#' For *company*, each of a node's partners in a step is evidence. It is the log of how much
#' likelier that partner is for a node that chooses at random than for this one. A node's own
#' chances come from its 64 strongest ties, from their ties, and from how often it takes new
#' partners. The evidence adds up over steps, as a CUSUM (Page, 1954). While a node has some, it
#' learns nothing, so that one odd day does not excuse the next. After seven active steps, its new
#' company becomes its usual one. In a directed log, company is whom a node sends to.
#'
#' For a *burst*, the square root of a node's count is compared with its mean and spread over the
#' steps in which the node was active. The count is of weights if there are any. In a directed log,
#' what a node sends and what it receives are judged apart. A burst must be at least twice the usual
#' count, and one that lasts for seven active steps becomes usual.
#'
#' Both kinds allow for how the other active nodes behave in the same step, so a rush that all share
#' is no alert. A node with a rush hour of its own may raise one, unless the steps are whole days.
#' Silence never does. The \eqn{m} partners of one moment, as of one message, count as \eqn{\sqrt
#' m}{sqrt(m)}. A node is judged from its third active step on. A spell counts at its start, and
#' layers are pooled.
#'
#' # The level
#'
#' A score's p-value is its rank among the scores that all nodes have had lately, starting with
#' those of the history (Vovk et al., 2005). So the level does not rest on a model of the log. It
#' holds on average over nodes and steps, and an erratic node has more than its share. If the ranks
#' have lately raised too many alerts, the p-values are raised to match (Gibbs and Candes, 2021).
#' Company gets 60% of the level and bursts get the rest, and each p-value is scaled so that it can
#' be set beside `level`.
#'
#' Ranks can't give a p-value below one over the number of scores. A smaller one is extrapolated
#' from the ten greatest. If the level itself needs that, a warning says that the history is too
#' short.
#'
#' # Cost
#'
#' A monitor holds no events but those of the open step. It takes 1.3 kB for each node, however long
#' it runs, and keeps its alerts. A call that completes a step copies it once.
#'
#' @param x The history: events, a fit to them, or anything that [as_events()] takes. Give it a
#'   `window` that ends where the first step should start, such as at midnight. For the other
#'   functions, a monitor.
#' @param every The length of a step: a number in the unit of the times, a `difftime`, or text such
#'   as `"1 day"`.
#' @param level A number between 0 and 1: the chance of a false alert for one active node in one
#'   step.
#' @param nouns,unit How the alerts' text speaks of nodes, events and bare times, as in [story()].
#' @param threads A whole number, or `NULL`, as in [ipp()]. It changes no result.
#' @param ... Not used.
#' @return A list of class `ipp_monitor`, which can be saved with [saveRDS()]. Its field `until` is
#'   the end of the last step that was judged, and `late` counts the late events. The rest is
#'   internal. `as.data.frame()` gives its alerts.
#' @references Gibbs, I. and Candes, E. (2021). Adaptive conformal inference under distribution
#'   shift. *Advances in Neural Information Processing Systems* 34.
#'
#'   Page, E. S. (1954). Continuous inspection schemes. *Biometrika* 41, 100--115.
#'
#'   Vovk, V., Gammerman, A. and Shafer, G. (2005). *Algorithmic Learning in a Random World*.
#'   Springer.
#' @seealso [alerts()], [autoplot.ipp_monitor()]
#' @examples
#' set.seed(1)
#' log <- sim_blocks(c(20, 20), 0.02 + 0.5 * diag(2), window = c(0, 60))
#' monitor <- ipp_monitor(subset(log, window = c(0, 55)), every = 1)
#'
#' # Node 1 floods node 2.
#' flood <- data.frame(from = "1", to = "2", time = 57 + runif(50), weight = 1)
#' monitor <- append_events(monitor, rbind(as.data.frame(log[log$time > 55, ]), flood), until = 60)
#' monitor
#' alerts(monitor)
#' @export
ipp_monitor <- function(x, every, level = 0.01, nouns = NULL, unit = NULL, threads = NULL) {
  call <- environment()
  events <- events_of(x, call)
  rlang::check_required(every)
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_argument(level, "a number between 0 and 1", "level", call)
  }
  narrator <- new_narrator(events, NULL, NULL, nouns, unit, call = call)
  weights <- events[["weight"]]
  monitor <- list(
    nodes = events$nodes[c("node", if (events$type == "bipartite") "set")],
    names = narrator$names, type = events$type, words = narrator[c("nouns", "is_weighted")],
    unit = check_unit(unit, call),
    window = events$window, span = event_span(events), clock = clock_of(events),
    every = as_duration(every, events$window, "every", call), level = level,
    usual_weight = if (any(weights > 0)) mean(weights[weights > 0]) else 1,
    steps = 0L, active = 0, late = 0, memory = list(), alerts = list(),
    format_version = format_version
  )
  class(monitor) <- "ipp_monitor"
  rows <- stored_columns(events)[c("from", "to", "time", if (!is.null(weights)) "weight")]
  rows$step <- step_of(rows$time, monitor, call)
  monitor <- take_steps(monitor, rows, resolve_threads(threads))
  monitor$until <- step_ends(0, monitor)
  doubt <- short_history(monitor)
  if (!is.null(doubt)) {
    cli::cli_warn(c(doubt, i = "Give a longer history, or a higher {.arg level}."),
      class = "ipp_short_history"
    )
  }
  monitor
}

validate_monitor <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_monitor")) abort_argument(x, "a monitor from `ipp_monitor()`", arg, call)
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  sound <- c(
    nodes = is.data.frame(x$nodes) && is.character(x$nodes$node),
    type = rlang::is_string(x$type, event_types), window = is_window(x$window),
    every = is_number(x$every) && x$every > 0, level = is_number(x$level),
    steps = is_number(x$steps), memory = is.list(x$memory), alerts = is.list(x$alerts)
  )
  check_sound(sound, arg, call)
  x
}

# A sentence if the past scores are too few to vouch for the level, or else NULL.
short_history <- function(monitor) {
  held <- max(monitor$scores[1:2])
  needed <- 1 / (0.4 * monitor$level)
  if (held < needed) {
    paste0(
      "The history is too short for a level of ", format(monitor$level, scientific = FALSE),
      ". It gives ", count_of(round(held), "recent score"), " of a node in a step, and the level ",
      "needs ", format_count(ceiling(needed)), ". Until the monitor has those, its p-values are ",
      "extrapolated."
    )
  }
}

#' @rdname ipp_monitor
#' @export
print.ipp_monitor <- function(x, ...) {
  validate_monitor(x)
  template <- x$window$start
  raised <- sum(vapply(x$alerts, function(found) length(found$node), 0))
  writeLines(c(
    paste0(
      "<ipp_monitor> watching ", count_of(nrow(x$nodes), "node"), " in steps of ",
      format_duration(x$every, template), ", at a level of ", format(x$level, scientific = FALSE)
    ),
    strwrap(paste(c(
      paste0(
        "It has judged ", count_of(x$steps, "step"), ", up to ",
        format_time(as.double(x$until), template), "."
      ),
      if (x$steps > 0) {
        paste0(
          "They raised ", count_of(raised, "alert"), ", where chance would give up to ",
          format_amount(x$level * x$active), "."
        )
      },
      if (length(x$open$time) > 0) {
        paste0("The next step has ", count_of(length(x$open$time), "event"), " so far.")
      },
      if (x$late > 0) paste(count_of(x$late, "event"), "came too late to be used."),
      short_history(x)
    ), collapse = " "))
  ))
  invisible(x)
}

#' @rdname ipp_monitor
#' @export
as.data.frame.ipp_monitor <- function(x, ...) {
  as.data.frame(alerts(x))
}

#' Forecast who meets whom next
#'
#' Learns how the rate at which two nodes interact depends on the past.
#' [predict()][predict.ipp_forecast] then gives that rate for any pair at any time,
#' [likely_partners()] ranks a node's next partners, and [surprise()] finds odd events.
#' `vignette("forecast")` follows a real log, and gives the model's accuracy on public benchmarks.
#'
#' # The model
#'
#' This is a relational event model (Butts, 2008). A pair's *rate* is the number of its events that
#' are expected for each unit of time, given all the events strictly before that time. Its log is a
#' sum of curves, each in one measure of the past, and of a few surfaces in two measures. The
#' measures fall into eight groups:
#'
#' * **The pair's own events:** the time since the last, and their number under one-sided
#'   exponential kernels at four time scales. The scales are taken from the log.
#' * **Events the other way**, if the events are directed. This is how replies are foreseen.
#' * **The nodes' activity**, measured in the same ways, as senders and as receivers.
#' * **The nodes' new contacts:** how many partners each has, and how fast it gains them.
#' * **Shared partners**, ever and lately.
#' * **Trajectories:** how alike the two nodes' positions are, and how like each node is to the
#'   other's past partners. The basis is fitted as by [ipp()], at up to nine points in the log. A
#'   position always uses the latest basis from before its time.
#' * **Rhythm:** whether this is the usual point in the cycle for the pair, its nodes and the
#'   network. The cycle is the strongest in the times of the events, often a day, if there is one.
#'   It follows the wall clock of the events' zone.
#' * **The whole network:** its recent events and new nodes.
#'
#' There are separate curves for pairs that have met, for pairs that have not, and for pairs with a
#' *newcomer*, which is a node that has had no event yet.
#'
#' The curves are fitted by logistic regression of the events against sampled non-events (Baddeley
#' et al., 2014; Lerner and Lomi, 2020). The rate at which non-events were sampled is an offset,
#' which makes the result a true rate. Each curve has a penalty whose strength is learned too, so a
#' measure that does not help fades out. A log of more than 50,000 events is thinned to at most that
#' many, with a preference for later ones. The rest still count as history.
#'
#' Every event counts once, whatever its weight or its layer. A spell counts as an event at its
#' start. To forecast one layer, give `subset(x, layers = )`.
#'
#' A few outlying times far from all the rest, such as one date in 2038 in a log of 2016, are named
#' in a message. They are left out, unless you gave the events a `window`.
#'
#' @param x Events, a fit to them, or anything that [as_events()] takes. A table is taken as
#'   undirected, so call [as_events()] first if direction matters.
#' @param threads A whole number. `NULL` reads the option `ipp.threads`, and else uses the cores
#'   that the process may use.
#' @param trajectories A flag. `FALSE` leaves the trajectories out, which is quicker, but worse at
#'   foreseeing first contacts.
#' @return A list of class `ipp_forecast`, whose fields are internal. It holds the events, and can
#'   be saved with [saveRDS()]. It does not depend on R's random numbers or on `threads`.
#' @references Baddeley, A., Coeurjolly, J.-F., Rubak, E. and Waagepetersen, R. (2014). Logistic
#'   regression for spatial Gibbs point processes. *Biometrika* 101(2), 377--392.
#'
#'   Butts, C. T. (2008). A relational event framework for social action. *Sociological Methodology*
#'   38(1), 155--200.
#'
#'   Lerner, J. and Lomi, A. (2020). Reliability of relational event model estimates under sampling:
#'   how to fit a relational event model to 360 million dyadic events. *Network Science* 8(1),
#'   97--135.
#' @seealso [summary.ipp_forecast()] for what drives a forecast, and how well it is calibrated.
#'   [append_events()] brings a model up to date.
#' @examples
#' messages <- read_events(system.file("extdata", "messages.csv", package = "ipp"),
#'   type = "directed"
#' )
#' model <- ipp_forecast(messages)
#' model
#' likely_partners(model, messages$nodes$node[1], n = 3)
#' @export
ipp_forecast <- function(x, threads = NULL, trajectories = TRUE) {
  task <- list(threads = resolve_threads(threads))
  check_flag(trajectories)
  events <- events_of(x, environment())
  check_forecast_events(events)
  events <- without_outliers(events)
  history <- forecast_log(events)
  model <- list(
    log = history, listed = length(history$id), window = events$window,
    clock = forecast_clock(history, events),
    bases = if (trajectories) past_bases(history) else list(), format_version = format_version
  )
  rows <- forecast_sample(history, events, model$clock$span, task)
  measured <- cpp_forecast_measures(with_zone_shifts(model, rows$time), rows, task)
  held_out <- rows$time > history$time[ceiling((1 - checked_share) * length(history$time))]
  learned <- lapply(seq_along(forecast_kinds), function(k) {
    chosen <- measured$kind == k
    sample <- list(
      measures = measured$measures[[k]], offset = rows$offset[chosen], event = rows$event[chosen]
    )
    # A kind that never occurs is given the rate of the rarest pairs.
    constant <- if (any(chosen)) stats::median(sample$offset) - 1 else min(rows$offset)
    learn_kind(sample, forecast_terms(names(forecast_kinds)[k]), constant, held_out[chosen], task)
  })
  names(learned) <- names(forecast_kinds)
  model$curves <- lapply(learned, `[[`, "curves")
  model$calibration <- forecast_calibration(lapply(learned, `[[`, "held_out"), model$clock$span)
  structure(model, class = "ipp_forecast")
}

# The last events, on which summary() checks the calibration.
checked_share <- 0.15

check_forecast_events <- function(events, call = caller_env()) {
  if (min(events[["time"]]) == max(events[["time"]])) {
    cli::cli_abort(c(
      "Every event of {.arg x} is at the same time, so there is no past to learn from.",
      i = "Give events at two or more times."
    ), call = call)
  }
  if (!is.null(events[["weight"]])) {
    cli::cli_inform(
      "A forecast counts events, so the weights of {.arg x} are not used.",
      class = "ipp_unused_weights"
    )
  }
}

# The curves are first learned without the latest rows, which they then forecast, and are finished
# on all the rows. They keep a few `typical` events, on which summary() measures each term.
learn_kind <- function(sample, terms, constant, held_out, task) {
  curves <- new_curves(sample$measures, terms, constant)
  earlier <- sample
  earlier$event[held_out] <- -1L
  curves <- learn_curves(curves, earlier, 3, task)
  log_odds <- cpp_forecast_likelihood(curves, sample, task)$log_odds
  forecast <- data.frame(log_odds, log_rate = log_odds + sample$offset, event = sample$event == 1)
  curves <- learn_curves(curves, sample, 1, task)
  events <- which(sample$event == 1)
  curves$typical <- sample$measures[, events[spread_evenly(length(events), 300)], drop = FALSE]
  list(curves = curves, held_out = forecast[held_out, ])
}

# Checks the shape in constant time. The C++ core checks each value that it reads.
validate_forecast <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_forecast")) abort_argument(x, "a model from `ipp_forecast()`", arg, call)
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  sound <- c(
    log = is_forecast_log(x$log),
    window = is_window(x$window),
    clock = is.list(x$clock) && is_number(x$clock$span) && is.double(x$clock$scales),
    bases = is.list(x$bases),
    curves = is.list(x$curves) && identical(names(x$curves), names(forecast_kinds))
  )
  check_sound(sound, arg, call)
  x
}

is_forecast_log <- function(history) {
  is.list(history) && rlang::is_string(history$type, event_types) && is.character(history$id) &&
    length(history$second_set) == length(history$id) &&
    all(lengths(history[c("from", "to", "time")]) == max(1, length(history$time)))
}

#' @export
print.ipp_forecast <- function(x, ...) {
  validate_forecast(x)
  cat(forecast_header(x), sep = "\n")
  cat("Use predict(), likely_partners() or surprise(), and summary() to check the model.\n")
  invisible(x)
}

forecast_header <- function(model) {
  template <- model$window$start
  duration <- function(x) vapply(signif(x, 3), format_duration, "", template)
  last <- model$log$time[length(model$log$time)]
  c(
    paste0(
      "<ipp_forecast> learned from ",
      count_of(length(model$log$time), paste(model$log$type, "event")), " among ",
      count_of(model$listed, "node")
    ),
    format_fields(
      `last event` = format_time(last, template),
      `time scales` = paste(duration(model$clock$scales), collapse = ", "),
      rhythm = if (is.finite(model$clock$period)) duration(model$clock$period) else "none found",
      trajectories = if (length(model$bases) == 0) "left out"
    )
  )
}

#' Forecast the rate of any pair
#'
#' `predict()` gives the rate at which pairs interact. `likely_partners()` ranks the nodes that one
#' node may meet next.
#'
#' A rate is the expected number of the pair's events for each unit of time, just after `time`. The
#' unit is a second for `POSIXct` times and a day for `Date`. The rate uses the model's events and
#' those of `newdata` that are *strictly before* `time`, so you can pass a whole test set as
#' `newdata` and ask about any moment in it. The curves are not learned again. They were learned
#' from all the model's events, so only later times are a fair test of them.
#'
#' A rate changes with every event nearby, and falls quickly after a burst. It is not a forecast of
#' the total over a long time ahead.
#'
#' # Newcomers
#'
#' A newcomer is a node with no event before `time`, whether or not the model knows its id. Nothing
#' tells newcomers apart, so the model learns the rate at which a node meets *any* of them. That
#' rate is shared equally among the nodes of the model's node table that have had no event yet. If
#' there are none, a newcomer gets the whole of it. So list in `as_events(nodes = )` all the nodes
#' that could appear, if you know them and mean to add up rates over pairs.
#'
#' @param object,model A model from [ipp_forecast()].
#' @param pairs A data frame with the columns `from`, `to` and `time`, in any order of rows, or
#'   events. Times have the class of the model's times, or are ISO 8601 text.
#' @param newdata More events for the history, as events or a data frame like `pairs`, or `NULL`.
#'   An event that the model has already is counted once, with a message.
#' @param node One id. An unknown id is taken for a newcomer, with a message.
#' @param time One time. `NULL` means the end of the window, or one tick after the last event if
#'   that is later. A tick is the step in which times were recorded, or else their smallest gap.
#' @param n A whole number: the most partners to return. `Inf` returns all.
#' @param new A flag. `TRUE` keeps only the partners that `node` has not met, in either direction.
#' @param role A string. `"out"` ranks those whom `node` sends to, and `"in"` those it receives
#'   from. `NULL` means `"out"`, unless `node` is only in the `to` set of a bipartite network.
#' @inheritParams ipp_forecast
#' @param ... Not used.
#' @return `predict()` returns one positive, finite rate for each row of `pairs`. A node never meets
#'   itself, so such a row gets the smallest positive number.
#'
#'   `likely_partners()` returns a data frame, likeliest first, with the columns `node`, `rate` and
#'   `share`. The share is the chance that the next partner is this one, given that it is a node
#'   that the model knows. It is not rescaled for `n` or `new`.
#' @references Butts, C. T. (2008). A relational event framework for social action. *Sociological
#'   Methodology* 38(1), 155--200.
#' @seealso [surprise()]
#' @examples
#' set.seed(1)
#' events <- sim_blocks(c(8, 8), rbind(c(20, 2), c(2, 20)))
#' model <- ipp_forecast(events)
#'
#' # The true rates are 20 and 2.
#' predict(model, data.frame(from = 1, to = c(2, 16), time = 1))
#' likely_partners(model, 1, n = 3)
#' @export
predict.ipp_forecast <- function(object, pairs, newdata = NULL, threads = NULL, ...) {
  rlang::check_dots_empty()
  call <- environment()
  validate_forecast(object)
  rlang::check_required(pairs)
  task <- new_task("Forecasting", resolve_threads(threads))
  rows <- forecast_rows(pairs, object, "pairs", call)
  model <- with_later_events(object, newdata, call)
  asked <- number_rows(rows, model$log)
  report_newcomers(c(rows$from[asked$from == 0], rows$to[asked$to == 0]), "pairs")
  replace(pair_rates(model, asked, task), is_loop(rows, model$log), .Machine$double.xmin)
}

pair_rates <- function(model, rows, task) {
  model <- with_zone_shifts(model, rows$time)
  in_time_order(rows, function(sorted) cpp_forecast_rates(model, sorted, task))
}

# The core answers rows in time order, and is quicker when a sender's rows are together.
in_time_order <- function(rows, answer) {
  sorted <- order(rows$time, rows$from)
  replace(numeric(length(sorted)), sorted, answer(lapply(rows, `[`, sorted)))
}

#' @rdname predict.ipp_forecast
#' @export
likely_partners <- function(model, node, time = NULL, n = 10, new = FALSE, newdata = NULL,
                            role = NULL) {
  call <- environment()
  validate_forecast(model)
  if (!is.atomic(node) || length(node) != 1 || is.na(id_labels(node))) {
    abort_argument(node, "one node's id", "node", call)
  }
  if (!identical(n, Inf)) check_count(n)
  check_flag(new)
  model <- with_later_events(model, newdata, call)
  history <- model$log
  if (is.null(time) && !is.null(newdata)) {
    outcome <- "The forecast is for just after the last of them. To choose, give {.arg time}."
    span <- c(-Inf, max(usual_span(history$time)[2], as.double(model$window$end)))
    report_outliers(history$time, span, model$window$start, "newdata", outcome)
  }
  time <- forecast_time(model, time, call)
  ends <- partner_ends(history, id_labels(node), role, call)
  own <- node_numbers(history, id_labels(node), ends[1])
  report_newcomers(id_labels(node)[own == 0], "node")

  others <- setdiff(nodes_at(history, ends[2]), own)
  rows <- list(rep(own, length(others)), others, rep(time, length(others)))
  rate <- pair_rates(model, rlang::set_names(rows, c(ends, "time")), list(threads = 1))
  partners <- data.frame(node = history$id[others], rate, share = rate / sum(rate))
  if (new) {
    past <- history$time < time
    met <- c(history$to[past & history$from == own], history$from[past & history$to == own])
    partners <- partners[!others %in% met, ]
  }
  best <- order(-partners$rate, partners$node, method = "radix")
  partners <- partners[best[seq_len(min(n, length(best)))], ]
  rownames(partners) <- NULL
  partners
}

forecast_time <- function(model, time, call) {
  if (is.null(time)) {
    times <- model$log$time
    return(max(as.double(model$window$end), times[length(times)] + finest_step(model$clock, times)))
  }
  if (length(time) != 1) abort_argument(time, "one time", "time", call)
  as_time_number(time, model$window$start, "time", call)
}

# The end of an event that the node is at, and then the end that its partners are at.
partner_ends <- function(history, id, role, call) {
  if (is.null(role)) {
    receives <- node_numbers(history, id, "from") == 0 && node_numbers(history, id, "to") != 0
    role <- if (receives) "in" else "out"
  }
  if (!rlang::is_string(role, c("out", "in"))) {
    abort_argument(role, "\"out\", \"in\" or NULL", "role", call)
  }
  if (role == "out") c("from", "to") else c("to", "from")
}

#' Check a forecast
#'
#' Shows what drives a forecast, and how well its rates held on events that it had not seen.
#'
#' # What drives it
#'
#' The measures of the past fall into the groups that [ipp_forecast()] lists. A group's *factor* is
#' how much it typically multiplies or divides the rate: the exponential of the standard deviation,
#' over events, of its part of the log rate. A factor of 1 means that the group plays no part. A
#' surface counts half for each of its two measures. The measures are correlated, so a factor says
#' what the model uses, and not what it would lose without the group.
#'
#' # Calibration
#'
#' The curves are first learned without the last 15% of the events, and forecast those. The held-out
#' events are put into up to ten groups by their forecast rate. For each group, the rate that was
#' observed is estimated by comparing its events with the sampled non-events that had such a
#' forecast. In a calibrated model the two rates agree.
#'
#' @param object,x A model from [ipp_forecast()].
#' @param type A string. `"drivers"` draws each group's factor. `"calibration"` draws the observed
#'   rate over the forecast one, with 95% intervals that take the events as independent. `"curves"`
#'   draws how the rate depends on each of the four strongest measures, for pairs that have met and
#'   for pairs that have not. The other measures keep their values in typical events.
#' @param ... For `plot()`, passed on to `autoplot()`. Otherwise not used.
#' @return `summary()` returns a list of class `summary.ipp_forecast`, with two data frames.
#'   `drivers` has the columns `pairs`, `driver` and `factor`. `calibration` has the number of
#'   `events` in each group, the `forecast` and `observed` rates, and the `lower` and `upper` ends
#'   of the interval for the observed rate. `autoplot()` returns a ggplot, and `plot()` draws it.
#' @references Butts, C. T. (2008). A relational event framework for social action. *Sociological
#'   Methodology* 38(1), 155--200.
#' @examples
#' set.seed(1)
#' model <- ipp_forecast(sim_blocks(c(10, 10), rbind(c(20, 2), c(2, 20))))
#' summary(model)
#' autoplot(model)
#' autoplot(model, type = "calibration")
#' @export
summary.ipp_forecast <- function(object, ...) {
  model <- validate_forecast(object)
  structure(
    list(
      drivers = driver_factors(model), calibration = model$calibration,
      header = forecast_header(model)
    ),
    class = "summary.ipp_forecast"
  )
}

#' @export
print.summary.ipp_forecast <- function(x, ...) {
  cat(x$header, sep = "\n")
  if (nrow(x$drivers) > 0) {
    cat("\nThe factor by which each group of measures typically moves the rate:\n")
    factors <- tapply(x$drivers$factor, droplevels(x$drivers[c("driver", "pairs")]), identity)
    dimnames(factors) <- list(rownames(factors), sub("Pairs (that )?", "", colnames(factors)))
    print(round(factors, 2), na.print = "")
  }
  if (nrow(x$calibration) == 0) {
    cat("\nThere are too few late events to check the calibration.\n")
  } else {
    cat("\nRates for each unit of time, on the last 15% of events, held out:\n")
    shown <- x$calibration[c("events", "forecast", "observed")]
    shown$ratio <- round(shown$observed / shown$forecast, 2)
    print(shown, digits = 3, row.names = FALSE)
  }
  invisible(x)
}

# Each measure's part of the log rate of the typical events, in a column.
measure_effects <- function(curves) {
  effects <- matrix(0, ncol(curves$typical), nrow(curves$typical))
  drivers_of <- c(as.list(curves$curves), asplit(curves$surfaces, 2))
  columns <- term_columns(curves)
  for (term in seq_along(columns)) {
    alone <- curves
    alone$coefficients[-columns[[term]]] <- 0
    driver <- drivers_of[[term]]
    effects[, driver] <- effects[, driver] + log_rates(alone, curves$typical) / length(driver)
  }
  effects
}

# The kinds of pair with enough events to describe.
described_kinds <- function(model) {
  names(Filter(function(curves) ncol(curves$typical) >= 10, model$curves))
}

driver_factors <- function(model) {
  driver <- forecast_measures()$driver
  rows <- lapply(described_kinds(model), function(kind) {
    spread <- apply(rowsum(t(measure_effects(model$curves[[kind]])), driver), 1, stats::sd)
    used <- intersect(names(forecast_drivers), names(spread)[spread > 0])
    data.frame(pairs = rep(kind, length(used)), driver = used, factor = exp(unname(spread[used])))
  })
  none <- data.frame(pairs = character(), driver = character(), factor = double())
  rows <- do.call(rbind, c(list(none), rows))
  rows$pairs <- factor(rows$pairs, names(forecast_kinds), forecast_kinds)
  rows$driver <- factor(rows$driver, names(forecast_drivers), forecast_drivers)
  rows
}

# `held_out` has a table of sampled rows for each kind of pair. If the true rate is c times the
# forecast, and p is a row's forecast chance to be an event, then the sum of 1 - p over events has c
# times the mean of the sum of p over controls. Both sums have bounded terms.
forecast_calibration <- function(held_out, span) {
  rows <- do.call(rbind, unname(held_out))
  at_events <- rows$log_rate[rows$event]
  groups <- min(10, length(at_events) %/% 20)
  cuts <- stats::quantile(at_events, seq_len(max(0, groups - 1)) / groups, names = FALSE)
  group <- findInterval(rows$log_rate, cuts)
  event <- as.double(rows$event)
  miss <- abs(event - stats::plogis(rows$log_odds))
  sums <- as.data.frame(rowsum(cbind(
    events = event, log_rate = event * rows$log_rate, above = event * miss,
    below = (1 - event) * miss, above2 = event * miss^2, below2 = (1 - event) * miss^2
  ), group))
  sums <- sums[groups > 0 & sums$above > 0 & sums$below > 0, ]
  forecast <- exp(sums$log_rate / sums$events) / span
  observed <- forecast * sums$above / sums$below
  margin <- exp(1.96 * sqrt(sums$above2 / sums$above^2 + sums$below2 / sums$below^2))
  data.frame(
    events = sums$events, forecast, observed, lower = observed / margin, upper = observed * margin
  )
}

#' @export
as.data.frame.ipp_forecast <- function(x, ...) {
  driver_factors(validate_forecast(x))
}

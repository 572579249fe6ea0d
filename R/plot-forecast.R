# What drives a forecast, and how well it is calibrated.

#' @rdname summary.ipp_forecast
#' @export
autoplot.ipp_forecast <- function(object, type = c("drivers", "calibration", "curves"), ...) {
  rlang::check_dots_empty()
  model <- validate_forecast(object)
  type <- rlang::arg_match(type)
  data <- switch(type,
    drivers = driver_factors(model),
    calibration = model$calibration,
    curves = strongest_curves(model)
  )
  if (NROW(data) == 0) {
    cli::cli_abort(c(
      "The model has too few events to draw its {type}.",
      i = "Learn it from a longer log."
    ))
  }
  plot <- switch(type,
    drivers = plot_drivers(data),
    calibration = plot_calibration(data, model$window$start),
    curves = plot_rate_curves(data)
  )
  plot + theme_ipp() + ggplot2::theme(legend.position = "bottom")
}

#' @rdname summary.ipp_forecast
#' @export
plot.ipp_forecast <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

kind_colours <- function(guide) {
  values <- rlang::set_names(group_colours(length(forecast_kinds)), forecast_kinds)
  ggplot2::scale_colour_manual(values = values, limits = force, guide = guide, name = NULL)
}

plot_drivers <- function(drivers) {
  ggplot2::ggplot(drivers, ggplot2::aes(.data$factor, .data$driver, colour = .data$pairs)) +
    ggplot2::geom_segment(ggplot2::aes(xend = 1, yend = .data$driver), linewidth = 0.6) +
    ggplot2::geom_point(size = 2.2) +
    ggplot2::facet_wrap(ggplot2::vars(.data$pairs), nrow = 1) +
    ggplot2::scale_x_log10(labels = axis_numbers) +
    ggplot2::scale_y_discrete(limits = rev(levels(droplevels(drivers$driver)))) +
    kind_colours("none") +
    ggplot2::labs(x = "Factor by which the rate typically moves", y = NULL)
}

plot_calibration <- function(calibration, template) {
  unit <- switch(time_kind(template), POSIXct = "second", Date = "day", numeric = "unit of time")
  ggplot2::ggplot(calibration, ggplot2::aes(.data$forecast, .data$observed / .data$forecast)) +
    ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = "dashed") +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower / .data$forecast, ymax = .data$upper / .data$forecast),
      colour = group_colours(1), size = 0.3
    ) +
    ggplot2::scale_x_log10() +
    ggplot2::scale_y_continuous(trans = "log2", labels = function(x) axis_numbers(x, 3)) +
    ggplot2::expand_limits(y = c(0.5, 2)) +
    ggplot2::labs(
      x = paste0("Forecast rate (events per ", unit, ")"), y = "Observed rate / forecast rate",
      caption = "The last 15% of events, held out, in groups of equal size. Bars are 95% intervals."
    )
}

# For pairs that have met and pairs that have not, the four measures that move the rate most. Each
# is varied over the range that it has in the typical events, and the others keep their values.
strongest_curves <- function(model) {
  form <- forecast_measures()$form
  unit <- switch(time_kind(model$window$start), POSIXct = " seconds", Date = " days")
  axes <- c(wait = paste0(" (log10", unit, ")"), log = " (log10)", cosine = "")
  labels <- paste0(measure_labels(model), axes[form])
  rows <- lapply(setdiff(described_kinds(model), "newcomer"), function(kind) {
    curves <- model$curves[[kind]]
    spread <- apply(measure_effects(curves), 2, stats::sd)
    lapply(utils::head(order(-spread), min(4, sum(spread > 0))), function(m) {
      at <- seq(min(curves$typical[m, ]), max(curves$typical[m, ]), length.out = 40)
      effect <- vapply(at, function(value) {
        mean(log_rates(curves, replace(curves$typical, row(curves$typical) == m, value)))
      }, 0)
      if (form[m] == "wait") at <- at + log(model$clock$span)
      data.frame(
        pairs = forecast_kinds[[kind]], measure = labels[m], panel = paste(kind, labels[m]),
        value = if (form[m] == "cosine") at else at / log(10),
        factor = exp(effect - mean(log_rates(curves, curves$typical)))
      )
    })
  })
  do.call(rbind, unlist(rows, recursive = FALSE))
}

plot_rate_curves <- function(curves) {
  curves$panel <- factor(curves$panel, unique(curves$panel))
  curves$pairs <- factor(curves$pairs, unique(curves$pairs))
  title <- function(panel) scales::label_wrap(22)(sub("^[a-z]+ ", "", panel))
  ggplot2::ggplot(curves, ggplot2::aes(.data$value, .data$factor, colour = .data$pairs)) +
    ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = "dashed") +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel),
      ncol = 4, scales = "free_x", labeller = ggplot2::as_labeller(title)
    ) +
    ggplot2::scale_x_continuous(n.breaks = 4, labels = axis_numbers) +
    ggplot2::scale_y_log10(labels = function(x) axis_numbers(x, 3)) +
    kind_colours("legend") +
    ggplot2::labs(x = NULL, y = "Factor on the rate")
}

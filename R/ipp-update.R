#' Fit again with other settings
#'
#' `update(fit, d = 5)` fits the same events again, with every setting as it was but `d`. It works
#' from the fit alone, so it also works on one that was saved and read in another session.
#'
#' Settings that were chosen automatically count as given, and are not chosen again. To have one
#' chosen again, pass `d = NULL` or `intensity = intensity_kernel()`. A fit from [ipp_auto()] is
#' still plotted and clustered by direction afterwards. The evidence for earlier choices is not
#' kept.
#'
#' The basis is learned afresh, so positions from the two fits cannot be compared. To add events and
#' keep the basis, use [append_events()].
#'
#' @param object A fit from [ipp()] or [ipp_auto()].
#' @param ... Arguments of [ipp()], by name. Give `x` to fit other events.
#' @return A new fit.
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' update(fit, d = 3, transform = "sqrt")
#' @importFrom stats update
#' @export
update.ipp_fit <- function(object, ...) {
  fit <- validate_fit(object)
  changes <- ipp_arguments(..., call = environment())
  settings <- c(list(x = fit$events), fit_settings(fit))
  if ("x" %in% names(changes)) {
    x <- changes$x
    if (is.data.frame(x)) {
      x <- as_events(x, type = fit$events$type, layer = layer_column(x, fit$events, environment()))
    }
    changes$x <- as_events(x)
    if (changes$x$type != fit$events$type) settings$role <- NULL
  }
  settings[names(changes)] <- changes
  # The call holds names and not values, so that an error does not print the events.
  arguments <- rlang::syms(rlang::set_names(names(settings)))
  result <- eval(rlang::call2("ipp", !!!arguments), settings)
  result$projector <- vary_projector(result$projector, directions = uses_directions(fit))
  result
}

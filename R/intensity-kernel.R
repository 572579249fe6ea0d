#' Estimate intensities with a kernel
#'
#' Smooths each pair's events into an intensity that changes continuously. With
#' `intensity_kernel("5 min")`, the estimate at noon uses the events from 11:55 to 12:05, and gives
#' most weight to those nearest noon. Pass the result to [ipp()].
#'
#' For a pair whose events have times \eqn{t_e} and weights \eqn{w_e}, the estimate is
#' \deqn{\lambda(t) = \frac{1}{h\,c(t)} \sum_e w_e K\left(\frac{t - t_e}{h}\right).}{
#' lambda(t) = sum over e of w_e K((t - t_e) / h) / (h c(t)).} Every kernel \eqn{K} is zero outside
#' \eqn{[-1, 1]}, so the bandwidth \eqn{h} is the furthest that the kernel reaches on either side.
#' It is not a standard deviation, as it is in [stats::density()]. The divisor \eqn{c(t)} is
#' described under `edge_correction`. Between -1 and 1, the kernels are:
#'
#' | `kernel` | \eqn{K(u)} |
#' |---|---|
#' | `"epanechnikov"` | \eqn{3 (1 - u^2) / 4} |
#' | `"triangular"` | \eqn{1 - \mathrm{abs}(u)}{1 - abs(u)} |
#' | `"biweight"` | \eqn{15 (1 - u^2)^2 / 16} |
#' | `"uniform"` | \eqn{1 / 2} |
#'
#' An intensity is an amount of weight per unit of time. That unit is a second for `POSIXct` times,
#' a day for `Date` times, and the times' own unit for numbers.
#'
#' @param bandwidth The half-width \eqn{h}: a number in the unit of the times, a `difftime`, or text
#'   such as `"5 min"` (in ms, s, min, hours, days or weeks). The last two need `POSIXct` or `Date`
#'   times. `NULL` leaves the choice to [select_bandwidth()].
#' @param kernel A string, the kernel's name.
#' @param edge_correction `TRUE` or `FALSE`. If `TRUE`, \eqn{c(t)} is the share of the kernel's mass
#'   that lies in the observed window, so the estimate does not sag at the ends of a period. If
#'   `FALSE`, \eqn{c(t) = 1}.
#' @param side A string. `"both"` uses the events on both sides of \eqn{t}. `"past"` uses only the
#'   events up to and including \eqn{t}, so that a position never depends on a later event. Each
#'   then counts twice, to make up for the missing half of the kernel, and there is no edge
#'   correction.
#' @return An intensity estimator: a list of class `ipp_intensity` that holds the arguments.
#' @references Diggle, P. J. (1985). A kernel method for smoothing point process data. *Applied
#'   Statistics* 34(2), 138--147.
#' @family intensity estimators
#' @examples
#' intensity_kernel("5 min")
#'
#' set.seed(1)
#' ipp(sim_bifurcating(), d = 2, intensity = intensity_kernel(0.1, "biweight"))
#' @export
intensity_kernel <- function(bandwidth = NULL,
                             kernel = c("epanechnikov", "triangular", "biweight", "uniform"),
                             edge_correction = TRUE, side = c("both", "past")) {
  if (!is.null(bandwidth)) check_duration(bandwidth)
  kernel <- rlang::arg_match(kernel)
  check_flag(edge_correction)
  side <- rlang::arg_match(side)
  new_intensity("kernel",
    bandwidth = bandwidth, kernel = kernel, edge_correction = edge_correction && side == "both",
    side = side
  )
}

# Each kernel's `density` on [-1, 1], and its `mass` between 0 and u.
kernels <- list(
  epanechnikov = list(
    density = function(u) 3 / 4 * (1 - u^2),
    mass = function(u) 3 / 4 * (u - u^3 / 3)
  ),
  triangular = list(
    density = function(u) 1 - abs(u),
    mass = function(u) u - u * abs(u) / 2
  ),
  biweight = list(
    density = function(u) 15 / 16 * (1 - u^2)^2,
    mass = function(u) 15 / 16 * (u - 2 * u^3 / 3 + u^5 / 5)
  ),
  uniform = list(
    density = function(u) rep(1 / 2, length(u)),
    mass = function(u) u / 2
  )
)

# The sum, over the periods within a bandwidth of each time t, of
# f((t - start) / h) - f((t - end) / h), with both arguments held within [-1, 1].
sum_over_periods <- function(f, times, bandwidth, window) {
  periods <- periods_of(window)
  period <- findInterval(times - bandwidth, periods$end) + 1
  last <- findInterval(times + bandwidth, periods$start, left.open = TRUE)
  at <- function(edge, i) f(pmin(pmax((times[i] - edge[period[i]]) / bandwidth, -1), 1))
  total <- numeric(length(times))
  while (length(open <- which(period <= last)) > 0) {
    total[open] <- total[open] + at(periods$start, open) - at(periods$end, open)
    period <- period + 1
  }
  total
}

# c(t), the share of the kernel's mass that is used.
kernel_mass <- function(intensity, times, window) {
  if (intensity$side == "past") {
    1 / 2
  } else if (intensity$edge_correction) {
    sum_over_periods(kernels[[intensity$kernel]]$mass, times, intensity$bandwidth, window)
  } else {
    1
  }
}

#' @export
smoothing_length.ipp_intensity_kernel <- function(intensity) {
  intensity$bandwidth
}

#' @export
sampling_at.ipp_intensity_kernel <- function(intensity, times, window) {
  h <- intensity$bandwidth
  # An event one bandwidth away counts in full for the uniform kernel, and not at all for the rest.
  fuzz <- time_fuzz(window) + 4 * .Machine$double.eps * h
  reach <- if (intensity$kernel == "uniform") h + fuzz else h - fuzz
  new_sampling(times,
    lower = times - reach, upper = times + if (intensity$side == "past") fuzz else reach,
    scale = kernels[[intensity$kernel]]$density(0) / (h * kernel_mass(intensity, times, window)),
    shape = intensity$kernel, bandwidth = h,
    exact = list(times - h, times + if (intensity$side == "past") 0 else h), fuzz = fuzz
  )
}

#' @export
why_not_smooth.ipp_intensity_kernel <- function(intensity, window) {
  NextMethod() %||% if (intensity$side == "past") "a kernel of the past jumps at each event"
}

# The derivative of log(1 / c(t)).
#' @export
scale_rate.ipp_intensity_kernel <- function(intensity, times, window) {
  if (!intensity$edge_correction) {
    return(numeric(length(times)))
  }
  h <- intensity$bandwidth
  slope <- sum_over_periods(kernels[[intensity$kernel]]$density, times, h, window) / h
  -slope / kernel_mass(intensity, times, window)
}

#' @export
format.ipp_intensity_kernel <- function(x, ..., template = numeric()) {
  bandwidth <- "to be chosen"
  if (!is.null(x$bandwidth)) bandwidth <- describe_duration(x$bandwidth, template)
  note <- if (x$side == "past") ", past only" else if (!x$edge_correction) ", no edge correction"
  paste0(x$kernel, " kernel, bandwidth ", bandwidth, note)
}

#' @export
estimator_sentences.ipp_intensity_kernel <- function(intensity, template) {
  past <- intensity$side == "past"
  paste0(
    "Intensities were estimated by the ", sub("^e", "E", intensity$kernel), " kernel, with a ",
    "bandwidth of ", format_duration(intensity$bandwidth, template),
    if (past) ", from earlier events alone",
    if (!past && intensity$edge_correction) " and an edge correction (Diggle, 1985)", "."
  )
}

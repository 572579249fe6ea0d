#' Polarisation and cohesion over time
#'
#' Follows how far apart groups of nodes are, and how tight each one is.
#'
#' * *Polarisation* is the `distance` between two groups' centroids.
#' * *Cohesion* is shown by a group's `spread`: the root mean square distance of its nodes from its
#'   centroid. The smaller it is, the more cohesive the group. It includes the noise of estimation.
#'
#' Their rates of change are exact where the fit has a [velocity()]. Otherwise they are differences
#' between the neighbouring `times` in the same period, and `NA` where there are none. Differences
#' are also used for trajectories, for an embedding, and for a fit made on a cluster.
#'
#' @inheritParams velocity
#' @inheritParams dynamic_pca
#' @param fit A fit from [ipp()], [trajectories], or an embedding such as [embed_omnibus()] gives.
#'   The positions of a fit are computed for a few times at once, so its trajectories need not fit
#'   in memory.
#' @param times A vector of times, as for [predict()][predict.ipp_fit], or `NULL` for its default.
#'   For trajectories, the nearest of their own times stands for each, and `NULL` takes them all.
#' @param group The name of a column of the node table, or a vector with a value for each node. A
#'   named vector is matched by id. Nodes whose group is `NA` are left out. At most 200 groups.
#' @param object,x The result of `group_dynamics()`.
#' @param rates `TRUE` to draw the rates of change too.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise not used.
#' @return A list of class `ipp_group_dynamics`, with two data frames:
#'
#' * `polarisation`: `time`, `group1`, `group2`, `distance` and `rate`.
#' * `cohesion`: `time`, `group`, `spread` and `rate`.
#'
#' `as.data.frame()` stacks them as `time`, `measure`, `group1`, `group2` (`NA` for a spread),
#' `value` and `rate`. `summary()` gives a row for each measure and group or pair, with its `min`,
#' `mean` and `max` over the times. `autoplot()` returns a ggplot object, and `plot()` draws it.
#' @family inference on trajectories
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' dynamics <- group_dynamics(fit, "community")
#' dynamics
#' autoplot(dynamics)
#' @export
group_dynamics <- function(fit, group, times = NULL, normalise = NULL, threads = NULL) {
  call <- environment()
  source <- as_source(fit, times, call)
  layout <- source_layout(source)
  rlang::check_required(group)
  groups <- fit_groups(source, group, call)
  normalise <- resolve_normalise(normalise, source)
  threads <- resolve_threads(threads)
  request <- summary_request(source, times, call)
  labels <- factor(levels(groups$values), levels(groups$values))
  pairs <- group_pairs(length(labels))
  check_result_size(length(labels), 3 * length(labels), length(request$times), call)
  exact <- inherits(fit, "ipp_fit") && is.null(velocity_obstacle(fit)) && !on_cluster(fit$events)
  widths <- c(centre = layout$d, scatter = 1, if (exact) c(centre_rate = fit$d, scatter_rate = 1))
  series <- group_series(source, groups, request, group_shape, c(widths, count = 1),
    normalise = normalise, moving = exact, threads = threads, call = call
  )

  window <- layout$window
  time <- restore_time(request$times, window$start)
  # A length, from its square and the rate of that. At 0 it is at a minimum.
  as_length <- function(square, rate) {
    value <- replace(sqrt(square), is.na(square), NA)
    rate <- if (exact) ifelse(value > 0, rate / (2 * value), 0) else slopes(value, time, window)
    list(value = value, rate = rate)
  }
  between <- lapply(seq_len(ncol(pairs)), function(p) {
    gap <- pair_difference(series$centre, pairs[, p])
    as_length(colSums(gap^2), 2 * colSums(gap * pair_difference(series$centre_rate, pairs[, p])))
  })
  within <- lapply(seq_along(labels), function(g) {
    as_length(series$scatter[g, , ], series$scatter_rate[g, , ])
  })
  stacked <- function(parts, name) as.double(unlist(lapply(parts, `[[`, name)))
  each_time <- function(g) rep(labels[g], each = length(time))
  structure(
    list(
      polarisation = data.frame(
        time = rep(time, ncol(pairs)), group1 = each_time(pairs[1, ]),
        group2 = each_time(pairs[2, ]), distance = stacked(between, "value"),
        rate = stacked(between, "rate")
      ),
      cohesion = data.frame(
        time = rep(time, length(labels)), group = each_time(seq_along(labels)),
        spread = stacked(within, "value"), rate = stacked(within, "rate")
      )
    ),
    window = window, title = groups$title, directions = normalise || shows_directions(source),
    counts = matrix(series$count, length(labels)), class = "ipp_group_dynamics"
  )
}

# The slope between each time's neighbours, or itself where it has none on one side in its period.
slopes <- function(values, times, window) {
  times <- as.double(times)
  at <- sort(unique(times))
  values <- values[match(at, times)]
  joined <- diff(nearest_period(at, window)) == 0
  before <- seq_along(at) - c(FALSE, joined)
  after <- seq_along(at) + c(joined, FALSE)
  slope <- ifelse(after > before, (values[after] - values[before]) / (at[after] - at[before]), NA)
  slope[match(times, at)]
}

#' @rdname group_dynamics
#' @export
as.data.frame.ipp_group_dynamics <- function(x, ...) {
  between <- x$polarisation
  within <- x$cohesion
  data.frame(
    time = restore_time(c(as.double(between$time), as.double(within$time)), within$time),
    measure = rep(c("distance", "spread"), c(nrow(between), nrow(within))),
    group1 = c(between$group1, within$group),
    group2 = between$group2[c(seq_len(nrow(between)), rep(NA_integer_, nrow(within)))],
    value = c(between$distance, within$spread), rate = c(between$rate, within$rate)
  )
}

#' @rdname group_dynamics
#' @export
print.ipp_group_dynamics <- function(x, ...) {
  groups <- nlevels(x$cohesion$group)
  span <- function(values) {
    if (all(is.na(values))) {
      return(NULL)
    }
    paste(vapply(range(values, na.rm = TRUE), format, "", digits = 3), collapse = " to ")
  }
  cat(
    paste(
      "<ipp_group_dynamics>", count_of(groups, "group"), "at",
      count_of(nrow(x$cohesion) / groups, "time")
    ),
    format_fields(
      of = describe_directions(x), distance = span(x$polarisation$distance),
      spread = span(x$cohesion$spread)
    ),
    "See $polarisation and $cohesion, or use autoplot().",
    sep = "\n"
  )
  invisible(x)
}

#' @rdname group_dynamics
#' @export
summary.ipp_group_dynamics <- function(object, ...) {
  data <- as.data.frame(object)
  keys <- c("measure", "group1", "group2")
  series <- data.table::rleidv(data, keys)
  describe_series <- function(values) {
    values <- values[!is.na(values)]
    if (length(values) == 0) rep(NA_real_, 3) else c(min(values), mean(values), max(values))
  }
  figures <- vapply(split(data$value, series), describe_series, c(min = 0, mean = 0, max = 0))
  data.frame(data[!duplicated(series), keys], t(figures), row.names = NULL)
}

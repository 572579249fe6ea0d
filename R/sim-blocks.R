#' Simulate a dynamic block model
#'
#' Draws an undirected network in which each pair of nodes interacts as a Poisson process. If node
#' \eqn{i} is in community \eqn{k} and node \eqn{j} in community \eqn{l}, their intensity at time
#' \eqn{t} is \eqn{a_i a_j R_{kl}(t)}, where \eqn{a} is `activity` and \eqn{R(t)} is `rates(t)`.
#'
#' The window is cut into `steps` equal steps. `rates` is called once at the middle of each step,
#' and events are drawn at that rate throughout the step. If the rates change within only a few
#' steps, raise `steps`. The result keeps the table of rates and not your function.
#' [true_trajectories()] and [coherence()] interpolate linearly in that table.
#'
#' Time and memory grow with the numbers of events and nodes, and not with the number of pairs. The
#' limits are 200 million expected events, 20 million nodes, and 100 million values in the table of
#' rates.
#'
#' @param sizes Whole numbers: the size of each of the K communities. Names, if any, label them.
#' @param rates A function of one time that returns the symmetric K by K matrix of intensities, in
#'   events per pair and unit of time. For rates that never change, give the matrix itself.
#' @param window When the network is observed: two times, or a two-column matrix or data frame with
#'   a row for each period. `rates` gets times of this class.
#' @param activity `NULL`, or a non-negative number for each node, by which its intensities are
#'   multiplied.
#' @param steps A whole number: how many times `rates` is evaluated.
#' @return Events, as from [as_events()], in time order. The nodes are numbered from 1, community by
#'   community, and `$nodes` has the column `community`. Use [set.seed()] to repeat a draw.
#' @family simulators
#' @export
#' @examples
#' # Three communities. The first two mix more and more.
#' rates <- function(t) {
#'   rbind(c(10, 10 * t, 1), c(10 * t, 10, 1), c(1, 1, 10))
#' }
#' set.seed(1)
#' sim_blocks(c(red = 20, green = 20, blue = 10), rates)
sim_blocks <- function(sizes, rates, window = c(0, 1), activity = NULL, steps = 2000) {
  check_sizes(sizes)
  check_activity(activity, sum(sizes))
  check_count(steps, max = 1e6)
  window <- sim_window(window)
  steps <- cut_steps(window, steps)
  table <- tabulate_rates(rates, length(sizes), steps, window)
  model <- list(
    kind = "table", time = steps$middle, period = steps$period, window = window, rates = table
  )
  draw_events(new_truth(sizes, activity, model), table, steps, window)
}

max_sim_nodes <- 2e7
max_sim_rates <- 1e8

check_sizes <- function(sizes, call = caller_env()) {
  if (!is.numeric(sizes) || length(sizes) == 0) {
    abort_argument(sizes, "a vector of community sizes", "sizes", call)
  }
  bad <- which(!is.finite(sizes) | sizes < 1 | sizes != round(sizes))[1]
  if (!is.na(bad)) check_count(sizes[[bad]], arg = paste0("sizes[", bad, "]"), call = call)
  check_count(sum(as.double(sizes)), 2, max_sim_nodes, arg = "sum(sizes)", call = call)
  if (!is.null(names(sizes)) && (!rlang::is_named(sizes) || anyDuplicated(names(sizes)))) {
    cli::cli_abort("{.arg sizes} must have a different name for each community, or no names.",
      call = call
    )
  }
}

check_activity <- function(activity, n, call = caller_env()) {
  if (is.null(activity)) {
    return(invisible())
  }
  if (!is.numeric(activity) || length(activity) != n) {
    needs <- paste("one number for each of the", format_count(n), "nodes")
    abort_argument(activity, needs, "activity", call)
  }
  bad <- which(!is.finite(activity) | activity < 0)[1]
  if (!is.na(bad)) {
    check_number(activity[[bad]], min = 0, arg = paste0("activity[", bad, "]"), call = call)
  }
}

# With no events to go by, the window itself says what class the times have.
sim_window <- function(window, call = caller_env()) {
  template <- if (is.list(window) && !inherits(window, "POSIXlt")) window[1][[1]] else window
  if (is.character(template)) {
    abort_argument(window, "numbers, dates or date-times", "window", call,
      hint = "Convert text with {.fn as.Date} or {.fn as.POSIXct}."
    )
  }
  as_window(window, if (inherits(template, "POSIXlt")) as.POSIXct(template) else template, call)
}

# The upper triangle of rates(t), with a column for each step.
tabulate_rates <- function(rates, k, steps, window, call = caller_env()) {
  size <- k * (k + 1) / 2 * length(steps$middle)
  if (size > max_sim_rates) {
    cli::cli_abort(c(
      "{format_count(k)} communities at {format_count(length(steps$middle))} steps make
       {format_count(size)} rates, and the limit is {format_count(max_sim_rates)}.",
      i = "Lower {.arg steps}, or use fewer communities."
    ), call = call)
  }
  upper <- upper.tri(diag(k), diag = TRUE)
  if (!is.function(rates)) {
    return(matrix(as_block_rates(rates, k, NULL, call)[upper], sum(upper), length(steps$middle)))
  }
  times <- restore_time(steps$middle, window$start)
  at_step <- function(b) as_block_rates(rates(times[b]), k, times[b], call)[upper]
  table <- vapply(seq_along(times), at_step, double(sum(upper)))
  dim(table) <- c(sum(upper), length(times))
  table
}

as_block_rates <- function(value, k, time, call) {
  if (inherits(value, "Matrix") || (is.numeric(value) && length(value) == 1)) {
    value <- as.matrix(value)
  }
  problem <- rates_problem(value, k)
  if (!is.null(problem)) {
    cli::cli_abort(c(
      "{.arg rates} must give a symmetric {k} by {k} matrix of finite rates, none negative.",
      x = if (is.null(time)) "It {problem}." else "At time {format(time)}, its value {problem}."
    ), call = call)
  }
  value + 0
}

rates_problem <- function(value, k) {
  if (!is.numeric(value) || !is.matrix(value)) {
    paste("is", describe(value))
  } else if (any(dim(value) != k)) {
    paste("is", nrow(value), "by", ncol(value))
  } else if (!all(is.finite(value) & value >= 0)) {
    paste("holds", value[!is.finite(value) | value < 0][1])
  } else if (any(abs(value - t(value)) > 1e-10 * max(value))) {
    "is not symmetric"
  }
}

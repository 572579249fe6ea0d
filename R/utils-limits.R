#' Limits and options
#'
#' If you ask for more than a limit on this page allows, you get an error at once that names the
#' cause. You can still run out of memory within the limits. That is an ordinary R error too,
#' provided that the operating system reports it.
#'
#' @section Fitting:
#' | what | limit |
#' |---|---|
#' | events in one R process | 2,147,483,647 rows, or memory; see [distribute_events()] |
#' | pairs made by [as_gatherings()], 32 bytes each | `ipp.max_bytes` |
#' | nodes | 2,147,483,647, or half that for `role = "both"` |
#' | `d` | 1,000, and the length of a profile |
#' | grid times or bins | 20 million |
#' | bandwidth or bin width | at least about 1e-14 of the largest time |
#' | candidates for selection | at least about a millionth of the observed time |
#' | the solver's vectors, 48 bytes for each node and dimension | 4 times `ipp.max_bytes` |
#' | a result of [predict()][predict.ipp_fit], 8 bytes a number | `ipp.max_bytes` |
#'
#' A fit keeps about 40 bytes for each undirected event, or 64 if the events have weights. While the
#' fit is being made, each grid time or bin takes about 150 bytes, however many nodes there are. If
#' `transform` is a function, or the estimator is [intensity_function()], each non-zero intensity on
#' the grid takes another 20 bytes.
#'
#' A [story()] or a report needs about 400 bytes for each event that it tests.
#'
#' Ctrl-C stops a computation within a second. It can take longer when `d` is above about 250,
#' because a dense eigendecomposition cannot be interrupted.
#'
#' @section Simulation and comparison:
#' The comparison methods take undirected events and at most 10,000 snapshots. In the table, \eqn{n}
#' is the number of nodes and \eqn{K} is the number of snapshots.
#'
#' | what | nodes | size |
#' |---|---|---|
#' | [sim_blocks()] and the other simulators | 20 million | 200 million events expected |
#' | [true_trajectories()] of a fit with options | 500 | |
#' | [embed_aligned()], [embed_averaged()] | 2 million | \eqn{n d K \le 10^8} |
#' | [embed_omnibus()] | 100,000 | \eqn{n \max(2d, 20) K \le 10^8} |
#' | [embed_pisces()] | 100,000 | \eqn{n d K \le 10^8} |
#' | [embed_multiness()] | 1,000 | pairs times \eqn{K \le 10^7} |
#' | [embed_clpm()] | 2,000 | pairs times \eqn{K \le 10^7}, and \eqn{d \le 50} |
#' | [animate_trajectories()] | | 5 million positions |
#'
#' @section Options:
#' * `ipp.threads`: the default number of threads. If it is not set, all the cores that the process
#'   may use are taken.
#' * `ipp.max_bytes`: the size of the largest result allowed, 4 GiB by default. `Inf` lifts the
#'   limit.
#' * `ipp.max_tested_events`: what `max_events = NULL` means, and the most events that a finding
#'   fetches from a cluster. It is a million by default. If you set it, [change_points()],
#'   [rhythms()] and [story()] also keep to it.
#' * `ipp.max_fetch_bytes`, `ipp.worker_timeout`: see [distribute_events()].
#'
#' @section Saved objects:
#' Events, fits and trajectories carry a format version, and every later release opens them. If an
#' object is in a newer format than your release knows, you get an error that says so.
#' @name ipp_limits
#' @examples
#' try(intensity_histogram(bins = 1e9))
NULL

max_dimension <- 1000
max_grid <- 2e7

# The value of an option that limits a size in bytes.
byte_limit <- function(option, default, call) {
  limit <- getOption(option, default)
  if (!identical(limit, Inf)) check_positive(limit, sprintf("options(%s)", option), call)
  limit
}

max_bytes <- function(call) {
  byte_limit("ipp.max_bytes", 4 * 2^30, call)
}

check_solver_size <- function(size, vectors, call) {
  bytes <- 48 * size * vectors
  if (bytes > 4 * max_bytes(call)) {
    cli::cli_abort(c(
      "Finding {vectors} eigenvectors of length {format_count(size)} needs {format_bytes(bytes)}.",
      i = "Give a smaller {.arg d}, or raise {.code options(ipp.max_bytes)} to a quarter of that."
    ), call = call)
  }
}

# Puts the C++ core's failure to allocate in a user's words.
explain_memory <- function(code, call) {
  withCallingHandlers(code, `std::bad_alloc` = function(error) {
    cli::cli_abort(c(
      "There is not enough memory for this fit.",
      i = "Try a smaller {.arg d}, fewer {.arg threads}, or {.fn distribute_events}."
    ), call = call)
  })
}

check_result_size <- function(nodes, width, times, call, hint = NULL) {
  limit <- max_bytes(call)
  bytes <- 8 * nodes * width * times
  if (bytes > limit) {
    cli::cli_abort(c(
      "The result would take {format_bytes(bytes)}, and the limit is {format_bytes(limit)}.",
      x = "That is {width} number{?s} for each of {format_count(nodes)} nodes at
           {format_count(times)} times.",
      i = "Ask for fewer {.arg nodes} or {.arg times}, or raise {.code options(ipp.max_bytes)}.",
      i = hint
    ), call = call)
  }
}

# R would let the leavings of several steps on a log of `count` events pile up.
collect_garbage <- function(count, full = FALSE) {
  if (count > 5e5) gc(full = full)
}

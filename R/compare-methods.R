#' Compare embedding methods on one network
#'
#' Runs several methods on the same events, times them, and takes their trajectories at the same
#' times. Simulated events are also scored by [coherence()]. Printing the result shows a table, and
#' plotting it shows each method's one-dimensional [dynamic_pca()].
#'
#' The methods known by name are:
#'
#' * `"ipp_kernel"`: [ipp()] with an Epanechnikov kernel. Unless you give `bandwidth`, the bandwidth
#'   is the length of two bins, and there is one grid time for each bin.
#' * `"ipp_histogram"`: [ipp()] with `snapshots` bins.
#' * `"aligned"`, `"averaged"`, `"omnibus"` and `"pisces"`: see [embed_aligned()].
#' * `"multiness"`: see [embed_multiness()].
#' * `"clpm"`: see [embed_clpm()].
#'
#' A method whose package is not installed is skipped with a message. With `methods = NULL`, a
#' method for which the network is too large is also skipped with a message, and a method that fails
#' is skipped with a warning. If you listed the method yourself, both of those cases are errors.
#'
#' @inheritParams embed_aligned
#' @param x Undirected events, or anything that [as_events()] takes. For `plot()` and `autoplot()`,
#'   a comparison.
#' @param methods `NULL` for all eight, a character vector of their names, or a list of such names
#'   and of named functions. A function is called with the events and `d`. It must return either an
#'   object for which `predict(object, times = )` gives trajectories, or the trajectories
#'   themselves, at any times.
#' @param bandwidth `NULL`, or the bandwidth of `"ipp_kernel"`, as for [intensity_kernel()].
#' @param times The times to compare at. The default is the midpoints of the bins.
#' @param object A comparison.
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise not used.
#' @return An object of class `ipp_comparison`, whose `$trajectories` is a list with an entry for
#'   each method. `as.data.frame()` and `summary()` give the table: `method`, the errors
#'   `structural` and `temporal` (`NA` for real data), and the `seconds` taken to fit and predict.
#'   `autoplot()` returns a ggplot object, and `plot()` draws it.
#' @family comparison methods
#' @export
#' @examples
#' set.seed(1)
#' events <- sim_bifurcating(n = 40)
#' comparison <- compare_methods(events, list(
#'   "ipp_kernel", "aligned", "omnibus",
#'   narrow = function(x, d) ipp(x, d, intensity_kernel(0.03))
#' ))
#' comparison
#' plot(comparison)
compare_methods <- function(x, methods = NULL, d = 2, snapshots = 20, bandwidth = NULL,
                            times = NULL) {
  call <- environment()
  problem <- snapshot_problem(x, d, snapshots)
  events <- problem$events
  template <- time_template(events)
  times <- if (is.null(times)) problem$windows$middle else as_time_number(times, template)
  check_count(length(times), arg = "length(times)")
  known <- known_methods(problem, snapshots, bandwidth)
  listed <- !is.null(methods)
  methods <- as_method_list(methods %||% names(known), names(known))
  methods <- Filter(function(method) can_run(method, problem, d, listed, call), methods)

  loadNamespace("Matrix") # Or the first method to use it would be charged for loading it.
  runs <- list()
  for (k in cli::cli_progress_along(methods, "Comparing methods")) {
    name <- names(methods)[k]
    method <- if (is.function(methods[[k]])) methods[[k]] else known[[methods[[k]]]]
    runs[[name]] <- rlang::try_fetch(
      run_method(method, events, d, restore_time(times, template)),
      error = function(cause) report_failure(name, cause, listed, call)
    )
  }
  if (length(runs) == 0) cli::cli_abort("None of {.arg methods} could be run.")
  new_comparison(runs, events, d)
}

known_methods <- function(problem, snapshots, bandwidth) {
  kernel <- intensity_kernel(bandwidth %||% (2 * mean(problem$windows$width)))
  grid <- if (is.null(bandwidth)) problem$count
  on_snapshots <- function(embed) function(x, d) embed(x, d, snapshots)
  list(
    ipp_kernel = function(x, d) ipp(x, d, kernel, grid = grid),
    ipp_histogram = function(x, d) ipp(x, d, intensity_histogram(bins = snapshots)),
    aligned = on_snapshots(embed_aligned),
    averaged = on_snapshots(embed_averaged),
    omnibus = on_snapshots(embed_omnibus),
    pisces = on_snapshots(embed_pisces),
    multiness = on_snapshots(embed_multiness),
    clpm = on_snapshots(embed_clpm)
  )
}

# A list with unique names, in which each entry is a function or the name of a known method.
as_method_list <- function(methods, known, call = caller_env()) {
  if (!typeof(methods) %in% c("character", "list") || length(methods) == 0) {
    abort_argument(methods, "names of methods, or a list of names and named functions", "methods",
      call,
      hint = "Give a method of your own as {.code list(mine = function(x, d) ...)}."
    )
  }
  labels <- rlang::names2(methods)
  for (k in seq_along(methods)) {
    arg <- paste0("methods[[", k, "]]")
    if (!is.function(methods[[k]])) {
      check_string(methods[[k]], arg, call)
      rlang::arg_match0(methods[[k]], known, arg, call)
      if (labels[k] == "") labels[k] <- methods[[k]]
    } else if (labels[k] == "") {
      cli::cli_abort("{.arg {arg}} is a function, so it needs a name in the list.", call = call)
    }
  }
  if (anyDuplicated(labels)) {
    cli::cli_abort("{.arg methods} has {.val {labels[duplicated(labels)][1]}} twice.", call = call)
  }
  stats::setNames(as.list(methods), labels)
}

can_run <- function(method, problem, d, listed, call) {
  if (is.function(method) || is.null(method_facts(method))) {
    return(TRUE)
  }
  if (listed) check_method_limit(method, problem$n, d, problem$count, call)
  cause <- limit_passed(method, problem$n, d, problem$count)
  if (is.null(cause) && method == "multiness" && !rlang::is_installed("multiness")) {
    cause <- "the package multiness is not installed"
  }
  if (!is.null(cause)) cli::cli_inform("Skipping {.val {method}}: {cause}.")
  is.null(cause)
}

run_method <- function(method, events, d, times) {
  started <- proc.time()[["elapsed"]]
  result <- method(events, d)
  if (!inherits(result, "ipp_trajectories")) result <- predict(result, times = times)
  seconds <- proc.time()[["elapsed"]] - started
  validate_trajectories(result, "predict(method(x, d))", call = NULL)
  errors <- if (is.null(events[["truth"]])) c(NA_real_, NA_real_) else coherence(result, events)
  list(trajectories = result, row = c(errors, seconds))
}

report_failure <- function(name, cause, listed, call) {
  if (listed) cli::cli_abort("The method {.val {name}} failed.", parent = cause, call = call)
  cli::cli_warn("Skipping {.val {name}}, which failed.", parent = cause)
  NULL
}

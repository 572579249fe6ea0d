#' Spread events over a cluster
#'
#' For a log that is too large for one process. The workers of a cluster read the files and keep
#' the events, and [ipp()] and [predict()][predict.ipp_fit] then compute on them where they are.
#' The result is that of [read_events()] on all the files, up to rounding, while the memory of your
#' session, the *driver*, follows the nodes and not the events. `vignette("large-networks")` shows
#' how to set up a cluster and what to expect of it.
#'
#' The files may be cut in any way. Their columns, time format, ids and window are settled once for
#' all. Each node is then given to one worker, and its events are passed there in small batches.
#' One cluster can hold several data sets, and each stays until `release_events()` is called or the
#' cluster is stopped.
#'
#' # What runs on a cluster
#'
#' Fitting and prediction do, with every estimator and option. A function given as `transform` runs
#' on the workers, so it must not rely on your global variables; [intensity_function()] runs on the
#' driver. What needs single nodes' events, such as the choice of a bandwidth, fetches them, and is
#' refused if they take more than the option `ipp.max_fetch_bytes` (512 MiB by default). What needs
#' the whole table, such as `subset()`, a plot of the events or [intensity_matrix()], gives an
#' error that says so.
#'
#' A fit holds its basis but no events and no connection. Saved and read elsewhere, it prints, has a
#' summary and projects `newdata`.
#'
#' # Failures
#'
#' A worker that dies, lacks the package or cannot read a file gives an error that names it, and
#' never a partial result. On a socket cluster, so does one that is silent for longer than the
#' option `ipp.worker_timeout`, in seconds (3600 by default). Under MPI, a death normally makes the
#' MPI launcher end the whole job. The events outlast an interrupt that comes while the workers
#' compute. One that cuts a message in two loses that worker, and the next call says so.
#'
#' @param files A character vector of paths, which are dealt to the workers in turn. Each worker
#'   reads a file whole, so use many files of moderate size. For files on the workers' own disks, a
#'   list with a vector of paths for each worker.
#' @param cluster A cluster from [parallel::makeCluster()] or the like, of type `"PSOCK"`, `"FORK"`
#'   or `"MPI"`, with this version of ipp on every worker. A mirai cluster is refused, since it
#'   sends a task to any free worker and not to the one that holds the events.
#' @param ... Arguments of [read_events()], such as `time`, `end`, `nodes`, `window` and `type`. A
#'   file of `nodes` is read by the driver. Giving `window` saves one pass over the times.
#' @param threads A whole number: the threads of each worker. `NULL` reads the option `ipp.threads`
#'   on the worker, and else shares a machine's cores among its workers. The `threads` of [ipp()]
#'   and `predict()` are the driver's.
#' @param x The result of `distribute_events()`, or a fit to it.
#' @return `distribute_events()` returns a list of class `ipp_distributed`, with the `nodes`,
#'   `window` and `type` of [events][as_events()] and their `count`, but no rows.
#'
#'   `release_events()` frees the workers' memory, and returns `NULL` invisibly. It does nothing if
#'   the events are gone already.
#' @examples
#' # Two files, with one pair's events in both
#' set.seed(1)
#' log <- as.data.frame(sim_bifurcating(n = 20))
#' files <- c(tempfile(), tempfile())
#' write.csv(log[log$time <= 0.5, ], files[1], row.names = FALSE)
#' write.csv(log[log$time > 0.5, ], files[2], row.names = FALSE)
#'
#' \donttest{
#' cluster <- parallel::makeCluster(2)
#' events <- distribute_events(files, cluster, window = c(0, 1))
#' events
#' fit <- ipp(events, d = 2, intensity = intensity_kernel(0.1))
#' predict(fit, times = c(0.1, 0.5))
#'
#' release_events(events)
#' parallel::stopCluster(cluster)
#' }
#' unlink(files)
#' @export
distribute_events <- function(files, cluster, ..., threads = NULL) {
  call <- environment()
  check_cluster(cluster)
  plan <- plan_reading(files, length(cluster))
  unknown <- setdiff(...names(), c("", names(formals(read_events))[-1]))
  if (length(unknown) > 0) {
    cli::cli_abort("{.arg {unknown}} {?is not an argument/are not arguments} of {.fn read_events}.")
  }
  settings <- reading_settings(..., call = call)
  if (!is.null(threads)) check_count(threads, max = 1024)

  link <- new_link(cluster)
  on.exit(if (is.null(find_link(link$id))) abandon(link))
  open_shards(link, threads, call)
  layout <- read_on_workers(link, plan$files, plan$reader, settings$layout, call)
  events <- describe_on_workers(link, layout, settings, call)
  index_on_workers(link, events, call)
  the$links[[link$id]] <- link
  events
}

#' @rdname distribute_events
#' @export
release_events <- function(x) {
  events <- if (inherits(x, "ipp_fit")) x$events else x
  if (!inherits(events, "ipp_distributed")) {
    abort_argument(x, "the result of `distribute_events()`, or a fit to it", "x", environment())
  }
  link <- find_link(events$id)
  if (!is.null(link)) {
    the$links[[link$id]] <- NULL
    link$waiting <- FALSE
    abandon(link)
  }
  invisible()
}

# Frees a data set on every worker that can still be reached. Workers that are in mid-task are not
# waited for: they drop it when they are next used.
abandon <- function(link) {
  the$abandoned <- c(the$abandoned, link$id)
  if (link$waiting) {
    return()
  }
  for (k in which(vapply(link$cluster, is_open_node, NA))) {
    try(ask(link, "shard_drop", list(ids = link$id), to = k, call = NULL), silent = TRUE)
  }
}

check_cluster <- function(cluster, call = caller_env()) {
  if (inherits(cluster, "miraiCluster")) {
    cli::cli_abort(c(
      "{.arg cluster} can't be a mirai cluster.",
      x = "It sends a task to any free worker, but each task must reach the one with its events.",
      i = "Use {.fn parallel::makeCluster}."
    ), call = call)
  }
  if (!inherits(cluster, "cluster") || length(cluster) == 0 || !all(vapply(cluster, is.list, NA))) {
    abort_argument(cluster, "a cluster from `parallel::makeCluster()`", "cluster", call)
  }
  if (!all(vapply(cluster, is_open_node, NA))) {
    cli::cli_abort(c("{.arg cluster} has been stopped.", i = "Start a new one."), call = call)
  }
}

# The `files` as one vector, and the `reader` of each.
plan_reading <- function(files, workers, call = caller_env()) {
  paths <- if (rlang::is_bare_list(files)) unlist(files, use.names = FALSE) else files
  if (!is.character(paths) || length(paths) == 0 || anyNA(paths)) {
    abort_argument(files, "one or more paths", "files", call)
  }
  if (!is.list(files)) {
    # A worker's working directory need not be the driver's.
    relative <- file.exists(paths) & !grepl("^([/\\\\~]|[A-Za-z]:)", paths)
    paths[relative] <- file.path(getwd(), paths[relative])
    return(list(files = unname(paths), reader = rep_len(seq_len(workers), length(paths))))
  }
  if (length(files) != workers || sum(lengths(files)) != length(paths)) {
    cli::cli_abort(c(
      "As a list, {.arg files} must have one vector of paths for each of the {workers} worker{?s}.",
      i = "If every worker can read every file, give one vector."
    ), call = call)
  }
  list(files = paths, reader = rep(seq_len(workers), lengths(files)))
}

reading_settings <- function(from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                             window = NULL, type = NULL, na_action = "fail", ..., na = NULL,
                             call) {
  layout <- new_layout(
    from, to, time, weight, ...,
    na = na, type = type, na_action = na_action, call = call
  )
  list(layout = layout, nodes = nodes, window = window)
}

open_shards <- function(link, threads, call) {
  numbers <- seq_along(link$cluster)
  shared <- list(signature = build_signature())
  found <- ask(link, "shard_open", shared, list(number = numbers), call = call)
  hosts <- vapply(found, `[[`, "", "host")
  processes <- vapply(found, `[[`, 0L, "process")
  link$workers <- sprintf("Worker %d (process %d on %s)", numbers, processes, hosts)
  ask(link, "shard_drop", list(ids = the$abandoned), call = call)
  each <- list(neighbours = as.vector(table(hosts)[hosts]))
  ask(link, "shard_set_threads", list(threads = threads), each, call = call)
}

# Settles the nodes and the window of the files that the workers have read.
describe_on_workers <- function(link, layout, settings, call) {
  window <- if (!is.null(settings$window)) as_window(settings$window, layout$template, call)
  settled <- settle_on_workers(link, layout, settings$nodes, call)
  shared <- list(
    settled = settled[c("ids", "from", "to")], window = window,
    batch = batch_events(length(link$cluster))
  )
  found <- ask(link, "shard_number_nodes", shared, call = call)
  field <- function(name) unlist(lapply(found, `[[`, name))
  count <- sum(field("count"))
  report_self_loops(sum(field("loops")), count, call)
  has_ends <- any(role_args(layout$columns$roles) %in% c("end", "duration"))
  tallies <- lapply(found, `[[`, "tally")
  if (is.null(window)) {
    ends <- range(field("ends"), finite = TRUE)
    gap <- if (has_ends) 0 else smallest_gap_on_workers(link, count, call)
    window <- default_window(ends[1], ends[2], gap, layout$template, call)
    if (has_ends) tallies <- ask(link, "shard_fit_spells", list(window = window), call = call)
  }
  tally <- Reduce(`+`, tallies)
  if (has_ends) report_spells(tally)
  new_distributed(
    link, settled$nodes, window, layout_type(layout), count, any(field("has_weights")),
    mean_length = if (has_ends) tally[["length"]] / count
  )
}

#' Spread events over a cluster
#'
#' Use this in place of [read_events()] when a log is too large for one R process. The workers of a
#' cluster read the files and keep the events. [ipp()], [ipp_auto()] and
#' [predict()][predict.ipp_fit] then do their work on the workers, and give the same results as one
#' process would, up to rounding. Your own session, the *driver*, needs memory for the nodes but not
#' for the events. `vignette("large-networks")` shows how to set up a cluster, and what it costs.
#'
#' It does not matter how the log is cut into files: by day, by sender or at random. The driver
#' settles the columns, the format of the times, the ids and the window once, for all the files.
#' Each node is then given to one worker, which receives all of that node's events.
#'
#' For [gatherings][as_gatherings], write `as.data.frame()` of their events to the files. The column
#' `gathering` is read back, and a gathering may lie in several files.
#'
#' One cluster can hold several logs. Each stays there until you call `release_events()` or stop the
#' cluster.
#'
#' # What runs on a cluster
#'
#' [ipp()], [ipp_auto()], [find_periods()] and `predict()` run on a cluster, for instants and for
#' spells, with every estimator and option. A function that you give as `transform` runs on the
#' workers, so it must not use your global variables. The function in [intensity_function()] runs on
#' the driver.
#'
#' So do the findings, the questions about attributes and [ipp_report()]. For a finding, a log of up
#' to a million events is fetched whole. Of a longer one, [change_points()], [compare_periods()] and
#' [rhythms()] fetch a sample, as they describe. For [episodes()], [movers()] and [handovers()],
#' each worker goes through all the events of its own nodes. It judges them against the events that
#' it holds, so the figures differ a little from those of one process. The p-values allow for the
#' search on all the workers.
#'
#' Some steps need the events of particular nodes. Standard errors are one example, and
#' [select_bandwidth()] is another. These steps fetch those events to the driver. They refuse to
#' fetch more than 512 MiB, unless you raise the option `ipp.max_fetch_bytes`.
#'
#' Other steps need the whole table of events, as `subset()`, a plot of the events and
#' [intensity_matrix()] do. They stop with an error that says so.
#'
#' A fit holds its basis, but no events and no connection. If you save it and read it in another
#' session, you can still print it, summarise it, and project other events as `newdata`.
#'
#' # When something fails
#'
#' If a worker dies, lacks the package or cannot read a file, you get an error that names the
#' worker. You never get a partial result. The error may wait until the other workers have finished
#' their current step.
#'
#' A worker that stays silent for an hour is named in the same way. The option `ipp.worker_timeout`
#' sets that limit, in seconds. MPI has no such limit, and there the death of a worker normally ends
#' the whole job.
#'
#' You can interrupt a fit while the workers compute, and the events stay on the cluster. On a
#' socket cluster, an interrupt can also fall while a long message is under way. That breaks the
#' connections, and the next call tells you to start a new cluster.
#'
#' @param files A character vector of paths, which are given to the workers in turn. A worker reads
#'   each file whole, so many files of moderate size are better than a few large ones. If the files
#'   are on the workers' own disks, give a list with one vector of paths for each worker.
#' @param cluster A cluster from [parallel::makeCluster()], of type `"PSOCK"`, `"FORK"` or `"MPI"`,
#'   or from `mirai::make_cluster()`. Every worker needs this version of ipp. The nodes of a mirai
#'   cluster are not tied to machines, so all its workers must be able to read all the files.
#' @param ... Arguments of [read_events()], such as `time`, `end`, `layer`, `nodes` and `type`.
#'   If `nodes` is a file, the driver reads it. Giving `window` saves one pass over the times.
#' @param threads A whole number: how many threads each worker uses. With `NULL`, a worker follows
#'   its own option `ipp.threads`. If that is not set, the workers on one machine share its cores.
#'   The argument `threads` of [ipp()] and `predict()` applies to the driver alone.
#' @param x The result of `distribute_events()`, or a fit to it.
#' @return `distribute_events()` returns a list of class `ipp_distributed`. Like
#'   [events][as_events()], it has the elements `nodes`, `window` and `type`. It has no rows, and
#'   `count` gives the number of events.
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
  if (is.list(files)) files <- unlist(unname(files))
  settings <- reading_settings(..., files = files, call = call)
  if (!is.null(threads)) check_count(threads, max = 1024)

  link <- new_link(cluster)
  on.exit(if (is.null(find_link(link$id))) abandon(link))
  open_shards(link, threads, call)
  layout <- read_on_workers(link, plan$files, plan$reader, settings$layers, settings$layout, call)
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
  the$abandoned <- utils::tail(c(the$abandoned, link$id), 100) # To fit in a short request
  if (link$waiting) {
    return()
  }
  for (k in which(vapply(link$cluster, is_open_node, NA))) {
    try(ask(link, "shard_drop", list(ids = link$id), to = k, call = NULL), silent = TRUE)
  }
}

check_cluster <- function(cluster, call = caller_env()) {
  is_node <- function(node) is.list(node) || inherits(node, "miraiNode")
  if (!inherits(cluster, "cluster") || length(cluster) == 0 || !all(vapply(cluster, is_node, NA))) {
    abort_argument(cluster, "a cluster from `parallel::makeCluster()`", "cluster", call)
  }
  if (inherits(cluster, "miraiCluster")) {
    rlang::check_installed("mirai", "to use a mirai cluster.", version = "2.5.0", call = call)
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
                             layer = NULL, files, call) {
  layers <- layers_of_files(layer, files, call)
  layout <- new_layout(
    from, to, time, weight, ...,
    na = na, type = type, na_action = na_action, layer = if (is.null(layers)) layer else FALSE,
    call = call
  )
  list(layout = layout, nodes = nodes, window = window, layers = layers)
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
  source <- argument_source(settings$window)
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
  roles <- layout$columns$roles
  has_ends <- any(role_args(roles) %in% c("end", "duration"))
  tallies <- lapply(found, `[[`, "tally")
  ends <- range(field("ends"), finite = TRUE)
  sample <- sample_on_workers(link, count, ends, call)
  if (is.null(window)) {
    gap <- if (has_ends) 0 else smallest_gap_on_workers(link, sample, call)
    window <- default_window(ends[1], ends[2], gap, layout$template, call)
    if (has_ends) tallies <- ask(link, "shard_fit_spells", list(window = window), call = call)
  }
  tally <- Reduce(`+`, tallies)
  if (has_ends) report_spells(tally)
  new_distributed(
    link, settled$nodes, window, layout_type(layout), count, any(field("has_weights")),
    mean_length = if (has_ends) tally[["length"]] / count,
    clock = new_clock(sample, window, source),
    summaries = c(
      list(sample = sample, span = ends, has_gatherings = "gathering" %in% names(roles)),
      layers_on_workers(link, settings$layers, call)
    )
  )
}

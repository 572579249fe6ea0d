# Carrying requests over a mirai cluster.
#
# Its nodes do not stand for processes. mirai sends tasks to its processes, the daemons, in a
# rotation whose order can change. So each request bears the address of a daemon, and no other runs
# it. A lap is one task for each daemon, and laps are repeated until every request is answered.
# The order thus affects the speed alone. Each task has a handle of its own, so no reply is stale.

most_laps <- 20

# What a daemon runs. It can get two tasks in one lap, and must run its request only once.
daemon_door <- utils::removeSource(function(requests, serve) {
  address <- paste(Sys.info()[["nodename"]], Sys.getpid(), tempdir())
  request <- requests[[address]]
  if (is.null(request) || identical(request$ticket, getOption("ipp.last_ticket"))) {
    return(list(address = address))
  }
  options(ipp.last_ticket = request$ticket)
  list(address = address, reply = serve(request))
})
environment(daemon_door) <- baseenv()

# The address of a daemon for each node of the cluster.
find_daemons <- function(link, call) {
  addresses <- unique(rotation(link, call))
  if (length(addresses) < length(link$cluster)) {
    cli::cli_abort(c(
      "{.arg cluster} has {length(link$cluster)} node{?s}, but {length(addresses)} of its workers
       answered.",
      i = "Wait until {.code mirai::status(cluster)} shows them all, or start a new cluster."
    ), call = call)
  }
  addresses[seq_along(link$cluster)]
}

call_daemons <- function(link, to, requests, long, call) {
  names(requests) <- link$addresses[to]
  replies <- list()
  for (lap in seq_len(most_laps)) {
    due <- requests[setdiff(names(requests), names(replies))]
    answers <- if (long == "request") {
      # Each long request travels alone, when its daemon's turn should come.
      run_lap(link, lapply(rotation(link, call), function(at) due[names(due) == at]), FALSE, call)
    } else {
      run_lap(link, rep(list(due), count_daemons(link)), TRUE, call)
    }
    for (answer in answers) replies[[answer$address]] <- replies[[answer$address]] %||% answer$reply
    if (length(replies) == length(to)) {
      return(unname(replies[names(requests)]))
    }
  }
  abort_lost(link, to[!names(requests) %in% names(replies)][1], "No task reaches it.", call)
}

count_daemons <- function(link) {
  mirai::status(link$cluster)$connections
}

# The addresses in the order of their turns. Tasks that are sent one by one keep that order.
rotation <- function(link, call) {
  answers <- run_lap(link, rep(list(list()), count_daemons(link)), FALSE, call)
  vapply(answers, `[[`, "", "address")
}

# Sends a task for each list of requests in `loads`, and returns the answers. A daemon that dies
# gives none.
run_lap <- function(link, loads, at_once, call) {
  milliseconds <- min(1000 * worker_timeout(call), .Machine$integer.max)
  tasks <- lapply(loads, function(requests) {
    task <- mirai::mirai(
      daemon_door(requests, doorway),
      .args = list(daemon_door = daemon_door, requests = requests, doorway = doorway),
      .timeout = milliseconds, .compute = attr(link$cluster, "id")
    )
    if (at_once) task else await_task(task, link)
  })
  results <- lapply(tasks, function(task) await_task(task, link)$data)
  failed <- vapply(results, mirai::is_error_value, NA)
  timed_out <- 5L # The code that mirai documents
  if (any(vapply(results[failed], function(x) identical(unclass(x), timed_out), NA))) {
    unheard <- which(!link$addresses %in% vapply(results[!failed], `[[`, "", "address"))
    if (length(unheard) > 0) abort_silent(link, unheard[1], call)
  }
  results[!failed]
}

# A task that is sent just as the last daemon dies would wait for another to join, so it is stopped.
await_task <- function(task, link) {
  pause <- 1e-4
  while (mirai::unresolved(task)) {
    if (pause > 0.02 && count_daemons(link) == 0) mirai::stop_mirai(task)
    Sys.sleep(pause)
    pause <- min(1.2 * pause, 0.05)
  }
  task
}

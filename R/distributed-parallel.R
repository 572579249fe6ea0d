# Carrying requests over a cluster of the parallel package, by sockets or MPI.
#
# clusterApply() sends each node a request, and then reads one reply from each in turn. It does not
# say which node failed, so a roll call follows a failure. It also takes whatever reply comes first,
# which after an interrupt is a stale one, so each reply must show the ticket of its request.

call_nodes <- function(link, to, requests, long, call) {
  check_lines(link, to, call)
  limit <- worker_timeout(call)
  attempt <- function() {
    try_nodes(link, to, limit, parallel::clusterApply(link$cluster[to], requests, doorway))
  }
  replies <- if (long == "neither") attempt() else over_line(link, to, call, attempt())
  if (inherits(replies, "error")) roll_call(link, to, replies, call)
  await_replies(link, to, replies, requests[[1]]$ticket, limit, call)
}

socket_of <- function(node) {
  if (inherits(node$con, "sockconn")) node$con
}

sockets_of <- function(link, to) {
  Filter(Negate(is.null), lapply(unclass(link$cluster)[to], socket_of))
}

# The value of some code that talks to the workers `to`, or its error. No socket waits for longer
# than `seconds`.
try_nodes <- function(link, to, seconds, code) {
  sockets <- sockets_of(link, to)
  previous <- lapply(sockets, socketTimeout, seconds)
  on.exit(Map(socketTimeout, sockets, previous))
  tryCatch(code, error = identity)
}

# Passes messages that may be long. After half a message, each end would wait for the other for
# ever. R lets an interrupt break a wait on a socket even while interrupts are suspended, so sockets
# are listed in `the$cut_lines` until the messages are through. One left there is never used again.
over_line <- function(link, to, call, code) {
  check_lines(link, to, call)
  the$cut_lines <- c(the$cut_lines, line_names(link, to))
  value <- suspendInterrupts(code)
  the$cut_lines <- setdiff(the$cut_lines, line_names(link, to))
  value
}

line_names <- function(link, to) {
  vapply(sockets_of(link, to), function(socket) format(attr(socket, "conn_id")), "")
}

check_lines <- function(link, to, call) {
  for (k in to) {
    if (any(line_names(link, k) %in% the$cut_lines)) {
      abort_lost(link, k, "An earlier message was cut off, by a failure or an interrupt.", call)
    }
  }
}

# Names the worker that caused `failure`: a dead one if there is any, and else a silent one.
roll_call <- function(link, to, failure, call) {
  ticket <- new_ticket()
  replies <- lapply(to, function(k) try_nodes(link, k, 1, echo(link, k, list(ticket = ticket))))
  await_replies(link, to, replies, ticket, 1, call)
  cli::cli_abort(c(
    "A task on the cluster broke off, but every worker answers now.",
    i = "Try again. If a worker is only slow, raise {.code options(ipp.worker_timeout)}."
  ), class = "ipp_worker_error", parent = failure, call = call)
}

echo <- function(link, k, value) {
  parallel::clusterCall(link$cluster[k], identity, value)[[1]]
}

# Reads on, for up to `seconds`, from each worker whose reply does not show the `ticket`.
await_replies <- function(link, to, replies, ticket, seconds, call) {
  is_stale <- function(reply) !is.list(reply) || !identical(reply[["ticket"]], ticket)
  while (any(due <- vapply(replies, is_stale, NA))) {
    k <- next_to_answer(link, to[due], seconds, call)
    replies[match(k, to)] <- list(next_reply(link, k, call))
  }
  replies
}

next_to_answer <- function(link, due, seconds, call) {
  sockets <- sockets_of(link, due)
  if (length(sockets) < length(due)) {
    return(due[1])
  }
  start <- proc.time()[["elapsed"]]
  while (proc.time()[["elapsed"]] - start < seconds) {
    ready <- socketSelect(sockets, timeout = 1)
    if (any(ready)) {
      return(due[which.max(ready)])
    }
  }
  abort_silent(link, due[1], call)
}

# Reading from a socket puts the worker back in step. Any other node gives a reply only in return
# for a request, so it stays behind, and an empty request draws out each reply from then on.
next_reply <- function(link, k, call) {
  socket <- socket_of(link$cluster[[k]])
  over_line(link, k, call, {
    reply <- try_nodes(link, k, worker_timeout(call), {
      list(if (is.null(socket)) echo(link, k, NULL) else unserialize(socket)$value)
    })
    if (inherits(reply, "error")) abort_lost(link, k, conditionMessage(reply), call)
    reply[[1]]
  })
}

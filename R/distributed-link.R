# The driver's side of a conversation with the workers.
#
# A link is an environment that ties one data set to its cluster. Links live in `the$links` under
# the data set's `id`, and events and fits hold only that id, so no connection is ever saved.
#
# id, cluster  worker k of the cluster holds shard k
# workers      what messages call each worker
# owner        the shard of each node
# waiting      TRUE while some reply is unread, as after an interrupt or the loss of a worker
new_link <- function(cluster) {
  link <- new.env(parent = emptyenv())
  link$id <- new_ticket()
  link$cluster <- cluster
  link$process <- Sys.getpid()
  link$workers <- vapply(seq_along(cluster), function(k) {
    node <- cluster[[k]]
    place <- c(node$host, if (!is.null(node$rank)) paste("rank", node$rank), "unknown host")
    paste0("Worker ", k, " (", place[1], ")")
  }, "")
  link$waiting <- FALSE
  link
}

# A name that no other request or data set has, made without R's random numbers.
new_ticket <- function() {
  the$tickets <- (the$tickets %||% 0) + 1
  rlang::hash(list(the$tickets, Sys.time(), Sys.getpid(), tempdir()))
}

# The link of a data set, with every worker alive and listening.
reach <- function(id, call) {
  link <- find_link(id)
  if (is.null(link) || !all(vapply(link$cluster, is_open_node, NA))) {
    cause <- if (is.null(link)) {
      "They were released, or distributed by another R session."
    } else {
      "The cluster has been stopped."
    }
    cli::cli_abort(c(
      "The events were on a cluster, and can no longer be reached.",
      x = cause,
      i = "A fit still projects other events, given as {.arg newdata}. For anything else, call
           {.fn distribute_events} and fit again."
    ), class = "ipp_no_cluster", call = call)
  }
  # A worker may still be writing a long reply that nobody waited for, and would block a long
  # request. This short one gets through, and clears the line.
  ask(link, "shard_drop", list(ids = the$abandoned), call = call)
  link
}

# A forked process inherits the links, but must not write to its parent's sockets.
find_link <- function(id) {
  link <- if (rlang::is_string(id)) the$links[[id]]
  if (identical(link$process, Sys.getpid())) link
}

socket_of <- function(node) {
  if (inherits(node$con, "sockconn")) node$con
}

# R reuses the number of a closed connection, so the number alone could be someone else's file.
is_open_node <- function(node) {
  if (inherits(node, "MPInode")) {
    return(isNamespaceLoaded("snow") && !is.null(getExportedValue("snow", "getMPIcluster")()))
  }
  socket <- socket_of(node)
  if (is.null(socket)) {
    return(TRUE)
  }
  socket %in% getAllConnections() &&
    identical(attr(getConnection(socket), "conn_id"), attr(socket, "conn_id"))
}

# Runs the function named `task` on the shards `to`, and returns the list of its values. It is
# given the shard, the arguments in `shared`, and that shard's element of each list in `each`.
ask <- function(link, task, shared = list(), each = list(), to = seq_along(link$cluster), call) {
  ticket <- new_ticket()
  link$waiting <- TRUE
  for (k in to) {
    request <- list(
      ticket = ticket, id = link$id, task = task, arguments = c(shared, lapply(each, `[[`, k))
    )
    over_line(link, k, call, parallel_step("sendCall")(link$cluster[[k]], doorway, list(request)))
  }
  replies <- await_replies(link, to, ticket, call)
  link$waiting <- FALSE
  for (i in seq_along(to)) check_reply(replies[[i]], link, to[i], call)
  relay_notes(replies)
  lapply(replies, `[[`, "value")
}

# As ask(), for values as long as the node table. Large ones wait on the workers, and the result is
# a function for each that fetches it, so that the driver holds one at a time and in a fixed order.
ask_in_turn <- function(link, task, shared = list(), each = list(), call) {
  shared <- c(list(task = task, limit = getOption("ipp.reply_bytes", 2^16)), shared)
  small <- ask(link, "shard_hold", shared, each, call = call)
  lapply(seq_along(link$cluster), function(k) {
    function() small[[k]] %||% ask(link, "shard_hand_over", to = k, call = call)[[1]]
  })
}

add_in_turn <- function(fetchers) {
  Reduce(function(total, fetch) total + fetch(), fetchers, 0)
}

# clusterApply() is made of sendCall() and recvResult(). Taken whole, it can neither tell which
# worker failed nor get past a reply that an interrupt left unread.
parallel_step <- function(name) {
  utils::getFromNamespace(name, "parallel")
}

worker_timeout <- function(call) {
  seconds <- getOption("ipp.worker_timeout", 3600)
  check_count(seconds, arg = "options(ipp.worker_timeout)", call = call)
}

# Sends or receives one message. After half a message, each end would wait for the other for ever.
# R lets an interrupt break a wait on a socket even while interrupts are suspended, so a socket is
# listed in `the$cut_lines` until its message is through, and one left there is never used again.
over_line <- function(link, k, call, code) {
  socket <- socket_of(link$cluster[[k]])
  if (!is.null(socket)) {
    line <- format(attr(socket, "conn_id"))
    if (line %in% the$cut_lines) {
      abort_lost(link, k, "An earlier message was cut off, by a failure or an interrupt.", call)
    }
    previous <- socketTimeout(socket, worker_timeout(call))
    on.exit(socketTimeout(socket, previous))
    the$cut_lines <- c(the$cut_lines, line)
  }
  value <- tryCatch(suspendInterrupts(code), error = function(e) {
    abort_lost(link, k, conditionMessage(e), call)
  })
  if (!is.null(socket)) the$cut_lines <- setdiff(the$cut_lines, line)
  value
}

abort_lost <- function(link, k, cause, call) {
  cli::cli_abort(c(
    "{link$workers[k]} has died, or its connection is lost.",
    x = "{cause}",
    i = "Its share of the events went with it. Start a new cluster, and call
         {.fn distribute_events} again. If it ran out of memory, use more workers."
  ), class = "ipp_worker_lost", call = call)
}

# Replies are read as they come, so a death is seen while the others are still at work. One with
# another ticket answers an earlier request, and is passed over.
await_replies <- function(link, to, ticket, call) {
  replies <- vector("list", length(to))
  while (any(due <- lengths(replies) == 0)) {
    k <- next_to_answer(link, to[due], call)
    reply <- over_line(link, k, call, parallel_step("recvResult")(link$cluster[[k]]))
    if (is.list(reply) && identical(reply[["ticket"]], ticket)) replies[[match(k, to)]] <- reply
  }
  replies
}

next_to_answer <- function(link, due, call) {
  sockets <- lapply(unclass(link$cluster)[due], socket_of)
  if (any(lengths(sockets) == 0)) {
    return(due[1])
  }
  limit <- worker_timeout(call)
  start <- proc.time()[["elapsed"]]
  while (proc.time()[["elapsed"]] - start < limit) {
    ready <- socketSelect(sockets, timeout = 1)
    if (any(ready)) {
      return(due[which.max(ready)])
    }
  }
  cli::cli_abort(c(
    "{link$workers[due[1]]} has not answered for {limit} second{?s}.",
    i = "Check its machine. If it is only slow, raise {.code options(ipp.worker_timeout)}."
  ), class = "ipp_worker_lost", call = call)
}

check_reply <- function(reply, link, k, call) {
  if (!is.null(reply$error)) {
    cli::cli_abort("{link$workers[k]} failed.",
      class = "ipp_worker_error", parent = simpleError(reply$error), call = call
    )
  }
  if (!identical(reply$shard, k)) {
    cli::cli_abort(c(
      "{link$workers[k]} was asked for shard {k}, but holds
       {if (is.null(reply$shard)) 'none of these events' else paste('shard', reply$shard)}.",
      i = "Each node of the cluster must be a process of its own that lasts, and gets every task
           sent to that node. {.fn parallel::makeCluster} makes such a cluster."
    ), class = "ipp_worker_error", call = call)
  }
}

# The workers' messages and warnings, each once.
relay_notes <- function(replies) {
  for (note in unique(unlist(lapply(replies, `[[`, "notes"), recursive = FALSE))) {
    signal <- if (note$is_warning) rlang::warn else rlang::inform
    signal(note$text, class = note$class)
  }
}

# The outermost call into this package, for errors in methods that are not told the user's call.
entry_call <- function() {
  is_ours <- function(frame) identical(environment(sys.function(frame)), environment(entry_call))
  sys.frame(Find(is_ours, seq_len(sys.nframe())))
}

# The worker's side of a conversation with the driver.
#
# A shard is an environment with one worker's share of one data set, kept in `the$shards` under
# the data set's id. Functions named shard_*() run on a worker, and take the shard first.

# What the driver sends with each request. It must run, and answer, where the package is missing.
doorway <- utils::removeSource(function(request) {
  tryCatch(asNamespace("ipp")$serve(request), error = function(e) {
    advice <- "Install the same version of ipp on every worker, in a library on its .libPaths()."
    list(ticket = request$ticket, error = paste0(conditionMessage(e), "\n", advice))
  })
})
environment(doorway) <- baseenv()

# The reply names the shard that this process really holds, whichever the driver meant to reach.
serve <- function(request) {
  shard <- the$shards[[request$id]]
  if (is.null(shard) && identical(request$task, "shard_open")) {
    shard <- the$shards[[request$id]] <- new.env(parent = emptyenv())
    shard$number <- request$arguments$number
    shard$size <- 0
  }
  reply <- list(ticket = request$ticket, shard = shard$number)
  if (is.null(shard)) {
    return(reply)
  }
  previous <- options(cli.progress_show_after = Inf)
  if (!is.null(shard$threads)) previous <- c(previous, options(ipp.threads = shard$threads))
  on.exit(options(previous))
  arguments <- request$arguments %||% shard$delivered
  shard$delivered <- NULL
  reply <- c(reply, with_notes(do.call(request$task, c(list(shard), arguments), quote = TRUE)))
  reply$is_held <- is.finite(request$limit) && utils::object.size(reply$value) > request$limit
  if (reply$is_held) {
    shard$held <- reply$value
    reply$value <- NULL
  }
  reply
}

# The `value` of some code or its `error`, and as `notes` its messages and warnings.
with_notes <- function(code) {
  notes <- list()
  keep <- function(condition) {
    is_warning <- inherits(condition, "warning")
    notes[[length(notes) + 1]] <<- list(
      text = conditionMessage(condition), is_warning = is_warning,
      class = grep("^ipp_", class(condition), value = TRUE)
    )
    invokeRestart(if (is_warning) "muffleWarning" else "muffleMessage")
  }
  result <- tryCatch(
    list(value = withCallingHandlers(code, message = keep, warning = keep)),
    error = function(e) list(error = conditionMessage(e))
  )
  c(result, list(notes = notes))
}

# Numbers cross as raw bytes, so all processes must agree on these.
build_signature <- function() {
  paste0("ipp ", getNamespaceVersion("ipp"), " (", .Platform$endian, "-endian)")
}

shard_open <- function(shard, number, signature) {
  if (signature != build_signature()) {
    cli::cli_abort(c(
      "It has {build_signature()}, and this session has {signature}.",
      i = "Install the same version everywhere, and start the cluster again."
    ))
  }
  list(host = Sys.info()[["nodename"]], process = Sys.getpid())
}

# By default the `neighbours`, the workers on this machine, share its cores.
shard_set_threads <- function(shard, threads, neighbours) {
  cores <- if (under_cran_check()) 2 else max(parallel::detectCores(), 1, na.rm = TRUE)
  share <- max(1, min(available_cores(), min(cores, the$cores) %/% neighbours))
  shard$threads <- resolve_threads(threads %||% getOption("ipp.threads") %||% share)
}

shard_drop <- function(shard, ids) {
  for (id in intersect(ids, names(the$shards))) {
    dropped <- the$shards[[id]]
    the$shards[[id]] <- NULL
    shard_close_moment(dropped)
    rm(list = setdiff(ls(dropped), "size"), envir = dropped)
    return_memory(dropped)
  }
}

# An idle worker never collects its garbage. A collection takes longer than all else that a small
# shard does, so it depends on `size`, the rows that the shard has read or received.
return_memory <- function(shard) {
  if (shard$size > 1e5) {
    gc()
    cpp_trim_heap()
  }
  NULL
}

# The arguments of the next task.
shard_take <- function(shard, arguments) {
  shard$delivered <- arguments
  NULL
}

shard_hand_over <- function(shard) {
  on.exit(shard$held <- NULL)
  shard$held
}

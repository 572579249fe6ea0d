# Threads and progress for the C++ core.

# The number of threads to use: the argument, else the option, else the cores on offer.
resolve_threads <- function(threads = NULL, call = caller_env()) {
  arg <- if (is.null(threads)) "options(ipp.threads)" else "threads"
  threads <- threads %||% getOption("ipp.threads") %||% available_cores()
  check_count(threads, max = 1024, arg = arg, call = call)
  if (under_cran_check()) threads <- min(threads, 2)
  as.integer(threads)
}

under_cran_check <- function() {
  !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false") ||
    nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
}

the <- new.env(parent = emptyenv())

# The machine's cores, less those that a scheduler or a container keeps from this process.
available_cores <- function() {
  # Counting the machine's cores starts a shell, so it is done once.
  the$cores <- the$cores %||% min(parallel::detectCores(), container_cores(), Inf, na.rm = TRUE)
  affinity <- if (.Platform$OS.type == "unix") length(getExportedValue("parallel", "mcaffinity")())
  cores <- min(the$cores, affinity[affinity > 0], 1024)
  if (is.finite(the$cores)) cores else 1
}

# The quota of a Linux control group, written as "quota period", or "max period" for none.
container_cores <- function(file = "/sys/fs/cgroup/cpu.max") {
  if (file.access(file, 4) != 0) {
    return(NA)
  }
  limits <- suppressWarnings(as.numeric(scan(file, "", quiet = TRUE)))
  ceiling(limits[1] / limits[2])
}

# One line of progress for all that a public function does, until its frame `env` ends. It shows
# once the whole has lasted a while, however short the steps are.
start_progress <- function(env) {
  if (is.null(the$bar) && any(vapply(sys.frames(), identical, NA, env))) {
    the$bar <- list(env = env)
    do.call(on.exit, list(quote(the$bar <- NULL), TRUE), envir = env)
    the$bar$id <- cli::cli_progress_bar(
      format = "{cli::pb_spin} {cli::pb_status} {cli::pb_elapsed}", current = FALSE, .envir = env
    )
  }
}

# Says on that line which step is under way, and perhaps what `share` of it is done.
show_progress <- function(label, share = NULL) {
  if (!is.null(the$bar$id)) {
    if (isTRUE(share > 0)) label <- paste0(label, ": ", min(99, floor(100 * share)), "%")
    cli::cli_progress_update(status = label, id = the$bar$id, .envir = the$bar$env)
  }
}

# What the core needs for one piece of work. Where no line of progress has been started, one is once
# the work has lasted a while, so quick calls pay nothing for it.
new_task <- function(label, threads, env = caller_env()) {
  force(env)
  list(threads = threads, progress = function(share) {
    start_progress(env)
    show_progress(label, share)
  })
}

# Threads for work whose last digits must not depend on how many there are. It is always cut in two,
# and one thread does both parts in turn.
two_lanes <- function(threads) {
  structure(2L, serial = threads == 1)
}

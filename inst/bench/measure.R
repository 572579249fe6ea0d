# Clocks and gauges for the benchmarks.

# Resident memory is read from /proc, so it is NA outside Linux.
resident_bytes <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.double(gsub("[^0-9]", "", line))
}

# glibc holds on to freed memory, which a later run could reuse without its peak showing it.
release_freed_memory <- function() {
  trim <- Rcpp::cppFunction(includes = c("#ifdef __GLIBC__", "#include <malloc.h>", "#endif"), "
    void trim() {
    #ifdef __GLIBC__
      malloc_trim(0);
    #endif
    }")
  gc()
  trim()
}

# The value of `code`, its time, and its peak resident memory above what was in use before.
measure <- function(code) {
  gc()
  if (file.exists("/proc/self/clear_refs")) writeLines("5", "/proc/self/clear_refs")
  before <- resident_bytes("VmRSS")
  start <- Sys.time()
  force(code)
  time <- as.double(Sys.time() - start, units = "secs")
  list(value = code, seconds = time, bytes = resident_bytes("VmHWM") - before)
}

# Runs the functions in turn, `rounds` times over, so that a slow spell of the machine falls on all
# alike. For each: its last value, its median time, and its largest peak of memory. In the first
# round each starts with no memory to reuse.
alternate <- function(contenders, rounds) {
  run <- function(f, round) {
    if (round == 1) release_freed_memory()
    measure(f())
  }
  runs <- lapply(seq_len(rounds), function(round) lapply(contenders, run, round))
  sapply(names(contenders), simplify = FALSE, function(name) {
    field <- function(field) sapply(runs, function(run) run[[name]][[field]])
    list(
      value = runs[[rounds]][[name]]$value, seconds = stats::median(field("seconds")),
      bytes = max(field("bytes"))
    )
  })
}

# The bytes a second at which two threads read a 1 GiB array.
streaming_rate <- function() {
  scan_halves <- Rcpp::cppFunction(includes = c("#include <cstring>", "#include <future>"), "
    bool scan_halves(RawVector x) {
      const unsigned char* data = x.begin();
      const size_t half = x.size() / 2;
      auto scan = [=](size_t from) { return std::memchr(data + from, 1, half) != nullptr; };
      auto other = std::async(std::launch::async, scan, half);
      return scan(0) | other.get();
    }")
  bytes <- rep(as.raw(2), 2^30)
  2^30 / min(replicate(5, measure(scan_halves(bytes))$seconds))
}

show_table <- function(title, rows) {
  cat("\n", title, "\n", sep = "")
  print(do.call(rbind, rows), digits = 3, row.names = FALSE, width = 200)
}

# Runs the parts named on the command line, or all, each starting on two threads.
run_parts <- function(parts) {
  chosen <- commandArgs(trailingOnly = TRUE)
  if (length(chosen) > 0) parts <- parts[match.arg(chosen, names(parts), several.ok = TRUE)]
  for (part in parts) {
    options(ipp.threads = 2)
    part()
  }
}

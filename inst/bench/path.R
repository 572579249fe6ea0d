# The whole path after the fit: choosing the settings, the findings and the report. About 10
# minutes:
#
#   Rscript inst/bench/path.R [logs] [findings] [growth] [layers]
#
# `logs` and `layers` need the public files in the folder IPP_TEST_DATA. A *fit* is ipp() with the
# dimension and the bandwidth that were chosen.

library(ipp)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
for (file in c("recipe.R", "measure.R", "logs.R")) sys.source(file.path(here, file), bench)
options(cli.progress_show_after = Inf)
quietly <- function(code) suppressWarnings(suppressMessages(code))

# A function that fits some events with the settings of another fit, and a plain kernel.
one_fit <- function(events, like) {
  d <- like$d
  kernel <- intensity_kernel(like$intensity$bandwidth)
  function() quietly(ipp(events, d, kernel))$d
}

part_logs <- function() {
  bench$show_table("Seconds on real logs", lapply(names(bench$large_logs), function(name) {
    events <- quietly(bench$large_logs[[name]]())
    fit <- quietly(ipp_auto(events))
    runs <- bench$alternate(rounds = if (nrow(events) > 1e6) 1 else 3, list(
      fit = one_fit(events, fit), plain = function() quietly(ipp(events))$d,
      auto = function() quietly(ipp_auto(events))$d,
      report = function() quietly(ipp_report(fit, tempfile()))
    ))
    data.frame(log = name, events = nrow(events), lapply(runs, `[[`, "seconds"))
  }))
}

part_findings <- function() {
  fit <- quietly(ipp_auto(bench$workload(1e4, 1e6)))
  halves <- function(fit) compare_periods(fit, c(0, 0.5), c(0.5, 1))
  findings <- rlang::dots_list(.named = TRUE,
    change_points, movers, halves, episodes, handovers, rhythms, track_communities, story
  )
  rows <- Map(names(findings), findings, f = function(name, find) {
    on_threads <- function(threads) {
      function() {
        options(ipp.threads = threads)
        quietly(find(fit))
      }
    }
    runs <- bench$alternate(lapply(c(one = 1, two = 2), on_threads), 3)
    stopifnot("threads must not change a finding" = identical(runs$one$value, runs$two$value))
    data.frame(
      finding = name, one_thread_s = runs$one$seconds, two_threads_s = runs$two$seconds,
      speedup = runs$one$seconds / runs$two$seconds
    )
  })
  bench$show_table("Findings in a million events", rows)
}

# A hundred events for each node, at both sizes.
part_growth <- function() {
  bench$show_table("Ten times the log", lapply(c(1e6, 1e7), function(count) {
    events <- as_events(bench$workload(count / 100, count))
    bench$release_freed_memory()
    auto <- bench$measure(quietly(ipp_auto(events)))
    bench$release_freed_memory()
    report <- bench$measure(quietly(ipp_report(auto$value, tempfile())))
    data.frame(
      events = count, auto_s = auto$seconds, auto_mb = auto$bytes / 1e6, report_s = report$seconds,
      report_mb = report$bytes / 1e6
    )
  }))
}

part_layers <- function() {
  news <- quietly(read_events(bench$public_file("icews14.csv.gz"), layer = "type"))
  logs <- list(pooled = as_events(news, layer = FALSE), layered = news)
  bench$show_table("The news in layers, over the same pooled", lapply(c(4, 10, 30), function(d) {
    like <- list(d = d, intensity = list(bandwidth = 7))
    runs <- bench$alternate(lapply(logs, one_fit, like), 9)
    data.frame(
      d, pooled_s = runs$pooled$seconds, time = runs$layered$seconds / runs$pooled$seconds,
      pooled_mb = runs$pooled$bytes / 1e6, memory = runs$layered$bytes / runs$pooled$bytes
    )
  }))
}

bench$run_parts(list(
  logs = part_logs, findings = part_findings, growth = part_growth, layers = part_layers
))

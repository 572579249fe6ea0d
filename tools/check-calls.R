# Fails if a file of R/ uses a name that a later stage defines, or does the work of an owner. Run it
# from the package's folder.
#
# A file's stage is its prefix. CONTRIBUTING.md draws the stages.
stages <- c(
  "RcppExports", "utils", "clock", "events", "read", "contacts", "intensity", "projector", "fit",
  "select", "trajectories", "permutation", "infer", "findings", "communities", "story",
  "forecast", "monitor", "sim", "distributed", "ipp", "compare", "plot", "report"
)

# Calling one of these generics of other packages reaches methods of this stage or a later one.
generics <- c(predict = "trajectories", autoplot = "plot", autolayer = "plot")

# The tools of each owner's work, and the files that alone may use them.
owners <- list(
  `the clock` = list(
    tools = c("measure_ticks", "cpp_order_statistics", "cpp_smallest_gap", "sample_ranks"),
    files = "clock-|distributed-exchange"
  ),
  `the finder of silences` = list(
    tools = c("silence", "longest_active_gap"), files = "events-active"
  ),
  `the contact table` = list(
    tools = c(
      "cpp_join_events", "cpp_join_contacts", "burst_gap", "key_gaps", "moments_of", "tempered"
    ),
    files = "contacts-"
  ),
  `the makers of events` = list(
    tools = "new_events", files = "events-|contacts-table|sim-draw|distributed-shards"
  ),
  `the projector` = list(tools = c("cpp_project", "cpp_project_variances"), files = "projector-"),
  `the permutation test` = list(
    tools = "fixed_noise",
    files = "permutation-|clock-class|contacts-|findings-(sample|rhythms)|communities-split"
  )
)

# Findings count through the contact table, and never from the rows of the events.
row_readers <- c("stored_columns", "event_totals", "event_moments", "build_index", "index_events")

# A data frame of each name that a file defines at its top level, and each global name that it uses.
read_uses <- function(file) {
  is_definition <- function(x) rlang::is_call(x, "<-") && is.symbol(x[[2]])
  definitions <- Filter(is_definition, parse(file))
  do.call(rbind, lapply(definitions, function(definition) {
    wrapped <- as.function(list(definition[[3]]), baseenv())
    used <- suppressWarnings(codetools::findGlobals(wrapped))
    data.frame(file, name = as.character(definition[[2]]), used = c(NA, used))
  }))
}

stage_of <- function(file) sub("[-.].*", "", basename(file))

files <- list.files("R", "[.]R$", full.names = TRUE)
uses <- do.call(rbind, lapply(files, read_uses))
homes <- c(stats::setNames(stage_of(uses$file), uses$name), generics)
uses$home <- homes[uses$used]
backward <- uses[which(match(uses$home, stages) > match(stage_of(uses$file), stages)), ]
defined <- uses[is.na(uses$used), ]
trespasses <- function(owner, name) {
  stray <- uses[uses$used %in% owner$tools & !grepl(owner$files, uses$file), ]
  c(
    sprintf("%s: %s uses %s, which is for %s.", stray$file, stray$name, stray$used, name),
    sprintf("%s, a tool of %s, is not defined.", setdiff(owner$tools, uses$name), name)
  )
}
counting <- uses[stage_of(uses$file) == "findings" & uses$used %in% row_readers, ]
faults <- c(
  unlist(Map(trespasses, owners, names(owners))),
  with(counting, sprintf("%s: %s counts events itself, with %s.", file, name, used)),
  sprintf("%s has a prefix that is no stage.", files[!stage_of(files) %in% stages]),
  with(defined[duplicated(defined$name), ], sprintf("%s defines %s again.", file, name)),
  with(backward, sprintf("%s: %s uses %s, of the later stage %s.", file, name, used, home))
)
writeLines(faults)
quit(status = length(faults) > 0)

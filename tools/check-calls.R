# Fails if a file of R/ uses a name that a later stage defines. Run it from the package's folder.
#
# A file's stage is its prefix. CONTRIBUTING.md draws the stages.
stages <- c(
  "RcppExports", "utils", "clock", "events", "contacts", "intensity", "projector", "fit",
  "select", "trajectories", "permutation", "infer", "findings", "forecast", "sim", "distributed", "ipp",
  "compare", "plot", "report"
)

# Calling one of these generics of other packages reaches methods of this stage or a later one.
generics <- c(predict = "trajectories", autoplot = "plot", autolayer = "plot")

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
faults <- c(
  sprintf("%s has a prefix that is no stage.", files[!stage_of(files) %in% stages]),
  with(defined[duplicated(defined$name), ], sprintf("%s defines %s again.", file, name)),
  with(backward, sprintf("%s: %s uses %s, of the later stage %s.", file, name, used, home))
)
writeLines(faults)
quit(status = length(faults) > 0)

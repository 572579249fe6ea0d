# Usage: Rscript nightly.R monitor.rds today.csv "2025-03-04 00:00" alerts.csv
# The third argument is the time up to which the file is complete.
library(ipp)
given <- commandArgs(trailingOnly = TRUE)

monitor <- readRDS(given[1])
before <- monitor$until
today <- data.table::fread(given[2], colClasses = "character")
monitor <- withCallingHandlers(
  append_events(monitor, today, until = given[3]),
  ipp_stray_times = function(warning) stop(conditionMessage(warning))
)

found <- alerts(monitor, since = before)
found$partners <- vapply(found$partners, paste, "", collapse = " ")
write.csv(found, given[4], row.names = FALSE)

saveRDS(monitor, paste0(given[1], ".new"))
stopifnot(file.rename(paste0(given[1], ".new"), given[1]))

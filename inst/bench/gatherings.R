# How fast are sightings grouped, and how do the groups compare with those of other rules?
#
#   Rscript inst/bench/gatherings.R

library(ipp)
data.table::setDTthreads(2)
options(ipp.threads = 2)
seconds <- function(f) min(replicate(3, system.time(suppressMessages(f()))[["elapsed"]]))

set.seed(1)
count <- 1e7
numbered <- data.frame(
  bird = sample(5000, count, TRUE), feeder = sample(200, count, TRUE),
  time = sort(sample(2e6, count, TRUE))
)
named <- numbered
named$bird <- sprintf("T%05d", 1:5000)[named$bird]
named$feeder <- paste0("F", 1:200)[named$feeder]
print(t(vapply(list(numbers = numbered, text = named), function(sightings) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  data.table::fwrite(sightings, file)
  c(
    fread = seconds(function() data.table::fread(file)),
    from_table = seconds(function() as_gatherings(sightings, within = 40)),
    from_file = seconds(function() as_gatherings(file, within = 40))
  )
}, numeric(3))))

utils::data("identified_individuals", package = "asnipe")
visits <- subset(identified_individuals, Date == 1 & Location == "1B")
visits <- visits[visits$Time < min(visits$Time) + 4 * 3600, -1]
set.seed(1)
invisible(utils::capture.output(
  mixture <- with(visits, asnipe::gmmevents(Time, as.character(ID), as.character(Location)))
))
rounded <- transform(visits, Time = 60 * round(Time / 60))
rules <- suppressMessages(list(
  gmmevents = as_gatherings(mixture$gbi, time = mixture$metadata$Start),
  `gap of 20 s` = as_gatherings(visits, within = 20),
  `gap of 60 s` = as_gatherings(visits, within = 60),
  `rounded to 60 s` = as_gatherings(rounded, within = 0)
))
shared <- vapply(rules, function(events) {
  ids <- rules[[1]]$nodes$node
  counts <- table(factor(events$from, ids), factor(events$to, ids))
  counts[upper.tri(counts)]
}, numeric(choose(ncol(mixture$gbi), 2)))
print(data.frame(
  groups = vapply(rules, function(events) length(unique(events$gathering)) + events$lone, 0),
  correlation = stats::cor(shared)[, 1]
))

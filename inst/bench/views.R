# The time and memory of dynamic_pca(unit_norm(x)), beside those of predict().
# Run with: Rscript inst/bench/views.R
# The messages are left out unless IPP_TEST_DATA names the folder that holds CollegeMsg.txt.
library(ipp)

here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
bench <- new.env()
sys.source(file.path(here, "measure.R"), bench)
options(ipp.threads = 2, cli.progress_show_after = Inf)

compare_views <- function(log, events, d, bandwidth) {
  fit <- suppressMessages(ipp(events, d, intensity_kernel(bandwidth), hollow = TRUE))
  x <- predict(fit)
  runs <- bench$alternate(list(
    predict = function() dim(predict(fit)), views = function() dim(dynamic_pca(unit_norm(x)))
  ), 5)
  data.frame(
    log, shape = paste(dim(x), collapse = " x "), predict = runs$predict$seconds,
    views = runs$views$seconds, ratio = runs$views$seconds / runs$predict$seconds,
    copies = runs$views$bytes / (8 * length(x))
  )
}

set.seed(1)
ends <- matrix(sample(25000, 2 * 188000, TRUE, stats::rexp(25000)^3), ncol = 2)
ends <- ends[ends[, 1] != ends[, 2], ]
sparse <- data.frame(from = ends[, 1], to = ends[, 2], time = stats::runif(nrow(ends)))
rows <- list(compare_views("sparse, simulated", as_events(sparse, nodes = 1:25000), 6, 0.004))

file <- file.path(Sys.getenv("IPP_TEST_DATA"), "CollegeMsg.txt")
if (file.exists(file)) {
  messages <- suppressMessages(read_events(file, type = "directed"))
  rows <- c(rows, lapply(c(10, 50), function(d) compare_views("messages", messages, d, 86400)))
}
bench$show_table("Seconds, and peak memory in copies of x (the result counts as 1 / d)", rows)

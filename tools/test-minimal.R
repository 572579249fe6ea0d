# What tools/test-minimal runs in each of its libraries: the "examples", or the "tests".

library(ipp)
options(warn = 1, cli.progress_show_after = Inf, try.outFile = nullfile())
suggested <- sub("[ (].*", "", trimws(strsplit(read.dcf("DESCRIPTION", "Suggests"), ",")[[1]]))
absent <- suggested[!nzchar(vapply(suggested, function(name) system.file(package = name), ""))]
stopifnot("The library must lack suggested packages" = length(absent) > 0)
cat("Without ", toString(absent), "\n", sep = "")

# The message of the error in some code, or "" if there is none.
failure_of <- function(code) {
  tryCatch(
    {
      utils::capture.output(suppressMessages(code))
      ""
    },
    error = conditionMessage
  )
}

run_examples <- function() {
  pages <- normalizePath(list.files("man", "[.]Rd$", full.names = TRUE))
  previous <- setwd(tempdir())
  on.exit(setwd(previous))
  grDevices::pdf(NULL)
  failures <- vapply(pages, function(page) {
    script <- tempfile()
    tools::Rd2ex(page, script, commentDonttest = TRUE)
    failure_of(if (file.exists(script)) source(script, local = new.env(), print.eval = TRUE))
  }, "")
  cat(sprintf("%s: %s\n", basename(pages), failures)[nzchar(failures)], sep = "")
  cat("Examples:", sum(nzchar(failures)), "of", length(pages), "pages failed\n")
  !any(nzchar(failures))
}

# Each feature that needs a suggested package must name it.
ask_for_packages <- function() {
  events <- sim_bifurcating(n = 10)
  paths <- predict(ipp(events, 2, intensity_kernel(0.2)))
  file_of <- function(ext, text) {
    path <- tempfile(fileext = ext)
    writeLines(text, path)
    path
  }
  big <- data.frame(from = 1:2, to = 2:3, time = 1:2)
  big$from <- structure(c(5e-324, 1e-323), class = "integer64")
  needs <- alist(
    bit64 = as_events(big),
    igraph = as_events(structure(list(), class = "igraph")),
    jsonlite = read_events(file_of(".json", '[{"from": 1, "to": 2, "time": 1}]')),
    mirai = distribute_events("a.csv", structure(
      list(list()),
      class = c("miraiCluster", "cluster")
    )),
    multiness = embed_multiness(events, 2),
    nanoparquet = read_events(file_of(".parquet", "PAR1\x15")),
    network = as_events(list(structure(list(), class = "network"))),
    networkDynamic = as_events(structure(list(), class = c("networkDynamic", "network"))),
    plotly = animate_trajectories(paths),
    readxl = read_events("tests/testthat/fixtures/events.xlsx"),
    Rtsne = dynamic_tsne(paths)
  )
  named <- vapply(intersect(names(needs), absent), function(name) {
    said <- failure_of(eval(needs[[name]]))
    is_named <- grepl(paste0("\\b", name, "\\b.*is\\s+required"), said)
    if (!is_named) cat(name, " was not asked for: ", said, "\n", sep = "")
    is_named
  }, NA)
  cat("Missing packages:", sum(named), "of", length(named), "were named\n")
  all(named)
}

# Runs only the tests that mention an absent package, or a feature that needs one.
run_tests <- function() {
  words <- c(
    setdiff(absent, "network"), "network::", "animate_trajectories", "dynamic_tsne",
    "ipp_report", "integer64", "parquet", "xlsx"
  )
  touches <- function(code) any(grepl(paste(words, collapse = "|"), deparse(code)))
  folder <- file.path(tempdir(), "testthat")
  file.copy("tests/testthat", tempdir(), recursive = TRUE)
  unlink(file.path(folder, "_snaps"), recursive = TRUE)
  for (file in list.files(folder, "^test-", full.names = TRUE)) {
    code <- parse(file, keep.source = TRUE, encoding = "UTF-8")
    is_test <- vapply(code, function(x) is.call(x) && identical(x[[1]], quote(test_that)), NA)
    is_chosen <- vapply(code, touches, NA)
    kept <- attr(code, "srcref")[!is_test | is_chosen]
    if (any(is_chosen)) writeLines(unlist(lapply(kept, as.character)), file) else unlink(file)
  }
  results <- as.data.frame(testthat::test_dir(
    folder,
    package = "ipp", load_package = "installed", reporter = "check", stop_on_failure = FALSE
  ))
  sum(results$failed, results$error, results$warning) == 0
}

passed <- switch(commandArgs(trailingOnly = TRUE),
  examples = c(run_examples(), suppressMessages(ask_for_packages())),
  tests = run_tests()
)
quit(status = !all(passed))

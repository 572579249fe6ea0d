# Snapshots of what the package says. All of it is recorded as plain output, since testthat and cli
# lay out conditions differently from one version to the next.

# Runs each piece of code, and snapshots its messages, its warnings, and its error or printed value.
# With `digits = FALSE` every number becomes #, and lines that are then alike are given once.
expect_wording <- function(..., digits = FALSE) {
  env <- parent.frame()
  withr::local_options(
    width = 200, cli.width = 1000, cli.condition_width = Inf, cli.unicode = FALSE,
    cli.condition_unicode_bullets = FALSE, cli.num_colors = 1, cli.progress_show_after = Inf
  )
  withr::local_seed(1)
  number <- "-?\\b[0-9]([0-9,.:+-]*[0-9])?(e[+-][0-9]+)?\\b"
  lines <- lapply(eval(substitute(alist(...))), function(code) {
    said <- unlist(strsplit(wording_of(code, env), "\n"))
    said <- gsub("is '[^']*testthat'", "is 'FOLDER'", gsub("[^']*file[0-9a-f]{6,}", "FILE", said))
    if (!digits) said <- gsub(number, "#", said, perl = TRUE)
    said <- trimws(gsub("\\s+", " ", said))
    c(paste(">", deparse1(code)), rle(said[nzchar(said)])$values, "")
  })
  testthat::expect_snapshot_output(writeLines(unlist(lines)))
}

wording_of <- function(code, env) {
  notes <- character()
  note <- function(kind, restart = NULL) {
    function(condition) {
      notes <<- c(notes, paste0(kind, ": ", conditionMessage(condition)))
      if (!is.null(restart)) invokeRestart(restart)
    }
  }
  printed <- utils::capture.output(tryCatch(
    withCallingHandlers(
      {
        result <- withVisible(eval(code, env))
        if (result$visible) print(result$value)
      },
      message = note("Message", "muffleMessage"), warning = note("Warning", "muffleWarning")
    ),
    error = note("Error")
  ))
  c(notes, printed)
}

#' Write a network's story as one web page
#'
#' Takes a log to one HTML file that you can send to a colleague. The page opens from disk in any
#' browser, with no network, and suits a phone or a printer. Writing it needs no pandoc.
#'
#' The page is written for someone who will never open R. It opens with the [story()], and makes no
#' claim of its own. Each statement opens to show its nodes, its count beside what was usual, and
#' its rows, or 200 of them. The page then shows:
#'
#' * a timeline of the group that each node is mostly with, as counted in the rows;
#' * the flow of the communities, from [track_communities()];
#' * a map of the fit's positions at one time, with the counts of any node's partners;
#' * how much happens when, and which times are alike, from [time_similarity()];
#' * the events between groups, and how far each attribute of the nodes sorts them;
#' * what was read, its [rhythms()], the [methods paragraph][methods_paragraph], and R code that
#'   tells the story again.
#'
#' The statement, the time, the node and the group are one selection. The page's address holds it,
#' so a link leads to the same view. If the events have layers, a menu limits the timeline, the
#' partners and the activity to one of the four largest, or to the rest. Each table can be copied or
#' downloaded, and no cell becomes a formula in a spreadsheet.
#'
#' The pictures have at most 240 steps of time. Of a large network they draw 1,000 nodes: those in
#' the story, and the busiest. A search finds the 50,000 busiest. The page holds those nodes' ids,
#' names, groups and partners, and some rows, so share it as you would share the log. Nodes go by
#' the node table's column `name`, if it has one.
#'
#' @inheritParams story
#' @param x A fit, or events, or the path of a file that [read_events()] can read with no other
#'   argument. Anything that [as_events()] takes will do too. Events are fitted by [ipp_auto()].
#' @param file The path of the page. A web page that is already there is replaced, once the new one
#'   is complete. Any other file is refused. If you leave it out in an interactive session, you are
#'   asked before anything is written to the working directory.
#' @param title `NULL`, or a string that names the log. `NULL` takes the name of the log's file, or
#'   else of the page's.
#' @param unit As in [story()]. With `NULL`, bare times get a unit if a daily rhythm gives it away,
#'   and the page says so.
#' @return The path of the page, invisibly.
#' @references Hoffman, P., Grinstein, G., Marx, K., Grosse, I. and Stanley, E. (1997). DNA visual
#'   and analytic data mining. *Proceedings of IEEE Visualization*, 437--441.
#' @family findings
#' @examples
#' \donttest{
#' set.seed(1)
#' page <- ipp_report(sim_bifurcating(n = 30), tempfile(fileext = ".html"), group = "community")
#' if (interactive()) utils::browseURL(page)
#' }
#' @export
ipp_report <- function(x, file = "ipp-report.html", group = NULL, title = NULL, unit = NULL,
                       nouns = NULL, threads = NULL) {
  call <- environment()
  if (missing(file)) file <- agreed_file(file)
  check_report_file(file, call)
  if (!is.null(title)) check_string(title)
  threads <- resolve_threads(threads)
  input <- report_input(x, call)
  fit <- told_fit(input$x, group, nouns, unit, threads, call)
  # The default name, and that of a temporary file, say nothing of the log.
  stem <- sub("[.][^.]*$", "", basename(file))
  is_telling <- !grepl("^(ipp-)?report$|^file[0-9a-f]+$", stem)
  input$title <- title %||% input$title %||% if (is_telling) stem
  tested <- told_log(fit, threads, call)
  repeats <- tryCatch(
    find_rhythms(validate_tested_fit(fit, call), tested, tested$table, threads, call),
    ipp_unanswerable = function(refusal) NULL
  )
  if (is.null(unit) && spoken_clock(fit$events)$style == "bare") {
    unit <- rhythm_unit(repeats$period %||% double())
    input$notes <- c(input$notes, sprintf(paste(
      "The times are bare numbers. They are read as %s since the start of day 1, because the log",
      "then repeats daily. The hours may be shifted from those on the wall."
    ), unit))
  }
  told <- compose_story(fit, tested, group, 10, nouns, unit, threads, call)
  if (!rlang::is_string(group, names(fit$events$nodes)) && !is.null(group)) {
    group <- as.character(told$narrator$groups)
  }
  asked <- as.call(c(quote(story), quote(fit), list(group = group, nouns = nouns), unit = unit))
  input$code <- c(
    "library(ipp)", input$code, paste("told <-", deparse1(asked, "\n", 80)), "print(told)"
  )
  replace_file(file, report_page(new_scene(told, fit), input, repeats, threads), call)
  cli::cli_inform(c(v = "Wrote {.file {file}}."), class = "ipp_wrote_report")
  invisible(file)
}

# The old file stays whole until the new one is.
replace_file <- function(file, lines, call) {
  force(lines)
  if (file.exists(file)) file <- normalizePath(file) # so that a link stays one
  fresh <- tempfile(".ipp-report", dirname(file))
  on.exit(unlink(fresh))
  writeLines(lines, fresh, useBytes = TRUE)
  if (file.exists(file)) Sys.chmod(fresh, file.mode(file), use_umask = FALSE)
  if (file.size(fresh) < sum(nchar(lines, "bytes")) || !file.rename(fresh, file)) {
    cli::cli_abort(c("Can't write {.file {file}}.", i = "Is the disk full?"), call = call)
  }
}

# A package may not write to the user's folders unasked, so an interactive user is asked about the
# default. A script that leaves `file` out can't be asked, and relies on that default.
agreed_file <- function(file) {
  question <- paste0("Write ", file, " in ", getwd(), "? If not, it goes to a temporary folder.")
  agreed <- !rlang::is_interactive() || isTRUE(utils::askYesNo(question))
  if (agreed) file else file.path(tempdir(), file)
}

check_report_file <- function(file, call) {
  check_string(file, call = call)
  problem <- if (file == "" || dir.exists(file)) {
    "It must name a file, not a folder."
  } else if (!dir.exists(dirname(file))) {
    "Its folder does not exist."
  } else if (any(file.access(c(file[file.exists(file)], dirname(file)), 2) != 0)) {
    "You may not write there."
  } else if (isTRUE(file.size(file) > 0) && !is_web_page(file)) {
    "That would replace a file that is not a web page. Give another name."
  }
  if (!is.null(problem)) {
    cli::cli_abort(c("Can't write the report to the {.arg file} {.file {file}}.", x = problem),
      call = call
    )
  }
}

is_web_page <- function(file) {
  start <- readBin(file, "raw", 1024)
  pattern <- "^[^[:alnum:]<]*(<[!?][^>]*>\\s*)*<(!doctype html|html|head|body)"
  grepl(pattern, rawToChar(start[start > 0 & start < 128]), ignore.case = TRUE)
}

# `x` as a fit or as events, with a `title`, the `code` that gets the fit in a new session, and the
# `notes` that reading gave.
report_input <- function(x, call) {
  if (inherits(x, c("ipp_trajectories", "ipp_embedding"))) {
    abort_argument(x, "a fit, events or the path of a file", "x", call)
  }
  is_path <- is.character(x) && is.null(dim(x))
  notes <- character()
  note <- function(condition) {
    if (!inherits(condition, "cliMessage")) notes <<- c(notes, plain_message(condition))
  }
  read <- withCallingHandlers(
    if (is_path) read_events(x) else if (inherits(x, "ipp_fit")) x else as_events(x),
    message = note, warning = note
  )
  # The reader of the page has no use for the folder, which may be private.
  for (path in if (is_path) x) notes <- gsub(path, basename(path), notes, fixed = TRUE)
  code <- if (is_path) {
    c(
      "# Run this in the folder that holds the log.",
      paste0("fit <- ipp_auto(read_events(", deparse1(basename(x)), "))")
    )
  } else {
    c(
      "# The page does not hold the log. Its author can share it by saveRDS(fit, \"fit.rds\").",
      "if (!exists(\"fit\")) {",
      "  if (!file.exists(\"fit.rds\")) stop(\"Put the report's fit.rds in \", getwd(), \".\")",
      "  fit <- readRDS(\"fit.rds\")", "}"
    )
  }
  list(x = read, notes = notes, code = code, title = if (is_path) name_all(basename(x), 2))
}

# A condition's message as one line, without the colours and bullets of a console.
plain_message <- function(condition) {
  lines <- strsplit(cli::ansi_strip(conditionMessage(condition)), "\n", fixed = TRUE)[[1]]
  lines <- sub("^(\u2139|\u2716|\u2714|\u2022|[ixv!*]) ", "", lines)
  paste(trimws(lines), collapse = " ")
}

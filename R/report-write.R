#' Write a network's story as one web page
#'
#' Takes a log to one HTML file that you can send to a colleague. The page opens from disk in any
#' browser, with no network, and suits a phone or a printer. Writing it needs no pandoc.
#'
#' The page opens with a few sentences on what was found, which may be that nothing changes beyond
#' chance. It then shows:
#'
#' * the groups through time;
#' * a map of the nodes with a slider for time, on which you can search for a node and follow it;
#' * which times are alike, from [time_similarity()];
#' * when the network changed, from [change_points()];
#' * what repeats, from [rhythms()];
#' * who moved at the strongest change, or else between the two halves of the log, from [movers()];
#' * what was read and left out, and which settings were chosen and why.
#'
#' Each figure comes with the R code that made it. If the fit is too small for a question, the page
#' says so and goes on to the next.
#'
#' The groups and the map show at most 150 times. Of a large network they show an even sample of
#' 1,000 nodes, and the movers, and the page says so. That keeps the file to a few megabytes. The
#' page holds those nodes' ids and groups, so share it as you would share them.
#'
#' @param x A fit, or events, or the path of a file that [read_events()] can read with no other
#'   argument. Anything that [as_events()] takes will do too. Events are fitted by [ipp_auto()].
#' @param file The path of the page. A file that is already there is replaced.
#' @param group The name of a column of the node table, or a vector with a value for each node. A
#'   named vector is matched by id. With `NULL`, groups are found by [cluster_trajectories()].
#' @return `file`, invisibly.
#' @family findings
#' @examplesIf capabilities("png")
#' \donttest{
#' set.seed(1)
#' page <- ipp_report(sim_bifurcating(n = 30), tempfile(fileext = ".html"), group = "community")
#' if (interactive()) utils::browseURL(page)
#' }
#' @export
ipp_report <- function(x, file = "ipp-report.html", group = NULL) {
  call <- environment()
  check_report_file(file, if (is.character(x)) x, call)
  input <- report_input(x, group, call)
  sections <- report_sections(input)
  writeLines(report_page(input, sections), file, useBytes = TRUE)
  cli::cli_inform(c(v = "Wrote {.file {file}}."), class = "ipp_wrote_report")
  invisible(file)
}

check_report_file <- function(file, logs, call) {
  check_string(file, call = call)
  problem <- if (file == "" || dir.exists(file)) {
    "It must name a file, not a folder."
  } else if (!dir.exists(dirname(file))) {
    "Its folder does not exist."
  } else if (file.access(if (file.exists(file)) file else dirname(file), 2) != 0) {
    "You may not write there."
  } else if (normalizePath(file, mustWork = FALSE) %in% normalizePath(logs %||% "", "/", FALSE)) {
    "That is the log itself."
  }
  if (!is.null(problem)) {
    cli::cli_abort(c("Can't write the report to the {.arg file} {.file {file}}.", x = problem),
      call = call
    )
  }
}

# The `fit`, its `group` in a form that suits any of its nodes, a `title`, the `code` that makes the
# fit, and the `notes` that reading gave.
report_input <- function(x, group, call) {
  if (inherits(x, "ipp_fit")) {
    fit <- validate_fit(x, call = call)
    code <- "# `fit` is the fit that this report was made from."
    return(list(fit = fit, group = report_group(group, fit$events, fit$role, call), code = code))
  }
  if (inherits(x, c("ipp_trajectories", "ipp_embedding"))) {
    abort_argument(x, "a fit, events or the path of a file", "x", call)
  }
  is_path <- is.character(x) && is.null(dim(x))
  notes <- character()
  note <- function(condition) {
    if (!inherits(condition, "cliMessage")) notes <<- c(notes, plain_message(condition))
  }
  events <- withCallingHandlers(if (is_path) read_events(x) else as_events(x),
    message = note, warning = note
  )
  group <- report_group(group, events, resolve_role(NULL, events), call)
  # The reader of the page has no use for the folder, which may be private.
  for (path in if (is_path) x) notes <- gsub(path, basename(path), notes, fixed = TRUE)
  source <- if (is_path) paste0("read_events(", deparse1(basename(x)), ")") else "events"
  list(
    fit = ipp_auto(events), group = group, notes = notes,
    title = if (is_path) name_some(basename(x), identity, 2),
    code = paste0("fit <- ipp_auto(", source, ")")
  )
}

# The name of a column, or a vector named by id.
report_group <- function(group, events, role, call) {
  if (is.null(group)) {
    return(NULL)
  }
  nodes <- events$nodes
  if (length(group) != nrow(nodes)) nodes <- nodes[owner_rows(events, role), , drop = FALSE]
  values <- node_values(group, nodes, "group", call)
  if (all(is.na(values))) cli::cli_abort("{.arg group} is missing for every node.", call = call)
  if (rlang::is_string(group, names(nodes))) group else stats::setNames(values, nodes$node)
}

# A condition's message as one line, without the colours and bullets of a console.
plain_message <- function(condition) {
  lines <- strsplit(cli::ansi_strip(conditionMessage(condition)), "\n", fixed = TRUE)[[1]]
  lines <- sub("^(\u2139|\u2716|\u2714|\u2022|[ixv!*]) ", "", lines)
  paste(trimws(lines), collapse = " ")
}

# One file as a part (see read-parts.R), or NULL if it has no rows.
read_part <- function(file, layout, call = caller_env()) {
  scratch <- local_scratch()
  path <- open_table(file, layout, scratch, call)
  if (is.data.frame(path)) {
    return(frame_part(path, layout, file, call))
  }
  path <- with_read_errors(without_footer(path, layout, file, scratch), file, call)
  table <- with_read_errors(find_table(path, layout), file, call)
  if (is.null(table)) {
    return(NULL)
  }
  if (length(table$rows) == 0 || table$width < 3) {
    scan <- scan_table(path, table, integer(), 0, "", file, call)
    if (scan$rows == 0) {
      return(NULL)
    }
  }
  columns <- table_columns(table, function() sample_columns(path, table), layout, file, call)
  roles <- columns$roles
  first <- rows_to_columns(table$rows, table$width)
  numbers <- unlist(first[roles[!names(roles) %in% id_roles]])
  layout["decimal"] <- list(layout$decimal %||% find_decimal(numbers))
  layout$sep <- table$sep
  values <- read_values(path, table, columns$read, layout, first, scratch, file, call)
  new_part(values, columns, new_reading(layout, values$origin, call), file)
}

# A temporary folder that lasts until the caller returns.
local_scratch <- function(env = caller_env()) {
  scratch <- tempfile("ipp-")
  dir.create(scratch)
  do.call(on.exit, list(call("unlink", scratch, recursive = TRUE), add = TRUE), envir = env)
  scratch
}

with_read_errors <- function(code, file, call) {
  tryCatch(code, "C++Error" = function(e) {
    abort_unreadable(file, conditionMessage(e), "Check that it is a table of text.", call)
  })
}

scan_table <- function(path, table, columns, stamp_column, copy, file, call) {
  scan <- with_read_errors(cpp_scan_table(
    enc2native(path), table$sep, table$skip, table$width, table$comments, columns, stamp_column,
    enc2native(copy), resolve_threads(call = call), table$quote
  ), file, call)
  if (nzchar(scan$problem)) abort_bad_line(scan, table, file, call)
  scan
}

abort_bad_line <- function(scan, table, file, call) {
  line <- paste("Line", id_labels(scan$problem_line))
  separator <- if (table$sep == " ") "white space" else encodeString(table$sep, quote = "\"")
  cause <- switch(scan$problem,
    quote = paste(line, "opens a quote that is not closed."),
    binary = paste(line, "holds a zero byte, so it is not text."),
    width = paste0(
      line, " has ", count_of(scan$problem_width, "field"), ", but the table has ", table$width,
      ", separated by ", separator, "."
    )
  )
  hint <- paste("Correct or remove that line.", switch(scan$problem,
    quote = "If quotes in this file are ordinary characters, use `quote = FALSE`.",
    "If the table was misjudged, give `sep`, `skip` or `header`."
  ))
  abort_unreadable(file, cause, hint, call)
}

# The columns that have roles, and their `origin`. A plain file goes to fread() as it is; any other
# goes as a tidy copy of those columns.
read_values <- function(path, table, roles, layout, first, scratch, file, call) {
  dated <- takes_stamps(roles, layout, first)
  scan <- scan_table(path, table, roles, if (dated) roles[["time"]] else 0, "", file, call)
  report_marked_lines(scan, file)
  if (is.null(layout$quote) && length(scan$swallowing) > 0) {
    cli::cli_inform(c(
      "A quote in {name_numbered('line', scan$swallowing)} of {quote_path(file)} makes one field of
       several lines that look like rows.",
      i = "If quotes in this file are ordinary characters, use {.code quote = FALSE}."
    ))
  }
  classes <- column_classes(scan, roles, layout, first, table$sep)
  wanted <- is.null(scan$stamps) | names(roles) != "time"
  # fread() would unpack a file by its name alone, and take a name with a line break for data.
  values <- if (scan$plain && !grepl("[\r\n]|[.](b?gz|bz2|zip|tar)$", path, useBytes = TRUE)) {
    quote <- if (table$quote) "\"" else ""
    fread_columns(path, table$sep, quote, table$skip, roles[wanted], classes[wanted], scan$rows)
  }
  if (is.null(values)) {
    copy <- tempfile(tmpdir = scratch)
    scan_table(path, table, roles[wanted], 0, copy, file, call)
    positions <- rlang::set_names(seq_len(sum(wanted)) + 1L, names(roles)[wanted])
    values <- fread_columns(copy, "\t", "", 0, positions, classes[wanted], scan$rows) %||%
      fread_columns(copy, "\t", "", 0, positions, rep("character", sum(wanted)), scan$rows) %||%
      abort_unreadable(file, "Its values could not be converted.", "Save it again as CSV.", call)
  }
  values <- lapply(values, without_blanks, table$blanks)
  for (role in setdiff(names(values), id_roles)) {
    if (is.character(values[[role]])) values[[role]] <- repair_text(values[[role]])
  }
  values$time <- scan$stamps %||% values[["time"]]
  values$origin <- data.frame(file = file, row = scan$run_row, line = scan$run_line)
  values
}

# Whether the scan may parse the times as it goes. Where only one of a start and an end gives an
# offset in the `first` rows, the other needs to see its text.
takes_stamps <- function(roles, layout, first) {
  ends <- first[stats::na.omit(roles[c("time", "end")])]
  has_offsets <- vapply(ends, function(text) any(grepl(offset_pattern, text, perl = TRUE)), NA)
  is.na(roles["time2"]) && (layout$time_format %||% "ymd") %in% date_orders &&
    all(has_offsets == has_offsets[1])
}

# Ids are read as numbers only where that keeps their spelling, and other numbers only where a point
# is sure to be the decimal mark.
column_classes <- function(scan, roles, layout, first, sep) {
  classes <- rlang::set_names(scan$classes, names(roles))
  ungrouped <- vapply(first[roles], function(text) any(grepl("[0-9]{4}", text)), NA)
  pointed <- if (is.null(layout$decimal)) sep != ";" | ungrouped else layout$decimal == "."
  is_id <- names(roles) %in% id_roles
  classes[classes == "numeric" & (is_id | !pointed)] <- "character"
  classes[classes == "integer" & !is_id] <- "numeric"
  if (is_strptime_format(layout$time_format) || any(c("time2", "end2") %in% names(roles))) {
    classes[role_args(roles) %in% c("time", "end")] <- "character"
  }
  classes
}

# NULL unless fread() sees just the rows and types that the scan saw.
fread_columns <- function(path, sep, quote, skip, columns, classes, rows) {
  doubted <- FALSE
  values <- tryCatch(
    withCallingHandlers(
      data.table::fread(
        file = path, sep = sep, quote = quote, skip = skip, header = FALSE, dec = ".",
        select = split(unname(columns), classes), na.strings = NULL, encoding = "UTF-8",
        blank.lines.skip = TRUE, showProgress = FALSE, verbose = FALSE, data.table = FALSE,
        logical01 = FALSE, keepLeadingZeros = FALSE, nThread = resolve_threads()
      ),
      warning = function(w) {
        doubted <<- TRUE
        invokeRestart("muffleWarning")
      }
    ),
    error = function(e) NULL
  )
  values <- rlang::set_names(as.list(values)[paste0("V", columns)] %||% columns, names(columns))
  as_scanned <- all(lengths(values) == rows) && all(vapply(values, class, "") == classes)
  if (!doubted && as_scanned) values
}

report_marked_lines <- function(scan, file) {
  if (length(scan$marked_rows) > 0) {
    cli::cli_inform(c(
      "Reading {name_numbered('line', scan$marked_rows)} of {quote_path(file)} as data.",
      i = "If every line that starts with # or % is a comment, use {.code comment = TRUE}."
    ))
  }
  if (length(scan$marked_comments) > 0) {
    cli::cli_inform(c(
      "Skipped {name_numbered('line', scan$marked_comments)} of {quote_path(file)} as comments.",
      i = "If ids can start with # or %, use {.code comment = FALSE}."
    ))
  }
}

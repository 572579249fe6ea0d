# JSON and Parquet files, as data frames.

# Records in an array, in the one array of an object, or on a line each; or an object of columns.
read_json_table <- function(path, file, call) {
  rlang::check_installed("jsonlite", "to read JSON files.", call = call)
  lines <- readLines(path, warn = FALSE, encoding = "UTF-8", skipNul = TRUE)
  lines <- sub("^\ufeff", "", repair_text(lines))
  lines <- lines[grepl("[^ \t]", lines)]
  if (all(grepl("^[ \t]*[{].*[}][ \t]*$", lines)) && length(lines) > 1) {
    lines <- c("[", paste0(lines, c(rep(",", length(lines) - 1), "")), "]")
  }
  hint <- "Give an array of records, or a record on each line, with one record for each event."
  text <- paste(lines, collapse = "\n")
  # The parser can crash on text that is not JSON, and the validator does not.
  valid <- jsonlite::validate(text)
  if (!valid) {
    cause <- paste("It is not valid JSON:", sub("\n.*", "", repair_text(attr(valid, "err"))))
    abort_unreadable(file, cause, hint, call)
  }
  x <- tryCatch(
    json_table(jsonlite::parse_json(text, simplifyVector = TRUE, bigint_as_char = TRUE)),
    error = function(e) NULL
  )
  x %||% abort_unreadable(file, "It is JSON, but not a table.", hint, call)
}

json_table <- function(x) {
  if (is.matrix(x)) {
    return(unname(as.data.frame(x)))
  }
  if (is.data.frame(x)) {
    return(list2DF(lapply(jsonlite::flatten(x), json_column)))
  }
  if (length(x) == 0 || is_list_of_columns(x)) {
    return(list2DF(x))
  }
  tables <- Filter(is.data.frame, x)
  if (length(tables) > 1) tables <- tables[names(tables) %in% c("events", "edges", "links")]
  if (length(tables) == 1 && rlang::is_named(x)) json_table(tables[[1]])
}

# An array of ids in a cell becomes a list for `split`.
json_column <- function(column) {
  flat <- function(x) is.null(unlist(x)) || is.atomic(x)
  if (!is.list(column) || !all(vapply(column, flat, NA))) {
    return(column)
  }
  vapply(column, function(x) paste(stats::na.omit(id_labels(unlist(x))), collapse = ","), "")
}

# A time stamp that is not marked as UTC is on the wall clock of `tz`.
read_parquet_table <- function(path, tz, file, call) {
  rlang::check_installed("nanoparquet", "to read Parquet files.", call = call)
  failed <- function(e) {
    abort_unreadable(file, conditionMessage(e), "Check that it is a whole, flat table.", call)
  }
  x <- as.data.frame(tryCatch(nanoparquet::read_parquet(path), error = failed))
  schema <- tryCatch(nanoparquet::read_parquet_schema(path), error = failed)
  local <- vapply(schema$logical_type, function(type) isFALSE(type$is_adjusted_to_utc), NA)
  for (j in which(vapply(x, inherits, NA, "POSIXct"))) {
    seconds <- as.double(x[[j]])
    zoned <- rep(!names(x)[j] %in% schema$name[local], length(seconds))
    stamps <- list(seconds = seconds, zoned = zoned, has_clock = TRUE)
    x[[j]] <- stamps_to_time(stamps, tz, NULL, call)
  }
  x
}

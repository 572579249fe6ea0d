# JSON files, as data frames.

# Records in an array, in the one array of an object, or on a line each; or an object of columns.
read_json_table <- function(path, file, call) {
  rlang::check_installed("jsonlite", "to read JSON files.", call = call)
  lines <- readLines(path, warn = FALSE, encoding = "UTF-8", skipNul = TRUE)
  lines <- sub("^\ufeff", "", repair_text(lines))
  lines <- lines[grepl("[^ \t]", lines) & !startsWith(lines, "```")]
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
  x <- tryCatch(parse_json_table(text), error = function(e) NULL)
  x %||% abort_unreadable(file, "It is JSON, but not a table.", hint, call)
}

# The parser rounds a long number that shares its column with strings, or is too long for 64 bits.
# Such columns are taken from a second reading, in which long numbers are quoted.
parse_json_table <- function(text) {
  parse <- function(text) {
    json_table(jsonlite::parse_json(text, simplifyVector = TRUE, bigint_as_char = TRUE))
  }
  x <- parse(text)
  rounded <- vapply(x, function(column) {
    column <- unlist(column, use.names = FALSE)
    isTRUE(any(if (is.numeric(column)) abs(column) >= 2^53 else grepl("[0-9]e[+]", column)))
  }, NA)
  if (any(rounded)) {
    long <- "\"(?:[^\"\\\\]++|\\\\.)*+\"(*SKIP)(*F)|(?<![\\w.+-])(-?[0-9]{6,}+)(?![.eE])"
    text <- gsub(long, "\"\\1\"", text, perl = TRUE, useBytes = TRUE)
    Encoding(text) <- "UTF-8"
    x[which(rounded)] <- parse(text)[which(rounded)]
  }
  x
}

json_table <- function(x) {
  if (is.matrix(x)) {
    return(unname(as.data.frame(x)))
  }
  if (is.data.frame(x)) {
    return(jsonlite::flatten(x))
  }
  if (length(x) == 0 || is_list_of_columns(x)) {
    return(list2DF(x))
  }
  tables <- Filter(is.data.frame, x)
  if (length(tables) > 1) tables <- tables[names(tables) %in% c("events", "edges", "links")]
  if (length(tables) == 1 && rlang::is_named(x)) json_table(tables[[1]])
}

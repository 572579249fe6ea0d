# Pieces of messages about rows and values. Each returns plain text, to be interpolated.

name_numbered <- function(noun, numbers) {
  plain <- function(x) format(x, scientific = FALSE, trim = TRUE)
  paste0(noun, if (length(numbers) > 1) "s", " ", name_some(numbers, plain))
}

# `origin` says where rows came from, if from files: a data frame with the `file`, first `row` and
# first `line` of each run of rows on successive lines (NA in a file without lines).
name_rows <- function(rows, origin = NULL) {
  text <- name_numbered("row", rows)
  if (is.null(origin)) {
    return(text)
  }
  run <- findInterval(rows, origin$row)
  here <- origin$file[run] == origin$file[run[1]]
  lines <- (origin$line[run] + rows - origin$row[run])[here]
  paste0(
    text, " (", if (anyNA(lines)) "in" else paste(name_numbered("line", lines), "of"), " ",
    quote_path(origin$file[run[1]]),
    if (!all(here)) ", and in other files", ")"
  )
}

quote_path <- function(path) {
  encodeString(path, quote = "'")
}

# Plain text as the bullets of a cli message, where braces would otherwise be code.
as_bullets <- function(text, bullet) {
  rlang::set_names(gsub("([{}])", "\\1\\1", text), bullet)
}

name_values <- function(x, shown = 5) {
  name_some(x, quote_text, shown)
}

quote_text <- function(x) {
  x <- trim_text(as.character(x))
  long <- !is.na(x) & nchar(x) > 60
  x[long] <- paste0(substr(x[long], 1, 57), "...")
  encodeString(x, quote = "\"")
}

# Text in UTF-8 without outer white space, no-break spaces included.
trim_text <- function(x) {
  x <- enc2utf8(x)
  invalid <- !validUTF8(x)
  x[invalid] <- iconv(x[invalid], "UTF-8", "UTF-8", sub = "byte")
  padded <- grepl("^[ \t\r\n\u00a0]|[ \t\r\n\u00a0]$", x, perl = TRUE)
  x[padded] <- trimws(x[padded], whitespace = "[ \t\r\n\u00a0]")
  x
}

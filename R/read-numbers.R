# Numbers from text, with a decimal point or comma, and with or without marks between thousands.

missing_words <- c(
  "NA", "NaN", "nan", "NaT", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N"
)

is_missing_text <- function(text) {
  is.na(text) | text %in% c("", missing_words)
}

# NA where the text is not a number with this decimal mark.
text_to_number <- function(text, decimal) {
  marks <- paste0("[", setdiff(c(".", ","), decimal), " '\u00a0\u202f\u2019]")
  pattern <- sprintf(
    "^[-+]?((?=[%1$s]?[0-9])([1-9][0-9]{0,2}(%2$s[0-9]{3})+|[0-9]*)([%1$s][0-9]*)?%3$s|%4$s)$",
    decimal, marks, "([eE][-+]?[0-9]+)?", "[Ii]nf(inity)?"
  )
  fits <- which(grepl(pattern, text, perl = TRUE))
  numbers <- rep(NA_real_, length(text))
  numbers[fits] <- as.double(chartr(",", ".", gsub(marks, "", text[fits], perl = TRUE)))
  numbers
}

is_number_text <- function(text) {
  !is.na(text_to_number(text, ".")) | !is.na(text_to_number(text, ","))
}

# The decimal mark under which more of the text makes sense, or NULL if neither.
find_decimal <- function(text) {
  lead <- sum(is.na(text_to_number(text, ","))) - sum(is.na(text_to_number(text, ".")))
  if (lead > 0) "." else if (lead < 0) ","
}

# `reading` is from new_reading().
parse_numbers <- function(text, reading) {
  decimal <- reading$decimal %||% find_decimal(text) %||% customary_decimal(text, reading)
  numbers <- text_to_number(text, decimal)
  check_parsed(numbers, text, reading, "is not a number", c(
    x = paste0("The decimal mark in use is \"", decimal, "\"."),
    i = "Correct or remove such rows, or check {.arg {reading$role}} and {.arg decimal}."
  ))
  numbers
}

# Names the rows where `text` is not blank and yet gave no value.
check_parsed <- function(values, text, reading, fault, hints) {
  bad <- which(is.na(values))
  bad <- bad[!is_missing_text(text[bad])]
  if (length(bad) > 0) {
    cli::cli_abort(c(
      "{.arg {reading$role}} {fault} in {name_rows(bad, reading$origin)}.",
      x = "Found {name_values(unique(text[bad]), 3)}.", hints,
      i = if (bad[1] == 1 && !is.null(reading$sep)) "For lines above the table, use {.arg skip}."
    ), call = reading$call)
  }
}

# Values such as 1.234 fit both marks. The custom of the file's kind settles them if they follow it:
# a decimal comma where semicolons separate the fields.
customary_decimal <- function(text, reading) {
  custom <- if (identical(reading$sep, ";")) "," else "."
  other <- grepl(setdiff(c(".", ","), custom), text, fixed = TRUE)
  doubtful <- text[other][is_number_text(text[other])]
  if (length(doubtful) > 0) {
    cli::cli_abort(c(
      "In {.arg {reading$role}}, {quote_text(doubtful[1])} could have decimals or thousands.",
      i = "Say which mark is the decimal one: {.code decimal = \".\"} or {.code decimal = \",\"}."
    ), call = reading$call)
  }
  custom
}

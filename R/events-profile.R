# What a column holds, judged from a sample of it.

# The `kind` of a column's sample, its `values` as text and, for numbers, their shape.
profile_column <- function(x) {
  if (inherits(x, c("POSIXt", "Date"))) {
    return(list(kind = if (inherits(x, "Date")) "date" else datetime_kind(as.POSIXct(x))))
  }
  if (!is.atomic(x) || !is.null(dim(x))) {
    return(list(kind = "empty"))
  }
  if (inherits(x, "difftime") && !inherits(x, "hms")) x <- as.double(x)
  values <- time_text(x)
  filled <- values[!is_missing_text(values)]
  profile <- list(kind = text_kind(filled), values = values)
  c(profile, if (profile$kind == "number") profile_numbers(filled))
}

profile_numbers <- function(text) {
  numbers <- text_to_number(text, ".")
  numbers[is.na(numbers)] <- text_to_number(text[is.na(numbers)], ",")
  numbers <- numbers[!is.na(numbers)]
  list(
    range = range(numbers), whole = all(numbers == trunc(numbers)),
    sorted = !is.unsorted(numbers) || length(numbers) > 10 && !is.unsorted(rev(numbers)),
    counter = paste(numbers[1:3], collapse = " ") %in% c("0 1 2", "1 2 3") & !anyDuplicated(numbers)
  )
}

# What most of the values are, so that a few bad ones are reported later as such.
text_kind <- function(text) {
  if (length(text) == 0) {
    return("empty")
  }
  if (mean(is_number_text(text)) > 0.5) {
    return("number")
  }
  if (mean(is_clock_text(text)) > 0.5) {
    return("clock")
  }
  if (mean(is_date_text(text)) <= 0.5) {
    return("text")
  }
  if (any(grepl(":|[0-9]T[0-9]|[AaPp][Mm]$", text))) "datetime" else "date"
}

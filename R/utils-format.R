# Numbers and lists as people read them, for printing and for messages.

format_count <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

format_bytes <- function(x) {
  format(structure(x, class = "object_size"), units = "auto", standard = "IEC")
}

# One indented line for each named text, with the texts aligned. NULL gives no line.
format_fields <- function(...) {
  fields <- c(...)
  paste0("  ", format(names(fields)), "  ", fields)
}

count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

# "a, b and c", or the first few and a count of the rest.
name_some <- function(x, format, shown = 5) {
  items <- format(utils::head(x, shown))
  if (length(x) > shown) items <- c(items, paste(format_count(length(x) - shown), "more"))
  last <- length(items)
  if (last == 1) items else paste(paste(items[-last], collapse = ", "), "and", items[last])
}

percent <- function(share) {
  paste0(round(100 * share), "%")
}

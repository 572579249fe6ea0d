# HTML and JSON, for pages that must show any text as text.

valid_text <- function(text) {
  iconv(enc2utf8(paste(text)), "UTF-8", "UTF-8", sub = "byte")
}

escape_html <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  text <- valid_text(text)
  for (sign in names(entities)) text <- gsub(sign, entities[[sign]], text, fixed = TRUE)
  text
}

# An element for each of `text`.
text_tags <- function(name, text) {
  sprintf("<%s>%s</%s>", name, escape_html(text), name)
}

# One element around some markup. Named arguments are its attributes.
html_tag <- function(.tag, ...) {
  parts <- Filter(Negate(is.null), list(...))
  named <- rlang::have_name(parts)
  attributes <- sprintf(" %s=\"%s\"", names(parts)[named], escape_html(unlist(parts[named])))
  opening <- paste0("<", .tag, paste(attributes, collapse = ""), ">")
  if (.tag == "meta") {
    return(opening)
  }
  paste0(opening, paste(unlist(parts[!named]), collapse = "\n"), "</", .tag, ">")
}

# A JSON array. With "<" escaped, no text can end the script element that holds it.
json_strings <- function(text) {
  text <- valid_text(text)
  for (code in c(92, 34, 60, 1:31)) {
    text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
  }
  json_array(sprintf("\"%s\"", text))
}

# `items` are numbers, or JSON.
json_array <- function(items) {
  paste0("[", paste(replace(items, is.na(items), "null"), collapse = ","), "]")
}

# The arguments are JSON, and have plain names.
json_object <- function(...) {
  fields <- c(...)
  paste0("{", paste0("\"", names(fields), "\":", fields, collapse = ","), "}")
}

# Whole numbers from 0, with NA as 0, as a JSON string. It starts with the number of base-64 digits
# that each then takes.
pack_numbers <- function(x) {
  x <- replace(as.integer(x), is.na(x), 0L)
  width <- max(1, ceiling(log2(max(0, x) + 1) / 6))
  digits <- bitwAnd(bitwShiftR(rep(x, each = width), 6L * (width - seq_len(width))), 63L)
  paste0("\"", width, rawToChar(as.raw(c(65:90, 97:122, 48:57, 43, 47))[digits + 1L]), "\"")
}

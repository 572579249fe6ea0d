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
  parts <- list(...)
  named <- rlang::have_name(parts)
  attributes <- sprintf(" %s=\"%s\"", names(parts)[named], escape_html(unlist(parts[named])))
  opening <- paste0("<", .tag, paste(attributes, collapse = ""), ">")
  if (.tag %in% c("img", "source", "meta")) {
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

base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  triples <- colSums(matrix(c(as.integer(bytes), integer(padding)), 3) * 256^(2:0))
  digits <- rep(triples, each = 4) %/% 64^(3:0) %% 64
  codes <- c(65:90, 97:122, 48:57, 43, 47)[digits + 1]
  rawToChar(as.raw(replace(codes, length(codes) + 1 - seq_len(padding), 61)))
}

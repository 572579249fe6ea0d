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

# Labels of at most `width` characters, that still differ. Long ones lose the words that they all
# begin or end with. They are then cut at the end, or in the middle if their ends tell them apart.
short_labels <- function(labels, width) {
  is_long <- function() which(nchar(labels, allowNA = TRUE) > width)
  if (length(is_long()) > 1) labels[is_long()] <- without_shared_words(labels[is_long()])
  long <- labels[is_long()]
  tail <- if (anyDuplicated(substr(long, 1, width - 2))) (width - 2) %/% 4 else 0
  ends <- trimws(substring(long, nchar(long) - tail + 1))
  labels[is_long()] <- paste0(trimws(substr(long, 1, width - 2 - tail)), "..", ends)
  make.unique(labels, " #")
}

without_shared_words <- function(labels) {
  drop_front <- function(words) {
    same <- function(k) length(unique(vapply(words, `[`, "", k))) == 1
    shared <- sum(cumprod(vapply(seq_len(min(lengths(words)) - 1), same, NA)))
    lapply(words, function(x) rev(x[seq_along(x) > shared]))
  }
  vapply(drop_front(drop_front(strsplit(labels, " ", fixed = TRUE))), paste, "", collapse = " ")
}

name_all <- function(x, shown = Inf) {
  name_some(x, identity, shown)
}

# A share to two digits. It is "100%" only if it is all.
format_share <- function(share) {
  rounded <- ifelse(share < 1, pmin(signif(100 * share, 2), 99), signif(100 * share, 2))
  paste0(vapply(rounded, format, "", scientific = FALSE), "%")
}

format_amount <- function(x) {
  vapply(ifelse(x >= 10, round(x), signif(x, 2)), format_count, "")
}

# Numbers for an axis, in full unless they are very large or small. Years take no comma.
axis_numbers <- function(x, digits = 12) {
  mark <- if (any(abs(x) >= 1e4, na.rm = TRUE)) "," else ""
  penalty <- if (any(abs(x) >= 1e-4, na.rm = TRUE)) 5 else 0
  labels <- format(x,
    digits = digits, trim = TRUE, drop0trailing = TRUE, scientific = penalty, big.mark = mark
  )
  replace(labels, x %in% 0, "0")
}

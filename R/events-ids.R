# Node ids. Work on text is done once for each distinct id, never for each row.

# Ids of any type as the text that names the node: every digit of a number, and no outer spaces.
# A blank id is NA.
id_labels <- function(x) {
  if (inherits(x, "integer64")) {
    rlang::check_installed("bit64", "to read <integer64> ids.")
    loadNamespace("bit64")
    return(as.character(x))
  }
  if (is.numeric(x)) {
    return(number_labels(as.vector(unclass(x))))
  }
  x <- trim_text(as.character(x))
  x[!nzchar(x)] <- NA
  x
}

number_labels <- function(x) {
  if (is.integer(x)) {
    return(as.character(x))
  }
  labels <- rep(NA_character_, length(x))
  whole <- which(x == trunc(x))
  labels[whole] <- sprintf("%.0f", x[whole] + 0) # adding 0 turns -0 into 0
  rest <- which(x != trunc(x))
  short <- sprintf("%.15g", x[rest])
  labels[rest] <- ifelse(as.double(short) == x[rest], short, sprintf("%.17g", x[rest]))
  labels
}

# A column of ids as `code`, one positive integer a row (NA where the id is blank), `used`, the
# distinct codes, and `ids`, the id of each of those: integers if it can be, else labels.
index_ids <- function(x) {
  if (is.factor(x)) {
    return(index_codes(as.integer(x), id_labels(levels(x))))
  }
  if (inherits(x, "integer64")) x <- id_labels(x)
  if (is.numeric(x)) {
    return(index_numbers(as.vector(unclass(x))))
  }
  x <- as.character(x)
  distinct <- unique(x)
  index_codes(data.table::chmatch(x, distinct), id_labels(distinct))
}

index_codes <- function(code, labels) {
  if (anyNA(labels)) code[is.na(labels)[code]] <- NA
  used <- which(tabulate(code, length(labels)) > 0)
  list(code = code, used = used, ids = labels[used])
}

index_numbers <- function(x) {
  ends <- cpp_range(x)
  low <- ends[1]
  high <- ends[2]
  if (is.double(x) && max(-low, high) < .Machine$integer.max) {
    whole <- as.integer(x)
    if (all(whole == x, na.rm = TRUE)) x <- whole
  }
  # A lookup table serves only while it is not much longer than the column.
  longest <- min(2 * length(x) + 1000, .Machine$integer.max)
  if (!all(is.integer(x), low <= high, high - low < longest)) {
    return(index_scattered_numbers(x))
  }
  first <- if (low >= 1 && high <= longest) 1L else as.integer(low)
  code <- if (first == 1L) x else x - first + 1L
  used <- which(tabulate(code, high - first + 1) > 0)
  list(code = code, used = used, ids = used - 1L + first)
}

index_scattered_numbers <- function(x) {
  distinct <- unique(x)
  distinct <- distinct[!is.na(distinct)]
  if (is.double(x)) warn_rounded_ids(distinct)
  ids <- if (is.integer(x)) distinct else id_labels(distinct)
  list(code = match(x, distinct), used = seq_along(distinct), ids = ids)
}

warn_rounded_ids <- function(ids) {
  if (any(abs(ids) >= 2^53)) {
    cli::cli_warn(c(
      "Some ids are doubles of 2^53 or more, so different nodes may have been rounded to one id.",
      i = "Keep such ids as text or as {.cls integer64}."
    ), class = "ipp_rounded_ids")
  }
}

# The codes of an index as node numbers, given the node number of each of its `ids`.
recode_ids <- function(index, positions) {
  if (identical(positions, index$used)) {
    return(index$code)
  }
  lookup <- integer(max(index$used))
  lookup[index$used] <- positions
  lookup[index$code]
}

# The distinct ids in their default order: as numbers if all are numbers, else in the C locale.
sort_ids <- function(ids) {
  if (is.integer(ids)) {
    ids <- sort(ids, method = "radix")
    return(ids[c(TRUE, ids[-1] != ids[-length(ids)])])
  }
  ids <- unique(ids)
  if (!all(grepl(number_pattern, ids, perl = TRUE))) {
    return(sort(ids, method = "radix"))
  }
  # Whole numbers too long for a double tie in value, and are told apart by their digits.
  value <- as.double(ids)
  digits <- data.table::frank(ids, ties.method = "first")
  ids[order(value, ifelse(value < 0, -digits, digits), method = "radix")]
}

number_pattern <- "^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$"

# match() for node ids. It reads the whole table, so a few ids are first sought by bisection.
find_ids <- function(wanted, ids) {
  found <- if (length(wanted) <= 100) vapply(wanted, cpp_bisect_id, 1L, ids, USE.NAMES = FALSE)
  if (is.null(found) || anyNA(found)) match(wanted, ids) else found
}

# The positions among `ids` of a user's argument `nodes`. `lacks` opens the error for others.
locate_nodes <- function(nodes, ids, lacks, call = caller_env()) {
  if (!is.atomic(nodes) || length(nodes) == 0) {
    abort_argument(nodes, "a vector of node ids", "nodes", call)
  }
  nodes <- id_labels(nodes)
  found <- find_ids(nodes, ids)
  if (anyNA(found)) {
    nodes <- unique(nodes[is.na(found)])
    cli::cli_abort(c(
      "{lacks} {cli::qty(length(nodes))}node{?s} {name_values(nodes)}.",
      i = "Nodes are given by their ids in the node table, not positions."
    ), call = call)
  }
  found
}

blank_ids <- function(index, words) {
  if (is.integer(index$ids)) words <- as.integer(grep("^-?[0-9]{1,9}$", words, value = TRUE))
  blank <- index$ids %in% words
  if (!any(blank)) {
    return(index)
  }
  code <- replace(index$code, index$code %in% index$used[blank], NA)
  list(code = code, used = index$used[!blank], ids = index$ids[!blank])
}

# Ids that differ only in letter case, spaces or a last full stop, in how one number is written, in
# the name before an address, or in what Unicode deems the same: invisible marks, full-width
# letters, and composed accents.
note_twins <- function(ids, noun = "ids", meaning = "nodes") {
  key <- utf8::utf8_normalize(
    ids, map_case = TRUE, map_compat = TRUE, map_quote = TRUE, remove_ignorable = TRUE
  )
  key <- sub("^[^<>@]*<([^<> ]+@[^<> ]+)>$|^mailto:", "\\1", key)
  key <- gsub("^ +| +$| +(?= )|[.]$", "", key, perl = TRUE)
  padded <- grepl("^[-+]?(0[0-9]+|[0-9]*[.][0-9]*0)$|^[+][0-9]+$", key, perl = TRUE)
  key[padded] <- sub("([.][0-9]*[1-9])0+$|[.]0+$", "\\1", sub("^[+]?0*(?=[0-9])", "", key[padded],
    perl = TRUE
  ))
  later <- which(duplicated(key))
  if (length(later) > 0) {
    pair <- function(k) {
      twins <- list(ids[match(key[k], key)], ids[k])
      shown <- lapply(twins, function(id) quote_text(vapply(id, with_code_points, "")))
      paste(shown[[1]], "beside", shown[[2]])
    }
    paste0(
      "Some ", noun, " differ only in spelling, and are taken as different ", meaning, ": ",
      name_some(later, pair, 3), ". If they are the same, spell them in one way."
    )
  }
}

# Text with what cannot be seen, or told from its neighbour, written like <U+200E>.
with_code_points <- function(text) {
  letters <- strsplit(text, "")[[1]]
  hidden <- grepl("(?! )[\\p{C}\\p{Z}\\p{Mn}]", letters, perl = TRUE)
  letters[hidden] <- sprintf("<U+%04X>", utf8ToInt(text)[hidden])
  paste(letters, collapse = "")
}

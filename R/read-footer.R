# Lines below a table that are no part of it. A broken last row must stay an error, so a footer has
# to announce itself.

footer_pattern <- paste0(
  "(?i)^[ \t\"]*(```|~~~|[-=_*+]{3,}[ \t,;]*$|[(]?[0-9,]+ (rows?|records?)\\b|",
  "(summary|(grand |sub)?totals?|sum|generated|exported|end of|elapsed|time window)([^-\\w.@]|$))"
)
sentence_pattern <- "^\"?[A-Za-z][^\t;|]*( [^ \t;|]+ |: )"

# A footer is sought in this many of the last bytes and lines.
longest_footer <- c(bytes = 4096, lines = 20)

# `path`, or a copy without its footer.
without_footer <- function(path, layout, file, scratch) {
  ending <- last_lines(path)
  text <- ending$text
  after_gap <- c(FALSE, grepl("^[ \t,;|]*$", text))[seq_along(text)]
  opens <- grepl(footer_pattern, text, perl = TRUE) | after_gap & grepl(sentence_pattern, text)
  for (k in which(opens & seq_along(text) > 1)) {
    footer <- tempfile(tmpdir = scratch)
    writeLines(text[k:length(text)], footer)
    above <- tempfile(tmpdir = scratch)
    copy_connection(file(path, "rb", raw = TRUE), above, most = ending$offset[k])
    if (is_footer(footer, find_table(above, layout))) {
      cli::cli_inform(
        "Skipped the footer of {quote_path(file)}, from {quote_text(text[k])} on.",
        class = "ipp_columns"
      )
      return(above)
    }
    unlink(above)
  }
  path
}

# The `text` of the last lines, as ASCII, and the `offset` of each.
last_lines <- function(path) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  start <- max(0, file.size(path) - longest_footer[["bytes"]])
  seek(connection, start)
  text <- as_ascii(readBin(connection, "raw", longest_footer[["bytes"]]))
  found <- gregexpr("[^\r\n]*(\r\n|\r|\n)|[^\r\n]+", text, perl = TRUE)
  lines <- sub("[\r\n]+$", "", regmatches(text, found)[[1]])
  utils::tail(
    data.frame(text = lines, offset = start + found[[1]][seq_along(lines)] - 1),
    longest_footer[["lines"]] + 1
  )
}

# Whether no line of the file `footer` could be a row of the `table`, or of a table of its own. A
# line's shape says which of its fields hold values, text or nothing.
is_footer <- function(footer, table) {
  if (length(table$rows) == 0 || table$width < 3) {
    return(FALSE)
  }
  records <- read_records(footer, table$sep, Inf, quote = table$quote)
  shape <- function(fields) paste(nzchar(fields) + is_value_text(fields), collapse = "")
  shapes <- vapply(records$fields, shape, "")
  labelled <- grepl("^[A-Za-z ]+: ", vapply(records$fields, paste, "", collapse = " "))
  valued <- grepl("2", shapes) & nchar(shapes) >= 3 & !labelled
  # Flow tools give their totals a header and a row of numbers, which may be as wide as the table.
  totals <- grepl("^2+$", shapes) & chartr("2", "1", shapes) == c("", shapes)[seq_along(shapes)]
  whole <- nchar(shapes) == table$width & !grepl("0", shapes) & !totals & !c(totals[-1], FALSE)
  whole <- whole & (valued | table$sep != " ") & !labelled
  rows <- shapes %in% vapply(utils::head(table$rows, 100), shape, "") & !totals
  !any(records$open_quote, rows, whole, duplicated(shapes[valued]))
}

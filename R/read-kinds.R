# What kind of file this is, by its first bytes and not by its name.

first_bytes <- function(path, n) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", n)
}

starts_with_bytes <- function(bytes, hex) {
  startsWith(paste(utils::head(bytes, 10), collapse = ""), hex)
}

compressions <- c(gzfile = "1f8b", bzfile = "425a68", xzfile = "fd377a585a")

# What is known but not read: a pattern for the start of the file, and what to do.
foreign_kinds <- list(
  "a tar archive" = c("^.{257}ustar(~00|  ~)", "Unpack it with `untar()`, and read its files."),
  "an Arrow or Feather file" = c(
    "^(ARROW1~|FEA1|\\?{4}..~~)",
    "Read it with the arrow package, and give the table to `as_events()`."
  ),
  "an SQLite database" = c(
    "^SQLite format 3~", "Fetch the table with the DBI package, and give it to `as_events()`."
  ),
  "a file of R objects" = c(
    "^(RD[AX][23]\n|X\n~~~)", "Open it with `readRDS()` or `load()`, and use `as_events()`."
  ),
  "a GEXF graph" = c(
    "^\\?*\\s*<.*\\bgexf\\b", "Export its table of edges as CSV, for example from Gephi."
  ),
  "a GraphML graph" = c(
    "^\\?*\\s*<.*\\bgraphml\\b", "Read it with `igraph::read_graph()`, and use `as_events()`."
  ),
  "an XML or HTML page" = c(
    "^\\?*\\s*<(\\?xml|!DOCTYPE|!doctype|html)", "Save the table of events itself as CSV."
  )
)

opening_text <- function(path) {
  as_ascii(first_bytes(path, 1024))
}

# Bytes as text, with ~ for a zero byte and ? for one above 127.
as_ascii <- function(bytes) {
  rawToChar(replace(replace(bytes, bytes > 127, charToRaw("?")), bytes == 0, charToRaw("~")))
}

file_kind <- function(path) {
  kinds <- c(
    rlang::set_names(compressions, rep("compressed", 3)),
    zip = "504b0304", zip = "504b0506", xls = "d0cf11e0", parquet = "5041523115"
  )
  patterns <- paste0("(?s)", vapply(foreign_kinds, `[`, "", 1))
  c(
    names(kinds)[starts_with_bytes(first_bytes(path, 10), kinds)],
    names(foreign_kinds)[vapply(patterns, grepl, NA, opening_text(path), perl = TRUE)], "text"
  )[1]
}

is_json <- function(path) {
  grepl("^[?]{0,3}(```\\w*)?\\s*((\\[\\s*)?[{]\\s*\"|\\[\\s*[][])", opening_text(path), perl = TRUE)
}

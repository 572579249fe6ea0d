#' Read events from files
#'
#' Reads a log with a row for each interaction. For most files the path is enough. The separator,
#' the header, the columns and the spelling of times are worked out, and a message says which
#' columns were taken. Where a file could mean two things, the error names the argument that settles
#' it. A row with too few or too many fields, or a cut-off archive, is an error and never gives a
#' shorter table.
#'
#' # Files
#'
#' | Kind | Needs the package |
#' |---|---|
#' | Text separated by commas, semicolons, tabs, vertical bars or white space | |
#' | An Excel workbook | readxl |
#' | JSON records, in an array or one on each line | jsonlite |
#' | Parquet | nanoparquet 0.5.2 or later, and bit64 for ids above 2^53 |
#'
#' Each may be compressed by gzip, bzip2 or xz, or be alone in a zip archive. Several files are read
#' as one table. They may differ in kind, separator, header and order of columns. One without a
#' header has the columns of the first.
#'
#' In JSON and Parquet, an array of ids in `to` gives an event for each. A Parquet file may have
#' structs and maps, but they cannot be used, and nor can lists if it has several row groups. A
#' 64-bit column in the encoding DELTA_BINARY_PACKED is used only if its values have the range that
#' the file records.
#'
#' These rules hold for text and workbooks.
#'
#' * A header is optional. It may be a comment, such as the `#fields` line of a Zeek log. Titles
#'   above the table, empty rows and an unnamed index column are skipped, and so is a rule under
#'   the header.
#' * A footer is skipped, with a message. It starts with a code fence, a rule, a count such as
#'   `(12 rows)`, a word such as `Summary` or `Total`, or a sentence after an empty line.
#' * In a Zeek log, `-` and `(empty)` are missing values, as `-` is in a web server's W3C log.
#' * Lines that start with `#` or `%` are comments. One that has the shape of a row, such as
#'   `#rstats,ann,12`, is data if the first column holds text. A message lists such lines.
#' * A KONECT file that starts with `% bip` is bipartite, unless you give `type`.
#' * UTF-8 and UTF-16 are recognised. Other text is taken as Windows-1252, with a message.
#' * Where all ids are whole numbers, `12.0` and `1e+05` are the nodes `12` and `100000`. A tab or
#'   line break inside an id becomes a space. A spreadsheet's `#N/A` or `#REF!` is blank.
#'
#' @inheritSection as_events Columns
#' @inheritSection as_events Ids
#' @inheritSection as_events Times
#' @inheritSection as_events Events that last
#' @inheritSection as_events Kinds of event
#' @inheritParams as_events
#' @param file A character vector of one or more paths.
#' @param ... Not used. The arguments after it must be named.
#' @param sep The character between fields, where `" "` means any run of spaces and tabs. `NULL`
#'   works it out.
#' @param header `TRUE` or `FALSE`: does the table start with column names? `NULL` works it out.
#' @param skip The number of lines to ignore at the top of each file.
#' @param comment `TRUE` if every line that starts with `#` or `%` is a comment, `FALSE` if none is,
#'   or `NULL` for the rule under Files.
#' @param encoding The name of the files' encoding, from [iconvlist()], or `NULL`.
#' @param sheet The name or position of a workbook's sheet. `NULL` reads the first.
#' @param quote `TRUE` if a field may be enclosed in double quotes, or `FALSE` if a quote is an
#'   ordinary character. `NULL` means `TRUE`, except in a Zeek log.
#' @param layer The column that gives each event's kind, by name or position, or `NULL`. `TRUE`
#'   makes each file a layer. The layers take the names of `file`, or else those of the files.
#' @inherit as_events return
#' @seealso [as_events()] for data that are already in R.
#' @examples
#' # Made-up messages in an office, and the team of each person
#' messages <- system.file("extdata", "messages.csv", package = "ipp")
#' staff <- system.file("extdata", "staff.csv", package = "ipp")
#' read_events(messages, nodes = staff, type = "directed", tz = "Europe/Paris")
#'
#' # No header: the roles come from the values
#' read_events(system.file("extdata", "contacts.txt", package = "ipp"))
#' @export
read_events <- function(file, from = NULL, to = NULL, time = NULL, weight = NULL, nodes = NULL,
                        window = NULL, type = c("undirected", "directed", "bipartite"),
                        na_action = c("fail", "omit"), time_format = NULL, tz = "UTC",
                        decimal = NULL, ..., sep = NULL, header = NULL, skip = 0, comment = NULL,
                        encoding = NULL, sheet = NULL, end = NULL, duration = NULL, split = NULL,
                        na = NULL, quote = NULL, layer = NULL) {
  rlang::check_dots_empty()
  if (!is.character(file) || length(file) == 0 || anyNA(file)) {
    abort_argument(file, "one or more paths", "file", rlang::current_env(),
      hint = if (is.list(file)) "For data that are already in R, use {.fn as_events}."
    )
  }
  layers <- layers_of_files(layer, file)
  layout <- new_layout(
    from, to, time, weight, time_format, tz, decimal, sep, header, skip, comment, encoding, sheet,
    end = end, duration = duration, split = split, na = na, type = type, na_action = na_action,
    quote = quote, layer = if (is.null(layers)) layer else FALSE
  )
  table <- read_event_table(file, layout, layers)
  if (length(table$time) == 0) {
    cli::cli_abort(c(
      "There are no events in {name_some(file, quote_path)}: no rows were found.",
      i = "Check the path, and {.arg skip} and {.arg comment} if it is not empty."
    ))
  }
  build_table_events(table, nodes, window)
}

# The rows of some files as the table that build_events() takes, with the `layout` as they settled
# it. Give that layout to later calls, and their files are read the same way. Files without rows
# settle nothing, and add none. `layers` is NULL, or names a layer for each file.
read_event_table <- function(files, layout, layers = NULL, call = caller_env()) {
  parts <- list()
  for (k in seq_along(files)) {
    part <- part_in_layer(read_part(files[[k]], layout, call), layers[k])
    layout$columns <- layout$columns %||% part$columns
    if (!is.null(part)) parts <- c(parts, list(part))
  }
  join_parts(parts, layout, call)
}

# Ids and node tables from files.

# Columns of text become factors, so that each distinct id is cleaned only once.
tidy_file_ids <- function(columns, file) {
  text <- names(Filter(is.character, columns))
  distinct <- lapply(columns[text], unique)
  spelled <- as.character(unlist(distinct, use.names = FALSE))
  labels <- repair_text(spelled)
  recoded <- which(!validUTF8(spelled))
  if (length(recoded) > 0) {
    cli::cli_inform(c(
      "{quote_path(file)} is not UTF-8, so ids such as {quote_text(labels[recoded[1]])} were read
       as Windows-1252.",
      i = "If that looks wrong, give {.arg encoding}."
    ))
  }
  labels[grepl(cell_error_pattern, labels)] <- ""
  labels <- split(respell_whole_ids(labels), factor(rep(text, lengths(distinct)), text))
  for (role in text) {
    code <- data.table::chmatch(columns[[role]], distinct[[role]])
    columns[[role]] <- structure(code, levels = labels[[role]], class = "factor")
  }
  columns
}

# What a spreadsheet writes for a failed formula: a blank, not an id.
cell_error_pattern <- "^#(N/A|NAME[?]|(REF|VALUE|DIV/0|NUM|NULL)!)$"

# Programs write a column of doubles as 12.0 or 1e+05. Where all ids are whole numbers, those are
# the nodes 12 and 100000.
respell_whole_ids <- function(ids) {
  float <- grepl("^-?(0|[1-9][0-9]*)[.]0+$|^-?[0-9]([.][0-9]+)?[eE][+][0-9]+$", ids)
  if (!any(float) || !all(float | grepl("^-?[0-9]*$", ids) | is_missing_text(ids))) {
    return(ids)
  }
  value <- as.double(ids[float])
  if (any(value != trunc(value))) {
    return(ids)
  }
  short <- grepl("[eE]", ids[float])
  if (any(short & value >= 1e11)) {
    cli::cli_warn(c(
      "Ids such as {quote_text(ids[float][short & value >= 1e11][1])} may have lost digits.",
      i = "Spreadsheets round long numbers. Export the ids as text."
    ), class = "ipp_rounded_ids")
  }
  ids[float] <- ifelse(short, number_labels(value), sub("[.]0+$", "", ids[float]))
  ids
}

# A node table, with or without a header. `ids` are some that it must list, which tell its rows
# from what stands above them.
read_node_file <- function(file, ids, encoding = NULL, call = caller_env()) {
  path <- open_table(file, list(encoding = encoding, tz = "UTC"), local_scratch(), call)
  if (is.data.frame(path)) {
    unread <- vapply(path, NCOL, 0L) == 0
    if (any(unread)) {
      if (unread[1]) plain_column(path[[1]], names(path)[1], call)
      cause <- attr(path[unread][[1]], "unread")
      cli::cli_inform(c(
        "Left out {name_values(names(path)[unread])}, {if (is.null(cause)) 'nested' else 'which is'}
         in {quote_path(file)}.", cause
      ))
    }
    path <- path[!unread]
    arrays <- vapply(path, is_array_column, NA)
    path[arrays] <- lapply(path[arrays], join_arrays, ",")
    return(path)
  }
  ids <- unique(ids)
  records <- with_read_errors(read_records(path, node_separator(path, ids), Inf), file, call)
  leading <- respell_whole_ids(vapply(records$fields, `[`, "", 1))
  listed <- !records$marked | leading %in% ids
  records <- records[listed, ]
  if (nrow(records) == 0) abort_unreadable(file, "It lists no nodes.", "Check `nodes`.", call)
  width <- usual_width(rev(pmax(records$width, 1)))
  in_table <- records$width == width | records$open_quote | leading[listed] %in% ids
  records <- records[cumsum(in_table) > 0, ]
  bad <- which(records$width != width | records$open_quote)[1]
  if (!is.na(bad)) {
    cause <- sprintf("Line %.0f does not have %d fields like the rest.", records$line[bad], width)
    abort_unreadable(file, cause, "Correct that line, or give `nodes` as a data frame.", call)
  }
  columns <- rows_to_columns(records$fields, width)
  if (columns[[1]][1] %in% index_names) columns <- ids_first(columns, ids)
  names(columns) <- paste0("V", seq_along(columns))
  if (has_node_header(columns, ids)) {
    header <- vapply(columns, `[`, "", 1)
    names(columns)[nzchar(header)] <- header[nzchar(header)]
    columns <- lapply(columns, `[`, -1)
  }
  list2DF(c(lapply(columns[1], respell_whole_ids), lapply(columns[-1], convert_metadata)))
}

# The separator under which the first column holds the most ids; of several, the likeliest.
node_separator <- function(path, ids) {
  candidates <- c(separators, "\037")
  scores <- vapply(candidates, function(sep) {
    records <- read_records(path, sep, 1000)
    leading <- lapply(records$fields, utils::head, 2)
    sum(ids %in% unlist(leading)) + 0.5 * (sep != " " && isTRUE(usual_width(records$width) > 1))
  }, 0)
  candidates[which.max(scores)]
}

has_node_header <- function(columns, ids) {
  top <- vapply(columns, `[`, "", 1)
  rest <- lapply(columns, `[`, -1)
  if (respell_whole_ids(top[1]) %in% setdiff(ids, rest[[1]]) || any(is_value_text(top))) {
    return(FALSE)
  }
  usual <- "^((node|vertex|user|person)_?)?(ids?|names?|label)?$|^(nodes|x)$"
  if (grepl(usual, simple_names(top[1])) || any(vapply(rest, text_kind, "") == "number")) {
    return(TRUE)
  }
  header <- length(columns) > 1 && !any(mapply(`%in%`, top, rest))
  cli::cli_inform(c(
    "Taking {quote_text(top[1])}, at the top of the node file, as
     {if (header) 'the start of a header' else 'a node without events'}.",
    i = "If it is not, read that file yourself and give {.arg nodes} as a data frame."
  ))
  header
}

# Numbers become numbers unless that would lose a leading zero or a digit. The rest stays text, so
# that a gender of F is not FALSE.
convert_metadata <- function(text) {
  filled <- text[!is_missing_text(text)]
  if (all(grepl(number_pattern, filled)) && !any(grepl("^0[0-9]|^[0-9]{16}", filled))) {
    return(utils::type.convert(replace(text, is_missing_text(text), NA), as.is = TRUE))
  }
  replace(text, !nzchar(text), NA)
}

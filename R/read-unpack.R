# From a file of any supported kind to plain text in an ASCII-based encoding, or to a data frame.

# A data frame, or else the path of the text: `file` itself, or a copy in the folder `scratch`.
open_table <- function(file, layout, scratch, call = caller_env()) {
  path <- readable_path(file, call)
  for (depth in 1:3) {
    kind <- file_kind(path)
    if (kind %in% names(foreign_kinds)) {
      abort_unreadable(file, paste0("It is ", kind, "."), foreign_kinds[[kind]][2], call)
    }
    if (kind == "parquet") {
      return(read_parquet_table(path, layout$tz, scratch, file, call))
    }
    if (kind == "text") {
      path <- recode_text(path, layout$encoding, file, scratch, call)
      return(if (is_json(path)) read_json_table(path, file, call) else path)
    }
    out <- tempfile(tmpdir = scratch)
    if (kind == "zip") kind <- unpack_zip(path, out, file, call)
    if (kind == "compressed") decompress(path, out, file, call)
    if (kind %in% c("xlsx", "xls")) {
      return(workbook_to_text(path, kind, layout$sheet, out, file, call))
    }
    path <- out
  }
  abort_unreadable(file, "It is packed many times over.", "Unpack it first.", call)
}

# Only opening a file shows whether it can be read: file.access() errs on network drives.
readable_path <- function(file, call) {
  path <- if (file.exists(file) && !dir.exists(file)) normalizePath(file)
  opened <- tryCatch(suppressWarnings(first_bytes(path, 0)), error = function(e) NULL)
  if (is.null(path) || is.null(opened)) {
    cli::cli_abort(c(
      "{quote_path(file)} is not a file that can be read.",
      i = "Check the path; the working directory is {quote_path(getwd())}."
    ), call = call)
  }
  path
}

abort_unreadable <- function(file, cause, hint, call) {
  cli::cli_abort(c("Cannot read {quote_path(file)}.", x = "{cause}", i = "{hint}"), call = call)
}

# Copies at `most` some bytes of a connection to the file `out`, closes it, and returns the last
# `keep` of them.
copy_connection <- function(connection, out, keep = 0, most = Inf) {
  force(connection)
  on.exit(close(connection))
  target <- file(out, "wb")
  on.exit(close(target), add = TRUE)
  held <- raw()
  while (length(block <- readBin(connection, "raw", min(2^22, most))) > 0) {
    most <- most - length(block)
    writeBin(block, target)
    held <- utils::tail(c(held, utils::tail(block, keep)), keep)
  }
  held
}

# R reads a cut-off stream without complaint. So a second stream, of blank lines in a telltale
# pattern, is joined to a copy of the file: it comes out only if the first was whole.
decompress <- function(path, out, file, call) {
  open <- match.fun(names(compressions)[starts_with_bytes(first_bytes(path, 10), compressions)])
  mark <- charToRaw("\n \n  \n   \n  \n \n")
  pieces <- paste0(out, c("-joined", "-mark"))
  connection <- open(pieces[2], "wb")
  writeBin(mark, connection)
  close(connection)
  file.create(pieces[1])
  file.append(pieces[1], c(path, pieces[2]))
  ending <- tryCatch(
    copy_connection(open(pieces[1], "rb"), out, length(mark)),
    warning = identity, error = identity
  )
  if (!identical(ending, mark)) {
    cause <- paste0(
      "It is cut off or damaged, after about ", format_bytes(file.size(out)), " of its contents."
    )
    abort_unreadable(file, cause, "Copy or download it again.", call)
  }
  connection <- file(out, "r+b", raw = TRUE)
  on.exit(close(connection))
  seek(connection, file.size(out) - length(mark), rw = "write")
  truncate(connection)
}

# Writes the archive's one file to `out`. Returns "xlsx" instead where it is a workbook.
unpack_zip <- function(path, out, file, call) {
  damaged <- function(...) {
    abort_unreadable(file, "It is cut off or damaged.", "Copy or download it again.", call)
  }
  entries <- tryCatch(utils::unzip(path, list = TRUE, unzip = "internal"), error = identity)
  if (!is.data.frame(entries)) damaged()
  if ("xl/workbook.xml" %in% entries$Name) {
    return("xlsx")
  }
  clutter <- "/$|^__MACOSX/|(^|/)([.]|readme|licen[cs]e)[^/]*$"
  entries <- entries[!grepl(clutter, entries$Name, ignore.case = TRUE, useBytes = TRUE), ]
  if (nrow(entries) != 1) {
    cause <- paste0("It holds ", count_of(nrow(entries), "data file"), ", not one.")
    abort_unreadable(file, cause, "Unzip it, and give the paths of the files to read.", call)
  }
  copied <- tryCatch(
    copy_connection(unz(path, entries$Name, "rb"), out),
    warning = identity, error = identity
  )
  if (!is.raw(copied) || file.size(out) != entries$Length) damaged()
  "zip"
}

# UTF-16 shows in its byte-order mark, or in the zero byte that comes with each ASCII character.
wide_encoding <- function(bytes) {
  marks <- c("UTF-32LE" = "fffe0000", "UTF-16LE" = "fffe", "UTF-16BE" = "feff")
  zero <- bytes == 0
  odd <- seq_along(bytes) %% 2 == 1
  shares <- c("UTF-16LE" = mean(zero[!odd]), "UTF-16BE" = mean(zero[odd]))
  unmarked <- names(which(shares > 0.6 & rev(shares) < 0.1))
  c(names(marks)[starts_with_bytes(bytes, marks)], unmarked, NA)[1]
}

recode_text <- function(path, encoding, file, scratch, call) {
  bytes <- first_bytes(path, 1024)
  encoding <- encoding %||% wide_encoding(bytes)
  hint <- "Give its `encoding`, or save it again as CSV in UTF-8."
  if (is.na(encoding)) {
    if (sum(bytes %in% as.raw(c(0:8, 14:25))) > max(3, 0.05 * length(bytes))) {
      abort_unreadable(file, "It is not text, a workbook or a known archive.", hint, call)
    }
    return(path)
  }
  # Bytes that do not convert are replaced by a control character, to be found afterwards.
  text <- tryCatch(
    iconv(list(first_bytes(path, file.size(path))), encoding, "UTF-8", "\001", toRaw = TRUE)[[1]],
    error = function(e) abort_unreadable(file, conditionMessage(e), hint, call)
  )
  if (is.null(text) || length(grepRaw(as.raw(1), text, fixed = TRUE)) > 0) {
    abort_unreadable(file, paste0("It is not valid ", encoding, ", or is cut off."), hint, call)
  }
  out <- tempfile(tmpdir = scratch)
  writeBin(text, out)
  out
}

# Text that is not valid UTF-8 is taken as Windows-1252, which also covers Latin-1.
repair_text <- function(text) {
  invalid <- !validUTF8(text)
  text[invalid] <- iconv(text[invalid], "CP1252", "UTF-8", sub = "byte")
  text
}

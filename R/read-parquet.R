# Parquet files, as data frames.

# A column that cannot be read keeps its place, as a matrix without columns that may say why it is
# `unread`. A time stamp that is not marked as UTC is on the wall clock of `tz`.
read_parquet_table <- function(path, tz, scratch, file, call) {
  rlang::check_installed("nanoparquet", "to read Parquet files.", version = "0.5.2", call = call)
  checked <- function(code) tryCatch(code, error = function(e) abort_parquet(e, file, call))
  schema <- checked(parquet_fields(path))
  copy <- once(function() plain_parquet_copy(path, schema, scratch))
  plain <- if (all(schema$readable)) path else checked(copy())
  leaves <- schema[schema$readable & schema$leaf, ]
  read <- function(path, columns, type, ...) {
    options <- nanoparquet::parquet_options(read_int64_type = type, ...)
    as.list(checked(nanoparquet::read_parquet(path, columns, options)))
  }
  x <- read(plain, leaves$r_col, "double")
  chunks <- as.data.frame(checked(nanoparquet::read_parquet_metadata(path))$column_chunks)
  for (j in seq_along(x)) {
    leaf <- leaves[j, ]
    values <- unlist(x[[j]])
    own <- chunks[chunks$column == leaf$chunk, ]
    if (is_misdecoded(values, own)) {
      x[[j]] <- structure(matrix(NA, length(x[[j]]), 0), unread = delta_fault)
      next
    } else if (all(is.factor(values), anyNA(values))) {
      # The levels come from the dictionary page, which a file need not have.
      values <- unlist(read(plain, leaf$r_col, "double", use_arrow_metadata = FALSE)[[1]])
    } else if (inherits(values, "POSIXct")) {
      zoned <- rep(!isFALSE(leaf$logical_type[[1]]$is_adjusted_to_utc), length(values))
      stamps <- list(seconds = as.double(values), zoned = zoned, has_clock = TRUE)
      values <- stamps_to_time(stamps, tz, NULL, call)
    } else if (all(leaf$unsigned, is.integer(values))) {
      values <- unsigned_values(values, sum(own$null_count), leaf$name)
    } else if (is_rounded_int64(values, leaf) && rlang::is_installed("bit64")) {
      values <- int64_digits(read(copy(), leaf$r_col, "integer64")[[1]], values, leaf$unsigned)
    } else {
      next
    }
    x[[j]] <- with_values(x[[j]], values)
  }
  rows <- checked(nanoparquet::read_parquet_info(path))$num_rows
  top <- schema$name[!duplicated(schema$r_col)]
  x <- replace(rep(list(matrix(NA, rows, 0)), length(top)), leaves$r_col, x)
  structure(x, names = top, class = "data.frame", row.names = .set_row_names(rows))
}

abort_parquet <- function(error, file, call) {
  hint <- if (grepl("ompression", conditionMessage(error))) {
    paste(
      "nanoparquet reads Snappy, gzip and Zstandard, but not LZ4 or Brotli. Write the file with",
      "one of the first, or read it with the arrow package and give the table to `as_events()`."
    )
  }
  hint <- hint %||% "Check that it is a whole Parquet file."
  abort_unreadable(file, conditionMessage(error), hint, call)
}

# A column, or a column of lists, with other values.
with_values <- function(column, values) {
  row <- seq_along(column)
  if (is.list(column)) unname(split(values, factor(rep(row, lengths(column)), row))) else values
}

# The schema without its root. A `readable` column is one leaf, or the three layers of a list. But
# nanoparquet 0.5.2 gives wrong values for a list in any row group after the first.
parquet_fields <- function(path) {
  schema <- as.data.frame(nanoparquet::read_parquet_schema(path))[-1, ]
  schema$leaf <- !is.na(schema$type)
  schema$chunk <- cumsum(schema$leaf) - 1
  size <- tabulate(schema$r_col)
  lists <- schema$converted_type[!duplicated(schema$r_col)] %in% "LIST" &
    nanoparquet::read_parquet_info(path)$num_row_groups <= 1
  single <- tabulate(schema$r_col[schema$leaf], length(size)) == 1
  schema$readable <- (single & (size == 1 | size == 3 & lists))[schema$r_col]
  unsigned <- vapply(schema$logical_type, function(type) isFALSE(type$is_signed), NA)
  schema$unsigned <- unsigned | schema$converted_type %in% c("UINT_32", "UINT_64")
  schema
}

# R reads 32 bits with a sign, and takes 2^31 for NA. The file counts its `nulls`, or that is NA.
unsigned_values <- function(x, nulls, name) {
  if (!anyNA(x) && all(x >= 0)) {
    return(x)
  }
  if (isTRUE(nulls > 0 && nulls < sum(is.na(x)))) {
    cli::cli_warn("In {quote_text(name)}, 2147483648 cannot be told from a blank, and is one.")
  }
  if (nulls %in% 0) (x %% 2^32) %|% 2^31 else x %% 2^32
}

# nanoparquet 0.5.2 decodes a DELTA_BINARY_PACKED column of 64 bits rightly only if it starts small
# and never falls. So its `values` must have the range that the file records for its `chunks`.
is_misdecoded <- function(values, chunks) {
  if (chunks$type[1] != "INT64" || !"DELTA_BINARY_PACKED" %in% unlist(chunks$encodings)) {
    return(FALSE)
  }
  number <- function(bytes) {
    digits <- as.double(bytes)
    is_negative <- digits[8] >= 128 # in two's complement, with the lowest byte first
    sum((digits[1:8] - 255 * is_negative) * 256^(0:7)) - is_negative
  }
  recorded <- vapply(c(chunks$min_value, chunks$max_value), number, 0)
  !identical(cpp_range(as.double(values)), range(recorded))
}

delta_fault <- c(
  x = "It has 64 bits in the encoding DELTA_BINARY_PACKED, which nanoparquet decodes wrongly.",
  i = "Write the file without that encoding (in DuckDB, with PARQUET_VERSION V1), or read it with
       the arrow package and give the table to {.fn as_events}."
)

is_rounded_int64 <- function(x, leaf) {
  if (leaf$type != "INT64" || is.object(x) || leaf$converted_type %in% "DECIMAL") {
    return(FALSE)
  }
  ends <- cpp_range(as.double(x))
  max(-ends[1], ends[2]) >= 2^53 || leaf$unsigned && ends[1] < 0
}

# Every digit of 64-bit integers, which were `rounded` as doubles. Those without a sign have wrapped
# round from 2^63 on, so 2^64 is added to them, ten digits at a time.
int64_digits <- function(x, rounded, unsigned) {
  digits <- id_labels(structure(unlist(x), class = "integer64"))
  digits[is.na(rounded)] <- NA
  digits[is.na(digits) & !is.na(rounded)] <- number_labels(-2^63)
  wrapped <- if (unsigned) grep("^-", digits)
  size <- chartr(" ", "0", sprintf("%20s", substring(digits[wrapped], 2)))
  low <- 3709551616 - as.double(substring(size, 11))
  high <- 1844674407 - as.double(substring(size, 1, 10)) - (low < 0)
  replace(digits, wrapped, sprintf("%.0f%010.0f", high, low %% 1e10))
}

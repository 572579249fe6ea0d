# nanoparquet refuses a whole file for one struct or map, even if that column is not asked for, and
# it rounds an INT64 column unless that is also marked as INT_64. So it is given a copy whose
# metadata have those marks, and only the first leaf of each nested column, as a plain column. The
# metadata end the file, in Thrift's compact protocol.

# `schema` is from parquet_fields().
plain_parquet_copy <- function(path, schema, scratch) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, file.size(path) - 8) # a length of four bytes, then "PAR1"
  size <- readBin(connection, "integer", endian = "little")
  start <- file.size(path) - 8 - size
  seek(connection, start)
  first_leaf <- !duplicated(schema$r_col[schema$leaf])
  kept <- c(TRUE, replace(schema$readable, schema$leaf, first_leaf))
  unmarked <- is.na(schema$converted_type) & lengths(schema$logical_type) == 0
  unmarked <- c(FALSE, schema$type %in% "INT64" & unmarked)
  mark <- function(field) append(field, int64_mark, length(field) - 1)
  # Field 2 is the schema. Field 4 holds the row groups, and field 1 of each has a chunk per leaf.
  metadata <- edit_thrift(readBin(connection, "raw", size), list(
    "/2" = function(fields) replace(fields, unmarked, lapply(fields[unmarked], mark))[kept],
    "/4/1" = function(chunks) chunks[first_leaf]
  ))
  out <- tempfile(tmpdir = scratch)
  copy_connection(file(path, "rb", raw = TRUE), out, most = start)
  target <- file(out, "ab")
  on.exit(close(target), add = TRUE)
  size <- writeBin(length(metadata), raw(), endian = "little")
  writeBin(c(metadata, size, charToRaw("PAR1")), target)
  out
}

# An integer (type 5) in field 6, the converted type, of value 18. Thrift doubles signed numbers.
int64_mark <- c(5, 2 * 6, 2 * 18)

# The bytes of a struct with some of its lists changed. Each of `edits` is a function of a list's
# elements, and is named by the numbers of the fields that lead to that list.
edit_thrift <- function(bytes, edits) {
  at <- 0
  take <- function(n) {
    if (at + n > length(bytes)) stop("Its metadata are cut off.")
    at <<- at + n
    as.integer(bytes[at - n + seq_len(n)])
  }
  varint <- function() if ((byte <- take(1)) < 128) byte else c(byte, varint())
  number <- function(digits) sum(digits %% 128 * 128^(seq_along(digits) - 1))
  struct <- function(path) {
    out <- list()
    field <- 0
    while ((head <- take(1)) != 0) {
      long <- if (head < 16) varint()
      field <- if (head < 16) number(long) / 2 else field + head %/% 16
      type <- head %% 16 # 1 and 2 are TRUE and FALSE, and need no more bytes
      out <- c(out, list(head, long, if (type > 2) value(type, paste0(path, "/", field))))
    }
    c(unlist(out), 0)
  }
  elements <- function(path) {
    head <- take(1)
    count <- if (head %/% 16 == 15) number(varint()) else head %/% 16
    items <- lapply(seq_len(min(count, length(bytes))), function(k) value(head %% 16, path))
    items <- (edits[[path]] %||% identity)(items)
    c(15 * 16 + head %% 16, as_varint(length(items)), unlist(items))
  }
  value <- function(type, path) {
    switch(thrift_types[type],
      byte = take(1), integer = varint(), double = take(8), list = elements(path),
      text = c(size <- varint(), take(number(size))), struct = struct(path),
      stop("Its metadata are of an unknown type.")
    )
  }
  as.raw(struct(""))
}

thrift_types <- rep(
  c("byte", "integer", "double", "text", "list", "map", "struct"), c(3, 3, 1, 1, 2, 1, 1)
)

# Seven bits to a byte, lowest first. The top bit says that more follow.
as_varint <- function(n) {
  if (n < 128) n else c(128 + n %% 128, as_varint(n %/% 128))
}

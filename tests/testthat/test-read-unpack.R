rows <- paste(1:3000, 2:3001, 1e6 + (1:3000)^2, sep = ",")

packed <- function(open, lines) {
  path <- withr::local_tempfile()
  connection <- open(path, "wb")
  writeLines(lines, connection)
  close(connection)
  first_bytes(path, file.size(path))
}

test_that("compressed files are read whole, or not at all", {
  expected <- read_text(rows)
  for (open in list(gzfile, bzfile, xzfile)) {
    bytes <- packed(open, rows)
    expect_identical(read_text(bytes), expected)
    expect_identical(read_text(c(packed(open, rows[1:9]), packed(open, rows[-(1:9)]))), expected)
    for (lost in c(1, 8, 9, 100, length(bytes) - 12)) {
      expect_error(read_text(utils::head(bytes, -lost)), "cut off")
    }
    middle <- length(bytes) %/% 2
    expect_error(read_text(replace(bytes, middle, !bytes[middle])), "damaged")
  }
  expect_length(list.files(tempdir(), "^ipp-"), 0)
})

test_that("a zip archive must hold one data file", {
  skip_if(Sys.which("zip") == "", "no zip program")
  withr::local_dir(withr::local_tempdir())
  for (name in c("a.csv", "b.csv", "README.txt")) writeLines(rows, name)
  utils::zip("one.zip", c("README.txt", "a.csv"), "-q", zip = "zip")
  utils::zip("two.zip", c("a.csv", "b.csv"), "-q", zip = "zip")
  expect_identical(read_quietly("one.zip"), read_text(rows))
  expect_error(read_quietly("two.zip"), "2 data files")
  expect_error(read_text(first_bytes("one.zip", 5000)), "cut off")
})

test_that("what is not text is refused", {
  expect_error(read_text(as.raw(rep(0:40, 9))), "not text")
  expect_error(read_text(as.raw(c(0xff, 0xfe, 0x41, 0, 0x42))), "not valid UTF-16LE")
  expect_error(read_text(rows, encoding = "no-such-encoding"), "`encoding`")
})

test_that("a workbook is read like a text file", {
  skip_if_not_installed("readxl")
  path <- test_path("fixtures", "events.xlsx")
  expect_match(capture_messages(read_events(path, 1, 2, 3, 4, skip = 2))[1], "first of the sheets")
  expect_identical(as.data.frame(read_quietly(path)), data.frame(
    from = c("007", "Zo\u00eb", "a \"b\", c"), to = c("100000", "7", "100000"),
    time = utc(c("2024-03-01 08:00:05", "2024-03-02 00:00:00", "2024-03-02 23:59:59")),
    weight = c(0.1, 2, 1234.5)
  ))
  days <- read_quietly(path, sheet = "days")
  expect_equal(days$window$end, as.Date("2024-03-09"))
  expect_error(read_quietly(path, sheet = 3), "`sheet`")
})

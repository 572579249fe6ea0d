expected <- data.frame(
  from = c("9007199254740993", "2"), to = c("2", "Zo\u00eb"),
  time = utc(c("2024-03-01 08:00", "2024-03-02 09:00")), weight = c(1.5, 2)
)
records <- c(
  '{"source": 9007199254740993, "target": 2, "time": "2024-03-01T08:00:00Z", "weight": 1.5}',
  '{"weight": 2, "source": 2, "target": "Zo\u00eb", "time": "2024-03-02 09:00", "more": {"a": [1]}}'
)

test_that("JSON records are read from an array, an object or lines", {
  skip_if_not_installed("jsonlite")
  array <- c("[", paste0(records, c(",", "")), "]")
  expect_identical(rows_of(array), expected)
  expect_identical(rows_of(c("```json", array, "```")), expected)
  expect_identical(rows_of(c(paste0("\ufeff", records[1]), "", records[2])), expected)
  expect_identical(rows_of(c('{"nodes": [{"id": 2}], "links":', array, "}")), expected)
  expect_identical(as.data.frame(read_quietly(c(
    local_file_of(records[1]),
    local_file_of(c("from,to,time,weight", "2,Zo\u00eb,2024-03-02 9:00,2"))
  ))), expected)
  expect_equal(rows_of("[[1, 2, 10], [2, 3, 20], [3, 1, 40]]")$time, c(10, 20, 40))
  lists <- c('{"from": 1, "to": [2, 100000], "t": 1}', '{"from": 2, "to": [1], "t": 2}')
  expect_equal(rows_of(lists, split = ",")$to, c("2", "100000", "1"))
  expect_error(read_text(c(records, '{"source": 1}')), "blank in row 3 \\(in ")
  expect_error(read_text(array[1:2]), "not valid JSON")
  expect_error(read_text(c(records[1], strrep("9", 400))), "not valid JSON")
  expect_error(read_text('{"1": {"2": [[0, 20]]}}'), "JSON, but not a table")
  expect_error(read_text("[]"), "no events")
})

test_that("a Parquet file is read, as events or as nodes", {
  skip_if_not_installed("nanoparquet")
  paths <- c(withr::local_tempfile(), withr::local_tempfile())
  nanoparquet::write_parquet(expected, paths[1])
  people <- data.frame(id = c("2", expected$from[1], "Zo\u00eb"), n = 1:3)
  nanoparquet::write_parquet(people, paths[2])
  expect_identical(as.data.frame(read_quietly(paths[1])), expected)
  events <- read_quietly(paths[1], nodes = paths[2], tz = "Asia/Tokyo")
  expect_equal(events$nodes$n, 1:3)
  expect_equal(format(events[1, "time"]), "2024-03-01 17:00:00")
  expect_error(read_text(first_bytes(paths[1], 200)), "Cannot read")
})

test_that("what is not read is named, with what to do", {
  expect_error(read_text(c('<?xml version="1.0"?>', '<gexf version="1.2">')), "GEXF.*as CSV")
  expect_error(read_text("<graphml><graph/></graphml>"), "GraphML.*read_graph")
  expect_error(read_text(c(charToRaw("ARROW1"), raw(50))), "Arrow.*arrow package")
  expect_error(read_text(c(charToRaw("SQLite format 3"), raw(50))), "SQLite")
  withr::local_dir(withr::local_tempdir())
  writeLines("a,b,1", "log.csv")
  for (compression in c("none", "gzip")) {
    utils::tar("log.tar", "log.csv", compression, tar = "internal")
    expect_error(read_events("log.tar"), "tar archive.*untar")
  }
  saveRDS(expected, "log.rds")
  expect_error(read_events("log.rds"), "readRDS")
  expect_error(as_events(structure(list(), class = c("tbl_sql", "tbl_lazy", "tbl"))), "collect")
})

test_that("the elements of a JSON array and long numbers among strings stay whole", {
  skip_if_not_installed("jsonlite")
  log <- function(to) sprintf('{"from": "a", "to": %s, "t": %d}', to, 1600000000 + seq_along(to))
  for (split in list(NULL, ",")) {
    arrays <- rows_of(log(c('["Lyon, FR"]', '["Oslo", "Bern"]')), split = split)
    expect_equal(arrays$to, c("Lyon, FR", "Oslo", "Bern"))
  }
  long <- c("1000000000000000", "1234567890123456", "3000000000", "18446744073709551615")
  expect_equal(rows_of(log(c(long, '"x \\" 1234567"')))$to, c(long, 'x " 1234567'))
  expect_equal(rows_of(log(long))$to, long)
  expect_equal(rows_of(log(sprintf('[%s, "x"]', long)))$to, c(rbind(long, "x")))
  expect_error(read_text(log(c("[]", '["b"]'))), "`to` is blank in row 1")
})

test_that("Parquet ids keep every digit, beside structs, maps and lists", {
  skip_if_not_installed("nanoparquet", "0.5.2")
  skip_if_not_installed("bit64")
  read <- function(...) as.data.frame(read_quietly(test_path("fixtures", "nested.parquet"), ...))
  times <- utc("2024-03-01") + 3600 * c(8, 9, 11)
  expect_identical(read(duration = "length")[1:4], data.frame(
    from = c("4000000000", "2147483648", "7"), to = c("9007199254740993", "9007199254740992", "-5"),
    time = times, end = times + c(300, 600, 1.5)
  ))
  expect_equal(read(to = "hash")$to, c("18446744073709551615", "9223372036854775808", "12"))
  expect_equal(read(to = "relay", na_action = "omit")$to, c("4294967295", "1"))
  expect_equal(as.double(read(tz = "Europe/Paris")$time), as.double(times) - 3600)
  expect_identical(read(from = 3, to = 5), read())
  for (nested in c("meta", "copies")) expect_error(read(to = nested), "must hold one id")
  path <- withr::local_tempfile()
  nanoparquet::write_parquet(list2DF(list(from = 1:2, to = list(2:3, 1L), time = 1:2)), path)
  expect_equal(read_quietly(path)$to, c("2", "3", "1"))
  expect_error(edit_thrift(as.raw(c(0x18, 200, 1)), list()), "cut off")
})

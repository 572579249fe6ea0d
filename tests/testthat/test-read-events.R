clean <- c("from,to,time,weight", "Zo\u00eb,Bo Li,30,1.5", "Bo Li,cy,10,2", "cy,Zo\u00eb,20.5,1200")
expected <- data.frame(
  from = c("Zo\u00eb", "Bo Li", "cy"), to = c("Bo Li", "cy", "Zo\u00eb"), time = c(30, 10, 20.5),
  weight = c(1.5, 2, 1200)
)
encoded <- function(lines, to, eol = "\n") {
  iconv(paste0(lines, eol, collapse = ""), "UTF-8", to, toRaw = TRUE)[[1]]
}

test_that("a table saved in other ways gives the same events", {
  semicolons <- chartr(",.", ";,", clean)
  quoted <- paste0('"', gsub(",", '","', clean), '"')
  ways <- list(
    clean = clean, semicolons = semicolons, quoted = quoted,
    thousands = sub("1200", "1.200", semicolons), tabs = gsub(",", "\t", clean),
    bars = gsub(",", "|", clean), spaces = gsub(",", " \t ", quoted),
    padded = gsub(",", " , ", clean), capitals = c(toupper(clean[1]), clean[-1]),
    titled = c("Calls, as sent from a to b", "", "Exported,2024-03-01,,", clean),
    row_like_title = c("Calls of May 2024", gsub(",", " ", quoted)),
    comments = c("% top", clean[1:2], "# it's \"odd,\"", clean[3:4], "#end"),
    comment_header = c("# Calls", "# from to time weight", clean[-1]),
    gaps = c(clean[1:2], "", "  ", ",,,", clean[3:4], ",,,"),
    index = paste0(c("", 0:2), ",", clean), row_names = paste0(c("", "1,", "2,", "3,"), clean),
    trailing = paste0(clean, ","), trailing_rows = paste0(clean, c("", ",", ",", ",")),
    trailing_header = paste0(clean, c(",", "", "", "")), hint = c("sep=;", semicolons),
    notes = paste0(clean, c(",note", ',"two\nlines"', ',"say ""hi"", ok"', ',5" disk')),
    crlf = encoded(clean, "UTF-8", "\r\n"), cr = encoded(clean, "UTF-8", "\r"),
    unended = utils::head(encoded(clean, "UTF-8"), -1), cp1252 = encoded(clean, "CP1252"),
    bom = c(as.raw(c(0xef, 0xbb, 0xbf)), encoded(clean, "UTF-8")),
    utf16 = c(as.raw(c(0xff, 0xfe)), encoded(clean, "UTF-16LE", "\r\n")),
    utf16_unmarked = encoded(clean, "UTF-16BE")
  )
  for (way in names(ways)) expect_identical(rows_of(ways[[way]]), expected, label = way)
  expect_identical(rows_of(encoded(clean, "CP850"), encoding = "CP850"), expected)
  expect_message(read_events(local_file_of(ways$cp1252), 1, 2, 3, 4), "Windows-1252")
  expect_identical(rows_of(c("1,2,3,4", clean[-1]), 1, 2, 3, 4, header = TRUE), expected)
  expect_identical(rows_of(c("1,2", clean), skip = 1, sep = ","), expected)
  withr::local_locale(c(LC_CTYPE = "C"))
  expect_identical(rows_of(ways$utf16), expected)
  expect_identical(rows_of(ways$cp1252), expected)
})

test_that("the names 0, 1, 2 are a header only if they cannot be an event", {
  expect_equal(read_text(c("0,1,2", "5,6,1600000000", "6,7,1600000005"))$time, 1.6e9 + c(0, 5))
  expect_equal(read_text(c(",0,1,2", "0,a,b,5", "1,b,c,7"))$time, c(5, 7))
  expect_equal(read_text(c("0,1,2", "1,2,30", "2,0,40"))$time, c(2, 30, 40))
})

test_that("line ends are found across blocks of the file", {
  rows <- paste(1:20000, 2:20001, 1e6 + 1:20000, sep = ",")
  for (eol in c("\r\n", "\r")) {
    expect_equal(read_text(encoded(rows, "UTF-8", eol))$time, 1e6 + 1:20000)
    expect_error(read_text(encoded(c(rows, "1,2"), "UTF-8", eol)), "Line 20001 ")
  }
})

test_that("a file of several pieces is read as one", {
  n <- 40000L
  rows <- paste0(1:n, ",", 1:n + 1L, ",2024-03-01 08:00:", 10:49, ",", strrep("x", 40))
  lines <- c("from,to,time,note", rows[-n], "", sub("^", "0", rows[n]))
  events <- as.data.frame(read_text(lines))
  expect_equal(events$from, c(1:(n - 1), "040000"))
  expect_equal(events$time, utc("2024-03-01 08:00") + rep_len(10:49, n))
  expect_error(read_text(c(lines, ",1,2024-03-02,x")), "row 40001 \\(line 40003 ")
  expect_error(read_text(c(lines, "1,2")), "Line 40003 ")
  broken_notes <- sub("(x+)$", '"\\1\n\\1"', lines)
  expect_equal(as.data.frame(read_text(broken_notes)), events)
})

test_that("a row of bare numbers is classed as a quoted one is", {
  fields <- c(
    "0", "-0", "007", "-7", "123456789", "1234567890", "12345678.12345678", "1.", "1e5", "1E-05",
    "1e100", "1e", "12345678x", "1234567:9", "123/56789", strrep("9", 18), strrep("9", 19)
  )
  expected <- rep(
    c("integer", "numeric", "integer", "numeric", "character", "numeric", "character"),
    c(1, 2, 2, 5, 5, 1, 1)
  )
  path <- withr::local_tempfile()
  for (row in c("%s,1,%s", '"%s",1,"%s"')) {
    classes <- vapply(fields, USE.NAMES = FALSE, character(2), FUN = function(field) {
      writeLines(sprintf(row, field, field), path)
      cpp_scan_table(path, ",", 0, 3, "none", c(1L, 3L), 0, "", 1)$classes
    })
    expect_equal(classes, rbind(expected, expected, deparse.level = 0))
  }
  for (row in c("1,2", "1,2,3,", "1,2,3,4")) {
    writeLines(row, path)
    expect_equal(cpp_scan_table(path, ",", 0, 3, "none", 1L, 0, "", 1)$problem, "width")
  }
})

test_that("ids are spelled as in the file", {
  ids <- function(...) read_text(c("i,j,t", paste0(c(...), ",", seq_along(c(...)))))$nodes$node
  expect_equal(ids("007,07", "7,007"), c("007", "07", "7"))
  expect_equal(ids(rep("1,2", 3000), "01,+2"), c("01", "1", "+2", "2"))
  long <- c("9007199254740992", "9007199254740993")
  expect_equal(ids(paste0(long, ",1")), c("1", long))
  expect_equal(ids("NA,TRUE", "TRUE  ,NA"), c("NA", "TRUE"))
  expect_equal(ids("100000,2.0", "2,1e+05"), c("2", "100000"))
  expect_equal(ids("1.0,1.10", "1,1.1"), c("1", "1.0", "1.1", "1.10"))
  expect_warning(ids("1.23457E+15,1", "1,2"), "lost digits")
  expect_equal(ids("%s,{a}", "#b,%s"), c("#b", "%s", "{a}"))
  expect_equal(ids('"a ""b""","c\\"d"', '"Big" Joe,"e,f"'), c('"Big" Joe', 'a "b"', 'c"d', "e,f"))
})

test_that("a marked line that looks like a row is always mentioned", {
  tags <- local_file_of(c("a,b,1", "#tag,b,2", "b,c,3"))
  expect_message(read_events(tags, 1, 2, 3), "line 2 .* as data")
  expect_length(read_quietly(tags, comment = TRUE)$time, 2)
  numbers <- local_file_of(c("1,2,10", "#3,2,20", "2,3,30"))
  expect_message(read_events(numbers, 1, 2, 3), "line 2 .* as comments")
  expect_length(read_quietly(numbers, 1, 2, 3, comment = FALSE)$time, 3)
})

test_that("a broken row is an error that names its line, wherever it is", {
  rows <- paste(1:6, 2:7, 10 * 1:6, sep = ",")
  for (header in list(NULL, "from,to,time")) {
    for (at in c(1, 3, 6)) {
      for (bad in c("1,2", "1,2,3,4", '"1,2,3')) {
        line <- paste0("Line ", at + length(header), " ")
        expect_error(read_text(c(header, replace(rows, at, bad))), line)
      }
    }
  }
  expect_error(read_text(c("x,y", "a,b,1", "b,c,2")), "Line 1 ")
  expect_error(read_text(c("x,y,", "a,b,1", "b,c,2")), "blank in row 1")
  expect_error(read_text(c("from,to,time", "a,b,1,5", "b,c,2,5")), "Line 2 has 4")
  expect_error(read_text(c(clean[1:2], "", "# note", ",b,1,1")), "row 2 \\(line 5 of")
  expect_length(read_text(c(clean, "a,b,NA,1", "a,,1,1"), na_action = "omit")$time, 3)
  expect_error(read_text(c(clean, "a,b,1,heavy")), "`weight` is not a number in row 4")
  expect_error(read_text(c(rows, "#N/A,1,70")), "`from` is blank in row 7")
  expect_error(read_text(c(clean, "a,b,Inf,1")), "infinite in row 4")
  expect_error(read_text(c(charToRaw("a,b,1\nb"), as.raw(0), charToRaw("x,c,2\n"))), "zero byte")
})

test_that("numbers that fit two decimal marks need `decimal`", {
  points <- c("from;to;time", "a;b;1.500", "b;c;950")
  expect_error(read_text(points), "decimal")
  expect_equal(read_text(points, decimal = ",")$time, c(1500, 950))
  expect_equal(read_text(points, decimal = ".")$time, c(1.5, 950))
  expect_equal(read_text(chartr(";", ",", points))$time, c(1.5, 950))
  expect_equal(read_text(chartr(".", ",", points))$time, c(1.5, 950))
  expect_error(read_text(chartr(";.", "\t,", points)), "decimal")
})

test_that("a path is only ever a path", {
  withr::local_dir(withr::local_tempdir())
  expect_error(read_events("touch made"), "not a file")
  for (name in c("touch made", "{x} %s.csv", "plain.gz")) {
    file.copy(local_file_of(clean), name)
    expect_identical(as.data.frame(read_quietly(name)), expected)
  }
  expect_false(file.exists("made"))
  writeLines(c("a,b,1", "a,,2"), "{x}.csv")
  expect_error(read_quietly("{x}.csv"), "{x}.csv", fixed = TRUE)
  expect_error(read_events(expected), "as_events")
  expect_error(read_text(raw()), "no events")
  expect_error(read_text(clean[1]), "no events")
  expect_error(read_text(clean, sep = "ab"), "`sep` must be")
})

test_that("several files are one table", {
  files <- c(
    local_file_of(raw()), local_file_of(c("from,to,time", "1,2,01/02/2024")),
    local_file_of("from,to,time"), local_file_of(c("Time;Target;Source", "13/02/2024 08:00;x;2")),
    local_file_of("3 1 2024-02-20")
  )
  expect_equal(as.data.frame(read_quietly(files))[1:3], data.frame(
    from = c("1", "2", "3"), to = c("2", "x", "1"),
    time = utc(c("2024-02-01 00:00", "2024-02-13 08:00", "2024-02-20 00:00"))
  ))
  with_file <- function(...) read_quietly(c(files, local_file_of(c(...))))
  expect_error(with_file("", "1,,2024-02-21"), "row 4 \\(line 2 of")
  expect_error(with_file("1,2,3"), "times are numeric|cannot be read")
  expect_error(with_file("1,2,2024-02-21,4"), "4 columns, not 3")
  expect_error(with_file(clean), "some of the files have weights")
})

test_that("a layout settled on one file reads others the same way", {
  read <- function(lines, layout) read_event_table(local_file_of(lines), layout)
  first <- suppressMessages(read(c("when,i,j", "13/02/2024 08:00,1,2"), new_layout()))
  later <- expect_silent(read("01/03/2024,5,6", first$layout))
  expect_equal(later[1:3], list(from = 5L, to = 6L, time = utc("2024-03-01")))
  expect_identical(read("when,i,j", first$layout)$time, .POSIXct(double(), "UTC"))
  expect_null(read(raw(), new_layout())$layout$columns)
})

test_that("a node table is read with or without a header", {
  nodes <- function(...) read_text(c("07,8,20", "8,9,40"), nodes = local_file_of(c(...)))$nodes
  table <- data.frame(node = c("5", "9", "07", "8"), sex = "F", age = c(30L, NA, 41L, 9L))
  rows <- c("5,F,30", "9,F,", "07,F,41", "8,F,9")
  expect_identical(nodes("Staff", "id,sex,age", "# note", rows), table)
  expect_identical(nodes(paste0(c("", 1:4), ",", c("id,sex,age", rows))), table)
  expect_identical(nodes(gsub(",", "\t", rows)), rlang::set_names(table, c("node", "V2", "V3")))
  expect_equal(nodes("9 x", "8 y", "07 x")$V2, c("x", "y", "x"))
  expect_error(nodes(rows, "6,F"), "Line 5")
  named <- function(...) read_text(clean, nodes = local_file_of(c(...)))$nodes
  expect_equal(named("name", expected$from)$node, expected$from)
  expect_equal(named("Idle Al", expected$from)$node, c("Idle Al", expected$from))
  expect_named(named("who,team", paste0(expected$from, ",x")), c("node", "team"))
})

test_that("the public files give their published counts", {
  counts <- function(file, ...) {
    events <- read_quietly(public_data(file), ...)
    c(length(events$time), nrow(events$nodes), range(events$time))
  }
  published <- list(
    primaryschool.csv.gz = c(125773, 242, 31220, 148120),
    hospital_lyon_contacts.dat.gz = c(32424, 75, 140, 347640),
    workplace_InVS_tij.dat.zip = c(9827, 92, 28820, 1016440),
    CollegeMsg.txt = c(59835, 1899, 1082040961, 1098777142),
    "out.opsahl-ucsocial" = c(59835, 1899, 1082008561, 1098744742),
    "soc-sign-bitcoinalpha.csv" = c(24186, 3783, 1289192400, 1453438800),
    "ia-contact.edges" = c(28244, 274, 20733, 364094),
    calls.csv = c(3600, 536, 184, 2416399)
  )
  for (file in names(published)) expect_identical(counts(file), published[[file]], label = file)
  ends <- as.double(utc(c("2019-12-01 05:43:07.294", "2019-12-08 22:59:18.480")))
  expect_equal(counts("oslo_bikes_19_12.csv"), c(11100 - 325, 244, ends), tolerance = 1e-14)
  by_name <- counts("oslo_bikes_19_12.csv", "start_station_name", "end_station_name")
  expect_equal(by_name[1:2], c(11100 - 328, 243))
  expect_error(counts("baboons_obs_data.txt.gz"), "na_action")
  expect_equal(counts("baboons_obs_data.txt.gz", na_action = "omit")[1:2], c(5377 - 2181 - 4, 21))
  staff <- public_data("workplace_InVS_metadata.txt")
  expect_equal(counts("workplace_InVS_tij.dat.zip", nodes = staff)[2], 92)
})

test_that("a Zeek log has no quoting, and its own words for a missing value", {
  zeek <- gsub(" ", "\t", c(
    "#separator \\x09", "#empty_field (empty)", "#unset_field -",
    "#fields ts id.orig_h id.resp_h duration agent", "#types time addr addr interval string",
    '1 a b 0.5 "Mozilla', "2 b c - x", '3 c a 1 y"', "4 - a 1 z", "5 a (empty) 1 -", "#close 2024"
  ))
  expect_error(read_text(zeek), "`from` is blank in row 4.*`to` is blank in row 5")
  events <- read_text(zeek, duration = "duration", na_action = "omit")
  expect_equal(list(events$nodes$node, events$end), list(c("a", "b", "c"), c(1.5, 4, 4)))
  expect_length(read_text(zeek, na = character())$time, 5)
  expect_equal(read_text(sub("\t-", "\tnil", zeek), na_action = "omit")$time, 1:3)
})

test_that("a quote that takes in rows is reported, and `quote` turns quoting off", {
  path <- local_file_of(c("from,to,time,note", 'a,b,1,"so', "b,c,2,x", 'c,a,3,5"', "a,c,4,y"))
  expect_message(read_events(path, 1, 2, 3), "quote in line 2 .*`quote = FALSE`")
  expect_equal(read_quietly(path, quote = FALSE)$time, 1:4)
  expect_equal(expect_silent(read_events(path, 1, 2, 3, quote = TRUE))$time, c(1, 4))
})

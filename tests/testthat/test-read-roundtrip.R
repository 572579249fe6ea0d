# Seeded random logs, written in a random format and spelling and read back. Set IPP_FUZZ_CASES for
# a longer run.

one_of <- function(...) list(...)[[sample.int(...length(), 1)]]

random_log <- function() {
  n <- one_of(4, 15, 60)
  ids <- one_of(
    1:9, 1:9 + 5550100, sprintf("%03d", 1:9), paste0("900719925474099", 1:9),
    paste0("10.0.0.", 1:9), paste0(letters[1:9], "@example.org"), paste0("Zo\u00eb ", LETTERS[1:9]),
    paste0("Li, ", letters[1:9]), paste0('Al "', letters[1:9], '"; jr')
  )
  from <- sample(9, n, replace = TRUE)
  to <- (from + sample(8, n, replace = TRUE) - 1) %% 9 + 1
  # The first date shows the order of day and month.
  time <- utc("2021-03-24 13:00") + 60 * c(0, sample(5e5, n - 1))
  weight <- sample(9, n, replace = TRUE) / 4
  data.frame(from = id_labels(ids)[from], to = id_labels(ids)[to], time, weight)
}

# The `columns` of text or numbers that spell some times, and the `time_format` that they need.
spell_times <- function(time) {
  spell <- function(format, tz = "UTC") format(time, format, tz = tz)
  one <- function(x, format = NULL) list(columns = list(timestamp = x), time_format = format)
  days <- as.double(time) / 86400 + 25569
  one_of(
    one(spell("%FT%TZ")), one(spell("%F %R")), one(spell("%F %T%z", "Asia/Kolkata")),
    one(spell("%d.%m.%Y %R")), one(spell("%m/%d/%Y %I:%M %p")), one(spell("%B %d, %Y at %R")),
    one(spell("%a %b %e %T %Y %z", "Europe/Paris")), one(spell("%d/%b/%Y:%T %z")),
    one(spell("%a, %d %b %Y %T %Z", "America/Chicago")), one(spell("%Y-%j %X"), "%Y-%j %X"),
    one(sub("([AP])M", "\\L\\1. m.", spell("%d/%m/%y, %I:%M %p"), perl = TRUE)),
    one(as.double(time), "unix"), one(1000 * as.double(time), "unix_ms"),
    list(columns = list(date = spell("%F"), time = spell("%R"))),
    list(columns = list(date = floor(days), time = round(days %% 1, 10)), time_format = "excel"),
    list(columns = lapply(c(year = "%Y", month = "%m", day = "%d", hour = "%H", min = "%M"), spell))
  )
}

write_text_log <- function(columns, path) {
  sep <- one_of(",", ";", "\t", "|", " ")
  cells <- lapply(columns, function(x) {
    if (is.numeric(x)) x <- chartr(".", if (sep == ";") "," else ".", number_labels(x))
    quoted <- grepl(paste0('["', sep, "]"), x) | one_of(FALSE, FALSE, TRUE)
    ifelse(quoted, paste0('"', gsub('"', '""', x), '"'), x)
  })
  rows <- do.call(paste, c(unname(cells), sep = sep))
  rows <- append(rows, one_of(NULL, "", "# a note"), sample(length(rows), 1))
  lines <- c(
    one_of(NULL, c("Log of calls", ""), "```"), paste(names(columns), collapse = sep), rows,
    one_of(NULL, "", "```", c("Summary", paste("rows:", length(rows))))
  )
  text <- paste0(lines, one_of("\n", "\r\n", "\r"), collapse = "")
  connection <- one_of(file, file, gzfile, bzfile, xzfile)(path, "wb")
  on.exit(close(connection))
  encoding <- one_of("UTF-8", "UTF-8", "UTF-16LE")
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
}

write_json_log <- function(columns, path) {
  json <- function(x, ...) jsonlite::toJSON(x, digits = NA, ...)
  lines <- one_of(
    json(columns), json(columns, pretty = TRUE), json(list(events = columns)),
    json(columns, dataframe = "columns"),
    vapply(split(columns, seq_len(nrow(columns))), function(row) json(jsonlite::unbox(row)), "")
  )
  writeLines(lines, path, useBytes = TRUE)
}

# The least that is a workbook. A difftime is stored as days, in the style [h]:mm:ss.
write_workbook <- function(columns, path) {
  cells <- Map(names(columns), columns, f = function(name, x) {
    text <- function(x) sprintf('<c t="inlineStr"><is><t>%s</t></is></c>', x)
    c(text(name), if (is.character(x)) {
      text(x)
    } else if (inherits(x, "difftime")) {
      sprintf('<c s="1"><v>%.17g</v></c>', as.double(x, units = "days"))
    } else {
      sprintf("<c><v>%s</v></c>", number_labels(x))
    })
  })
  rows <- paste0("<row>", do.call(paste0, unname(cells)), "</row>", collapse = "")
  link <- '<Relationships><Relationship Id="r" Type="x/%s" Target="%s"/>%s</Relationships>'
  styles <- '<Relationship Id="s" Type="x/styles" Target="styles.xml"/>'
  parts <- c(
    "_rels/.rels" = sprintf(link, "officeDocument", "xl/workbook.xml", ""),
    "xl/_rels/workbook.xml.rels" = sprintf(link, "worksheet", "sheet.xml", styles),
    "xl/workbook.xml" = '<workbook><sheets><sheet name="log" id="r"/></sheets></workbook>',
    "xl/sheet.xml" = paste0("<worksheet><sheetData>", rows, "</sheetData></worksheet>"),
    "xl/styles.xml" =
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="46"/></cellXfs></styleSheet>'
  )
  withr::local_dir(withr::local_tempdir())
  for (name in names(parts)) {
    dir.create(dirname(name), showWarnings = FALSE, recursive = TRUE)
    writeLines(parts[[name]], name, useBytes = TRUE)
  }
  utils::zip("log.zip", names(parts), "-q")
  file.copy("log.zip", path, overwrite = TRUE)
}

expect_round_trips <- function(write, share) {
  withr::local_locale(c(LC_TIME = "C"))
  path <- withr::local_tempfile()
  for (seed in seq_len(share * as.integer(Sys.getenv("IPP_FUZZ_CASES", "120")))) {
    withr::with_seed(seed, {
      log <- random_log()
      times <- spell_times(log$time)
      ends <- one_of(c("from", "to"), c("source", "target"), c("sa", "da"), c("sender", "receiver"))
      columns <- list2DF(c(rlang::set_names(log[1:2], ends), times$columns, log["weight"]))
      names(columns) <- one_of(identity, toupper)(names(columns))
      write(columns[sample(ncol(columns))], path)
    })
    read <- as.data.frame(read_quietly(path, time_format = times$time_format))
    expect_equal(read, log, tolerance = 1e-12, label = paste("seed", seed))
  }
}

test_that("random logs come back from text", {
  expect_round_trips(write_text_log, 1 / 2)
})

test_that("random logs come back from JSON", {
  skip_if_not_installed("jsonlite")
  expect_round_trips(write_json_log, 1 / 6)
})

test_that("random logs come back from Parquet", {
  skip_if_not_installed("nanoparquet", "0.5.2")
  expect_round_trips(nanoparquet::write_parquet, 1 / 8)
})

test_that("random logs, and lengths of many days, come back from a workbook", {
  skip_if_not_installed("readxl")
  skip_if(Sys.which(Sys.getenv("R_ZIPCMD", "zip")) == "", "zip is not installed")
  expect_round_trips(write_workbook, 1 / 8)
  path <- withr::local_tempfile()
  length <- as.difftime(c(0.5, 24, 36.25, 2000), units = "hours")
  write_workbook(data.frame(from = 1:4, to = 2:5, time = "2024-03-01 08:00", length), path)
  events <- read_quietly(path, duration = "length")
  expect_equal(events$end - events$time, as.double(length, units = "secs"))
})

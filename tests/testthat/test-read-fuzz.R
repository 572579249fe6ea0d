# Seeded mutations of the sample files. Set IPP_FUZZ_CASES for a longer run.

fuzz_tokens <- c(
  "", " ", "\"", "\"\"", ",", ";", "\t", "|", "\n", "\r", "#", "%s", "{x}", "\\", "NA", "Inf", "-1",
  "0", "007", "1e999", "1,5", "1.234", "1e+15", strrep("9", 400), "2024-02-30", "01/02/03", "12:30",
  "2024-03-31 02:30", "9999-12-31T23:59:60+14:00", "Mar", "from", "time", "weight", "\u00e9",
  "NULL", "day", "hour", "year", "1;2", "[", "]", "}", "null", "[1]", "(PDT)", "#fields", "% bip"
)

mutate_lines <- function(lines) {
  k <- sample(c(1, 2, sample.int(length(lines), 2, replace = TRUE)), 1)
  token <- sample(fuzz_tokens, 1)
  field <- sprintf("^((?:[^,; ]*[,; ]){%d})[^,; ]*", sample(0:3, 1))
  with_token <- function(text) sub(field, paste0("\\1", token), text, perl = TRUE)
  lines <- switch(sample(8, 1),
    replace(lines, k, with_token(lines[k])),
    with_token(lines),
    append(lines, token, k - 1),
    lines[-k],
    sample(lines),
    utils::head(lines, sample(3, 1)),
    paste0(lines, sample(c(",", ";", " "), 1), token),
    gsub(sample(c(",", " ", "-", ":", ";", "0"), 1), token, lines, fixed = TRUE)
  )
  c(lines[!is.na(lines)], if (length(lines) < 2) "")
}

mutate_file <- function(lines) {
  for (round in seq_len(sample(3, 1))) lines <- mutate_lines(lines)
  bytes <- charToRaw(enc2utf8(paste(lines, collapse = "\n")))
  at <- sample(length(bytes) + 1, 1)
  switch(sample(6, 1),
    replace(bytes, at, as.raw(sample(0:255, 1))),
    utils::head(bytes, at),
    bytes, bytes, bytes, bytes
  )
}

# "events", "refused", or the text of any other error or warning. Ours name the user's call.
fuzz_outcome <- function(path, ...) {
  tryCatch(
    withCallingHandlers(
      {
        events <- validate_events(suppressMessages(ipp::read_events(path, ...)))
        stopifnot(
          events[["from"]] != events[["to"]],
          c(events[["from"]], events[["to"]]) %in% seq_len(nrow(events$nodes)),
          inside_window(events$time, events$window), events$weight >= 0,
          inside_window(events$end, events$window), events$end >= events$time,
          validUTF8(events$nodes$node),
          !anyDuplicated(paste(events$nodes[["set"]], events$nodes$node))
        )
        "events"
      },
      rlang_warning = function(w) invokeRestart("muffleWarning")
    ),
    condition = function(e) {
      ours <- inherits(e, "rlang_error") &&
        identical(conditionCall(e)[[1]], quote(ipp::read_events))
      if (ours) "refused" else conditionMessage(e)
    }
  )
}

fuzz_cases <- function(outcome) {
  outcomes <- vapply(seq_len(as.integer(Sys.getenv("IPP_FUZZ_CASES", "120"))), function(seed) {
    found <- withr::with_seed(seed, outcome(seed))
    if (found %in% c("events", "refused")) found else paste0("seed ", seed, ": ", found)
  }, "")
  expect_equal(sort(unique(outcomes)), c("events", "refused"))
}

test_that("a mutated file gives valid events or an error of ours", {
  samples <- lapply(c("messages.csv", "contacts.txt", "trades.csv", "staff.csv"), function(name) {
    readLines(sample_file(name), 30, encoding = "UTF-8")
  })
  fuzz_cases(function(seed) {
    kind <- seed %% 4 + 1
    path <- local_file_of(mutate_file(samples[[kind]]))
    if (kind == 4) {
      return(fuzz_outcome(local_file_of(samples[[1]]), nodes = path))
    }
    fuzz_outcome(path, na_action = sample(c("fail", "omit"), 1), tz = sample(c("UTC", "CET"), 1))
  })
})

test_that("so do records, lists of ids and times in several columns", {
  skip_if_not_installed("jsonlite")
  k <- 1:6
  records <- sprintf('{"from":%d,"to":[%d,9],"time":"2024-03-0%d"}', k, k + 1, k)
  samples <- list(
    records, c("[", paste0(records, c(rep(",", 5), "]"))),
    c("from,to,year,month,day,hour", sprintf("%d,%d;9,2024,3,%d,8", k, k + 1, k)),
    c("from,to,day,time", sprintf("%d,NA;%d,%d,8:30", k, k + 1, k)),
    c("from;to;date", sprintf("a%d;b@c;Mon, %d May 2001 16:39:00 -0700 (PDT)", k, k))
  )
  fuzz_cases(function(seed) {
    path <- local_file_of(mutate_file(samples[[seed %% 5 + 1]]))
    fuzz_outcome(path, split = if (seed %% 3 > 0) sample(c(",", ";"), 1), na_action = "omit")
  })
})

test_that("and so do spells", {
  k <- 1:6
  samples <- list(
    end = c("from,to,time,x", sprintf("%d,%d,%d,%d", k, k + 1, k, 2 * k)),
    end = c("from,to,date,time,x", sprintf("%d,%d,2024-03-0%d,08:00,09:30", k, k + 1, k)),
    duration = c("from,to,time,x", sprintf("%d,%d,2024-03-0%d,0%d:30:00", k, k + 1, k, k))
  )
  fuzz_cases(function(seed) {
    kind <- seed %% 3 + 1
    path <- local_file_of(mutate_file(samples[[kind]]))
    if (kind == 3) fuzz_outcome(path, duration = "x") else fuzz_outcome(path, end = "x")
  })
})

# The roles, or NULL where the reader asks.
roles_or_question <- function(lines) {
  tryCatch(roles_in(lines), rlang_error = function(e) {
    expect_match(conditionMessage(e), "Cannot tell which column")
    NULL
  })
}

test_that("one person's log is not taken for a network", {
  times <- paste0("2020-03-01 1", 0:2, ":00")
  rows <- paste0(c("call,in,A1,", "text,out,B2,", "call,out,A1,"), times)
  logs <- list(
    c("interaction,direction,correspondent_id,datetime", rows), rows,
    c("KIND;DIRECTION;CORRESPONDENT;DATETIME;ANTENNA", paste0(chartr(",", ";", rows), ";7")),
    c("name,tel,how,date", paste0(c("Al,5,Incoming,", "Bo,6,Outgoing,", "Al,5,Missed,"), times)),
    c("name,number,type,date", paste0(c("Al,100,1,", "Bo,101,2,", "Al,100,3,"), times))
  )
  for (log in logs) expect_error(roles_in(log), "one person's log, with no column for the sender")
  both <- c("x,y,direction,date", paste0(c("a,b,in,", "b,c,out,", "c,a,out,"), times))
  expect_equal(roles_in(both), c(from = 1, to = 2, time = 4))
  expect_equal(roles_in(logs[[1]], from = 1, to = 3), c(from = 1, to = 3, time = 4))
})

test_that("a kind and a length ahead of the ids are never taken for them", {
  withr::local_seed(1)
  pools <- list(5550100 + 1:20, 101:140, sprintf("+4477009001%02d", 1:50), paste0("x", letters))
  short_read <- 0
  for (ids in pools) {
    for (n in c(2, 5, 12, 200)) {
      draw <- function(x) sample(x, n, replace = TRUE)
      times <- utc("2020-03-01") + 60 * 1:n
      rows <- paste(draw(2), draw(90), draw(ids), draw(ids), times, sep = ";")
      roles <- if (n == 200) roles_in(rows) else roles_or_question(rows)
      if (!is.null(roles)) expect_equal(roles, c(from = 3, to = 4, time = 5))
      short_read <- short_read + (n < 200 && !is.null(roles))
    }
  }
  # A question is no wrong answer, but half of the twelve short logs must get by without one.
  expect_gte(short_read, 6)
})

test_that("the addresses of a flow log are its ends, however short it is", {
  flows <- paste0("2020-03-01 10:00:0", 1:2, ",2020-03-01 10:00:09,", c(
    "1.000,10.0.0.1,10.0.0.2,443,5000", "2.000,10.0.0.3,10.0.0.4,5000,443"
  ))
  for (header in c("ts,te,td,sa,da,sp,dp", "Time,End,Len,sIP,dIP,sPort,dPort")) {
    expect_equal(roles_in(c(header, flows))[1:3], c(from = 4, to = 5, time = 1), label = header)
  }
  expect_equal(roles_in(c("ts,te,td,da,sa,dp,sp", flows)), c(from = 5, to = 4, time = 1))
})

test_that("a question comes with calls that answer it", {
  path <- local_file_of(c("p,q,r,s", "a,b,5,3", "b,c,2,9", "c,a,7,1"))
  withr::local_options(cli.condition_width = Inf)
  asked <- conditionMessage(expect_error(read_events(path), "Give `time`"))
  calls <- regmatches(asked, gregexpr("read_events[(][^`]*", asked))[[1]]
  times <- lapply(calls, function(call) eval(str2lang(call))$time)
  expect_equal(times, list(c(5, 2, 7), c(3, 9, 1)))
  twice <- data.frame(source = 1:2, sender = 3:4, to = 2:3, time = 1:2)
  expect_error(as_events(twice), 'as_events(x, from = "source")', fixed = TRUE)
})

test_that("random logs without a header are read right in the usual layouts", {
  withr::local_seed(1)
  layouts <- c("ijt", "tij", "ijwt", "ijtw", "ijrt", "tijgh", "cijt", "kijt", "tkij", "itj")
  for (layout in rep(layouts, 2)) {
    n <- sample(c(60, 300), 1)
    ids <- list(1:40, 5550100 + 3 * 1:40, paste0("u", 1:40), paste0("10.0.0.", 1:40))
    ids <- ids[[sample(4, 1)]]
    i <- sample(40, n, replace = TRUE)
    j <- (i + sample(39, n, replace = TRUE) - 1) %% 40 + 1
    t <- list(1.6e9 + sample(1e7, n), 20 * sort(sample(5000, n)), .Date(sample(900, n)))
    columns <- list(
      i = ids[i], j = ids[j], t = t[[sample(3, 1)]], w = stats::rpois(n, 2) + 1, c = seq_len(n),
      r = round(stats::runif(n), 2), k = sample(c("red", "blue"), n, replace = TRUE),
      g = letters[i %% 4 + 1], h = letters[j %% 4 + 1]
    )[strsplit(layout, "")[[1]]]
    roles <- unname(roles_in(do.call(paste, c(unname(columns), sep = ","))))
    expect_equal(roles, match(c("i", "j", "t"), names(columns)), label = layout)
  }
})

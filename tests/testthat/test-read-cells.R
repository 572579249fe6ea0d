test_that("a word for missing is a blank among numbers, and a reported node among names", {
  numbers <- c("from,to,time", "1,2,1", "2,NA,2", "NULL,3,3", "3,1,4")
  expect_error(read_text(numbers), "`from` is blank in row 3.*`to` is blank in row 2")
  expect_equal(rows_of(numbers, na_action = "omit")$time, c(1, 4))
  expect_equal(rows_of(numbers, na = "omit")$time, c(1, 4))
  expect_equal(read_text(numbers, na = character())$nodes$node, c("1", "2", "3", "NA", "NULL"))
  expect_error(events_of(c("1", "NULL"), 2:3), "blank in row 2")

  names <- local_file_of(c("from,to,time", "EU,NA,1", "AS,EU,2", "-,AS,3", "AS,NA,4", "AS,EU,5"))
  said <- capture_messages(events <- read_events(names, 1, 2, 3))
  expect_match(said[1], 'Taking "NA" as a node.*`na = "NA"`')
  expect_match(said[2], 'Taking "-" as a node')
  expect_equal(events$to[1], "NA")
  expect_silent(read_events(names, 1, 2, 3, na = character()))
  expect_silent(read_events(names, 1, 2, 3, nodes = c("EU", "NA", "AS", "-")))
  expect_equal(read_quietly(names, na = c("NA", "-"), na_action = "omit")$time, c(2, 5))
  expect_error(events_of(c(1, -99), 2:3, na = -99), "`from` is blank in row 2")
  expect_error(events_of(1:2, 2:3, na = list()), "`na` must be")
})

test_that("a list of ids is reported, and `split` makes an event of each", {
  mail <- local_file_of(c(
    "from,to,time,weight", 'a@x.example,"b@x.example, c@x.example",2021-01-01,2',
    'b@x.example,"a@x.example,",2021-01-02,3'
  ))
  expect_message(read_events(mail, 1, 2, 3, 4), '`split = ","`')
  expect_equal(as.data.frame(read_quietly(mail, split = ",")), data.frame(
    from = paste0(c("a", "a", "b"), "@x.example"), to = paste0(c("b", "c", "a"), "@x.example"),
    time = as.Date("2021-01-01") + c(0, 0, 1), weight = c(2, 2, 3)
  ))
  expect_message(events_of(1:3, c("2 3", "1", "1")), '`split = " "`')
  expect_silent(events_of(c("Li, Bo", "Roy, Al"), c("Roy, Al", "Li, Cy")))
  expect_equal(events_of(1:2, c("2;3;4", "3"), split = ";")$to, c("2", "3", "4", "3"))
  expect_equal(events_of(1:2, 2:3, split = ";")$to, c("2", "3"))
  expect_error(events_of(1:3, c("2;3;4", ";", "1;NA"), split = ";"), "blank in rows 2 and 3")
  expect_error(events_of(1:2, c("2;3", "3;4"), c(1, Inf), split = ";"), "infinite in row 2\\.")
  expect_error(events_of(1:2, 2:3, split = ""), "`split` must be")
})

test_that("twins are named", {
  ids <- function(...) read_events(local_file_of(c("i,j,t", ...)), 1, 2, 3)$nodes$node
  expect_message(found <- ids("5379.10,7,1", "5379.1,7,2"), '"5379.10" beside "5379.1"')
  expect_length(found, 3)
  expect_message(ids("Ann@x.example,b,1", "b,ann@x.example,2"), '"Ann@x.example" beside "ann@')
  expect_message(ids("007,1,1", "7,1,2"), '"007" beside "7"')
  expect_silent(ids("10,100,1", "1.05,1.5,2", "0,a,3"))
})

test_that("two sets of nodes are taken where the source says so, and else suggested", {
  ratings <- local_file_of(c("user_id,item_id,timestamp", "1,1,10", "1,2,20", "2,1,30"))
  said <- function(...) paste(capture_messages(read_events(...)), collapse = "")
  expect_match(said(ratings), 'separate sets of nodes, use `type = "bipartite"`')
  expect_no_match(said(ratings, type = "directed"), "bipartite")
  expect_no_match(said(local_file_of(c("src_id,dst_id,t", "1,2,1", "2,1,2"))), "bipartite")

  konect <- c("% bip unweighted", "% 3 2 2", "1 1 1 1e9", "1 2 1 1.1e9", "2 1 1 1.2e9")
  events <- read_text(konect)
  expect_equal(list(events$type, nrow(events), nrow(events$nodes)), list("bipartite", 3, 4))
  expect_equal(read_text(konect, type = "directed")$type, "directed")
  expect_equal(read_text(sub("bip", "sym", konect))$type, "undirected")
})

test_that("ids that only look alike are named, with what cannot be seen", {
  withr::local_options(cli.condition_width = Inf)
  twins <- function(id, other) capture_messages(events_of(c(id, other), c("x", "y")))
  expect_match(twins("ann", "\u200eann"), '"ann" beside "<U+200E>ann"', fixed = TRUE)
  expect_match(twins("Zo\u00eb", "Zoe\u0308"), "Zoe<U+0308>", fixed = TRUE)
  expect_match(twins("Bo Li", "Bo\u00a0Li"), "Bo<U+00A0>Li", fixed = TRUE)
  expect_match(twins("AB1", "\uff21\uff22\uff11"), "differ only in spelling")
  expect_match(twins("+1 555", "\u202a+1  555\u202c"), "differ only in spelling")
  expect_match(twins("Dev", "Dev."), "differ only in spelling")
  expect_length(twins("Zoe", "Zo\u00eb"), 0)
})

test_that("`split` cuts no name in quotes or brackets, and no element of an array", {
  to <- function(cell, ...) suppressMessages(events_of(c("a", "b"), c(cell, "a"), ...))$to
  sales <- '"Sales, North" <sales@example.org>'
  expect_equal(to(sales, split = ","), c(sales, "a"))
  bo <- "bo@example.org (Li, Bo)"
  expect_equal(to(paste(sales, bo, "cy", sep = ", "), split = ","), c(sales, bo, "cy", "a"))
  expect_equal(to('5" disk; O\'Neil', split = ";"), c('5" disk', "O'Neil", "a"))
  for (array in c('["Lyon, FR", "Oslo"]', "['Lyon, FR','Oslo']")) {
    expect_equal(to(array, split = ","), c("Lyon, FR", "Oslo", "a"))
  }
  expect_silent(events_of(c("a", "b"), c(sales, sales)))
  expect_equal(events_of(1:2, I(list(c("Lyon, FR", "2"), 1)))$to, c("Lyon, FR", "2", "1"))
})

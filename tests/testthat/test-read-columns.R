test_that("roles come from the usual names, in any order and case", {
  headers <- list(
    c("Source", "Target", "Timestamp"), c("SENDER", "RECEIVER", "DATE"), c("i", "j", "t"),
    c("id1", "id2", "Time (s)"), c("FromNodeId", "ToNodeId", "created_at"),
    c("src_ip", "dst_ip", "ts"), c("user_a", "user_b", "day"), c("user_id", "item_id", "when")
  )
  for (header in headers) {
    lines <- c(paste(c(rev(header), "rating"), collapse = ","), "1,2,3,4", "2,3,1,4")
    expect_equal(roles_in(lines), c(from = 3, to = 2, time = 1), label = header[1])
  }
})

test_that("one message says which columns were taken", {
  path <- local_file_of(c("when,caller,callee,Weight", "5,a,b,2", "6,b,c,3"))
  said <- capture_messages(read_events(path))
  expect_length(said, 1)
  expect_match(said, 'from = "caller", to = "callee", time = "when", weight = "Weight"')
  expect_message(read_events(local_file_of(c("a,b,1", "b,c,2"))), "from = 1, to = 2, time = 3\\.")
  expect_silent(read_events(path, "CALLER", 3, "when", FALSE))
  expect_message(as_events(cbind(1:3, c(2, 3, 1), c(10, 20, 40))), "from = 1|from = \"V1\"")
})

test_that("without names, roles come from the values", {
  withr::local_seed(1)
  i <- sample(30, 200, replace = TRUE)
  j <- (i + sample(29, 200, replace = TRUE) - 1) %% 30 + 1
  w <- rpois(200, 2) + 1
  for (t in list(20 * sort(sample(900, 200)), sort(sample(30, 200, TRUE)), sort(runif(200)))) {
    expect_equal(roles_in(paste(i, j, t)), c(from = 1, to = 2, time = 3))
    expect_equal(roles_in(paste(t, i, j)), c(from = 2, to = 3, time = 1))
    expect_equal(roles_in(paste(i, j, w, t)), c(from = 1, to = 2, time = 4))
    expect_equal(roles_in(paste(i, j, t, w)), c(from = 1, to = 2, time = 3))
    groups <- paste(t, i, j, letters[i %% 2 + 1], letters[j %% 2 + 1])
    expect_equal(roles_in(groups), c(from = 2, to = 3, time = 1))
  }
  expect_equal(roles_in(paste(i, j + 500, w, 1.6e9 - 7 * i * j)), c(from = 1, to = 2, time = 4))
  expect_equal(roles_in(c("1 2 1", "2 3 2", "3 1 3")), c(from = 1, to = 2, time = 3))
  expect_equal(roles_in(c("10 1 2", "20 2 3", "30 1 3")), c(from = 2, to = 3, time = 1))
  expect_equal(roles_in(c("a b\t1\t100", "b c\t1\t200")), c(from = 1, to = 2, time = 4))
  indexed <- c("X,p,q,r", "1,2,3,50", "2,3,1,70", "3,1,2,90")
  expect_equal(roles_in(indexed), c(from = 2, to = 3, time = 4))
  expect_equal(roles_in(c("p,q,r", "a,b,1", "b,c,2")), c(from = 1, to = 2, time = 3))
  expect_equal(roles_in(c("a,1,b", "b,2,c"), from = 3), c(from = 3, to = 1, time = 2))
})

test_that("a real doubt is an error that names the argument", {
  withr::local_seed(1)
  alike <- replicate(3, sample(9, 200, replace = TRUE))
  expect_error(roles_in(apply(alike, 1, paste, collapse = " ")), "Give `from`, `to`, and `time`")
  expect_error(roles_in(c("a b 5 3", "b c 2 9", "c a 7 1")), "Give `time`")
  expect_error(roles_in(c("source,sender,to,time", "x,a,b,1")), "Choose one with `from`")
  expect_error(roles_in(c("from,to,amount", "a,b,1")), "Give `time`")
  expect_error(roles_in(c("from,note,time", "a,hello,1")), "Give `to`")
  expect_error(roles_in(c("a,b", "c,d")), "three columns")
  expect_error(roles_in(c("from,to,{t}", "a,b,1"), time = "x"), '"{t}"', fixed = TRUE)
  expect_error(roles_in("a,b,1", time = 4), "positions from 1 to 3")
  expect_error(roles_in("a,b,1", from = 1, to = 1), "different columns")
  expect_error(roles_in("a,b,1", from = TRUE), "name or position")
})

test_that("a date and a time of day in two columns are joined", {
  expected <- utc(c("2024-03-01 08:00", "2024-03-02 09:30"))
  rows <- c("a b 2024-03-01 08:00", "b c 2024-03-02 09:30")
  expect_equal(rows_of(rows)$time, expected)
  expect_equal(rows_of(c("from to date time", rows))$time, expected)
  expect_equal(rows_of(c("from to timestamp", rows))$time, expected)
  expect_equal(rows_of(rows, time = 3:4)$time, expected)
  expect_s3_class(rows_of(rows, time = 3)$time, "Date")
  frame <- data.frame(from = 1:2, to = 2:3, date = as.Date(expected), time = c("8:00", "9:30"))
  expect_message(events <- as_events(frame), 'c("date", "time")', fixed = TRUE)
  expect_equal(events$time, as.double(expected))
  coded <- c("from,to,date,time", "a,b,2024-03-01,800", "b,c,2024-03-02,930")
  expect_error(read_text(coded), "Choose with `time`")
})

test_that("a relation is not taken for a node", {
  withr::local_seed(1)
  draw <- function(n) sample(n, 300, replace = TRUE) - 1
  day <- 24 * sort(draw(30))
  facts <- function(relations) paste(draw(200), draw(relations), draw(200), day, 0, sep = "\t")
  expect_equal(roles_in(facts(20)), c(from = 1, to = 3, time = 4))
  expect_error(roles_in(facts(150)), "Give `from`")
  few <- c("0 0 1 0 0", "2 1 3 0 0", "4 1 0 24 0", "6 2 7 24 0")
  expect_equal(roles_in(few), c(from = 1, to = 3, time = 4))
  ratings <- paste(draw(6), draw(100), draw(5) + 1, day, "x")
  expect_equal(roles_in(ratings), c(from = 1, to = 2, time = 4))
  words <- paste0("n", draw(50), ",r", draw(9), ",n", draw(50), ",", as.Date("2024-01-01") + day)
  expect_equal(roles_in(words), c(from = 1, to = 3, time = 4))
  expect_equal(roles_in(c("head,relation,tail,time", words)), c(from = 1, to = 3, time = 4))
})

test_that("a guess needs evidence", {
  gephi <- c("a,b,Directed,0,2007", "b,c,Directed,1,2005", "c,a,Directed,2,2009")
  expect_equal(roles_in(c("Source,Target,Type,Id,timeset", gephi)), c(from = 1, to = 2, time = 5))
  expect_error(roles_in(c("Source,Target,Type,Id", sub(",20..", "", gephi))), "Give `time`")
  expect_error(roles_in(c("from,to,note,price", "a,b,x,5", "b,c,y,2", "c,a,x,7")), "Give `time`")
  foreign <- c("von,nach,wann,ort", "a,b,5,x", "b,c,2,y", "c,a,7,x")
  expect_equal(roles_in(foreign), c(from = 1, to = 2, time = 3))
  payments <- c("1,PAYMENT,9839.64,C123,M197", "1,PAYMENT,181,C130,C553", "2,DEBIT,5,C840,C389")
  header <- "step,type,amount,nameOrig,nameDest"
  expect_equal(roles_in(c(header, payments)), c(from = 4, to = 5, time = 1))
  expect_equal(roles_in(c("step,how,amount,payer,payee", payments)), c(from = 4, to = 5, time = 1))
  strangers <- c("1,Al,Shop,food", "1,Bo,Shop,toys", "2,Cy,Cafe,tea")
  expect_error(roles_in(c("step,who,whom,why", strangers)), "Give `from` and `to`")
})

test_that("the headers of well-known collections are read", {
  indexed <- c(",u,i,ts,label,idx", "0,1,8228,0.0,0.0,1", "1,2,8229,36.0,0.0,2")
  expect_equal(roles_in(indexed), c(from = 2, to = 3, time = 4))
  short <- "user_id,item_id,timestamp,state_label,comma_separated_list_of_features"
  for (features in c(2, 172)) {
    rows <- paste0(c("1,7,0.0,0", "2,8,36.0,0"), strrep(",-0.17", features))
    expect_equal(rows_of(c(short, rows))[1:3], data.frame(from = c("1", "2"), to = c("7", "8"),
                                                          time = c(0, 36)))
  }
  expect_message(read_events(local_file_of(c(short, rows))), "only the first 5 of 176")
  expect_equal(read_text(c("from,to,time,f", "a,b,1,0.5,2,3", "b,c,2,0.1,4,5"))$time, 1:2)
  expect_error(read_text(c("from,to,time,weight", "a,b,1,5,2,5", "b,c,2,5,1,5")), "Line 2 has 6")
  zeek <- gsub(" ", "\t", c(
    "#separator \\x09", "#set_separator ,", "#path conn", "#open 2024-03-01-08-00-00",
    "#fields ts uid id.orig_h id.orig_p id.resp_h id.resp_p ja3",
    "#types time string addr port addr port string",
    "1709280000.25 CHhAv 10.0.0.1 5353 10.0.0.2 53 -",
    "1709280001.5 ClEkJ 10.0.0.2 137 10.0.0.3 80 -",
    "#close 2024-03-01-09-00-00"
  ))
  expect_equal(rows_of(zeek)[1:3], data.frame(
    from = c("10.0.0.1", "10.0.0.2"), to = c("10.0.0.2", "10.0.0.3"),
    time = 1709280000 + c(0.25, 1.5)
  ))
})

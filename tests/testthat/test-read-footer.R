flows <- c("ts,sa,da,sp,dp,bytes", sprintf("%d,10.0.0.%d,10.0.0.9,80,443,60", 1:3, 1:3))

test_that("a footer is skipped, with a message", {
  footers <- list(
    c("Summary", "flows,bytes,packets,avg_bps,avg_pps,avg_bpp", "3,180,3,0,0,60"),
    c("Summary: total flows: 3, total bytes: 180", "Time window: 1 - 3", "Sys: 0.001s"),
    "```", c("(3 rows)", ""), "Total,,,,,180", c("", "Made by the export tool, version 2"), "-----"
  )
  for (footer in footers) {
    for (sep in c(",", ";", "\t")) {
      lines <- c(gsub(",", sep, flows), gsub(",(?! )", sep, footer, perl = TRUE))
      path <- local_file_of(paste0(lines, if (sep == ";") "\r"))
      expect_message(events <- read_events(path, 2, 3, 1), "Skipped the footer")
      expect_equal(events$time, 1:3, label = footer[1])
    }
  }
  ruled <- c(" from | to | time", "------+----+-----", " a | b | 1", " b | c | 2", "(2 rows)")
  expect_equal(read_text(ruled)$time, 1:2)
  expect_equal(read_text(c("```csv", flows[1:2], "```"), window = 0:1)$time, 1)
  expect_equal(read_text(c("```", "a b 1", "b c 2", "```", "That is all of it."))$time, 1:2)
  expect_equal(read_text(c(flows[1], rep(flows[-1], 200), "Summary", "1,2"))$time, rep(1:3, 200))
})

test_that("a row is never taken for a footer", {
  expect_error(read_text(c(flows[1:3], "Summary", flows[4])), "Line 4 ")
  expect_error(read_text(c(flows, "", "4,10.0.0.1")), "Line 6 ")
  firms <- c("from,to,time", "Al,Bo,1", "", "Bo Li Ng,Al,2", "Total,Bo,3")
  expect_equal(expect_silent(read_events(local_file_of(firms), 1, 2, 3))$time, 1:3)
  expect_error(read_text(c(firms, "Total,Al,soon")), "row 4")
  expect_equal(read_text(c("Exported,2024-03-01,x", "", "Summary of flows", flows))$time, 1:3)
})

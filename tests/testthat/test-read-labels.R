trips <- c(
  "started_at,start_station_id,start_station_name,end_station_id,end_station_name",
  "10,7,Mill Lane,3,Br\u00fccke", "20,3,,12,007", "30,12,007,7,Mill Lane"
)
stations <- data.frame(node = c("3", "7", "12"), name = c("Br\u00fccke", "Mill Lane", "007"))

test_that("columns that name the two ends become the nodes' names", {
  expect_identical(read_text(trips)$nodes, stations)
  files <- c(local_file_of(trips[1:2]), local_file_of(trips[-(1:2)]))
  expect_identical(read_quietly(files)$nodes, stations)
  for (header in c("time,from,From Name,to,To Name", "t,srcId,srcLabel,dstId,dstLabel")) {
    expect_identical(read_text(c(header, trips[-1]))$nodes, stations)
  }
  frame <- utils::read.csv(local_file_of(trips), colClasses = "character", encoding = "UTF-8")
  expect_identical(suppressMessages(as_events(frame))$nodes, stations)
  expect_named(read_text(trips, from = 3, to = 5, na_action = "omit")$nodes, "node")
  expect_named(read_text(sub("end_station_name", "bike_name", trips))$nodes, "node")
})

test_that("the user's names win, and nodes that the log does not name have none", {
  own <- data.frame(node = c("3", "7", "12"), name = c("a", "b", "c"))
  expect_identical(read_text(trips, nodes = own)$nodes, own)
  listed <- read_text(trips, nodes = c(12, 5, 7, 3))
  expect_identical(listed$nodes$name, stations$name[c(3, NA, 2, 1)])
})

test_that("a second name is reported, unless it is of a node in the other set", {
  path <- local_file_of(c(trips, "40,3,Bridge,7,Mill Lane"))
  expect_message(events <- read_events(path, 2, 4, 1), 'several names for "3"')
  expect_identical(events$nodes, stations)
  events <- expect_silent(read_events(path, 2, 4, 1, type = "bipartite"))
  expect_identical(events$nodes$name, c("Bridge", stations$name[c(2, 3, 1, 2, 3)]))
})

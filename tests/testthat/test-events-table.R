rows <- data.frame(
  from = c("10", "20", "30", "10"), to = c("20", "30", "10", "30"),
  time = utc("2024-03-01") + c(1, 2, 6, 8), weight = c(1, 2, 3, 4)
)

for (type in event_types) {
  events <- as_events(rows, type = type)

  test_that(paste(type, "events answer as their table does"), {
    same <- function(f) expect_equal(as.data.frame(f(events)), f(rows), ignore_attr = "row.names")
    expect_identical(dim(events), dim(rows))
    expect_identical(colnames(events), names(rows))
    same(function(x) head(x, 2))
    same(function(x) head(x, -1))
    same(function(x) tail(x, 3))
    same(function(x) x[c(4, 1, 1), ])
    same(function(x) x[-2, ])
    same(function(x) x[0, ])
    same(function(x) x[x$from == 10, ])
    same(function(x) x[2:3, c("to", "time")])
    same(function(x) x[c("from", "to")])
    same(function(x) rbind(NULL, x, x[1, ], rows))
    expect_identical(events[, "time"], rows$time)
    expect_identical(rbind(head(events, 1), tail(events, -1)), events)
    expect_output(print(head(events, 2)), "2 +20 +30 2024-03-01 00:00:02 +2")
    expect_error(events[5, ], "among the 4 rows")
    expect_error(events[c(TRUE, NA), ], "missing values")
    expect_error(ipp(events[0, ]), "no events")
  })

  test_that(paste(type, "events give and take ids, not codes"), {
    expect_identical(events$from, rows$from)
    expect_identical(events$to, rows$to)
    expect_identical(events[c("to", "type")], list(to = rows$to, type = type))
    edited <- events
    edited$to[1] <- 30
    expect_identical(as.data.frame(edited)$to, c("30", rows$to[-1]))
    expect_error(edited$from[1] <- 2, "no node \"2\"")
    edited$nodes$team <- "a"
    expect_identical(edited$nodes$team[1], "a")
    expect_output(str(events), "\\$ window")
    expect_true(all.equal(unserialize(serialize(events, NULL)), events))
    expect_type(all.equal(edited, events), "character")
  })

  test_that(paste("subset() of", type, "events takes its arguments in any released order"), {
    period <- utc("2024-03-01") + c(0, 7)
    kept <- subset(events, node != "20", period)
    expect_equal(as.data.frame(kept), rows[3, ], ignore_attr = "row.names")
    expect_identical(subset(events, c(10, 30), period), kept)
    expect_identical(subset(events, nodes = c(10, 30), period), kept)
    expect_identical(subset(events, window = period, nodes = node != "20"), kept)
    expect_identical(subset(events, node != "20", period, nodes = c(10, 20, 30)), kept)
  })
}

test_that("the habits of data frames choose the same rows", {
  dated <- read_quietly(sample_file("messages.csv"))
  daily <- as_events(transform(as.data.frame(dated), time = as.Date(time)))
  habits <- expression(
    x[x$weight > 0, ], x[x$time > "2024-03-12", ], x["2024-03-12" >= x$time, ],
    x[x$time < x[, "time"][100], ], x[order(-x$weight, x$time), ], x[x$time == max(x$time), ],
    x[format(x$time, "%d") == "12", ], x[as.Date(x$time) == "2024-03-12", ],
    x[with(x, weight == 1 & from == from[1] & time > "2024-03-12"), ], unique(x),
    split(x, x$from)[[2]]
  )
  for (events in list(dated, daily)) {
    for (habit in habits) {
      expected <- eval(habit, list(x = as.data.frame(events)))
      expect_silent(found <- eval(habit, list(x = events)))
      expect_equal(as.data.frame(found), expected, ignore_attr = "row.names")
    }
    expect_identical(events$time / 60, events[["time"]] / 60)
    expect_true(is.numeric(events$time))
  }
  fit <- quiet_ipp(daily, 2, intensity_kernel(2))
  expect_error(intensity_matrix(fit, daily[1:2, "time"]), "not a vector of length 2")
})

test_that("changes are found where they are, the strongest first", {
  set.seed(1)
  pattern <- function(t) if (t > 0.7) 6 - 5 * diag(3) else mixing(0.3)(t)
  found <- change_points(plain_fit(three_groups(pattern, function(t) 2 + 8 * t)))
  expect_named(found, c("time", "strength", "p_value", "kind", "description"))
  expect_lt(max(abs(found$time - c(0.7, 0.3))), 0.02)
  expect_identical(found$kind, c("company", "company"))
  expect_identical(found$p_value, c(0.002, 0.002))
})

test_that("a clear change gives one row in its place, whatever the fit", {
  swap <- function(t) if (t < 0.5) 8 * diag(2) else 8 * (1 - diag(2))
  for (seed in c(1, 15, 41)) {
    events <- withr::with_seed(seed, sim_blocks(c(15, 15), swap))
    found <- change_points(plain_fit(events, d = 2))
    expect_lt(max(abs(found$time - 0.5)), 0.005)
    expect_gt(found$strength, 0.7) # the two sides have no pair in common
  }
  expect_identical(change_points(plain_fit(events, d = 7)), found)
})

test_that("changes of activity are not changes of company, and name who changed", {
  withr::local_seed(1)
  fits <- lapply(scenarios$steady_company, function(draw) company_fit(draw(count = 6000)))
  found <- lapply(fits, change_points, "team")
  expect_setequal(unlist(lapply(found, `[[`, "kind")), "activity")
  expect_identical(nrow(found$`slow replies`), 0L)
  expect_match(found$`one node ten times as busy`$description, ", node 7 [(]A[)] got busier")
  expect_match(found$`one group twice as busy`$description, ", A got busier")
  for (fit in fits) expect_gt(compare_periods(fit, c(0, 120), c(120, 240))$p_value, 0.05)
})

test_that("nodes that swap groups are found and named, while others join and leave", {
  withr::local_seed(1)
  fit <- company_fit(scenarios$sim_company(scenarios$coming_and_going(), swap = 120))
  found <- change_points(fit, "team")
  found <- found[found$kind == "company", ]
  expect_lt(abs(found$time - 120), 2)
  named <- sub(".*, nodes? (.*) (traded company|turned).*", "\\1", found$description)
  named <- sub(" [(].[)]$", "", named) # their team
  expect_true(all(strsplit(named, ", | and ")[[1]] %in% c(1:4, 21:24)))
  kinds <- function(nodes) change_points(fit, nodes = nodes)$kind
  expect_true("company" %in% kinds(1:4))
  expect_false("company" %in% kinds(61:80))
  expect_error(kinds("nobody"), "nobody")
})

test_that("a change across a silence starts after it, and its figures are those of the rows", {
  withr::local_seed(1)
  log <- scenarios$sim_company(swap = 120)
  log <- log[log$time < 110 | log$time > 130, ]
  sentence <- change_points(company_fit(log), "team")$description
  expect_match(sentence, "^From time 130 to 240, ")
  named <- regmatches(sub(":.*", "", sentence), gregexpr("[0-9]+", sub(":.*", "", sentence)))[[1]]
  own <- log$time > 120 & (log$from %in% named[-(1:2)] | log$to %in% named[-(1:2)])
  expect_setequal(named[-(1:2)], paste(c(1:4, 21:24)))
  expect_match(sentence, paste("of their", format_count(sum(own)), "events"))
})

test_that("a change that leaves the totals flat is found", {
  set.seed(1)
  swap <- function(t) if (t < 0.5) 1 + 5 * diag(3) else 6 - 5 * diag(3)
  expect_lt(abs(change_points(plain_fit(three_groups(swap)))$time[1] - 0.5), 0.02)
})

test_that("snapshots, dates, spells and directed events are dated alike", {
  set.seed(1)
  log <- as.data.frame(three_groups(mixing(0.5), function(t) 10))[1:3]
  first <- function(...) change_points(plain_fit(as_events(...)))$time[1]
  expect_identical(first(transform(log, time = ceiling(8 * time))), 4.5)
  expect_identical(first(transform(log, time = .Date(ceiling(8 * time)))), .Date(5))
  expect_lt(abs(first(log, type = "directed") - 0.5), 0.02)
  expect_lt(abs(first(transform(log, end = time + rexp(nrow(log), 50)), end = "end") - 0.5), 0.03)
})

test_that("the school's lunches are found and described, and so are two classes that leave", {
  events <- lyon_school(public_data())
  found <- change_points(plain_fit(events), "class")
  hour <- function(time) as.double(time - trunc(events$window$start[1], "days"), units = "hours")
  for (lunch in c(12, 14, 36, 38)) {
    near <- found$description[abs(hour(found$time) - lunch) <= 1 / 3]
    expect_match(
      near[1], if (lunch %in% c(12, 36)) "turned to" else "turned away from|more to each other"
    )
  }
  gone <- episodes(events)
  gone <- gone$node[gone$kind == "absence" & hour(gone$end) > 41]
  expect_true(all(events$nodes$node[events$nodes$class %in% c("4A", "4B")] %in% gone))
})

test_that("one pair alone never changes", {
  set.seed(1)
  fit <- plain_fit(data.frame(from = 1, to = 2, time = runif(300)), d = 1)
  expect_identical(nrow(change_points(fit)), 0L)
})

test_that("a changing overall rate, bursts and uneven nodes are no change", {
  set.seed(1)
  rate <- function(t) (1 + 0.9 * sin(30 * t)) * (1 + 2 * (t > 0.4))
  events <- three_groups(rate = rate, activity = exp(rnorm(30, sd = 0.7)) / 1.5)
  expect_identical(nrow(change_points(plain_fit(in_bursts(events)))), 0L)
})

test_that("where a log changes everywhere, only the strongest changes are listed", {
  withr::local_seed(1)
  # In each of 32 months one node in ten joins another team, and in month 21 all do.
  team <- sample(4, 80, TRUE)
  log <- do.call(rbind, lapply(1:32, function(month) {
    moving <- stats::runif(80) < if (month == 21) 1 else 0.1
    team[moving] <<- sample(4, sum(moving), TRUE)
    ends <- matrix(sample(80, 1.2e4, TRUE), ncol = 2)
    ends <- ends[ends[, 1] != ends[, 2] & team[ends[, 1]] == team[ends[, 2]], ]
    data.frame(from = ends[, 1], to = ends[, 2], time = month - stats::runif(nrow(ends)))
  }))
  found <- change_points(log)
  expect_lt(abs(found$time[1] - 20), 0.1)
  expect_lte(nrow(found), 3)
  expect_lt(max(attr(found, "slighter")$strength), min(found$strength))
  expect_output(print(found), "changes nearly everywhere")
})

# The gathering of each sighting, by a plain loop.
oracle_gatherings <- function(place, time, within) {
  gathering <- integer(length(time))
  last <- list()
  for (k in order(time)) {
    before <- last[[place[k]]]
    is_same <- !is.null(before) && time[k] - time[before] <= within
    gathering[k] <- if (is_same) gathering[before] else max(gathering) + 1L
    last[[place[k]]] <- k
  }
  gathering
}

oracle_pairs <- function(node, gathering, time) {
  sort(unlist(lapply(split(seq_along(node), gathering), function(rows) {
    members <- sort(unique(node[rows]))
    if (length(members) < 2) {
      return(NULL)
    }
    pairs <- utils::combn(members, 2)
    paste(pairs[1, ], pairs[2, ], min(time[rows]), length(members))
  }), use.names = FALSE))
}

gathered <- function(...) suppressMessages(as_gatherings(...))

flocks <- data.frame(
  flock = c("x", "x", "x", "y", "y", "z", "w", "w"), time = c(1, 1, 1, 1, 1, 2, 4, 4),
  bird = c("a", "b", "c", "c", "d", "e", "b", "a")
)
flock_matrix <- unclass(table(flocks$flock, flocks$bird))

# Gatherings of five, mostly from one of three sets.
meetings <- function(time, count = 45) {
  members <- replicate(length(time), {
    sample(count, 5, prob = 1 + 9 * (seq_len(count) %% 3 == sample(0:2, 1)))
  })
  data.frame(node = c(members), gathering = c(col(members)), time = time[col(members)])
}

test_that("sightings are grouped as a plain loop does it, in any order of the rows", {
  withr::local_seed(1)
  seen <- data.frame(
    bird = sample(letters, 600, TRUE), site = sample(LETTERS[1:4], 600, TRUE),
    time = sample(900, 600, TRUE)
  )
  for (within in c(0, 3, 12)) {
    events <- gathered(seen, within = within, weight = "share")
    rows <- as.data.frame(events)
    expect_identical(
      sort(with(rows, paste(from, to, time, round(1 / weight + 1)))),
      with(seen, oracle_pairs(bird, oracle_gatherings(site, time, within), time))
    )
    expect_identical(gathered(seen[sample(600), ], within = within, weight = "share"), events)
  }
  dated <- transform(seen, time = utc("2024-01-01") + 60 * time)
  expect_identical(gathered(dated, within = "12 min")$gathering, events$gathering)
  expect_error(gathered(seen, within = "12 min"), "numbers with no unit")
})

test_that("a long table, a matrix and their files give the same events", {
  expect_message(events <- as_gatherings(flocks), 'node = "bird", gathering = "flock"')
  expect_equal(as.data.frame(events), data.frame(
    from = c("a", "a", "b", "c", "a"), to = c("b", "c", "c", "d", "b"), time = c(1, 1, 1, 1, 4),
    weight = 1, gathering = c("x", "x", "x", "y", "w")
  ))
  expect_identical(events$nodes$node, letters[1:5])
  expect_output(print(events), "Gatherings: 4, including 1 of one member")
  time <- c(4, 1, 1, 2)
  wide <- data.frame(flock_matrix, time)
  csv <- function(x) local_file_of(capture.output(utils::write.csv(x)), env = parent.frame())
  forms <- list(
    gathered(flock_matrix, time = time), gathered(flock_matrix > 0, time = time), gathered(wide),
    gathered(Matrix::Matrix(flock_matrix, sparse = TRUE), time = time), gathered(csv(flocks)),
    gathered(csv(wide), time = "time"), gathered(csv(flock_matrix), time = time),
    gathered(flocks[8:1, ], 3, 1, 2), gathered(csv(cbind(wide, site = "x", size = 4:7)))
  )
  for (form in forms) expect_equal(as.data.frame(form), as.data.frame(events))
  expect_identical(gathered(unname(flock_matrix), time = time)$nodes$node, as.character(1:5))
  expect_identical(gathered(flocks, nodes = letters[6:1])$nodes$node, letters[6:1])
})

test_that("repeats, blanks and gatherings that last are counted in a message", {
  twice <- rbind(flocks, flocks[1, ])
  expect_message(events <- as_gatherings(twice, 3, 1, 2), "1 row whose member was listed")
  expect_identical(events, gathered(flocks))
  late <- replace(flocks, "time", list(replace(flocks$time, 1, 3)))
  expect_message(events <- as_gatherings(late, 3, 1, 2), '"x", has rows at several times')
  expect_identical(events, gathered(flocks))
  flocks$bird[2] <- NA
  expect_error(gathered(flocks), "`node` is blank in row 2")
  expect_identical(nrow(gathered(flocks, na_action = "omit")), 3L)
})

test_that("bad gatherings are refused with their cause", {
  expect_error(gathered(flock_matrix), "a value for each of the 4 rows")
  expect_error(gathered(flock_matrix, time = 1:5), "t\\(x\\)")
  expect_error(gathered(flock_matrix, time = c(1, NA, 2, 3)), "blank in row 2")
  expect_error(gathered(replace(flock_matrix, 3, -1), time = 1:4), "entry in row 3")
  expect_error(gathered(flock_matrix[, c(1, 1:5)], time = 1:4), "column 2")
  expect_error(gathered(flocks, place = "flock"), "need `within`")
  expect_error(gathered(flocks, gathering = 1, within = 1), "or else")
  expect_error(gathered(flocks, place = 1, within = -1), "`within` must be")
  expect_error(gathered(flocks, split = ","), "no argument `split`")
  expect_error(gathered(flocks, node = "beak"), "`node` must pick one column")
  expect_error(gathered(stats::setNames(flocks, c("p", "time", "q"))), "`node` and `gathering`")
  expect_error(gathered(flocks[c(1, 4, 6), ]), "No gathering has two members")
  expect_error(gathered(flocks, window = c(0, 2)), 'gathering "w"')
  expect_error(gathered(list(1)), "`x` must be")
  crowd <- rbind(flocks, data.frame(flock = "fair", time = 3, bird = 1:70000))
  expect_error(gathered(crowd), '2,449,965,005 pairs.*"fair" \\(70,000 members.*bipartite')
})

test_that("the readers of pairs send gatherings on to as_gatherings()", {
  expect_error(as_events(flocks), 'as_gatherings[(]x, node = "bird", gathering = "flock"')
  expect_error(read_text(capture.output(utils::write.csv(flocks))), "as_gatherings")
  wide <- data.frame(flock_matrix, time = 1:4)
  for (x in list(flock_matrix, wide, Matrix::Matrix(flock_matrix))) {
    expect_error(as_events(x), "as_gatherings")
  }
  expect_identical(nrow(suppressMessages(as_events(flocks, "flock", "bird"))), 8L)
  expect_identical(nrow(suppressMessages(as_events(flocks, type = "bipartite"))), 8L)
  citations <- data.frame(paper = rep(3:4, 2:3), cited = c(1:2, 1:3), year = rep(1:2, 2:3))
  expect_identical(nrow(suppressMessages(as_events(citations))), 5L)
})

test_that("gatherings outlast subsets, joins, new batches and files", {
  withr::local_seed(1)
  events <- gathered(meetings(1:60))
  rows <- as.data.frame(events)
  some <- subset(events, nodes = 1:20)
  expect_identical(some$gathering, rows$gathering[as.integer(rows$to) <= 20])
  expect_identical(as.data.frame(c(events[1:15, ], events[-(1:15), ])), rows)
  expect_identical(as_events(rows), events[TRUE, ])
  expect_identical(as_events(events, nodes = 50:1)$gathering, rows$gathering)
  expect_identical(rows_of(capture.output(utils::write.csv(rows))), rows)
  later <- gathered(meetings(61:80))
  expect_identical(c(events, later)$gathering, rep(1:80, each = 10))
  named <- c(gathered(flocks), gathered(transform(flocks, time = time + 9)))
  expect_length(unique(named$gathering), 6)
  fit <- suppressMessages(append_events(quiet_ipp(events, 2, intensity_kernel(10)), later))
  expect_identical(fit$events$gathering, rep(1:80, each = 10))
  mixed <- c(events, data.frame(from = 1:2, to = 3:4, time = 70))
  expect_identical(utils::tail(mixed$gathering, 3), c(60L, NA, NA))
  expect_identical(max(as_contacts(pair_events(mixed), find_exchange(mixed))$unit), 62L)
})

test_that("tests exchange whole gatherings, even where many share a time", {
  withr::local_seed(1)
  events <- gathered(meetings(rep(1:8, each = 60), 300))
  exchange <- replace(find_exchange(events), "gap", -1)
  expect_identical(tabulate(as_contacts(pair_events(events), exchange)$unit), rep(10L, 480))
  changes <- change_points(events)
  expect_identical(attr(changes, "exchange"), "gatherings")
  expect_identical(nrow(changes), 0L)
  expect_false(find_exchange(events, "pairs")$are_recorded)
})

test_that("nodes with few gatherings each do not seem to change their company", {
  alarms <- vapply(1:4, function(seed) {
    withr::local_seed(seed)
    nrow(change_points(as.data.frame(gathered(meetings(1:480, 300)))[1:3])) > 0
  }, NA)
  expect_lte(sum(alarms), 1)
})

test_that("gatherings are the same on a cluster", {
  withr::local_seed(1)
  events <- gathered(meetings(rep(1:20, each = 10)), weight = "share")
  rows <- as.data.frame(events)
  files <- vapply(split(rows, sample(3, nrow(rows), TRUE)), function(part) {
    local_file_of(capture.output(utils::write.csv(part)), env = parent.frame(3))
  }, "")
  spread <- suppressMessages(distribute_events(files, local_cluster()))
  expect_equal(pair_events(gather_events(spread)), pair_events(events))
  expect_equal(movers(spread), movers(events))
})

test_that("the flocks of Wytham Woods have their known counts", {
  file <- public_data("../benchmarks/wytham_flocks.csv")
  expect_error(read_events(file), "as_gatherings")
  long <- utils::read.csv(file)
  times <- tapply(long$time, long$flock, min)
  for (events in list(gathered(file), gathered(table(long$flock, long$bird), time = c(times)))) {
    expect_identical(c(nrow(events$nodes), nrow(events)), c(151L, 23519L))
    expect_output(print(events), "Gatherings: 346")
  }
})

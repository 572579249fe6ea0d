# What must hold for any network, estimator, option and role. Each seed draws one case, and those
# above 40 draw spells.

draw_case <- function(seed) {
  withr::local_seed(seed)
  pick <- function(...) list(...)[[sample(...length(), 1)]]
  type <- pick("undirected", "directed", "bipartite")
  kernel <- pick("epanechnikov", "triangular", "biweight", "uniform")
  length <- stats::runif(1, 0.05, 0.4)
  edge_correction <- pick(TRUE, FALSE)
  side <- pick("both", "both", "past")
  by_kernel <- function(unit) intensity_kernel(length * unit, kernel, edge_correction, side)
  by_bins <- function(unit) intensity_histogram(width = length * unit)
  list(
    events = random_events(
      sample(6:20, 1), sample(150:400, 1), pick(cbind(0, 1), two_periods), TRUE, type, seed,
      lasting = seed > 40
    ),
    estimator = pick(by_kernel, by_kernel, by_bins),
    options = list(
      transform = pick("none", "none", "sqrt", function(x) x^0.75), hollow = pick(FALSE, TRUE),
      robust = pick(FALSE, TRUE), laplacian = pick(FALSE, TRUE),
      role = switch(type, directed = pick("out", "in", "both"), bipartite = pick("out", "in"))
    )
  )
}

fit_case <- function(case, table = as.data.frame(case$events), window = case$events$window,
                     unit = 1) {
  end <- if (is_spells(case$events)) "end"
  events <- suppressMessages(as_events(table, window = window, type = case$events$type, end = end))
  suppressWarnings(do.call(quiet_ipp, c(list(events, 2, case$estimator(unit)), case$options)))
}

move_times <- function(table, move) {
  columns <- intersect(c("time", "end"), names(table))
  replace(table, columns, lapply(table[columns], move))
}

times <- c(0.03, 0.3, 0.77)
cases <- lapply(1:56, draw_case)

test_that("fits agree with the oracle", {
  for (case in cases) {
    arguments <- c(list(case$events, 2, case$estimator(1)), case$options)
    suppressWarnings(do.call(expect_oracle, arguments))
  }
})

test_that("the names of nodes and the order of rows change nothing", {
  withr::local_seed(1)
  for (case in cases) {
    expected <- predict(fit_case(case), times)
    table <- as.data.frame(case$events)
    names <- sample(letters)
    renamed <- transform(table, from = names[as.integer(from)], to = names[as.integer(to)])
    fit <- fit_case(case, renamed[sample(nrow(table)), ])
    expect_close(predict(fit, times, names[as.integer(rownames(expected))]), expected)
  }
})

test_that("shifting and rescaling time changes only the scale", {
  for (case in cases) {
    move <- function(time) 1000 * time - 5e5
    table <- move_times(as.data.frame(case$events), move)
    moved <- fit_case(case, table, move(case$events$window), unit = 1000)
    fit <- fit_case(case)
    expect_close(moved$basis, fit$basis)
    scaled <- function(x) unclass(x) / max(abs(x))
    expect_close(scaled(predict(moved, move(times))), scaled(predict(fit, times)))
  }
})

test_that("a doubled weight is a repeated row", {
  for (case in cases) {
    table <- as.data.frame(case$events)
    doubled <- transform(table, weight = weight * (1 + (seq_along(weight) <= 50)))
    repeated <- fit_case(case, rbind(table, table[1:50, ]))
    expect_close(predict(fit_case(case, doubled), times), predict(repeated, times))
  }
})

test_that("nodes with the same events are in exactly the same place", {
  for (case in cases) {
    table <- as.data.frame(case$events)
    copies <- table[table$from == "1" | table$to == "1", ]
    if (case$events$type == "bipartite") {
      end <- if (case$options$role == "out") "from" else "to"
      copies <- copies[copies[[end]] == "1", ]
      copies[[end]] <- "99"
    } else {
      copies[1:2][copies[1:2] == "1"] <- "99"
    }
    positions <- unclass(predict(fit_case(case, rbind(table, copies)), times, c(1, 99)))
    expect_identical(positions[1, , ], positions[2, , ])
  }
})

test_that("periods with the same events give exactly the same places", {
  for (case in cases) {
    # Times, lengths and the shift are all binary fractions, so that no step rounds.
    table <- move_times(as.data.frame(case$events), function(time) ceiling(time * 512) / 1024)
    estimator <- case$estimator(1)
    estimator[[if (inherits(estimator, "ipp_intensity_kernel")) "bandwidth" else "width"]] <- 0.125
    case$estimator <- function(unit) estimator
    later <- move_times(table, function(time) time + 4)
    fit <- fit_case(case, rbind(table, later), rbind(0:1, 4:5))
    at <- c(1, 9, 17) / 32
    expect_identical(c(unclass(predict(fit, at))), c(unclass(predict(fit, at + 4))))
  }
})

network_of <- function(events, cells) {
  periods <- list(list(start = 0, end = 0.5), list(start = 0.5, end = 1))
  log <- contact_log(tested_log(plain_fit(events, 2), Inf, "pairs", 1, NULL), 1)
  log$exchange$gap <- -1
  two_sided_network(log, periods, NULL, cells)
}

test_that("expected totals are those of the Poisson log-linear model", {
  for (type in event_types) {
    network <- network_of(random_events(n = 8, count = 900, type = type, weighted = TRUE), 4)
    contacts <- as.data.frame(network$contacts)
    if (type == "undirected") contacts[1:2] <- with(contacts, list(pmin(from, to), pmax(from, to)))
    table <- merge(unique(contacts[c("from", "to", "pair")]), unique(contacts["cell"]))
    key <- function(x) paste(x$from, x$to, x$cell)
    table$y <- vapply(key(table), function(k) sum(contacts$weight[key(contacts) == k]), 0)
    levels <- unique(c(paste(table$from, table$cell), paste(table$to, table$cell)))
    ends <- lapply(table[1:2], function(node) 1 * outer(paste(node, table$cell), levels, "=="))
    activity <- if (type == "undirected") ends$from + ends$to else cbind(ends$from, ends$to)
    model <- stats::glm(y ~ activity + paste(from, to), stats::quasipoisson(), table)
    later <- table$cell > contacts$cell[network$span[2]]
    totals <- fit_span(network, standardise = FALSE)
    expected <- tapply(stats::fitted(model) * later, table$pair, sum)
    expect_close(totals$expected, c(expected[as.character(totals$pair)]), 2e-3)
  }
})

test_that("each half's residuals are predicted from the other half, as defined", {
  network <- network_of(random_events(n = 12, count = 600), 4)
  totals <- fit_span(network)
  vectors <- withr::with_seed(1, replicate(2, matrix(stats::rnorm(36), 3), simplify = FALSE))
  share <- totals$expected / totals$total
  pairs <- data.frame(take_rows(network$pairs[-3], totals$pair),
    value = totals$after - totals$expected, variance = share * (1 - share), total = totals$total
  )
  pairs$half <- pairs$bucket %% 2
  ends <- rbind(pairs, transform(pairs, first = second, second = first))
  prediction <- function(k) {
    own <- ends[ends$first == ends$first[k], ]
    u <- vectors[[2 - ends$half[k]]]
    centred <- function(part) {
      u - drop(u[, part$second, drop = FALSE] %*% proportions(part$variance * part$total))
    }
    other <- own[own$half != ends$half[k], ]
    shift <- centred(other)[, other$second, drop = FALSE] %*% other$value
    sum(shift * centred(own[own$half == ends$half[k], ])[, ends$second[k]]) /
      (sum(own$variance) + 1)
  }
  expected <- rowSums(matrix(vapply(seq_len(nrow(ends)), prediction, 0), ncol = 2))
  settings <- span_settings(network, vectors, rep(TRUE, 12))
  found <- cpp_test_spans(
    network, as.integer(network$span), "company", settings, list(threads = 1)
  )
  expect_equal(
    found$buckets[1:bucket_count], sum_by(expected * pairs$value, pairs$bucket + 1, bucket_count)
  )
})

test_that("a node's turn is as defined, in the log and in a draw", {
  network <- network_of(random_events(n = 10, count = 900), 4)
  totals <- fit_span(network)
  ends <- outer(1:10, network$pairs$first, "==") + outer(1:10, network$pairs$second, "==")
  vectors <- withr::with_seed(1, matrix(stats::rnorm(30), 3))
  share <- totals$expected / totals$total
  spread <- sqrt(share * (1 - share))
  slope <- totals$total * spread^2
  squares <- function(x) {
    by_partner <- (ends %*% (x * t(ends))) * (1 - diag(10))
    cbind(colSums((vectors %*% by_partner)^2), colSums(by_partner^2))
  }
  turn <- function(residual) {
    for (sweep in 1:4) {
      residual <- residual - slope * c(t(ends %*% residual / ends %*% slope) %*% ends) / 2
    }
    apart <- 2 * squares(residual) / (squares(residual) + squares(totals$total * spread))
    variance <- squares(spread)[, 2]
    sqrt(2 * c(apart %*% c(0.7, 0.3)) * variance / (variance + 5))
  }
  contacts <- network$contacts
  is_after <- abs(fixed_noise(contacts$exchanged, 1)) < share[contacts$pair]
  drawn <- c(tapply(is_after, contacts$pair, sum)) / totals$total - totals$expected
  settings <- list(
    vectors = vectors, nodes = 1:10, own_share = rep(0.5, 10), margin = 1, least_dispersion = 0
  )
  judge <- function(values) {
    expect_equal(values, cbind(turn(totals$after - totals$expected), turn(unname(drawn))))
    NULL
  }
  cpp_displacements(network, as.integer(network$span), settings, 1:10, 1, judge, list(threads = 2))
})

test_that("every finding is identical on one thread and on two", {
  withr::local_seed(1)
  log <- data.frame(from = sample(600, 2e4, TRUE), time = stats::runif(2e4, 0, 200))
  shift <- 3 * sample(199, 2e4, TRUE) + (log$time > 100 & log$from <= 60) # three groups, and movers
  fit <- plain_fit(transform(log, to = (from + shift - 1) %% 600 + 1))
  findings <- list(
    change_points, movers, episodes, handovers, rhythms, track_communities, story,
    function(fit, threads) compare_periods(fit, c(0, 100), c(100, 200), threads = threads)
  )
  for (finding in findings) {
    found <- lapply(1:2, function(threads) suppressMessages(finding(fit, threads = threads)))
    expect_identical(found[[1]], found[[2]])
  }
})

test_that("findings depend on neither ids nor the order of rows", {
  withr::local_seed(1)
  log <- scenarios$sim_company(count = 6000, swap = 120)
  other <- transform(log, from = 81 - from, to = 81 - to)[sample(nrow(log)), ]
  found <- lapply(list(log, other), function(x) as.data.frame(change_points(plain_fit(x)))[1:4])
  expect_equal(found[[1]], found[[2]])
})

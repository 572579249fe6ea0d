test_that("rates are counts over size and observed time, for every type", {
  for (type in event_types) {
    events <- random_events(type = type, weighted = TRUE, window = two_periods)
    group <- rep_len(c("a", "b", "b"), nrow(events$nodes))
    counts <- tapply(
      events$weight, lapply(c("from", "to"), function(end) group[events[[end]]]), sum
    )
    if (type == "undirected") counts <- counts + t(counts)
    sizes <- c(table(group[end_rows(events, "from")]))
    expect_close(mixing_matrix(events, group)[, ], counts / sizes / observed_time(events$window))
    parts <- suppressMessages(mixing_matrix(events, group, by = 0.1))
    expect_close(
      rowSums(sweep(parts[, , ], 3, attr(parts, "periods")$observed, "*"), dims = 2), counts / sizes
    )
    expect_identical(ggplot2::ggplot_build(autoplot(parts))$plot$data$rate, c(parts))
  }
})

test_that("spells count by their time in a period, and idle members are mentioned", {
  spells <- data.frame(from = 1, to = 2:3, time = c(0, 3), end = c(4, 4))
  events <- as_events(spells, end = "end", window = c(0, 4))
  periods <- rbind(c(0, 2), c(2, 6), c(7, 8))
  expect_message(rates <- mixing_matrix(events, c("a", "b", "b"), periods), "1 of the 2 in .b.")
  expect_equal(unname(rates["a", "b", ]), c(1, 1.5, NA))
  expect_identical(attr(rates, "active")["b", ], c(1L, 2L, 0L))
  expect_error(mixing_matrix(events, "team"), "must name a column")
})

test_that("a graph has the window's weights, the metadata and the positions", {
  skip_if_not_installed("igraph")
  for (type in event_types) {
    events <- random_events(type = type, weighted = TRUE)
    events$nodes$team <- factor(seq_len(nrow(events$nodes)) %% 2)
    fit <- quiet_ipp(events, 2, intensity_histogram(2))
    graph <- igraph::as.igraph(fit, window = c(0, 0.5))
    weights <- igraph::as_adjacency_matrix(graph, attr = "weight")[
      end_rows(events, "from"), end_rows(events, "to")
    ]
    expect_close(as.matrix(weights), 0.5 * as.matrix(intensity_matrix(fit, 0.25)))
    expect_identical(igraph::V(graph)$team, as.character(events$nodes$team))
    expect_close(igraph::V(graph)$dim2[end_rows(events, "from")], predict(fit, 0.25)[, 2, 1])
  }
})

test_that("periods that are far too short are refused before any is made", {
  expect_error(mixing_matrix(random_events(n = 6), rep(1:2, 3), by = 1e-6), "Check its unit")
})

test_that("rates that leave out silences say so, and by what factor they are higher", {
  rows <- as.data.frame(random_events(n = 6, count = 600))
  events <- as_events(transform(rows, time = time + 1.5 * (time > 0.5)))
  expect_message(cut <- mixing_matrix(without_silences(events), rep(1:2, 3)), "by 2.5")
  expect_equal(c(cut / mixing_matrix(events, rep(1:2, 3))), rep(2.5, 4), tolerance = 0.01)
  expect_output(print(cut), "observed time")
})

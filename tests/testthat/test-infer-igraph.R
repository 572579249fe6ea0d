
test_that("a column called type does not make the graph bipartite", {
  skip_if_not_installed("igraph")
  events <- random_events(n = 6)
  events$nodes$type <- rep(c("a", "b"), 3)
  graph <- igraph::as.igraph(events)
  expect_false(igraph::is_bipartite(graph))
  expect_identical(igraph::V(graph)$node_type, events$nodes$type)
})

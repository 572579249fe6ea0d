# Two communities whose rate across is share(t) of the rate within.
two_groups <- function(share, seed = 1, ...) {
  rates <- function(t) 100 * matrix(c(1, share(t), share(t), 1), 2)
  withr::with_seed(seed, sim_blocks(c(20, 20), rates, steps = 200, ...))
}

# The events in which a node takes part, with that node under another id.
renamed_events <- function(events, node, id, role = NULL) {
  table <- as.data.frame(events)
  ends <- switch(if (is.null(role)) "both" else role, out = "from", `in` = "to", c("from", "to"))
  table <- table[rowSums(table[ends] == node) > 0, ]
  for (end in ends) table[[end]] <- replace(as.character(table[[end]]), table[[end]] == node, id)
  table
}

quiet_append <- function(...) {
  suppressMessages(append_events(...))
}

scenarios <- new.env()
sys.source(system.file("bench", "scenarios.R", package = "ipp"), scenarios)

# A fit like those of ipp_auto(), without its search.
directional_fit <- function(events, d, intensity) {
  fit <- quiet_ipp(events, d, intensity, transform = "sqrt", hollow = TRUE, laplacian = TRUE)
  fit$projector$directions <- TRUE
  fit
}

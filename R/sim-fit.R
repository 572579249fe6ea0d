#' Simulate events from a fit
#'
#' Draws new partners for a fit's events, from the fitted profiles. The result shows what the log
#' would look like if the fit's dimensions were all that decided who meets whom. Compare it with the
#' real events to see what the fit misses, or fit it again to see how much a result varies.
#'
#' **It keeps** each event's time, its weight and one of its nodes: the sender, the receiver under
#' `role = "in"`, or either if the events are undirected. So the copies are busy and quiet when the
#' log is, and groups mix as the fit says.
#'
#' **It loses** lasting contacts, close friendships, replies and gatherings, because each partner is
#' drawn independently. One long conversation is spread over many partners. An epidemic therefore
#' spreads much further on a copy than on the real events, so do not use copies for that.
#'
#' The partner is drawn in proportion to the positive part of the fitted profile \eqn{U X_i(t)}, at
#' the nearest grid time. Any `laplacian` or square root is undone first, and no node meets itself.
#' If a profile has no positive entry, the event keeps its partner, and a message counts those.
#'
#' @param object A fit from [ipp()]. It must not have been made on a cluster, or with a function as
#'   its `transform`.
#' @param nsim A whole number: how many sets of events to draw.
#' @param seed `NULL`, or a whole number for [set.seed()]. With a number, R's random numbers are put
#'   back as they were afterwards.
#' @inheritParams predict.ipp_fit
#' @return A list of `nsim` sets of events, with the nodes, window and type of the fit's. Its
#'   attribute `"seed"` is as for [stats::simulate()].
#' @seealso [sim_blocks()] to simulate from a model of your own.
#' @examples
#' set.seed(1)
#' fit <- ipp(sim_bifurcating(n = 40), d = 2, intensity = intensity_kernel(0.1))
#' copies <- simulate(fit, nsim = 3, seed = 1)
#' sapply(copies, function(events) update(fit, x = events)$sigma)
#' @importFrom stats simulate
#' @export
simulate.ipp_fit <- function(object, nsim = 1, seed = NULL, threads = NULL, ...) {
  rlang::check_dots_empty()
  call <- environment()
  fit <- validate_fit(object)
  check_count(nsim)
  threads <- resolve_threads(threads)
  if (on_cluster(fit$events)) abort_distributed(call)
  if (is.function(fit$transform)) {
    cli::cli_abort(c(
      "A function given as {.arg transform} can't be undone, so this fit gives no rates.",
      i = "Fit with a {.arg transform} of {.val none} or {.val sqrt}."
    ))
  }
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1)
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    check_count(seed, min = -.Machine$integer.max)
    on.exit(assign(".Random.seed", state, globalenv()))
    set.seed(seed)
  }
  draws <- lapply(seq_len(nsim), function(i) redraw_events(fit, threads, call))
  kept <- sum(vapply(draws, `[[`, 1, "kept"))
  if (kept > 0) {
    cli::cli_inform(
      "{format_count(kept)} of {format_count(nsim * nobs(fit))} events kept their partners, since
       the fit gives their nodes no other at that time."
    )
  }
  structure(lapply(draws, `[[`, "events"),
    names = paste0("sim_", seq_len(nsim)),
    seed = if (is.null(seed)) state else structure(seed, kind = as.list(RNGkind()))
  )
}

# New `events`, and the number that `kept` their partners.
redraw_events <- function(fit, threads, call) {
  events <- fit$events
  events[["truth"]] <- NULL
  count <- count_events(events)
  from_stays <- rep(!identical(fit$role, "in"), count)
  if (is.null(fit$role)) from_stays <- stats::runif(count) < 0.5
  ego <- ifelse(from_stays, events[["from"]], events[["to"]])
  grid <- as.double(fit$grid)
  step <- findInterval(events[["time"]], (grid[-1] + grid[-length(grid)]) / 2) + 1L
  steps <- sort(unique(step))
  members <- split(seq_len(count), step)
  partners <- partner_model(fit)
  drawn <- rep(NA_integer_, count)
  for (run in time_runs(length(steps), unique(ego), fit$d)) {
    chosen <- unlist(members[run], use.names = FALSE)
    part <- list(rows = unique(ego[chosen]), at = grid[steps[run]], slot = seq_along(run))
    positions <- project(fit, part, threads, call)
    row <- match(ego[chosen], part$rows)
    slice <- match(step[chosen], steps[run])
    for (batch in split(seq_along(chosen), seq_along(chosen) %/% 2^16)) {
      cells <- cbind(row[batch], rep(seq_len(fit$d), each = length(batch)), slice[batch])
      x <- unit_rows(matrix(positions[cells], length(batch)))
      drawn[chosen[batch]] <- draw_partners(x, ego[chosen[batch]], partners)
    }
  }
  new <- !is.na(drawn)
  events[["to"]][new & from_stays] <- partners$rows[drawn[new & from_stays]]
  events[["from"]][new & !from_stays] <- partners$rows[drawn[new & !from_stays]]
  if (keeps_layers(fit)) events[["layer"]][new] <- partners$layer[drawn[new]]
  list(events = events, kept = sum(!new))
}

# A node in direction x picks partner j in proportion to size_j max(x . direction_j, 0)^power.
# `rows` are the partners' rows of the node table, and each has a `layer` if those are kept apart.
partner_model <- function(fit) {
  blocks <- fit$projector$blocks
  columns <- basis_columns(fit$projector)
  columns <- columns[block_of_column(columns, blocks) == 1]
  basis <- column_vectors(fit$projector, columns)
  power <- if (fit$transform == "sqrt") 2 else 1
  size <- (sqrt(rowSums(basis^2)) / (fit$projector$weights[columns] %||% 1))^power
  known <- is.finite(size) & size > 0
  list(
    rows = node_of_column(columns[known], blocks), layer = layer_of_column(columns[known], blocks),
    direction = unit_rows(basis[known, , drop = FALSE]), size = size[known], power = power
  )
}

# The number of a partner for each row of the directions `x`, or NA. Proposing by size and accepting
# by the cosine is exact, and its cost does not grow with the network. What is still open after many
# rounds is drawn from its whole profile.
draw_partners <- function(x, ego, partners) {
  drawn <- rep(NA_integer_, nrow(x))
  count <- length(partners$rows)
  open <- which(!is.na(x[, 1]) & count > 0)
  edges <- cumsum(partners$size)
  for (round in seq_len(min(count, 50 * ncol(x)))) {
    if (length(open) == 0) break
    j <- findInterval(stats::runif(length(open)) * edges[count], edges, left.open = TRUE) + 1L
    cosine <- rowSums(x[open, , drop = FALSE] * partners$direction[j, , drop = FALSE])
    taken <- stats::runif(length(open)) < pmax(cosine, 0)^partners$power &
      partners$rows[j] != ego[open]
    drawn[open[taken]] <- j[taken]
    open <- open[!taken]
  }
  for (i in open) {
    weight <- partners$size * pmax(drop(partners$direction %*% x[i, ]), 0)^partners$power
    weight[partners$rows == ego[i]] <- 0
    if (any(weight > 0)) drawn[i] <- draw_up_to(count, weight)
  }
  drawn
}

#' The contact matrix of some groups
#'
#' Gives the rate at which a member of each group has events with each group. It is counted from
#' the rows, with no smoothing.
#'
#' Entry \eqn{(g, h)} is the number of events that members of \eqn{g} have with members of \eqn{h},
#' divided by the size of \eqn{g} and by the observed time. An undirected event counts for both its
#' nodes, so one within a group counts twice, and size times rate is symmetric. A directed or
#' bipartite event counts for its sender, whose group gives the row. Events count by their weights,
#' and spells by their weight times the time that they last in the period.
#'
#' **Only observed time counts.** A fit from [ipp_auto()] leaves out nights and other silences, so
#' its rates are higher than those of the same events with their whole window. The printout gives
#' the time that was counted. For rates around the clock, give the events.
#'
#' These are rates of events, and a badge may log one conversation as many. A survey such as POLYMOD
#' (Mossong et al., 2008) counts the different people met in a day, so its matrices are not
#' comparable.
#'
#' A group's size counts all its members. Those who are away dilute its rate, so a message says when
#' some have no events at all in a period. For the rate among the rest, multiply by `attr(x,
#' "sizes") / attr(x, "active")`.
#'
#' @inheritParams episodes
#' @param group The name of a column of the node table, or a vector with a value for each node.
#'   Nodes whose group is `NA` are left out, with their events. At most 200 groups.
#' @param by `NULL` for one matrix. Or a length of time, such as `"1 hour"`, which cuts each
#'   observed period from its start, as in [intensity_histogram()]. Or a table of periods, written
#'   as a `window` of events is. An event on the edge between two periods counts in the earlier one.
#' @param object The result of `mixing_matrix()`.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise not used.
#' @return An array of class `ipp_mixing`, groups by groups, and with `by` a third index for the
#'   periods. Rates are per second for date-times, per day for dates, and otherwise per unit of the
#'   times. The attribute `"unit"` says which. `"periods"` has each period's `start`, `end` and
#'   `observed` time, `"sizes"` the sizes of the rows' groups, and `"active"` how many of their
#'   members have events in each period. A period that was not observed gets `NA`.
#'
#'   `as.data.frame()` gives a row for each rate. `autoplot()` returns a heat map as a ggplot, and
#'   `plot()` draws it.
#' @references Mossong, J., Hens, N., Jit, M., Beutels, P., Auranen, K., Mikolajczyk, R. et al.
#'   (2008). Social contacts and mixing patterns relevant to the spread of infectious diseases.
#'   *PLoS Medicine* 5(3), e74.
#' @family questions about attributes
#' @examples
#' messages <- read_events(
#'   system.file("extdata", "messages.csv", package = "ipp"),
#'   nodes = system.file("extdata", "staff.csv", package = "ipp")
#' )
#' mixing_matrix(messages, "team")
#' autoplot(mixing_matrix(messages, "team", by = "1 day"))
#' @export
mixing_matrix <- function(x, group, by = NULL) {
  call <- environment()
  events <- events_of(x, call, anywhere = TRUE)
  rlang::check_required(group)
  if (is.null(group)) abort_argument(group, "the name of a column, or a vector", "group", call)
  groups <- as_groups(group, events$nodes, call)
  sides <- lapply(c("from", "to"), function(end) droplevels(groups[end_rows(events, end)]))
  if (!all(vapply(sides, nlevels, 1L) %in% seq_len(max_groups))) {
    cli::cli_abort(
      "{.arg group} must have from 1 to {max_groups} groups at each end of the events."
    )
  }
  if (anyNA(groups)) {
    cli::cli_inform(
      "Left out {count_of(sum(is.na(groups)), 'node')} with no group.", class = "ipp_left_out"
    )
  }
  periods <- mixing_periods(by, events$window, call)
  if (is.null(by) && window_source(events) == "found" && nrow(events$window) > 1) {
    cli::cli_inform(c(
      "The rates count only observed time, which leaves out the silences.",
      i = "Divide them by {signif((periods$end - periods$start) / periods$observed, 2)} for rates
           over the whole span."
    ), class = "ipp_observed_time")
  }
  shape <- c(vapply(sides, nlevels, 1L), length(periods$start))
  check_result_size(shape[1], shape[2], shape[3], call)
  code <- lapply(sides, function(side) match(groups, levels(side)))
  sums <- sum_shards(events, "count_mixing", code, periods, shape)
  counts <- array(sums$counts, shape)
  if (events$type == "undirected") counts <- counts + aperm(counts, c(2, 1, 3))
  sizes <- c(table(sides[[1]]))
  active <- matrix(sums$active, shape[1], dimnames = list(names(sizes), NULL))
  report_dilution(active[, periods$observed > 0, drop = FALSE], sizes)
  rates <- counts / sizes / rep(
    replace(periods$observed, periods$observed == 0, NA), each = prod(shape[1:2])
  )
  template <- time_template(events)
  names <- list(
    group = levels(sides[[1]]), with = levels(sides[[2]]),
    period = format_time(periods$start, template)
  )
  kept <- seq_len(if (is.null(by)) 2 else 3)
  structure(array(rates, shape[kept], names[kept]),
    unit = c(POSIXct = "second", Date = "day", numeric = "unit of time")[[time_kind(template)]],
    periods = cbind(new_window(periods$start, periods$end, template), observed = periods$observed),
    sizes = sizes, active = if (is.null(by)) active[, 1] else active, class = "ipp_mixing"
  )
}

# The `counts` [group, group, period] of a shard of the events, and the numbers [group, period] of
# its `own` nodes that are `active`. `code` has each node's group at either end.
count_mixing <- function(events, own, code, periods, shape) {
  parts <- period_parts(events, periods)
  cell <- replace(code[[1]], !own, NA)[parts$from] + shape[1] *
    (code[[2]][parts$to] - 1 + shape[2] * (parts$period - 1))
  shift <- as.double(length(own)) * (parts$period - 1) - 1
  seen <- union(unique(parts$from + shift), unique(parts$to + shift))
  senders <- replace(code[[1]], !own | !seq_along(own) %in% end_rows(events, "from"), NA)
  list(
    counts = sum_by(parts$weight[!is.na(cell)], cell[!is.na(cell)], prod(shape)),
    active = tabulate(
      senders[seen %% length(own) + 1] + shape[1] * (seen %/% length(own)), shape[1] * shape[3]
    )
  )
}

max_mixing_periods <- 5e5

# The argument `by` as the `start`, `end` and `observed` time of each period.
mixing_periods <- function(by, window, call) {
  periods <- if (is.null(by)) {
    list(start = min(as.double(window$start)), end = max(as.double(window$end)))
  } else if (is.atomic(by) && length(by) == 1) {
    width <- as_duration(by, window, "by", call)
    if (observed_time(window) / width > max_mixing_periods) {
      cli::cli_abort(c(
        "A {.arg by} this short makes {format_count(round(observed_time(window) / width))} periods,
         and the limit is {format_count(max_mixing_periods)}.",
        i = "Check its unit, or give a longer one."
      ), call = call)
    }
    stats::setNames(all_bins(width, window)[c("left", "right")], c("start", "end"))
  } else {
    argument_periods(by, window, "by", "a length of time, or a table of periods", call)
  }
  c(periods, list(observed = observed_within(periods, window)))
}

# The parts of events that lie in some periods: `from`, `to`, the `period` and the total `weight`.
period_parts <- function(events, periods) {
  time <- events[["time"]]
  weight <- events$weight
  if (is_spells(events)) {
    parts <- cut_spells(time, events[["end"]], periods)
    rows <- parts$row
    period <- findInterval(parts$time, periods$start)
    weight <- weight[rows] * (parts$end - parts$time)
  } else {
    period <- findInterval(time, periods$end + time_fuzz(events$window), left.open = TRUE) + 1L
    rows <- which(time >= periods$start[period])
    period <- period[rows]
    weight <- weight[rows]
  }
  list(from = events[["from"]][rows], to = events[["to"]][rows], period = period, weight = weight)
}

report_dilution <- function(active, sizes) {
  worst <- arrayInd(which.min(active / sizes), dim(active))
  if (isTRUE(active[worst] < sizes[worst[1]])) {
    cli::cli_inform(c(
      "Members with no events{if (ncol(active) > 1) ' in a period' else ''} count in their group's
       size, and lower its rates if they were absent.",
      i = "At the lowest, {active[worst]} of the {sizes[worst[1]]} in {.val
           {names(sizes)[worst[1]]}} are active. The attribute {.val active} has the counts."
    ), class = "ipp_diluted")
  }
}

#' @export
print.ipp_mixing <- function(x, ...) {
  periods <- attr(x, "periods")
  lengths <- c(sum(periods$observed), diff(range(as.double(periods$start), as.double(periods$end))))
  times <- vapply(lengths, describe_duration, "", periods$start)
  writeLines(strwrap(paste0(
    "Events that a member of the row's group has with the column's group, per ", attr(x, "unit"),
    ". Only observed time counts, which is ", times[1],
    if (times[1] != times[2]) paste(" out of", times[2]), "."
  )))
  print(signif(array(x, dim(x), dimnames(x)), 3), ...)
  invisible(x)
}

#' @rdname mixing_matrix
#' @export
as.data.frame.ipp_mixing <- function(x, ...) {
  cells <- expand.grid(dimnames(x)[1:2], KEEP.OUT.ATTRS = FALSE)
  periods <- attr(x, "periods")[c("start", "end")]
  data.frame(
    cells, periods[rep(seq_len(nrow(periods)), each = nrow(cells)), ], rate = c(x), row.names = NULL
  )
}

#' Make events from gatherings
#'
#' Many logs record groups and not pairs: the birds of a flock, the people at a meeting, the authors
#' of a paper. `as_gatherings()` gives each pair of a gathering's members one event. Ecologists call
#' this the gambit of the group (Whitehead and Dufault, 1999). The events remember their gatherings,
#' so the [tests][ipp_units] count a crowd as one piece of evidence.
#'
#' # The three forms
#'
#' | `x` has | Give |
#' |---|---|
#' | a row for each member of each gathering | `node`, `gathering` and `time` |
#' | a row for each gathering and a column for each node, as asnipe makes it | `time` |
#' | a row for each sighting of a node at a place | `node`, `place`, `time` and `within` |
#'
#' Sightings at one place are one gathering for as long as each comes at most `within` after the one
#' before. In a matrix, any entry above 0 makes a member. A column that you do not choose is found
#' by its name, and a message says which were taken. Ids and times are read as by [as_events()].
#'
#' A gathering's time is that of its earliest row, and the order of the rows does not matter. A
#' member that is listed twice counts once. A node that is only ever seen alone is kept, with no
#' events.
#'
#' A gathering of \eqn{m} makes \eqn{m (m - 1) / 2} events. If there would be
#' [too many][ipp_limits], an error names the largest gatherings before any pair is made.
#'
#' @param x A data frame, a matrix (dense or sparse), or the paths of files that [read_events()]
#'   could open.
#' @param node,gathering,place The columns of the nodes' ids, and of the gatherings' ids or the
#'   places, each by name or position. `NULL` finds them.
#' @param time The column of times, or several as in [as_events()]. For a matrix, it may also be a
#'   vector with the time of each row.
#' @param within For sightings, the longest gap within a gathering: a number in the unit of the
#'   times, a `difftime`, or text such as `"2 min"`. With 0, a gathering is all who were seen at one
#'   place and time.
#' @param weight `"pair"` gives every event the weight 1. `"share"` gives it 1 / (members - 1), so
#'   that each member gains 1 from a crowd as from a couple (Newman, 2001).
#' @param nodes The nodes and their metadata, as in [as_events()]. It must list every id.
#' @param ... Arguments of [read_events()] that say how to read the table: `na_action`, `na`,
#'   `time_format`, `tz`, `decimal`, `sep`, `header`, `skip`, `comment`, `encoding`, `sheet` and
#'   `quote`.
#' @param window When the network was observed, as in [as_events()].
#' @return Undirected [events][as_events()], in the order of time. Their table has the column
#'   `gathering`. It holds the ids from `x`, or else numbers the gatherings in the order of the
#'   matrix's rows or of time. A gathering of one has no events, and `print()` counts those.
#' @references Newman, M. E. J. (2001). Scientific collaboration networks. II. Shortest paths,
#'   weighted networks, and centrality. *Physical Review E* 64, 016132.
#'
#'   Whitehead, H. and Dufault, S. (1999). Techniques for analyzing vertebrate social structure
#'   using identified individuals: review and recommendations. *Advances in the Study of Behavior*
#'   28, 33--74.
#' @seealso `vignette("gatherings")` goes from sightings to communities.
#' @examples
#' visits <- data.frame(
#'   bird = c("a", "b", "c", "a", "a", "c", "d"), feeder = c(1, 1, 1, 1, 2, 2, 1),
#'   time = c(0, 20, 45, 50, 600, 610, 900)
#' )
#' as_gatherings(visits, node = "bird", place = "feeder", time = "time", within = 30)
#'
#' flocks <- rbind(c(a = 1, b = 1, c = 1, d = 0), c(1, 0, 1, 0), c(0, 0, 0, 1))
#' as_gatherings(flocks, time = c(0, 600, 900), weight = "share")
#' @export
as_gatherings <- function(x, node = NULL, gathering = NULL, time = NULL, place = NULL,
                          within = NULL, weight = c("pair", "share"), nodes = NULL, ...,
                          window = NULL) {
  call <- environment()
  weight <- rlang::arg_match(weight)
  members <- member_arguments(node, gathering, place, within, call)
  table <- member_table(x, members, time, reading_layout(..., call = call), call)
  if (length(table$time) == 0) abort_no_events(call)
  template <- restore_time(double(), table$time)
  na_action <- table$layout$na_action %||% "fail"
  rows <- drop_blank_rows(index_rows(table), na_action, table$origin, call, names(members))
  ids <- table[["ids"]] %||% rows$from$ids
  settled <- settle_nodes(ids, ids, nodes, "undirected", table$layout, call)
  places <- sort_ids(rows$to$ids)
  twins <- if (is.character(places)) note_twins(places, "ids", paste0(names(members)[2], "s"))
  if (!is.null(twins)) cli::cli_inform("{twins}", class = "ipp_doubtful_ids")
  task <- list(threads = resolve_threads(call = call))
  found <- cpp_find_gatherings(
    recode_ids(rows$from, settled$from[match(rows$from$ids, ids)]),
    recode_ids(rows$to, match(rows$to$ids, places)), rows$time, length(places),
    longest_gap(within, template, call), task
  )
  if (is.null(within)) report_members(found, places)
  rows <- gathering_rows(found, places, is.null(within), weight, template, task, call)
  where <- function(positions) {
    paste("the gathering", name_values(unique(rows$gathering[positions])))
  }
  events <- settle_events(rows, settled$nodes, window, template, "undirected", where, call)
  events[["lone"]] <- sum(found$size == 1L)
  events
}

# The choices of the two columns of ids, by the names of their arguments.
member_arguments <- function(node, gathering, place, within, call) {
  if (!is.null(gathering) && !is.null(c(place, within))) {
    cli::cli_abort("Give {.arg gathering}, or else {.arg place} and {.arg within}.", call = call)
  }
  if (!is.null(place) && is.null(within)) {
    cli::cli_abort(c(
      "Sightings need {.arg within}, the longest gap within a gathering.",
      i = "Give a length of time, or 0 to join only the sightings of one time."
    ), call = call)
  }
  if (!is.null(within) && !identical(within, 0) && !identical(within, 0L)) {
    check_duration(within, call = call)
  }
  members <- list(node = node, gathering = gathering, place = place)
  members <- members[c("node", if (is.null(within)) "gathering" else "place")]
  check_column_choices(members, call)
  members
}

reading_layout <- function(..., call) {
  known <- c(
    "na_action", "na", "time_format", "tz", "decimal", "sep", "header", "skip", "comment",
    "encoding", "sheet", "quote"
  )
  unknown <- setdiff(rlang::names2(list(...)), known)
  if (length(unknown) > 0) {
    cli::cli_abort(c(
      "{.fn as_gatherings} has no argument {.arg {unknown}}.",
      i = "Its dots take {.arg {known}}, by name."
    ), call = call)
  }
  new_layout(..., type = "undirected", call = call)
}

# Any of the three forms as a table whose `from` is the node, and whose `to` is its gathering or
# place.
member_table <- function(x, members, time, layout, call) {
  is_path <- is_path_or_table(x, call)
  if (identical(members, list(node = NULL, gathering = NULL))) {
    wide <- as_incidence(if (is_path) read_incidence(x[1], layout, call) else x, time, call)
    if (!is.null(wide)) {
      if (is_path) check_string(x, call = call)
      return(incidence_table(wide$x, wide$time, layout, call))
    }
  }
  check_column_choices(list(time = time), call)
  layout$members <- members
  layout$given["time"] <- list(time)
  if (is.matrix(x)) x <- as.data.frame(x)
  if (is_path) read_event_table(x, layout, call = call) else frame_table(x, layout, call)
}

# TRUE for paths, and FALSE for a table.
is_path_or_table <- function(x, call) {
  is_path <- is.character(x) && is.null(dim(x)) && length(x) > 0 && !anyNA(x)
  if (!is_path && length(dim(x)) != 2) {
    abort_argument(x, "a data frame, a matrix or the path of a file", "x", call)
  }
  is_path
}

# The argument `within` in the unit of the times. Rows that name their gathering have no limit.
longest_gap <- function(within, template, call) {
  if (!has_unit(within)) {
    return(as.double(within %||% Inf))
  }
  as_duration(within, new_window(0, 1, template), "within", call)
}

# Says what was made of rows that give the `ids` of their gatherings.
report_members <- function(found, ids) {
  spread <- which(found$last > found$time)
  if (length(spread) > 0) {
    cli::cli_inform(c(
      "{count_of(length(spread), 'gathering')}, such as {quote_text(ids[spread[1]])},
       {cli::qty(length(spread))}{?has/have} rows at several times, and take{?s/} the earliest.",
      i = "If one id stands for several gatherings, as when each day's start from 1, make the ids
           differ first."
    ), class = "ipp_doubtful_rows")
  }
  repeats <- length(found$member) - sum(found$size)
  if (repeats > 0) {
    cli::cli_inform(
      "Dropped {count_of(repeats, 'row')} whose member was listed already.",
      class = "ipp_dropped_rows"
    )
  }
}

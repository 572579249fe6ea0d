#' Subset and combine events
#'
#' `subset()` keeps the events among some nodes, in some periods or of some layers. `c()` joins sets
#' of events of one type and one class of time.
#'
#' After `subset()`, the window is the part of the old one that lies in `window`, and the nodes keep
#' their order. After `c()`, the window is the union of the windows, so time between them counts as
#' not observed. Nodes are matched by id: those of the first set keep their order, and new ones
#' follow. Each node's metadata come from the first set that has a value, and a message names any
#' that disagree. Nothing is deduplicated. Gatherings of different sets stay apart, and get new ids
#' if need be. `subset()` cuts spells to the time inside `window`. Spells and instants cannot be
#' joined. Simulated events no longer know their true intensities after either function.
#'
#' @param x Events, from [as_events()].
#' @param subset A condition on the columns of the node table, such as `team == "sales"`. An event
#'   is kept if both its nodes meet it. `NULL` keeps all.
#' @param window The periods to keep, given as in [as_events()]. Both ends belong to a period.
#'   `NULL` keeps all.
#' @param nodes The ids of the nodes to keep. `NULL` keeps all. Each of `subset` and `nodes` also
#'   takes what the other does.
#' @param ... For `c()`, events, or anything that [as_events()] takes. Not used by `subset()`.
#' @param layers Another name for the `layer` of `subset()`.
#' @param layer For `subset()`, the names of the layers to keep, or `NULL` for all. For `c()`,
#'   `TRUE` makes each set of events a layer, with the name of its argument, as in
#'   `c(calls = x, texts = y, layer = TRUE)`. With `FALSE`, events keep the layers that they have.
#' @return Events.
#' @examples
#' messages <- read_events(
#'   system.file("extdata", "messages.csv", package = "ipp"),
#'   nodes = system.file("extdata", "staff.csv", package = "ipp")
#' )
#' subset(messages, team == "sales")
#'
#' monday <- subset(messages, window = c("2024-03-11 08:00", "2024-03-11 18:00"))
#' tuesday <- subset(messages, window = c("2024-03-12 08:00", "2024-03-12 18:00"))
#' c(monday, tuesday)
#' @method subset ipp_events
#' @export
subset.ipp_events <- function(x, subset = NULL, window = NULL, nodes = NULL, ..., layers = NULL,
                              layer = NULL) {
  rlang::check_dots_empty()
  validate_events(x)
  x <- within_layers(x, list(layer = layer, layers = layers), environment())
  choices <- list(
    subset = evaluate_nodes(rlang::enquo(subset), x$nodes, "subset"),
    nodes = evaluate_nodes(rlang::enquo(nodes), x$nodes, "nodes")
  )
  # In subset(x, nodes = ids, periods), the argument without a name is the window.
  if (!missing(nodes) && missing(window) && !is.logical(choices$subset)) {
    window <- choices$subset
    choices$subset <- NULL
  }
  x <- if (is.null(window)) {
    slice_events(x, seq_len(nrow(x)))
  } else {
    source <- argument_source(window)
    window <- as_window(window, time_template(x))
    # The gaps of one stretch of found periods are still silences.
    if (nrow(window) == 1 && window_source(x) == "found") source <- "found"
    crop_events(with_window(x, intersect_windows(x$window, window), source))
  }
  choices <- Filter(Negate(is.null), choices)
  if (length(choices) > 0) {
    chosen <- Map(choose_nodes, list(x$nodes), choices, names(choices), list(environment()))
    x <- keep_nodes(x, Reduce(`&`, chosen))
  }
  if (nrow(x) == 0) {
    cli::cli_abort(c("No event is left.", i = "Keep more nodes, or a wider {.arg window}."))
  }
  x
}

keep_nodes <- function(x, chosen) {
  x <- slice_events(x, chosen[x[["from"]]] & chosen[x[["to"]]])
  position <- cumsum(chosen)
  for (end in c("from", "to")) x[[end]] <- position[x[[end]]]
  x$nodes <- bind_columns(table_rows(x$nodes, chosen))
  x
}

# A condition on the events' rows, as for a data frame, is the likely mistake.
evaluate_nodes <- function(condition, table, arg = "nodes", call = caller_env()) {
  rlang::try_fetch(rlang::eval_tidy(condition, table), error = function(cause) {
    cli::cli_abort(c(
      "{.arg {arg}} must be ids, or a condition on the node table's {.field {names(table)}}.",
      i = "To choose times, use {.arg window}. To choose events, use {.code x[rows, ]}."
    ), parent = cause, call = call)
  })
}

choose_nodes <- function(table, nodes, arg = "nodes", call = caller_env()) {
  if (is.logical(nodes) && length(nodes) == nrow(table)) {
    return(nodes %in% TRUE)
  }
  if (!is.atomic(nodes) || is.logical(nodes)) {
    abort_argument(nodes, "ids, or TRUE or FALSE for each node", arg, call)
  }
  table$node %in% table$node[locate_nodes(nodes, table$node, "The events have no", call)]
}

# A list of events as one.
join_events <- function(parts, call) {
  first <- parts[[1]]
  type <- first$type
  check_alike(vapply(parts, `[[`, "", "type"), "type", call)
  kinds <- vapply(parts, function(part) time_kind(time_template(part)), "")
  check_alike(kinds, "class of time", call)
  check_alike(paste0(vapply(parts, event_noun, ""), "s"), "kind", call)
  check_all_layered(parts, call)
  merged <- merge_nodes(lapply(parts, `[[`, "nodes"), type)
  report_conflicts(parts, merged)
  gather <- function(f) cpp_concatenate(lapply(parts, f))
  ends <- function(role) {
    cpp_concatenate(Map(function(part, rows) renumber(part[[role]], rows), parts, merged$rows))
  }
  weight <- if (!all(vapply(parts, function(part) is.null(part[["weight"]]), NA))) {
    gather(function(part) part$weight)
  }
  window <- join_periods(
    gather(function(part) as.double(part$window$start)),
    gather(function(part) as.double(part$window$end)),
    time_template(parts[[1]])
  )
  time <- gather(function(part) part[["time"]])
  is_default <- nrow(window) == 1 && all(vapply(parts, window_source, "") == "default")
  new_events(ends("from"), ends("to"), time, weight, merged$nodes, window, type,
    end = if (is_spells(first)) gather(function(part) part$end),
    layer = bind_layers(lapply(parts, `[[`, "layer")),
    gathering = join_gatherings(parts),
    clock = new_clock(time, window, if (is_default) "default" else "given")
  )
}

renumber <- function(code, rows) {
  if (identical(rows, seq_along(rows))) code else rows[code]
}

check_alike <- function(values, what, call = caller_env()) {
  if (length(unique(values)) > 1) {
    cli::cli_abort(c(
      "Events must have one {what} to be combined, but these are {unique(values)}.",
      i = "Make them alike with {.fn as_events}."
    ), call = call)
  }
}

check_all_layered <- function(parts, call) {
  plain <- vapply(parts, function(part) is.null(part[["layer"]]), NA)
  if (any(plain) && !all(plain)) {
    cli::cli_abort(c(
      "Events with layers can't be joined to events without.",
      i = "Give the others a kind with {.code x$layer <- \"name\"}, or pool the layers with
           {.code x$layer <- NULL}."
    ), call = call)
  }
}

# What some ids become when each of `old` is replaced by its `new`, again and again.
final_ids <- function(ids, old, new) {
  for (step in seq_along(old)) {
    at <- match(ids, old)
    if (all(is.na(at))) break
    ids[!is.na(at)] <- new[at[!is.na(at)]]
  }
  ids
}

# The events in the layers that are `given`, under either name of that argument.
within_layers <- function(x, given, call) {
  given <- Filter(Negate(is.null), given)
  if (length(given) > 1) {
    cli::cli_abort("Give {.arg layer} or {.arg layers}, not both.", call = call)
  }
  if (length(given) == 0) x else keep_layers(x, locate_layers(given[[1]], x, names(given), call))
}

# Events that are on a cluster: the `nodes`, `window`, `type` and `clock` of events, and in place
# of rows
#
# count, has_weights  what the rows are like
# mean_length         of spells, or NULL for instants
# sample, span        as from time_sample() and event_span()
# has_gatherings      whether the rows name their gatherings
# targets             NULL, or as from new_targets(), with the `layer_counts`
# id, workers         the name of the link to them (distributed-link.R), and the number of shards
new_distributed <- function(link, nodes, window, type, count, has_weights, mean_length, clock,
                            summaries = NULL) {
  structure(
    c(list(
      nodes = nodes, window = window, type = type, count = count, has_weights = has_weights,
      mean_length = mean_length, clock = clock, id = link$id, workers = length(link$cluster),
      format_version = format_version
    ), summaries),
    class = c("ipp_distributed", "ipp_events")
  )
}

validate_distributed <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_format_version(if (is.list(x)) x$format_version, arg, call)
  sound <- c(
    nodes = is.data.frame(x$nodes) && is.character(x$nodes$node), window = is_window(x$window),
    type = rlang::is_string(x$type, event_types), count = is_number(x$count),
    id = rlang::is_string(x$id)
  )
  check_sound(sound, arg, call)
  x
}

#' @export
as_events.ipp_distributed <- function(x, ...) { # nolint: object_name_linter.
  if (!all(vapply(list(...), is.null, NA))) {
    cli::cli_abort(c(
      "Events can't be changed once they are on a cluster.",
      i = "Give these arguments to {.fn distribute_events}."
    ))
  }
  validate_distributed(x)
}

#' @method print ipp_distributed
#' @export
print.ipp_distributed <- function(x, ...) {
  validate_distributed(x)
  link <- find_link(x$id)
  is_held <- !is.null(link) && all(vapply(link$cluster, is_open_node, NA))
  writeLines(c(
    paste("<ipp_distributed>", describe_events(x)),
    describe_window(x$window), describe_layers(x),
    if (is_held) paste("Held by", count_of(x$workers, "worker")) else "No longer on a cluster"
  ))
  invisible(x)
}

#' @method summary ipp_distributed
#' @export
summary.ipp_distributed <- function(object, ...) {
  validate_distributed(object)
}

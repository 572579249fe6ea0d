# Events from networkDynamic objects.

#' @export
as_events.networkDynamic <- function(x, # nolint: object_name_linter.
                                     from = NULL, to = NULL, time = NULL, weight = NULL,
                                     nodes = NULL, window = NULL, type = NULL, ..., end = NULL,
                                     duration = NULL) {
  rlang::check_installed("networkDynamic", "to read networkDynamic objects.")
  check_no_endpoints(from, to)
  if (!is.null(time)) cli::cli_abort("{.arg time} must be NULL: the times are the spells' onsets.")
  lasting <- wants_own_ends(end, duration)
  spells <- networkDynamic::get.edge.activity(x, as.spellList = TRUE)
  if (is.null(c(end, duration)) && any(spells$terminus > spells$onset)) {
    cli::cli_inform(
      "Each spell is taken as an instant, at its onset. For events that last, give
       {.code end = TRUE}.",
      class = "ipp_columns"
    )
  }
  window <- window %||% observation_periods(x, spells$onset[is.finite(spells$onset)])
  if (lasting) spells <- lasting_spells(x, spells, weight)
  spells$onset <- with_known_starts(
    list(time = spells$onset, end = spells$terminus), window, double(), environment()
  )
  graph <- network_graph(x, spells$edge.id, environment())
  onset <- replace(spells$onset, spells$onset == Inf, NA)
  edges <- utils::modifyList(graph$edges, changing_attributes(x, spells))
  graph$edges <- c(list(time = onset), edges, if (lasting) list(.end = spells$terminus))
  graph_events(graph, 1, weight, nodes, window, type, ..., end = if (lasting) ".end" else FALSE)
}

wants_own_ends <- function(end, duration, call = caller_env()) {
  column <- Find(is_chosen, list(end, duration))
  own <- isTRUE(column) || rlang::is_string(column, c("terminus", "end", "duration"))
  if (!is.null(column) && !own) {
    abort_argument(column, "TRUE or FALSE for a networkDynamic object", "end", call)
  }
  !is.null(column)
}

# The spells, cut wherever their weight changes.
lasting_spells <- function(x, spells, weight) {
  history <- paste0(if (is.character(weight)) weight else if (is.null(weight)) "weight", ".active")
  cuts <- Map(function(edge, onset, terminus) {
    changes <- as.double(edge$atl[[history]][[2]])
    c(onset, sort(unique(changes[changes > onset & changes < terminus])), terminus)
  }, x$mel[spells$edge.id], spells$onset, spells$terminus)
  list(
    edge.id = rep(spells$edge.id, lengths(cuts) - 1), terminus = unlist(lapply(cuts, `[`, -1)),
    onset = unlist(lapply(cuts, utils::head, -1))
  )
}

# Edge attributes that change with time, such as `weight.active`, at the onset of each spell.
changing_attributes <- function(x, spells) {
  names <- grep(".[.]active$", network::list.edge.attributes(x), value = TRUE)
  plain_attributes(sub("[.]active$", "", names), function(name) {
    Map(function(edge, onset) {
      history <- edge$atl[[paste0(name, ".active")]]
      held <- matrix(as.double(history[[2]]), ncol = 2)
      at <- which(held[, 1] == onset | held[, 1] < onset & onset < held[, 2])
      if (length(at) > 0) history[[1]][[at[1]]] else edge$atl[[name]]
    }, x$mel[spells$edge.id], spells$onset)
  })
}

# The object's own periods of observation, if they are finite and hold every onset.
observation_periods <- function(x, onset) {
  periods <- network::get.network.attribute(x, "net.obs.period")$observations
  edges <- matrix(as.double(unlist(periods)), ncol = 2, byrow = TRUE)
  if (nrow(edges) == 0 || !all(is.finite(edges)) || any(edges[, 1] >= edges[, 2])) {
    return(NULL)
  }
  window <- join_periods(edges[, 1], edges[, 2], double())
  if (all(inside_window(onset, window), na.rm = TRUE)) window
}

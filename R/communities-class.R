# The result of track_communities(): clusters, with what became of them in attributes.

#' @export
`$.ipp_communities` <- function(x, name) {
  attr(x, name, exact = TRUE)
}

#' @rdname track_communities
#' @export
as.data.frame.ipp_communities <- function(x, ...) {
  slices <- distinct_slices(x)
  labels <- c(t(x[, slices, drop = FALSE]))
  node <- rep(seq_len(nrow(x)), each = length(slices))
  last <- cumsum(tabulate(data.table::rleid(node, labels)))
  first <- c(1L, last + 1L)[seq_along(last)]
  time <- function(at) attr(x, "times")[slices][(at - 1) %% length(slices) + 1]
  stays <- data.frame(
    node = rownames(x)[node[first]], community = labels[first], start = time(first),
    end = time(last)
  )
  structure(stays[!is.na(stays$community), ], row.names = seq_len(sum(!is.na(labels[first]))))
}

# A community goes by the `groups` that make up most of it. Without those, or where another has the
# same, it goes by its busiest members.
community_names <- function(x, groups) {
  names <- short_labels(display_names(attr(x, "nodes")), 24)
  count <- nrow(attr(x, "centres"))
  weights <- label_sizes(cbind(as.matrix(x), x$main), count)
  parts <- vapply(seq_len(count), function(id) {
    own <- which(weights[id, ] > 0)
    weight <- weights[id, own]
    shares <- if (!is.null(groups)) proportions(sort(tapply(weight, groups[own], sum), TRUE))
    leading <- if (isTRUE(shares[1] > 0)) names(shares)[c(TRUE, shares[-1] >= 0.2)]
    busiest <- own[utils::head(order(!x$main[own] %in% id, -weight * x$events[own]), 2)]
    c(toString(short_labels(leading, 18)), toString(names[busiest]))
  }, character(2))
  is_shared <- parts[1, ] %in% parts[1, duplicated(parts[1, ])]
  ifelse(parts[1, ] == "", parts[2, ],
    ifelse(is_shared, paste0(parts[1, ], " (", parts[2, ], ")"), parts[1, ])
  )
}

# The rows of the history that a printout gives.
printed_history <- 8

#' @rdname track_communities
#' @export
print.ipp_communities <- function(x, ...) {
  count <- nrow(attr(x, "centres"))
  history <- utils::head(x$history, printed_history)
  nodes <- count_of(sum(!is.na(x$main)), "node")
  sizes <- tabulate(x$main)
  writeLines(strwrap(exdent = 2, c(
    if (count == 1) {
      paste0("<ipp_communities> No groups were found: the ", nodes, " form one community.")
    } else {
      paste0(
        "<ipp_communities> ", count, " communities among ", nodes, ". By where they have most ",
        "events, the nodes fall into sets of ",
        name_some(sort(sizes[sizes > 0], decreasing = TRUE), format_count, 12), "."
      )
    },
    if (x$by_position && count > 1) {
      "Nodes keep away from their own kind, so these are clusters of positions."
    },
    if (count > 1 && nrow(history) == 0) "None is born, merges, splits or dies.",
    if (nrow(history) > 0) history_sentences(history),
    if (nrow(x$history) > nrow(history)) {
      paste0("$history has ", count_of(nrow(x$history) - nrow(history), "more row"), ".")
    },
    if (nrow(x$switches) > 0) {
      paste0("$switches has ", count_of(nrow(x$switches), "move"), " of single nodes.")
    },
    "Use autoplot() for the flow, and as.data.frame() for each node's stays."
  )))
  invisible(x)
}

history_sentences <- function(history) {
  ids <- function(x) vapply(x, function(x) if (length(x) > 0) name_all(paste(x), 5) else "", "")
  from <- ids(history$from)
  to <- ids(history$to)
  size <- paste0(", with ", vapply(history$size, count_of, "", "member"))
  what <- cbind(
    birth = paste0(to, " is born", size), death = paste0(from, " dies", size),
    merge = paste(from, "merge into", to), split = paste(from, "splits into", to)
  )
  what <- what[cbind(seq_along(from), match(history$kind, colnames(what)))]
  paste0(format_time(as.double(history$time), history$time), ": ", what, ".")
}

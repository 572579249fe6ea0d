# A few series or points, drawn over the rest and named.

# Dark enough to stand out from any group's colour, once those are faded.
highlight_colours <- c("#000000", "#B2182B", "#08306B", "#00592B", "#6A1B9A", "#7F4F00")

max_highlights <- 12

# The rows of the nodes that the argument `highlight` names.
highlight_rows <- function(highlight, ids, call = caller_env()) {
  if (is.null(highlight)) {
    return(integer())
  }
  if (!is.atomic(highlight) || is.logical(highlight) || length(highlight) == 0) {
    abort_argument(highlight, "a vector of node ids", "highlight", call)
  }
  rows <- unique(locate_nodes(highlight, ids, "Can't highlight the unknown", call))
  if (length(rows) > max_highlights) {
    cli::cli_abort(c(
      "{.arg highlight} has {length(rows)} nodes, and at most {max_highlights} can be named.",
      i = "To mark many nodes, make them a {.arg group}."
    ), call = call)
  }
  rows
}

# What is written on the plot for each of some ids: the id, or a letter if there is no room.
name_tags <- function(ids, type) {
  room <- if (type == "snapshots") 10 else max(10, 22 / length(ids))
  if (any(nchar(ids, allowNA = TRUE) > room, na.rm = TRUE)) LETTERS[seq_along(ids)] else ids
}

# Layers for the paths of the nodes `ids`. Each is named once in every panel, at a time of its own,
# so that names do not cover each other.
highlight_series <- function(data, ids) {
  data$label <- name_tags(ids, "paths")[match(data$node, ids)]
  colours <- rep_len(highlight_colours, length(ids))
  along <- ggplot2::aes(.data$time, .data$value, group = .data$segment)
  layers <- lapply(seq_along(ids), function(h) {
    rows <- which(data$node == ids[h])
    lone <- is_alone(data$segment[rows])
    named <- vapply(split(rows, data$dimension[rows], drop = TRUE), function(within) {
      label_row(within, data$value, (h - 1:0) / length(ids))
    }, 1L)
    list(
      marks = list(
        ggplot2::geom_line(along, data[rows[!lone], ],
          colour = colours[h], linewidth = 0.7, inherit.aes = FALSE
        ),
        ggplot2::geom_point(along, data[rows[lone], ],
          colour = colours[h], size = 1, inherit.aes = FALSE
        )
      ),
      name = name_layer(data[named, ], "time", "value", colours[h])
    )
  })
  c(lapply(layers, `[[`, "marks"), lapply(layers, `[[`, "name"))
}

# Of the middle of a `stretch` (two shares) of a series' rows, the row farthest from the crowd.
label_row <- function(rows, values, stretch) {
  stretch <- stretch + c(0.3, -0.3) * diff(stretch)
  rows <- rows[ceiling(stretch[1] * length(rows)):ceiling(stretch[2] * length(rows))]
  rows[which.max(abs(values[rows] - stats::median(values)))]
}

# Names go above and below their points in turn, from the top of each panel down.
highlight_points <- function(data, vertical, ids) {
  data$label <- name_tags(ids, "snapshots")[match(data$node, ids)]
  rank <- stats::ave(-as.double(data[[vertical]]), data$panel, FUN = function(y) order(order(y)))
  above <- rank %% 2 == 1
  list(
    ggplot2::geom_point(ggplot2::aes(colour = .data$group), data, size = 2.2, show.legend = FALSE),
    ggplot2::geom_point(data = data, shape = 1, size = 2.6, stroke = 0.7, colour = "black"),
    name_layer(data[above, ], "x", vertical, "black", -0.25),
    name_layer(data[!above, ], "x", vertical, "black", 1.25)
  )
}

# A name beside its point, on the side nearer the middle of the panel so that it is not cut off.
name_layer <- function(data, x, y, colour, vjust = "inward") {
  if (nrow(data) > 0) {
    ggplot2::geom_label(ggplot2::aes(.data[[x]], .data[[y]], label = .data$label), data,
      colour = colour, fill = "white", alpha = 0.85, size = 2.9, hjust = "inward", vjust = vjust,
      label.padding = ggplot2::unit(0.15, "lines"), inherit.aes = FALSE
    )
  }
}

# What a caption must say of the highlighted nodes `x`: whom the letters stand for, and who has
# nothing to draw.
highlight_note <- function(x, type) {
  ids <- as.character(rownames(x))
  tags <- name_tags(ids, type)
  absent <- ids[rowSums(!is.na(coordinate(x, 1))) == 0]
  c(
    if (!identical(tags, ids)) paste(tags, "is", ids, collapse = "; "),
    if (length(absent) > 0) paste("No position to show for", name_some(absent, identity))
  )
}

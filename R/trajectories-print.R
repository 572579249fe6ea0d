#' @method print ipp_trajectories
#' @export
print.ipp_trajectories <- function(x, ...) {
  if (length(dim(x)) != 3) { # drop() and `dim<-` keep the class but not the shape.
    print(as.array(x), ...)
    return(invisible(x))
  }
  validate_trajectories(x)
  times <- attr(x, "times")
  metadata <- names(attr(x, "nodes"))[-1]
  missing <- if (anyNA(x)) mean(is.na(coordinate(x, 1))) else 0
  absent <- if (any(attr(x, "absent"))) mean(attr(x, "absent")) else 0
  writeLines(c(
    paste0("<ipp_trajectories> ", describe_shape(dim(x))),
    if (length(times) > 0) paste("Times:   ", describe_span(times)),
    if (length(metadata) > 0) paste("Metadata:", toString(metadata, width = 70)),
    if (missing > 0) paste0("Missing:  ", format(100 * missing, digits = 2), "% of positions"),
    if (absent > 0) {
      paste0("Absent:   ", format(100 * absent, digits = 2), "%, which plots leave out")
    },
    if (!is.null(attr(x, "view"))) paste("Axes:    ", toString(axis_labels(x), width = 70)),
    if (shows_directions(x)) "Made from directions: positions scaled to length 1.",
    if (resolve_normalise(NULL, x)) "Plots and clusters use their directions; see ?unit_norm.",
    if (!is.null(attr(x, "se"))) "With standard errors.",
    "Index as x[node, dimension, time], or use as.data.frame() or autoplot()."
  ))
  invisible(x)
}

describe_span <- function(times) {
  paste(unique(format_time(range(as.double(times)), times)), collapse = " to ")
}

describe_shape <- function(shape) {
  toString(mapply(count_of, shape, c("node", "dimension", "time")))
}

#' @rdname trajectories
#' @method summary ipp_trajectories
#' @export
summary.ipp_trajectories <- function(object, ...) {
  validate_trajectories(object)
  describe_dimension <- function(k) {
    values <- coordinate(object, k)
    seen <- values[!is.na(values)]
    if (length(seen) == 0) {
      return(rep(NA_real_, 5))
    }
    between <- sum(sweep(values, 2, colMeans(values, na.rm = TRUE))^2, na.rm = TRUE)
    c(mean(seen), stats::sd(seen), range(seen), between / sum((seen - mean(seen))^2))
  }
  columns <- c(mean = 0, sd = 0, min = 0, max = 0, between_nodes = 0)
  table <- t(vapply(seq_len(ncol(object)), describe_dimension, columns))
  structure(data.frame(dimension = seq_len(ncol(object)), table),
    shape = dim(object), class = c("summary.ipp_trajectories", "data.frame")
  )
}

#' @method print summary.ipp_trajectories
#' @export
print.summary.ipp_trajectories <- function(x, digits = 3, ...) {
  shape <- attr(x, "shape")
  if (!is.null(shape)) writeLines(paste("Trajectories:", describe_shape(shape)))
  print(as.data.frame(x), digits = digits, row.names = FALSE)
  cat("between_nodes: the share of variance between nodes at one time; the rest is shared drift.\n")
  invisible(x)
}

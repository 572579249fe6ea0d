# Layers: the kind of each event. Events hold them as the factor `layer`, or have none.

# The names of the layers of some events, which may be on a cluster, or NULL.
layer_names <- function(events) {
  levels(events[["layer"]] %||% events[["targets"]]$layer)
}

# The argument `layer` of a function that reads several `logs`. If it makes each log a layer, this
# gives their names, and otherwise NULL. `own` holds names for the logs that the user did not name.
layers_of_logs <- function(layer, logs, own = NULL, call = caller_env()) {
  if (is.character(layer) && length(layer) == length(logs) && length(logs) > 1) {
    names(logs) <- layer
  } else if (!isTRUE(layer)) {
    return(NULL)
  }
  names <- id_labels(rlang::names2(logs))
  if (!is.null(own)) names <- names %|% own
  if (anyNA(names)) {
    cli::cli_abort(c(
      "To be a layer, each log needs a name, and log {which(is.na(names))[1]} has none.",
      i = "Name them as in {.code c(calls = x, texts = y, layer = TRUE)}."
    ), call = call)
  }
  names
}

# The same for files, which may go by their own names.
layers_of_files <- function(layer, files, call = caller_env()) {
  stems <- sub("(.)[.][^.]*$", "\\1", sub("[.](gz|bz2|xz|zip)$", "", basename(files)))
  layers_of_logs(layer, files, stems, call)
}

one_layer <- function(name, count) {
  structure(rep(1L, count), levels = name, class = "factor")
}

# Words for a missing kind. Fewer words count than among ids, since "None" can well be a kind.
missing_layers <- c("NA", "<NA>", "#N/A", "\\N")

# A column of any type as a factor, with NA for a blank. A factor keeps the order of its levels.
as_layer <- function(x, na = NULL) {
  if (is.null(x)) {
    return(NULL)
  }
  index <- blank_ids(index_ids(x), na %||% missing_layers)
  names <- if (is.factor(x) || length(index$ids) == 0) unique(index$ids) else sort_ids(index$ids)
  code <- replace(integer(max(0, index$used)), index$used, match(index$ids, names))[index$code]
  structure(code, levels = as.character(names), class = "factor")
}

# The layers of several tables as one factor. Those of the first keep their order.
bind_layers <- function(layers) {
  if (is.null(layers[[1]])) {
    return(NULL)
  }
  names <- unique(unlist(lapply(layers, levels)))
  codes <- lapply(layers, function(layer) match(levels(layer), names)[layer])
  structure(bind_vectors(codes), levels = names, class = "factor")
}

# The layers that occur, checked.
settle_layers <- function(layer, call) {
  if (is.null(layer)) {
    return(NULL)
  }
  layer <- as_layer(layer, character())
  review_layers(levels(layer), length(layer), call)
  layer
}

# So many layers are allowed however short the log is.
few_layers <- 10

review_layers <- function(names, rows, call) {
  if (length(names) > max(few_layers, rows / 2)) {
    cli::cli_abort(c(
      "{.arg layer} has a value of its own for nearly every row: {format_count(length(names))}
       distinct values in {format_count(rows)} rows.",
      x = "Events of different layers have nothing in common, so no two nodes would be alike.",
      i = "Choose a column of a few kinds, or pool its values first, as with {.fn cut}."
    ), call = call)
  }
  twins <- note_twins(names, "kinds", "layers")
  if (!is.null(twins)) cli::cli_inform("{twins}", class = "ipp_doubtful_ids")
}

# The numbers, among the layers of some events, of those that a user names.
locate_layers <- function(layers, events, arg, call) {
  known <- layer_names(events)
  if (is.null(known)) {
    cli::cli_abort(c(
      "{.arg {arg}} is given, but the events have no layers.",
      i = "To make some, give {.arg layer} to {.fn read_events} or {.fn as_events}."
    ), call = call)
  }
  if (!is.atomic(layers) || length(layers) == 0) {
    abort_argument(layers, "a vector of the names of layers", arg, call)
  }
  layers <- id_labels(layers)
  unknown <- setdiff(layers, known)
  if (length(unknown) > 0) {
    cli::cli_abort(c(
      "The events have no {cli::qty(length(unknown))}layer{?s} {name_values(unknown)}.",
      i = "They have {name_values(known, 10)}."
    ), call = call)
  }
  unique(match(layers, known))
}

keep_layers <- function(x, numbers) {
  x <- slice_events(x, as.integer(x[["layer"]]) %in% numbers)
  x[["layer"]] <- as_layer(x[["layer"]], character())
  x
}

# What a user assigns to `x$layer`.
assigned_layer <- function(value, count, call) {
  if (!is.atomic(value) || !length(value) %in% c(1, count)) {
    abort_argument(value, "one kind, or a kind for each event", "layer", call)
  }
  layer <- as_layer(rep(value, length.out = count), character())
  if (anyNA(layer)) {
    cli::cli_abort(c(
      "{.arg layer} is blank in {name_rows(which(is.na(layer)))}.",
      i = "Give those events a kind, or leave them out first with {.code x[rows, ]}."
    ), call = call)
  }
  settle_layers(layer, call)
}

# A data frame with the `events` and total `weight` of each `layer`, or NULL.
layer_counts <- function(events) {
  layer <- events[["layer"]]
  if (is.null(layer)) {
    return(events[["layer_counts"]])
  }
  totals <- event_totals(events) %||% rep(1, length(layer))
  data.frame(
    layer = levels(layer), events = tabulate(layer, nlevels(layer)),
    weight = sum_by(totals, layer, nlevels(layer))
  )
}

# The largest layers of such a table, as lines of text.
format_layers <- function(table, shown = 10) {
  top <- table[utils::head(order(-table[[2]]), shown), , drop = FALSE]
  if (identical(as.double(table$events), table$weight)) top$weight <- NULL
  columns <- Map(function(x, name) {
    if (is.character(x)) {
      return(format(c(name, ifelse(nchar(x) > 40, paste0(substr(x, 1, 37), "..."), x))))
    }
    text <- switch(name,
      share = ,
      explained = percent(x),
      factor = sprintf("%.2f", x),
      format_count(signif(x, 7))
    )
    format(c(name, text), justify = "right")
  }, top, names(top))
  c(
    paste0("  ", do.call(paste, c(unname(columns), sep = "  "))),
    if (nrow(table) > shown) paste("  and", format_count(nrow(table) - shown), "more in $layers")
  )
}

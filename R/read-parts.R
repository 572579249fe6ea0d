# A part is the rows of one file or data frame: `from` and `to` (ids of any type), `time`, and
# perhaps `weight`, `layer`, `gathering`, `end` or `duration` and the `zones` of its times, with
# their `origin` and the `columns` they came from. Its times stay as they were found until every
# part has had its say on their format and class.

# What a parser needs to know: the layout, the `role` of the column, and how to report a bad row.
new_reading <- function(layout, origin = NULL, call = NULL, role = "time") {
  c(layout, list(origin = origin, call = call, role = role))
}

in_role <- function(reading, role) {
  replace(reading, "role", role)
}

# `values` has a column for each role.
new_part <- function(values, columns, reading, file) {
  args <- role_args(columns$roles)
  times <- function(roles, role) {
    raw_time(values[roles], columns$names[columns$roles[roles]], in_role(reading, role))
  }
  sides <- lapply(c(time = "time", end = "end"), function(arg) names(columns$roles)[args == arg])
  zoned <- lapply(sides, function(own) Find(function(role) holds_zones(values[[role]]), own[-1]))
  start <- setdiff(sides$time, zoned$time)
  end <- setdiff(sides$end, zoned$end)
  ids <- values[c("from", "to")]
  if (!is.null(file)) ids <- tidy_file_ids(ids, file)
  layer <- values[["layer"]]
  if (!is.null(file) && is.character(layer)) layer <- repair_text(layer)
  time <- times(start, "time")
  # An end that is only a time of day has the date of its start.
  end <- if (length(end) > 0) times(c(shared_date(start, values[end], reading), end), "end")
  c(ids, list(
    time = time, end = end, layer = as_layer(layer, reading[["na"]]),
    duration = raw_amount(values[["duration"]], in_role(reading, "duration")),
    weight = raw_amount(values[["weight"]], in_role(reading, "weight")),
    zones = lapply(Filter(length, zoned), function(role) trim_text(as.character(values[[role]]))),
    gathering = gathering_ids(values[["gathering"]], reading, length(ids$from)),
    node_names = distinct_names(ids, values), rows = length(ids$from), origin = reading$origin,
    columns = columns
  ))
}

# A file may lack the column of gatherings that the first one had.
gathering_ids <- function(x, reading, rows) {
  if (is.null(x)) {
    return(if ("gathering" %in% names(reading$columns$roles)) rep(NA_integer_, rows))
  }
  index <- blank_ids(index_ids(x), missing_layers)
  ids <- index$ids
  if (all(grepl("^(0|-?[1-9][0-9]{0,8})$", ids))) ids <- as.integer(ids)
  ids[match(index$code, index$used)]
}

# A part whose rows are all of the layer `name`, unless that is NULL.
part_in_layer <- function(part, name) {
  if (!is.null(part) && !is.null(name)) part$layer <- one_layer(name, part$rows)
  part
}

shared_date <- function(start, end, reading) {
  profile <- profile_column(utils::head(end[[1]], 1000))
  clock <- profile$kind == "clock" || counts_days(reading) && is_day_fraction(profile)
  if (length(end) == 1 && clock) utils::head(start, -1)
}

# Numbers, Date, POSIXct, difftime, stamps or the text of dates.
raw_time <- function(columns, names, reading) {
  x <- if (length(columns) > 1) join_time(columns, names, reading) else columns[[1]]
  if (inherits(x, "POSIXct") && is_time_of_day(x)) x <- time_text(x)
  if (inherits(x, "ITime")) x <- .difftime(as.double(x), "secs")
  if (is.list(x) || inherits(x, c("POSIXct", "Date", "difftime"))) {
    return(x)
  }
  if (inherits(x, "integer64")) x <- as_double(x)
  if (is.numeric(x)) x else numbers_from_time_text(trim_text(as.character(x)), reading)
}

is_time_of_day <- function(x) {
  ends <- cpp_range(unclass(x))
  ends[2] < 0 && ends[1] <= ends[2] && datetime_kind(restore_time(ends, x)) == "clock"
}

# bit64 warns of the digits that nanoseconds lose, which no estimate could use.
as_double <- function(x) {
  suppressWarnings(as.double(x))
}

# The parts as the table that build_events() takes, with the `layout` as they settled it.
join_parts <- function(parts, layout, call) {
  if (length(parts) == 0) {
    time <- layout$template %||% double()
    return(list(from = integer(), to = integer(), time = time, layout = layout))
  }
  layout <- settle_time_format(layout, unlist(lapply(parts, part_times), FALSE), call)
  parts <- say_once(lapply(parts, finish_part, layout, call))
  if (is.null(layout$template)) layout <- settle_template(layout, lapply(parts, part_times))
  parts <- say_once(lapply(parts, conform_part, layout, call))
  column <- function(name) lapply(parts, `[[`, name)
  table <- if (length(parts) == 1) {
    parts[[1]]
  } else {
    list(
      from = bind_ids(column("from")), to = bind_ids(column("to")),
      time = restore_time(unlist(column("time")), layout$template),
      end = unlist(column("end")), weight = unlist(column("weight")),
      gathering = unlist(column("gathering")),
      layer = bind_layers(column("layer")), node_names = do.call(rbind, column("node_names")),
      origin = bind_origins(column("origin"), unlist(column("rows")))
    )
  }
  c(table, list(layout = layout))
}

# What holds for many files is said for the first.
say_once <- function(code) {
  said <- character()
  withCallingHandlers(code, rlang_message = function(note) {
    if (conditionMessage(note) %in% said) invokeRestart("muffleMessage")
    said <<- c(said, conditionMessage(note))
  })
}

# The times, and the ends unless all are blank.
part_times <- function(part) {
  c(part["time"], if (!all(is.na(part[["end"]]))) part["end"])
}

# Times that are a difftime become numbers, and leave their `unit` in seconds.
finish_part <- function(part, layout, call) {
  part$unit <- stated_unit(part[["time"]])
  if (!is.na(part$unit) && inherits(part$end, "difftime")) {
    part$end <- as.double(part$end, units = units(part[["time"]]))
  }
  zones <- zones_of_part(part, layout)
  for (role in names(part_times(part))) {
    reading <- new_reading(layout, part$origin, call, role)
    part[[role]] <- finish_time(part[[role]], reading, zones[[role]])
  }
  part$zones <- NULL
  part
}

# `times` holds part_times() for each part. Dates beside date-times are all date-times.
settle_template <- function(layout, times) {
  times <- unlist(times, recursive = FALSE)
  kinds <- vapply(times, time_kind, "")
  model <- if (kinds[1] == "Date") c(which(kinds == "POSIXct"), 1)[1] else 1
  layout$template <- restore_time(double(), times[[model]])
  if (kinds[1] == "numeric" && is.null(layout$time_format)) {
    hint <- hint_at_dates(times[[1]], layout$columns$names[layout$columns$roles["time"]])
    if (!is.null(hint)) cli::cli_inform("{hint}")
  }
  layout
}

# Gives the times the class of the template, and turns durations into ends.
conform_part <- function(part, layout, call) {
  for (role in names(part_times(part))) {
    part[[role]] <- conform_time(part[[role]], new_reading(layout, part$origin, call, role))
  }
  if (!is.null(part$duration)) {
    unit <- unit_seconds(layout$template) %|% part$unit
    part$end <- as.double(part[["time"]]) + duration_in_unit(part, unit, layout)
  }
  if (is.object(part[["weight"]])) part[["weight"]] <- as.double(part[["weight"]])
  part
}

conform_time <- function(time, reading) {
  kinds <- c(time_kind(time), time_kind(reading$template))
  if (identical(kinds, c("Date", "POSIXct"))) {
    return(midnight_of(time, time_zone(reading$template), reading$call))
  }
  if (kinds[1] == kinds[2]) {
    return(time)
  }
  if (reading$role == "end") {
    cli::cli_abort(c(
      "{.arg end} holds {kinds[1]} times, but {.arg time} holds {kinds[2]} times.",
      i = "Write both in one way. For a column of lengths, use {.arg duration}."
    ), call = reading$call)
  }
  cause <- sprintf("Its times are %s, but those of the first file are %s.", kinds[1], kinds[2])
  hint <- "Write the times of all files in one way."
  abort_unreadable(reading$origin$file[1], cause, hint, reading$call)
}

bind_ids <- function(parts) {
  if (!all(vapply(parts, is.integer, NA))) parts <- lapply(parts, as_id_text)
  unlist(parts, use.names = FALSE)
}

as_id_text <- function(x) {
  if (is.factor(x)) as.character(x) else id_labels(x)
}

bind_origins <- function(origins, rows) {
  before <- cumsum(c(0, rows))[seq_along(rows)]
  origin <- do.call(rbind, origins)
  origin$row <- origin$row + rep(before, vapply(origins, nrow, 0))
  origin
}

# What the pictures of a report are drawn from. inst/report/report.js reads it.
#
# The page lists some nodes, of which the first are *drawn*. It knows a node by its place in that
# list. Each of the largest groups has a *key* with a colour, and all other nodes share the last
# key.
report_limits <- list(
  drawn = 1000, listed = 50000, keys = 20, layers = 4, rows = 200, # the rows shown for a statement
  partners = 12, all_partners = 3e5, # those named for one node at one time, and on the whole page
  similar = 80 # the times that are compared
)

# `told` is as from compose_story(). This adds what the sections and the pictures share.
new_scene <- function(told, fit) {
  narrator <- told$narrator
  counts <- event_counts(fit$events)
  groups <- narrator$groups %||% factor(rep(NA, length(counts)))
  sizes <- tabulate(groups, nlevels(groups))
  keyed <- sort(utils::head(order(-sizes), min(report_limits$keys, sum(sizes > 0))))
  key <- match(as.integer(groups), keyed, length(keyed) + 1L)
  titles <- paste0(if (narrator$are_found) "Community of ", levels(groups))[seq_along(sizes)]
  named <- lapply(told$claims, function(claim) claim$query[c("nodes", "partners")])
  named <- unlist(named[order(lengths(lapply(named, unlist)))], use.names = FALSE)
  wanted <- union(named, order(-counts))
  drawn <- utils::head(intersect(wanted, ego_rows(fit$events, fit$role)), report_limits$drawn)
  drawn <- drawn[order(key[drawn], groups[drawn], -counts[drawn])]
  span <- as.double(c(told$story$start[1], told$story$end[1]))
  c(told, list(
    fit = fit, counts = counts, groups = groups, titles = titles, keyed = keyed, key = key,
    keys = c(titles[keyed], if (length(keyed) > 0) "All others" else "All")[seq_len(max(key))],
    colours = c(group_colours(length(keyed)), missing_colour)[seq_len(max(key))],
    drawn = length(drawn), steps = report_steps(narrator, span), layers = layer_choices(fit$events),
    rows = union(drawn, utils::head(wanted, max(report_limits$listed, length(unique(named)))))
  ))
}

# The filter's choices: a list of the names of some layers, named by what the page calls them.
layer_choices <- function(events) {
  counts <- layer_counts(events)
  names <- counts$layer[order(-as.double(counts$events))][seq_len(sum(counts$events > 0))]
  own <- utils::head(names, report_limits$layers + (length(names) == report_limits$layers + 1))
  rest <- list(setdiff(names, own))
  names(rest) <- paste("The other", lengths(rest))
  if (length(names) > 1) c(as.list(rlang::set_names(own)), rest[lengths(rest) > 0])
}

# The `cells` of the listed nodes, their `leading` partners, and the keys that they are `mostly`
# with, as shard_partners() has them.
scene_partners <- function(scene, layers = NULL) {
  place <- match(seq_along(scene$key), scene$rows, 0L)
  parts <- unlist(recursive = FALSE, list_shards(
    scene$fit$events, "shard_partners", place, scene$drawn, scene$key, scene$steps$start, layers,
    report_limits$partners
  ))
  bind <- function(names, table) {
    x <- data.table::rbindlist(lapply(unlist(lapply(parts, `[`, names), FALSE), `[[`, table))
    take_rows(as.list(x), order(x$cell, method = "radix"))
  }
  leading <- bind(c("whole", "steps"), "leading")
  leading$partner <- place[leading$partner]
  room <- report_limits$all_partners / (1 + 4 * !is.null(layers))
  most <- max(1, sum(cumsum(tabulate(leading$rank)) <= room))
  list(
    cells = bind(c("whole", "steps"), "cells"), mostly = bind("mostly", "leading"),
    leading = take_rows(leading, which(leading$rank <= most & leading$partner > 0))
  )
}

# The fields of the page's data that the filter reaches.
layer_json <- function(layers, scene) {
  x <- scene_partners(scene, layers)
  mostly <- integer(scene$drawn * length(scene$steps$start))
  mostly[x$mostly$cell - length(scene$rows)] <- x$mostly$partner
  packed <- c(x$cells, x$leading[c("partner", "count")], list(
    sent = if (scene$fit$events$type == "directed") x$leading$sent,
    named = tabulate(match(x$leading$cell, x$cells$cell), length(x$cells$cell)), mostly = mostly,
    activity = sum_shards(scene$fit$events, "count_in_steps", scene$steps$start, layers,
      once = TRUE
    )
  ))
  json_object(vapply(packed, pack_numbers, ""))
}

# For each step, the time of its middle event, or NA.
step_middles <- function(scene) {
  time <- scene$narrator$tally$time
  before <- c(count_below(scene$steps$start, time), length(time))
  time[ifelse(diff(before) > 0, before[-1] - diff(before) %/% 2, NA)]
}

# The radius of the map's ring, in a square of side 1000.
ring_radius <- 370

# Each key has a patch on a ring. A node's direction is written as a sum of the keys' mean
# directions, and it lies at the mean of the patches, weighted by the squares of those parts, as in
# RadViz (Hoffman et al., 1997). An offset of its own keeps it from hiding another.
map_json <- function(scene, threads) {
  rows <- scene$rows[seq_len(scene$drawn)]
  key <- scene$key[rows]
  count <- length(scene$keys)
  times <- step_middles(scene)
  fit <- scene$fit
  known <- restore_time(stats::na.omit(times), time_template(fit$events))
  request <- new_request(fit, known, NULL, 0, NULL)
  request$rows <- as.integer(rows)
  x <- over_times(fit, request, function(x, b, v) x, TRUE, threads = threads, call = NULL)
  x <- do.call(rbind, x)
  x[is.na(x)] <- 0
  own <- rep_len(key, nrow(x))
  centres <- matrix(0, count, ncol(x))
  centres[sort(unique(own)), ] <- rowsum(x, own)
  centres <- unit_rows(centres) %|% 0
  parts <- x %*% t(solve(tcrossprod(centres) + 0.05 * diag(count), centres))
  parts <- parts * parts * (parts > 0)
  own <- seq_along(own) + length(own) * (own - 1)
  parts[own] <- parts[own] + rounding
  parts <- parts / rowSums(parts)
  shared <- stats::cov2cor(crossprod(parts) + rounding)
  around <- seq_len(count)
  if (count > 2) around <- stats::hclust(stats::as.dist(-log(shared)), "average")$order
  ring <- ring_radius * (count > 1) * exp(2i * pi * (order(around) - 1) / count)
  reach <- if (count > 1) min(0.9 * ring_radius * sin(pi / count), 120) else ring_radius
  # The offsets of a key's nodes fill a disc, as the seeds of a sunflower do.
  rank <- data.table::rowid(key)
  offset <- reach * sqrt((rank - 0.5) / tabulate(key)[key]) * exp(1i * pi * (3 - sqrt(5)) * rank)
  at <- matrix(0i, length(rows), length(times))
  at[, !is.na(times)] <- 500 + 500i + drop(parts %*% Re(ring) + 1i * parts %*% Im(ring)) + offset
  json_object(
    x = pack_numbers(round(Re(at))), y = pack_numbers(round(Im(at))), reach = round(reach),
    patchX = json_array(round(500 + Re(ring))), patchY = json_array(round(500 + Im(ring)))
  )
}

# A lane for each of the largest communities, with its sizes at some steps, and the flows.
flow_json <- function(scene) {
  x <- scene$communities
  count <- NROW(attr(x, "centres"))
  if (count < 2) {
    return("null")
  }
  step <- function(times) findInterval(as.double(times), scene$steps$start) - 1
  steps <- step(attr(x, "times"))
  sizes <- matrix(apply(x, 2, tabulate, count), count)
  ids <- lane_order(x, utils::head(which(rowSums(sizes) > 0), max_lanes))
  egos <- ego_rows(scene$fit$events, scene$fit$role)
  key <- vapply(ids, function(id) {
    held <- tabulate(scene$key[egos][x$main %in% id], length(scene$keys))
    match(TRUE, held > sum(held) / 2, 0L)
  }, 0L)
  labels <- community_names(x, if (!scene$narrator$are_found) scene$groups[egos])[ids]
  if (scene$narrator$are_found) {
    labels <- c(NA, levels(scene$groups)[scene$keyed])[key + 1] %|% labels
  }
  flows <- x$flows[x$flows$from %in% ids & x$flows$to %in% ids, ]
  part <- data.table::frankv(flows, ties.method = "dense")
  first <- which(!duplicated(part) & tabulate(part)[part] > 1)
  json_object(
    steps = json_array(unique(steps)), labels = json_strings(labels), keys = json_array(key),
    sizes = json_array(apply(sizes[ids, , drop = FALSE], 1, function(size) {
      json_array(tapply(size, factor(steps, unique(steps)), max))
    })),
    moves = json_array(sprintf(
      "[%d,%d,%d,%d]", step(flows$time[first]), match(flows$from[first], ids) - 1L,
      match(flows$to[first], ids) - 1L, tabulate(part)[part[first]]
    ))
  )
}

# The whole network bears less smoothing than its single nodes. It gets 1/100 of the window, if that
# spans a tick of the clock and the kernel holds four events of a node.
similarity_json <- function(scene, threads) {
  fit <- scene$fit
  events <- fit$events
  share <- min(max(1 / 100, nrow(events$nodes) / count_events(events)), 1 / 8)
  bandwidth <- max(share * observed_time(events$window), clock_of(events)$tick)
  times <- step_middles(scene)[spread_evenly(length(scene$steps$start), report_limits$similar)]
  values <- matrix(NA_real_, length(times), length(times))
  values[!is.na(times), !is.na(times)] <- time_similarity(
    fit, restore_time(times[!is.na(times)], time_template(events)),
    if (uses_directions(fit)) bandwidth, max_nodes = report_limits$drawn, threads = threads
  )
  least <- min(stats::quantile(values, 0.01, na.rm = TRUE), 0.9, na.rm = TRUE)
  pack_numbers(1 + round(62 * pmax(values - least, 0) / (1 - least)))
}

# For each claim of the story, what shard_evidence() gives.
scene_evidence <- function(scene) {
  claims <- lapply(scene$claims, function(x) c(x, list(drawn = if (is.na(x$expected)) x$base)))
  arguments <- list(claims, scene$steps$start, report_limits$rows)
  parts <- if (scene$narrator$is_sampled) {
    do.call(list_shards, c(list(scene$fit$events, "shard_evidence"), arguments, once = TRUE))
  } else {
    list(do.call(shard_evidence, c(list(NULL, NULL), arguments, list(scene$narrator$tally))))
  }
  lapply(seq_along(claims), function(k) {
    own <- lapply(parts, `[[`, k)
    rows <- do.call(rbind, lapply(own, `[[`, "rows"))
    list(
      rows = rows[order(rows$time)[spread_evenly(nrow(rows), report_limits$rows)], ],
      series = Reduce(`+`, lapply(own, `[[`, "series"))
    )
  })
}

report_json <- function(scene, threads) {
  narrator <- scene$narrator
  events <- narrator$events
  steps <- scene$steps
  nodes <- events$nodes[scene$rows, , drop = FALSE]
  # A column with a text of its own for most nodes, such as an address, can be searched.
  is_name <- vapply(nodes, function(x) {
    is.character(x) && data.table::uniqueN(x) > length(x) / 2
  }, NA)
  places <- function(rows) json_array(match(rows, scene$rows) - 1)
  statements <- unlist(Map(function(claim, evidence) {
    json_object(
      nodes = places(claim$query$nodes), partners = places(claim$query$partners),
      steps = json_array(findInterval(unlist(claim$now[c("start", "end")]), steps$start) - 1),
      series = json_array(evidence$series)
    )
  }, scene$claims, scene$evidence))
  names <- narrator$names[scene$rows]
  json_object(
    ids = json_strings(nodes$node), drawn = scene$drawn,
    names = if (identical(names, nodes$node)) "null" else json_strings(names),
    aliases = json_array(vapply(nodes[is_name & names(nodes) != "node"], json_strings, "")),
    nouns = json_strings(unlist(narrator$nouns)), isDirected = tolower(events$type == "directed"),
    group = pack_numbers(scene$groups[scene$rows]), key = pack_numbers(scene$key[scene$rows]),
    groups = json_strings(scene$titles), colours = json_strings(scene$colours),
    sizes = json_array(tabulate(scene$groups, length(scene$titles))),
    keys = json_strings(short_labels(sub("^Community of ", "", scene$keys), 16)),
    times = json_strings(steps$label), gaps = json_array(which(steps$follows_gap) - 1),
    starts = json_array(sprintf("%.15g", typed_times(steps$start, narrator$clock))),
    style = json_strings(narrator$clock$style),
    ticks = json_array(vapply(c(7, 3), step_ticks, "", steps = steps, clock = narrator$clock)),
    layerNames = json_strings(names(scene$layers)), statements = json_array(statements),
    layers = json_array(vapply(c(list(NULL), scene$layers), layer_json, "", scene)),
    map = map_json(scene, threads), flow = flow_json(scene),
    similarity = similarity_json(scene, threads)
  )
}

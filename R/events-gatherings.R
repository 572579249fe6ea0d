# Gatherings: sets of nodes that are together at one time. Each pair of members has an event, which
# holds the id of its `gathering`. An event that came from none has NA.

has_gatherings <- function(events) {
  events[["has_gatherings"]] %||% !is.null(events[["gathering"]])
}

# What a pair takes while it is made, with its weight and its gathering.
pair_bytes <- 32

# The rows of events for some gatherings from cpp_find_gatherings(), in the order of time. `places`
# are the ids of their places. If they `are_named`, each place is one gathering.
gathering_rows <- function(found, places, are_named, weight, template, task, call) {
  kept <- which(found$size > 1L)
  kept <- kept[order(found$time[kept], method = "radix")]
  met <- take_rows(found[c("first", "size", "place", "time")], kept)
  pairs <- sum(met$size * (met$size - 1)) / 2
  check_crowds(met, pairs, places, template, call)
  rows <- cpp_pair_members(found$member, met, pairs, task)
  if (weight == "share") rows$weight <- (1 / (met$size - 1))[rows$gathering]
  if (are_named) rows$gathering <- places[met$place][rows$gathering]
  rows
}

check_crowds <- function(found, pairs, places, template, call) {
  if (pairs == 0) {
    cli::cli_abort(c(
      "No gathering has two members, so there are no events.",
      i = "Check that the right columns were taken. For sightings, try a longer {.arg within}."
    ), call = call)
  }
  most <- min(max_bytes(call) %/% pair_bytes, .Machine$integer.max)
  if (pairs > most) {
    crowd <- function(k) {
      sprintf(
        "%s (%s members, at %s)", quote_text(places[found$place[k]]), format_count(found$size[k]),
        format_time(found$time[k], template)
      )
    }
    largest <- name_all(vapply(utils::head(order(-found$size), 3), crowd, ""))
    cli::cli_abort(c(
      "The gatherings would make {format_count(pairs)} pairs, and the limit is
       {format_count(most)}.",
      as_bullets(paste0("The largest: ", largest, "."), "x"),
      i = "Leave such crowds out, or for sightings give a shorter {.arg within}.",
      i = "Or tie each node to its gatherings or places and make no pairs, with
           {.code as_events(type = \"bipartite\")}.",
      i = if (pairs <= .Machine$integer.max) "Or raise {.code options(ipp.max_bytes)}."
    ), call = call)
  }
}

# Gatherings of one have no events, and are counted only by as_gatherings(), in the field `lone`.
describe_gatherings <- function(events) {
  if (has_gatherings(events)) {
    lone <- events[["lone"]] %||% 0
    count <- data.table::uniqueN(events[["gathering"]], na.rm = TRUE) + lone
    paste0(
      "Gatherings: ", format_count(count),
      if (lone > 0) paste0(", including ", format_count(lone), " of one member")
    )
  }
}

# The gatherings of a list of events as one column, or NULL. An id that an earlier set has too is
# the same gathering if the two have its time and a member in common. Otherwise it gets a new id.
join_gatherings <- function(parts) {
  if (!any(vapply(parts, has_gatherings, NA))) {
    return(NULL)
  }
  members <- function(part, ids, among) {
    rows <- which(ids %in% among)
    nodes <- part$nodes$node[c(part[["from"]][rows], part[["to"]][rows])]
    list(id = as.character(rep(ids[rows], 2)), time = rep(part[["time"]][rows], 2), node = nodes)
  }
  columns <- lapply(parts, function(part) part[["gathering"]] %||% rep(NA_integer_, nrow(part)))
  distinct <- lapply(columns, function(ids) setdiff(ids, NA))
  for (k in seq_along(parts)[-1]) {
    clashing <- intersect(distinct[[k]], unlist(distinct[seq_len(k - 1)]))
    if (length(clashing) == 0) next
    seen <- Map(members, parts[seq_len(k)], columns[seq_len(k)], list(clashing))
    keys <- data.table::frankv(data.table::rbindlist(seen), ties.method = "dense")
    is_own <- seq_along(keys) > length(keys) - length(seen[[k]]$id)
    clashing <- clashing[!clashing %in% seen[[k]]$id[keys[is_own] %in% keys[!is_own]]]
    fresh <- unused_ids(clashing, unlist(distinct))
    at <- match(columns[[k]], clashing)
    columns[[k]][!is.na(at)] <- fresh[at[!is.na(at)]]
    distinct[[k]] <- c(setdiff(distinct[[k]], clashing), fresh)
  }
  bind_vectors(columns)
}

# New ids in the place of some that are among those `used`.
unused_ids <- function(ids, used) {
  if (is.integer(used) && max(used) < .Machine$integer.max - length(ids)) {
    return(max(used) + seq_along(ids))
  }
  utils::tail(make.unique(c(unique(as.character(used)), as.character(ids))), length(ids))
}

# Gatherings: sets of nodes that are together at one time. Each pair of members has an event, which
# holds the id of its `gathering`. An event that came from none has NA.

has_gatherings <- function(events) {
  events[["has_gatherings"]] %||% !is.null(events[["gathering"]])
}

# What a pair takes while it is made, with its weight and its gathering.
pair_bytes <- 32

# The rows of events for some gatherings, which are as from cpp_find_gatherings() with an `id` for
# each. They come in the order of time.
gathering_rows <- function(found, weight, template, call) {
  size <- found$size
  pairs <- choose(size, 2)
  check_crowds(found, pairs, template, call)
  skip <- cumsum(size) - size
  kept <- which(size > 1)
  kept <- kept[order(found$time[kept], method = "radix")]
  each <- function(x) rep.int(x[kept], pairs[kept])
  c(cpp_pair_members(found$member, skip[kept], size[kept], sum(pairs)), list(
    time = each(found$time), gathering = each(found$id),
    weight = if (weight == "share") each(1 / (size - 1))
  ))
}

check_crowds <- function(found, pairs, template, call) {
  if (sum(pairs) == 0) {
    cli::cli_abort(c(
      "No gathering has two members, so there are no events.",
      i = "Check that the right columns were taken. For sightings, try a longer {.arg within}."
    ), call = call)
  }
  most <- min(max_bytes(call) %/% pair_bytes, .Machine$integer.max)
  if (sum(pairs) > most) {
    largest <- vapply(utils::head(order(-pairs), min(3, sum(pairs > 0))), function(k) {
      paste0(
        quote_text(found$id[k]), " (", format_count(found$size[k]), " members, at ",
        format_time(found$time[k], template), ")"
      )
    }, "")
    cli::cli_abort(c(
      "The gatherings would make {format_count(sum(pairs))} pairs, and the limit is
       {format_count(most)}.",
      x = "The largest {cli::qty(length(largest))}{?is/are} {largest}.",
      i = "Leave such crowds out, or for sightings give a shorter {.arg within}.",
      i = "Or tie each node to its gatherings or places and make no pairs, with
           {.code as_events(type = \"bipartite\")}.",
      i = if (sum(pairs) <= .Machine$integer.max) "Or raise {.code options(ipp.max_bytes)}."
    ), call = call)
  }
}

describe_gatherings <- function(events) {
  ids <- events[["gathering"]]
  if (!is.null(ids)) paste("Gatherings:", format_count(data.table::uniqueN(ids, na.rm = TRUE)))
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
    data.table::data.table(id = as.character(rep(ids[rows], 2)), rep(part[["time"]][rows], 2), nodes)
  }
  columns <- lapply(parts, function(part) part[["gathering"]] %||% rep(NA_integer_, nrow(part)))
  distinct <- lapply(columns, function(ids) setdiff(ids, NA))
  for (k in seq_along(parts)[-1]) {
    clashing <- intersect(distinct[[k]], unlist(distinct[seq_len(k - 1)]))
    if (length(clashing) == 0) next
    seen <- Map(members, parts[seq_len(k)], columns[seq_len(k)], list(clashing))
    keys <- data.table::frankv(data.table::rbindlist(seen), ties.method = "dense")
    is_own <- seq_along(keys) > length(keys) - nrow(seen[[k]])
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

# The zones of times that do not give their own: from a column of zones, or from the other end of a
# spell.

# Text that ends in an offset from UTC. It follows a time of day, as a date's last part does not.
offset_pattern <- "^.*[0-9]:[0-9]{2}(?:[.,][0-9]+)? ?(Z|UTC|GMT|[-+][0-9]{2}(?::?[0-9]{2})?)$"

# The seconds by which zones such as "+01:00" and "EDT" are ahead of UTC, or NA.
fixed_offsets <- function(zones) {
  zones <- sub("^(UTC|GMT) ?([-+])", "\\2", zones)
  zones <- sub("^([-+])([0-9])(:|$)", "\\10\\2\\3", zones)
  stamps <- cpp_parse_times(paste("1970-01-01 00:00:00", zones), "unknown")
  ifelse(stamps$zoned, -stamps$seconds, NA)
}

# Whether most of a column is zones.
holds_zones <- function(x) {
  some <- if (is.character(x) || is.factor(x)) trim_text(as.character(utils::head(x, 1000)))
  some <- some[!is_missing_text(some)]
  length(some) > 0 && mean(!is.na(fixed_offsets(some)) | some %in% OlsonNames()) > 0.5
}

# For the `time` and the `end` of a part, a zone for each row or one for all, or NULL.
zones_of_part <- function(part, layout) {
  zones <- part$zones
  times <- part_times(part)
  if (length(times) == 1 || length(zones) > 0 || layout$tz != "UTC") {
    return(list(time = zones$time %||% zones$end, end = zones$end %||% zones$time))
  }
  own <- lapply(times, own_zones)
  for (role in names(times)) {
    other <- setdiff(names(times), role)
    is_zoned <- !own[[other]] %in% c(NA, "UTC", "GMT", "Z")
    if (any(is.na(own[[role]]) & !is.na(times[[role]]) & is_zoned)) {
      cli::cli_inform("{.arg {role}} gives no zone, so it is read in that of {.arg {other}}.")
      zones[[role]] <- own[[other]]
    }
  }
  zones
}

# The zone of date-times, which `is_sure` to be one that R knows, or the offset of each text, or
# NULL.
own_zones <- function(x) {
  if (inherits(x, "POSIXct")) {
    structure(time_zone(x), is_sure = TRUE)
  } else if (is.character(x)) {
    offsets <- sub(offset_pattern, "\\1", x, perl = TRUE)
    replace(offsets, offsets == x, NA)
  }
}

# Stamps whose wall clocks are those of some `zones`. A blank zone leaves its row as it is.
in_zones <- function(stamps, zones, reading) {
  if (is.null(zones) || !stamps$has_clock) {
    return(stamps)
  }
  is_sure <- isTRUE(attr(zones, "is_sure"))
  zones <- rep_len(zones, length(stamps$seconds))
  open <- which(!stamps$zoned & is.finite(stamps$seconds) & (is_sure | !is_missing_text(zones)))
  for (rows in split(open, zones[open])) {
    zone <- zones[rows[1]]
    wall <- stamps$seconds[rows]
    where <- function(k) name_rows(rows[k], reading$origin)
    offset <- if (is_sure) NA else fixed_offsets(zone)
    if (is.na(offset) && !is_sure && !zone %in% OlsonNames()) {
      cli::cli_abort(c(
        "The zone {quote_text(zone)} in {where(TRUE)} cannot be read.",
        i = "Write zones like {.val +01:00} or {.val Europe/Paris}."
      ), call = reading$call)
    }
    instants <- if (is.na(offset)) wall_to_instants(wall, zone) else list(seconds = wall - offset)
    report_clock_changes(instants, wall, where, zone, reading$call)
    stamps$seconds[rows] <- instants$seconds
  }
  stamps$zoned[open] <- TRUE
  stamps
}

# Contacts: the units that findings count, and that chance rearranges.
#
# A table of contacts is a list of `from` and `to` (rows of the node table), the `time` at which
# each starts, its `weight`, and its `length`: the number of its events, or the time that a spell
# lasts.

# Fixed numbers in [-1, 1), so that findings repeat and leave R's random numbers alone.
fixed_noise <- function(keys, stream = 1) {
  cpp_noise(as.double(keys), stream)
}

# A fit whose events can be asked what stands above chance.
validate_tested_fit <- function(fit, call) {
  fit <- validate_fit(fit, "fit", call)
  if (is_distributed(fit)) abort_distributed(call)
  if (!uses_events(fit$intensity)) {
    cli::cli_abort(c(
      "Chance is judged from the events, and this fit's {.arg intensity} is not made from them.",
      i = "Fit the events with {.fn ipp_auto}."
    ), class = "ipp_unanswerable", call = call)
  }
  fit
}

# The events of positive weight, each with a number for its `pair`. Of more than `most` events,
# those of a fixed sample of the pairs are kept.
pair_events <- function(events, most = Inf) {
  table <- list(from = events[["from"]], to = events[["to"]], time = events[["time"]])
  if (events$type == "undirected") {
    table[1:2] <- list(pmin(table$from, table$to), pmax(table$from, table$to))
  }
  table$pair <- table$from * as.double(nrow(events$nodes)) + table$to
  table$weight <- events[["weight"]]
  table$end <- events[["end"]]
  share <- most / length(table$time)
  if (share < 1) table <- take_rows(table, which(abs(fixed_noise(table$pair)) < share))
  table$weight <- table$weight %||% rep(1, length(table$time))
  kept <- table$weight > 0
  if (!is.null(table$end)) kept <- kept & table$end > table$time
  if (all(kept)) table else take_rows(table, which(kept))
}

# The contacts of a table from pair_events(), in no set order. `gap` is as from burst_gap().
as_contacts <- function(table, gap) {
  if (!is.null(table$end)) {
    table$length <- table$end - table$time
    table$weight <- table$weight * table$length
  } else if (gap < 0 || length(table$time) == 0) {
    table$length <- rep(1, length(table$time))
  } else {
    table <- take_rows(table, order(table$pair, table$time, method = "radix"))
    first <- which(c(TRUE, diff(table$pair) != 0 | diff(table$time) > gap))
    size <- diff(c(first, length(table$time) + 1))
    total <- rowsum(table$weight, rep.int(seq_along(first), size), reorder = FALSE)
    table <- c(take_rows(table[1:4], first), list(weight = as.vector(total), length = size))
  }
  table[c("from", "to", "pair", "time", "weight", "length")]
}

# The longest gap between two events of one contact, or -1 if events come singly. Gaps within pairs
# are counted in classes that double in length, and again with the times shuffled. The gap is the
# longest that is four times as common as chance makes it, up to 1/256 of the observed time.
burst_gap <- function(table, window) {
  if (!is.null(table$end)) {
    return(-1)
  }
  share <- 2e5 / length(table$time)
  if (share < 1) {
    sample <- which(abs(fixed_noise(table$pair, 2)) < share)
    if (length(sample) > 1e4) table <- take_rows(table[c("pair", "time")], sample)
  }
  longest <- observed_time(window) / 256
  short_gaps <- function(time) {
    sorted <- order(table$pair, time, method = "radix")
    gaps <- diff(time[sorted])
    gaps[diff(table$pair[sorted]) == 0 & gaps <= longest]
  }
  class_of <- function(gaps) pmin(floor(log2(longest / gaps)), 39) + 1
  gaps <- short_gaps(table$time)
  shuffled <- short_gaps(table$time[order(fixed_noise(seq_along(table$time), 3))])
  common <- tabulate(class_of(gaps), 40) > 4 * tabulate(class_of(shuffled), 40) + 10
  max(-1, gaps[common[class_of(gaps)]]) + any(common) * time_fuzz(window)
}

# A fit's contacts in time order, those at one time being shuffled. Each has a `value`: the square
# root of its length, times its weight for each unit of that. Neither a long contact nor a busy node
# should speak for the network, so that is divided by the square roots of both nodes' totals.
timed_contacts <- function(fit) {
  table <- pair_events(fit$events, max_tested_events())
  contacts <- as_contacts(table, burst_gap(table, fit$events$window))
  shuffle <- fixed_noise(seq_along(contacts$time), 4)
  contacts <- take_rows(contacts, order(contacts$time, shuffle, method = "radix"))
  contacts$size <- contacts$weight / sqrt(contacts$length)
  totals <- sum_by(rep(contacts$size, 2), c(contacts$from, contacts$to), nrow(fit$events$nodes))
  scale <- laplacian_scale(totals, mean(totals[totals > 0]))
  contacts$value <- contacts$size * scale[contacts$from] * scale[contacts$to]
  contacts
}

max_tested_events <- function() {
  most <- getOption("ipp.max_tested_events", 1e6)
  if (!identical(most, Inf)) check_positive(most, "options(ipp.max_tested_events)", NULL)
  most
}

# The entries that contacts add to a fit's profiles, as src/core/findings/entries.h describes them.
# `column` is a row of the basis, and `slot` is given for each contact.
contact_entries <- function(contacts, slot, fit) {
  readings <- readings_of(contacts, fit$projector$blocks)
  columns <- lapply(readings, reading_columns)
  entries <- list(
    row = unlist(lapply(readings, `[[`, "owner")), column = fit$projector$row_of_column[unlist(columns)],
    slot = rep(as.integer(slot), length(readings)), value = rep(contacts$value, length(readings))
  )
  take_rows(entries, order(entries$row, entries$column, method = "radix"))
}

# A basis of the fit's shape that is learned from entries without their times. The fit's own follows
# whatever moved, noise included, so in it every network seems to move more than chance allows.
timeless_basis <- function(entries, fit) {
  used <- unique(entries$column)
  first <- !duplicated(entries$row)
  totals <- Matrix::sparseMatrix(cumsum(first), match(entries$column, used), x = entries$value)
  totals@x <- sqrt(totals@x)
  # No node meets itself, and in a small network that hole outweighs weak groups. So it is filled
  # with the node's typical entry.
  own <- match(fit$projector$row_of_column[partner_columns(entries$row[first], fit$projector$blocks)], used)
  rows <- rep_len(seq_len(nrow(totals)), length(own))[!is.na(own)]
  typical <- Matrix::rowSums(totals^2) / Matrix::rowSums(totals)
  totals <- totals +
    Matrix::sparseMatrix(rows, own[!is.na(own)], x = typical[rows], dims = dim(totals))
  inverse_root <- function(sums) Matrix::Diagonal(x = laplacian_scale(sums, mean(sums)))
  totals <- inverse_root(Matrix::rowSums(totals)) %*% totals %*%
    inverse_root(Matrix::colSums(totals))
  flipped <- Matrix::t(totals)
  # Any basis gives a valid test, so a few steps of subspace iteration will do.
  width <- min(max(fit$d, 4), max(2, length(used) %/% 2), length(used))
  vectors <- matrix(fixed_noise(seq_len(length(used) * width), 5), ncol = width)
  for (step in 1:6) {
    vectors <- qr.Q(qr(sparse_product(flipped, sparse_product(totals, vectors)), LAPACK = TRUE))
  }
  basis <- matrix(0, nrow(fit$basis), width)
  basis[used, ] <- vectors
  basis
}

check_enough_contacts <- function(contacts, least, question, call) {
  count <- length(contacts$time)
  if (count < least) {
    cause <- paste0("It has ", count_of(count, "contact"), ", and the test needs ", least, ".")
    abort_too_little(question, cause, "Fit a longer part of the log.", call)
  }
}

abort_too_little <- function(question, cause, remedy, call) {
  cli::cli_abort(c("This fit is too small to look for {question}.", x = "{cause}", i = remedy),
    class = "ipp_unanswerable", call = call
  )
}

# A result of findings: a data frame with a class, and with what its plot needs in "evidence".
new_findings <- function(table, class, evidence) {
  rownames(table) <- NULL
  structure(table, evidence = evidence, class = c(class, "ipp_findings", "data.frame"))
}

#' @export
print.ipp_findings <- function(x, ...) {
  if (nrow(x) == 0) {
    cat("Nothing stands above chance.\n")
  } else {
    shown <- as.data.frame(x)
    measures <- intersect(c("strength", "distance", "p_value"), names(shown))
    shown[measures] <- lapply(shown[measures], signif, 2)
    print(shown, ...)
  }
  invisible(x)
}

#' When did the network change?
#'
#' Finds the times of a change in who meets whom. A school's lunch break is such a change, since
#' pupils leave their classes and mix. A network that only gets busier or quieter has not changed.
#' Only changes that stand above chance are returned, so the result may have no rows.
#'
#' @section Contacts:
#' Two people who talk for ten minutes leave thirty records, but that is one piece of evidence. So
#' the events of a pair that follow each other closely are joined into one *contact*, which is dated
#' by its start. The longest gap within a contact is found from the log: it is the longest gap that
#' is four times as common as it would be with the times shuffled, up to 1/256 of the observed time.
#' A spell is a contact as it stands. A contact counts by the square root of its length, and for
#' less if its nodes are busy.
#'
#' @section The test:
#' The contacts are put in time order and cut into about 512 cells of equal size, which removes the
#' overall rate. Spans of about 1/16, 1/8, and so on up to all of the cells then slide along. In
#' each span, the nodes' positions in the first half are compared with those in the second. To see
#' what chance would give, blocks of whole contacts are dealt to the two halves at random, 499
#' times. A span's p-value is the share of deals in which *any* span differs as much. So a network
#' that never changes gives a row about 5% of the time. Each change is placed at the best cut of the
#' narrowest span that shows it.
#'
#' A fit's basis follows whatever moved, noise included, and would make chance look like change. So
#' the test uses a basis that is learned without the times. The fit's smoothing plays no part. One
#' pair's run of meetings is not a change either, so a pair's contacts are compared only with those
#' of other pairs, and more is asked of a span in which bursts straggle on. Only spans of a quarter
#' of the cells or more also compare each pair with itself.
#'
#' @section Limits:
#' * Two changes with less than about 3% of the contacts between them are found as one.
#' * A pair's bursts are allowed for if they die away within about 1% of the contacts. Ties that
#'   last longer, and then give way to others, count as change.
#' * A slow drift is reported as several weak changes.
#' * In a large log even a slight change stands above chance, so read `strength`.
#' * Of more than a million events, those of a fixed sample of the pairs are used. The option
#'   `ipp.max_tested_events` sets that number.
#'
#' R's random numbers are not used, and the result is the same every time.
#'
#' @section Cost:
#' This and the other findings each take about as long as [ipp_auto()], or less. That can be far
#' longer than one [ipp()] with its settings given, because a test learns a basis of its own and
#' deals the contacts hundreds of times.
#'
#' @param fit A fit from [ipp_auto()] or [ipp()].
#' @param object The result of `change_points()`.
#' @param ... Not used.
#' @return A data frame with a row for each change, the strongest first.
#'
#' * `time` is halfway between the last contact before the change and the first after it. A change
#'   that happens overnight is therefore dated in the night.
#' * `strength` compares the stretches on either side, as far as the neighbouring changes. It is 1
#'   minus the cosine between the whole network's positions in the two, with noise taken out. It is
#'   near 0 for a slight change, and near 1 if the two have nothing in common.
#' * `p_value` allows for the search over all times, and is at least 0.002.
#'
#' `autoplot()` returns a ggplot of the changes along time, and `plot()` draws it.
#' @family findings
#' @examples
#' # Two teams keep apart, and start to mix at time 0.6.
#' rates <- function(t) if (t < 0.6) rbind(c(6, 1), c(1, 6)) else matrix(3.5, 2, 2)
#' set.seed(1)
#' fit <- ipp(sim_blocks(c(15, 15), rates), d = 2, intensity = intensity_kernel(0.1))
#' changes <- change_points(fit)
#' changes
#' autoplot(changes)
#' @export
change_points <- function(fit) {
  call <- environment()
  fit <- validate_tested_fit(fit, call)
  contacts <- timed_contacts(fit)
  check_enough_contacts(contacts, 60, "changes", call)
  if (diff(range(contacts$time)) == 0) {
    cause <- "All its contacts start at the same time."
    abort_too_little("changes", cause, "Fit a longer part of the log.", call)
  }
  cells <- cut_cells(contacts$time, min(512, length(contacts$time) %/% 3))
  grams <- cell_grams(contacts, cells, fit)

  sizes <- 2^(0:max(0, round(log2(cells$count / span_blocks))))
  widest <- utils::tail(sizes, 3)
  views <- rep(1:2, c(length(sizes), length(widest)))
  scans <- Map(function(view, size) {
    scan_spans(grams[[view]], grams$own, size, near = c(1, 4)[view])
  }, views, c(sizes, widest))
  largest <- do.call(pmax, lapply(scans, `[[`, "largest"))
  spans <- do.call(rbind, Map(function(scan, view) cbind(scan$spans, view), scans, views))
  spans$p_value <- share_as_large(spans$z, largest)

  found <- locate_changes(spans, grams, cells$cut, stats::quantile(largest, 0.95))
  time <- cells$cut[found$cell]
  template <- time_template(fit$events)
  changes <- data.frame(
    time = restore_time(if (time_kind(template) == "Date") ceiling(time) else time, template),
    strength = change_strengths(contacts, findInterval(contacts$time, time), fit),
    p_value = found$p_value
  )
  evidence <- list(window = fit$events$window)
  new_findings(changes[order(-changes$strength), ], "ipp_changes", evidence)
}

# The p-value of each score, given the `largest` score in each draw of chance.
share_as_large <- function(scores, largest) {
  smaller <- findInterval(scores - 1e-9, sort(largest))
  (1 + length(largest) - smaller) / (1 + length(largest))
}

slot_gram <- function(entries, basis, slots, budget = 5e8) {
  cpp_slot_gram(entries, t(basis), slots, budget, new_task("Comparing times", 1L))
}

# The inner products of the cells, in two parts: the terms of a pair with `others`, and
# its `own` with itself. A pair's bursts can straggle on for long after a contact, and only the
# second part feels that. It is kept for a change that leaves no trace in the basis.
cell_grams <- function(contacts, cells, fit) {
  contacts$value <- contacts$value / sum_by(contacts$value, cells$cell, cells$count)[cells$cell]
  entries <- contact_entries(contacts, cells$cell, fit)
  basis <- timeless_basis(entries, fit)
  whole <- slot_gram(entries, basis, cells$count)
  partner <- (entries$column - 1L) %% (nrow(basis) %/% length(fit$projector$blocks))
  sorted <- order(entries$row, partner, method = "radix")
  entries <- take_rows(entries, sorted)
  entries$row <- data.table::rleid(entries$row, partner[sorted])
  own <- slot_gram(entries, basis, cells$count)
  list(others = whole - own, own = own)
}

# 1 - the cosine between each stretch and the next, in the fit's basis. `stretch` counts from 0.
# Noise would lengthen a position, so a squared length is taken as the product of two halves.
change_strengths <- function(contacts, stretch, fit) {
  count <- max(stretch) + 1
  if (count == 1) {
    return(numeric())
  }
  slot <- 2 * stretch + 1 + seq_along(stretch) %% 2
  gram <- slot_gram(contact_entries(contacts, slot, fit), fit$basis, 2 * count)
  squares <- pmax(gram[cbind(2 * seq_len(count) - 1, 2 * seq_len(count))], 0)
  k <- seq_len(count - 1)
  cosine <- block_means(gram, 2)[cbind(k, k + 1)] / sqrt(squares[k] * squares[k + 1])
  ifelse(is.finite(cosine), pmin(pmax(1 - cosine, 0), 2), 0)
}

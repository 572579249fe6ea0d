#' What a finding rests on
#'
#' A test must know which rows came about together. Ten records of one conversation are one piece of
#' evidence, and so are the 28 pairs of one meeting of eight. [change_points()],
#' [compare_periods()], [movers()], [episodes()] and [handovers()] take the argument `exchange`,
#' which names the *unit* that they take as independent. Each prints its choice, and keeps it in the
#' attribute `"exchange"`.
#'
#' @section The three units:
#' * With `"pairs"`, the unit is a *contact*: one pair's burst of events, or one spell. The log
#'   itself says how long a gap within a contact may be. It is the longest gap that is four times as
#'   common as it would be with the times permuted, and at most 1/256 of the observed time.
#' * With `"gatherings"`, the unit is all that one meeting or message gave rise to. Contacts are in
#'   one gathering if they share a node and start at the same time. If the rows of a gathering are
#'   a little apart, the gap between them is found as it is for contacts. Events from
#'   [as_gatherings()] name their gatherings, and those are taken as they are.
#' * With a length of time, the unit is everything in a block of that length. Blocks of whole days
#'   start at midnight. Use this if what happens in a day hangs together, and the days do not.
#'
#' @section The choice:
#' With `NULL`, events that name their gatherings get those. Otherwise a log of under 300 pairs gets
#' blocks, since so few pairs can't vouch for each other. There are about 64 blocks. Each is a whole
#' number of days if the log has a daily rhythm and lasts 20 days or more, and likewise for any
#' other rhythm.
#'
#' A larger log gets gatherings if a node's contacts clearly start together more often than they
#' start one moment apart. The excess must double the coincidences of chance, or add a quarter of a
#' contact to each. Any other log gets pairs.
#'
#' Where times are so coarse that gatherings run into each other, each time is a block. With fewer
#' than 64 times, as in yearly data, the tests raise their variances by the design effect (Kish,
#' 1965) that the gatherings have.
#'
#' @section Weights:
#' One very heavy contact is still one piece of evidence. So the tests raise the weights to the
#' highest of the powers 1, 1/2, 1/4 and so on that keeps 80% of the pairs' effective sample size.
#' The counts that a result gives are always those of the weights themselves.
#'
#' @section Where no test can be made:
#' A test needs ten units. A test of company also needs a choice of partners, which a node with one
#' partner does not have, and nor does the hub of a star. The `p_value` is then `NA`, and the
#' printout gives the reason, which is also in the attribute `"untested"`.
#' @references Kish, L. (1965). *Survey Sampling*. Wiley.
#' @family findings
#' @name ipp_units
#' @examples
#' # Meetings of five, in which everyone meets everyone.
#' set.seed(1)
#' log <- do.call(rbind, lapply(runif(300), function(time) {
#'   pairs <- combn(sample(40, 5), 2)
#'   data.frame(from = pairs[1, ], to = pairs[2, ], time)
#' }))
#' change_points(log)
#' attr(episodes(log), "exchange")
NULL

least_units <- 10

# Why a network has too few units for a test, or NULL.
too_few_units <- function(network) {
  units <- network$contacts$exchanged
  span <- network$span
  sides <- if (length(span) == 3) list(units[seq_len(span[2])], units[(span[2] + 1):span[3]])
  if (max(0, units) < least_units || any(vapply(sides, function(x) all(x == x[1]), NA))) {
    paste0(
      "The rows hold ", count_of(max(0, units), "independent unit"), ". A test needs ", least_units,
      ", with two on each side. Give a smaller `exchange`, or more of the log."
    )
  }
}

# TRUE for each node that has two partners who each have another. With layers, the mix is a choice.
has_choice <- function(network) {
  ends <- network$pairs[c("first", "second")]
  partners <- function(kept) tabulate(bind_vectors(take_rows(ends, kept)), network$pairs$nodes)
  is_social <- partners(TRUE) > 1
  !is.null(network$ties) | partners(is_social[ends$first] & is_social[ends$second]) > 1
}

no_choice <- paste(
  "Company could not be tested for a node that has no choice of partners, as where it has only",
  "one, or its partners have no others."
)

# A result with the attributes that say what it rests on. `untested` is NULL, or the reason why some
# test could not be made. The dots say what a sample could have missed, and are worked out only if
# there is one.
with_grounds <- function(result, tested, untested = NULL, ...) {
  structure(result,
    exchange = tested$exchange$value, unit = describe_exchange(tested$exchange),
    untested = untested,
    sample = if (!is.null(tested$sample)) c(tested$sample, list(...))
  )
}

is_untested <- function(result) {
  any(attr(result, "untested") != no_choice)
}

# Sentences on what a result rests on.
describe_grounds <- function(result) {
  c(attr(result, "untested"), attr(result, "unit"), describe_limits(result))
}

# Sentences on what a result leaves out.
describe_limits <- function(result) {
  slighter <- NROW(attr(result, "slighter"))
  c(if (slighter > 0) {
    paste0(
      "This log changes nearly everywhere, so only the strongest changes are listed, and not ",
      count_of(slighter, "slighter one"), "."
    )
  }, describe_sample(attr(result, "sample")))
}

describe_exchange <- function(exchange) {
  if (is.null(exchange)) {
    return(NULL)
  }
  unit <- switch(exchange$kind,
    pairs = "one pair's burst of events (exchange = \"pairs\")",
    gatherings = "all the events of one meeting or message (exchange = \"gatherings\")",
    blocks = paste(
      "all the events in a block of time of length",
      describe_duration(exchange$value, exchange$window$start)
    )
  )
  paste0("The unit of evidence is ", unit, ".", if (exchange$effect > 1) {
    paste0(
      " The times are too coarse to tell gatherings apart, so every ", signif(exchange$effect, 2),
      " contacts count as one."
    )
  })
}

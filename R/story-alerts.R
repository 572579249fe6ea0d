# The words of a monitor's alerts. There may be very many, so each distinct phrase is made once.

# `found` has the core's columns, and `table` has the steps' `start` and `end`.
say_alerts <- function(found, table, narrator) {
  distinctly <- function(x, say, ...) {
    values <- unique(x)
    vapply(values, say, "", ...)[match(x, values)]
  }
  when <- distinctly(found$step, function(step) {
    k <- match(step, found$step)
    say_step(as.double(table$start[k]), as.double(table$end[k]), narrator$clock)
  })
  who <- distinctly(found$node, say_nodes, narrator)
  whom <- say_partners(found$partners, narrator)
  amount <- function(x) distinctly(x, say_amount, narrator)
  usual <- paste("a usual", distinctly(signif(pmax(found$expected, 0.01), 3), format_amount))
  usual[found$expected < 0.01] <- "next to none as a rule"
  verb <- if (narrator$is_directed) c("sent", "sent", "received")[found$test] else "had"
  way <- if (narrator$is_directed) c("to", "to", "from")[found$test] else "with"
  rest <- paste0(" It ", verb, " ", amount(found$total), " in all.")
  rest[found$test != 1 | found$total - found$observed <= rounding * found$total] <- ""
  rest <- paste0(rest, ifelse(found$carried > 0, " It was in doubt already.", ""))
  what <- ifelse(found$test == 1,
    paste0(amount(found$observed), " ", way, " unusual company (", whom, ")"),
    paste("a burst of", amount(found$observed), way, whom)
  )
  text <- paste0(when, ", ", who, " ", verb, " ", what, ", against ", usual, ".", rest)
  capitalised(text[seq_along(found$node)])
}

# A step holds its end and not its start. So a step of one date or year goes by its end, and a step
# from midnight to midnight by its start.
say_step <- function(start, end, clock) {
  days <- (end - start) * clock$days
  if (end - start <= clock$tick * (1 + rounding) && days %|% 1 >= 1) {
    return(say_moment(end, clock))
  }
  if (isTRUE(clock$tick * clock$days >= 1)) start <- start + clock$tick
  text <- without_zeros(say_stretch(start, end, clock))
  is_day <- isTRUE(abs(days - 1) < 0.05) && !grepl(":", text, fixed = TRUE)
  if (is_day) without_zeros(say_moment(start, clock, end - start)) else text
}

# For a list of rows of the node table, the first two of each by name.
say_partners <- function(partners, narrator) {
  count <- lengths(partners)
  names <- lapply(1:2, function(k) narrator$names[vapply(partners, `[`, 1L, k)])
  forms <- narrator$nouns$node[1 + (count > 1)]
  paste0(
    ifelse(is_number_text(names[[1]]), paste0(forms, " "), ""), names[[1]],
    ifelse(count == 1, "", paste0(ifelse(count == 2, " and ", ", "), names[[2]])),
    ifelse(count > 2, paste(" and", count - 2, "more"), "")
  )
}

# The linear model behind anova(): its design, and the test of each term.

# Residuals are permuted within the other factors' levels if those hold this many nodes on average.
least_stratum <- 4

# The `rows` of the nodes that have all the variables, the labels of the `terms`, the model
# `matrix`, and for each term the columns that it `adds` to those it is `given`, and its `strata`.
attribute_design <- function(formula, nodes, strata, call) {
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    abort_argument(formula, "a one-sided formula, such as `~ class + gender`", "formula", call)
  }
  frame <- rlang::try_fetch(
    stats::model.frame(stats::terms(formula, data = nodes[-1]), nodes, na.action = stats::na.pass),
    error = function(cause) {
      cli::cli_abort("{.arg formula} must use the node table's columns: {.field {names(nodes)}}.",
        parent = cause, call = call
      )
    }
  )
  terms <- attr(frame, "terms")
  attr(terms, "intercept") <- 1L
  labels <- attr(terms, "term.labels")
  if (length(labels) == 0 || nrow(frame) != nrow(nodes)) {
    cli::cli_abort("{.arg formula} must have terms that have a value for each node.", call = call)
  }
  rows <- which(stats::complete.cases(frame, strata))
  if (length(rows) < nrow(nodes)) {
    cli::cli_inform("Left out {count_of(nrow(nodes) - length(rows), 'node')} with a missing value.",
      class = "ipp_left_out"
    )
  }
  frame <- structure(droplevels(frame[rows, , drop = FALSE]), terms = terms)
  for (name in names(frame)) check_varies(frame[[name]], name, call)
  x <- stats::model.matrix(terms, frame)
  inside <- attr(terms, "factors") > 0
  is_factor <- !vapply(frame, is.numeric, NA)
  parts <- lapply(seq_along(labels), function(k) {
    holds <- colSums(inside[inside[, k], , drop = FALSE]) == sum(inside[, k])
    others <- frame[is_factor & !inside[, k]]
    cells <- function(columns) {
      data.table::frankv(c(list(integer(length(rows))), columns), ties.method = "dense")
    }
    given <- if (!is.null(strata)) list(strata[rows])
    within <- cells(c(given, unname(as.list(others))))
    list(
      adds = attr(x, "assign") == k, given = !attr(x, "assign") %in% which(holds),
      strata = if (length(rows) >= least_stratum * max(within)) within else cells(given)
    )
  })
  design <- list(rows = rows, terms = labels, matrix = x, parts = parts)
  check_separable(design, call)
  design
}

check_varies <- function(values, name, call) {
  problem <- if (NROW(unique(values)) < 2) {
    "is the same for every node that has all the variables, so it can explain nothing"
  } else if (is.numeric(values) && !all(is.finite(values))) {
    "is infinite for some nodes"
  } else if (!is.numeric(values) && length(unique(values)) > max_groups) {
    paste("has more than", max_groups, "levels")
  }
  if (!is.null(problem)) {
    cli::cli_abort(c("{.field {name}} {problem}.", i = "Recode it, or leave it out."),
      class = "ipp_unanswerable", call = call
    )
  }
}

check_separable <- function(design, call) {
  rank <- function(columns) qr(design$matrix[, columns, drop = FALSE])$rank
  whole <- rank(TRUE)
  for (k in seq_along(design$terms)) {
    part <- design$parts[[k]]
    with_term <- part$given | part$adds
    problem <- if (whole >= length(design$rows)) {
      "The terms fit every node exactly, so nothing is left to judge them by."
    } else if (rank(part$given) == if (all(with_term)) whole else rank(with_term)) {
      paste0(
        "The term `", design$terms[k], "` is confounded: the other terms already determine it."
      )
    }
    if (!is.null(problem)) {
      cli::cli_abort(c("{problem}", i = "Leave a term out of {.arg formula}."),
        class = "ipp_unanswerable", call = call
      )
    }
  }
}

# For each term and the directions `y`: its `df` and `r_squared`, and its F ratio as a `statistic`
# of a permutation of all the design's nodes, with the `cost` of that.
term_tests <- function(design, y) {
  rows <- which(!is.na(y[, 1]))
  y <- y[rows, , drop = FALSE]
  lapply(design$parts, function(part) {
    columns <- c(which(part$given), which(part$adds), which(!part$given & !part$adds))
    # The decomposition keeps the columns in order, but for those that add nothing.
    qr <- if (length(rows) > 0) qr(design$matrix[rows, columns, drop = FALSE])
    kept <- columns[qr$pivot[seq_len(qr$rank %||% 0)]]
    adds <- part$adds[kept]
    total <- if (any(adds)) sum(centre_rows(y)^2) else 0
    if (length(kept) >= length(rows) || total <= rounding^2) {
      return(list(df = sum(adds), r_squared = NA_real_))
    }
    q <- qr.Q(qr)[, seq_along(kept), drop = FALSE]
    given <- q[, part$given[kept], drop = FALSE]
    residuals <- y - given %*% crossprod(given, y)
    squares <- sum(residuals^2)
    explained <- function(order) rowSums(crossprod(q, residuals[order, , drop = FALSE])^2)
    strata <- part$strata[rows]
    places <- order(strata)
    list(
      df = sum(adds), r_squared = sum(explained(seq_along(rows))[adds]) / total,
      cost = as.double(length(q)) * ncol(y),
      statistic = function(draw) {
        # The order that the draw gives the nodes of each stratum.
        parts <- explained(replace(places, places, order(strata, draw[rows], method = "radix")))
        sum(parts[adds]) / max(squares - sum(parts), rounding * total)
      }
    )
  })
}

#' Describe a fit for a methods section
#'
#' Writes one paragraph that says how a fit was made, with its own settings and the sources to cite.
#' Edit it to suit your paper. [ipp_report()] puts the same paragraph on its page.
#'
#' The paragraph describes the fit alone. `vignette("method")` has the formulas, defines each
#' test, and gives the full references. `citation("ipp")` gives those of the package and the method.
#'
#' @param fit A fit from [ipp()] or [ipp_auto()].
#' @return One string of class `ipp_paragraph`, which prints as wrapped text.
#' @examples
#' set.seed(1)
#' methods_paragraph(ipp_auto(sim_bifurcating(n = 30)))
#' @export
methods_paragraph <- function(fit) {
  fit <- validate_fit(fit)
  periods <- nrow(fit$events$window)
  sentences <- c(
    paste0(
      "We embedded ", describe_events(fit$events), " by Intensity Profile Projection (Modell et ",
      "al., 2023), with version ", utils::packageVersion("ipp"), " of the R package ipp."
    ),
    if (window_source(fit$events) == "found" && periods > 1) {
      paste0("Long silences were left out, which cut the window into ", periods, " periods.")
    },
    profile_sentences(fit), estimator_sentences(fit$intensity, time_template(fit$events)),
    entry_sentences(fit), basis_sentences(fit),
    if (uses_directions(fit)) "Positions were scaled to length 1 for plots and comparisons.",
    selection_sentences(fit$selection)
  )
  structure(paste(sentences, collapse = " "), class = "ipp_paragraph")
}

#' @export
print.ipp_paragraph <- function(x, ...) {
  writeLines(strwrap(x))
  invisible(x)
}

profile_sentences <- function(fit) {
  what <- switch(fit$role %||% "undirected",
    undirected = "with", out = "of sending to", `in` = "of receiving from",
    both = "of sending to, and of receiving from,"
  )
  count <- format_count(length(layer_names(fit$events)))
  layers <- if (keeps_layers(fit)) {
    paste0(", in each of ", count, " layers")
  } else if (length(layer_names(fit$events)) > 1) {
    paste0(", pooled over ", count, " layers")
  }
  paste0("A node's profile held its intensity ", what, " each partner", layers, ".")
}

entry_sentences <- function(fit) {
  steps <- c(
    if (is.function(fit$transform)) "transformed by a function of our own",
    if (identical(fit$transform, "sqrt")) "replaced by its square root",
    if (is.numeric(fit$laplacian)) {
      sprintf(
        "divided by the square root of the partner's degree plus %s (Qin and Rohe, 2013)",
        if (isTRUE(fit$asked$laplacian)) "the mean degree" else signif(fit$laplacian, 3)
      )
    },
    if (any(fit[["layer_weights"]] != 1)) {
      ends <- signif(range(fit$layer_weights), 2)
      sprintf("multiplied by its layer's weight, which ran from %s to %s", ends[1], ends[2])
    }
  )
  if (length(steps) > 0) paste0("Each entry was ", paste(steps, collapse = ", then "), ".")
}

basis_sentences <- function(fit) {
  changes <- c(
    if (fit$robust) "each profile was first scaled to length 1 (Locantore et al., 1999)",
    if (fit$hollow) "the diagonal was set to zero (Lei and Lin, 2023)"
  )
  c(
    paste0(
      "The profiles were projected on the leading ", count_of(fit$d, "eigenvector"),
      " of their second-moment matrix, summed over nodes and averaged over time."
    ),
    if (length(changes) > 0) paste0("In that matrix, ", name_all(changes), "."),
    if (fit$borrow > 0) {
      paste0(
        "The eigenvectors' rows were scaled to equal length, and smoothed by ",
        count_of(fit$borrow, "step"), " of a lazy random walk on the network summed over time ",
        "(Wu et al., 2019)."
      )
    }
  )
}

selection_sentences <- function(selection) {
  choice <- Find(function(x) inherits(x, "ipp_held_out"), selection)
  measure <- if (isFALSE(choice$setting$by_position)) "rows of the basis" else "positions"
  c(
    if (length(selection) == 0) "These settings were given, and not chosen from the data.",
    if (identical(choice$verdict, "too little")) {
      "The log had too little to choose settings by, so they are a fallback."
    } else if (!is.null(choice)) {
      sprintf(paste(
        "Settings that we did not fix were chosen by cross-validation, with a fifth of all pairs",
        "hidden (Li et al., 2020). Going by %s, the fit told a hidden event from another in %s of",
        "the trials, where chance gives 50%%."
      ), measure, percent(choice$score))
    } else if (!is.null(selection$smoothing)) {
      "The smoothing was chosen by least-squares cross-validation, with whole pairs left out."
    },
    if (isTRUE(choice$stretch > 0) && choice$verdict != "too little") {
      "Since most pairs meet, other pairs were hidden in each of 64 stretches of time."
    },
    if (isTRUE(choice$chose_d)) {
      paste(
        "The dimension was the smallest for which the mean margin of those trials, over its root",
        "mean square, was within half a standard error of the best."
      )
    },
    if (!is.null(choice$dropped)) {
      paste0(
        "We then dropped the last ", count_of(choice$dropped, "dimension"),
        ", which held no pattern in the whole log."
      )
    },
    if (!is.null(selection$dimension)) {
      "The dimension was chosen from the gaps between the eigenvalues (Onatski, 2010)."
    }
  )
}

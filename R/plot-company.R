# The evidence for a handover or a takeover: a node's partners before and after.

# So many panels fit on a page.
max_company_panels <- 4

#' @rdname handovers
#' @method autoplot ipp_handovers
#' @export
autoplot.ipp_handovers <- function(object, ...) {
  rlang::check_dots_empty()
  plot_company(object, paste(object$old, object$new))
}

# `keys` say which of the evidence belongs to each row of some findings.
plot_company <- function(findings, keys, call = caller_env()) {
  company <- findings_evidence(findings, call)$company
  if (nrow(findings) == 0) {
    return(empty_plot("No id fades as another starts."))
  }
  shown <- utils::head(intersect(keys, company$key), max_company_panels)
  if (length(shown) == 0) {
    cli::cli_abort(c(
      "There is nothing to draw.", i = "The partners are kept for the first {drawn_cases} rows."
    ), call = call)
  }
  data <- company[company$key %in% shown, ]
  evidence <- if (is.null(findings[["probability"]])) {
    sprintf("p = %.2g", findings$p_value)
  } else {
    paste(percent(findings$probability), "likely")
  }
  titles <- sprintf(
    "%s (%s)", short_labels(data$case[match(shown, data$key)], 36), evidence[match(shown, keys)]
  )
  data$panel <- factor(data$key, shown, titles)
  data$row <- factor(seq_len(nrow(data)), rev(seq_len(nrow(data))))
  names <- stats::setNames(vapply(data$partner, short_labels, "", 22), data$row)
  sides <- c("Before", "After")
  data <- data.frame(
    data[c("panel", "row", "partner")], share = c(-data$before, data$after),
    side = factor(rep(sides, each = nrow(data)), sides), row.names = NULL
  )
  ggplot2::ggplot(data, ggplot2::aes(.data$share, .data$row, fill = .data$side)) +
    ggplot2::geom_col(width = 0.7) +
    ggplot2::facet_wrap(~panel, scales = "free_y", ncol = 2) +
    ggplot2::scale_x_continuous(labels = function(x) percent(abs(x))) +
    ggplot2::scale_y_discrete(labels = names) +
    ggplot2::scale_fill_manual(NULL, values = group_colours(2)) +
    ggplot2::labs(x = "Share of the node's events", y = "Partner", caption = plot_caption(
      "The five leading partners on each side", describe_omissions(length(keys), length(shown))
    )) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top", panel.grid.major.y = ggplot2::element_blank())
}

#' @rdname match_nodes
#' @export
autoplot.ipp_matches <- function(object, ...) {
  rlang::check_dots_empty()
  data <- utils::head(as.data.frame(object)[!is.na(object$similarity), ], listed_matches)
  if (nrow(data) == 0) {
    return(empty_plot("No node could be compared."))
  }
  labels <- make.unique(short_labels(data$node, 24))
  data$label <- factor(labels, rev(labels))
  ggplot2::ggplot(data, ggplot2::aes(.data$similarity, .data$label)) +
    ggplot2::geom_segment(ggplot2::aes(xend = 0, yend = .data$label), colour = group_colours(1)) +
    ggplot2::geom_point(colour = group_colours(1), size = 2) +
    ggplot2::labs(
      x = "Similarity to the node that was sought", y = "Node",
      caption = plot_caption(describe_omissions(nrow(object), nrow(data)))
    ) +
    theme_ipp()
}

#' @rdname match_nodes
#' @export
plot.ipp_matches <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# The findings of a story along time.

# More rows than this could not be labelled.
max_story_rows <- 25

#' @rdname story
#' @method autoplot ipp_story
#' @export
autoplot.ipp_story <- function(object, ...) {
  rlang::check_dots_empty()
  found <- as.data.frame(object)[!object$kind %in% c("log", "groups"), ]
  if (nrow(found) == 0) {
    return(empty_plot(paste(c(closing_notes(object), "")[1], collapse = " ")))
  }
  data <- utils::head(found, max_story_rows)
  data$row <- seq_len(nrow(data))
  data$kind <- factor(data$kind, unique(data$kind))
  what <- attr(object, "headlines")[data$text] %|% data$text
  labels <- vapply(strwrap(paste0(data$row, ". ", what), 46, simplify = FALSE), paste, "",
    collapse = "\n"
  )
  ends <- range(object$start, object$end)
  stretches_plot(data, ends, 0.25, 0.5) +
    scale_time(ends, attr(object, "window"), breaks = 4) +
    ggplot2::scale_y_reverse(
      breaks = data$row, labels = labels, expand = ggplot2::expansion(add = 0.4)
    ) +
    ggplot2::scale_fill_manual(NULL, values = group_colours(nlevels(data$kind))) +
    ggplot2::labs(y = NULL, caption = if (nrow(data) < nrow(found)) {
      paste("The first", nrow(data), "of", nrow(found), "findings")
    }) +
    theme_ipp() +
    ggplot2::theme(legend.position = "top", axis.text.y = ggplot2::element_text(hjust = 0))
}

#' @rdname story
#' @method plot ipp_story
#' @export
plot.ipp_story <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

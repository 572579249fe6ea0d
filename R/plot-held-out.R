# The evidence of ipp_auto(): how the score moves as each setting leaves the chosen one.

plot_held_out <- function(choice) {
  evidence <- choice$evidence
  if (all(is.na(evidence$score))) {
    return(empty_plot("The log had too few pairs to score."))
  }
  data <- held_out_data(choice)
  still <- evidence$score[is.na(evidence[[smoothing_columns(evidence)[1]]])]
  ggplot2::ggplot(data, ggplot2::aes(.data$score, .data$key)) +
    ggplot2::geom_vline(xintercept = max(still), colour = "grey45", linetype = 2, linewidth = 0.4) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$chosen, size = .data$chosen)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$setting), scales = "free_y") +
    ggplot2::scale_y_discrete(labels = stats::setNames(data$value, data$key)) +
    ggplot2::scale_colour_manual(values = c(`FALSE` = missing_colour, `TRUE` = group_colours(1))) +
    ggplot2::scale_size_manual(values = c(`FALSE` = 1.6, `TRUE` = 3)) +
    ggplot2::labs(
      x = "Held-out score (0.5 is chance)", y = NULL,
      caption = plot_caption(
        "Blue: chosen by the score", "Dashed: the best positions that never move",
        sprintf("Standard error: %.3f", choice$se)
      )
    ) +
    theme_ipp() +
    ggplot2::theme(legend.position = "none")
}

option_columns <- c(
  "closeness", "transform", "hollow", "robust", "laplacian", "layer_weights", "basis_bandwidth",
  "borrow"
)

smoothing_columns <- function(evidence) {
  setdiff(names(evidence), c(option_columns, "width", "d", "score", "se", "chosen"))
}

# A row for each value of each setting. The smoothing and the dimension vary one at a time, and a
# set of options stands at its best.
held_out_data <- function(choice) {
  evidence <- choice$evidence
  smoothing <- smoothing_columns(evidence)
  evidence <- evidence[!is.na(evidence[[smoothing[1]]]), ]
  centre <- evidence[order(!evidence$chosen, -evidence$score)[1], ]
  options <- intersect(option_columns, names(evidence))
  text <- function(name, values) {
    if (!endsWith(name, "bandwidth")) {
      return(as.character(values))
    }
    clock <- time_display(choice$window$start, choice$window)
    vapply(values / clock$per, format_duration, "", clock$read(0))
  }
  differs <- function(name) evidence[[name]] != centre[[name]]
  panels <- lapply(c(smoothing, "d"), function(name) {
    rows <- evidence[!Reduce(`|`, lapply(setdiff(c(options, smoothing, "d"), name), differs)), ]
    rows <- rows[order(rows[[name]]), ]
    data.frame(setting = name, value = text(name, rows[[name]]), rows[c("score", "chosen")])
  })
  changes <- vapply(options, function(name) {
    ifelse(differs(name), paste(name, "=", text(name, evidence[[name]])), NA_character_)
  }, character(nrow(evidence)))
  changes <- apply(rbind(changes), 1, function(x) paste(x[!is.na(x)], collapse = ",\n"))
  best <- sort(tapply(evidence$score, sub("^$", "the same", changes), max))
  data <- rbind(do.call(rbind, panels), data.frame(
    setting = "options", value = names(best), score = unname(best),
    chosen = names(best) == "the same" & centre$chosen
  ))
  data$setting <- factor(data$setting, unique(data$setting))
  data$key <- factor(seq_len(nrow(data)))
  data
}

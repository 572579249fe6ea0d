# Groups of nodes, for colours and panels.

# The `values` that as_groups() gives, a `title` for the legend, and whether they are `ordered`.
# NULL is one group that needs no legend.
plot_groups <- function(group, nodes, call = caller_env(), arg = "group") {
  if (is.null(group)) {
    return(list(values = factor(rep("all", nrow(nodes))), title = NULL, ordered = FALSE))
  }
  values <- node_values(group, nodes, arg, call)
  ordered <- is.ordered(values) || (is.numeric(unclass(values)) && !is.factor(values))
  values <- factor(values)
  list(values = values, title = group_title(group), ordered = ordered && nlevels(values) > 2)
}

# The argument `facet` as a factor of panel titles with a value for each node, or NULL.
plot_facets <- function(facet, group, nodes, call = caller_env()) {
  if (is.null(facet) || isFALSE(facet)) {
    return(NULL)
  }
  if (isTRUE(facet) && is.null(group$title)) {
    cli::cli_abort("{.code facet = TRUE} gives each group a panel, so it needs {.arg group}.",
      call = call
    )
  }
  facets <- if (isTRUE(facet)) group else plot_groups(facet, nodes, call, "facet")
  if (nlevels(facets$values) > max_panels) {
    cli::cli_abort(c(
      "{.arg facet} has {count_of(nlevels(facets$values), 'group')}. The limit is {max_panels}.",
      i = "Keep some of them with {.fn subset}."
    ), call = call)
  }
  panel_titles(facets)
}

max_panels <- 100

# Groups as a factor whose levels can head a panel. A bare number says what it is a number of.
panel_titles <- function(group) {
  values <- addNA(group$values, ifany = TRUE)
  titles <- paste(levels(values))
  numbered <- !anyNA(suppressWarnings(as.numeric(levels(group$values))))
  if (numbered) titles <- paste(group$title, titles)
  titles <- short_labels(titles, if (length(titles) > 24) 18 else 24)
  factor(titles, titles)[as.integer(values)]
}

# The colours, legend and theme of a plot by `group`. Where each group has a panel with its name,
# `named` is TRUE and no legend is needed.
group_style <- function(group, filled = TRUE, named = FALSE) {
  list(
    scale_groups(
      levels(group$values), group$title, c("colour", if (filled) "fill"), group$ordered
    ),
    theme_ipp(),
    if (is.null(group$title) || named) ggplot2::theme(legend.position = "none")
  )
}

# What a caption must say if the groups have no legend, or NULL.
legend_note <- function(group) {
  count <- nlevels(group$values)
  if (count > max_legend_keys && !group$ordered) {
    paste(format_count(count), "groups are too many for a legend: use subset() or facet")
  }
}

# Marks grow fainter as they grow more numerous.
opacity <- function(count, solid_up_to) {
  max(0.25, min(1, sqrt(solid_up_to / count)))
}

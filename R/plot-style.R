# The look that every plot of the package shares.

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

theme_ipp <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_line(colour = "grey93", linewidth = 0.3),
      panel.border = ggplot2::element_rect(colour = "grey75", fill = NA, linewidth = 0.4),
      panel.spacing = ggplot2::unit(0.8, "lines"),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.caption = ggplot2::element_text(colour = "grey40", hjust = 0, size = 8),
      plot.caption.position = "plot",
      plot.margin = ggplot2::margin(6, 14, 6, 6) # room for a last label
    )
}

# n colours for groups. The first six are Okabe and Ito's, which colour-blind readers can tell
# apart. Past twelve, hues go round the wheel and neighbours differ in lightness.
group_colours <- function(n) {
  distinct <- c(
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9",
    "#332288", "#882255", "#999933", "#6B4226", "#222222", "#AA44DD"
  )
  if (n <= length(distinct)) {
    return(distinct[seq_len(n)])
  }
  grDevices::hcl(250 + 360 * (seq_len(n) - 1) / n, 70, rep_len(c(40, 70, 55), n))
}

missing_colour <- "#999999"

ordered_colours <- function(n) {
  scales::viridis_pal(end = 0.85)(n)
}

# A longer legend would crowd out the plot.
max_legend_keys <- 48

# Colour and fill scales for a factor with these levels. They are separate, so that a user can
# replace either. Name only the `aesthetics` that the plot maps: ggplot2 4 reports an unused label.
scale_groups <- function(levels, title = NULL, aesthetics = c("colour", "fill"), ordered = FALSE,
                         colours = if (ordered) ordered_colours else group_colours) {
  sampled <- ordered && length(levels) > 12
  legend <- if (sampled) sampled_legend(levels) else full_legend(levels)
  scale <- function(manual) {
    values <- colours(length(levels))
    rlang::exec(manual, values = values, na.value = missing_colour, drop = FALSE, !!!legend)
  }
  if (!is.null(title)) title <- short_labels(title, 26)
  list(
    scale(ggplot2::scale_colour_manual), scale(ggplot2::scale_fill_manual),
    do.call(ggplot2::labs, list(colour = title, fill = title)[aesthetics])
  )
}

# The arguments of a scale that names every level, in small type if there is much to name.
full_legend <- function(levels) {
  columns <- if (length(levels) > 16) 2 else 1
  tight <- length(levels) > 12 || any(nchar(levels, "bytes") > 16)
  side <- ggplot2::unit(if (tight) 0.75 else 1.1, "lines")
  guide <- ggplot2::guide_legend(
    ncol = columns, keyheight = side, keywidth = side,
    label.theme = if (tight) ggplot2::element_text(size = 7.5)
  )
  list(
    labels = function(keys) short_labels(paste(keys), c(28, 16)[columns]),
    guide = if (length(levels) > max_legend_keys) "none" else guide
  )
}

# The same for many ordered levels, of which a few stand for all.
sampled_legend <- function(levels) {
  keys <- levels[spread_evenly(length(levels), 7)]
  numbers <- suppressWarnings(as.numeric(keys))
  labels <- if (anyNA(numbers)) short_labels(keys, 28) else axis_numbers(numbers, 3)
  # Given as a vector, the breaks would take the first colours for themselves.
  list(breaks = function(limits) keys, labels = labels)
}

# A continuous scale with a transformation, whose argument has two names in ggplot2's versions.
transformed_scale <- function(scale, transformation, ...) {
  name <- intersect(c("transform", "trans"), names(formals(ggplot2::scale_y_continuous)))[1]
  do.call(scale, c(rlang::set_names(list(transformation), name), list(...)))
}

# Some notes as one caption, or NULL if there are none.
plot_caption <- function(..., width = 110) {
  notes <- c(...)
  if (length(notes) > 0) paste(strwrap(paste(notes, collapse = ". "), width), collapse = "\n")
}

# The body of every plot() method: draw the ggplot, and return it invisibly.
draw_plot <- function(plot) {
  print(plot)
  invisible(plot)
}

# Adds a `style` that holds a complete theme, and keeps the changes of theme that the plot has.
styled <- function(plot, style) {
  changes <- plot$theme
  plot <- plot + style
  if (length(changes) > 0) plot + do.call(ggplot2::theme, as.list(changes)) else plot
}

# A plot that has only a `note`, which says why.
empty_plot <- function(note) {
  ggplot2::ggplot() +
    ggplot2::annotate("text", 0, 0, label = paste(strwrap(note, 60), collapse = "\n"), size = 3.8) +
    ggplot2::theme_void()
}

# A report's sections as one page of HTML. All text passes through R/utils-markup.R.

report_page <- function(input, sections) {
  title <- paste("The story of", input$title %||% "a network")
  findings <- unlist(lapply(sections, `[[`, "finding"))
  summary <- c(text_tags("h2", "In short"), html_tag("ul", text_tags("li", findings)))
  setup <- c("library(ipp)", input$code, if (!is.null(names(input$group))) {
    "# `group` holds each node's group, and is named by id."
  })
  # The movers feed the sample of nodes, and the changes are marked on the map of times.
  order <- c("changes", "movers", "groups", "map", "times", "rhythms", "data", "settings")
  code <- lapply(sections, `[[`, "code")[match(order, vapply(sections, `[[`, "", "id"))]
  policy <- "default-src 'unsafe-inline'; img-src data:" # nothing may be fetched
  head <- html_tag(
    "head", html_tag("meta", charset = "utf-8"),
    html_tag("meta", `http-equiv` = "Content-Security-Policy", content = policy),
    html_tag("meta", name = "viewport", content = "width=device-width, initial-scale=1"),
    text_tags("title", title), html_tag("style", page_asset("report.css", "player.css"))
  )
  body <- html_tag(
    "body", html_tag("header", text_tags("h1", title), text_tags("p", tell_span(input$fit$events))),
    html_tag("main", html_tag("section", id = "summary", summary), lapply(sections, section_html)),
    html_tag(
      "footer", code_html(c(setup, unlist(code)), "All the R code, in the order to run it"),
      text_tags("p", paste0(
        "Made by Intensity Profile Projection, with the R package ipp ",
        utils::packageVersion("ipp"), "."
      ))
    )
  )
  c("<!DOCTYPE html>", html_tag("html", lang = "en", head, body))
}

section_html <- function(section) {
  html_tag("section",
    id = section$id, text_tags("h2", section$title),
    text_tags("p", gsub("\n +", " ", section$text)),
    if (!is.null(section$plot)) figure_html(section$plot, section$alt, section$height),
    if (!is.null(section$scene)) player_html(section$scene),
    if (NROW(section[["table"]]) > 0) table_html(section[["table"]]),
    if (!is.null(section$code)) code_html(section$code, "R code")
  )
}

code_html <- function(code, label) {
  lines <- text_tags("code", paste(code, collapse = "\n"))
  html_tag("details", text_tags("summary", label), html_tag("pre", lines))
}

table_html <- function(table) {
  cells <- do.call(paste0, unname(lapply(table, text_tags, name = "td")))
  html_tag("table", html_tag("tr", text_tags("th", names(table))), paste0("<tr>", cells, "</tr>"))
}

# A plot is drawn twice, since a wide one would shrink past reading on a phone. Its caption is text.
figure_html <- function(plot, alt, height) {
  caption <- gsub("\n", " ", plot$labels$caption, fixed = TRUE)
  plot <- plot + ggplot2::labs(caption = NULL)
  phone <- "screen and (max-width: 560px)"
  narrow <- plot + ggplot2::theme(text = ggplot2::element_text(size = 9.5)) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE))
  if (!identical(plot$theme$legend.position, "none")) {
    narrow <- narrow + ggplot2::theme(
      legend.position = "top", legend.box = "vertical", legend.justification = "left"
    )
  }
  html_tag(
    "figure",
    html_tag(
      "picture",
      html_tag("source", media = phone, srcset = png_uri(narrow, 4.2, height)),
      html_tag("img", src = png_uri(plot, 7.5, height), alt = alt)
    ),
    text_tags("figcaption", sprintf("%s.", caption))
  )
}

png_uri <- function(plot, width, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(file, plot, width = width, height = height, dpi = 160)
  paste0("data:image/png;base64,", base64(readBin(file, "raw", file.size(file))))
}

player_html <- function(scene) {
  frames <- function(values) {
    steps <- round(scales::rescale(values, c(0, 1000), range(values, finite = TRUE)))
    json_array(apply(replace(steps, is.na(scene$across + scene$up), NA), 2, json_array))
  }
  group <- scene$group
  data <- json_object(
    ids = json_strings(scene$ids), times = json_strings(scene$times),
    axes = json_strings(scene$axes), groups = json_strings(if (!is.null(group$title)) group$values),
    colours = json_strings(scene$colours), x = frames(scene$across), y = frames(scene$up),
    alt = json_strings(paste("A map of", count_of(length(scene$ids), "node"), "at one time."))
  )
  start <- paste0("playMap(document.getElementById(\"player\"), ", data, ");")
  html_tag(
    "figure", legend_html(scene), html_tag("div", id = "player"),
    "<noscript>The map needs JavaScript.</noscript>",
    text_tags("figcaption", sprintf("%s.", scene$note)),
    html_tag("script", page_asset("player.js", "player-svg.js"), start)
  )
}

legend_html <- function(scene) {
  group <- scene$group
  first <- which(!duplicated(group$values))
  if (is.null(group$title) || length(first) > max_legend_keys) {
    return(NULL)
  }
  first <- first[order(group$values[first])]
  labels <- escape_html(short_labels(paste(group$values[first]), 40))
  keys <- sprintf("<span><i style=\"background:%s\"></i>%s</span>", scene$colours[first], labels)
  html_tag("div", class = "legend", text_tags("b", group$title), keys)
}

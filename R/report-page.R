# A report as one page of HTML. All text passes through R/utils-markup.R.

# `input` is as from report_input(), and `repeats` has the log's rhythms.
report_page <- function(scene, input, repeats, threads) {
  scene$evidence <- scene_evidence(scene)
  title <- paste("The story of", input$title %||% "a log")
  policy <- "default-src 'unsafe-inline'" # nothing may be fetched
  head <- html_tag(
    "head", html_tag("meta", charset = "utf-8"),
    html_tag("meta", `http-equiv` = "Content-Security-Policy", content = policy),
    html_tag("meta", name = "viewport", content = "width=device-width, initial-scale=1"),
    text_tags("title", title), html_tag("style", page_asset("player.css", "report.css"))
  )
  parts <- c("-tables", "-charts", "-map", "-controls", "")
  scripts <- c("player.js", paste0("report", parts, ".js"))
  body <- html_tag(
    "body", html_tag("header", text_tags("h1", title)),
    html_tag(
      "main", story_section(scene),
      html_tag(
        "div", id = "pictures", html_tag("div", id = "controls"),
        "<noscript>The pictures need JavaScript.</noscript>", picture_sections(scene)
      ),
      groups_section(scene), data_section(scene, input$notes, repeats),
      method_section(scene$fit, input$code)
    ),
    text_tags("footer", paste0("Made with the R package ipp ", utils::packageVersion("ipp"), ".")),
    html_tag(
      "script", page_asset(scripts), paste0("startReport(", report_json(scene, threads), ");")
    )
  )
  c("<!DOCTYPE html>", html_tag("html", lang = "en", head, body))
}

# A data frame as a table. A number keeps its plain value for the download. `shade` is NULL, or a
# matrix of shares for all columns but the first.
table_html <- function(table, name, shade = NULL) {
  cells <- lapply(seq_along(table), function(k) {
    x <- table[[k]]
    if (!is.numeric(x)) {
      return(text_tags("td", x))
    }
    style <- if (!is.null(shade)) {
      sprintf(" style=\"background:rgba(0,114,178,%.2f)\"", 0.6 * shade[, k - 1])
    }
    shown <- prettyNum(sprintf("%.7g", x), big.mark = ",", preserve.width = "none")
    paste0("<td data-value=\"", sprintf("%.15g", x), "\"", style, ">", shown, "</td>")
  })
  html_tag("div", class = "scroller", tabindex = "0", html_tag(
    "table", `data-name` = name, html_tag("thead", html_tag("tr", text_tags("th", names(table)))),
    paste0("<tr>", do.call(paste0, cells), "</tr>")
  ))
}

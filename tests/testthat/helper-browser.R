# Opens a page from disk in headless Chromium, with no network. `script` is the body of an async
# JavaScript function, which runs once the page has loaded and returns an array of strings. It can
# use $(selector), wait(milliseconds) and enter(selector, value). Gives the `values` that it
# returned, and the page's `console`.
drive_page <- function(file, script, width = 900) {
  testthat::skip_on_cran()
  browser <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  testthat::skip_if(all(browser == ""), "Chromium is not installed")
  folder <- withr::local_tempdir()
  withr::local_envvar(LD_PRELOAD = NA) # Chromium hangs under a sanitizer's runtime
  driver <- c(
    "<script>addEventListener('load', async () => {",
    "const $ = (selector) => document.querySelector(selector);",
    "const wait = (time) => new Promise((done) => setTimeout(done, time));",
    "const enter = (selector, value, event = 'input') => {",
    "  $(selector).value = value; $(selector).dispatchEvent(new Event(event)); };",
    "await wait(500);", "const values = await (async () => {", script, "})();",
    "document.body.dataset.values = values.map(encodeURIComponent).join(' '); });</script>"
  )
  page <- file.path(folder, "page.html")
  writeLines(c(readLines(file, warn = FALSE), driver), page, useBytes = TRUE)
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
    paste0("--user-data-dir=", file.path(folder, "profile")),
    paste0("--window-size=", width, ",900"),
    "--virtual-time-budget=20000", "--dump-dom", paste0("file://", page)
  )
  log <- file.path(folder, "log")
  dom <- system2(browser[browser != ""][1], shQuote(flags), TRUE, log, timeout = 120)
  body <- grep("<body.*data-values", dom, value = TRUE)
  values <- sub(".*data-values=\"([^\"]*)\".*", "\\1", body)
  values <- vapply(unlist(strsplit(values, " ")), utils::URLdecode, "", USE.NAMES = FALSE)
  Encoding(values) <- "UTF-8"
  list(values = values, console = grep("CONSOLE", readLines(log, warn = FALSE), value = TRUE))
}

skip_if_not(capabilities("png"))

write_report <- function(x, ..., env = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".html", .local_envir = env)
  suppressMessages(ipp_report(x, file, ...))
}

page_text <- function(file) {
  gsub("data:image[^\"]*", "", paste(readLines(file, encoding = "UTF-8"), collapse = "\n"))
}

test_that("a report tells what happened, keeps ids as text, and works in a browser", {
  set.seed(1)
  log <- as.data.frame(three_groups(mixing(0.5), function(t) 10))[1:3]
  ids <- c("</script><img src=x>", "R&D \"\u00e9\"", paste0("n", 3:30))
  log[1:2] <- lapply(log[1:2], function(id) ids[as.integer(id)])
  nodes <- data.frame(node = ids, team = rep(c("<b>a</b>", "b", NA), each = 10))
  fit <- plain_fit(as_events(log, nodes = nodes))
  seed <- .Random.seed
  file <- write_report(fit, group = "team")
  expect_identical(.Random.seed, seed)
  page <- page_text(file)
  expect_match(page, "Who meets whom changes once, at time 0\\.(49|50)")
  expect_no_match(page, "<b>a|<img src=x|(src|href)=\"[^\"]")

  shown <- drive_page(file, width = 500, script = "
    const place = () => $('svg .node').style.transform;
    const start = place();
    enter('[type=range]', 20);
    const moved = place() !== start;
    enter('[type=search]', '<img');
    const followed = [$('.ipp-status').textContent,
      $('.followed circle').style.transform === place()];
    enter('[type=search]', 'nobody');
    const missed = $('.ipp-status').textContent;
    $('.ipp-player button').click();
    await wait(2000);
    const images = [...document.images];
    return [moved, ...followed, missed, $('[type=range]').valueAsNumber > 20, images.length,
      images.every((image) => image.naturalWidth > 0 && image.alt.length > 20),
      document.documentElement.scrollWidth <= innerWidth, $('footer code').textContent];")
  expect_identical(shown$console, character())
  expect_identical(shown$values[1:8], c(
    "true", paste("Following", ids[1]), "true", "No node on this map has that id", "true", "6",
    "true", "true"
  ))
  skip_if_not_installed("plotly")
  session <- list2env(list(fit = fit), parent = globalenv())
  suppressMessages(eval(str2expression(shown$values[9]), session))
  expect_identical(session$changes, change_points(fit))
})

test_that("a report of a file says what was read, and that nothing changes", {
  set.seed(1)
  path <- withr::local_tempfile(fileext = ".csv")
  log <- rbind(as.data.frame(three_groups())[1:3], list(1, 1, 0.5))
  utils::write.csv(log, path, row.names = FALSE)
  page <- page_text(write_report(path))
  expect_match(page, "Nothing changes beyond chance")
  expect_match(page, "1 self-loop")
  expect_match(page, "fall into 3 groups, of 10, 10 and 10 nodes")
  expect_match(page, "The smoothing over time is: adaptive")
  expect_no_match(page, dirname(path), fixed = TRUE)
  expect_error(ipp_report(path, path), "the log itself")
})

test_that("a large network is sampled, and a small one says what it cannot answer", {
  set.seed(1)
  ring <- data.frame(from = 1:1500, to = c(2:1500, 1), time = runif(1500))
  fit <- plain_fit(ring, d = 2)
  sections <- report_sections(report_input(fit, rep(1:2, 750), NULL))
  expect_match(sections[[1]]$text[2], "1,000 of the 1,500 nodes")
  expect_length(sections[[2]]$scene$ids, 1000)
  expect_match(sections[[6]]$text, "No node has five contacts")

  tiny <- page_text(write_report(data.frame(from = 1:4, to = c(2:4, 1), time = 1:8)))
  expect_match(tiny, "too small to look for changes")
  expect_error(ipp_report(fit, file.path(tempfile(), "a.html")), "folder does not exist")
  expect_error(write_report(fit, group = "class"), "must name a column")
  expect_error(write_report(predict(fit)), "a fit, events or the path")
})

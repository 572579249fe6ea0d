test_that("frames hold every group's positions, in time order", {
  skip_if_not_installed("plotly")
  x <- toy_trajectories()
  x[c(2, 4, 6), , 2] <- NA
  widget <- animate_trajectories(x[, , 5:1], "team", dims = c(3, 1))
  expect_s3_class(widget, "plotly")
  frames <- widget$x$frames
  expect_equal(unclass(frames[[4]]$data[[1]]$x), unname(x[c(1, 3, 5), 3, 4]), tolerance = 1e-5)
  expect_true(all(is.na(frames[[2]]$data[[2]]$y)))
  expect_identical(unclass(widget$x$data[[2]]$text), paste0("n", c(2, 4, 6), "<br>b"))
  expect_match(widget$jsHooks$render[[1]]$data, json_strings(1:5), fixed = TRUE)
})

test_that("one dimension and thinning are shown", {
  skip_if_not_installed("plotly")
  widget <- animate_trajectories(dynamic_pca(toy_trajectories()), max_nodes = 2, max_frames = 3)
  expect_length(widget$x$frames, 3)
  expect_match(widget$x$layout$annotations[[1]]$text, "Showing 2 of 6 nodes and 3 of 5 times")
})

test_that("ids and group names stay text in the saved page", {
  skip_if_not_installed("plotly")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  nodes <- data.frame(node = c("<b>x</b>", "R&D"), team = c("</script>y", NA))
  x <- new_trajectories(array(1:8 / 2, c(2, 2, 2)), c(1, 2), nodes, data.frame(start = 0, end = 2))
  file <- withr::local_tempfile(fileext = ".html")
  htmlwidgets::saveWidget(animate_trajectories(x, "team"), file)
  page <- readLines(file, warn = FALSE)
  data <- page[grepl("application/json", page, fixed = TRUE) & grepl("playPlotly", page)]
  expect_match(data, "b&gt;x&lt;", fixed = TRUE)
  expect_match(data, "R&amp;D", fixed = TRUE)
  expect_false(any(grepl("<b>x|script>y", data)))
})

test_that("the player drives the widget in a browser", {
  skip_if_not_installed("plotly")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  x <- toy_trajectories()
  file <- withr::local_tempfile(fileext = ".html")
  htmlwidgets::saveWidget(plotly::layout(animate_trajectories(x, "team"), title = "Teams"), file)
  shown <- drive_page(file, "
    const plot = $('.plotly.html-widget');
    enter('[type=range]', 3);
    enter('[type=search]', 'n4');
    await wait(1000);
    const label = plot.layout.annotations.at(-1);
    return [$('.ipp-clock').textContent, label.text, label.x, plot.data[1].x[1]];")
  # Debian's older plotly.js reports this of every figure, after drawing it.
  expect_identical(shown$console[!grepl("reading 'mapbox'", shown$console)], character())
  expect_identical(shown$values[1:2], c("Time: 4", "n4<br>b"))
  expect_equal(as.numeric(shown$values[3:4]), rep(as.array(x)[4, 1, 4], 2), tolerance = 1e-5)
})

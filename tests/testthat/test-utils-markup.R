test_that("JSON is read back as it was, and numbers are packed in base 64", {
  skip_if_not_installed("jsonlite")
  text <- c("a\"b\\c", "</script><!--", "tab\tline\n", "\u00e9\u4e2d", "")
  expect_identical(jsonlite::fromJSON(json_strings(text)), text)
  expect_false(grepl("<", json_strings(text), fixed = TRUE))
  expect_identical(json_strings(NULL), "[]")
  expect_identical(pack_numbers(c(0, 1, 63, NA)), "\"1AB/A\"")
  expect_identical(pack_numbers(c(64, 4095)), "\"2BA//\"")
})

test_that("text and attributes are escaped", {
  expect_identical(
    html_tag("p", title = "\"<", text_tags("b", "R&D")),
    "<p title=\"&quot;&lt;\"><b>R&amp;D</b></p>"
  )
})

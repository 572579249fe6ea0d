test_that("JSON and base64 are read back as they were", {
  skip_if_not_installed("jsonlite")
  text <- c("a\"b\\c", "</script><!--", "tab\tline\n", "\u00e9\u4e2d", "")
  expect_identical(jsonlite::fromJSON(json_strings(text)), text)
  expect_false(grepl("<", json_strings(text), fixed = TRUE))
  expect_identical(json_strings(NULL), "[]")
  for (count in 253:256) {
    bytes <- as.raw(256 - seq_len(count))
    expect_identical(base64(bytes), gsub("\n", "", jsonlite::base64_enc(bytes)))
  }
})

test_that("text and attributes are escaped", {
  expect_identical(
    html_tag("p", title = "\"<", text_tags("b", "R&D")),
    "<p title=\"&quot;&lt;\"><b>R&amp;D</b></p>"
  )
})

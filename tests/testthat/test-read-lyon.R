local_source <- function(env = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = env)
  path <- file.path(folder, "a.txt")
  writeLines("made-up contents", path)
  list(
    url = paste0("file://", normalizePath(folder, "/")),
    md5 = c(a.txt = unname(tools::md5sum(path)))
  )
}

test_that("a file is downloaded once, and checked each time", {
  source <- local_source()
  dir <- file.path(withr::local_tempdir(), "new")
  expect_message(path <- fetch_files(source$md5, dir, source$url), "Downloading")
  expect_equal(readLines(path), "made-up contents")
  expect_equal(list.files(dir), "a.txt")
  expect_silent(fetch_files(source$md5, dir, source$url))
  writeLines("changed", path)
  expect_error(fetch_files(source$md5, dir, source$url), "MD5")
})

test_that("a failed download leaves nothing behind", {
  source <- local_source()
  dir <- withr::local_tempdir()
  fetch <- function(md5) suppressMessages(fetch_files(md5, dir, source$url))
  expect_error(fetch(c(a.txt = strrep("0", 32))), "wrong MD5")
  expect_error(fetch(c(absent.txt = strrep("0", 32))), "Could not download")
  expect_length(list.files(dir, all.files = TRUE, no.. = TRUE), 0)
})

test_that("the school data have their published shape", {
  skip_if_not(all(file.exists(public_data(names(lyon_files)))))
  school <- expect_silent(lyon_school(public_data()))
  expect_length(school$time, 125773)
  expect_equal(dim(school$nodes), c(242, 3))
  expect_named(school$nodes, c("node", "class", "gender"))
  expect_equal(format(school$window$start), c("2009-10-01 08:40:00", "2009-10-02 08:33:40"))
  expect_equal(format(school$window$end), c("2009-10-01 17:18:20", "2009-10-02 17:08:40"))
  expect_equal(attr(as.data.frame(school)$time, "tzone"), "Europe/Paris")
})

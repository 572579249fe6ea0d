# An edited object may give nonsense, but never a crash.

# The path to every field of a nested list.
field_paths <- function(x, above = NULL) {
  unlist(recursive = FALSE, lapply(names(x), function(name) {
    path <- c(above, name)
    c(list(path), if (is.list(x[[name]])) field_paths(x[[name]], path))
  }))
}

spoilings <- function(value) {
  c(
    list(NULL, "text", list(1), value[0], value[-1], rev(value)),
    if (is.numeric(value)) {
      huge <- if (is.integer(value)) .Machine$integer.max else 1e300
      lapply(list(NA, huge, -huge), function(bad) replace(value, length(value) %/% 2 + 1, bad))
    }
  )
}

# Uses every spoilt copy of an object, and counts how many gave an error.
count_refusals <- function(object, use) {
  use(object)
  sum(unlist(lapply(field_paths(object), function(path) {
    vapply(spoilings(object[[path]]), function(value) {
      inherits(what = "try-error", try(silent = TRUE, suppressWarnings({
        object[[path]] <- value
        use(object)
      })))
    }, NA)
  })))
}

test_that("no edit of a fit or of events crashes the core", {
  withr::local_options(rlang_backtrace_on_error = "none")
  events <- random_events(n = 8, count = 60, weighted = TRUE)
  fit <- quiet_ipp(events, 2, intensity_kernel(0.2), laplacian = TRUE)
  expect_gt(count_refusals(fit, function(x) predict(x, 0.5, se = TRUE)), 50)
  uses <- list(
    function(fit) intensity_matrix(fit, 0.5), function(fit) velocity(fit, 0.5),
    function(fit) quiet_append(fit, data.frame(from = 1, to = 2, time = 2)),
    function(fit) residuals(fit, 0.5, nodes = 4)
  )
  for (use in uses) {
    parts <- fit[c("index", "basis", "projector")]
    expect_gt(count_refusals(parts, function(parts) use(replace(fit, names(parts), parts))), 20)
  }
  expect_gt(count_refusals(events, function(x) quiet_ipp(x, 2, intensity_kernel(0.2))), 30)
})

test_that("nor does an edit of spells", {
  withr::local_options(rlang_backtrace_on_error = "none")
  events <- random_events(n = 8, count = 60, lasting = TRUE)
  fit <- quiet_ipp(events, 2, intensity_kernel(0.2))
  fold <- list(number = 0, columns = list(stride = 1), keys = 1:8, origin = 0, stretch = 0)
  expect_gt(length(draw_hidden(fit$index, fold, 10, 0.1, 1)$time), 0)
  uses <- list(
    function(fit) velocity(fit, 0.5), function(fit) predict(fit, 0.5, se = TRUE),
    function(fit) draw_hidden(fit$index, fold, 10, 0.1, 1),
    function(fit) rank_nodes(fit, 1)
  )
  for (use in uses) {
    expect_gt(count_refusals(fit["index"], function(parts) use(replace(fit, "index", parts))), 20)
  }
})

test_that("damage is named", {
  fit <- quiet_ipp(random_events(), 2, intensity_kernel(0.2))
  spoil <- function(path, value) `[[<-`(fit, path, value)
  expect_error(predict(spoil("format_version", format_version + 1L)), "newer ipp")
  expect_error(predict(spoil("basis", fit$basis[-1, ])), "basis does not match")
  expect_error(predict(spoil("d", 3)), "field `basis`")
  expect_error(predict(spoil(c("index", "column"), fit$index$column + 9L)), "partner is out of")
  expect_error(predict(spoil(c("index", "offset"), 2 * fit$index$offset)), "offset is out of range")
})

test_that("a solver too large for the limit is refused, and lack of memory is explained", {
  withr::local_options(ipp.max_bytes = 100)
  expect_error(ipp(random_events(), 2, intensity_kernel(0.2)), "smaller `d`")
  failure <- errorCondition("std::bad_alloc", class = "std::bad_alloc")
  expect_error(explain_memory(stop(failure), NULL), "not enough memory")
})

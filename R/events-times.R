# What `events$time` gives for dates and date-times: numbers, which compare as dates do. Bare
# numbers would be compared with "2024-03-12" as text, and give a wrong answer without a word.

comparable_times <- function(time, template) {
  kind <- time_kind(template)
  if (is.null(time) || kind == "numeric") {
    return(time)
  }
  structure(
    time, tzone = attr(template, "tzone"), class = c(paste0("ipp_", kind), "ipp_times", "numeric")
  )
}

as_dated <- function(x) {
  if (inherits(x, "ipp_Date")) .Date(as.double(x)) else .POSIXct(as.double(x), attr(x, "tzone"))
}

# Comparisons use R's own methods, since with any others R would refuse a real date on the other
# side. Arithmetic gives bare numbers. A sum is left alone, so that these can be added to an origin.
.onLoad <- function(libname, pkgname) {
  register <- function(generic, class, method) registerS3method(generic, class, method, baseenv())
  for (generic in c("<", "<=", "==", "!=", ">=", ">")) {
    register(generic, "ipp_POSIXct", base::Ops.POSIXt)
    register(generic, "ipp_Date", base::Ops.Date)
  }
  for (generic in c("-", "*", "/", "%%", "%/%")) {
    register(generic, "ipp_times", function(e1, e2) as.double(NextMethod()))
  }
}

#' @export
print.ipp_times <- function(x, ...) {
  print(as.double(x), ...)
  invisible(x)
}

#' @export
format.ipp_times <- function(x, format = NULL, ...) {
  if (is.null(format)) base::format(as.double(x), ...) else base::format(as_dated(x), format, ...)
}

#' @export
as.Date.ipp_times <- function(x, ...) {
  as.Date(as_dated(x), ...)
}

#' @export
as.data.frame.ipp_times <- function(x, ..., nm = deparse1(substitute(x))) {
  as.data.frame(as.double(x), ..., nm = nm)
}

#' @export
mtfrm.ipp_times <- function(x) {
  as.double(x)
}

#' @export
diff.ipp_times <- function(x, ...) {
  diff(as.double(x), ...)
}

#' @method all.equal ipp_times
#' @export
all.equal.ipp_times <- function(target, current, ...) {
  all.equal(
    as.double(target), if (inherits(current, "ipp_times")) as.double(current) else current, ...
  )
}

# So that users' tests, too, go on seeing numbers.
#' @exportS3Method waldo::compare_proxy
compare_proxy.ipp_times <- function(x, path) { # nolint: object_name_linter.
  list(object = as.double(x), path = path)
}

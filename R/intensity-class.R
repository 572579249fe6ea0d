# The class of intensity estimators. What each one answers is in intensity-generics.R.

# The first field is the length of time that the estimator smooths over, or NULL to have it chosen.
new_intensity <- function(kind, ...) {
  structure(list(...), class = c(paste0("ipp_intensity_", kind), "ipp_intensity"))
}

check_intensity <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!inherits(x, "ipp_intensity") || !is.list(x)) {
    abort_argument(x, "an intensity estimator", arg, call,
      hint = "Use {.fn intensity_kernel} or {.fn intensity_histogram}, for example."
    )
  }
  invisible(x)
}

# See src/core/intensity/sampling.h. `exact` holds the bounds before they were moved by `fuzz`.
new_sampling <- function(centre, lower = centre, upper = centre, scale = 1, shape = "uniform",
                         bandwidth = 1, slot = seq_along(centre), exact = list(lower, upper),
                         fuzz = 0) {
  list(
    centre = as.double(centre), lower = as.double(lower), upper = as.double(upper),
    scale = rep_len(as.double(scale), length(centre)), shape = shape, bandwidth = bandwidth,
    slot = slot, exact_lower = as.double(exact[[1]]), exact_upper = as.double(exact[[2]]),
    fuzz = fuzz
  )
}

#' @param x,object An intensity estimator.
#' @param ... Not used.
#' @rdname intensity_kernel
#' @export
print.ipp_intensity <- function(x, ...) {
  cat("<ipp_intensity> ", format(x), "\n", sep = "")
  invisible(x)
}

#' @rdname intensity_kernel
#' @export
summary.ipp_intensity <- function(object, ...) {
  object
}

# The call that makes an estimator.
estimator_call <- function(intensity) {
  name <- sub("^ipp_", "", class(intensity)[1])
  fields <- Filter(Negate(is.null), unclass(intensity))
  if (!is.null(fields$width)) fields$bins <- NULL # a resolved histogram holds both
  rlang::call2(name, !!!fields[names(fields) %in% names(formals(name))])
}

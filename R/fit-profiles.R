# A model's profiles, as the core reads them.

# The profiles of some rows (NULL for all) at sorted times, in the form that the core reads, and in
# `sampling$slot` the slot of each time. The core cannot call R from its threads, so where an R
# function is involved the intensities are first written out, as an index with slots for times.
profile_source <- function(model, times, rows, threads, call) {
  mixture <- mixture_of(model$intensity, model$events$window)
  rungs <- lapply(mixture$rungs, function(rung) {
    rung_source(replace(model, "intensity", list(rung)), times, rows, threads, call)
  })
  if (length(rungs) == 1) {
    return(rungs[[1]])
  }
  list(
    index = model$index, rows = rows, sampling = rungs[[1]]$sampling, square_root = FALSE,
    rungs = rungs, prior = mixture$prior
  )
}

# The same for an estimator that is no mixture.
rung_source <- function(model, times, rows, threads, call) {
  transform <- model$transform
  source <- list(rows = rows, square_root = FALSE)
  if (!uses_events(model$intensity)) {
    entries <- intensity_entries(model$intensity, model$events, times, call)
    if (identical(transform, "sqrt")) transform <- sqrt
    if (is.function(transform)) entries$weight <- apply_transform(transform, entries$weight, call)
    source$index <- build_index(entries, nrow(model$events$nodes), model$role %||% "out", threads)
    source$sampling <- new_sampling(seq_along(times))
  } else {
    if (inherits(model$index, "ipp_shards")) abort_distributed(call)
    source$index <- model$index
    source$sampling <- sampling_at(model$intensity, times, model$events$window)
    if (is.function(transform)) {
      source$index <- cpp_tabulate(source, new_task("Estimating intensities", threads))
      source$index$weight <- apply_transform(transform, source$index$weight, call)
      source$rows <- NULL
      slots <- seq_along(source$sampling$centre)
      source$sampling <- new_sampling(slots, slot = source$sampling$slot)
    }
    source$square_root <- identical(transform, "sqrt")
  }
  source$column_scale <- model$column_scale
  source
}

apply_transform <- function(transform, values, call) {
  if (length(values) == 0) {
    return(values)
  }
  result <- transform(values)
  if (!is.numeric(result) || length(result) != length(values) || !all(is.finite(result))) {
    cli::cli_abort(c(
      "{.arg transform} must return one finite number for each intensity that it is given.",
      i = "It is called on a vector, so use {.fn pmin} in place of {.fn min}, for example."
    ), call = call)
  }
  as.double(result)
}

#' Predict the labels that are missing
#'
#' You know the departments of some people, and want those of the rest. `classify_nodes()` learns
#' the labels from the company that the labelled nodes keep. For each other node it gives the
#' likeliest label, and a *set* of labels that holds the true one with the chance `level`. A large
#' set says that the log can't tell.
#'
#' **The labelled nodes must be a fair sample.** The promise of `level` holds on average over nodes,
#' if those with labels are like those without. It fails if, say, you know only the managers. A
#' label that no node has can never be predicted.
#'
#' @section The method:
#' Two nodes are alike if their mean [directions][unit_norm] are close, if their directions are
#' close at the same times, or if they have the same partners. The labels are fitted by kernel ridge
#' regression on the sum of these three kernels. Its penalty is chosen by leave-one-out
#' cross-validation. If there are hundreds of labelled nodes, a sample of them spans the fit (the
#' Nystrom method), so no matrix of nodes by nodes is formed.
#'
#' The sets are conformal (Vovk, 2015). Each labelled node is predicted without its own label, which
#' shows how far the true label can fall behind the best. A set holds the labels that are within the
#' `level` quantile of that. This is valid because a fit treats nodes alike whether or not they are
#' labelled. A level of 0.9 needs at least nine labelled nodes. With too few, every set holds all
#' the labels, and a warning says so.
#'
#' @inheritParams change_points
#' @param labels The name of a column of the node table, with `NA` for the nodes to predict. Or a
#'   vector that is named by node id, and need not name them all. Or a vector with a value for each
#'   node.
#' @param level A number between 0 and 1: the chance that a set holds the true label.
#' @param object The result of `classify_nodes()`.
#' @return A data frame of class `ipp_classes`, with a row for each `node` that has no label.
#'   `label` is the likeliest one, as text, and `confidence` is its estimated probability. `set` is
#'   a list of labels, the likeliest first. The attribute `"accuracy"` is the share of the labelled
#'   nodes that were predicted rightly without their own label. `autoplot()` returns a ggplot of the
#'   confidence by label, and `plot()` draws it.
#' @references Vovk, V. (2015). Cross-conformal predictors. *Annals of Mathematics and Artificial
#'   Intelligence* 74, 9--28.
#' @family questions about attributes
#' @examples
#' set.seed(1)
#' events <- sim_blocks(c(red = 30, green = 30, blue = 30), 0.4 + 0.5 * diag(3))
#' events$nodes$community[sample(90, 60)] <- NA
#' found <- classify_nodes(ipp(events, 3, intensity_kernel(0.5), hollow = TRUE), "community")
#' head(found)
#' autoplot(found)
#' @export
classify_nodes <- function(fit, labels, level = 0.9, threads = NULL) {
  call <- environment()
  fit <- validate_fit(fit)
  rlang::check_required(labels)
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_argument(level, "a number between 0 and 1", "level", call)
  }
  check_has_directions(fit, call)
  threads <- resolve_threads(threads)
  nodes <- owner_nodes(fit$events, fit$role)
  labels <- known_labels(labels, nodes, call)
  known <- which(!is.na(labels))
  count <- max(landmark_count[1], min(landmark_count[2], landmark_budget %/% nrow(nodes)))
  landmarks <- known[thin_nodes(labels[known], count)]
  kernel <- node_kernel(fit, landmarks, threads, call)
  model <- ridge_classifier(
    kernel[known, , drop = FALSE], kernel[landmarks, , drop = FALSE], labels[known]
  )

  scores <- kernel[-known, , drop = FALSE] %*% model$coefficients
  behind <- function(scores) scores[cbind(seq_len(nrow(scores)), max.col(scores, "first"))] - scores
  held_out <- behind(model$held_out)
  truth <- cbind(seq_along(known), labels[known])
  # Left out, the only node of a label is like one whose label is unknown, which no set can hold.
  lags <- replace(held_out[truth], tabulate(labels)[truth[, 2]] == 1, Inf)
  bar <- c(sort(lags), Inf)[ceiling(level * (length(known) + 1) - tie_tolerance)]
  if (bar == Inf) {
    cli::cli_warn(c(
      "{count_of(length(known), 'label')} of {nlevels(labels)} kinds are too few for a {.arg level}
       of {level}, so every set holds all the labels.", i = "Label more nodes, or lower {.arg
       level}."
    ), class = "ipp_few_labels")
  }
  # The softmax is scaled to fit the held-out labels (Guo et al., 2017), with one node's worth of
  # doubt.
  loss <- function(scale) {
    sum(scale * held_out[truth] + log(rowSums(exp(-scale * held_out)))) + scale * mean(held_out)
  }
  scale <- stats::optimize(loss, c(0, max_sharpness))$minimum
  lags <- behind(scores)
  inside <- which(lags <= bar)
  inside <- inside[order(lags[inside])]
  found <- data.frame(
    node = nodes$node[-known], label = levels(labels)[max.col(-lags, "first")],
    confidence = 1 / rowSums(exp(-scale * lags))
  )
  found$set <- unname(
    split(levels(labels)[col(lags)[inside]], factor(row(lags)[inside], seq_len(nrow(lags))))
  )
  structure(found, accuracy = mean(held_out[truth] == 0), class = c("ipp_classes", "data.frame"))
}

# The labelled nodes that span the fit number from this few to this many, within a budget for
# them times all the nodes.
landmark_count <- c(100, 600)
landmark_budget <- 1e7

# Scores lie near 0 and 1, so no sharper softmax is of use.
max_sharpness <- 100

# The argument `labels` as a factor with a value for each of some nodes.
known_labels <- function(labels, nodes, call) {
  if (is.atomic(labels) && !is.null(names(labels))) {
    rows <- locate_nodes(names(labels), nodes$node, "The fit has no trajectory for", call)
    if (anyDuplicated(rows)) {
      cli::cli_abort(
        "{.arg labels} names {.val {names(labels)[duplicated(rows)][1]}} twice.", call = call
      )
    }
    labels <- unname(labels)[match(seq_len(nrow(nodes)), rows)]
  }
  labels <- factor(node_values(labels, nodes, "labels", call))
  if (nlevels(labels) < 2 || nlevels(labels) > max_groups) {
    cli::cli_abort(c(
      "{.arg labels} must have from 2 to {max_groups} different values, not {nlevels(labels)}.",
      i = "Give the kinds that the nodes fall into, such as their departments."
    ), call = call)
  }
  labels
}

# A matrix [node, landmark] of how alike they are. The first two parts are von Mises-Fisher kernels.
node_kernel <- function(fit, landmarks, threads, call) {
  directions <- directions_at(fit, typical_request(fit, call), threads, call)
  near <- function(x) {
    x <- x / pmax(sqrt(rowSums(x^2)), .Machine$double.xmin)
    exp(x %*% t(x[landmarks, , drop = FALSE]) - 1)
  }
  kernel <- near(Reduce(`+`, directions)) + near(do.call(cbind, directions))
  if (!uses_events(fit$intensity) || stays_on_cluster(fit$events)) {
    return(kernel)
  }
  local <- local_rows(fit$index, owner_rows(fit$events, fit$role))
  totals <- profile_totals(local$index)[, local$rows, drop = FALSE]
  profiles <- unit_profiles(totals)$profiles
  kernel + as.matrix(Matrix::crossprod(profiles, profiles[, landmarks, drop = FALSE]))
}

# The penalties that are tried.
ridge_penalties <- 10^seq(-2, 1, by = 0.5)

# Kernel ridge regression of the labels' indicators. `kernel` is that of the labelled nodes with the
# landmarks, and `inner` that of the landmarks. The result has the `coefficients` of the kernel, and
# the scores of the labelled nodes when each is `held_out`, which follow from their leverages.
ridge_classifier <- function(kernel, inner, labels) {
  whiten <- function(square) {
    parts <- eigen(square, symmetric = TRUE)
    kept <- parts$values > tie_tolerance * parts$values[1]
    list(
      values = parts$values[kept],
      map = t(t(parts$vectors[, kept, drop = FALSE]) / sqrt(parts$values[kept]))
    )
  }
  features <- whiten(inner)$map
  spectrum <- whiten(crossprod(features, crossprod(kernel) %*% features))
  map <- features %*% spectrum$map
  basis <- kernel %*% map
  y <- diag(nlevels(labels))[labels, , drop = FALSE]
  along <- crossprod(basis, y)
  squares <- basis^2
  fits <- lapply(ridge_penalties, function(penalty) {
    shrink <- spectrum$values / (spectrum$values + penalty)
    errors <- (y - basis %*% (shrink * along)) / drop(1 - squares %*% shrink)
    list(coefficients = map %*% (shrink * along), held_out = y - errors, loss = sum(errors^2))
  })
  fits[[which.min(vapply(fits, `[[`, 0, "loss"))]]
}

#' @export
print.ipp_classes <- function(x, ...) {
  accuracy <- attr(x, "accuracy")
  if (!is.null(accuracy)) {
    cat(
      "Of the known labels, ", percent(accuracy), " are predicted rightly from the others.\n",
      sep = ""
    )
  }
  print(as.data.frame(x), digits = 2, ...)
  invisible(x)
}

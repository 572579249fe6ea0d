#' Predict the labels that are missing
#'
#' You know the departments of some people, and want those of the rest. `classify_nodes()` learns
#' the labels from the company that the labelled nodes keep. For each other node it gives the
#' likeliest label, and a *set* of labels that holds the true one with the chance `level`. A large
#' set says that the log can't tell.
#'
#' **The labelled nodes must be a fair sample.** The promise of `level` holds on average over nodes,
#' if those with labels are like those without. It fails if, say, you know only the managers. A
#' label that no node has can be in a set only if it is a level of a factor.
#'
#' @section The method:
#' The labels are fitted by kernel ridge regression. Two nodes are alike if their mean
#' [directions][unit_norm] are close, if their directions are close at the same times, or if they
#' have the same partners. The penalty is chosen by leave-one-out cross-validation. Of hundreds of
#' labelled nodes, a sample spans the fit (the Nystrom method).
#'
#' The sets are from full conformal prediction (Vovk et al., 2005), with a fixed penalty of 1. Each
#' label is tried for a node by adding the two to the fit. It stays in the set unless the node is
#' then predicted worse from the others than the share `level` of the labelled nodes are. The
#' promise holds for any number of labels, and nearly so once a sample spans the fit. With too few,
#' such as under nine for a level of 0.9, every set holds all the labels, and a warning says so.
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
#' @references Vovk, V., Gammerman, A. and Shafer, G. (2005). *Algorithmic Learning in a Random
#'   World*. Springer.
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
  nodes <- ego_nodes(fit$events, fit$role)
  given <- known_labels(labels, nodes, call)
  labels <- droplevels(given)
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
  # The softmax is scaled to fit the held-out labels (Guo et al., 2017), with one node's worth of
  # doubt.
  loss <- function(scale) {
    sum(scale * held_out[truth] + log(rowSums(exp(-scale * held_out)))) + scale * mean(held_out)
  }
  scale <- stats::optimize(loss, c(0, max_sharpness))$minimum
  lags <- behind(scores)
  p_values <- conformal_p_values(model, kernel, labels, known, threads)
  # A node that is alone in its label stands for those whose labels are unseen.
  is_too_few <- (1 + sum(tabulate(labels) == 1)) / (length(known) + 1) > 1 - level + rounding
  if (is_too_few) {
    cli::cli_warn(c(
      "{count_of(length(known), 'label')} of {nlevels(labels)} kinds are too few for a {.arg level}
       of {level}, so every set holds all the labels.", i = "Label more nodes, or lower {.arg
       level}."
    ), class = "ipp_few_labels")
  }
  inside <- which(is_too_few | lags == 0 | p_values > 1 - level + rounding)
  inside <- inside[order(lags[inside])]
  found <- data.frame(
    node = nodes$node[-known], label = levels(labels)[max.col(-lags, "first")],
    confidence = 1 / rowSums(exp(-scale * lags))
  )
  found$set <- unname(
    split(levels(labels)[col(lags)[inside]], factor(row(lags)[inside], seq_len(nrow(lags))))
  )
  if (is_too_few) found$set <- lapply(found$set, union, levels(given))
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
  labels <- node_values(labels, nodes, "labels", call)
  labels <- factor(labels, levels(labels) %||% levels(factor(labels)))
  count <- nlevels(droplevels(labels))
  if (count < 2 || count > max_groups) {
    cli::cli_abort(c(
      "{.arg labels} must have from 2 to {max_groups} different values, not {count}.",
      i = "Give the kinds that the nodes fall into, such as their departments."
    ), call = call)
  }
  labels
}

# A matrix [node, landmark] of how alike they are, with each node's likeness to itself as the
# attribute "own". The first two parts are von Mises-Fisher kernels.
node_kernel <- function(fit, landmarks, threads, call) {
  directions <- directions_at(fit, typical_request(fit, call), threads, call)
  parts <- lapply(list(Reduce(`+`, directions), do.call(cbind, directions)), function(x) {
    x <- x / pmax(sqrt(rowSums(x^2)), .Machine$double.xmin)
    exp(cbind(rowSums(x^2), x %*% t(x[landmarks, , drop = FALSE])) - 1)
  })
  kernel <- parts[[1]] + parts[[2]]
  if (uses_events(fit$intensity) && !stays_on_cluster(fit$events)) {
    local <- local_rows(fit$index, ego_rows(fit$events, fit$role))
    profiles <- unit_profiles(profile_totals(local$index)[, local$rows, drop = FALSE])$profiles
    shared <- Matrix::crossprod(profiles, profiles[, landmarks, drop = FALSE])
    kernel <- kernel + cbind(diff(profiles@p) > 0, as.matrix(shared))
  }
  structure(kernel[, -1, drop = FALSE], own = kernel[, 1])
}

# The penalties that are tried.
ridge_penalties <- 10^seq(-2, 1, by = 0.5)

# Kernel ridge regression of the labels' indicators. `kernel` is that of the labelled nodes with the
# landmarks, and `inner` that of the landmarks. The result has the `coefficients` of the kernel, and
# the scores of the labelled nodes when each is `held_out`, which follow from their leverages.
# `map` takes a kernel to orthonormal features, which have the `values`, and the labels lie `along`.
ridge_classifier <- function(kernel, inner, labels) {
  whiten <- function(square) {
    parts <- eigen(square, symmetric = TRUE)
    kept <- parts$values > rounding * parts$values[1]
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
  best <- fits[[which.min(vapply(fits, `[[`, 0, "loss"))]]
  c(best, list(map = map, values = spectrum$values, along = along))
}

# A penalty that was tuned on the labelled nodes would flatter them beside the others.
conformal_penalty <- 1

# A new node is compared with at most so many labelled ones, within a budget for all the pairs.
compared_labels <- list(least = 199, budget = 2e7)

# A matrix [node, label] of p-values, for the nodes that are not `known`. `model` is as from
# ridge_classifier(). See src/core/clusters/conformal.h.
conformal_p_values <- function(model, kernel, labels, known, threads) {
  most <- max(compared_labels$least, compared_labels$budget %/% nrow(kernel))
  compared <- known[utils::head(fixed_shuffle(length(known)), most)]
  shrink <- model$values / (model$values + conformal_penalty)
  own <- t(kernel[compared, , drop = FALSE] %*% model$map)
  fresh <- t(kernel[-known, , drop = FALSE] %*% model$map)
  # What the labelled nodes' kernels leave of a new node is held back by the penalty alone.
  beyond <- pmax(attr(kernel, "own")[-known] - colSums(model$values * fresh^2), 0)
  counts <- cpp_count_larger_lags(
    list(
      fitted = crossprod(shrink * model$along, own), label = as.integer(labels)[compared],
      leverage = colSums(shrink * own^2),
      is_alone = as.integer(tabulate(labels) == 1)[labels[compared]]
    ),
    list(
      scores = crossprod(shrink * model$along, fresh), cross = crossprod(shrink * own, fresh),
      leverage = colSums(shrink * fresh^2) + beyond / conformal_penalty
    ),
    list(threads = threads)
  )
  (t(counts) + 1) / (length(compared) + 1)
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

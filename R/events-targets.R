# Targets: nodes in layers.

# The distinct combinations of a `node` and a `layer`, sorted by both. Only those that occur are
# held, so nothing has the size of nodes times layers.
new_targets <- function(node, layer) {
  keys <- sort(unique(target_keys(node, layer, levels(layer))), method = "radix") - 1L
  code <- as.integer(keys %% nlevels(layer)) + 1L
  list(
    node = as.integer(keys %/% nlevels(layer)) + 1L,
    layer = structure(code, levels = levels(layer), class = "factor")
  )
}

# Integers are hashed sooner than doubles, and serve where they are large enough.
target_keys <- function(node, layer, names) {
  size <- length(names)
  if (as.double(size) * max(0, node) >= .Machine$integer.max) size <- as.double(size)
  (node - 1L) * size + match(levels(layer), names)[layer]
}

# The number of each node in its layer among some `targets`, or NA.
find_targets <- function(node, layer, targets) {
  if (is.null(targets)) {
    return(node)
  }
  names <- levels(targets$layer)
  match(target_keys(node, layer, names), target_keys(targets$node, targets$layer, names))
}

# The test behind change_points(): do the two halves of a span of cells differ?
#
# A cell is a run of contacts, and `gram` holds the inner products of the network's positions in the
# cells. A span is cut into at most 32 blocks of cells. If nothing changes in it, the blocks differ
# only by noise, and which half a block is in is as good as the toss of a coin.

span_blocks <- 32
chance_draws <- 499

# The `cell` of each of some sorted times. Cells hold about equal numbers, so they are alike
# whatever the overall rate does. Equal times are parted only if they would fill several cells.
# `cut` is the time between each cell and the next, or NA where they share a time.
cut_cells <- function(time, count) {
  total <- length(time)
  ends <- c(0, which(diff(time) > 0), total)
  nearest <- findInterval(0:count * total / count, (ends[-1] + ends[-length(ends)]) / 2) + 1
  edges <- ends[unique(nearest)]
  size <- diff(edges)
  parts <- pmax(1, round(size * count / total))
  run <- rep(seq_along(size), parts)
  last <- edges[run] + round(size[run] * sequence(parts) / parts[run])
  inner <- last[-length(last)]
  cut <- ifelse(time[inner] < time[inner + 1], (time[inner] + time[inner + 1]) / 2, NA)
  list(cell = rep(seq_along(last), diff(c(0, last))), cut = cut, count = length(last))
}

# The means of a square matrix over blocks of `size` rows and columns.
block_means <- function(gram, size) {
  block <- (seq_len(nrow(gram)) - 1) %/% size + 1
  unname(rowsum(t(rowsum(gram, block)), block) / tcrossprod(tabulate(block)))
}

# A function that takes the products of `count` blocks, and removes what all the blocks share: it
# subtracts the r_a + r_b that fit best. A block's products with those up to `near` away are set to
# 0, since noise and the ends of bursts raise them. The rest then have mean 0 if nothing changes.
product_centring <- function(count, near) {
  apart <- abs(outer(seq_len(count), seq_len(count), "-")) > min(near, count %/% 4)
  inverse <- solve(apart + diag(rowSums(apart)))
  function(gram) {
    shared <- drop(inverse %*% rowSums(gram * apart))
    (gram - shared - rep(shared, each = count)) * apart
  }
}

# By how much bursts that straggle over a few blocks widen the noise of a span's score: 1 plus twice
# the blocks' autocorrelations up to lag 3. They are read from `own`, the products of each pair with
# itself, against those at the next three lags. Whatever lasts longer than that is the network's own
# drift. Only blocks of one half are compared, so a change between the halves does not count.
burst_inflation <- function(own, early) {
  lag <- abs(row(own) - col(own))
  lag[outer(early, early, "!=")] <- NA
  excess <- own - mean(own[which(lag > 3 & lag <= 6)])
  max(1, sum(excess[which(lag <= 3)]) / sum(diag(excess)), na.rm = TRUE)
}

# Every span of blocks of `size` cells: a table of `spans`, with the `first` and `last` cell of each
# and its score `z`, and for each draw of the coins the `largest` score of any span.
scan_spans <- function(gram, own, size, near) {
  own <- block_means(own, size)
  gram <- block_means(gram, size)
  count <- nrow(gram)
  half <- min(span_blocks / 2, count %/% 2)
  middles <- unique(c(seq(4, count - 4, by = 3), count - 4))
  first <- pmax(middles - half, 0) + 1
  last <- pmin(middles + half, count)
  lengths <- unique(last - first + 1)
  centrings <- lapply(lengths, product_centring, near)
  coins <- matrix(sign(fixed_noise(seq_len(count * chance_draws), 10 + size)), count)
  scores <- vapply(seq_along(middles), function(s) {
    blocks <- first[s]:last[s]
    early <- blocks <= middles[s]
    contrast <- ifelse(early, 1 / sum(early), -1 / sum(!early))
    centred <- centrings[[match(length(blocks), lengths)]](gram[blocks, blocks])
    terms <- centred * tcrossprod(contrast)
    spread <- sqrt(2 * sum(terms^2))
    # Where all blocks are the same, what is left is rounding.
    if (spread <= 1e-10 * max(abs(gram[blocks, blocks]), own[blocks, blocks])) spread <- Inf
    tossed <- coins[blocks, ]
    score <- sum(terms) / burst_inflation(own[blocks, blocks], early)
    c(score, colSums(tossed * (terms %*% tossed))) / spread
  }, numeric(chance_draws + 1))
  list(
    spans = data.frame(first = (first - 1) * size + 1, last = last * size, size, z = scores[1, ]),
    largest = apply(scores[-1, , drop = FALSE], 1, max)
  )
}

# For each cut of a span of cells, the squared distance between the mean positions on its two sides,
# times the weight that a cut in that place deserves. The diagonal, which is noise, is left out.
cut_gains <- function(gram) {
  count <- nrow(gram)
  diag(gram) <- 0
  k <- as.double(seq_len(count - 1))
  early <- cumsum(2 * colSums(gram * upper.tri(gram)))[k]
  across <- cumsum(rowSums(gram))[k] - early
  late <- sum(gram) - early - 2 * across
  rest <- count - k
  distance <- early / (k * (k - 1)) + late / (rest * (rest - 1)) - 2 * across / (k * rest)
  replace(distance * k * rest / count, pmin(k, rest) < 2, NA)
}

# The best of the cuts after the cells `allowed`, judged from `cells`. There may be none.
best_cut_of <- function(gram, cells, allowed) {
  inner <- cells[-length(cells)]
  inner[which.max(replace(cut_gains(gram[cells, cells]), !inner %in% allowed, NA))]
}

# The changes in some `spans` that stand above chance: the `cell` after which each comes, and its
# `p_value`. The narrowest spans go first, as they are the least likely to hold two changes, and a
# span that holds a known change is passed over (Baranowski, Chen and Fryzlewicz, 2019). A span that
# only just shows a change places it badly. So unless its score is twice the `bar` that chance sets,
# the cut within it is chosen again, from all the cells as far as the neighbouring changes.
locate_changes <- function(spans, grams, cut, bar) {
  clear <- spans[spans$p_value <= 0.05, ]
  clear <- clear[order(clear$view, clear$size, -clear$z), ]
  clear$last <- pmin(clear$last, length(cut) + 1)
  clear$cell <- rep(NA_integer_, nrow(clear))
  cuts_in <- function(span) intersect(span$first:(span$last - 1), which(!is.na(cut)))
  for (s in seq_len(nrow(clear))) {
    span <- clear[s, ]
    if (any(clear$cell %in% cuts_in(span))) next
    clear$cell[s] <- best_cut_of(grams[[span$view]], span$first:span$last, cuts_in(span))[1]
  }
  found <- clear[order(clear$cell, na.last = NA), ]
  for (s in seq_len(nrow(found))) {
    edges <- c(0, found$cell, length(cut) + 1)[c(s, s + 2)]
    better <- if (found$z[s] < 2 * bar) {
      best_cut_of(grams[[found$view[s]]], (edges[1] + 1):edges[2], cuts_in(found[s, ]))
    }
    cell <- found$cell[s] <- c(better, found$cell[s])[1]
    found$p_value[s] <- min(spans$p_value[spans$first <= cell & spans$last > cell])
  }
  found[c("cell", "p_value")]
}

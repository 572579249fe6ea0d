test_that("each measure is its definition", {
  model <- forecast_case()$model
  model$clock$period <- 37
  plain <- forecast_measures()$driver != "trajectories"
  withr::local_seed(1)
  for (t in c(sample(model$log$time[-(1:9)], 12), 300.5, 1e4)) {
    pair <- sample(14, 2)
    expect_equal(
      unname(measures_at(model, pair[1], pair[2], t))[plain],
      oracle_measures(model, pair[1], pair[2], t)[plain]
    )
  }
})

test_that("positions are the past's profiles, projected on the latest basis from before", {
  model <- forecast_case("undirected")$model
  log <- model$log
  learned <- vapply(model$bases, `[[`, 0, "time")
  cosine <- function(a, b) sum(a * b) / sqrt((sum(a^2) + 1e-8) * (sum(b^2) + 1e-8))
  for (t in c(learned[7], learned[7] + 0.5, max(learned) + 3)) {
    basis <- t(model$bases[[sum(learned < t)]]$values)
    project <- function(weight, transform, before = t) {
      counts <- Matrix::sparseMatrix(log$from, log$to, x = weight * (log$time < before),
        dims = c(14, 14)
      )
      transform(as.matrix(counts + Matrix::t(counts)))[, seq_len(nrow(basis))] %*% basis
    }
    lasting <- project(1, sqrt)
    recent <- t(vapply(1:6, function(i) {
      last <- max(log$time[(log$from == i | log$to == i) & log$time < t])
      project(exp(pmin(log$time - last, 0) / model$clock$scales[2]), identity)[i, ]
    }, basis[1, ]))
    company <- function(i) {
      rows <- which((log$from == i | log$to == i) & log$time < t)
      partner <- (log$from + log$to - i)[rows]
      n <- stats::ave(partner, partner, FUN = seq_along)
      steps <- mapply(function(k, time) project(1, sqrt, time)[k, ], partner, log$time[rows])
      steps %*% ((sqrt(n) - sqrt(n - 1)) / sqrt(colSums(steps^2) + 1e-8))
    }
    end <- function(i, j) {
      fitted <- max(0, sum(lasting[i, ] * basis[j, ]))^2 * model$clock$span / (t - log$time[1])
      c(
        cosine(lasting[i, ], basis[j, ]), cosine(recent[i, ], basis[j, ]),
        cosine(company(i), lasting[j, ]), log(1e-3 + fitted)
      )
    }
    expected <- c(
      cosine(lasting[2, ], lasting[6, ]), cosine(recent[2, ], recent[6, ]),
      pmin(end(2, 6), end(6, 2)), pmax(end(2, 6), end(6, 2))
    )
    found <- measures_at(model, 2, 6, t)[forecast_measures()$driver == "trajectories"]
    expect_equal(unname(found), expected)
  }
})

test_that("a basis knows nothing of later events", {
  model <- forecast_case()$model
  basis <- model$bases[[5]]
  log <- model$log
  rows <- c("from", "to", "time")
  log[rows] <- lapply(log[rows], `[`, log$time <= basis$time)
  expect_identical(past_basis(log, TRUE), basis$values)
})

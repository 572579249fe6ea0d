test_that("no event at or after a time changes the rate at that time", {
  for (type in event_types) {
    case <- forecast_case(type)
    later <- case$later
    tied <- later$time[duplicated(later$time)]
    for (t in c(later$time[1], tied[c(1, 5)])) {
      pairs <- expand.grid(from = c(1:14, "new"), to = c(1:14, "new"), time = t)
      rates <- function(newdata) suppressMessages(predict(case$model, pairs, newdata))
      before <- later[later$time < t, ]
      extra <- data.frame(from = c("1", "new", "0"), to = "2", time = t)
      expect_identical(rates(rbind(later, extra)), rates(before))
      extra$time <- t - 1e-9
      expect_false(identical(rates(rbind(before, extra)), rates(before)))
    }
  }
})

test_that("nor does one of the model's own events, given its curves", {
  model <- forecast_case()$model
  t <- model$bases[[8]]$time
  cut <- model
  rows <- c("from", "to", "time")
  cut$log[rows] <- lapply(model$log[rows], `[`, model$log$time < t)
  cut$bases <- model$bases[1:7]
  pairs <- expand.grid(from = 1:14, to = 1:14, time = t)
  expect_identical(predict(model, pairs), predict(cut, pairs))
})

test_that("any pair has a positive, finite rate at any time", {
  for (type in event_types) {
    model <- forecast_case(type)$model
    pairs <- expand.grid(from = c(1, 9, "x"), to = c(1, 2, "y"), time = c(-1e300, 0, 500, 1e300))
    expect_message(rate <- predict(model, pairs), "\"x\"", class = "ipp_unknown_nodes")
    expect_true(all(is.finite(rate) & rate > 0))
  }
  expect_identical(predict(model, pairs[0, ]), double())
})

test_that("direction matters only where the events have it", {
  there <- forecast_case()$later
  back <- transform(there, from = to, to = from)
  model <- forecast_case("undirected")$model
  expect_identical(predict(model, there), predict(model, back))
  model <- forecast_case()$model
  expect_true(all(predict(model, there) != predict(model, back)))
})

test_that("nodes that are listed but unseen share the newcomer's rate", {
  case <- forecast_case()
  model <- ipp_forecast(as_events(case$early, type = "directed", nodes = c(1:14, letters[1:4])))
  pairs <- data.frame(from = c("1", "a"), to = c("a", "b"), time = max(case$early$time) + 1)
  expect_equal(predict(model, pairs) * c(4, 12), suppressMessages(predict(case$model, pairs)))
})

test_that("rows come back in their order, on any threads", {
  case <- forecast_case()
  withr::local_seed(1)
  pairs <- data.frame(from = sample(7, 4e4, TRUE), to = 8, time = stats::runif(4e4, 0, 2000))
  rate <- predict(case$model, pairs, case$later, threads = 1)
  expect_identical(predict(case$model, pairs[4e4:1, ], case$later, threads = 2), rev(rate))
  expect_identical(predict(case$model, pairs[77, ], case$later), rate[77])
})

test_that("newdata may be events or have other names, and known events count once", {
  case <- forecast_case()
  rates <- function(newdata) predict(case$model, case$later, newdata)
  expected <- rates(case$later)
  expect_identical(rates(as_events(case$later, type = "directed")), expected)
  renamed <- stats::setNames(case$later, c("sender", "receiver", "timestamp"))
  expect_identical(suppressMessages(rates(renamed)), expected)
  expect_message(found <- rates(rbind(case$early, case$later)), class = "ipp_known_events")
  expect_identical(found, expected)
})

test_that("bad pairs and newdata get a clear error", {
  case <- forecast_case()
  model <- case$model
  pairs <- case$later
  expect_error(predict(model), "pairs")
  expect_error(predict(model, 1:3), "data frame")
  expect_error(predict(model, pairs[1:2]), "has no time")
  expect_error(predict(model, transform(pairs, time = replace(time, 3, NA))), "time.*row 3")
  expect_error(predict(model, pairs, transform(pairs, to = replace(to, 2, ""))), "newdata")
  expect_error(predict(model, transform(pairs, time = Inf)), "finite")
  expect_error(predict(model, transform(pairs, time = .Date(time))), "numeric")
  expect_error(predict(model, pairs, as_events(pairs)), "undirected")
})

test_that("likely_partners() ranks predict()'s rates", {
  case <- forecast_case()
  t <- max(case$early$time) + 1
  all <- likely_partners(case$model, 14, n = Inf)
  expect_setequal(all$node, as.character(1:13))
  expect_false(is.unsorted(-all$rate))
  expect_equal(all$rate, predict(case$model, data.frame(from = 14, to = all$node, time = t)))
  expect_equal(all$share, all$rate / sum(all$rate))
  expect_equal(likely_partners(case$model, "14", t, 3), all[1:3, ])

  met <- with(case$early, c(to[from == 14], from[to == 14]))
  new <- likely_partners(case$model, 14, n = Inf, new = TRUE)
  expect_equal(new, all[!all$node %in% met, ], ignore_attr = TRUE)
  into <- likely_partners(case$model, 14, t + 99, newdata = case$later, role = "in")
  asked <- data.frame(from = into$node, to = 14, time = t + 99)
  expect_equal(into$rate, predict(case$model, asked, case$later))

  expect_message(likely_partners(case$model, "nobody"), class = "ipp_unknown_nodes")
  expect_error(likely_partners(case$model, 1:2), "one node")
  expect_error(likely_partners(case$model, 1, time = 1:2), "one time")
  expect_error(likely_partners(case$model, 1, role = "both"), "role")
})

test_that("a bipartite node's partners come from the other set", {
  case <- forecast_case("bipartite")
  page <- data.frame(from = "1", to = "page", time = 5000)
  partners <- function(node) likely_partners(case$model, node, n = Inf, newdata = page)$node
  expect_setequal(partners(1), c(case$early$to, "page"))
  expect_setequal(partners("page"), case$early$from)
})

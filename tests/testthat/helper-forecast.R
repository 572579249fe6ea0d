# A bursty log on whole-number times, with many ties and with nodes that arrive late.
bursty_log <- function(seed, type = "directed", size = 400, nodes = 14) {
  withr::local_seed(seed)
  from <- to <- integer(size)
  for (k in seq_len(size)) {
    pair <- sample(min(nodes, 4 + k %/% 20), 2)
    if (k > 5 && stats::runif(1) < 0.5) {
      earlier <- k - sample(5, 1)
      pair <- c(from[earlier], to[earlier])
      if (type != "bipartite") pair <- sample(pair)
    }
    from[k] <- pair[1]
    to[k] <- pair[2]
  }
  time <- cumsum(sample(c(0, 1, 2, 15), size, TRUE))
  data.frame(from = as.character(from), to = as.character(to), time)
}

# For each type, a model of the `early` rows, with the `later` ones. Each is learned once.
forecast_case <- local({
  cases <- list()
  function(type = "directed") {
    if (is.null(cases[[type]])) {
      rows <- bursty_log(match(type, event_types), type)
      early <- rows$time <= rows$time[330]
      model <- ipp_forecast(as_events(rows[early, ], type = type))
      cases[[type]] <<- list(model = model, early = rows[early, ], later = rows[!early, ])
    }
    cases[[type]]
  }
})

# Two blocks of 15 nodes, with rates 40 within and 8 between, learned up to time 1.
forecast_blocks <- local({
  case <- NULL
  function() {
    if (is.null(case)) {
      truth <- rbind(c(40, 8), c(8, 40))
      events <- withr::with_seed(1, sim_blocks(c(15, 15), truth, window = c(0, 1.1)))
      model <- ipp_forecast(subset(events, window = c(0, 1)))
      case <<- list(model = model, later = subset(events, window = c(1, 1.1)), truth = truth)
    }
    case
  }
})

# The measures of numbered pairs at one time, with a named row for each measure.
measures_at <- function(model, from, to, time) {
  rows <- list(from = as.integer(from), to = as.integer(to), time = as.double(time))
  measures <- do.call(cbind, cpp_forecast_measures(model, rows, list(threads = 1))$measures)
  stats::setNames(drop(measures), forecast_measures()$name)
}

# The measures of a directed pair, each straight from its definition.
oracle_measures <- function(model, i, j, t) {
  past <- as.data.frame(model$log[c("from", "to", "time")])
  past <- past[past$time < t, ]
  clock <- model$clock
  scales <- clock$scales
  elapsed <- max(t - clock$origin, scales[1])
  pace <- clock$span / elapsed
  wait <- function(x, k = 1) {
    last <- c(rev(unique(x)), -Inf, -Inf)[k]
    log(min((t - last + 0.01 * scales[1]) / clock$span, 2))
  }
  level <- function(x, k) {
    vapply(scales[k], function(s) log(0.05 + sum(exp((x - t) / s)) / (1 - exp(-elapsed / s))), 0)
  }
  rhythm <- function(x) {
    weight <- exp((x - max(x, -Inf)) / scales[4])
    sum(weight * cos(2 * pi * (t - x) / clock$period)) / (sum(weight) + 3)
  }
  count <- function(n) log(0.5 + n)
  has <- function(a) past$from == a | past$to == a
  met <- function(a, b) past$time[has(a) & has(b)]
  partners <- function(a) (past$from + past$to - a)[has(a)]
  own <- past$time[past$from == i & past$to == j]
  back <- past$time[past$from == j & past$to == i]
  end <- function(a, mine, other) {
    all <- past$time[has(a)]
    new <- all[!duplicated(partners(a))]
    c(
      wait(mine), wait(mine, 2), level(mine, 1:4), rhythm(mine), wait(other), level(other, 1:2),
      count(length(mine)) - count(length(other)), wait(new), level(new, c(1, 3, 4)),
      count(length(new)), count(length(new)) - count(length(all)), wait(utils::head(all, 1)),
      wait(all), log1p(sum(all > max(own, back, -Inf))), level(own, 3) - level(mine, 3), rep(NA, 4)
    )
  }
  shared <- intersect(partners(i), partners(j))
  ago <- t - vapply(shared, function(k) min(max(met(i, k)), max(met(j, k))), 0)
  arrivals <- sort(tapply(rep(past$time, 2), c(past$from, past$to), min))
  c(
    level(past$time, 3:4), rhythm(past$time), level(arrivals, 3:4),
    wait(own), wait(own, 2), level(own, 1:4), count(pace * length(own)), rhythm(own),
    wait(back), level(back, c(1, 3)), count(pace * length(back)), wait(met(i, j)),
    log(0.005 + sum(vapply(shared, function(k) 1 / length(unique(partners(k))), 0))),
    log(scales[1] / clock$span + sum(scales[1] / (scales[1] + ago))), NA, NA,
    end(i, past$time[past$from == i], past$time[past$to == i]),
    end(j, past$time[past$to == j], past$time[past$from == j])
  )
}

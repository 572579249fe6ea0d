#' Fit with settings chosen from the data
#'
#' Start here with a real log. `ipp_auto()` tries many settings of [ipp()], keeps those that best
#' predict who meets whom, and says what it chose. It uses no labels and no random numbers, and
#' its choice depends neither on the nodes' ids nor on the order of the rows.
#'
#' Real logs come in bursts, fall silent at night, and have some nodes that are far busier than
#' others. With its defaults, [ipp()] then mostly describes a few busy pairs. `ipp_auto()` differs
#' from it in three ways.
#'
#' * If the events were given no `window`, it leaves out their long silences, as [find_periods()]
#'   does. No event is dropped.
#' * It smooths with [intensity_adaptive()]. It chooses the amount of smoothing by the held-out
#'   score below, and does the same for `d`, `transform`, `hollow`, `laplacian`, `robust` and
#'   `borrow`. [summary()][summary.ipp_fit] gives the call to [ipp()] that repeats them.
#' * Plots, clusters and other summaries of its fit use each position's direction, which says whom a
#'   node is with. Its length has no simple meaning here. They also leave a node out while it is
#'   [absent][trajectories].
#'
#' @section The held-out score:
#' A fifth of all pairs are hidden, with all their events, and a fit is made to the rest, as in
#' the edge cross-validation of Li et al. (2020). Suppose
#' that in one hidden event Ann met Bo. We pick a *negative*, Cy, who took part in another hidden
#' event at about that time, and whose pair with Ann is also hidden. The fit wins this trial if, at
#' that moment, Ann's position is closer in angle to Bo's than to Cy's. The score is the share of
#' trials won, so 0.5 is chance.
#'
#' Where 75% of all pairs meet, as in a team or a troop, time is cut into 64 stretches, and
#' another fifth of the pairs is hidden in each.
#'
#' Up to 4,000 hidden events are tried, each against four negatives. A pair's events come in bursts,
#' so only about \eqn{\sqrt m} of its \eqn{m} events are used. A log of up to 50,000 events has few
#' pairs to test on, so two to five different fifths of them are hidden in turn.
#'
#' In some networks, such as buyers and sellers, partners do not resemble each other. The score
#' therefore has a second form, which compares Ann's position with Bo's and Cy's rows of the basis.
#' A node's row points towards the positions of those who meet that node. This form is used for
#' bipartite events, and for any others on which it scores better.
#'
#' @section The search:
#' The search begins with the square root, `hollow`, `robust` and `laplacian` all switched on, and
#' scores every candidate smoothing in up to 30 dimensions. Where most pairs meet, it begins without
#' `hollow`, and judges `basis_bandwidth` by the signal, which is defined below.
#' If there are also under 26 nodes, it begins with no `transform` and `borrow = 4`.
#' It then changes one option at a time,
#' and keeps a change if the score rises by more than two standard errors. Unless the log is small,
#' a change is first tried in a rough basis, and among few nodes on a third of the trials (Jamieson
#' and Talwalkar, 2016). It is dropped there unless it is on course to win, and its score in the
#' evidence is then an estimate.
#'
#' Last, it tries `borrow` at 4 and then 16. It takes the most that makes the positions score
#' clearly better than none does, and keeps nine tenths of the signal.
#'
#' Scores often tie within their noise. Of the smoothings that are within two standard errors of the
#' best, the search takes the smallest bandwidth. With that, it takes the smallest `partners` that
#' is within three. The final fit uses all the events.
#'
#' The trials also measure how strong the pattern is. The *signal* \eqn{r} is the mean margin by
#' which the fit wins or loses a trial, divided by the root mean square of that margin. When \eqn{r}
#' is small, the score cannot tell noisy positions from steady ones, so a noisy smoothing has to do
#' more to be chosen. It must lead by three standard errors in both score and signal. A smoothing
#' counts as noisy if an average node's position rests on fewer than \eqn{2 (1 - r^2) / r^4} events.
#' The events counted are those under the narrowest kernel, plus twice `partners`.
#'
#' A dimension that holds a pattern raises the signal, and one of noise lowers it. So `d` is the
#' smallest dimension whose signal is within half a standard error of the best. Hiding pairs adds
#' noise, so last dimensions that the whole log turns out not to have are dropped.
#'
#' @section Layers:
#' Events with layers are searched twice. The first search pools the layers, and is the one that the
#' events would get without them. The second keeps them apart, and tries the `layer_weights`
#' `"balanced"` and `"equal"` (see [ipp()]). Half of its negatives are the true partner in another
#' event's layer, so its score is half for telling who and half for telling what. A layer's share of
#' the trials goes with the square root of its size, so that a rare layer is heard. The layers are
#' kept apart if that beats the pooled fit on these trials by three standard errors, or if it ties
#' and clearly tells a hidden event's layer. In many logs, who meets whom outweighs how, and the
#' layers are pooled. Such a fit still has them for [change_points()], [episodes()] and
#' `predict(layer = )`. To keep them apart in any case, give `layer_weights = "balanced"`.
#'
#' @section What it may tell you:
#' * *Too little to learn from.* No setting has a signal five standard errors above zero, or fewer
#'   than 20 hidden pairs could be tested. You then get a heavily smoothed fit in a few dimensions,
#'   whose groups and changes may be noise.
#' * *Positions that never move do as well.* They have a signal within three standard errors of
#'   the best. You can trust the groups, but should treat small movements as noise. The score can
#'   miss a change that is brief or involves few nodes, so ask [change_points()] as well.
#' * *Nodes at the origin.* A small part of the network that is cut off from the rest may get no
#'   dimension of its own. Its nodes then have no direction, and plots leave them out.
#'
#' @inheritParams ipp
#' @param ... Arguments of [ipp()], by name, which are then held fixed. If you give an `intensity`
#'   with no bandwidth, such as `intensity_kernel()`, the score chooses the bandwidth.
#' @return A fit, as from [ipp()]. Its field `selection$held_out` holds the evidence:
#'
#' * `score` and `se`: the held-out score and its standard error.
#' * `verdict`: `"too little"` if there is too little to learn from, `"still"` if positions that
#'   never move do as well, and otherwise `"moving"`.
#' * `evidence`: a data frame with a row for each setting that was tried. It gives the `score`, its
#'   `se`, and whether the setting was `chosen`.
#'   `as.data.frame()` returns it too. A row with no smoothing stands for positions that never move.
#'   [autoplot()][autoplot.ipp_selection] draws it.
#' * `layers`: for events with layers, a data frame of the best `score` with the layers pooled and
#'   with them apart, on the same trials.
#' @references Jamieson, K. and Talwalkar, A. (2016). Non-stochastic best arm identification and
#'   hyperparameter optimization. *Proceedings of Machine Learning Research* 51, 240--248.
#'
#'   Li, T., Levina, E. and Zhu, J. (2020). Network cross-validation by edge sampling. *Biometrika*
#'   107(2), 257--276.
#'
#'   Modell et al. (2023), which is given in [ipp()].
#' @seealso [predict()][predict.ipp_fit] for the trajectories, [ipp_report()] for a page of
#'   findings, and `vignette("settings")` for a worked example of the score.
#' @examples
#' set.seed(1)
#' fit <- ipp_auto(sim_bifurcating(n = 40))
#' autoplot(predict(fit), group = "community")
#' autoplot(fit$selection$held_out)
#' @export
ipp_auto <- function(x, ..., threads = NULL) {
  call <- environment()
  fixed <- Filter(Negate(is.null), ipp_arguments(..., call = call))
  intensity <- fixed[["intensity"]] %||% intensity_adaptive()
  tol <- fixed[["tol"]] %||% formals(ipp)$tol
  check_fitting(fixed[["d"]], intensity, tol, call)
  check_can_hide(intensity, call)
  threads <- resolve_threads(threads)
  start_progress(call)

  events <- as_events(x)
  cuts_silences <- length(fixed$grid) <= 1 && window_source(events) == "default"
  if (cuts_silences) events <- without_silences(events)
  weighting <- fixed$layer_weights %||% "pooled"
  model <- new_model(events,
    role = fixed$role, threads = threads, directions = TRUE, layer_weights = weighting
  )
  model$node_rank <- rank_nodes(model, threads)
  model$stretch <- hidden_stretch(events)
  options <- tried_options(model, fixed)
  check_dimension(fixed[["d"]], model)
  if (is.null(fixed$layer_weights) && sum(layer_counts(events)$events > 0) > 1) {
    chosen <- choose_with_layers(model, intensity, fixed[["d"]], options, fixed$grid, threads, call)
    model <- chosen$model
    choice <- chosen$choice
  } else {
    options$layer_weights <- if (!is.null(model$weighting)) list(model$weighting)
    choice <- choose_held_out(model, intensity, fixed[["d"]], options, fixed$grid, threads, call)
  }

  model <- set_options(model, choice$setting, model$index, threads, call)
  model$asked <- asked_of(intensity, fixed$grid, choice$setting$laplacian)
  model$selection <- list(held_out = choice)
  model <- with_intensity(model, choice$intensity, fixed$grid, call)
  collect_garbage(count_events(events), full = TRUE) # the search's copy of the index
  fit <- learn_subspace(model, choice$d, tol, threads, call)
  # Hiding pairs adds noise, which may fill dimensions that the whole log does not have.
  # Those hold nothing but the diagonal of Sigma. It can outweigh a weak pattern, so one is kept.
  shared <- fit$sigma^2 - if (fit$hollow) 0 else fit$spectrum$from_diagonal
  rank <- max(1, min(max(1, which(shared > 0)) + 1, sum(fit$sigma > 0)))
  if (is.null(fixed[["d"]]) && rank < fit$d) {
    model$selection$held_out[c("d", "dropped")] <- list(as.integer(rank), fit$d - rank)
    fit <- learn_subspace(model, rank, tol, threads, call)
  }
  if (cuts_silences) report_periods(events$window)
  report_auto(fit)
  report_weakness(fit)
  report_origin(fit, threads, call)
  fit
}

# The values to try for each option of ipp(), the preferred one first. In a dense network the
# diagonal of Sigma is mostly signal. In a small one, two partners' profiles differ much just
# because neither meets itself, and a little borrowing undoes that.
tried_options <- function(model, fixed) {
  is_dense <- model$stretch > 0
  is_small <- is_dense && choose(sum(event_counts(model$events) > 0), 2) < few_pairs
  options <- list(
    robust = list(TRUE, FALSE), laplacian = list(TRUE, FALSE), hollow = list(!is_dense, is_dense),
    transform = if (is_small) list("none", "sqrt") else list("sqrt", "none"),
    borrow = if (is_small) list(4, 0) else if (is_dense) list(0) else list(0, 4, 16)
  )
  if (model$events$type == "bipartite") options$borrow <- list(0)
  given <- intersect(names(options), names(fixed))
  replace(options, given, lapply(fixed[given], list))
}

check_can_hide <- function(intensity, call) {
  if (!uses_events(intensity)) {
    cli::cli_abort(c(
      "Pairs can't be hidden from an {.arg intensity} that is not made from the events.",
      i = "Fit it with {.fn ipp}."
    ), call = call)
  }
}

# What was found and how well. A fit with too little to learn from says so as its weakness.
report_auto <- function(fit) {
  choice <- fit$selection$held_out
  nodes <- count_of(length(ego_rows(fit$events, fit$role)), "node")
  cli::cli_inform(c(i = paste(c(
    paste0("Placed ", nodes, " in ", count_of(fit$d, "dimension"), "."),
    if (choice$verdict != "too little") {
      paste0(
        "On events that were hidden from it, the fit picks the true partner over another node ",
        percent(choice$score), " of the time, where a guess gets 50%."
      )
    },
    if (choice$verdict == "moving") "Who is with whom changes over time.",
    "{.fn summary} gives the settings."
  ), collapse = " ")), class = "ipp_selected")
}

report_periods <- function(periods) {
  if (NROW(periods) > 1) {
    silent <- 1 - observed_time(periods) / diff(range(unlist(periods_of(periods))))
    cli::cli_inform(c(i = paste0(
      "Left out ", count_of(nrow(periods) - 1, "silence"), " with no events, or ",
      floor(100 * silent), "% of the time. To keep all of it, give the events a {.arg window}."
    )), class = "ipp_found_periods")
  }
}

#' Simulate two communities that merge and split
#'
#' Draws the bifurcating block model of Modell et al. (2023), on the times from 0 to 1. A pair
#' within a community interacts at the constant rate \eqn{\eta_0}. A pair across the two interacts
#' at the rate
#' \deqn{\eta_0 \exp(-\eta_1 \max(s_1 - t, t - s_2, 0)),}{eta0 exp(-eta1 max(s1 - t, t - s2, 0)),}
#' so the communities draw together, behave as one from \eqn{s_1} to \eqn{s_2}, and part again.
#'
#' @param n An even number of nodes. The first half are community 1.
#' @param eta0 A positive number: the rate within a community.
#' @param eta1 A non-negative number: how fast the communities approach and part.
#' @param s1,s2 Numbers: the times of the merge and of the split. `s1` must not be later than `s2`.
#' @inherit sim_blocks return
#' @references Modell et al. (2023), which is given in [ipp()].
#' @family simulators
#' @export
#' @examples
#' set.seed(1)
#' sim_bifurcating(n = 40)
sim_bifurcating <- function(n = 100, eta0 = 100, eta1 = 10, s1 = 0.3, s2 = 0.7) {
  check_count(n, 2, max_sim_nodes)
  if (n %% 2 != 0) abort_argument(n, "even, for two equal communities", "n", environment())
  check_positive(eta0)
  check_number(eta1, min = 0)
  check_number(s1)
  check_number(s2, min = s1)
  model <- list(kind = "bifurcating", eta0 = eta0, eta1 = eta1, s1 = s1, s2 = s2)
  draw_model(c(n, n) / 2, model, end = 1)
}

#' Simulate one community whose rate rises and falls
#'
#' Draws the model that Modell et al. (2023) use to show the trade-off between bias and variance.
#' Every pair interacts at the rate \eqn{0.7 (2 + \cos t)}, on the times from 0 to \eqn{4\pi}.
#'
#' @param n A whole number of nodes, at least 2.
#' @inherit sim_blocks return
#' @references Modell et al. (2023), which is given in [ipp()].
#' @family simulators
#' @export
#' @examples
#' set.seed(1)
#' sim_cosine(n = 40)
sim_cosine <- function(n = 100) {
  check_count(n, 2, max_sim_nodes)
  draw_model(n, list(kind = "cosine"), end = 4 * pi)
}

draw_model <- function(sizes, model, end, call = caller_env()) {
  window <- data.frame(start = 0, end = end)
  truth <- new_truth(unname(sizes), NULL, model)
  steps <- cut_steps(window, 5000)
  draw_events(truth, true_rates(truth, steps$middle), steps, window, call)
}

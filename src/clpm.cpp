// Glue for the continuous latent position model.
#include "core/compare/clpm.h"

#include <Rcpp.h>

#include <vector>

namespace {

// An index from R, counted from 1, as an offset below `size`.
std::size_t offset(double index, int size) {
  if (!(index >= 1 && index <= size)) Rcpp::stop("A node or knot is out of range.");
  return static_cast<std::size_t>(index) - 1;
}

}  // namespace

// `z` is [dimension, node, knot]. The columns of `meetings` are two nodes, a knot and three
// moments; those of `windows` are a knot and a length.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_clpm_objective(const Rcpp::NumericVector& z, const Rcpp::NumericMatrix& meetings,
                              const Rcpp::NumericMatrix& windows, double penalty) {
  const Rcpp::IntegerVector shape = z.attr("dim");
  if (shape.size() != 3 || meetings.ncol() != 6 || windows.ncol() != 2) {
    Rcpp::stop("The positions, meetings or windows have the wrong shape.");
  }
  const int d = shape[0], n = shape[1], knots = shape[2];
  std::vector<ipp::clpm::Meetings> pairs;
  pairs.reserve(meetings.nrow());
  for (int r = 0; r < meetings.nrow(); ++r) {
    pairs.push_back({offset(meetings(r, 0), n),
                     offset(meetings(r, 1), n),
                     offset(meetings(r, 2), knots - 1),
                     {meetings(r, 3), meetings(r, 4), meetings(r, 5)}});
  }
  std::vector<ipp::clpm::Window> spans;
  spans.reserve(static_cast<std::size_t>(windows.nrow()));
  for (int r = 0; r < windows.nrow(); ++r) {
    spans.push_back({offset(windows(r, 0), knots - 1), windows(r, 1)});
  }
  const auto result = ipp::clpm::objective(z.begin(), d, n, knots, pairs, spans, penalty);
  return Rcpp::List::create(Rcpp::Named("value") = result.value, Rcpp::Named("beta") = result.beta,
                            Rcpp::Named("gradient") = result.gradient);
}

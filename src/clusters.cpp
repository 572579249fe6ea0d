// Glue for clusters and classes of nodes.
#include "core/clusters/centres.h"
#include "core/clusters/conformal.h"
#include "glue.h"

namespace glue = ipp::glue;
using Rcpp::Named;

namespace {

ipp::Points points_of(SEXP x) {
  ipp::require(Rf_isMatrix(x), "The positions are not a matrix.");
  return {glue::doubles(x).data, Rf_nrows(x), Rf_ncols(x)};
}

}  // namespace

// Each matrix has a column for each point.
// [[Rcpp::export(rng = false)]]
SEXP cpp_add_centre(SEXP x, SEXP later, SEXP centres, double settled, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto grown =
      ipp::add_centre(points_of(x), points_of(later), points_of(centres), settled, context);
  if (!grown) return R_NilValue;
  const Rcpp::NumericMatrix found(static_cast<int>(grown->centres.rows()),
                                  static_cast<int>(grown->centres.cols()), grown->centres.data());
  return Rcpp::List::create(Named("centres") = found, Named("is_noise") = grown->is_noise);
}

// Each node's best `label` at this step, and when its run `began`. It overwrites `cost` and
// `starts`, which must be the caller's own.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_extend_labels(SEXP x, SEXP centres, double price, int step, Rcpp::NumericVector cost,
                             Rcpp::IntegerVector starts, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto nodes = static_cast<size_t>(points_of(x).rows());
  Rcpp::IntegerVector label = glue::allocate<INTSXP>(nodes), began = glue::allocate<INTSXP>(nodes);
  ipp::extend_labels(points_of(x), points_of(centres), price, step,
                     {{cost.begin(), static_cast<size_t>(cost.size())},
                      {starts.begin(), static_cast<size_t>(starts.size())},
                      {label.begin(), nodes},
                      {began.begin(), nodes}},
                     context);
  return Rcpp::List::create(Named("label") = label, Named("began") = began);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_count_larger_lags(SEXP known, SEXP fresh, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Points scores = points_of(glue::field(fresh, "scores"));
  Rcpp::IntegerMatrix counts(static_cast<int>(scores.rows()), static_cast<int>(scores.cols()));
  ipp::count_larger_lags(
      {points_of(glue::field(known, "fitted")), glue::integers_in(known, "label"),
       glue::doubles_in(known, "leverage"), glue::integers_in(known, "is_alone")},
      {scores, points_of(glue::field(fresh, "cross")), glue::doubles_in(fresh, "leverage")},
      counts.begin(), context);
  return counts;
}

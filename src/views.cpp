// Glue for views of trajectories.
#include "core/views/positions.h"
#include "glue.h"

namespace glue = ipp::glue;

namespace {

ipp::Trajectories positions(SEXP x, SEXP se) {
  const auto shape = glue::integers(Rf_getAttrib(x, R_DimSymbol));
  const auto values = glue::doubles(x);
  const auto errors = glue::doubles(se);
  ipp::require(shape.size == 3 && (Rf_isNull(se) || errors.size == values.size),
               "The trajectories are damaged: their shape is wrong.");
  return {values.data, errors.data, static_cast<size_t>(shape[0]), static_cast<size_t>(shape[1]),
          static_cast<size_t>(shape[2])};
}

// A list of the `positions` of `width` dimensions that `fill` writes, and their `se` or NULL.
template <class Fill>
Rcpp::List view_of(const ipp::Trajectories& x, size_t width, const Fill& fill) {
  const bool errors = x.errors != nullptr;
  Rcpp::NumericVector values = glue::allocate_array({x.nodes, width, x.times});
  Rcpp::NumericVector se = glue::allocate_array({errors ? x.nodes : 0, width, x.times});
  fill(ipp::ViewOutput{values.begin(), se.begin(), NA_REAL});
  return Rcpp::List::create(Rcpp::Named("positions") = values,
                            Rcpp::Named("se") = errors ? SEXP(se) : R_NilValue);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_unit_norm(SEXP x, SEXP se, SEXP task) {
  const ipp::Trajectories view = positions(x, se);
  ipp::Context context = glue::context(task);
  return view_of(view, view.dimension,
                 [&](const ipp::ViewOutput& out) { ipp::scale_to_unit(view, out, context); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_position_moments(SEXP x, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::PositionMoments moments = ipp::position_moments(positions(x, R_NilValue), context);
  return Rcpp::List::create(Rcpp::Named("mean") = glue::to_r(moments.mean),
                            Rcpp::Named("covariance") = glue::to_r(moments.covariance),
                            Rcpp::Named("times") = static_cast<double>(moments.times));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_components(SEXP x, SEXP se, SEXP centre, SEXP axes, SEXP task) {
  const ipp::Trajectories view = positions(x, se);
  ipp::Context context = glue::context(task);
  const auto loadings = glue::doubles(axes);
  return view_of(view, loadings.size / std::max<size_t>(view.dimension, 1),
                 [&](const ipp::ViewOutput& out) {
                   ipp::take_components(view, glue::doubles(centre), loadings, out, context);
                 });
}

// Slice b (from 1) of an array [node, dimension, time]. A position that lacks any coordinate is NA
// as a whole, and so is that of a node which is `absent`, if that matrix [node, time] is not NULL.
// With `normalise` the positions have length 1, and are NaN at the origin.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_known_positions(SEXP x, SEXP b, SEXP absent, bool normalise) {
  const ipp::Trajectories view = positions(x, R_NilValue);
  const size_t nodes = view.nodes, slice = glue::count(b) - 1;
  ipp::require(slice < view.times && (Rf_isNull(absent) ||
                                      (TYPEOF(absent) == LGLSXP &&
                                       static_cast<size_t>(XLENGTH(absent)) == nodes * view.times)),
               "The positions do not match the times.");
  const double* source = glue::doubles(x).data + slice * nodes * view.dimension;
  std::vector<double> size(nodes);
  for (size_t at = 0; at < nodes * view.dimension; at += nodes) {
    for (size_t i = 0; i < nodes; ++i) size[i] += source[at + i] * source[at + i];
  }
  for (size_t i = 0; i < nodes; ++i) {
    const bool is_missing = std::isnan(size[i]) ||
                            (!Rf_isNull(absent) && LOGICAL_RO(absent)[slice * nodes + i] == TRUE);
    size[i] = is_missing ? NA_REAL : normalise ? std::sqrt(size[i]) : 1;
  }
  Rcpp::NumericVector result = glue::allocate_array({nodes, view.dimension});
  double* target = result.begin();
  for (size_t at = 0; at < nodes * view.dimension; at += nodes) {
    for (size_t i = 0; i < nodes; ++i) target[at + i] = source[at + i] / size[i];
  }
  return result;
}

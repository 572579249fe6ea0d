// Glue for findings.
#include "core/findings/cross_fit.h"
#include "core/findings/episodes.h"
#include "core/findings/log_linear.h"
#include "core/findings/nearest.h"
#include "core/findings/turns.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;
using Rcpp::Named;

namespace {

ipp::Pairs pairs_of(SEXP x) {
  return {integers_in(x, "first"), integers_in(x, "second"), glue::count(glue::field(x, "nodes"))};
}

ipp::MatrixView matrix_of(SEXP x) {
  ipp::require(Rf_isMatrix(x), "A field is not a matrix.");
  return {glue::doubles(x).data, Rf_nrows(x), Rf_ncols(x)};
}

Rcpp::NumericVector to_r(const Eigen::MatrixXd& x) {
  auto result =
      glue::allocate_array({static_cast<size_t>(x.rows()), static_cast<size_t>(x.cols())});
  std::copy_n(x.data(), x.size(), result.begin());
  return result;
}

// From a valid dgCMatrix.
ipp::SparseView sparse_of(SEXP x) {
  const auto slot = [x](const char* name) { return Rf_getAttrib(x, Rf_install(name)); };
  const auto size = glue::integers(slot("Dim"));
  const auto values = glue::doubles(slot("x"));
  ipp::require(size.size == 2, "The profiles are not a sparse matrix.");
  return {size[0],
          size[1],
          static_cast<Eigen::Index>(values.size),
          glue::integers(slot("p")).data,
          glue::integers(slot("i")).data,
          values.data};
}

}  // namespace

// A fit for each of some `spans` of contacts.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_log_linear(SEXP pairs, const Rcpp::List& spans, bool standardise, SEXP score,
                              SEXP task) {
  ipp::Context context = glue::context(task);
  std::vector<ipp::CellContacts> views;
  for (SEXP x : spans) {
    views.push_back({integers_in(x, "pair"), integers_in(x, "cell"), integers_in(x, "reversed"),
                     doubles_in(x, standardise ? "value" : "weight"), integers_in(x, "cuts")});
  }
  const ipp::Pairs ends = pairs_of(pairs);
  const auto scores = glue::doubles(score);
  std::vector<ipp::PairTotals> fits(views.size());
  ipp::parallel_for(context, views.size(), [&](size_t k, size_t thread) {
    fits[k] = ipp::fit_log_linear(ends, views[k], standardise, scores, [&] {
      if (thread == 0) context.poll();
    });
  });
  Rcpp::List result;
  for (const ipp::PairTotals& totals : fits) {
    result.push_back(Rcpp::List::create(
        Named("pair") = totals.pair, Named("scale") = totals.scale, Named("total") = totals.total,
        Named("after") = totals.after, Named("expected") = totals.expected,
        Named("cell_score") = totals.cell_score));
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_predict_residuals(SEXP pairs, SEXP residuals, const Rcpp::List& vectors, SEXP focus,
                                 bool centre, bool folded, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto predictions =
      ipp::predict_residuals(pairs_of(pairs),
                             {integers_in(residuals, "pair"), doubles_in(residuals, "value"),
                              doubles_in(residuals, "variance"), doubles_in(residuals, "size"),
                              doubles_in(residuals, "slope")},
                             {integers_in(pairs, "half"),
                              glue::integers(focus),
                              integers_in(pairs, "layer"),
                              {matrix_of(vectors.at(0)), matrix_of(vectors.at(1))},
                              centre,
                              folded},
                             context);
  return Rcpp::List::create(
      Named("by_node") = predictions.by_node, Named("by_kind") = predictions.by_kind,
      Named("by_few") = predictions.by_few, Named("ratio") = predictions.ratio);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_placed_residuals(SEXP contacts, SEXP share, SEXP place, int ties) {
  return to_r(ipp::placed_residuals({integers_in(contacts, "pair"), integers_in(contacts, "tie"),
                                     integers_in(contacts, "exchanged"),
                                     doubles_in(contacts, "value"), integers_in(contacts, "cuts")},
                                    matrix_of(share), glue::doubles(place), std::max(ties, 0)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_refit_activities(SEXP pairs, SEXP slope, SEXP residuals) {
  Eigen::MatrixXd left = matrix_of(residuals);
  ipp::refit_activities(pairs_of(pairs), matrix_of(slope), left);
  return to_r(left);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_squared_shifts(SEXP partners, SEXP values, SEXP task) {
  ipp::Context context = glue::context(task);
  return to_r(ipp::squared_shifts(
      {integers_in(partners, "offset"), integers_in(partners, "pair"),
       integers_in(partners, "partner"), matrix_of(glue::field(partners, "vectors"))},
      matrix_of(values), context));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_nearest_columns(SEXP queries, SEXP targets, SEXP count, SEXP max_shared, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto found = ipp::nearest_columns(sparse_of(queries), sparse_of(targets),
                                          glue::count(count), glue::count(max_shared), context);
  std::vector<int> query, target;
  std::vector<double> product;
  for (size_t q = 0; q < found.size(); ++q) {
    for (const ipp::Match& match : found[q]) {
      query.push_back(static_cast<int>(q + 1));
      target.push_back(match.target + 1);
      product.push_back(match.product);
    }
  }
  return Rcpp::List::create(Named("query") = query, Named("target") = target,
                            Named("product") = product);
}

// Nodes and units count from 1, and `last` is the last unit of an episode.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_episodes(SEXP present, SEXP start, SEXP wanted, double dispersion, double least,
                             SEXP task) {
  ipp::Context context = glue::context(task);
  const auto nodes = glue::integers(wanted);
  const auto episodes =
      ipp::find_episodes({integers_in(present, "node"), integers_in(present, "unit"),
                          doubles_in(present, "end"), glue::doubles(start), nodes.size},
                         nodes, dispersion, least, context);
  const auto column = [&](const auto& get) {
    std::vector<double> values;
    values.reserve(episodes.size());
    for (const ipp::Episode& episode : episodes)
      values.push_back(static_cast<double>(get(episode)));
    return glue::to_r(values);
  };
  return Rcpp::List::create(Named("node") = column([](auto e) { return e.node + 1; }),
                            Named("is_burst") = column([](auto e) { return e.is_burst; }),
                            Named("first") = column([](auto e) { return e.begin + 1; }),
                            Named("last") = column([](auto e) { return e.end; }),
                            Named("evidence") = column([](auto e) { return e.evidence; }));
}

// Glue for the findings about single nodes' lives.
#include "core/findings/episodes.h"
#include "core/findings/nearest.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;
using Rcpp::Named;

namespace {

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

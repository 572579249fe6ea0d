// Glue for the findings about single nodes' lives.
#include "core/findings/decoys.h"
#include "core/findings/episodes.h"
#include "core/findings/nearest.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;
using Rcpp::Named;

namespace {

// From the number of `rows`, where each column's entries `start`, and their `row` and `value`.
ipp::SparseView sparse_of(SEXP x) {
  const auto start = integers_in(x, "start"), row = integers_in(x, "row");
  const auto value = doubles_in(x, "value");
  const auto rows = Rcpp::as<int>(glue::field(x, "rows"));
  ipp::require(!start.empty() && start[0] == 0 && std::is_sorted(start.begin(), start.end()) &&
                   static_cast<size_t>(start[start.size - 1]) == row.size &&
                   value.size == row.size &&
                   std::all_of(row.begin(), row.end(), [=](int i) { return i >= 0 && i < rows; }),
               "The profiles are not a sparse matrix.");
  return {rows,
          static_cast<Eigen::Index>(start.size - 1),
          static_cast<Eigen::Index>(value.size),
          start.data,
          row.data,
          value.data};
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

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_decoys(SEXP x, SEXP draws, double low, double width, SEXP bins, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto drawn =
      ipp::count_decoys({integers_in(x, "couple"), integers_in(x, "below"), integers_in(x, "reach"),
                         doubles_in(x, "timing"), doubles_in(x, "likeness"), doubles_in(x, "slope"),
                         doubles_in(x, "lead"), doubles_in(x, "scale")},
                        glue::count(draws), low, width, glue::count(bins), context);
  return Rcpp::List::create(Named("counts") = drawn.counts, Named("largest") = drawn.largest);
}

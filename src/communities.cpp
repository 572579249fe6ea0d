// Glue for communities.
#include "core/communities/paths.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;

namespace {

ipp::SlicedPartners partners_of(SEXP x) {
  return {integers_in(x, "offset"), integers_in(x, "partner"), integers_in(x, "slice"),
          doubles_in(x, "weight")};
}

ipp::Labels labels_of(Rcpp::IntegerMatrix& x, SEXP count) {
  return {{x.begin(), static_cast<size_t>(x.size())},
          static_cast<size_t>(x.nrow()),
          glue::count(count)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_count_flows(SEXP partners, Rcpp::IntegerMatrix labels, SEXP count) {
  const ipp::Flows flows = ipp::count_flows(partners_of(partners), labels_of(labels, count));
  return Rcpp::List::create(Rcpp::Named("contacts") = flows.contacts,
                            Rcpp::Named("moves") = flows.moves);
}

// The model's cheap moves are its `from`, `to`, `slice` and `fare`.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_refine_paths(SEXP partners, const Rcpp::IntegerMatrix& labels, SEXP count,
                                     SEXP model, SEXP task) {
  ipp::Context context = glue::context(task);
  Rcpp::IntegerMatrix result = Rcpp::clone(labels);
  const ipp::Labels paths = labels_of(result, count);
  ipp::PathModel prices{doubles_in(model, "reward"), Rcpp::as<double>(glue::field(model, "price")),
                        std::vector<std::vector<ipp::Move>>(paths.slices())};
  const auto from = integers_in(model, "from"), to = integers_in(model, "to");
  const auto slice = integers_in(model, "slice");
  const auto fare = doubles_in(model, "fare");
  ipp::require(from.size == fare.size && to.size == fare.size && slice.size == fare.size,
               "The moves are damaged.");
  for (size_t m = 0; m < fare.size; ++m) {
    const ipp::Move move{static_cast<size_t>(from[m]) - 1, static_cast<size_t>(to[m]) - 1, fare[m]};
    ipp::require(std::max(move.from, move.to) < paths.count(), "The moves are damaged.");
    prices.moves.at(static_cast<size_t>(slice[m]) - 1).push_back(move);
  }
  ipp::refine_paths(partners_of(partners), prices, integers_in(partners, "order"), paths, context);
  return result;
}

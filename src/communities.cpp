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
Rcpp::List cpp_count_flows(SEXP partners, Rcpp::IntegerMatrix labels, SEXP count, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Flows flows =
      ipp::count_flows(partners_of(partners), labels_of(labels, count), context);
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

// For each row of `gain`, the `length` and `last` column of the run with the greatest `gain`, by
// Kadane's recursion. A run pays a `price` for each end beyond which its row is still `open`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_best_runs(const Rcpp::NumericMatrix& gain, const Rcpp::LogicalMatrix& open,
                         double price) {
  ipp::require(open.nrow() == gain.nrow() && open.ncol() == gain.ncol(), "The gains are damaged.");
  Rcpp::NumericVector best(gain.nrow(), R_NegInf), length(gain.nrow()), last(gain.nrow());
  for (int row = 0; row < gain.nrow(); ++row) {
    const auto toll = [&](int b) {
      return b >= 0 && b < gain.ncol() && open(row, b) != 0 ? price : 0;
    };
    double running = R_NegInf;
    for (int b = 0, first = 0; b < gain.ncol(); ++b) {
      if (-toll(b - 1) >= running) first = b, running = -toll(b - 1);
      running = open(row, b) != 0 ? running + gain(row, b) : R_NegInf;
      if (!(running - toll(b + 1) > best[row])) continue;
      best[row] = running - toll(b + 1);
      length[row] = b + 1 - first;
      last[row] = b + 1;
    }
  }
  return Rcpp::List::create(Rcpp::Named("gain") = best, Rcpp::Named("length") = length,
                            Rcpp::Named("last") = last);
}

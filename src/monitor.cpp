// Glue for the monitor.
#include "core/monitor/watch.h"
#include "glue.h"

namespace glue = ipp::glue;
using Rcpp::Named;

namespace {

// A copy of a vector that holds some records, with blank ones added to make up their `count`.
template <class Record, int Type>
struct Grown {
  using Value = typename Rcpp::traits::storage_type<Type>::type;

  Grown(ipp::Span<const Value> old, size_t count)
      : vector(glue::allocate<Type>(count * sizeof(Record) / sizeof(Value))),
        records{reinterpret_cast<Record*>(vector.begin()), count} {
    ipp::require(old.size <= static_cast<size_t>(vector.size()) &&
                     old.size * sizeof(Value) % sizeof(Record) == 0,
                 "The monitor is damaged: a field has the wrong length.");
    std::fill(std::copy(old.begin(), old.end(), vector.begin()), vector.end(), 0);
  }

  Rcpp::Vector<Type> vector;
  ipp::Span<Record> records;
};

}  // namespace

// The `memory` of a monitor of so many `nodes` after some events, the `alerts` that they raise
// among their `active` nodes, and the number of `scores` that each test has to go by. The old
// memory stays as it is.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_watch(SEXP memory, SEXP events, SEXP nodes, double level, double usual_weight,
                     bool is_directed, SEXP task) {
  using glue::doubles_in;
  using glue::integers_in;
  ipp::Context context = glue::context(task);
  const size_t count = glue::count(nodes);
  const Grown<ipp::Habits, REALSXP> habits(doubles_in(memory, "habits"), count);
  const Grown<ipp::Ties, INTSXP> ties(integers_in(memory, "ties"), count);
  const Grown<ipp::Trail, INTSXP> trails(integers_in(memory, "trails"), count);
  const Grown<ipp::Network, REALSXP> network(doubles_in(memory, "network"), 1);
  const ipp::Alerts alerts = ipp::watch(
      {habits.records, ties.records, trails.records, network.records[0], level, usual_weight,
       is_directed},
      {integers_in(events, "from"), integers_in(events, "to"), integers_in(events, "step"),
       doubles_in(events, "time"), doubles_in(events, "weight")},
      context);
  std::vector<double> scores;
  for (const ipp::PastScores& past : network.records[0].scores)
    scores.push_back(ipp::Tail(past).size());
  return Rcpp::List::create(
      Named("memory") =
          Rcpp::List::create(Named("habits") = habits.vector, Named("ties") = ties.vector,
                             Named("trails") = trails.vector, Named("network") = network.vector),
      Named("alerts") = Rcpp::List::create(
          Named("node") = alerts.node, Named("step") = alerts.step, Named("test") = alerts.test,
          Named("carried") = alerts.carried, Named("observed") = alerts.observed,
          Named("expected") = alerts.expected, Named("total") = alerts.total,
          Named("p_value") = alerts.p_value, Named("partners") = alerts.partners,
          Named("partner") = alerts.partner),
      Named("active") = alerts.active, Named("scores") = scores);
}

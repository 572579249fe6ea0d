// Glue for the contact table.
#include "core/base/scramble.h"
#include "core/contacts/tally.h"
#include "core/contacts/units.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;
using Rcpp::Named;

// The `pair` of each row, and the `first` and `second` node of each pair.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_number_pairs(SEXP from, SEXP to, SEXP ranks, SEXP task) {
  ipp::Context context = glue::context(task);
  Rcpp::IntegerVector pair = glue::allocate<INTSXP>(glue::integers(from).size);
  const auto pairs = ipp::number_pairs(glue::integers(from), glue::integers(to),
                                       glue::integers(ranks), pair.begin(), context);
  return Rcpp::List::create(Named("pair") = pair, Named("first") = pairs.first,
                            Named("second") = pairs.second);
}

// A row for each layer of each contact: its own first `event` and the contact's `first`, its `unit`
// (all counted from 1), and its `end`, `weight` and `length`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_join_events(SEXP table, double gap) {
  const auto time = doubles_in(table, "time"), weight = doubles_in(table, "weight");
  const auto layer = integers_in(table, "layer");
  ipp::require(weight.size == time.size && (layer.empty() || layer.size == time.size),
               "The events are damaged: their fields differ in length.");
  const auto contact = ipp::number_contacts(integers_in(table, "pair"), time, gap);
  // The events of each contact in turn, by a counting sort.
  std::vector<size_t> next(time.size + 1), sorted(time.size);
  for (const size_t c : contact) ++next[c + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (size_t e = 0; e < time.size; ++e) sorted[next[contact[e]]++] = e;

  std::vector<int> event, first, unit;
  std::vector<double> end, total, length;
  size_t opening = 0;  // the first row of the contact in hand
  for (const size_t e : sorted) {
    if (unit.empty() || unit.back() != static_cast<int>(contact[e] + 1)) opening = unit.size();
    size_t row = opening;
    while (row < unit.size() && !layer.empty() && layer[event[row] - 1] != layer[e]) ++row;
    if (row == unit.size()) {
      event.push_back(static_cast<int>(e + 1));
      first.push_back(event[opening]);
      unit.push_back(static_cast<int>(contact[e] + 1));
      for (auto* column : {&end, &total, &length}) column->push_back(0);
    }
    end[row] = time[e];
    total[row] += weight[e];
    ++length[row];
  }
  return Rcpp::List::create(Named("event") = event, Named("first") = first, Named("unit") = unit,
                            Named("end") = end, Named("weight") = total, Named("length") = length);
}

// The gathering of each contact, counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_join_contacts(SEXP contacts, SEXP moment) {
  const auto numbers = ipp::number_gatherings(integers_in(contacts, "from"),
                                              integers_in(contacts, "to"), glue::doubles(moment));
  Rcpp::IntegerVector result = glue::allocate<INTSXP>(numbers.size());
  std::transform(numbers.begin(), numbers.end(), result.begin(),
                 [](size_t number) { return static_cast<int>(number + 1); });
  return result;
}

// The sum of `x` for each whole number from 1 to `count` in `by`. It is over all rows, or over the
// runs that have a `first` row (from 1) and a `size`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_sum_by(SEXP x, SEXP by, SEXP count, SEXP first = R_NilValue,
                               SEXP size = R_NilValue) {
  const auto values = glue::doubles(x);
  const auto groups = glue::integers(by), starts = glue::integers(first),
             sizes = glue::integers(size);
  ipp::require(values.size == groups.size && starts.size == sizes.size,
               "The values and their groups differ in length.");
  const size_t length = glue::count(count);
  Rcpp::NumericVector result = glue::allocate<REALSXP>(length);
  double* sums = result.begin();
  std::fill_n(sums, length, 0.0);
  const auto add = [&](size_t begin, size_t rows) {
    ipp::require(begin <= values.size && rows <= values.size - begin, "A run is out of range.");
    for (size_t k = begin; k < begin + rows; ++k) {
      const size_t group = static_cast<size_t>(groups[k]) - 1;
      ipp::require(group < length, "A group is out of range.");
      sums[group] += values[k];
    }
  };
  if (Rf_isNull(first)) add(0, values.size);
  for (size_t run = 0; run < starts.size; ++run)
    add(static_cast<size_t>(starts[run]) - 1, static_cast<size_t>(sizes[run]));
  return result;
}

// A fixed number in [-1, 1) for each key, which is a whole number. Each stream gives others.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_noise(SEXP keys, SEXP stream) {
  const auto given = glue::doubles(keys);
  const std::uint64_t salt = ipp::scramble(glue::count(stream));
  Rcpp::NumericVector result = glue::allocate<REALSXP>(given.size);
  std::transform(given.begin(), given.end(), result.begin(), [salt](double key) {
    ipp::require(key >= 0 && key < 0x1p64, "A key is out of range.");
    return ipp::noise(static_cast<std::uint64_t>(key) ^ salt);
  });
  return result;
}

// The rows of a tally, from 1 and in order, that run from one of some `senders` to one of some
// `receivers`, or with `both`, either way. Each is a logical vector by node. Only the rows of the
// `listed` nodes are looked at, or all if there are none. `layer` is a code, or 0 for all.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_queried_rows(SEXP tally, const Rcpp::IntegerVector& listed,
                                  const Rcpp::LogicalVector& senders,
                                  const Rcpp::LogicalVector& receivers, bool both, int layer) {
  const auto nodes = static_cast<size_t>(senders.size());
  ipp::require(receivers.size() == senders.size(), "The query is damaged.");
  return ipp::queried_rows(
      {integers_in(tally, "from"), integers_in(tally, "to"), integers_in(tally, "layer"),
       integers_in(tally, "offset"), integers_in(tally, "by_node")},
      {glue::integers(listed), {senders.begin(), nodes}, {receivers.begin(), nodes}, both, layer});
}

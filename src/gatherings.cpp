// Glue for gatherings.
#include "core/events/gatherings.h"

#include "glue.h"

namespace glue = ipp::glue;
using Rcpp::Named;

// The list of `member`s, and a column for each field of ipp::Gathering.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_gatherings(SEXP node, SEXP place, SEXP time, SEXP places, double within,
                               SEXP task) {
  ipp::Context context = glue::context(task);
  const auto times = glue::doubles(time);
  Rcpp::IntegerVector member = glue::allocate<INTSXP>(times.size);
  const auto runs =
      ipp::find_gatherings(glue::integers(node), glue::integers(place), times, glue::count(places),
                           within, {member.begin(), times.size}, context);
  size_t count = 0;
  for (const auto& run : runs) count += run.size();
  const auto column = [&](auto field, auto values) {
    auto* next = values.begin();
    for (const auto& run : runs) {
      for (const ipp::Gathering& gathering : run) *next++ = gathering.*field;
    }
    return values;
  };
  using ipp::Gathering;
  return Rcpp::List::create(
      Named("member") = member,
      Named("first") = column(&Gathering::first, glue::allocate<INTSXP>(count)),
      Named("size") = column(&Gathering::size, glue::allocate<INTSXP>(count)),
      Named("place") = column(&Gathering::place, glue::allocate<INTSXP>(count)),
      Named("time") = column(&Gathering::time, glue::allocate<REALSXP>(count)),
      Named("last") = column(&Gathering::last, glue::allocate<REALSXP>(count)));
}

// For all the `pairs` in some gatherings: `from`, `to`, `time`, and which `gathering` it is.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pair_members(SEXP member, SEXP gatherings, SEXP pairs, SEXP task) {
  ipp::Context context = glue::context(task);
  const size_t count = glue::count(pairs);
  const auto size = glue::integers_in(gatherings, "size");
  const auto times = glue::doubles_in(gatherings, "time");
  ipp::require(times.size == size.size, "The columns differ in length.");
  Rcpp::IntegerVector from = glue::allocate<INTSXP>(count), to = glue::allocate<INTSXP>(count);
  Rcpp::IntegerVector gathering = glue::allocate<INTSXP>(count);
  Rcpp::NumericVector time = glue::allocate<REALSXP>(count);
  const auto write = [times, first = from.begin(), second = to.begin(), number = gathering.begin(),
                      at = time.begin()](size_t e, size_t g, int i, int j) {
    first[e] = i;
    second[e] = j;
    number[e] = static_cast<int>(g + 1);
    at[e] = times[g];
  };
  ipp::pair_members(glue::integers(member), glue::integers_in(gatherings, "first"), size, count,
                    context, write);
  return Rcpp::List::create(Named("from") = from, Named("to") = to, Named("time") = time,
                            Named("gathering") = gathering);
}

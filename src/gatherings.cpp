// Glue for gatherings.
#include "core/events/gatherings.h"

#include "glue.h"

namespace glue = ipp::glue;
using Rcpp::Named;

// The fields of ipp::Gatherings.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_gatherings(SEXP node, SEXP place, SEXP time, SEXP places, double within,
                               SEXP task) {
  ipp::Context context = glue::context(task);
  const auto found =
      ipp::find_gatherings(glue::integers(node), glue::integers(place), glue::doubles(time),
                           glue::count(places), within, context);
  return Rcpp::List::create(Named("member") = found.member, Named("size") = found.size,
                            Named("place") = found.place, Named("time") = found.time,
                            Named("last") = found.last);
}

// `from` and `to` for all the `pairs` in some gatherings.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pair_members(SEXP member, SEXP skip, SEXP size, SEXP pairs) {
  const size_t count = glue::count(pairs);
  Rcpp::IntegerVector from = glue::allocate<INTSXP>(count), to = glue::allocate<INTSXP>(count);
  ipp::pair_members(glue::integers(member), glue::integers(skip), glue::integers(size),
                    {from.begin(), count}, {to.begin(), count});
  return Rcpp::List::create(Named("from") = from, Named("to") = to);
}

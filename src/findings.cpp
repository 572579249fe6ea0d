// Glue for findings.
#include "core/base/scramble.h"
#include "core/findings/gram.h"
#include "core/findings/turns.h"
#include "glue.h"

namespace glue = ipp::glue;

namespace {

// From the list that contact_entries() makes in R, and a matrix with a column for each partner.
ipp::ContactEntries entries_of(SEXP x, SEXP partners, int slots) {
  ipp::require(Rf_isMatrix(partners) && slots > 0, "The fit is damaged: it has no basis.");
  return {glue::integers(glue::field(x, "row")),
          glue::integers(glue::field(x, "column")),
          glue::integers(glue::field(x, "slot")),
          glue::doubles(glue::field(x, "value")),
          {glue::doubles(partners).data, Rf_nrows(partners), Rf_ncols(partners)},
          slots};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_slot_gram(SEXP entries, SEXP partners, int slots, double budget,
                                  SEXP task) {
  ipp::Context context = glue::context(task);
  const auto size = static_cast<size_t>(slots);
  const auto gram = ipp::slot_gram(entries_of(entries, partners, slots), budget, context);
  Rcpp::NumericVector result = glue::allocate_array({size, size});
  std::copy_n(gram.data(), gram.size(), result.begin());
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_node_turns(SEXP entries, SEXP partners, SEXP deals, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto turns = ipp::node_turns(entries_of(entries, partners, 2), glue::count(deals), context);
  return Rcpp::List::create(Rcpp::Named("observed") = glue::to_r(turns.observed),
                            Rcpp::Named("mean") = glue::to_r(turns.mean),
                            Rcpp::Named("spread") = glue::to_r(turns.spread),
                            Rcpp::Named("largest") = glue::to_r(turns.largest));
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

// Single passes over long columns, which in R would take several, or a temporary as long.
#include <algorithm>
#include <array>

#include "core/base/simd.h"
#include "glue.h"

namespace glue = ipp::glue;
using ipp::kLanes;

namespace {

// A comparison with NaN is false, and NA_INTEGER is the least int.
template <class T>
Rcpp::NumericVector range_of(ipp::Span<const T> values, T least, T greatest) {
  std::array<T, kLanes> low, high;
  ipp::with_simd([&](auto) IPP_KERNEL {
    std::array<T, kLanes> lows, highs;
    lows.fill(greatest);
    highs.fill(least);
    ipp::for_each_in_lanes<kLanes>(values.size, [&](size_t i, size_t lane) IPP_KERNEL {
      const T value = values[i];
      const T known = std::is_integral_v<T> && value == least ? greatest : value;
      lows[lane] = known < lows[lane] ? known : lows[lane];
      highs[lane] = value > highs[lane] ? value : highs[lane];
    });
    low = lows;
    high = highs;
  });
  const T first = *std::min_element(low.begin(), low.end());
  const T last = *std::max_element(high.begin(), high.end());
  if (first > last) return {R_PosInf, R_NegInf};
  return {static_cast<double>(first), static_cast<double>(last)};
}

template <int Type, class View>
SEXP concatenate(const Rcpp::List& parts, const View& view) {
  size_t size = 0;
  for (SEXP part : parts) size += view(part).size;
  Rcpp::Vector<Type> result = glue::allocate<Type>(size);
  auto next = result.begin();
  for (SEXP part : parts) next = std::copy(view(part).begin(), view(part).end(), next);
  return result;
}

}  // namespace

// The least and the greatest value that is not NA; Inf and -Inf where there is none.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_range(SEXP x) {
  if (TYPEOF(x) == INTSXP) return range_of(glue::integers(x), NA_INTEGER, INT32_MAX);
  return range_of(glue::doubles(x), R_NegInf, R_PosInf);
}

// [[Rcpp::export(rng = false)]]
double cpp_count_equal(SEXP first, SEXP second) {
  const auto a = glue::integers(first), b = glue::integers(second);
  ipp::require(a.size == b.size, "The columns differ in length.");
  size_t count = 0;
  for (size_t k = 0; k < a.size; ++k) count += a[k] == b[k];
  return static_cast<double>(count);
}

// unlist(), for a list of integer vectors or one of double vectors.
// [[Rcpp::export(rng = false)]]
SEXP cpp_concatenate(const Rcpp::List& parts) {
  if (TYPEOF(parts.at(0)) == INTSXP) return concatenate<INTSXP>(parts, glue::integers);
  return concatenate<REALSXP>(parts, glue::doubles);
}

// For a matrix with a column for each draw: each row's `mean` and `spread`, the `centre` and
// `scale` that make scores of it, and each column's `largest` score. A row that does not vary
// beyond the `tolerance` has the standardised score 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_summarise_draws(const Rcpp::NumericMatrix& values, bool standardise,
                               double tolerance) {
  const auto rows = static_cast<size_t>(values.nrow()), draws = static_cast<size_t>(values.ncol());
  std::vector<double> mean(rows), spread(rows), centre(rows), scale(rows, 1);
  std::vector<double> largest(draws, R_NegInf);
  const auto for_each = [&](const auto& visit) {
    const double* value = values.begin();
    for (size_t k = 0; k < draws; ++k) {
      for (size_t i = 0; i < rows; ++i) visit(i, k, *value++);
    }
  };
  for_each([&](size_t i, size_t, double x) { mean[i] += x; });
  for (double& x : mean) x /= static_cast<double>(draws);
  for_each([&](size_t i, size_t, double x) { spread[i] += (x - mean[i]) * (x - mean[i]); });
  for (size_t i = 0; i < rows; ++i) {
    spread[i] = std::sqrt(spread[i] / static_cast<double>(draws - 1));
    if (!standardise) continue;
    centre[i] = mean[i];
    scale[i] = spread[i] > tolerance * std::abs(mean[i]) ? 1 / spread[i] : 0;
  }
  for_each([&](size_t i, size_t k, double x) {
    largest[k] = std::max(largest[k], (x - centre[i]) * scale[i]);
  });
  return Rcpp::List::create(Rcpp::Named("mean") = mean, Rcpp::Named("spread") = spread,
                            Rcpp::Named("centre") = centre, Rcpp::Named("scale") = scale,
                            Rcpp::Named("largest") = largest);
}

// findInterval(), without its pass over `sorted` to see that it is so: how many of those are at
// most each of `x`, or with `strictly`, below it.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_count_up_to(const Rcpp::NumericVector& x, SEXP sorted, bool strictly) {
  const auto count = [&](auto values) {
    return Rcpp::IntegerVector(x.begin(), x.end(), [&](double value) {
      if (std::isnan(value)) return NA_INTEGER;
      const auto end = strictly ? std::lower_bound(values.begin(), values.end(), value)
                                : std::upper_bound(values.begin(), values.end(), value);
      return static_cast<int>(end - values.begin());
    });
  };
  return TYPEOF(sorted) == INTSXP ? count(glue::integers(sorted)) : count(glue::doubles(sorted));
}

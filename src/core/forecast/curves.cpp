#include "curves.h"

#include <cmath>

namespace ipp::forecast {
namespace {

// The entries of one row of the design matrix that may be non-zero.
struct DesignRow {
  explicit DesignRow(const Curves& curves)
      : column(1 + 2 * (curves.curves.size + curves.surfaces.size)), value(column.size()) {}

  void fill(const Curves& curves, const double* measures) {
    size_t n = 0;
    curves.for_each(measures, [&](size_t k, double weight) {
      column[n] = k;
      value[n++] = weight;
    });
  }

  std::vector<size_t> column;
  std::vector<double> value;
};

size_t count_measures(const Curves& curves, Span<const double> measures, size_t rows) {
  curves.check(curves.lower.size);
  require(measures.size == rows * curves.lower.size, "The sample's fields differ in length.");
  return curves.lower.size;
}

}  // namespace

// Sums are kept by range of rows, so that they do not depend on the number of threads.
Likelihood likelihood(const Curves& curves, const Sample& sample, Context& context) {
  constexpr size_t kStep = 4096;
  const size_t rows = sample.offset.size, size = curves.coefficients.size;
  const size_t width = count_measures(curves, sample.measures, rows);
  require(sample.is_event.size == rows, "The sample's fields differ in length.");
  Likelihood total{0, std::vector<double>(size), std::vector<double>(rows)};
  std::vector<Likelihood> parts((rows + kStep - 1) / kStep);
  parallel_ranges(context, rows, kStep, [&](size_t begin, size_t end, size_t) {
    Likelihood part{0, std::vector<double>(size), {}};
    DesignRow x(curves);
    for (size_t row = begin; row < end; ++row) {
      if (sample.is_event[row] < 0) continue;
      x.fill(curves, &sample.measures[row * width]);
      double left = -sample.offset[row] + curves.coefficients[0], right = 0;
      for (size_t n = 1; n < x.column.size(); n += 2) {
        left += x.value[n] * curves.coefficients[x.column[n]];
        right += x.value[n + 1] * curves.coefficients[x.column[n + 1]];
      }
      const double odds = total.log_odds[row] = left + right;
      const double event = sample.is_event[row] != 0 ? 1 : 0, small = std::exp(-std::abs(odds));
      part.loss += std::max(odds, 0.0) + std::log1p(small) - event * odds;
      const double residual = (odds > 0 ? 1 : small) / (1 + small) - event;
      for (size_t n = 0; n < x.column.size(); ++n) {
        part.gradient[x.column[n]] += residual * x.value[n];
      }
    }
    parts[begin / kStep] = std::move(part);
  });
  for (const Likelihood& part : parts) {
    total.loss += part.loss;
    for (size_t k = 0; k < size; ++k) total.gradient[k] += part.gradient[k];
  }
  return total;
}

std::vector<double> information(const Curves& curves, Span<const double> measures,
                                Span<const double> weight, Context& context) {
  const size_t width = count_measures(curves, measures, weight.size);
  const size_t size = curves.coefficients.size;
  std::vector<double> sum(size * size);
  DesignRow x(curves);
  for (size_t row = 0; row < weight.size; ++row) {
    if (row % 4096 == 0) context.poll();
    if (weight[row] == 0) continue;
    x.fill(curves, &measures[row * width]);
    for (size_t a = 0; a < x.column.size(); ++a) {
      const double factor = weight[row] * x.value[a];
      if (factor == 0) continue;
      double* column = &sum[x.column[a] * size];
      for (size_t b = 0; b <= a; ++b) column[x.column[b]] += factor * x.value[b];
    }
  }
  for (size_t a = 0; a < size; ++a) {
    for (size_t b = 0; b < a; ++b) sum[b * size + a] = sum[a * size + b];
  }
  return sum;
}

}  // namespace ipp::forecast

#include "spectrum.h"

#include <algorithm>
#include <cmath>

#include "../base/simd.h"
#include "solvers.h"

namespace ipp {
namespace {

// A / scale, less its diagonal if hollow. Scaling makes every test in the solvers relative, so the
// unit of time changes nothing but the scale of the result.
class Prepared : public Operator {
 public:
  Prepared(Operator& moment, const SpectrumRequest& request, double scale)
      : moment_(moment), request_(request), factor_(1 / scale) {}

  size_t size() const override { return moment_.size(); }

  void apply(const Block& x, const Block& y, Context& context) override {
    moment_.apply(x, y, context);
    finish(x, y, context);
  }

  bool has_single_product() const override { return moment_.has_single_product(); }

  void apply_single(const Block& x, const Block& y, Context& context) override {
    moment_.apply_single(x, y, context);
    finish(x, y, context);
  }

  size_t products = 0;
  size_t vector_products = 0;

 private:
  void finish(const Block& x, const Block& y, Context& context) {
    ++products;
    vector_products += x.columns();
    for_row_ranges(size(), context, [&](size_t begin, size_t end, size_t) {
      for (size_t p = 0; p < x.panels.size(); ++p) {
        for (size_t row = begin; row < end; ++row) {
          Pack<kLanes, 2> result(y.panels[p] + row * kLanes);
          if (request_.hollow) {
            result.add(-request_.diagonal[row], Pack<kLanes, 2>(x.panels[p] + row * kLanes));
          }
          result *= factor_;
          result.store(y.panels[p] + row * kLanes);
        }
      }
    });
  }

  Operator& moment_;
  const SpectrumRequest& request_;
  double factor_;
};

// A hollow eigenvalue is a difference of two sums, which for a hub are long and each carry rounding
// error. Returns the largest value that is a negligible part of what was taken away along its
// vector.
double cancelled_level(const Spectrum& spectrum, Span<const double> diagonal, double scale) {
  double level = 0;
  for (size_t k = 0; k < spectrum.values.size(); ++k) {
    const double value = std::abs(spectrum.values[k]);
    if (value > kMaxRounding) continue;  // no scaled entry of the diagonal is above 1
    double removed = 0;
    for (size_t row = 0; row < diagonal.size; ++row) {
      removed += diagonal[row] / scale * spectrum.vectors(row, k) * spectrum.vectors(row, k);
    }
    if (value <= kMaxRounding * removed) level = std::max(level, value);
  }
  return level;
}

}  // namespace

Spectrum top_spectrum(Operator& moment, const SpectrumRequest& request, Context& context) {
  const size_t size = moment.size();
  const size_t wanted = request.tolerance.size;
  require(wanted >= 1 && wanted <= size && request.diagonal.size == size &&
              request.start.size % size == 0,
          "The request does not match the size of the network.");
  const double scale = *std::max_element(request.diagonal.begin(), request.diagonal.end());
  require(std::isnormal(scale), "The intensities are too large or too small to square.");

  Prepared matrix(moment, request, scale);
  Spectrum spectrum;
  if (size <= std::max(request.max_formed, 4 * block_columns(wanted))) {
    spectrum = solve_formed(matrix, wanted, context);
  } else {
    std::vector<double> diagonal;
    if (!request.hollow) {
      for (const double entry : request.diagonal) diagonal.push_back(entry / scale);
    }
    spectrum = solve_by_lobpcg(matrix, request, diagonal, context);
  }
  const double cancelled = request.hollow ? cancelled_level(spectrum, request.diagonal, scale) : 0;
  spectrum.resolution =
      std::max({spectrum.resolution, rounding_level(spectrum.values[0]), cancelled}) * scale;
  for (double& value : spectrum.values) value *= scale;
  spectrum.products = matrix.products;
  spectrum.vector_products = matrix.vector_products;
  return spectrum;
}

}  // namespace ipp

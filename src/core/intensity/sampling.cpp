#include "sampling.h"

namespace ipp {
namespace {

std::vector<double> padded(Span<const double> values, size_t size, double fill) {
  require(values.size == size &&
              std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }),
          "The intensity is damaged: a time or a scale is not finite.");
  std::vector<double> result(size + Sampling::kPadding, fill);
  std::copy(values.begin(), values.end(), result.begin());
  return result;
}

}  // namespace

Sampling::Sampling(Span<const double> centre, Span<const double> lower, Span<const double> upper,
                   Span<const double> scale, Shape shape, double bandwidth,
                   const ExactBounds& exact)
    : slots_(centre.size),
      centre_(padded(centre, slots_, 0)),
      lower_(padded(lower, slots_, kEndOfTime)),
      upper_(padded(upper, slots_, kEndOfTime), slots_),
      scale_(padded(scale, slots_, 0)),
      exact_lower_(padded(exact.lower, slots_, 0)),
      exact_upper_(padded(exact.upper, slots_, 0)),
      shape_(shape),
      bandwidth_(bandwidth),
      fuzz_(exact.fuzz) {
  require(slots_ > 0 && slots_ < (size_t{1} << 30) && bandwidth > 0 &&
              std::is_sorted(lower.begin(), lower.end()) &&
              std::is_sorted(upper.begin(), upper.end()),
          "The intensity is damaged: its times are out of order.");
  for (size_t first = 0, last = 0; first < slots_; ++first) {
    while (lower_[last] <= upper[first]) ++last;
    if (last > first) reach_ = std::max(reach_, last - first);
  }
}

double Sampling::shape_at(double u) const {
  switch (shape_) {
    case Shape::kEpanechnikov:
      return 1 - u * u;
    case Shape::kTriangular:
      return 1 - std::abs(u);
    case Shape::kBiweight:
      return (1 - u * u) * (1 - u * u);
    default:
      return 1;
  }
}

double Sampling::shape_slope_at(double u) const {
  switch (shape_) {
    case Shape::kEpanechnikov:
      return -2 * u;
    case Shape::kTriangular:
      return u == 0 ? 0 : std::copysign(1.0, -u);
    case Shape::kBiweight:
      return -4 * u * (1 - u * u);
    default:
      return 0;
  }
}

}  // namespace ipp

// An intensity estimator, evaluated at a sorted set of times called slots.
#ifndef IPP_CORE_INTENSITY_SAMPLING_H_
#define IPP_CORE_INTENSITY_SAMPLING_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "../base/finder.h"
#include "../base/memory.h"

namespace ipp {

constexpr double kEndOfTime = std::numeric_limits<double>::infinity();

// Kernels up to a constant: 1, 1 - u^2, 1 - |u| and (1 - u^2)^2.
enum class Shape { kUniform, kEpanechnikov, kTriangular, kBiweight };

// The bounds of a support are moved by about `fuzz`, to settle on which side of them an instant
// falls. A spell is integrated between the bounds as they were.
struct ExactBounds {
  Span<const double> lower;
  Span<const double> upper;
  double fuzz = 0;
};

// An event of weight w at time t adds to slot b, if lower[b] <= t <= upper[b], the amount
//
//   w * scale[b] * shape((centre[b] - t) / bandwidth).
//
// A spell adds the integral of that over its times t.
//
// A histogram is the uniform shape on supports that do not overlap. Neither bound decreases, so an
// event reaches consecutive slots.
class Sampling {
 public:
  // Slots past the last that may be read. No event reaches them.
  static constexpr size_t kPadding = 8;

  Sampling(Span<const double> centre, Span<const double> lower, Span<const double> upper,
           Span<const double> scale, Shape shape, double bandwidth, const ExactBounds& exact);

  size_t slots() const { return slots_; }
  const double* centre() const { return centre_.data(); }
  const double* lower() const { return lower_.data(); }
  const double* upper() const { return upper_.times(); }
  const double* scale() const { return scale_.data(); }
  Shape shape() const { return shape_; }
  double bandwidth() const { return bandwidth_; }

  // The most slots that one event can reach.
  size_t reach() const { return reach_; }

  // The first slot whose support does not end before `time`, or slots() if there is none.
  IPP_KERNEL size_t first_slot(double time) const { return upper_.count_before(time); }

  double shape_at(double u) const;
  double shape_slope_at(double u) const;

  // The integral of the shape over the times from `start` to `end` that are in a slot's support.
  double shape_over(size_t slot, double start, double end) const {
    const double from = std::max(start, exact_lower_[slot]);
    const double length = std::min(end, exact_upper_[slot]) - from;
    // A spell that only touches a bound must add exactly 0, which a root or a norm would magnify.
    if (length <= 0 || (length <= fuzz_ && length < end - start)) return 0;
    const double radius = length / (2 * bandwidth_);
    return length * std::max(0.0, mean_shape((centre_[slot] - from) / bandwidth_ - radius, radius));
  }

 private:
  // The mean from u - r to u + r. A difference of antiderivatives would lose digits for small r.
  double mean_shape(double u, double r) const {
    const double uu = u * u, rr = r * r;
    switch (shape_) {
      case Shape::kEpanechnikov:
        return 1 - uu - rr / 3;
      case Shape::kTriangular:
        return 1 - (uu >= rr ? std::abs(u) : (uu + rr) / (2 * r));
      case Shape::kBiweight:
        return (1 - uu) * (1 - uu) + rr * (2 * uu - 2.0 / 3 + rr / 5);
      default:
        return 1;
    }
  }

  size_t slots_;
  std::vector<double> centre_, lower_;
  TimeFinder upper_;
  std::vector<double> scale_, exact_lower_, exact_upper_;
  Shape shape_;
  double bandwidth_, fuzz_;
  size_t reach_ = 1;
};

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_SAMPLING_H_

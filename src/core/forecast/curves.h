// The log rate: a constant, plus curves in one measure and surfaces in two.
//
// Each is linear between equally spaced knots, and flat beyond them. A coefficient is the value at
// a knot. The constant comes first, then each curve's knots, then each surface's, by column.
#ifndef IPP_CORE_FORECAST_CURVES_H_
#define IPP_CORE_FORECAST_CURVES_H_

#include <algorithm>
#include <vector>

#include "../base/threads.h"

namespace ipp::forecast {

constexpr size_t kCurveKnots = 9, kSurfaceKnots = 4;

struct Curves {
  // The range of each measure's knots.
  Span<const double> lower, upper;
  // Measures, numbered from 1: one for each curve, and two for each surface.
  Span<const int> curves, surfaces;
  Span<const double> coefficients;

  void check(size_t measures) const {
    bool sound = lower.size == measures && upper.size == measures && surfaces.size % 2 == 0 &&
                 coefficients.size == 1 + curves.size * kCurveKnots +
                                          surfaces.size / 2 * kSurfaceKnots * kSurfaceKnots;
    for (const Span<const int>& used : {curves, surfaces}) {
      for (const int m : used) sound = sound && m >= 1 && static_cast<size_t>(m) <= measures;
    }
    require(sound, "The model is damaged: its curves do not match its measures.");
  }

  // Calls visit(coefficient, weight) for those that bear on these measures, in rising order.
  template <class Visit>
  void for_each(const double* measures, const Visit& visit) const {
    visit(0, 1.0);
    size_t first = 1;
    for (const int m : curves) {
      const Place x = place(measures, m, kCurveKnots);
      visit(first + x.knot, 1 - x.beyond);
      visit(first + x.knot + 1, x.beyond);
      first += kCurveKnots;
    }
    for (size_t s = 0; s < surfaces.size; s += 2) {
      const Place x = place(measures, surfaces[s], kSurfaceKnots);
      const Place y = place(measures, surfaces[s + 1], kSurfaceKnots);
      const size_t corner = first + x.knot + y.knot * kSurfaceKnots;
      visit(corner, (1 - x.beyond) * (1 - y.beyond));
      visit(corner + 1, x.beyond * (1 - y.beyond));
      visit(corner + kSurfaceKnots, (1 - x.beyond) * y.beyond);
      visit(corner + kSurfaceKnots + 1, x.beyond * y.beyond);
      first += kSurfaceKnots * kSurfaceKnots;
    }
  }

  double log_rate(const double* measures) const {
    double sum = 0;
    for_each(measures, [&](size_t k, double weight) { sum += weight * coefficients[k]; });
    return sum;
  }

 private:
  struct Place {
    size_t knot;
    double beyond;
  };

  // The order of the arguments to max() sends a NaN to the first knot.
  Place place(const double* measures, int measure, size_t knots) const {
    const auto m = static_cast<size_t>(measure - 1);
    const double share = (measures[m] - lower[m]) / (upper[m] - lower[m]);
    const double at = std::min(std::max(0.0, share), 1.0) * static_cast<double>(knots - 1);
    const int knot = std::min(static_cast<int>(at), static_cast<int>(knots) - 2);
    return {static_cast<size_t>(knot), at - knot};
  }
};

// Events and controls. `measures` has a column for each row, and `offset` is the log of the rate at
// which controls like it were drawn. `is_event` is 1 or 0, or negative for a row to be skipped.
struct Sample {
  Span<const double> measures, offset;
  Span<const int> is_event;
};

struct Likelihood {
  double loss = 0;
  std::vector<double> gradient, log_odds;
};

// The negative log likelihood of which rows are events, whose log odds are log rate - offset.
Likelihood likelihood(const Curves& curves, const Sample& sample, Context& context);

// The sum of weight * x x' over the rows of the design matrix. Rows of weight 0 cost nothing.
std::vector<double> information(const Curves& curves, Span<const double> measures,
                                Span<const double> weight, Context& context);

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_CURVES_H_

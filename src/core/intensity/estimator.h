// A sampling in the form that inner loops want: one strip at a time, and with its shape in the
// type.
#ifndef IPP_CORE_INTENSITY_ESTIMATOR_H_
#define IPP_CORE_INTENSITY_ESTIMATOR_H_

#include "../base/simd.h"
#include "profiles.h"

namespace ipp {

// It holds the sampling's arrays as local values. Read through a reference, each would be fetched
// again after every store, since the compiler cannot tell that the store left it alone.
template <Shape Kernel, size_t StripWidth>
struct Estimator {
  static constexpr size_t kWidth = StripWidth;

  explicit Estimator(const Sampling& sampling)
      : centre(sampling.centre()),
        lower(sampling.lower()),
        scale(sampling.scale()),
        per_bandwidth(1 / sampling.bandwidth()) {}

  // What an event of weight 1 adds to the slots from `slot` on.
  template <class Wide>
  IPP_KERNEL void evaluate(size_t slot, double time, Wide& height) const {
    height.load(centre + slot);
    height += -time;  // before scaling, which would lose digits where times are large
    height *= per_bandwidth;
    if constexpr (Kernel == Shape::kTriangular) {
      height.abs();
    } else {
      height *= height;
    }
    height.affine(Kernel == Shape::kUniform ? 0 : -1, 1);
    if constexpr (Kernel == Shape::kBiweight) height *= height;
    height *= Wide(scale + slot);

    Wide margin(lower + slot);
    margin.affine(-1, time + 0.0);  // adding zero turns a time of -0 into +0
    height.zero_where_negative(margin);
  }

  const double* centre;
  const double* lower;
  const double* scale;
  double per_bandwidth;
};

// A histogram's event reaches one slot, and needs no wider strip.
inline size_t strip_width(const Sampling& sampling) {
  return sampling.shape() == Shape::kUniform && sampling.reach() == 1 ? 1 : kWideStrip;
}

// Calls kernel(estimator), with the Estimator type that suits this sampling.
template <class Kernel>
IPP_KERNEL inline void with_estimator(const Sampling& sampling, const Kernel& kernel) {
  if (strip_width(sampling) == 1) return kernel(Estimator<Shape::kUniform, 1>(sampling));
  switch (sampling.shape()) {
    case Shape::kUniform:
      return kernel(Estimator<Shape::kUniform, kWideStrip>(sampling));
    case Shape::kEpanechnikov:
      return kernel(Estimator<Shape::kEpanechnikov, kWideStrip>(sampling));
    case Shape::kTriangular:
      return kernel(Estimator<Shape::kTriangular, kWideStrip>(sampling));
    case Shape::kBiweight:
      return kernel(Estimator<Shape::kBiweight, kWideStrip>(sampling));
  }
}

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_ESTIMATOR_H_

#include "single.h"

#include "../base/simd.h"

namespace ipp {

SingleBlock::SingleBlock(size_t row_count)
    : storage_(Buffer<float>::dense(row_count * pitch(kMaxPanels * kLanes))) {}

void SingleBlock::assign(const Block& input, double factor, size_t begin, size_t end) const {
  // Adding this and taking it away zeroes the entries of a unit vector that would make subnormal
  // floats, on which some processors are a hundred times slower.
  constexpr double kFlush = 1;
  const size_t lanes = input.columns();
  with_simd([&](auto width) IPP_KERNEL {
    for (size_t p = 0; p < input.panels.size(); ++p) {
      const double* source = input.panels[p] + begin * kLanes;
      float* x = data() + begin * pitch(lanes) + p * kLanes;
      for (size_t row = begin; row < end; ++row, source += kLanes, x += pitch(lanes)) {
        IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) {
          x[k] = static_cast<float>((source[k] + kFlush - kFlush) * factor);
        }
        Pack<kLanes, width, float>().store(x + lanes);
      }
    }
  });
}

void SingleBlock::add_to(const Block& output, double factor, size_t begin, size_t end) const {
  const size_t lanes = output.columns();
  with_simd([&](auto) IPP_KERNEL {
    for (size_t p = 0; p < output.panels.size(); ++p) {
      double* target = output.panels[p] + begin * kLanes;
      const float* y = data() + begin * pitch(lanes) + lanes + p * kLanes;
      for (size_t row = begin; row < end; ++row, target += kLanes, y += pitch(lanes)) {
        IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) target[k] += factor * y[k];
      }
    }
  });
}

}  // namespace ipp

#include "rough.h"

#include <algorithm>

#include "../base/simd.h"

namespace ipp {

RoughView round_profiles(const ProfileView& profiles, std::vector<float>& values) {
  const size_t count = profiles.size() * profiles.width;
  if (values.size() < count) values.resize(count + count / 4);
  const double* source = profiles.values;
  float* target = values.data();
  with_simd([&](auto) IPP_KERNEL {
    size_t i = 0;
    for (; i + kLanes <= count; i += kLanes) {
      IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) {
        target[i + k] = static_cast<float>(source[i + k]);
      }
    }
    for (; i < count; ++i) target[i] = static_cast<float>(source[i]);
  });
  return {profiles.width, profiles.slots, profiles.nodes, profiles.start, profiles.strips, target};
}

RoughBlock::RoughBlock(size_t row_count)
    : rows(row_count), storage_(Buffer<float>::dense(row_count * kMaxPanels * kLanes)) {
  panels[0] = storage_.data();
  std::fill_n(panels[0], storage_.size(), 0.0F);
}

void RoughBlock::assign(const Block& x, double factor, size_t begin, size_t end) const {
  // Adding this and taking it away zeroes the entries of a unit vector that would make subnormal
  // floats, on which some processors are a hundred times slower.
  constexpr double kFlush = 1;
  float* target = panels[0] + begin * x.columns();
  with_simd([&](auto) IPP_KERNEL {
    for (size_t row = begin; row < end; ++row) {
      for (const double* panel : x.panels) {
        IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) {
          target[k] = static_cast<float>((panel[row * kLanes + k] + kFlush - kFlush) * factor);
        }
        target += kLanes;
      }
    }
  });
}

void RoughBlock::drain(const Block& y, double factor, size_t begin, size_t end) const {
  const float* source = panels[0] + begin * y.columns();
  with_simd([&](auto) IPP_KERNEL {
    for (size_t row = begin; row < end; ++row) {
      for (double* panel : y.panels) {
        IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) panel[row * kLanes + k] +=
            factor * source[k];
        source += kLanes;
      }
    }
  });
  std::fill(panels[0] + begin * y.columns(), panels[0] + end * y.columns(), 0.0F);
}

}  // namespace ipp

// Profiles and blocks in single precision, in which a product takes about half the time.
#ifndef IPP_CORE_FIT_ROUGH_H_
#define IPP_CORE_FIT_ROUGH_H_

#include <array>
#include <vector>

#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

// The most panels that one pass over the profiles carries.
constexpr size_t kMaxPanels = 2;

using RoughView = BasicProfileView<float>;

// The same profiles, with their values rounded into `values`.
RoughView round_profiles(const ProfileView& profiles, std::vector<float>& values);

// One or two panels in one array, so that a row of both is one cache line. It starts as zeros.
class RoughBlock {
 public:
  RoughBlock() = default;
  explicit RoughBlock(size_t row_count);

  // These work on the rows from `begin` up to `end`.

  // this = factor * x
  void assign(const Block& x, double factor, size_t begin, size_t end) const;
  // y += factor * this, and this = 0
  void drain(const Block& y, double factor, size_t begin, size_t end) const;

  size_t rows = 0;
  std::array<float*, 1> panels{};

 private:
  Buffer<float> storage_;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_ROUGH_H_

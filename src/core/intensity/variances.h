// The variance of each entry of the profiles. It comes as Profiles, so project() turns it into the
// variances of positions.
#ifndef IPP_CORE_INTENSITY_VARIANCES_H_
#define IPP_CORE_INTENSITY_VARIANCES_H_

#include <vector>

#include "mixture.h"
#include "profiles.h"

namespace ipp {

// Each slot's support, cut into short blocks of time. Slot s owns the blocks from offset[s] up to
// offset[s + 1], in order, and an event falls in the first whose `end` is not before it. A spell is
// shared among the blocks that it covers. If y[b] is what a pair's events in block b add to its
// intensity, the variance of that intensity is
//
//   sum over b of  link[b] * (y[b] / mass[b] - y[b + 1] / mass[b + 1])^2.
//
// A block with a negative link has no neighbour, and adds the squares of its events' terms.
struct TimeBlocks {
  Span<const int> offset;
  Span<const double> end;
  Span<const double> mass;
  Span<const double> link;

  void check(size_t slots) const;
};

void fill_variances(const ProfileSource& source, const TimeBlocks& blocks, size_t chunk,
                    Profiles& profiles);

// The same for a mixture, given its weights, and with `blocks` for each component. See
// Mixture::fill().
void fill_variances(const Mixture& mixture, const std::vector<TimeBlocks>& blocks, size_t chunk,
                    Profiles& profiles);

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_VARIANCES_H_

// A walk over the events through which each pair reaches each slot.
#ifndef IPP_CORE_INTENSITY_SUPPORT_H_
#define IPP_CORE_INTENSITY_SUPPORT_H_

#include <algorithm>
#include <cmath>

#include "profiles.h"

namespace ipp {

// The entries of the index through which one pair reaches one slot. Where a pair's spells overlap,
// some of these may have ended before the slot's support starts.
struct Support {
  size_t column;
  size_t slot;
  size_t begin;
  size_t end;
};

// Replaces `profiles` with value(support), for each pair of a chunk and each slot that it reaches.
template <class Value>
void fill_by_support(const ProfileSource& source, size_t chunk, Profiles& profiles,
                     const Value& value) {
  const Index& index = source.index();
  const Sampling& sampling = source.sampling();
  profiles.reset(1, sampling.slots() + Sampling::kPadding);
  size_t filled = 0;
  const auto add_pair = [&](size_t first, size_t end) {
    const std::uint32_t column = index.column_at(first);
    for (size_t slot = 0, last = first; first < end;) {
      require(std::isfinite(index.time[first]),
              "The event index is damaged: a time is not finite.");
      slot = std::max(slot, sampling.first_slot(index.time[first]));
      if (slot >= sampling.slots()) return;
      if (index.end_at(first) < sampling.lower()[slot]) {
        ++first;
        continue;
      }
      last = std::max(last, first);
      while (last < end && index.time[last] <= sampling.upper()[slot]) ++last;
      profiles.make_room(filled + 1);
      profiles.strips[filled] = {static_cast<std::uint32_t>(slot), column};
      profiles.values[filled++] = value(Support{column, slot, first, last});
      ++slot;
    }
  };
  for (size_t i = source.chunk_start(chunk); i < source.chunk_start(chunk + 1); ++i) {
    for (auto [begin, end] = index.entries(source.rows()[i]); begin < end;) {
      const size_t next = index.pair_end(begin, end);
      add_pair(begin, next);
      begin = next;
    }
    profiles.start.push_back(filled);
  }
}

// The derivative of an entry of a profile with respect to the intensity behind it.
inline double sensitivity(const Reweighting& reweighting, size_t column, double intensity) {
  const double scale = reweighting.column_scale.empty() ? 1 : reweighting.column_scale[column];
  if (!reweighting.square_root) return scale;
  return intensity > 0 ? scale / (2 * std::sqrt(intensity)) : 0;
}

inline double kernel_argument(const Sampling& sampling, size_t slot, double time) {
  return (sampling.centre()[slot] - time) / sampling.bandwidth();
}

// What an entry adds to a slot that it reaches, before the slot's scale. Of a spell, only the time
// from `since` to `until` counts.
inline double entry_height(const Index& index, size_t entry, const Sampling& sampling, size_t slot,
                           double since = -kEndOfTime, double until = kEndOfTime) {
  const double time = index.time[entry], weight = index.weight_at(entry);
  if (index.end.empty()) return weight * sampling.shape_at(kernel_argument(sampling, slot, time));
  return weight *
         sampling.shape_over(slot, std::max(time, since), std::min(index.end[entry], until));
}

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_SUPPORT_H_

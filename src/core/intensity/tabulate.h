// The non-zero entries of the profiles, written out as an index whose times are slot numbers (from
// 1) and whose weights are intensities.
#ifndef IPP_CORE_INTENSITY_TABULATE_H_
#define IPP_CORE_INTENSITY_TABULATE_H_

#include <functional>
#include <numeric>
#include <vector>

#include "profiles.h"

namespace ipp {

// `allocate` is called once, on the calling thread, with the number of entries.
inline void tabulate(const ProfileSource& source, const Fill& fill,
                     const std::function<MutableIndex(size_t)>& allocate, Context& context) {
  std::vector<Profiles> workspaces(context.threads());
  const auto for_each_entry = [&](const auto& visit) {
    parallel_for(context, source.chunks(), [&](size_t chunk, size_t thread) {
      Profiles& profiles = workspaces[thread];
      fill(chunk, profiles);
      for (size_t node = 0; node < profiles.nodes(); ++node) {
        profiles.for_each(node, [&](size_t column, size_t slot, double value) {
          if (value != 0 && slot < source.sampling().slots()) {
            visit(source.chunk_start(chunk) + node, column, slot, value);
          }
        });
      }
    });
  };

  std::vector<size_t> next(source.rows().count + 1);
  for_each_entry([&](size_t row, size_t, size_t, double) { ++next[row + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  const MutableIndex table = allocate(next.back());
  for (size_t row = 0; row < next.size(); ++row) table.offset[row] = static_cast<double>(next[row]);
  for_each_entry([&](size_t row, size_t column, size_t slot, double value) {
    const size_t at = next[row]++;
    table.column[at] = static_cast<int>(column);
    table.time[at] = static_cast<double>(slot + 1);
    table.weight[at] = value;
  });
}

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_TABULATE_H_

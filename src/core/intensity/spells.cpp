#include "spells.h"

#include <algorithm>
#include <cmath>

namespace ipp {

// A pair's spells come in order of their starts, so each either extends the current run of
// adjoining strips or starts a new run.
void add_spell_row(const Index& index, size_t row, const Sampling& sampling, Profiles& profiles) {
  const size_t width = profiles.width;
  const double* lower = sampling.lower();
  const double* scale = sampling.scale();
  size_t filled = profiles.size() * width;  // values in use
  const auto entries = index.entries(row);
  for (size_t e = entries.first; e < entries.second;) {
    const std::uint32_t column = index.column_at(e);
    size_t run_slot = 0, run_value = filled;  // where the run starts
    for (const size_t pair_end = index.pair_end(e, entries.second); e < pair_end; ++e) {
      const double start = index.time[e], end = index.end[e], weight = index.weight_at(e);
      require(std::isfinite(start) && std::isfinite(end) && start <= end,
              "The event index is damaged: a spell ends before it starts.");
      if (start == end) continue;
      size_t slot = sampling.first_slot(start);
      if (slot - run_slot > filled - run_value) run_slot = slot, run_value = filled;
      for (size_t at = run_value + (slot - run_slot); lower[slot] < end; ++slot, ++at) {
        if (at == filled) {
          profiles.make_room(filled / width + 1);
          profiles.strips[filled / width] = {static_cast<std::uint32_t>(slot), column};
          std::fill_n(&profiles.values[filled], width, 0.0);
          filled += width;
        }
        profiles.values[at] += weight * scale[slot] * sampling.shape_over(slot, start, end);
      }
    }
  }
  profiles.start.push_back(filled / width);
}

size_t extra_slots(const Index& index, size_t row, const Sampling& sampling) {
  size_t total = 0;
  for (auto [e, row_end] = index.entries(row); e < row_end; ++e) {
    const size_t first = sampling.first_slot(index.time[e]);
    total += std::max(first, sampling.first_slot(index.end[e])) - first;
  }
  return total;
}

}  // namespace ipp

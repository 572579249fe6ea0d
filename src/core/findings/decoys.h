// Decoys for handovers. See findings-decoys.R.
#ifndef IPP_CORE_FINDINGS_DECOYS_H_
#define IPP_CORE_FINDINGS_DECOYS_H_

#include <cmath>
#include <vector>

#include "../base/scramble.h"
#include "../base/threads.h"
#include "network.h"

namespace ipp {

// A decoy has its target's `timing`, and the `likeness` of one of so many couples in `reach` around
// the target's own `couple`, of which some are `below` it. That likeness loses its `slope` times
// the couple's `lead`, which is drawn anew from an exponential tail of some `scale`.
struct Decoys {
  Span<const int> couple, below, reach;
  Span<const double> timing;
  Span<const double> likeness, slope, lead, scale;
};

// The `counts` of all decoys in bins of some `width` from `low` on, and each draw's `largest`.
struct DecoyCounts {
  std::vector<double> counts, largest;
};

inline DecoyCounts count_decoys(const Decoys& x, size_t draws, double low, double width,
                                size_t bins, Context& context) {
  const size_t targets = x.couple.size, couples = x.likeness.size;
  require(x.below.size == targets && x.reach.size == targets && x.timing.size == targets &&
              x.slope.size == couples && x.lead.size == couples && x.scale.size == couples &&
              bins > 0,
          "The couples are damaged: their fields differ in length.");
  DecoyCounts result{std::vector<double>(bins), std::vector<double>(draws)};
  std::vector<std::vector<double>> counts(context.threads(), result.counts);
  parallel_for(context, draws, [&](size_t draw, size_t thread) {
    const std::uint64_t salts[2] = {scramble(2 * draw + 2), scramble(2 * draw + 3)};
    double largest = -HUGE_VAL;
    for (size_t i = 0; i < targets; ++i) {
      const int step =
          static_cast<int>(std::abs(noise((i + 1) ^ salts[0])) * x.reach[i]) - x.below[i];
      const Id other = checked(x.couple[i] + step + (step >= 0 && x.reach[i] > 0), couples);
      const double shortfall =
          x.lead[other] + x.scale[other] * std::log(std::abs(noise((i + 1) ^ salts[1])));
      const double evidence = x.timing[i] + x.likeness[other] - x.slope[other] * shortfall;
      largest = std::max(largest, evidence);
      if (!(evidence >= low)) continue;
      ++counts[thread][static_cast<size_t>(
          std::min((evidence - low) / width, static_cast<double>(bins - 1)))];
    }
    result.largest[draw] = largest;
  });
  for (const auto& own : counts) {
    for (size_t bin = 0; bin < bins; ++bin) result.counts[bin] += own[bin];
  }
  return result;
}

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_DECOYS_H_

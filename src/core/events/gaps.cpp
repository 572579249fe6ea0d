#include "gaps.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ipp {

void judge_gaps(const Index& index, Span<const int> rows, Span<const double> times,
                Span<const double> sample, double pause, double reach, double* evidence,
                Context& context) {
  constexpr size_t kRowsPerTask = 64;
  constexpr double kGaps = 3, kMostOfLog = 0.1;
  const double most = sample.empty() ? 0 : kMostOfLog * (sample[sample.size - 1] - sample[0]);
  parallel_ranges(context, rows.size, kRowsPerTask, [&](size_t from, size_t to, size_t) {
    std::vector<double> last, next;  // of the events between each time and the one before
    for (size_t r = from; r < to; ++r) {
      last.assign(times.size + 1, -std::numeric_limits<double>::infinity());
      next.assign(times.size + 1, std::numeric_limits<double>::infinity());
      const auto [begin, end] = index.entries(static_cast<size_t>(rows[r]) - 1);
      double conversations = 0, began = 0;
      double born = std::numeric_limits<double>::infinity(), died = -born;
      for (size_t e = begin; e < end; ++e) {
        const double time = index.time[e];
        if (e == begin || index.column[e] != index.column[e - 1] || time > began + pause) {
          began = time;
          ++conversations;
        }
        const auto slot = std::lower_bound(times.begin(), times.end(), time) - times.begin();
        last[slot] = std::max(last[slot], index.end_at(e));
        next[slot] = std::min(next[slot], time);
        born = std::min(born, time);
        died = std::max(died, time);
      }
      const double gaps = begin < end ? kGaps * (died - born) / conversations : 0;
      const double own_reach = std::max(reach, std::min(gaps, most));
      for (size_t b = times.size; b-- > 0;) next[b] = std::min(next[b], next[b + 1]);
      for (size_t b = 0; b < times.size; ++b) {
        if (b > 0) last[b] = std::max(last[b], last[b - 1]);
        double& result = evidence[r + b * rows.size];
        if (last[b] >= times[b]) {
          result = 0;
          continue;
        }
        const bool is_outside = !std::isfinite(next[b + 1] - last[b]);
        if (is_outside && std::min(next[b + 1] - times[b], times[b] - last[b]) > own_reach) {
          result = std::numeric_limits<double>::infinity();
          continue;
        }
        const double* first = std::upper_bound(sample.begin(), sample.end(), last[b]);
        const auto held =
            static_cast<double>(std::lower_bound(first, sample.end(), next[b + 1]) - first);
        result = -conversations * std::log1p(-held / static_cast<double>(sample.size + 1));
        if (!is_outside) result -= std::log(conversations);
      }
    }
  });
}

}  // namespace ipp

// Sorting would cost as much as the rest of a fit, and is not needed. Any known gap g is an upper
// bound, and a closer pair of times must share a cell of a grid of step 2g, or of that grid moved
// by g. So times are dealt into slices that fit in cache, and a bitmap of hashed cells finds the
// few that share a cell. Only those are sorted.
#include "smallest_gap.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "../base/dealer.h"

namespace ipp {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr size_t kSliceSize = 4096;
constexpr size_t kMaxSlices = 2048;

struct Range {
  double low = kInfinity;
  double high = -kInfinity;
};

Range range_of(Span<const double> times) {
  Range range;
  for (const double time : times) {
    require(std::isfinite(time), "The events are damaged: a time is not finite.");
    range = {std::min(range.low, time), std::max(range.high, time)};
  }
  return range;
}

double gap_of_sorted(const double* begin, const double* end) {
  double gap = kInfinity;
  for (const double* time = begin; end - time > 1; ++time) {
    if (time[1] > time[0]) gap = std::min(gap, time[1] - time[0]);
  }
  return gap;
}

double gap_by_sorting(double* begin, double* end) {
  std::sort(begin, end);
  return gap_of_sorted(begin, end);
}

// The smaller of `bound` and the smallest gap in one slice, whose lowest time is `origin`.
double narrow(Span<double> slice, double origin, double extent, double bound) {
  constexpr double kMaxCells = 1e13;  // beyond this, rounding could move a time across a cell
  if (!(bound < extent && extent / bound < kMaxCells)) {
    return std::min(bound, gap_by_sorting(slice.begin(), slice.end()));
  }
  size_t bits = 6;
  while ((size_t{1} << bits) < 64 * slice.size) ++bits;
  const double per_cell = 0.45 / bound;
  std::vector<double> crowded;
  for (const double shift : {0.0, 0.5}) {
    const auto cell = [&](double time) {
      const auto number = static_cast<std::int64_t>((time - origin) * per_cell + shift);
      return static_cast<std::uint64_t>(number) * 0x9E3779B97F4A7C15U >> (64 - bits);
    };
    std::vector<std::uint64_t> once(size_t{1} << (bits - 6));
    std::vector<std::uint64_t> twice(once.size());
    for (const double time : slice) {
      const std::uint64_t at = cell(time);
      const std::uint64_t bit = std::uint64_t{1} << at % 64;
      twice[at / 64] |= once[at / 64] & bit;
      once[at / 64] |= bit;
    }
    for (const double time : slice) {
      const std::uint64_t at = cell(time);
      if ((twice[at / 64] >> at % 64 & 1) != 0) crowded.push_back(time);
    }
    // On a coarse clock most times are repeats, and the filter saves nothing.
    if (crowded.size() > slice.size / 2) {
      return std::min(bound, gap_by_sorting(slice.begin(), slice.end()));
    }
  }
  return std::min(bound, gap_by_sorting(crowded.data(), crowded.data() + crowded.size()));
}

}  // namespace

double smallest_gap(Span<const double> times, Context& context) {
  const size_t step = std::max<size_t>(size_t{1} << 16, times.size / 256);
  const size_t parts = (times.size + step - 1) / step;
  std::vector<Range> extents(parts);
  parallel_ranges(context, times.size, step, [&](size_t begin, size_t end, size_t) {
    extents[begin / step] = range_of({times.data + begin, end - begin});
  });
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const Range& extent : extents) {
    lowest = std::min(lowest, extent.low);
    highest = std::max(highest, extent.high);
  }
  if (std::is_sorted(times.begin(), times.end())) return gap_of_sorted(times.begin(), times.end());

  const size_t slices = std::clamp<size_t>(times.size / kSliceSize, 1, kMaxSlices);
  const double per_slice = static_cast<double>(slices) / (highest - lowest);
  const auto slice_of = [&](double time) {
    const double position = (time - lowest) * per_slice;
    return position < static_cast<double>(slices) ? size_t{static_cast<std::uint32_t>(position)}
                                                  : slices - 1;
  };
  Dealer dealer(parts, slices);
  parallel_ranges(context, times.size, step, [&](size_t begin, size_t end, size_t) {
    size_t* sizes = dealer.of(begin / step);
    for (size_t i = begin; i < end; ++i) ++sizes[slice_of(times[i])];
  });
  const std::vector<size_t> start = dealer.lay_out();
  const auto dealt = Buffer<double>::dense(times.size);
  parallel_ranges(context, times.size, step, [&](size_t begin, size_t end, size_t) {
    size_t* next = dealer.of(begin / step);
    for (size_t i = begin; i < end; ++i) dealt[next[slice_of(times[i])]++] = times[i];
  });

  std::vector<double> gaps(context.threads(), kInfinity);
  std::vector<Range> ranges(slices);
  parallel_for(context, slices, [&](size_t i, size_t thread) {
    const Span<double> slice{dealt.data() + start[i], start[i + 1] - start[i]};
    const auto [low, high] = ranges[i] = range_of({slice.data, slice.size});
    if (low < high) gaps[thread] = narrow(slice, low, high - low, gaps[thread]);
  });

  double gap = *std::min_element(gaps.begin(), gaps.end());
  double previous = -kInfinity;
  for (const auto& [low, high] : ranges) {
    gap = std::min(gap, low - previous);
    previous = std::max(previous, high);
  }
  return gap;
}

}  // namespace ipp

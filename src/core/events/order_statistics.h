// A few order statistics of many times, without sorting them all.
#ifndef IPP_CORE_EVENTS_ORDER_STATISTICS_H_
#define IPP_CORE_EVENTS_ORDER_STATISTICS_H_

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "../base/memory.h"

namespace ipp {

// Appends to `found` the times that have the given `ranks`, which count from 0 and are sorted. The
// times are counted in buckets of equal length, and only those that hold a rank are looked into.
inline void order_statistics(Span<const double> times, const std::vector<size_t>& ranks,
                             std::vector<double>& found) {
  constexpr size_t kBucketSize = 32, kMaxBuckets = size_t{1} << 18;
  if (ranks.empty()) return;
  require(ranks.back() < times.size, "A rank is out of range.");
  if (std::is_sorted(times.begin(), times.end())) {
    for (const size_t rank : ranks) found.push_back(times[rank]);
    return;
  }
  double low = times[0], high = low;
  for (const double time : times) {
    require(std::isfinite(time), "The events are damaged: a time is not finite.");
    low = std::min(low, time);
    high = std::max(high, time);
  }
  const size_t buckets = std::min(times.size / kBucketSize, kMaxBuckets);
  const double per_bucket = static_cast<double>(buckets) / (high - low);
  if (buckets < 2 || !std::isnormal(per_bucket)) {
    std::vector<double> sorted(times.begin(), times.end());
    std::sort(sorted.begin(), sorted.end());
    return order_statistics({sorted.data(), sorted.size()}, ranks, found);
  }
  const auto bucket_of = [=](double time) {
    return std::min<size_t>(static_cast<std::uint32_t>((time - low) * per_bucket), buckets - 1);
  };
  std::vector<size_t> start(buckets + 1);
  for (const double time : times) ++start[bucket_of(time) + 1];
  std::partial_sum(start.begin(), start.end(), start.begin());

  struct Part {
    std::vector<double> times;
    std::vector<size_t> ranks;
  };
  std::vector<Part> parts;
  std::vector<int> part_of(buckets, -1);
  size_t bucket = 0;
  for (const size_t rank : ranks) {
    while (start[bucket + 1] <= rank) ++bucket;
    if (part_of[bucket] < 0) {
      part_of[bucket] = static_cast<int>(parts.size());
      parts.emplace_back().times.reserve(start[bucket + 1] - start[bucket]);
    }
    parts.back().ranks.push_back(rank - start[bucket]);
  }
  for (const double time : times) {
    if (const int part = part_of[bucket_of(time)]; part >= 0) parts[part].times.push_back(time);
  }
  for (const Part& part : parts) {
    order_statistics({part.times.data(), part.times.size()}, part.ranks, found);
  }
}

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_ORDER_STATISTICS_H_

// A few order statistics of many times, without sorting them all.
#ifndef IPP_CORE_EVENTS_ORDER_STATISTICS_H_
#define IPP_CORE_EVENTS_ORDER_STATISTICS_H_

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../base/counting_sort.h"
#include "../base/threads.h"

namespace ipp {

// Appends to `found` the times that have the given `ranks`, which count from 0 and are sorted. The
// times are counted in buckets of equal length, and only those that hold a rank are looked into.
inline void order_statistics(Span<const double> times, const std::vector<size_t>& ranks,
                             std::vector<double>& found, Context& context) {
  constexpr size_t kBucketSize = 32, kMaxBuckets = size_t{1} << 17, kLeastRun = size_t{1} << 17;
  if (ranks.empty()) return;
  require(ranks.back() < times.size, "A rank is out of range.");
  if (std::is_sorted(times.begin(), times.end())) {
    for (const size_t rank : ranks) found.push_back(times[rank]);
    return;
  }
  // Each thread takes one run of the times.
  const size_t runs = std::clamp<size_t>(times.size / kLeastRun, 1, context.threads());
  const auto for_each_run = [&](const auto& visit) {
    parallel_for(context, runs, [&](size_t run, size_t) {
      const size_t begin = times.size / runs * run;
      visit(run, Span<const double>{times.data + begin,
                                    run + 1 == runs ? times.size - begin : times.size / runs});
    });
  };
  std::vector<double> ends(2 * runs);
  for_each_run([&](size_t run, Span<const double> own) {
    double least = own[0], most = least;
    for (const double time : own) {
      require(std::isfinite(time), "The events are damaged: a time is not finite.");
      least = std::min(least, time);
      most = std::max(most, time);
    }
    ends[2 * run] = least;
    ends[2 * run + 1] = most;
  });
  const double low = *std::min_element(ends.begin(), ends.end());
  const double high = *std::max_element(ends.begin(), ends.end());
  const size_t buckets = std::min(times.size / kBucketSize, kMaxBuckets);
  const double per_bucket = static_cast<double>(buckets) / (high - low);
  if (buckets < 2 || !std::isnormal(per_bucket)) {
    std::vector<double> sorted(times.begin(), times.end());
    std::sort(sorted.begin(), sorted.end());
    return order_statistics({sorted.data(), sorted.size()}, ranks, found, context);
  }
  const auto bucket_of = [=](double time) {
    return std::min<size_t>(static_cast<std::uint32_t>((time - low) * per_bucket), buckets - 1);
  };
  CountingSort sorter(runs, buckets);
  for_each_run([&](size_t run, Span<const double> own) {
    size_t* sizes = sorter.of(run);
    for (const double time : own) ++sizes[bucket_of(time)];
  });
  const std::vector<size_t> start = sorter.lay_out();

  // The buckets that hold a rank are laid end to end, and so is each run's share of those.
  std::vector<char> is_wanted(buckets);
  std::vector<std::vector<size_t>> own_ranks;
  std::vector<size_t> part_start{0};
  size_t bucket = 0;
  for (const size_t rank : ranks) {
    while (start[bucket + 1] <= rank) ++bucket;
    if (std::exchange(is_wanted[bucket], 1) == 0) {
      for (size_t run = 0; run < runs; ++run)
        sorter.of(run)[bucket] -= start[bucket] - part_start.back();
      part_start.push_back(part_start.back() + start[bucket + 1] - start[bucket]);
      own_ranks.emplace_back();
    }
    own_ranks.back().push_back(rank - start[bucket]);
  }
  const Buffer<double> kept(part_start.back());
  for_each_run([&](size_t run, Span<const double> own) {
    size_t* next = sorter.of(run);
    for (const double time : own) {
      if (const size_t at = bucket_of(time); is_wanted[at] != 0) kept[next[at]++] = time;
    }
  });
  for (size_t part = 0; part < own_ranks.size(); ++part) {
    const Span<double> own{kept.data() + part_start[part], part_start[part + 1] - part_start[part]};
    if (own_ranks[part].size() == 1) {
      std::nth_element(own.begin(), own.begin() + own_ranks[part][0], own.end());
      found.push_back(own[own_ranks[part][0]]);
    } else {
      order_statistics({own.data, own.size}, own_ranks[part], found, context);
    }
  }
}

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_ORDER_STATISTICS_H_

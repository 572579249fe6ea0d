// A stable counting sort, in parallel: items go into buckets in their original order.
#ifndef IPP_CORE_BASE_COUNTING_SORT_H_
#define IPP_CORE_BASE_COUNTING_SORT_H_

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "memory.h"
#include "simd.h"

namespace ipp {

// Each task first counts its items for each bucket in of(task). After lay_out(), the same numbers
// are the places where it writes its next item for each bucket.
class CountingSort {
 public:
  CountingSort(size_t tasks, size_t buckets)
      : tasks_(tasks), buckets_(buckets), cells_(tasks * buckets) {}

  size_t* of(size_t task) { return &cells_[task * buckets_]; }

  // Returns where each bucket starts, and then the total.
  std::vector<size_t> lay_out() {
    std::vector<size_t> start{0};
    for (size_t bucket = 0, total = 0; bucket < buckets_; ++bucket) {
      for (size_t task = 0; task < tasks_; ++task) total += std::exchange(of(task)[bucket], total);
      start.push_back(total);
    }
    return start;
  }

 private:
  size_t tasks_;
  size_t buckets_;
  std::vector<size_t> cells_;
};

// Writes a bucket's next item and fetches the line after it. There are too many buckets for the
// processor to see that coming.
template <class T>
IPP_KERNEL inline void put(T* array, size_t at, size_t size, T value) {
  array[at] = value;
  __builtin_prefetch(array + std::min(at + 64 / sizeof(T), size), 1);
}

// Calls write(i, next[bucket_of(i)]++) for each i from `begin` up to `end`. A processor holds a
// counter's load back until it knows where every earlier store goes, so taking a few places before
// storing anything halves the time.
template <class Place, class BucketOf, class Write>
IPP_KERNEL inline void scatter(size_t begin, size_t end, Place* next, const BucketOf& bucket_of,
                               const Write& write) {
  constexpr size_t kBatch = 8;
  size_t i = begin;
  for (; i + kBatch <= end; i += kBatch) {
    size_t at[kBatch];
    IPP_UNROLL for (size_t k = 0; k < kBatch; ++k) at[k] = bucket_of(i + k);
    IPP_UNROLL for (size_t& place : at) place = next[place]++;
    IPP_UNROLL for (size_t k = 0; k < kBatch; ++k) write(i + k, at[k]);
  }
  for (; i < end; ++i) write(i, next[bucket_of(i)]++);
}

// Sorts some items that fit in cache, by keys that are below `limit`, and keeps the order of ties.
template <class T, class KeyOf>
void radix_sort(Span<T> items, const KeyOf& key_of, size_t limit) {
  constexpr size_t kBits = 8, kDigits = size_t{1} << kBits;
  std::vector<T> copy;
  for (size_t shift = 0; shift < 64 && limit >> shift > 0 && items.size > 1; shift += kBits) {
    copy.assign(items.begin(), items.end());
    const auto digit = [&](size_t i) { return key_of(copy[i]) >> shift & (kDigits - 1); };
    size_t next[kDigits] = {};
    for (size_t i = 0; i < items.size; ++i) ++next[digit(i)];
    std::exclusive_scan(next, next + kDigits, next, size_t{0});
    scatter(0, items.size, next, digit, [&](size_t i, size_t at) { items[at] = copy[i]; });
  }
}

}  // namespace ipp

#endif  // IPP_CORE_BASE_COUNTING_SORT_H_

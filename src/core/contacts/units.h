// Joining the rows that came about together: a pair's events into contacts, and contacts into
// gatherings. Rows are in time order, and what they join into is numbered from 0 as it starts.
#ifndef IPP_CORE_CONTACTS_UNITS_H_
#define IPP_CORE_CONTACTS_UNITS_H_

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "../base/counting_sort.h"
#include "../base/threads.h"

namespace ipp {

// The number of each row's pair, from 1, and the `first` and `second` node of each pair. Pairs are
// in the order of their nodes' `ranks`, and the first node has the lower. Nodes and ranks count
// from 1.
struct NumberedPairs {
  std::vector<int> first, second;
};

inline NumberedPairs number_pairs(Span<const int> from, Span<const int> to, Span<const int> ranks,
                                  int* pair, Context& context) {
  constexpr size_t kBuckets = 256, kRowsPerTask = size_t{1} << 16;
  require(from.size == to.size && from.size <= INT32_MAX,
          "The events are damaged: their fields differ in length.");
  std::vector<int> node_of(ranks.size);
  const auto rank = [&](int node) {
    const size_t at = static_cast<size_t>(node) - 1;
    require(at < ranks.size && static_cast<size_t>(ranks[at]) - 1 < ranks.size,
            "The events are damaged: a node is out of range.");
    return static_cast<std::uint32_t>(ranks[at] - 1);
  };
  for (int node = 1; static_cast<size_t>(node) <= ranks.size; ++node) node_of[rank(node)] = node;
  struct Row {
    std::uint32_t low, high, number;
  };
  const auto row_of = [&](size_t e) {
    const std::uint32_t a = rank(from[e]), b = rank(to[e]);
    return Row{std::min(a, b), std::max(a, b), static_cast<std::uint32_t>(e)};
  };

  // The rows go into buckets of lower ranks, each of which is then sorted in cache.
  size_t shift = 0;
  while (ranks.size >> shift >= kBuckets) ++shift;
  CountingSort sorter((from.size + kRowsPerTask - 1) / kRowsPerTask, kBuckets);
  parallel_ranges(context, from.size, kRowsPerTask, [&](size_t begin, size_t end, size_t) {
    for (size_t e = begin; e < end; ++e) ++sorter.of(begin / kRowsPerTask)[row_of(e).low >> shift];
  });
  const std::vector<size_t> start = sorter.lay_out();
  const auto rows = Buffer<Row>::dense(from.size);
  parallel_ranges(context, from.size, kRowsPerTask, [&](size_t begin, size_t end, size_t) {
    for (size_t e = begin; e < end; ++e) {
      const Row row = row_of(e);
      put(rows.data(), sorter.of(begin / kRowsPerTask)[row.low >> shift]++, from.size, row);
    }
  });
  const auto is_new = [&](size_t i) {
    return i == 0 || rows[i].low != rows[i - 1].low || rows[i].high != rows[i - 1].high;
  };
  std::vector<size_t> before(kBuckets + 1);
  parallel_for(context, kBuckets, [&](size_t bucket, size_t) {
    const Span<Row> own{rows.data() + start[bucket], start[bucket + 1] - start[bucket]};
    radix_sort(
        own, [&](const Row& row) { return (row.low - (bucket << shift)) * ranks.size + row.high; },
        ranks.size << shift);
    for (size_t i = 0; i < own.size; ++i) before[bucket + 1] += i == 0 || is_new(start[bucket] + i);
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  NumberedPairs pairs{std::vector<int>(before.back()), std::vector<int>(before.back())};
  parallel_for(context, kBuckets, [&](size_t bucket, size_t) {
    for (size_t i = start[bucket], count = before[bucket]; i < start[bucket + 1]; ++i) {
      count += is_new(i);
      pair[rows[i].number] = static_cast<int>(count);
      pairs.first[count - 1] = node_of[rows[i].low];
      pairs.second[count - 1] = node_of[rows[i].high];
    }
  });
  return pairs;
}

// The contact of each event. One goes on while its pair's events are at most `gap` apart.
inline std::vector<size_t> number_contacts(Span<const int> pair, Span<const double> time,
                                           double gap) {
  require(
      pair.size == time.size && std::all_of(pair.begin(), pair.end(), [](int p) { return p > 0; }),
      "The events are damaged: their fields differ in length.");
  struct Latest {
    double time = -HUGE_VAL;
    size_t contact = 0;
  };
  std::vector<size_t> contact(pair.size);
  std::vector<Latest> latest(
      pair.empty() ? 0 : static_cast<size_t>(*std::max_element(pair.begin(), pair.end())));
  for (size_t e = 0, count = 0; e < pair.size; ++e) {
    Latest& own = latest[static_cast<size_t>(pair[e]) - 1];
    contact[e] = time[e] - own.time > gap ? count++ : own.contact;
    own = {time[e], contact[e]};
  }
  return contact;
}

// The gathering of each contact. Two are in one if they share a node and a `moment`, or if
// a chain of such contacts links them. Nodes count from 1.
inline std::vector<size_t> number_gatherings(Span<const int> from, Span<const int> to,
                                             Span<const double> moment) {
  require(from.size == moment.size && to.size == moment.size,
          "The contacts are damaged: their fields differ in length.");
  // A union-find forest, in which a parent is always earlier than its child.
  std::vector<size_t> parent(moment.size), latest;
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](size_t c) {
    while (parent[c] != c) c = parent[c] = parent[parent[c]];
    return c;
  };
  for (size_t c = 0; c < moment.size; ++c) {
    for (const int number : {from[c], to[c]}) {
      require(number > 0, "The contacts are damaged: a node is out of range.");
      const auto node = static_cast<size_t>(number);
      if (node >= latest.size()) latest.resize(2 * node, SIZE_MAX);
      const size_t last = std::exchange(latest[node], c);
      if (last == SIZE_MAX || moment[c] != moment[last]) continue;
      const size_t a = root(last), b = root(c);
      parent[std::max(a, b)] = std::min(a, b);
    }
  }
  for (size_t c = 0, count = 0; c < moment.size; ++c) {
    parent[c] = parent[c] == c ? count++ : parent[parent[c]];
  }
  return parent;
}

}  // namespace ipp

#endif  // IPP_CORE_CONTACTS_UNITS_H_

// The rows of a log that lie between some nodes and some others. See contacts-tally.R.
#ifndef IPP_CORE_CONTACTS_TALLY_H_
#define IPP_CORE_CONTACTS_TALLY_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "../base/memory.h"

namespace ipp {

// Node i has the rows in `by_node` from offset[i - 1] up to offset[i]. All count from 1.
struct Tally {
  Span<const int> from, to, layer, offset, by_node;
};

struct Query {
  Span<const int> listed;              // the senders or the receivers, or none if that is everybody
  Span<const int> senders, receivers;  // 1 for each node that is one
  bool both_ways;
  int layer;  // or 0 for all
};

inline std::vector<int> queried_rows(const Tally& tally, const Query& query) {
  const size_t count = tally.from.size, nodes = query.senders.size;
  const auto place = [](int number, size_t size) {
    require(static_cast<size_t>(number) - 1 < size,
            "The tally is damaged: a number is out of range.");
    return static_cast<size_t>(number) - 1;
  };
  require(tally.to.size == count && (query.layer == 0 || tally.layer.size == count) &&
              tally.offset.size == nodes + 1,
          "The tally is damaged: its fields differ in length.");
  std::vector<std::uint64_t> marks((count + 63) / 64, query.listed.empty() ? UINT64_MAX : 0);
  for (const int node : query.listed) {
    for (int k = tally.offset[place(node, nodes)]; k < tally.offset[place(node, nodes) + 1]; ++k) {
      const size_t row = place(tally.by_node[place(k + 1, tally.by_node.size)], count);
      marks[row / 64] |= std::uint64_t{1} << row % 64;
    }
  }
  const auto runs = [&](size_t row) {
    const size_t a = place(tally.from[row], nodes), b = place(tally.to[row], nodes);
    return ((query.senders[a] & query.receivers[b]) |
            (query.senders[b] & query.receivers[a] & static_cast<int>(query.both_ways))) != 0;
  };
  const bool takes_all =
      query.both_ways && std::count(query.receivers.begin(), query.receivers.end(), 0) == 0;
  std::vector<int> rows;
  for (size_t word = 0; word < marks.size(); ++word) {
    for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
      const size_t row = 64 * word + static_cast<size_t>(__builtin_ctzll(bits));
      if (row >= count) break;
      if ((takes_all || runs(row)) && (query.layer == 0 || tally.layer[row] == query.layer)) {
        rows.push_back(static_cast<int>(row + 1));
      }
    }
  }
  return rows;
}

}  // namespace ipp

#endif  // IPP_CORE_CONTACTS_TALLY_H_

// Joining the rows that came about together: a pair's events into contacts, and contacts into
// gatherings. Rows are in time order, and what they join into is numbered from 0 as it starts.
#ifndef IPP_CORE_CONTACTS_UNITS_H_
#define IPP_CORE_CONTACTS_UNITS_H_

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>
#include <vector>

#include "../base/memory.h"

namespace ipp {

// The contact of each event. One goes on while its pair's events are at most `gap` apart.
inline std::vector<size_t> number_contacts(Span<const double> pair, Span<const double> time,
                                           double gap) {
  require(pair.size == time.size, "The events are damaged: their fields differ in length.");
  std::vector<size_t> contact(pair.size);
  std::unordered_map<double, size_t> latest;  // event of each pair whose contact may yet go on
  for (size_t e = 0, oldest = 0, count = 0; e < pair.size; ++e) {
    for (; oldest < e && time[e] - time[oldest] > gap; ++oldest) {
      const auto open = latest.find(pair[oldest]);
      if (open != latest.end() && open->second == oldest) latest.erase(open);
    }
    const auto [open, is_new] = latest.try_emplace(pair[e], e);
    contact[e] = is_new ? count++ : contact[open->second];
    open->second = e;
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

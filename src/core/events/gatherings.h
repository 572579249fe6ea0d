// From sightings to gatherings, and from gatherings to pairs. Nodes, places and gatherings count
// from 1.
#ifndef IPP_CORE_EVENTS_GATHERINGS_H_
#define IPP_CORE_EVENTS_GATHERINGS_H_

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "../base/memory.h"
#include "../base/threads.h"

namespace ipp {

struct Sighting {
  double time;
  int node;
};

// Gathering g has the `size[g]` nodes of `member` that follow those of earlier gatherings, in order
// and each once. Its sightings were at `place[g]`, from `time[g]` to `last[g]`.
struct Gatherings {
  std::vector<int> member, size, place;
  std::vector<double> time, last;
};

// The sightings at each of `places` in time order, and where each place's run of them starts.
inline std::pair<Buffer<Sighting>, std::vector<size_t>> sort_sightings(Span<const int> node,
                                                                       Span<const int> place,
                                                                       Span<const double> time,
                                                                       size_t places,
                                                                       Context& context) {
  require(node.size == time.size && place.size == time.size, "The columns differ in length.");
  std::vector<size_t> start(places + 1);
  for (const int p : place) ++start.at(static_cast<size_t>(p));
  require(start[0] == 0, "A place is out of range.");
  std::partial_sum(start.begin(), start.end(), start.begin());
  auto sorted = Buffer<Sighting>::dense(time.size);
  std::vector<size_t> next = start;
  for (size_t s = 0; s < time.size; ++s) sorted.data()[next[place[s] - 1]++] = {time[s], node[s]};

  const auto earlier = [](const Sighting& a, const Sighting& b) { return a.time < b.time; };
  parallel_ranges(context, places, 1 + places / 256, [&](size_t begin, size_t end, size_t) {
    for (size_t p = begin; p < end; ++p) {
      Sighting *first = sorted.data() + start[p], *last = sorted.data() + start[p + 1];
      if (!std::is_sorted(first, last, earlier)) std::sort(first, last, earlier);
    }
  });
  return {std::move(sorted), std::move(start)};
}

// Sightings at one place are one gathering while each comes at most `within` after the last. The
// gatherings come place by place.
inline Gatherings find_gatherings(Span<const int> node, Span<const int> place,
                                  Span<const double> time, size_t places, double within,
                                  Context& context) {
  auto [sorted, start] = sort_sightings(node, place, time, places, context);
  const Sighting* seen = sorted.data();
  Gatherings found;
  std::vector<size_t> latest;  // for each node, how many gatherings had ended when it was last seen
  for (size_t p = 0; p < places; ++p) {
    for (size_t first = start[p], s = first; first < start[p + 1]; first = s) {
      const size_t before = found.member.size(), number = found.size.size();
      do {
        require(seen[s].node > 0, "A node is out of range.");
        const auto i = static_cast<size_t>(seen[s].node);
        if (i >= latest.size()) latest.resize(2 * i, SIZE_MAX);
        if (std::exchange(latest[i], number) != number) found.member.push_back(seen[s].node);
        ++s;
      } while (s < start[p + 1] && seen[s].time - seen[s - 1].time <= within);
      std::sort(found.member.data() + before, found.member.data() + found.member.size());
      found.size.push_back(static_cast<int>(found.member.size() - before));
      found.place.push_back(static_cast<int>(p + 1));
      found.time.push_back(seen[first].time);
      found.last.push_back(seen[s - 1].time);
    }
  }
  return found;
}

// Fills `from` and `to` with each pair of the members of some gatherings. Gathering g has `size[g]`
// of `member`, after the first `skip[g]`.
inline void pair_members(Span<const int> member, Span<const int> skip, Span<const int> size,
                         Span<int> from, Span<int> to) {
  require(skip.size == size.size && from.size == to.size, "The columns differ in length.");
  size_t e = 0;
  for (size_t g = 0; g < size.size; ++g) {
    const auto first = static_cast<size_t>(skip[g]), count = static_cast<size_t>(size[g]);
    require(first <= member.size && count <= member.size - first &&
                count * (count - 1) / 2 <= from.size - e,
            "A gathering is out of range.");
    for (size_t a = first; a < first + count; ++a) {
      for (size_t b = a + 1; b < first + count; ++b, ++e) {
        from[e] = member[a];
        to[e] = member[b];
      }
    }
  }
}

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_GATHERINGS_H_

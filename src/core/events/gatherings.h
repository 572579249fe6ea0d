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

// A gathering's members are `size` nodes in a common list, after its `first` ones. They are in
// order, and each is there once. Its sightings were at one `place`, from `time` to `last`.
struct Gathering {
  double time, last;
  int first, size, place;
};

inline size_t places_per_task(size_t places) { return 1 + places / 256; }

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
  parallel_ranges(context, places, places_per_task(places), [&](size_t begin, size_t end, size_t) {
    for (size_t p = begin; p < end; ++p) {
      Sighting *first = sorted.data() + start[p], *last = sorted.data() + start[p + 1];
      if (!std::is_sorted(first, last, earlier)) std::sort(first, last, earlier);
    }
  });
  return {std::move(sorted), std::move(start)};
}

// Sightings at one place are one gathering while each comes at most `within` after the last. The
// gatherings come place by place, in several runs. `member` is their list, with room for each
// sighting.
inline std::vector<std::vector<Gathering>> find_gatherings(Span<const int> node,
                                                           Span<const int> place,
                                                           Span<const double> time, size_t places,
                                                           double within, Span<int> member,
                                                           Context& context) {
  require(member.size == time.size && time.size <= INT32_MAX, "The columns differ in length.");
  const auto sorted = sort_sightings(node, place, time, places, context);
  const Sighting* seen = sorted.first.data();
  const std::vector<size_t>& start = sorted.second;
  const size_t step = places_per_task(places);
  std::vector<std::vector<Gathering>> found((places + step - 1) / step);
  parallel_ranges(context, places, step, [&](size_t begin, size_t end, size_t) {
    for (size_t p = begin; p < end; ++p) {
      for (size_t first = start[p], s = first; first < start[p + 1]; first = s) {
        do {
          member[s] = seen[s].node;
          ++s;
        } while (s < start[p + 1] && seen[s].time - seen[s - 1].time <= within);
        int* own = member.data + first;
        std::sort(own, member.data + s);
        const auto size = static_cast<int>(std::unique(own, member.data + s) - own);
        found[begin / step].push_back({seen[first].time, seen[s - 1].time, static_cast<int>(first),
                                       size, static_cast<int>(p + 1)});
      }
    }
  });
  return found;
}

// Calls write(e, g, i, j) for event number e, which joins the members i and j of gathering g. That
// has `size[g]` of `member`, after the `first[g]`. There is room for so many `events`.
template <class Write>
void pair_members(Span<const int> member, Span<const int> first, Span<const int> size,
                  size_t events, Context& context, const Write& write) {
  constexpr size_t kGatheringsPerTask = 4096;
  require(first.size == size.size, "The columns differ in length.");
  std::vector<size_t> start;  // the first event of each task
  size_t total = 0;
  for (size_t g = 0; g < size.size; ++g) {
    const auto skip = static_cast<size_t>(first[g]), count = static_cast<size_t>(size[g]);
    require(skip <= member.size && count <= member.size - skip, "A gathering is out of range.");
    if (g % kGatheringsPerTask == 0) start.push_back(total);
    total += count * (count - 1) / 2;
  }
  require(total == events, "The gatherings have another number of pairs.");
  parallel_ranges(context, size.size, kGatheringsPerTask, [&](size_t begin, size_t end, size_t) {
    for (size_t g = begin, e = start[begin / kGatheringsPerTask]; g < end; ++g) {
      const int* own = member.data + first[g];
      for (int a = 0; a < size[g]; ++a) {
        for (int b = a + 1; b < size[g]; ++b) write(e++, g, own[a], own[b]);
      }
    }
  });
}

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_GATHERINGS_H_

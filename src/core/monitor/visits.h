// A step's events, node by node.
#ifndef IPP_CORE_MONITOR_VISITS_H_
#define IPP_CORE_MONITOR_VISITS_H_

#include <tuple>
#include <utility>

#include "watch.h"

namespace ipp {

// One end of an event. Once merged, it is all of a node's events with one partner in a channel.
struct End {
  int channel, partner;
  double time, weight;
  double part = 1;  // what it counts for, since a crowd is not so many separate choices
  double own = 0;   // how much likelier than chance the partner is by the node's own ties
  double near = 0;  // and by those of its partners
};

// One node in one step.
struct Visit {
  size_t node;
  Span<End> ends;
  std::array<double, 2> count{}, weight{};
  Tries tries{};
  double company = 0;  // this step's own evidence
  std::array<double, kTests> score{}, p_value{1, 1, 1};
  std::array<bool, kTests> is_tested{};
};

// It holds the ends that the visits point to, until the next step.
class VisitSorter {
 public:
  // The ends of a step's events by node, in a counting sort over the nodes that occur.
  void gather(const Monitor& monitor, const SteppedEvents& events, size_t begin, size_t end,
              std::vector<Visit>& visits) {
    next_.resize(monitor.habits.size);
    nodes_.clear();
    for (size_t e = begin; e < end; ++e) {
      for (const int node : {events.from[e], events.to[e]}) {
        if (next_[monitor.checked(node)]++ == 0) nodes_.push_back(monitor.checked(node));
      }
    }
    std::sort(nodes_.begin(), nodes_.end());
    ends_.resize(2 * (end - begin));
    visits.clear();
    size_t first = 0;
    for (const size_t node : nodes_) {
      visits.push_back({node, {ends_.data() + first, next_[node]}});
      first += std::exchange(next_[node], first);
    }
    for (size_t e = begin; e < end; ++e) {
      const int from = events.from[e], to = events.to[e];
      const double weight = events.weight.empty() ? 1 : events.weight[e];
      ends_[next_[from - 1]++] = {0, to, events.time[e], weight};
      ends_[next_[to - 1]++] = {monitor.is_directed ? 1 : 0, from, events.time[e], weight};
    }
    for (const size_t node : nodes_) next_[node] = 0;
  }

 private:
  std::vector<size_t> next_, nodes_;
  std::vector<End> ends_;
};

// Leaves one end for each partner. The sorts leave nothing to the order of the rows.
inline void merge_ends(Visit& visit, double usual_weight) {
  End *first = visit.ends.begin(), *last = visit.ends.end();
  std::sort(first, last, [](const End& a, const End& b) {
    return std::tie(a.channel, a.time, a.partner, a.weight) <
           std::tie(b.channel, b.time, b.partner, b.weight);
  });
  for (End *moment = first, *e = first; moment < last; moment = e) {
    double crowd = 0;
    for (; e < last && e->channel == moment->channel && e->time == moment->time; ++e) {
      crowd += e == moment || e->partner != e[-1].partner;
    }
    for (End* own = moment; own < e; ++own) {
      own->part = 1 / std::sqrt(crowd);
      visit.count[own->channel] += own->part * own->weight / usual_weight;
      visit.weight[own->channel] += own->weight;
    }
  }
  std::sort(first, last, [](const End& a, const End& b) {
    return std::tie(a.channel, a.partner, a.time, a.weight) <
           std::tie(b.channel, b.partner, b.time, b.weight);
  });
  End* kept = first;
  for (const End* e = first + 1; e < last; ++e) {
    if (e->channel == kept->channel && e->partner == kept->partner) {
      kept->weight += e->weight;
      kept->part = std::max(kept->part, e->part);
    } else {
      *++kept = *e;
    }
  }
  visit.ends.size = static_cast<size_t>(kept + 1 - first);
}

}  // namespace ipp

#endif  // IPP_CORE_MONITOR_VISITS_H_

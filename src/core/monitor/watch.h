// Judging a log step by step. A step's work follows its own events. See ?ipp_monitor.
#ifndef IPP_CORE_MONITOR_WATCH_H_
#define IPP_CORE_MONITOR_WATCH_H_

#include <array>
#include <vector>

#include "../base/memory.h"
#include "../base/threads.h"
#include "habits.h"
#include "scores.h"

namespace ipp {

// A node is judged, and is evidence about others, once it has been active in so many steps.
constexpr double kKnownSteps = 2;

// So many nodes that do as usual are counted in with those that are active.
constexpr size_t kUsualNodes = 3;

// A node's events are in one channel. In a directed log, those that it receives are in a second.
// Company is tested in the first, and bursts in each.
enum Test : size_t { kCompany, kBurst, kBurstIn, kTests };

// What is known of the whole log.
struct Network {
  double nodes, popularity;  // that have been active, and the sum of theirs
  std::array<PastScores, kTests> scores;
};

struct Monitor {
  Span<Habits> habits;
  Span<Ties> ties;
  Span<Trail> trails;
  Network& network;
  double level;
  double usual_weight;  // of one event
  bool is_directed;

  // The place of a node that counts from 1.
  size_t checked(int node) const {
    require(node > 0 && static_cast<size_t>(node) <= habits.size,
            "The monitor is damaged: a node is out of range.");
    return static_cast<size_t>(node) - 1;
  }
};

// Events in the order of their `step`. Nodes count from 1, and `weight` may be empty.
struct SteppedEvents {
  Span<const int> from, to, step;
  Span<const double> time, weight;
};

// Each alert has `partners` of the `partner` list in turn, the heaviest first. Its node has the
// weight `observed` with them, and `total` with all. It is `carried` if earlier steps gave evidence
// too. Steps up to 0 are history, and raise none.
struct Alerts {
  std::vector<int> node, step, test, carried, partners, partner;
  std::vector<double> observed, expected, total, p_value;
  double active = 0;  // nodes, summed over the steps that could raise one
};

Alerts watch(const Monitor& monitor, const SteppedEvents& events, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_MONITOR_WATCH_H_

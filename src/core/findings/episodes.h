// Stretches in which one node's share of all units is far from its usual share.
//
// Time is measured in *exposure*: the number of the network's units that have started. A node
// with a steady share then has a steady rate, whatever the nights and weekends do. Stretches are
// judged by a scan statistic (Kulldorff, 1997), over a sparse set of them (Walther, 2010).
#ifndef IPP_CORE_FINDINGS_EPISODES_H_
#define IPP_CORE_FINDINGS_EPISODES_H_

#include <vector>

#include "../base/threads.h"

namespace ipp {

// Each `node` that was in a `unit`, until its `end`, in order of the units. Both count from 1.
struct Attendance {
  Span<const int> node, unit;
  Span<const double> end;
  Span<const double> start;  // of each unit
  size_t nodes = 0;
};

struct Episode {
  size_t node;
  bool is_burst;
  size_t begin, end;  // the units that start in it are those from `begin` up to `end`
  double evidence;    // minus the logarithm of a bound on its p-value, over the whole search
};

// The episodes with at least the evidence `least`. Units that depend on each other raise the
// variance of a count by the factor `dispersion`.
std::vector<Episode> find_episodes(const Attendance& present, Span<const int> wanted,
                                   double dispersion, double least, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_EPISODES_H_

// Stretches in which one node's share of all contacts is far from its usual share.
//
// Time is measured in *exposure*: the number of the network's contacts that have started. A node
// with a steady share then has a steady rate, whatever the nights and weekends do. Stretches are
// judged by a scan statistic (Kulldorff, 1997), over a sparse set of them (Walther, 2010).
#ifndef IPP_CORE_FINDINGS_EPISODES_H_
#define IPP_CORE_FINDINGS_EPISODES_H_

#include <vector>

#include "../base/threads.h"

namespace ipp {

// Contacts in order of their starts. Nodes count from 1.
struct TimedContacts {
  Span<const int> from, to;
  Span<const double> start, end;
  size_t nodes = 0;
};

struct Episode {
  size_t node;
  bool is_burst;
  size_t begin, end;  // the contacts that start in it are those from `begin` up to `end`
  double evidence;    // minus the logarithm of a bound on its p-value, over the whole search
};

// The episodes with at least the evidence `least`. Contacts come in conversations, which raise the
// variance of a count by the factor `dispersion`.
std::vector<Episode> find_episodes(const TimedContacts& contacts, Span<const int> wanted,
                                   double dispersion, double least, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_EPISODES_H_

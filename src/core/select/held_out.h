// The held-out score: at a hidden event, is a node closer in angle to its partner than to a
// negative? One pass over the events of the nodes in the trials scores every estimator and
// dimension.
#ifndef IPP_CORE_SELECT_HELD_OUT_H_
#define IPP_CORE_SELECT_HELD_OUT_H_

#include <vector>

#include "../fit/project.h"
#include "point_profile.h"

namespace ipp {

// An estimator: a mixture of some components (from 1), as in mixture.h. One component is that
// component.
struct Candidate {
  Span<const int> components;
  double prior = 1;
};

// Trial b is at time b of the components, and has `width` members, each from 1: its node, the
// partner, and the negatives, with 0 for one that is missing. The node is a row of the index. So
// are the others if `by_position`. If not, they are columns, and stand at their rows of the basis.
struct Trials {
  Span<const int> members;
  size_t width = 0;
  bool by_position = true;
  Span<const int> group;  // from 1
  size_t groups = 0;
};

// A lead is the node's cosine with its partner less that with a negative. This sums, over each
// group's trials, the share of leads that are positive (a tie is half), their mean, and their mean
// square. The result is an array [3, dimension, candidate, group], stored by columns. `dimensions`
// must increase.
std::vector<double> held_out_leads(const PointProfile& profile, size_t components,
                                   const Basis& basis, const std::vector<Candidate>& candidates,
                                   Span<const int> dimensions, const Trials& trials,
                                   Context& context);

}  // namespace ipp

#endif  // IPP_CORE_SELECT_HELD_OUT_H_

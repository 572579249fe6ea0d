// The gaps in which nodes have no events, around some times.
#ifndef IPP_CORE_EVENTS_GAPS_H_
#define IPP_CORE_EVENTS_GAPS_H_

#include "index.h"

namespace ipp {

// Sets `evidence`, a matrix [row, time], to minus the logarithm of the chance of each gap.
//
// `sample` is a sorted sample of all the events' times, and gives the share g of them that fall in
// a gap. A node with k conversations leaves such a gap with the chance (1 - g)^k, and has k chances
// to leave one between its first and last events. A pair starts a new conversation when `pause` has
// passed since its last began. A time has infinite evidence if it is further from the node's whole
// life than `reach` and three of the node's mean gaps, which count for a tenth of the log at most.
// `rows` count from 1, and `times` are sorted.
void judge_gaps(const Index& index, Span<const int> rows, Span<const double> times,
                Span<const double> sample, double pause, double reach, double* evidence,
                Context& context);

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_GAPS_H_

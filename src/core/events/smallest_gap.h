// The smallest gap between two distinct times.
#ifndef IPP_CORE_EVENTS_SMALLEST_GAP_H_
#define IPP_CORE_EVENTS_SMALLEST_GAP_H_

#include "../base/memory.h"
#include "../base/threads.h"

namespace ipp {

// Infinite where there are fewer than two distinct times.
double smallest_gap(Span<const double> times, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_SMALLEST_GAP_H_

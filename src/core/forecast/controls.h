// Non-events to set against the events.
#ifndef IPP_CORE_FORECAST_CONTROLS_H_
#define IPP_CORE_FORECAST_CONTROLS_H_

#include "../base/threads.h"
#include "log.h"

namespace ipp::forecast {

// Draws a pair for each row whose nodes are both 0, from the events strictly before its time.
// Returns each row's chance of being drawn, which is 0 for a draw that joins a node to itself.
//
// Most events join nodes that met or were active lately, so uniform draws would say little about
// them. The draws are a mixture that has the same habits, over several lengths of memory, and whose
// density takes constant time to find. They depend on no seed.
std::vector<double> draw_controls(const Log& log, Span<int> from, Span<int> to,
                                  Span<const double> time, Context& context);

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_CONTROLS_H_

// The rate of change of each entry of the profiles. It comes as Profiles, so project() turns it
// into the velocities of positions.
#ifndef IPP_CORE_INTENSITY_SLOPES_H_
#define IPP_CORE_INTENSITY_SLOPES_H_

#include "profiles.h"

namespace ipp {

// `scale_rate` is the derivative of the logarithm of the sampling's scale, at each slot.
void fill_slopes(const ProfileSource& source, Span<const double> scale_rate, size_t chunk,
                 Profiles& profiles);

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_SLOPES_H_

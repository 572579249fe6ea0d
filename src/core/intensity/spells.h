// The profiles of events that last. A spell costs one step for each slot that it reaches.
#ifndef IPP_CORE_INTENSITY_SPELLS_H_
#define IPP_CORE_INTENSITY_SPELLS_H_

#include "profiles.h"

namespace ipp {

// Appends one row's strips. The index must have ends.
void add_spell_row(const Index& index, size_t row, const Sampling& sampling, Profiles& profiles);

// About how many slots the spells of one row reach, beyond those that instants would.
size_t extra_slots(const Index& index, size_t row, const Sampling& sampling);

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_SPELLS_H_

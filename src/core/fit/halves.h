// How much of the intensity lies in a subspace, less noise: a split-half estimate.
//
// The events are split into two halves, which give profiles a and b. Noise that is independent
// between the halves swells |a + b|^2, but cancels in a'b.
#ifndef IPP_CORE_FIT_HALVES_H_
#define IPP_CORE_FIT_HALVES_H_

#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

// Stretches of time, from `origin` on, go to the halves in turn. With a `stretch` of 0 the entries
// of the index are assigned one by one, in no visible pattern.
struct Halving {
  double origin = 0;
  double stretch = 0;
};

// Sums over nodes and slots.
struct HalfSums {
  double squares = 0;   // of |a + b|^2
  double products = 0;  // of a'b
};

struct HalfEnergy {
  HalfSums total, projected;
};

// With `unit_length`, each a and b are divided by |a + b|.
HalfEnergy half_energy(const ProfileSource& source, const Halving& halving, const Block& basis,
                       bool unit_length, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FIT_HALVES_H_

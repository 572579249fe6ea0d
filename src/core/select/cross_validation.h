// Least-squares cross-validation of trajectories, leaving out one pair at a time.
//
// Up to a constant, the integrated squared error of node i's estimated trajectory Y_i is
//
//   integral of |Y_i(t)|^2  -  2 integral of Y_i(t)' X_i(t),
//
// and the true X_i in the second term is estimated by the events: the sum of w_e U_j' Y_i(t_e) over
// i's events with each partner j. Y_i must be independent of the event that tests it. A pair's
// events come in bursts, so all of them are left out of Y_i there, and not just the one.
#ifndef IPP_CORE_SELECT_CROSS_VALIDATION_H_
#define IPP_CORE_SELECT_CROSS_VALIDATION_H_

#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

// Sorted intervals that cover the observed time. Over each, the estimate runs linearly from its
// value at the slot `left` to that at `right` (both from 1, and the same for a histogram's bin).
struct Cells {
  Span<const double> start;
  Span<const double> end;
  Span<const int> left;
  Span<const int> right;
};

// The score, summed over the source's nodes. `basis` comes from pack_basis().
double cross_validate(const ProfileSource& source, const Block& basis, const Cells& cells,
                      Context& context);

}  // namespace ipp

#endif  // IPP_CORE_SELECT_CROSS_VALIDATION_H_

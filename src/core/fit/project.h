// Projection of profiles on a basis.
#ifndef IPP_CORE_FIT_PROJECT_H_
#define IPP_CORE_FIT_PROJECT_H_

#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

// A matrix stored by columns, and the row of it (from 1) that each column of the index stands for.
// A column whose row is 0 is a partner that the basis does not know, and adds nothing.
struct Basis {
  Span<const double> values;
  size_t rows = 0;
  size_t dimension = 0;
  Span<const int> row_of_column;
};

// The basis as panels with a row for each column of the index, squared if asked. Only the rows that
// `source` needs are filled, so the cost for a few nodes follows their events.
OwnedBlock pack_basis(const Basis& basis, bool squared, const ProfileSource& source,
                      Context& context);

// Where the positions go: an array [node, dimension, time], stored by columns. Time k takes slot
// slot[k] (from 1), and is `missing` where that is not positive.
struct Positions {
  double* values = nullptr;
  size_t dimension = 0;
  Span<const int> slot;
  double missing = 0;
};

void project(const ProfileSource& source, const Fill& fill, const Block& basis,
             const Positions& positions, Context& context);

// The squared length of each profile, and of its projection, as matrices [node, slot].
void profile_energy(const ProfileSource& source, const Fill& fill, const Block& basis,
                    double* total, double* projected, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FIT_PROJECT_H_

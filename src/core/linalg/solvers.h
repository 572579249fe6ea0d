// The two eigensolvers behind top_spectrum(). They see an operator that is already hollow, if asked
// for, and scaled so that the largest entry of its full diagonal is 1.
#ifndef IPP_CORE_LINALG_SOLVERS_H_
#define IPP_CORE_LINALG_SOLVERS_H_

#include <algorithm>
#include <cmath>
#include <limits>

#include "spectrum.h"

namespace ipp {

// Residuals cannot fall much below this, for a scaled operator whose top eigenvalue is `largest`.
inline double rounding_level(double largest) {
  return 100 * std::numeric_limits<double>::epsilon() * std::max(1.0, std::abs(largest));
}

// The most rounding error that is put down to a hub's long sums, as a share of its diagonal entry.
constexpr double kMaxRounding = 1e-9;

// For small operators: forms the matrix.
Spectrum solve_formed(Operator& matrix, size_t wanted, Context& context);

// For large ones. It needs a size of at least four times block_columns().
Spectrum solve_by_lobpcg(Operator& matrix, const SpectrumRequest& request,
                         const std::vector<double>& diagonal, Context& context);

inline size_t block_columns(size_t wanted) { return panels_for(wanted + 1) * kLanes; }

}  // namespace ipp

#endif  // IPP_CORE_LINALG_SOLVERS_H_

// The top eigenpairs of a second-moment operator: the truncated SVD of the unfolded intensities.
#ifndef IPP_CORE_LINALG_SPECTRUM_H_
#define IPP_CORE_LINALG_SPECTRUM_H_

#include <vector>

#include "panel.h"

namespace ipp {

struct SpectrumRequest {
  Span<const double> diagonal;  // the operator's
  bool hollow = false;          // take the diagonal as zero
  // Pair k has converged when |A v - theta v| <= tolerance[k] * |theta|, or is down to rounding.
  // There is one tolerance for each pair wanted.
  Span<const double> tolerance;
  Span<const double> start;  // guesses at the first vectors, by columns; may be empty
  size_t max_iterations = 0;
  size_t max_formed = 0;  // an operator of up to this size is formed as a matrix
};

struct Spectrum {
  std::vector<double> values;  // algebraically largest first
  OwnedBlock vectors;
  std::vector<double> errors;  // each residual over what its tolerance allows: at most 1 if met
  double resolution = 0;       // values closer than this differ by rounding alone
  size_t products = 0;         // calls of the operator
  size_t vector_products = 0;  // vectors in them
};

Spectrum top_spectrum(Operator& moment, const SpectrumRequest& request, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_LINALG_SPECTRUM_H_

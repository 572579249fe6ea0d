// How much each node's positions vary by chance, on average over time.
//
// Let y_j(s) be a node's profile entry for partner j at slot s, less its mean over the slots. Part
// of it is a real change, which the node's other partners share, and the rest is the pair's own.
// The shared part is predicted through the subspace without the pair itself,
//
//   f_j(s) = (u_j' X(s) - h_j y_j(s)) / (1 - h_j),   X(s) = sum of y_j(s) u_j,   h_j = |u_j|^2.
//
// Pairs are independent, so the mean of y_j (y_j - f_j) estimates the variance of the entry,
// however long the pair's contacts last and whatever the estimator. It needs only the non-zero
// entries.
#ifndef IPP_CORE_FIT_NOISE_H_
#define IPP_CORE_FIT_NOISE_H_

#include "project.h"

namespace ipp {

// Matrices [node, dimension], each a sum over partners of a mean over slots. With v_j(s) for the
// variances that the blocks of time give (see intensity/variances.h), the terms are:
struct Noise {
  double* measured;  // u^2 y (y - f)
  double* blocks;    // u^2 v
  double* squares;   // (u^2 v)^2
  size_t dimension;
};

// `fill` makes the profiles, and `variances` their variances. `weight` has each slot's share of the
// mean, and `basis` comes from pack_basis().
void measure_noise(const ProfileSource& source, const Fill& fill, const Fill& variances,
                   Span<const double> weight, const Block& basis, const Noise& noise,
                   Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FIT_NOISE_H_

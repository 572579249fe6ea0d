// Inner products between the whole network's positions in different stretches of time.
#ifndef IPP_CORE_FINDINGS_GRAM_H_
#define IPP_CORE_FINDINGS_GRAM_H_

#include "../base/threads.h"
#include "entries.h"

namespace ipp {

// Entry (a, b) is the sum over rows i of <X_i(a), X_i(b)>. Only one row's positions are held at a
// time, and a row costs the square of the number of slots in which it has entries.
//
// If that comes to more than `budget` multiplications, runs of rows are first added up with fixed
// random signs. This is a count sketch: each inner product keeps its mean, and gains some noise.
Eigen::MatrixXd slot_gram(const ContactEntries& entries, double budget, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_GRAM_H_

// What the block solver makes of the operator's diagonal. A sparse network's Sigma is close to
// diagonal, so its heaviest rows are good first guesses, and dividing a residual by the diagonal
// gives a far better step than the residual itself.
#ifndef IPP_CORE_LINALG_PRECONDITIONER_H_
#define IPP_CORE_LINALG_PRECONDITIONER_H_

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "norms.h"
#include "solvers.h"

namespace ipp {

// The Ritz vectors X, their images A X, and their values.
struct RitzPairs {
  Block vectors, images;
  const double* values;
};

class Preconditioner {
 public:
  // For `count` pairs. With an empty `diagonal`, it leaves residuals as they are.
  Preconditioner(const std::vector<double>& diagonal, size_t count)
      : diagonal_(diagonal), heaviest_(std::min(count, diagonal.size())) {
    std::vector<size_t> all(diagonal.size());
    std::iota(all.begin(), all.end(), 0);
    std::partial_sort_copy(all.begin(), all.end(), heaviest_.begin(), heaviest_.end(),
                           [&](size_t a, size_t b) { return diagonal[a] > diagonal[b]; });
  }

  // The rows with the largest diagonal entries, largest first.
  const std::vector<size_t>& heaviest() const { return heaviest_; }

  // Measures how far to distrust the diagonal. A row's other entries move its eigenvalue by about
  // the sum of their squares, and the first pairs that were not `guessed` show that sum for the
  // heaviest rows. Where hubs share many partners, as in most real logs, trusting the diagonal
  // stalls any pair whose value lies near a hub's entry.
  void measure_damping(const RitzPairs& pairs, size_t guessed, Context& context) {
    constexpr double kLeast = 0.02;
    if (diagonal_.empty()) return;
    const std::vector<double> norms =
        column_distances(pairs.images, pairs.vectors, diagonal_, context);
    const std::vector<double> scales = shifts_for(pairs);
    const size_t first = std::min(guessed, scales.size() - 1);
    double total = 0;
    for (size_t k = first; k < scales.size(); ++k) total += std::pow(norms[k] / scales[k], 2);
    damping_ = kLeast + 2 * total / static_cast<double>(scales.size() - first);
  }

  // Writes the preconditioned residuals into `steps`, and returns the plain residuals' norms.
  //
  // Entry i of residual k is divided by |s_k - A_ii| + c s_k, for the shift s_k and the damping c.
  // Being positive, that leads uphill, and so cannot settle on an inner eigenvalue.
  std::vector<double> write_steps(const RitzPairs& pairs, const Block& steps,
                                  Context& context) const {
    const std::vector<double> shifts = shifts_for(pairs);
    return column_norms(steps, context, [&](size_t p, size_t row, auto& residual) IPP_KERNEL {
      using Row = std::decay_t<decltype(residual)>;
      residual.load(pairs.vectors.panels[p] + row * kLanes);
      residual *= Row(pairs.values + p * kLanes);
      residual.add(-1, Row(pairs.images.panels[p] + row * kLanes));
      Row step = residual;
      if (!shifts.empty()) {
        Row divisor(&shifts[p * kLanes]);
        divisor += -diagonal_[row];
        divisor.abs();
        divisor.add(damping_, Row(&shifts[p * kLanes]));
        step /= divisor;
      }
      step.store(steps.panels[p] + row * kLanes);
    });
  }

 private:
  // Each pair's Ritz value or, while that is still lower, the diagonal entry of its rank.
  std::vector<double> shifts_for(const RitzPairs& pairs) const {
    const double least = rounding_level(pairs.values[0]);
    std::vector<double> shifts(heaviest_.size());
    for (size_t k = 0; k < shifts.size(); ++k) {
      shifts[k] = std::max({pairs.values[k], diagonal_[heaviest_[k]], least});
    }
    return shifts;
  }

  const std::vector<double>& diagonal_;
  std::vector<size_t> heaviest_;
  double damping_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_LINALG_PRECONDITIONER_H_

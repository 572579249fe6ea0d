// How far a solver's basis V has strayed from orthonormal.
//
// New columns that are made orthogonal to V take on its error, often magnified. Measuring V'V would
// cost as much as the second pass that it might save. But errors are handed on by the same small
// matrices that make the new columns, so a few made-up errors, sent the same way, show how large
// the true ones have grown.
#ifndef IPP_CORE_LINALG_LOSS_H_
#define IPP_CORE_LINALG_LOSS_H_

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "../base/scramble.h"

namespace ipp {

class Loss {
 public:
  // What the Ritz vectors lose they keep. One rounding of a long sum can be 1e-14, so this holds
  // the loss to a thousandth of the tolerance, and never above 1e-11.
  explicit Loss(double tolerance) : limit_(std::clamp(1e11 * tolerance, 4.0, 1e3)) {}

  // Follows V as it gains the columns W `mix` - V `removed`, for unit vectors W. If they would lose
  // too much, it returns false, and they must be made orthonormal again.
  bool extend(const Eigen::MatrixXd& mix, const Eigen::MatrixXd& removed) {
    Eigen::MatrixXd added = -errors_ * removed;
    for (Eigen::Index k = 0; k < added.cols(); ++k) {
      const double own = mix.col(k).squaredNorm();
      if (!(added.col(k).squaredNorm() + own <= limit_)) return false;
      for (Eigen::Index i = 0; i < kTrials; ++i) {
        added(i, k) += std::copysign(std::sqrt(own / kTrials), noise(draws_++));
      }
    }
    errors_.conservativeResize(kTrials, errors_.cols() + added.cols());
    errors_.rightCols(added.cols()) = added;
    return true;
  }

  // Follows V as it is multiplied by a rotation, and as it loses all but its first columns.
  void rotate(const Eigen::MatrixXd& rotation) { errors_ = errors_ * rotation; }
  void keep(Eigen::Index count) { errors_.conservativeResize(kTrials, count); }

 private:
  static constexpr Eigen::Index kTrials = 8;

  double limit_;                        // in roundings
  Eigen::MatrixXd errors_{kTrials, 0};  // F, for which V'V - I is about F'F roundings
  std::uint64_t draws_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_LINALG_LOSS_H_

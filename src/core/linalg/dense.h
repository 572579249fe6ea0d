// The eigenpairs of a small, dense matrix.
#ifndef IPP_CORE_LINALG_DENSE_H_
#define IPP_CORE_LINALG_DENSE_H_

#include <Eigen/Core>

#include "../base/threads.h"

namespace ipp {

struct DensePairs {
  Eigen::VectorXd values;  // largest first
  Eigen::MatrixXd vectors;
};

// Every eigenpair of a symmetric matrix.
DensePairs all_pairs(const Eigen::MatrixXd& matrix, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_LINALG_DENSE_H_

// Views of trajectories: directions, covariances and components, without temporary copies.
#ifndef IPP_CORE_VIEWS_POSITIONS_H_
#define IPP_CORE_VIEWS_POSITIONS_H_

#include <vector>

#include "../base/threads.h"

namespace ipp {

// An array [node, dimension, time] as R lays it out. A position with a NaN in it is missing.
struct Trajectories {
  const double* values = nullptr;
  const double* errors = nullptr;  // standard errors in the same layout, or null
  size_t nodes = 0;
  size_t dimension = 0;
  size_t times = 0;
};

// Where a view goes. `errors` is written only if the positions have them.
struct ViewOutput {
  double* values = nullptr;
  double* errors = nullptr;
  double missing = 0;
};

// u = x / |x|, which is missing at the origin. The Jacobian is (I - u u') / |x|, so for coordinates
// with independent errors s, var(u_k) = (s_k^2 (1 - 2 u_k^2) + u_k^2 sum_j u_j^2 s_j^2) / |x|^2.
void scale_to_unit(const Trajectories& x, const ViewOutput& out, Context& context);

struct PositionMoments {
  std::vector<double> mean;        // of all positions
  std::vector<double> covariance;  // over nodes, averaged over the times that have two positions
  size_t times = 0;                // how many do
};

PositionMoments position_moments(const Trajectories& x, Context& context);

// A' (x - centre) for the columns of the dimension by k matrix `axes`, with the standard errors
// that independent coordinates would give.
void take_components(const Trajectories& x, Span<const double> centre, Span<const double> axes,
                     const ViewOutput& out, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_VIEWS_POSITIONS_H_

// Do the residuals of different pairs tell the same story? One pair's residual may be a single
// conversation. A change of company moves a node's residuals with all the partners of one kind.
//
// The pairs are split in two halves. A node's *shift* in a half is the sum of its residuals there,
// each times the partner's vector. It predicts the node's residuals in the other half. The vectors
// are learned without the times of the predicted half, so a prediction knows nothing of what it
// predicts. This is cross-fitting (Chernozhukov et al., 2018).
#ifndef IPP_CORE_FINDINGS_CROSS_FIT_H_
#define IPP_CORE_FINDINGS_CROSS_FIT_H_

#include <Eigen/Core>
#include <array>

#include "log_linear.h"

namespace ipp {

// A value for each of some pairs.
struct Residuals {
  Span<const int> pair;
  Span<const double> value, variance;
  Span<const double> size;   // the value that it would have if all contacts were on one side
  Span<const double> slope;  // how it moves with the activity of either node
};

struct Halves {
  Span<const int> half;   // for each pair, 0 or 1
  Span<const int> focus;  // for each node, 1 if its shift counts
  Span<const int> layer;  // for each node, from 1, or empty; only nodes of one layer are pooled
  std::array<Eigen::Map<const Eigen::MatrixXd>, 2> vectors;  // a column for each node
  // A node's fitted activity makes its residuals sum to zero, which would tie its two halves
  // together. Centring within each half undoes that.
  bool centre;
  // Whether the predictions are for other units than the residuals are of. Both halves may then say
  // how long a shift is.
  bool folded;
};

struct Predictions {
  // For each residual. The first takes each node's own shift. The second pools the shifts of like
  // nodes, and so sees a change in whole groups far sooner. The third favours the longest shifts,
  // and so sees a change in a few nodes.
  std::vector<double> by_node, by_kind, by_few;
  // The product of the two halves' shifts, over what it would be if the residuals were their sizes.
  // Each node counts by its number of partners, and not by how busy it is with them.
  double ratio = 0;
};

Predictions predict_residuals(const Pairs& pairs, const Residuals& residuals, const Halves& halves,
                              Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_CROSS_FIT_H_

// The centres of clusters, grown one at a time. See ?cluster_trajectories.
#ifndef IPP_CORE_CLUSTERS_CENTRES_H_
#define IPP_CORE_CLUSTERS_CENTRES_H_

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "../base/threads.h"

namespace ipp {

// A column for each point.
using Points = Eigen::Map<const Eigen::MatrixXd>;

struct GrownCentres {
  Eigen::MatrixXd centres;
  bool is_noise;  // whether the cut that made the new one only divides noise
};

// Cuts one cluster in two, and lets the centres settle by Lloyd's algorithm, until a step moves at
// most the share `settled` of the points. `later` has the same nodes' positions at a later time, or
// NaN. There is no result if no cluster can be cut.
std::optional<GrownCentres> add_centre(const Points& x, const Points& later, const Points& centres,
                                       double settled, Context& context);

// One step of Viterbi's recursion for the labels with the least squared distance and price of
// changes. It keeps only the best last label, and when the run of it began.
struct LabelPaths {
  Span<double> cost;  // [centre, node], above the node's best
  Span<int> began;    // [centre, node]
  Span<int> label, label_began;
};

// `x` is a matrix [node, dimension] at the time numbered `step`, with NaN for a missing node.
void extend_labels(const Points& x, const Points& centres, double price, int step,
                   const LabelPaths& paths, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_CLUSTERS_CENTRES_H_

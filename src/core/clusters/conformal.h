// Full conformal sets of labels from kernel ridge regression (Vovk, Gammerman and Shafer, 2005).
//
// A node's *lag* is how far the score of its label falls behind its best score, when it is left out
// of the fit. To try a label for a new node, that node joins the fit with that label. This changes
// the fit by rank one, so each labelled node's new lag has a closed form.
#ifndef IPP_CORE_CLUSTERS_CONFORMAL_H_
#define IPP_CORE_CLUSTERS_CONFORMAL_H_

#include <cmath>
#include <vector>

#include "centres.h"

namespace ipp {

// Matrices have a column for each node. `label` counts from 1.
struct LabelledNodes {
  Points fitted;
  Span<const int> label;
  Span<const double> leverage;
  Span<const int> is_alone;  // whether no other node has its label
};

struct NewNodes {
  Points scores;
  Points cross;  // the entries of the hat matrix with the labelled nodes
  Span<const double> leverage;
};

// Writes a matrix [label, new node] of how many labelled nodes lag at least as far as the new one.
// A node that is alone in its label can't be predicted, and lags without end.
inline void count_larger_lags(const LabelledNodes& known, const NewNodes& fresh, int* counts,
                              Context& context) {
  constexpr size_t kNodesPerTask = 64;
  constexpr double kRounding = 1e-9;
  const Eigen::Index labels = known.fitted.rows(), size = known.fitted.cols();
  require(labels > 1 && fresh.scores.rows() == labels && fresh.cross.rows() == size &&
              fresh.cross.cols() == fresh.scores.cols() &&
              fresh.leverage.size == static_cast<size_t>(fresh.scores.cols()) &&
              known.label.size == static_cast<size_t>(size) &&
              known.leverage.size == known.label.size && known.is_alone.size == known.label.size,
          "The scores do not match the labels.");
  parallel_ranges(
      context, fresh.leverage.size, kNodesPerTask, [&](size_t begin, size_t end, size_t) {
        Eigen::VectorXd left_out(labels);
        for (size_t j = begin; j < end; ++j) {
          const auto scores = fresh.scores.col(static_cast<Eigen::Index>(j));
          const double best = scores.maxCoeff();
          int* count = counts + j * static_cast<size_t>(labels);
          std::fill_n(count, labels, 0);
          for (Eigen::Index i = 0; i < size; ++i) {
            const Eigen::Index own = known.label.data[i] - 1;
            require(own >= 0 && own < labels, "The scores do not match the labels.");
            const double cross = fresh.cross(i, static_cast<Eigen::Index>(j));
            const double pull = cross / (1 + fresh.leverage[j]);
            const double leverage = known.leverage.data[i] - pull * cross;
            left_out = known.fitted.col(i) - pull * scores;
            left_out[own] -= leverage;
            Eigen::Index top = 0;
            const double first = left_out.maxCoeff(&top);
            left_out[top] = -HUGE_VAL;
            const double second = left_out.maxCoeff();
            left_out[top] = first;
            for (Eigen::Index y = 0; y < labels; ++y) {
              const double most = std::max(left_out[y] + pull, y == top ? second : first);
              const double lag = (most - left_out[own] - (y == own ? pull : 0)) / (1 - leverage);
              count[y] +=
                  (known.is_alone.data[i] != 0 && y != own) || lag >= best - scores[y] - kRounding;
            }
          }
        }
      });
}

}  // namespace ipp

#endif  // IPP_CORE_CLUSTERS_CONFORMAL_H_

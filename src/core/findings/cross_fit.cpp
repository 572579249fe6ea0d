#include "cross_fit.h"

#include <algorithm>
#include <utility>

#include "vectors.h"

namespace ipp {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// A node counts by the inverse of its variance, plus this: that of four pairs. So a busy node does
// not speak for the network, and one with hardly any partners says little.
constexpr double kPriorVariance = 1;

// Each sweep takes away about half of what is left of the nodes' sums.
constexpr int kSweeps = 6;

// The residuals by node. Node number k has the slots 2 k and 2 k + 1, one in each half.
struct Layout {
  struct End {
    Index slot, partner;
    size_t residual;
  };

  Layout(const Pairs& pairs, const Residuals& given, const Halves& halves) : residuals(given) {
    std::vector<Index> first_slot(pairs.nodes, -1);
    ends.reserve(2 * residuals.pair.size);
    for (size_t k = 0; k < residuals.pair.size; ++k) {
      const auto pair = static_cast<size_t>(residuals.pair[k]) - 1;
      for (const bool end : {false, true}) {
        const size_t node = pairs.node(pair, end);
        // A pair whose side is certain says nothing.
        if (halves.focus[node] == 0 || !(residuals.slope[k] > 0)) continue;
        if (first_slot[node] < 0) {
          first_slot[node] = slots();
          const size_t layer = halves.layer.empty() ? 1 : halves.layer[node];
          require(layer > 0 && layer <= INT32_MAX, "The residuals are damaged: a layer is wrong.");
          layers.resize(std::max(layers.size(), layer));
          layers[layer - 1].push_back(static_cast<Index>(nodes.size()));
          nodes.push_back(static_cast<Index>(node));
        }
        const Index slot = first_slot[node] + (halves.half[pair] != 0);
        ends.push_back({slot, static_cast<Index>(pairs.node(pair, !end)), k});
      }
    }
    variance = sums(residuals.variance.data);
    slope = sums(residuals.slope.data);
  }

  Index slots() const { return static_cast<Index>(2 * nodes.size()); }
  double weight(Index slot) const {
    return 1 / (variance[slot] + variance[slot ^ 1] + kPriorVariance);
  }

  std::vector<double> sums(const double* values) const {
    std::vector<double> result(2 * nodes.size());
    for (const End& end : ends) result[end.slot] += values[end.residual];
    return result;
  }

  // Takes from `values` their fit by a sum of node effects, in each half.
  void sweep_out_nodes(std::vector<double>& values) const {
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      const std::vector<double> excess = sums(values.data());
      for (const auto [slot, partner, k] : ends) {
        values[k] -= residuals.slope[k] * excess[slot] / slope[slot] / 2;
      }
    }
  }

  const Residuals& residuals;
  std::vector<End> ends;
  std::vector<Index> nodes;
  std::vector<std::vector<Index>> layers;  // the numbers of the nodes in each
  std::vector<double> variance, slope;
};

// Writes the predictions for the other half's pairs, and returns the two parts of the ratio.
template <int Rows>
std::pair<double, double> predict_from(Index half, const Layout& layout, const Halves& halves,
                                       const std::vector<double>& swept, Predictions& result) {
  const Residuals& residuals = layout.residuals;
  using Matrix = Eigen::Matrix<double, Rows, Eigen::Dynamic>;
  const auto& given = halves.vectors[half];
  const Eigen::Map<const Matrix> vectors(given.data(), given.rows(), given.cols());
  Matrix centre = Matrix::Zero(vectors.rows(), layout.slots());
  Matrix shift = centre, size = centre, pooled = Matrix::Zero(vectors.rows(), centre.cols() / 2);
  for (const auto [slot, partner, k] : layout.ends) {
    const auto vector = vectors.col(partner);
    if (halves.centre) centre.col(slot) += residuals.slope[k] / layout.slope[slot] * vector;
    shift.col(slot) += residuals.value[k] * vector;
    size.col(slot) += residuals.size[k] * vector;
    if (slot % 2 == half) pooled.col(slot / 2) += swept[k] * vector;
  }
  const std::vector<double> sum = layout.sums(residuals.value.data);
  for (Index slot = 0; slot < layout.slots(); ++slot)
    shift.col(slot) -= sum[slot] * centre.col(slot);

  for (const std::vector<Index>& members : layout.layers) {
    const auto count = static_cast<Index>(members.size());
    MatrixXd own(pooled.rows(), count), shifts(pooled.rows(), count);
    for (Index k = 0; k < count; ++k) {
      own.col(k) = vectors.col(layout.nodes[members[k]]);
      shifts.col(k) = pooled.col(members[k]);
    }
    shifts = (shifts * own.transpose()).eval() * own;
    for (Index k = 0; k < count; ++k) pooled.col(members[k]) = shifts.col(k);
  }

  for (const auto [slot, partner, k] : layout.ends) {
    if (slot % 2 == half) continue;
    const auto vector = vectors.col(partner);
    const double own = layout.weight(slot) * shift.col(slot ^ 1).dot(vector - centre.col(slot));
    result.by_node[k] += own;
    const double length = (shift.col(slot ^ 1) + halves.folded * shift.col(slot)).squaredNorm();
    result.by_few[k] += own * layout.weight(slot) * length;
    result.by_kind[k] += pooled.col(slot / 2).dot(vector);
  }

  const std::vector<double> whole = layout.sums(residuals.size.data);
  double shared = 0, most = 0;
  for (Index slot = 0; slot < layout.slots(); slot += 2) {
    const double scale =
        (layout.variance[slot] + layout.variance[slot + 1]) / (whole[slot] + whole[slot + 1]);
    shared += layout.weight(slot) * scale * scale * shift.col(slot).dot(shift.col(slot + 1));
    most += layout.weight(slot) * scale * scale * size.col(slot).dot(size.col(slot + 1));
  }
  return {shared, most};
}

}  // namespace

Predictions predict_residuals(const Pairs& pairs, const Residuals& residuals, const Halves& halves,
                              Context& context) {
  const size_t count = residuals.pair.size;
  const auto nodes = static_cast<Index>(pairs.nodes);
  require(residuals.value.size == count && residuals.variance.size == count &&
              residuals.size.size == count && residuals.slope.size == count &&
              halves.half.size == pairs.size() && halves.focus.size == pairs.nodes &&
              halves.vectors[0].cols() == nodes && halves.vectors[1].cols() == nodes &&
              (halves.layer.empty() || halves.layer.size == pairs.nodes),
          "The residuals are damaged: their fields differ in length.");
  const Layout layout(pairs, residuals, halves);
  std::vector<double> swept(residuals.value.begin(), residuals.value.end());
  if (halves.centre) layout.sweep_out_nodes(swept);

  // Each half predicts the pairs of the other, so the two write to different places.
  const std::vector<double> zeros(count);
  Predictions result{zeros, zeros, zeros};
  std::array<std::pair<double, double>, 2> parts;
  parallel_for(context, 2, [&](size_t half, size_t) {
    parts[half] = with_rows(halves.vectors[half].rows(), [&](auto rows) {
      return predict_from<rows>(static_cast<Index>(half), layout, halves, swept, result);
    });
  });
  const double most = parts[0].second + parts[1].second;
  result.ratio = most > 0 ? std::clamp((parts[0].first + parts[1].first) / most, 0.0, 1.0) : 0;
  if (halves.centre) {
    for (size_t k = 0; k < count; ++k) swept[k] = residuals.slope[k] * result.by_kind[k];
    layout.sweep_out_nodes(swept);
    for (size_t k = 0; k < count; ++k) {
      result.by_kind[k] = residuals.slope[k] > 0 ? swept[k] / residuals.slope[k] : 0;
    }
  }
  return result;
}

}  // namespace ipp

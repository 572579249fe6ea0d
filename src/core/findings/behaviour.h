// What each contact adds to the leading principal components of the whole network's position. Nodes
// are added up in folds with fixed signs, and the components are learned from cells of a few
// contacts each, whatever their order. See ?rhythms.
#ifndef IPP_CORE_FINDINGS_BEHAVIOUR_H_
#define IPP_CORE_FINDINGS_BEHAVIOUR_H_

#include <cmath>
#include <numeric>
#include <vector>

#include "../linalg/dense.h"
#include "../linalg/panel.h"
#include "network.h"

namespace ipp {

// In each way of reading it, contact e adds its value to the profile of an `ego`, in the entry
// that has the `column`th row of the basis, or none for 0. All count from 1.
struct ContactEntries {
  Span<const int> ego, column;  // [contact, way]
  Span<const double> value;
  Span<const int> fold;  // of each ego, from 1
  Span<const double> sign;
};

constexpr size_t kFolds = 64, kComponents = 3;

// Writes the scores [contact, component], over the length of the network's total. Returns false if
// its position never varies.
inline bool behaviour_scores(const ContactEntries& entries, const NodeVectors& basis,
                             double* scores, Context& context) {
  constexpr size_t kMaxCells = 1024, kContactsPerTask = size_t{1} << 14;
  const size_t count = entries.value.size, cells = std::min(kMaxCells, count / 4);
  const size_t width = kFolds * basis.length;
  require(cells > 0 && entries.ego.size == entries.column.size && entries.ego.size % count == 0 &&
              entries.sign.size == entries.fold.size,
          "The contacts are damaged: their fields differ in length.");
  // Calls visit(place, value) for each coordinate that a contact adds to.
  const auto for_each_term = [&](size_t e, const auto& visit) {
    for (size_t at = e; at < entries.ego.size; at += count) {
      if (entries.column[at] == 0) continue;
      const Id ego = checked(entries.ego[at], entries.fold.size);
      const size_t first = checked(entries.fold[ego], kFolds) * basis.length;
      const Span<const double> row = basis[checked(entries.column[at], INT32_MAX)];
      const double value = entries.sign[ego] * entries.value[e];
      for (size_t k = 0; k < row.size; ++k) visit(first + k, value * row[k]);
    }
  };
  const OwnedBlock positions(cells, panels_for(width));
  std::vector<double> sizes(cells), total(width);
  parallel_for(context, cells, [&](size_t cell, size_t) {
    std::vector<double> sums(width);
    const size_t begin = cell * count / cells, end = (cell + 1) * count / cells;
    for (size_t e = begin; e < end; ++e)
      for_each_term(e, [&](size_t k, double x) { sums[k] += x; });
    for (size_t k = 0; k < width; ++k) positions(cell, k) = sums[k];
    sizes[cell] = std::accumulate(entries.value.data + begin, entries.value.data + end, 0.0);
  });
  const double whole = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (size_t k = 0; k < width; ++k) {
    for (size_t cell = 0; cell < cells; ++cell) total[k] += positions(cell, k);
    for (size_t cell = 0; cell < cells; ++cell)
      positions(cell, k) -= sizes[cell] / whole * total[k];
  }
  Eigen::MatrixXd moments(width, width);
  Context alone(1, [](double) {});  // so that the sums do not depend on the threads
  cross_product(positions, positions, moments.data(), alone);
  const double square = std::inner_product(total.begin(), total.end(), total.begin(), 0.0);
  if (square == 0 || moments.trace() <= 1e-20 * square) return false;

  const Eigen::MatrixXd axes =
      all_pairs(moments, context).vectors.leftCols(kComponents).transpose() / std::sqrt(square);
  const Eigen::VectorXd usual = axes * Eigen::VectorXd::Map(total.data(), axes.cols()) / whole;
  parallel_ranges(context, count, kContactsPerTask, [&](size_t begin, size_t end, size_t) {
    for (size_t e = begin; e < end; ++e) {
      double sums[kComponents] = {};
      for_each_term(e, [&](size_t k, double x) {
        IPP_UNROLL for (size_t c = 0; c < kComponents; ++c) sums[c] +=
            x * axes.data()[k * kComponents + c];
      });
      for (size_t c = 0; c < kComponents; ++c) {
        scores[c * count + e] = sums[c] - entries.value[e] * usual.data()[c];
      }
    }
  });
  return true;
}

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_BEHAVIOUR_H_

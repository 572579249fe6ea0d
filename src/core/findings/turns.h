// How far nodes shift across some cuts (see cross_fit.h), in the log and where its units are given
// new times.
#ifndef IPP_CORE_FINDINGS_TURNS_H_
#define IPP_CORE_FINDINGS_TURNS_H_

#include <Eigen/Core>

#include "log_linear.h"
#include "vectors.h"

namespace ipp {

using MatrixView = Eigen::Map<const Eigen::MatrixXd>;

// A number from R, checked, and from 0.
inline Eigen::Index checked(int number, Eigen::Index count) {
  require(number >= 1 && number <= count, "The contacts are damaged: a number is out of range.");
  return number - 1;
}

struct PlacedContacts {
  Span<const int> pair, tie, unit;
  Span<const double> value;
  Span<const int> cuts;
};

// The residuals [cut, tie]: what each tie has after each cut, less the `share` [cut, pair] of its
// total that the null expects there. With `place`, a unit is after a cut if its place in [0, 1) is
// below that share. So all contacts of a unit move together, and each pair keeps its activities.
inline Eigen::MatrixXd placed_residuals(const PlacedContacts& contacts, const MatrixView& share,
                                        Span<const double> place, Eigen::Index ties) {
  const size_t count = contacts.pair.size;
  require(contacts.tie.size == count && contacts.unit.size == count &&
              contacts.value.size == count &&
              static_cast<Eigen::Index>(contacts.cuts.size) == share.rows(),
          "The contacts are damaged: their fields differ in length.");
  Eigen::MatrixXd residuals = Eigen::MatrixXd::Zero(share.rows(), ties);
  for (size_t c = 0; c < count; ++c) {
    const double* expected = share.col(checked(contacts.pair[c], share.cols())).data();
    double* residual = &residuals(0, checked(contacts.tie[c], ties));
    const double at =
        place.empty() ? 0 : place[checked(contacts.unit[c], static_cast<Eigen::Index>(place.size))];
    for (Eigen::Index k = 0; k < share.rows(); ++k) {
      const bool after =
          place.empty() ? c >= static_cast<size_t>(contacts.cuts[k]) : at < expected[k];
      residual[k] += contacts.value[c] * (after - expected[k]);
    }
  }
  return residuals;
}

// Takes from residuals [cut, pair] what a new fit of the nodes' activities would. An activity moves
// a pair's mean by its `slope`. Each sweep takes away about half of what is left.
inline void refit_activities(const Pairs& pairs, const MatrixView& slope,
                             Eigen::MatrixXd& residuals) {
  constexpr int kSweeps = 4;
  const Eigen::Index cuts = slope.rows();
  require(residuals.rows() == cuts && residuals.cols() == slope.cols(),
          "The residuals are damaged: their fields differ in length.");
  // Adds each pair's column of `values`, once `prepare` has seen it, to those of both its nodes.
  const auto node_sums = [&](const auto& values, const auto& prepare) {
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(cuts, static_cast<Eigen::Index>(pairs.nodes));
    for (Eigen::Index p = 0; p < slope.cols(); ++p) {
      const auto i = static_cast<Eigen::Index>(pairs.node(p, false));
      const auto j = static_cast<Eigen::Index>(pairs.node(p, true));
      prepare(p, i, j);
      sums.col(i) += values.col(p);
      sums.col(j) += values.col(p);
    }
    return sums;
  };
  const auto as_it_is = [](auto...) {};
  const Eigen::ArrayXXd whole = node_sums(slope, as_it_is);
  Eigen::ArrayXXd excess = node_sums(residuals, as_it_is);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    const Eigen::MatrixXd step = (whole > 0).select(excess / whole / 2, 0);
    excess = node_sums(residuals, [&](auto p, auto i, auto j) {
      residuals.col(p) -= slope.col(p).cwiseProduct(step.col(i) + step.col(j));
    });
  }
}

// Node k has the entries from offset[k] up to offset[k + 1]. Each is a `pair` and a `partner`,
// which count from 1.
struct Partners {
  Span<const int> offset, pair, partner;
  MatrixView vectors;  // a column for each partner
};

// For `values` [cut, pair], a column for each node: its squared shift at each cut, then the same if
// no two partners were alike, and last its *wander*. That is the sum of the squared differences
// between the residuals of adjacent slices, which are the second differences of the shifts.
inline Eigen::MatrixXd squared_shifts(const Partners& partners, const MatrixView& values,
                                      Context& context) {
  constexpr size_t kNodesPerTask = 256;
  require(!partners.offset.empty() && partners.pair.size == partners.partner.size,
          "The residuals are damaged: their fields differ in length.");
  const size_t nodes = partners.offset.size - 1;
  const Eigen::Index size = partners.vectors.rows(), cuts = values.rows();
  Eigen::MatrixXd squares = Eigen::MatrixXd::Zero(2 * cuts + 1, static_cast<Eigen::Index>(nodes));
  const auto add_up = [&](size_t begin, size_t end, auto rows) {
    using Matrix = Eigen::Matrix<double, rows, Eigen::Dynamic>;
    const Eigen::Map<const Matrix> vectors(partners.vectors.data(), size, partners.vectors.cols());
    Matrix shifts(size, cuts + 2);  // with none at the two ends
    for (size_t node = begin; node < end; ++node) {
      const int first = partners.offset[node], last = partners.offset[node + 1];
      require(first >= 0 && first <= last && static_cast<size_t>(last) <= partners.pair.size,
              "The residuals are damaged: an offset is out of range.");
      auto result = squares.col(static_cast<Eigen::Index>(node));
      shifts.setZero();
      for (int e = first; e < last; ++e) {
        const double* value = values.col(checked(partners.pair[e], values.cols())).data();
        const auto vector = vectors.col(checked(partners.partner[e], vectors.cols()));
        for (Eigen::Index k = 0; k < cuts; ++k) {
          shifts.col(k + 1) += value[k] * vector;
          result[cuts + k] += value[k] * value[k];
        }
      }
      result.head(cuts) = shifts.middleCols(1, cuts).colwise().squaredNorm();
      result[2 * cuts] =
          (shifts.leftCols(cuts) - 2 * shifts.middleCols(1, cuts) + shifts.rightCols(cuts))
              .squaredNorm();
    }
  };
  parallel_ranges(context, nodes, kNodesPerTask, [&](size_t begin, size_t end, size_t) {
    with_rows(size, [&](auto rows) { add_up(begin, end, rows); });
  });
  return squares;
}

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_TURNS_H_

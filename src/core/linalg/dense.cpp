// The symmetric QR algorithm (Golub and Van Loan, 2013, section 8.3). Eigen's own solver spends
// most of its time turning the eigenvectors, one number at a time. Here the rotations are listed
// first, and then applied in vector instructions and on all threads. That saves a seventh of a fit
// in 30 dimensions, and nearly a third of one in 100.
#include "dense.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "../base/simd.h"
#include "panel.h"

namespace ipp {
namespace {

using Eigen::Index;
using Reduction = Eigen::Tridiagonalization<Eigen::MatrixXd>;

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// Turns vectors `first` and `first + 1` in their plane.
struct Rotation {
  size_t first;
  double cosine, sine;
};

// The eigenvectors are the rows of a block, so that a panel holds eight entries of each, and the
// panels can be worked on apart.
template <class Kernel>
void for_each_panel(const Block& vectors, Context& context, const Kernel& kernel) {
  constexpr size_t kPanelsPerThread = 3;
  const auto visit = [&](size_t p, size_t) {
    with_simd([&](auto width) IPP_KERNEL { kernel(p, width); });
  };
  const size_t count = vectors.panels.size();
  parallel_for(context, count, visit, std::max<size_t>(1, count / kPanelsPerThread));
}

// The basis in which the matrix is tridiagonal: the product of the reduction's reflections.
OwnedBlock reduced_basis(const Reduction& reduction, Context& context) {
  const Eigen::MatrixXd& reflections = reduction.packedMatrix();
  const Eigen::VectorXd factors = reduction.householderCoefficients();
  const auto size = static_cast<size_t>(reflections.rows());
  OwnedBlock vectors(size, panels_for(size));
  for_each_panel(vectors, context, [&](size_t p, auto width) IPP_KERNEL {
    using Row = Pack<kLanes, width>;
    double* panel = vectors.panels[p];
    std::fill_n(panel, size * kLanes, 0.0);
    for (size_t k = p * kLanes; k < std::min(size, (p + 1) * kLanes); ++k) vectors(k, k) = 1;
    for (size_t k = 0; k + 1 < size; ++k) {
      const double* normal = reflections.data() + k * size;  // from entry k + 2 on, after a 1
      Row along(panel + (k + 1) * kLanes);
      for (size_t i = k + 2; i < size; ++i) along.add(normal[i], Row(panel + i * kLanes));
      along *= -factors[static_cast<Index>(k)];
      for (size_t i = k + 1; i < size; ++i) {
        Row row(panel + i * kLanes);
        row.add(i == k + 1 ? 1 : normal[i], along);
        row.store(panel + i * kLanes);
      }
    }
  });
  return vectors;
}

void rotate(const Block& vectors, const std::vector<Rotation>& rotations, Context& context) {
  for_each_panel(vectors, context, [&](size_t p, auto width) IPP_KERNEL {
    using Row = Pack<kLanes, width>;
    double* panel = vectors.panels[p];
    // A rotation's second row is mostly the next one's first, so it stays in registers.
    size_t held = 0;
    Row upper(panel);
    for (const auto [first, cosine, sine] : rotations) {
      if (first != held) {
        upper.store(panel + held * kLanes);
        upper.load(panel + first * kLanes);
      }
      held = first + 1;
      Row lower(panel + held * kLanes), turned = lower;
      turned *= sine;
      turned.add(cosine, upper);
      turned.store(panel + first * kLanes);
      lower *= cosine;
      lower.add(-sine, upper);
      upper = lower;
    }
    upper.store(panel + held * kLanes);
  });
}

// A symmetric tridiagonal matrix with entries of about 1 at most.
struct Tridiagonal {
  double* diagonal;
  double* below;  // entry k joins rows k and k + 1

  bool splits_after(size_t k) const {
    const double beside = std::abs(diagonal[k]) + std::abs(diagonal[k + 1]);
    return std::abs(below[k]) <= kEpsilon * std::max(beside, kEpsilon);
  }

  // One implicit step with Wilkinson's shift, on the rows from `first` to `last`.
  void step(size_t first, size_t last, std::vector<Rotation>& rotations) const {
    constexpr double kLeastLength = 1e-140;  // whose square is still precise
    const double half = (diagonal[last - 1] - diagonal[last]) / 2, joint = below[last - 1];
    const double shift =
        diagonal[last] - joint * joint / (half + std::copysign(std::hypot(half, joint), half));
    double lead = diagonal[first] - shift, bulge = below[first];
    for (size_t k = first; k < last; ++k) {
      const double length = std::sqrt(lead * lead + bulge * bulge);
      if (length < kLeastLength) return;
      const double cosine = lead / length, sine = bulge / length;
      rotations.push_back({k, cosine, sine});
      if (k > first) below[k - 1] = length;
      const double moved = sine * (diagonal[k + 1] - diagonal[k]) + 2 * cosine * below[k];
      diagonal[k] += sine * moved;
      diagonal[k + 1] -= sine * moved;
      lead = below[k] = cosine * moved - below[k];
      if (k + 1 == last) break;
      bulge = sine * below[k + 1];
      below[k + 1] *= cosine;
    }
  }
};

// Leaves the eigenvalues on the diagonal, and turns `vectors` into the eigenvectors.
void diagonalise(const Tridiagonal& matrix, const Block& vectors, Context& context) {
  constexpr size_t kMaxStepsPerRow = 30;
  constexpr size_t kBatch = 8192;  // rotations, which then fit in the second-level cache
  std::vector<Rotation> rotations;
  for (size_t last = vectors.rows - 1, steps = 0; last > 0;) {
    size_t first = last;
    while (first > 0 && !matrix.splits_after(first - 1)) --first;
    if (first > 0) matrix.below[first - 1] = 0;
    if (first == last) {
      --last;
    } else if (++steps <= kMaxStepsPerRow * vectors.rows) {
      matrix.step(first, last, rotations);
    } else {
      throw std::runtime_error("The dense eigendecomposition did not converge.");
    }
    if (rotations.size() >= kBatch || last == 0) {
      rotate(vectors, rotations, context);
      rotations.clear();
    }
  }
}

}  // namespace

DensePairs all_pairs(const Eigen::MatrixXd& matrix, Context& context) {
  const double scale = std::max(matrix.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  const Reduction reduction(Eigen::MatrixXd(matrix / scale));
  Eigen::VectorXd diagonal = reduction.diagonal(), below = reduction.subDiagonal();
  const OwnedBlock vectors = reduced_basis(reduction, context);
  diagonalise({diagonal.data(), below.data()}, vectors, context);

  const Index size = matrix.rows();
  std::vector<Index> order(vectors.rows);
  std::iota(order.rbegin(), order.rend(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return diagonal[a] > diagonal[b]; });
  DensePairs pairs{Eigen::VectorXd(size), Eigen::MatrixXd(size, size)};
  double* value = pairs.values.data();
  double* entry = pairs.vectors.data();
  for (const Index k : order) {
    *value++ = diagonal[k] * scale;
    for (size_t i = 0; i < vectors.rows; ++i) *entry++ = vectors(static_cast<size_t>(k), i);
  }
  return pairs;
}

}  // namespace ipp

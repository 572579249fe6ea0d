// The eigenpairs of an operator small enough to be formed: by Spectra's Lanczos method where few
// are wanted and the answer can be certified, and otherwise by a full decomposition. Lanczos saves
// up to a fifth of a fit with a few hundred nodes.
#include <Spectra/SymEigsSolver.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <optional>

#include "dense.h"
#include "solvers.h"

namespace ipp {
namespace {

using Eigen::MatrixXd;

MatrixXd form(Operator& matrix, Context& context) {
  constexpr size_t kPanelsAtOnce = 8;
  const size_t size = matrix.size();
  const OwnedBlock units(size, kPanelsAtOnce);
  const OwnedBlock images(size, kPanelsAtOnce);
  MatrixXd formed(size, size);
  double* entry = formed.data();
  for (size_t first = 0; first < size; first += units.columns()) {
    const size_t count = std::min(units.columns(), size - first);
    for (double* panel : units.panels) std::fill_n(panel, size * kLanes, 0.0);
    for (size_t k = 0; k < count; ++k) units(first + k, k) = 1;
    matrix.apply(units.slice(0, panels_for(count)), images.slice(0, panels_for(count)), context);
    for (size_t k = 0; k < count; ++k) {
      for (size_t row = 0; row < size; ++row) *entry++ = images(row, k);
    }
    context.set_progress(static_cast<double>(first) / static_cast<double>(size));
  }
  require(formed.allFinite(), "The intensities are too large or too small to square.");
  return formed;
}

// Lanczos follows one vector, so it can miss copies of a repeated eigenvalue without a sign. With
// the pairs found moved out of the way, nothing was missed exactly when theta I - A is positive
// definite, for the last value theta; and that is when its Cholesky factor exists.
bool is_top_of(const MatrixXd& matrix, const DensePairs& pairs) {
  const MatrixXd& vectors = pairs.vectors;
  const Eigen::Index count = vectors.cols();
  const double slack = 10 * rounding_level(pairs.values[0]);
  const double last = pairs.values[count - 1];
  const MatrixXd residuals = matrix * vectors - vectors * pairs.values.asDiagonal();
  if (!(residuals.colwise().norm().maxCoeff() <= slack) ||
      !(vectors.transpose() * vectors).isIdentity(1e-12)) {
    return false;
  }
  MatrixXd margin = (pairs.values[0] - last + 1) * vectors * vectors.transpose() - matrix;
  margin.diagonal().array() += last + slack;
  return margin.llt().info() == Eigen::Success;
}

std::optional<DensePairs> certified_lanczos(const MatrixXd& matrix, Eigen::Index wanted) {
  using Product = Spectra::DenseSymMatProd<double>;
  constexpr int kMaxRestarts = 100;
  Product product(matrix);
  Spectra::SymEigsSolver<double, Spectra::LARGEST_ALGE, Product> solver(&product, wanted,
                                                                        2 * wanted + 20);
  try {
    solver.init();
    if (solver.compute(kMaxRestarts, rounding_level(1)) < wanted) return std::nullopt;
  } catch (const std::runtime_error&) {
    return std::nullopt;  // Lanczos broke down, as it can on a matrix of low rank
  }
  DensePairs pairs{solver.eigenvalues(), solver.eigenvectors()};
  if (!is_top_of(matrix, pairs)) return std::nullopt;
  return pairs;
}

}  // namespace

Spectrum solve_formed(Operator& matrix, size_t wanted, Context& context) {
  const size_t size = matrix.size();
  const MatrixXd formed = form(matrix, context);
  std::optional<DensePairs> pairs;
  if (size >= 64 + 5 * wanted) pairs = certified_lanczos(formed, static_cast<Eigen::Index>(wanted));
  if (!pairs) pairs = all_pairs(formed, context);

  Spectrum spectrum;
  spectrum.values.assign(pairs->values.data(), pairs->values.data() + wanted);
  spectrum.errors.assign(wanted, 0);
  spectrum.vectors = OwnedBlock(size, panels_for(wanted));
  const double* entry = pairs->vectors.data();
  for (size_t k = 0; k < wanted; ++k) {
    for (size_t row = 0; row < size; ++row) spectrum.vectors(row, k) = *entry++;
  }
  return spectrum;
}

}  // namespace ipp

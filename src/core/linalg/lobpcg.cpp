// The locally optimal block preconditioned conjugate gradient method (LOBPCG; Knyazev, 2001), on an
// orthonormal basis V = [X P W]: the Ritz vectors, the steps that led to them, and their
// preconditioned residuals. Each iteration takes one block product, A W.
//
// It suits this problem three times over. A block of vectors costs little more than one. A random
// block wider than the number of pairs wanted has a part in every copy of a repeated eigenvalue, so
// none is missed. And a sparse network's Sigma is close to diagonal, which a preconditioner can
// use.
//
// The products are taken in single precision where the operator offers that. See mixed_precision.h.
#include <Eigen/QR>
#include <algorithm>
#include <functional>
#include <numeric>

#include "../base/scramble.h"
#include "dense.h"
#include "loss.h"
#include "mixed_precision.h"
#include "norms.h"
#include "preconditioner.h"
#include "solvers.h"

namespace ipp {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Columns = std::vector<Eigen::Index>;

Eigen::Index lanes(size_t panels) { return static_cast<Eigen::Index>(panels * kLanes); }

MatrixXd cross(const Block& a, const Block& b, Context& context) {
  RowMatrix result(a.columns(), b.columns());
  cross_product(a, b, result.data(), context);
  return result;
}

MatrixXd take_columns(const MatrixXd& matrix, const Columns& columns) {
  MatrixXd result(matrix.rows(), columns.size());
  for (Eigen::Index k = 0; k < result.cols(); ++k) {
    result.col(k) = matrix.col(columns[static_cast<size_t>(k)]);
  }
  return result;
}

Columns first_columns(size_t panels) {
  Columns columns(panels * kLanes);
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

class Lobpcg {
 public:
  Lobpcg(Operator& matrix, const SpectrumRequest& request, const std::vector<double>& diagonal,
         Context& context)
      : matrix_(matrix),
        request_(request),
        context_(context),
        size_(matrix.size()),
        wanted_(request.tolerance.size),
        width_(block_columns(wanted_) / kLanes),
        ritz_(size_, width_),
        search_(size_, 2 * width_),
        images_(size_, 3 * width_),
        basis_(ritz_),
        preconditioner_(diagonal, width_ * kLanes),
        precision_(matrix.has_single_product()),
        loss_(*std::min_element(request.tolerance.begin(), request.tolerance.end())) {
    basis_.panels.insert(basis_.panels.end(), search_.panels.begin(), search_.panels.end());
  }

  Spectrum solve() {
    start();
    Columns active = first_columns(width_);
    std::vector<double> errors(wanted_);
    for (size_t iteration = 0;; ++iteration) {
      extend(active);
      rotate(active);
      if (iteration == 0) preconditioner_.measure_damping(ritz_pairs(), guesses(), context_);
      std::vector<Progress> pairs = review();
      const bool last = iteration >= request_.max_iterations;
      if (const size_t count = precision_.due(pairs, last); count > 0) {
        replace_residuals(panels_for(count), pairs);
        pairs = review();
      }
      for (size_t k = 0; k < wanted_; ++k) errors[k] = precision_.error(k, pairs[k]);
      const double worst = *std::max_element(errors.begin(), errors.end());
      // Making images exact can leave close values out of order, until the next rotation.
      const bool ordered = std::is_sorted(values_.data(), values_.data() + wanted_, std::greater());
      if ((worst <= 1 && ordered) || last) break;
      context_.set_progress(std::max(0.0, 1 + std::log(worst) / std::log(request_.tolerance[0])));
      active = choose_active(errors);
    }
    const bool near_zero =
        values_.head(static_cast<Eigen::Index>(wanted_)).cwiseAbs().minCoeff() < kMaxRounding;
    const double resolution = near_zero ? std::min(measure_rounding().maxCoeff(), kMaxRounding) : 0;
    return {{values_.data(), values_.data() + wanted_}, std::move(ritz_), errors, resolution};
  }

 private:
  // Whether single precision will do for the rotations, which take most of a wide block's time.
  bool is_rough() const {
    constexpr double kRough = 0.02;
    return width_ > 2 &&
           *std::min_element(request_.tolerance.begin(), request_.tolerance.end()) >= kRough;
  }
  size_t guesses() const { return std::min(request_.start.size / size_, ritz_.columns()); }
  RitzPairs ritz_pairs() const { return {ritz_, images_.slice(0, width_), values_.data()}; }

  // Starts from the caller's guesses, then from unit vectors at the largest diagonal entries, with
  // noise on all. A guess that happened to be an exact eigenvector would otherwise pass as
  // converged while a larger eigenvalue went unseen; so in any one direction the noise stays above
  // tolerance.
  void start() {
    const size_t given = guesses();
    const double least = 1e-2 / std::sqrt(static_cast<double>(size_));
    randomise(ritz_, first_columns(width_), std::max(least, 1e3 * request_.tolerance[0]));
    for (size_t k = 0; k < given; ++k) {
      for (size_t row = 0; row < size_; ++row) ritz_(row, k) += request_.start[k * size_ + row];
    }
    const std::vector<size_t>& heaviest = preconditioner_.heaviest();
    for (size_t k = given; k < heaviest.size(); ++k) ritz_(heaviest[k], k) += 1;
  }

  void randomise(const Block& block, const Columns& columns, double amplitude = 1) {
    if (columns.empty()) return;
    for_row_ranges(size_, context_, [&](size_t begin, size_t end, size_t) {
      for (size_t row = begin; row < end; ++row) {
        for (size_t k = 0; k < columns.size(); ++k) {
          block(row, static_cast<size_t>(columns[k])) =
              amplitude * noise(draws_ + row * columns.size() + k);
        }
      }
    });
    draws_ += size_ * columns.size();
  }

  // Takes the chosen columns of the panels that follow the basis, and makes them orthonormal, and
  // orthogonal to the basis, through the eigenvectors of their Gram matrix (Stathopoulos and Wu,
  // 2002). That loses accuracy as they near dependence, and magnifies the basis's own error, so it
  // is repeated until the loss is far below the tolerance. See loss.h.
  void orthonormalise(Columns chosen) {
    constexpr double kDependent = 1e-13;
    const Eigen::Index known = lanes(used_);
    const Block fresh = basis_.slice(used_, chosen.size() / kLanes);
    const auto last = static_cast<size_t>(*std::max_element(chosen.begin(), chosen.end()));
    for (size_t given = panels_for(last + 1), pass = 0; pass < 10; ++pass) {
      const Block all = basis_.slice(0, used_ + given);
      const MatrixXd gram = cross(all, basis_.slice(used_, given), context_);
      MatrixXd pick = take_columns(MatrixXd::Identity(lanes(given), lanes(given)), chosen);
      for (Eigen::Index k = 0; k < pick.cols(); ++k) {
        const Eigen::Index column = chosen[static_cast<size_t>(k)];
        const double square = gram(known + column, column);
        pick(column, k) = std::isnormal(square) ? 1 / std::sqrt(square) : 0;
      }
      const MatrixXd overlap = gram.topRows(known) * pick;
      const MatrixXd inner = gram.bottomRows(lanes(given)) * pick;
      DensePairs rest =
          all_pairs(pick.transpose() * inner - overlap.transpose() * overlap, context_);

      Columns lost;
      for (Eigen::Index k = 0; k < pick.cols(); ++k) {
        if (rest.values[k] < kDependent) lost.push_back(k);
        rest.vectors.col(k) /= std::sqrt(std::max(rest.values[k], kDependent));
      }
      MatrixXd directions(all.columns(), pick.cols());
      directions.topRows(known) = -overlap;
      directions.bottomRows(lanes(given)) = pick;
      combine(all, MatrixXd(directions * rest.vectors).data(), fresh, context_);
      if (loss_.extend(rest.vectors, overlap * rest.vectors)) return;
      randomise(fresh, lost);
      given = fresh.panels.size();
      chosen = first_columns(given);
    }
    throw std::runtime_error("The solver could not extend its basis.");
  }

  // Adds the chosen residuals to V, and their rows and columns to V' A V.
  void extend(const Columns& chosen) {
    const size_t added = chosen.size() / kLanes;
    orthonormalise(chosen);
    const Block images = images_.slice(used_, added);
    const Block fresh = basis_.slice(used_, added);
    precision_.single() ? matrix_.apply_single(fresh, images, context_)
                        : matrix_.apply(fresh, images, context_);
    precision_.extend(lanes(added));
    used_ += added;
    // (A V)' W and not V' (A W), since the images of X may be exact where those of W are not.
    const MatrixXd border = cross(images_.slice(0, used_), fresh, context_);
    require(border.allFinite(), "The intensities are too large or too small to square.");
    projected_.conservativeResize(lanes(used_), lanes(used_));
    projected_.rightCols(lanes(added)) = border;
    projected_.bottomRows(lanes(added)) = border.transpose();
  }

  // Where single precision is given up, nothing that it made is kept.
  void replace_residuals(size_t panels, const std::vector<Progress>& pairs) {
    precision_.note_replacement(make_exact(panels), pairs);
    if (precision_.single()) return;
    used_ = width_;
    projected_.conservativeResize(lanes(used_), lanes(used_));
    loss_.keep(lanes(used_));
    precision_.keep(lanes(used_));
    if (panels < width_) make_exact(width_);
  }

  // Makes the first panels of A X exact, and returns how far each column moved.
  std::vector<double> make_exact(size_t count) {
    const Block exact = images_.slice(used_, count);
    matrix_.apply(basis_.slice(0, count), exact, context_);
    std::vector<double> moved = column_distances(exact, images_, {}, context_);
    for (size_t p = 0; p < count; ++p) std::swap(images_.panels[p], images_.panels[used_ + p]);

    const MatrixXd border = cross(basis_.slice(0, used_), exact, context_);
    projected_.leftCols(lanes(count)) = border;
    projected_.topRows(lanes(count)) = border.transpose();
    values_.head(lanes(count)) = border.diagonal();
    return moved;
  }

  // The Rayleigh-Ritz step. V becomes [X P], where P spans what the active Ritz vectors gained from
  // outside the old X. P is made orthogonal to X in the small space, where that costs nothing.
  void rotate(const Columns& active) {
    const DensePairs pairs = all_pairs(projected_, context_);
    const Eigen::Index kept = lanes(width_);
    const Eigen::Index others = lanes(used_) - kept;
    const size_t steps = others == 0 ? 0 : active.size() / kLanes;
    MatrixXd rotation = pairs.vectors.leftCols(kept + lanes(steps));
    projected_ = pairs.values.head(rotation.cols()).asDiagonal();
    if (steps > 0) {
      const Eigen::Index count = lanes(steps);
      const MatrixXd rest = pairs.vectors.rightCols(others);
      const MatrixXd gained = take_columns(pairs.vectors, active).bottomRows(others);
      const Eigen::HouseholderQR<MatrixXd> qr(rest.bottomRows(others).transpose() * gained);
      const MatrixXd mix = qr.householderQ() * MatrixXd::Identity(others, count);
      rotation.rightCols(count) = rest * mix;
      projected_.bottomRightCorner(count, count) =
          mix.transpose() * MatrixXd(pairs.values.tail(others).asDiagonal() * mix);
    }
    for (const Block* block : {&basis_, static_cast<Block*>(&images_)}) {
      combine(block->slice(0, used_), rotation.data(), block->slice(0, width_ + steps), context_,
              is_rough());
    }
    used_ = width_ + steps;
    loss_.rotate(rotation);
    values_ = pairs.values.head(kept);
    precision_.rotate(rotation, values_[0]);
  }

  // Writes the preconditioned residuals after the basis, and sets each wanted pair's residual
  // beside what is allowed. A hub's long sums can round far above the usual level, so a small
  // residual that is still too large is compared with its measured rounding.
  std::vector<Progress> review() {
    const std::vector<double> norms =
        preconditioner_.write_steps(ritz_pairs(), basis_.slice(used_, width_), context_);
    std::vector<Progress> pairs;
    VectorXd rounding;
    for (size_t k = 0; k < wanted_; ++k) {
      const auto column = static_cast<Eigen::Index>(k);
      double allowed =
          std::max(request_.tolerance[k] * std::abs(values_[column]), rounding_level(values_[0]));
      if (norms[k] > allowed && norms[k] < kMaxRounding && !precision_.single()) {
        if (rounding.size() == 0) rounding = measure_rounding();
        allowed = std::max(allowed, 2 * rounding[column]);
      }
      pairs.push_back({values_[column], norms[k], allowed});
    }
    return pairs;
  }

  // The part of each residual that lies within V. It is zero in exact arithmetic, and no iteration
  // can reduce it.
  VectorXd measure_rounding() {
    MatrixXd within = cross(basis_.slice(0, used_), images_.slice(0, width_), context_);
    within.diagonal() -= values_;
    return within.colwise().norm();
  }

  // The pairs furthest from convergence, in whole panels. A last panel is filled with the spare
  // pairs and then with converged ones. One that would be mostly filler is left out, and its pairs
  // get their turn as their errors come to the top.
  Columns choose_active(const std::vector<double>& errors) const {
    constexpr size_t kMayWait = 3;
    std::vector<double> urgency = errors;
    urgency.resize(width_ * kLanes, 1.0);
    Columns columns = first_columns(width_);
    std::stable_sort(columns.begin(), columns.end(), [&](Eigen::Index a, Eigen::Index b) {
      return urgency[static_cast<size_t>(a)] > urgency[static_cast<size_t>(b)];
    });
    const auto open = static_cast<size_t>(
        std::count_if(errors.begin(), errors.end(), [](double error) { return error > 1; }));
    columns.resize(panels_for(open > kLanes ? open - kMayWait : kLanes) * kLanes);
    return columns;
  }

  Operator& matrix_;
  const SpectrumRequest& request_;
  Context& context_;
  size_t size_;
  size_t wanted_;
  size_t width_;  // panels of X
  OwnedBlock ritz_, search_;
  OwnedBlock images_;  // A V
  Block basis_;        // V: ritz_, then search_
  size_t used_ = 0;    // panels of V in use
  Preconditioner preconditioner_;
  MixedPrecision precision_;
  Loss loss_;
  MatrixXd projected_;  // V' A V
  VectorXd values_;
  std::uint64_t draws_ = 0;
};

}  // namespace

Spectrum solve_by_lobpcg(Operator& matrix, const SpectrumRequest& request,
                         const std::vector<double>& diagonal, Context& context) {
  return Lobpcg(matrix, request, diagonal, context).solve();
}

}  // namespace ipp

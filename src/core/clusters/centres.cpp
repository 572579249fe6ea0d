#include "centres.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "../base/simd.h"
#include "../linalg/dense.h"
#include "../linalg/panel.h"

namespace ipp {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr size_t kPointsPerTask = 512;

// Centres, laid out so that a point is compared with eight at once.
class Comparer {
 public:
  explicit Comparer(const Points& centres)
      : count_(static_cast<size_t>(centres.cols())),
        dimension_(static_cast<size_t>(centres.rows())),
        table_(dimension_ + 1, panels_for(count_)) {
    for (size_t k = 0; k < table_.columns(); ++k) {
      const auto centre = centres.col(static_cast<Index>(std::min(k, count_ - 1)));
      for (size_t d = 0; d < dimension_; ++d) table_(d, k) = -2 * centre.data()[d];
      table_(dimension_, k) = centre.squaredNorm();
    }
  }

  size_t size() const { return table_.columns(); }

  // Each squared distance, less the point's squared length. Its coordinates are `stride` apart.
  template <size_t Width>
  IPP_KERNEL void compare(const double* point, size_t stride, double* result) const {
    using Row = Pack<kLanes, Width>;
    for (const double* panel : table_.panels) {
      Row even(panel + dimension_ * kLanes), odd;
      const auto add = [&](size_t d, Row& sum)
                           IPP_KERNEL { sum.add(point[d * stride], Row(panel + d * kLanes)); };
      for (size_t d = 1; d < dimension_; d += 2) add(d - 1, even), add(d, odd);
      if (dimension_ % 2 == 1) add(dimension_ - 1, even);
      even.add(1, odd);
      even.store(result);
      result += kLanes;
    }
  }

 private:
  size_t count_, dimension_;
  OwnedBlock table_;
};

// Each point's nearest centre. A point is looked at again only when the centres have moved by as
// much as its lead over the next nearest (Hamerly, 2010).
class Assignment {
 public:
  explicit Assignment(const Points& x)
      : label(static_cast<size_t>(x.cols())), x_(x), lead_(label.size(), -1) {}

  void update(const MatrixXd& centres, Context& context) {
    const Comparer comparer({centres.data(), centres.rows(), centres.cols()});
    const auto count = static_cast<size_t>(centres.cols());
    const VectorXd moved = last_.cols() == centres.cols()
                               ? VectorXd((centres - last_).colwise().norm())
                               : VectorXd::Constant(centres.cols(), HUGE_VAL);
    const double most = moved.maxCoeff();
    last_ = centres;
    parallel_ranges(context, label.size(), kPointsPerTask, [&](size_t begin, size_t end, size_t) {
      std::vector<double> gaps(comparer.size());
      with_simd([&](auto width) IPP_KERNEL {
        for (size_t i = begin; i < end; ++i) {
          if ((lead_[i] -= most + moved[label[i]]) > 0) continue;
          const auto point = x_.col(static_cast<Index>(i));
          comparer.compare<width>(point.data(), 1, gaps.data());
          double first = HUGE_VAL, second = HUGE_VAL;
          for (size_t k = 0; k < count; ++k) {
            second = std::min(second, std::max(first, gaps[k]));
            first = std::min(first, gaps[k]);
          }
          label[i] = std::find(gaps.data(), &gaps[count - 1], first) - gaps.data();
          const double square = point.squaredNorm();
          lead_[i] =
              std::sqrt(std::max(second + square, 0.0)) - std::sqrt(std::max(first + square, 0.0));
        }
      });
    });
  }

  std::vector<Index> label;

 private:
  const Points& x_;
  std::vector<double> lead_;
  MatrixXd last_;
};

// The cut across the first principal axis that most lowers the sum of squares, which it does by
// `gain`. `lasting` is the part of that which the same nodes still show later, or all of it if that
// is not known. The cut is noise if it does not last and goes through one hump: a cut of a normal
// sample gains 2 / pi of its sum of squares.
struct Cut {
  double gain = 0, lasting = 0;
  MatrixXd centres;
  bool is_noise = false;
};

Cut best_cut(const Points& x, const Points& later, const std::vector<Index>& members) {
  const size_t count = members.size(), dimension = static_cast<size_t>(x.rows());
  if (count < 2) return {};
  const auto n = static_cast<double>(count);
  VectorXd mean = VectorXd::Zero(x.rows());
  for (const Index i : members) mean += x.col(i);
  mean /= n;
  const OwnedBlock centred(count, panels_for(dimension));
  for (size_t i = 0; i < count; ++i) {
    const double* point = x.col(members[i]).data();
    for (size_t d = 0; d < centred.columns(); ++d)
      centred(i, d) = d < dimension ? point[d] - mean.data()[d] : 0;
  }
  Context alone(1, [](double) {});
  MatrixXd moments(centred.columns(), centred.columns());
  cross_product(centred, centred, moments.data(), alone);
  const VectorXd axis = all_pairs(moments.topLeftCorner(x.rows(), x.rows()), alone).vectors.col(0);

  std::vector<std::pair<double, Index>> scores;
  scores.reserve(count);
  for (const Index i : members) scores.emplace_back((x.col(i) - mean).dot(axis), i);
  std::sort(scores.begin(), scores.end());
  Cut cut{-1, 0, MatrixXd::Zero(x.rows(), 2)};
  size_t size = 0;
  double sum = 0, squares = 0;
  for (size_t i = 1; i <= count; ++i) {
    sum += scores[i - 1].first;
    squares += scores[i - 1].first * scores[i - 1].first;
    const double gain = sum * sum * n / static_cast<double>(i * (count - i));
    if (i < count && gain > cut.gain) size = i, cut.gain = gain;
  }
  for (size_t i = 0; i < count; ++i) cut.centres.col(i >= size) += x.col(scores[i].second);
  cut.centres.col(0) /= static_cast<double>(size);
  cut.centres.col(1) /= static_cast<double>(count - size);

  const VectorXd gap = cut.centres.col(1) - cut.centres.col(0);
  double ahead[2] = {}, known[2] = {};
  for (size_t i = 0; i < count; ++i) {
    const double along = later.col(scores[i].second).dot(gap);
    if (!std::isnan(along)) ahead[i >= size] += along, ++known[i >= size];
  }
  double kept = (ahead[1] / known[1] - ahead[0] / known[0]) / gap.squaredNorm();
  if (std::isnan(kept)) kept = 1;
  cut.lasting = cut.gain * kept * kept;
  cut.is_noise = count >= 500 && kept < 0.25 && cut.gain < 0.7 * squares;
  return cut;
}

// Lloyd's steps only ever improve the start, so it is no fault if they stop short. If they would
// leave a cluster empty, the start is kept.
MatrixXd settle(const Points& x, const MatrixXd& start, double settled, Assignment& assignment,
                Context& context) {
  constexpr int kMaxSteps = 30;
  MatrixXd centres = start, sums = MatrixXd::Zero(start.rows(), start.cols());
  VectorXd sizes = VectorXd::Zero(start.cols());
  std::vector<Index> counted(assignment.label.size(), -1);
  for (int step = 0; step < kMaxSteps; ++step) {
    assignment.update(centres, context);
    double moves = 0;
    for (size_t i = 0; i < counted.size(); ++i) {
      const Index now = assignment.label[i], was = std::exchange(counted[i], now);
      if (was == now) continue;
      ++moves;
      sums.col(now) += x.col(static_cast<Index>(i));
      ++sizes[now];
      if (was < 0) continue;
      sums.col(was) -= x.col(static_cast<Index>(i));
      --sizes[was];
    }
    if (sizes.minCoeff() == 0) return start;
    centres = sums * sizes.cwiseInverse().asDiagonal();
    if (moves <= settled * static_cast<double>(counted.size())) break;
  }
  return centres;
}

}  // namespace

std::optional<GrownCentres> add_centre(const Points& x, const Points& later, const Points& centres,
                                       double settled, Context& context) {
  require(later.rows() == x.rows() && later.cols() == x.cols() && centres.rows() == x.rows() &&
              centres.size() > 0,
          "The centres do not match the positions.");
  Assignment assignment(x);
  assignment.update(centres, context);
  std::vector<std::vector<Index>> members(static_cast<size_t>(centres.cols()));
  for (Index i = 0; i < x.cols(); ++i) members[assignment.label[i]].push_back(i);
  std::vector<Cut> cuts(members.size());
  parallel_for(context, cuts.size(),
               [&](size_t k, size_t) { cuts[k] = best_cut(x, later, members[k]); });
  const double least = 1e-12 * x.squaredNorm();
  const auto merit = [&](const Cut& cut) { return cut.gain > least ? cut.lasting : -HUGE_VAL; };
  const auto best = std::max_element(
      cuts.begin(), cuts.end(), [&](const Cut& a, const Cut& b) { return merit(a) < merit(b); });
  if (best->gain <= least) return std::nullopt;
  MatrixXd start(x.rows(), centres.cols() + 1);
  for (Index k = 0, at = 0; k < centres.cols(); ++k) {
    if (k != best - cuts.begin()) start.col(at++) = centres.col(k);
  }
  start.rightCols(2) = best->centres;
  return GrownCentres{settle(x, start, settled, assignment, context), best->is_noise};
}

void extend_labels(const Points& x, const Points& centres, double price, int step,
                   const LabelPaths& paths, Context& context) {
  const auto nodes = static_cast<size_t>(x.rows()), count = static_cast<size_t>(centres.cols());
  require(centres.rows() == x.cols() && centres.size() > 0 && paths.cost.size == nodes * count &&
              paths.began.size == nodes * count,
          "The centres do not match the positions.");
  const Comparer comparer(centres);
  parallel_ranges(context, nodes, kPointsPerTask, [&](size_t begin, size_t end, size_t) {
    std::vector<double> gaps(comparer.size());
    with_simd([&](auto width) IPP_KERNEL {
      for (size_t i = begin; i < end; ++i) {
        comparer.compare<width>(x.data() + i, nodes, gaps.data());
        if (std::isnan(gaps[0])) std::fill(gaps.begin(), gaps.end(), 0.0);
        double* cost = &paths.cost[i * count];
        int* began = &paths.began[i * count];
        double least = HUGE_VAL;
        for (size_t k = 0; k < count; ++k) {
          began[k] = cost[k] >= price ? step : began[k];
          cost[k] = std::min(cost[k], price) + gaps[k];
          least = std::min(least, cost[k]);
        }
        const auto best = std::find(cost, cost + count - 1, least) - cost;
        for (size_t k = 0; k < count; ++k) cost[k] -= least;
        paths.label[i] = static_cast<int>(best + 1);
        paths.label_began[i] = began[best];
      }
    });
  });
}

}  // namespace ipp

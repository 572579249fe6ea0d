#include "positions.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>

namespace ipp {

namespace {

// Nodes are taken in blocks that stay in the cache between passes.
constexpr size_t kBlock = 512;

using Column = Eigen::Array<double, Eigen::Dynamic, 1, Eigen::ColMajor, kBlock, 1>;
using Input = Eigen::Map<const Eigen::ArrayXXd, 0, Eigen::OuterStride<>>;
using Output = Eigen::Map<Eigen::ArrayXXd, 0, Eigen::OuterStride<>>;

Eigen::Index to_index(size_t size) { return static_cast<Eigen::Index>(size); }

// Some consecutive nodes at one time, in any array of `nodes` rows.
struct Block {
  size_t nodes;
  size_t first;
  size_t time;

  template <class Map, class Value>
  Map in(Value* array, size_t width) const {
    return Map(array + time * nodes * width + first, to_index(std::min(kBlock, nodes - first)),
               to_index(width), Eigen::OuterStride<>(to_index(nodes)));
  }
};

void each_block(const Trajectories& x, Context& context, const std::function<void(Block)>& task) {
  const size_t blocks = (x.nodes + kBlock - 1) / kBlock;
  parallel_ranges(context, blocks * x.times, 64, [&](size_t begin, size_t end, size_t thread) {
    if (thread == 0) {
      context.set_progress(static_cast<double>(begin) / static_cast<double>(blocks * x.times));
    }
    for (size_t b = begin; b < end; ++b) task({x.nodes, b % blocks * kBlock, b / blocks});
  });
}

Column sum_of_squares(const Input& x) {
  Column sum = Column::Zero(x.rows());
  for (Eigen::Index k = 0; k < x.cols(); ++k) sum += x.col(k).square();
  return sum;
}

// The length of each row, or `missing` for one with no direction. Arithmetic passes that on.
Column lengths_of(const Input& x, double missing) {
  Column largest = Column::Zero(x.rows());
  Column length = Column::Zero(x.rows());
  for (Eigen::Index k = 0; k < x.cols(); ++k) {
    largest = largest.max(x.col(k).abs());
    length += x.col(k).square();
  }
  for (Eigen::Index i = 0; i < x.rows(); ++i) {
    if (std::isnan(length[i]) || largest[i] < std::numeric_limits<double>::min()) {
      length[i] = missing;
    } else if (largest[i] < 1e-150 || largest[i] > 1e150) {  // The squares underflow or overflow.
      length[i] = largest[i] * std::sqrt((x.row(i) / largest[i]).square().sum());
    } else {
      length[i] = std::sqrt(length[i]);
    }
  }
  return length;
}

struct Sums {
  Eigen::VectorXd total;
  Eigen::MatrixXd covariance;
  size_t count = 0;
  size_t times = 0;
};

// Positions are measured from the time's first, so that a distant mean costs no accuracy.
void add_time(const Trajectories& x, size_t time, Sums& sums) {
  const Eigen::Index d = to_index(x.dimension);
  Eigen::MatrixXd held(d, to_index(kBlock));
  Eigen::MatrixXd scatter = Eigen::MatrixXd::Zero(d, d);
  Eigen::VectorXd origin = Eigen::VectorXd::Zero(d);
  Eigen::VectorXd total = Eigen::VectorXd::Zero(d);
  size_t count = 0;
  for (size_t first = 0; first < x.nodes; first += kBlock) {
    const auto block = Block{x.nodes, first, time}.in<Input>(x.values, x.dimension);
    const Column squares = sum_of_squares(block);
    Eigen::Index used = 0;
    for (Eigen::Index i = 0; i < block.rows(); ++i) {
      if (std::isnan(squares[i])) continue;
      if (count++ == 0) origin = block.row(i).transpose();
      held.col(used++) = block.row(i).matrix().transpose() - origin;
    }
    if (used == 0) continue;
    total += held.leftCols(used).rowwise().sum();
    scatter.selfadjointView<Eigen::Lower>().rankUpdate(held.leftCols(used));
  }
  const auto n = static_cast<double>(count);
  sums.total += total + n * origin;
  sums.count += count;
  if (count < 2) return;
  const Eigen::MatrixXd full = scatter.selfadjointView<Eigen::Lower>();
  sums.covariance += (full - total * total.transpose() / n) / (n - 1);
  ++sums.times;
}

}  // namespace

void scale_to_unit(const Trajectories& x, const ViewOutput& out, Context& context) {
  each_block(x, context, [&](Block block) {
    const auto values = block.in<Input>(x.values, x.dimension);
    const Column scale = lengths_of(values, out.missing).inverse();
    auto unit = block.in<Output>(out.values, x.dimension);
    for (Eigen::Index k = 0; k < unit.cols(); ++k) unit.col(k) = values.col(k) * scale;
    if (x.errors == nullptr) return;
    const auto errors = block.in<Input>(x.errors, x.dimension);
    auto result = block.in<Output>(out.errors, x.dimension);
    Column radial = Column::Zero(unit.rows());
    for (Eigen::Index k = 0; k < unit.cols(); ++k) {
      radial += (unit.col(k) * errors.col(k) * scale).square();
    }
    for (Eigen::Index k = 0; k < unit.cols(); ++k) {
      const Column share = unit.col(k).square();
      const Column variance = (errors.col(k) * scale).square() * (1 - 2 * share) + share * radial;
      result.col(k) = variance.abs().sqrt();  // Rounding may leave it below zero.
    }
  });
}

PositionMoments position_moments(const Trajectories& x, Context& context) {
  const Eigen::Index d = to_index(x.dimension);
  Sums all{Eigen::VectorXd::Zero(d), Eigen::MatrixXd::Zero(d, d)};
  // Runs of times are summed apart and then in order, so the threads do not change the result.
  const size_t runs = std::clamp<size_t>((size_t{1} << 22) / (all.covariance.size() + 1), 1, 64);
  std::vector<Sums> parts(runs, all);
  for (size_t start = 0; start < x.times; start += runs) {
    context.set_progress(static_cast<double>(start) / static_cast<double>(x.times));
    parallel_for(context, std::min(runs, x.times - start),
                 [&](size_t run, size_t) { add_time(x, start + run, parts[run]); });
  }
  for (const Sums& part : parts) {
    all.total += part.total;
    all.covariance += part.covariance;
    all.count += part.count;
    all.times += part.times;
  }
  all.total /= static_cast<double>(all.count);
  all.covariance /= static_cast<double>(all.times);
  return {{all.total.data(), all.total.data() + d},
          {all.covariance.data(), all.covariance.data() + d * d},
          all.times};
}

void take_components(const Trajectories& x, Span<const double> centre, Span<const double> axes,
                     const ViewOutput& out, Context& context) {
  require(x.dimension > 0 && centre.size == x.dimension && axes.size % x.dimension == 0,
          "The axes do not match the positions.");
  const size_t width = axes.size / x.dimension;
  each_block(x, context, [&](Block block) {
    const auto values = block.in<Input>(x.values, x.dimension);
    auto scores = block.in<Output>(out.values, width);
    for (size_t k = 0; k < width; ++k) {
      const double* axis = axes.data + k * x.dimension;
      Column sum = Column::Zero(values.rows());
      for (size_t j = 0; j < x.dimension; ++j) {
        sum += axis[j] * (values.col(to_index(j)) - centre[j]);
      }
      scores.col(to_index(k)) = sum;
      if (x.errors == nullptr) continue;
      const auto errors = block.in<Input>(x.errors, x.dimension);
      auto result = block.in<Output>(out.errors, width);
      sum.setZero();
      for (size_t j = 0; j < x.dimension; ++j) sum += (axis[j] * errors.col(to_index(j))).square();
      result.col(to_index(k)) = sum.sqrt();
    }
  });
}

}  // namespace ipp

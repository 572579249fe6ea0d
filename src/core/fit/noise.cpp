#include "noise.h"

#include <Eigen/Core>
#include <algorithm>
#include <vector>

namespace ipp {
namespace {

// A partner with a dimension nearly to itself has nobody to predict it.
constexpr double kLeastUnexplained = 0.5;

// Measures one node after another.
class Meter {
 public:
  Meter(Span<const double> weight, const Block& basis, size_t dimension)
      : weight_(weight),
        basis_(basis),
        u_(static_cast<Eigen::Index>(dimension)),
        path_(Eigen::MatrixXd::Zero(u_.size(), static_cast<Eigen::Index>(weight.size))) {}

  Eigen::ArrayXd measured(const Profiles& profiles, size_t node) {
    Eigen::VectorXd centre = Eigen::VectorXd::Zero(u_.size());
    for_each_pair(profiles, node, [&](const auto& entries) {
      double mean = 0;
      entries([&](Eigen::Index slot, double weight, double y) {
        path_.col(slot) += y * u_;
        mean += weight * y;
      });
      centre += mean * u_;
    });
    Eigen::ArrayXd total = Eigen::ArrayXd::Zero(u_.size());
    for_each_pair(profiles, node, [&](const auto& entries) {
      double mean = 0, own = 0, shared = 0;
      entries([&](Eigen::Index slot, double weight, double y) {
        mean += weight * y;
        own += weight * y * y;
        shared += weight * y * u_.dot(path_.col(slot));
      });
      own -= mean * mean;
      const double leverage = u_.squaredNorm();
      shared -= mean * u_.dot(centre) + leverage * own;
      total += (own - shared / std::max(1 - leverage, kLeastUnexplained)) * u_.array().square();
    });
    for_each_pair(profiles, node, [&](const auto& entries) {
      entries([&](Eigen::Index slot, double, double) { path_.col(slot).setZero(); });
    });
    return total;
  }

  // The sums `blocks` and `squares`, as columns.
  Eigen::ArrayX2d moments(const Profiles& variances, size_t node) {
    Eigen::ArrayX2d total = Eigen::ArrayX2d::Zero(u_.size(), 2);
    for_each_pair(variances, node, [&](const auto& entries) {
      double mean = 0, square = 0;
      entries([&](Eigen::Index, double weight, double v) {
        mean += weight * v;
        square += weight * v * v;
      });
      total.col(0) += mean * u_.array().square();
      total.col(1) += square * u_.array().square().square();
    });
    return total;
  }

 private:
  // Calls visit(entries) for each pair, with its row of the basis in `u_`. In turn, entries(take)
  // calls take(slot, weight, value) for each of the pair's values that is not zero.
  template <class Visit>
  void for_each_pair(const Profiles& profiles, size_t node, const Visit& visit) {
    const size_t width = profiles.width, stop = profiles.start[node + 1];
    for (size_t begin = profiles.start[node], end = begin; begin < stop; begin = end) {
      const std::uint32_t column = profiles.strips[begin].column;
      while (end < stop && profiles.strips[end].column == column) ++end;
      for (Eigen::Index k = 0; k < u_.size(); ++k) u_[k] = basis_(column, static_cast<size_t>(k));
      visit([&](const auto& take) {
        for (size_t s = begin; s < end; ++s) {
          for (size_t k = 0, slot = profiles.strips[s].slot; k < width; ++k, ++slot) {
            const double value = profiles.values[s * width + k];
            if (value == 0 || slot >= weight_.size) continue;
            take(static_cast<Eigen::Index>(slot), weight_[slot], value);
          }
        }
      });
    }
  }

  Span<const double> weight_;
  const Block& basis_;
  Eigen::VectorXd u_;
  Eigen::MatrixXd path_;  // [dimension, slot], and zero between nodes
};

}  // namespace

void measure_noise(const ProfileSource& source, const Fill& fill, const Fill& variances,
                   Span<const double> weight, const Block& basis, const Noise& noise,
                   Context& context) {
  require(weight.size == source.sampling().slots(), "The weights do not match the times.");
  std::vector<Meter> meters(context.threads(), Meter(weight, basis, noise.dimension));
  std::vector<Profiles> workspaces(context.threads());
  parallel_for(context, source.chunks(), [&](size_t chunk, size_t thread) {
    Profiles& profiles = workspaces[thread];
    const auto store = [&](double* matrix, size_t node, const double* row) {
      for (size_t k = 0; k < noise.dimension; ++k) {
        matrix[k * source.rows().count + source.chunk_start(chunk) + node] = row[k];
      }
    };
    fill(chunk, profiles);
    for (size_t node = 0; node < profiles.nodes(); ++node) {
      store(noise.measured, node, meters[thread].measured(profiles, node).data());
    }
    variances(chunk, profiles);
    for (size_t node = 0; node < profiles.nodes(); ++node) {
      const Eigen::ArrayX2d moments = meters[thread].moments(profiles, node);
      store(noise.blocks, node, moments.col(0).data());
      store(noise.squares, node, moments.col(1).data());
    }
  });
}

}  // namespace ipp

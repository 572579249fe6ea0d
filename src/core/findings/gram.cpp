#include "gram.h"

#include <algorithm>
#include <cmath>

#include "../base/scramble.h"

namespace ipp {
namespace {

// The fewest entries to add up before their products are taken: 0 if each row can have its own.
size_t fold_size(const ContactEntries& entries, const std::vector<size_t>& starts, double budget) {
  const auto slots = static_cast<double>(entries.slots);
  const double product = 0.5 * static_cast<double>(entries.partners.rows());
  double cost = 0;
  for (size_t i = 0; i + 1 < starts.size(); ++i) {
    const double used =
        -slots * std::expm1(-static_cast<double>(starts[i + 1] - starts[i]) / slots);
    cost += used * used * product;
  }
  if (cost <= budget) return 0;
  const double folds = std::max(1.0, budget / (slots * slots * product));
  return static_cast<size_t>(static_cast<double>(entries.row.size) / folds);
}

// Positions in the slots that are in use, and the sum of their products so far.
class Accumulator {
 public:
  Accumulator(Eigen::Index dimension, int slots)
      : positions_(Eigen::MatrixXd::Zero(dimension, slots)),
        gram_(Eigen::MatrixXd::Zero(slots, slots)),
        packed_(dimension, slots),
        products_(slots, slots),
        in_use_(slots, false) {}

  Eigen::MatrixXd::ColXpr position(int slot) {
    if (!in_use_[slot]) used_.push_back(slot);
    in_use_[slot] = true;
    return positions_.col(slot);
  }

  void flush() {
    std::sort(used_.begin(), used_.end());
    const auto count = static_cast<Eigen::Index>(used_.size());
    for (Eigen::Index a = 0; a < count; ++a) {
      packed_.col(a) = positions_.col(used_[a]);
      positions_.col(used_[a]).setZero();
      in_use_[used_[a]] = false;
    }
    const auto x = packed_.leftCols(count);
    products_.topLeftCorner(count, count).triangularView<Eigen::Lower>() = x.transpose() * x;
    for (Eigen::Index b = 0; b < count; ++b) {
      for (Eigen::Index a = b; a < count; ++a) gram_(used_[a], used_[b]) += products_(a, b);
    }
    used_.clear();
  }

  Eigen::MatrixXd gram() const { return gram_.selfadjointView<Eigen::Lower>(); }

 private:
  Eigen::MatrixXd positions_;
  Eigen::MatrixXd gram_;
  Eigen::MatrixXd packed_;
  Eigen::MatrixXd products_;
  std::vector<bool> in_use_;
  std::vector<int> used_;
};

}  // namespace

Eigen::MatrixXd slot_gram(const ContactEntries& entries, double budget, Context& context) {
  const std::vector<size_t> starts = entries.row_starts();
  const size_t fold = fold_size(entries, starts, budget);
  Accumulator sums(entries.partners.rows(), entries.slots);
  size_t flushed = 0;
  for (size_t i = 0; i + 1 < starts.size(); ++i) {
    const double sign = noise(i) < 0 ? -1 : 1;
    const size_t end = starts[i + 1];
    for (size_t e = starts[i]; e < end; ++e) {
      sums.position(entries.slot[e] - 1) +=
          sign * entries.value[e] * entries.partners.col(entries.column[e] - 1);
    }
    if (end - flushed < fold && end < entries.row.size) continue;
    sums.flush();
    flushed = end;
    context.set_progress(static_cast<double>(end) / static_cast<double>(entries.row.size));
    context.poll();
  }
  return sums.gram();
}

}  // namespace ipp

#include "turns.h"

#include <algorithm>
#include <cmath>

#include "../base/scramble.h"

namespace ipp {
namespace {

// A spread below this is rounding: every deal gives the same turn.
constexpr double kLeastSpread = 1e-6;

// The turn of the row whose entries run from `begin` to `end`. `side` gives 0 or 1 for each in
// turn.
template <class Side>
double turn(const ContactEntries& entries, size_t begin, size_t end, Side side,
            Eigen::MatrixX2d& positions) {
  positions.setZero();
  Eigen::Array2d totals(0, 0);
  for (size_t e = begin; e < end; ++e) {
    totals[side(e)] += entries.value[e];
    if (e + 1 < end && entries.column[e + 1] == entries.column[e]) continue;
    const auto partner = entries.partners.col(entries.column[e] - 1);
    for (int k = 0; k < 2; ++k) {
      if (totals[k] > 0) positions.col(k) += std::sqrt(totals[k]) * partner;
    }
    totals.setZero();
  }
  const double lengths = positions.col(0).norm() * positions.col(1).norm();
  if (!(lengths > 0)) return 0;
  return std::sqrt(std::max(0.0, 2 - 2 * positions.col(0).dot(positions.col(1)) / lengths));
}

// The observed turn of one row, and then the dealt ones.
Eigen::ArrayXd deal_row(const ContactEntries& entries, size_t begin, size_t end, size_t deals) {
  Eigen::MatrixX2d positions(entries.partners.rows(), 2);
  Eigen::ArrayXd turns(deals + 1);
  const auto as_observed = [&](size_t e) { return entries.slot[e] - 1; };
  turns[0] = turn(entries, begin, end, as_observed, positions);
  const auto later = std::count(entries.slot.begin() + begin, entries.slot.begin() + end, 2);
  for (Eigen::Index deal = 1; deal < turns.size(); ++deal) {
    // Selection sampling: an entry is taken with the chance (still wanted) / (still left).
    const auto dealt = [&, wanted = static_cast<double>(later)](size_t e) mutable {
      const double uniform = 0.5 * (1 + noise(e * turns.size() + deal));
      const int taken = uniform * static_cast<double>(end - e) < wanted ? 1 : 0;
      wanted -= taken;
      return taken;
    };
    turns[deal] = turn(entries, begin, end, dealt, positions);
  }
  return turns;
}

}  // namespace

Turns node_turns(const ContactEntries& entries, size_t deals, Context& context) {
  require(entries.slots == 2, "The contacts are damaged: they are not from two periods.");
  const std::vector<size_t> starts = entries.row_starts();
  const std::vector<double> zeros(starts.size() - 1);
  Turns result{zeros, zeros, zeros, std::vector<double>(deals)};
  const auto count = static_cast<Eigen::Index>(deals);
  Eigen::ArrayXXd largest = Eigen::ArrayXXd::Zero(count, static_cast<int>(context.threads()));
  parallel_ranges(context, zeros.size(), 8, [&](size_t first, size_t last, size_t thread) {
    auto mine = largest.col(static_cast<Eigen::Index>(thread));
    for (size_t i = first; i < last; ++i) {
      const Eigen::ArrayXd turns = deal_row(entries, starts[i], starts[i + 1], deals);
      const double mean = turns.mean();
      const double spread = std::max(kLeastSpread, std::sqrt((turns - mean).square().mean()));
      result.observed[i] = turns[0];
      result.mean[i] = mean;
      result.spread[i] = spread;
      mine = mine.max((turns.tail(count) - mean) / spread);
    }
  });
  Eigen::Map<Eigen::ArrayXd>(result.largest.data(), count) = largest.rowwise().maxCoeff();
  return result;
}

}  // namespace ipp
